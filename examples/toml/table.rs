//! TOML's values, and its rules on what may be defined where.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// The parts of a dotted key; at least one.
pub type Key<'a> = Vec<Cow<'a, str>>;

#[derive(Debug)]
pub enum Value<'a> {
    String(Cow<'a, str>),
    Integer(i64),
    Float(f64),
    Bool(bool),
    /// In the form of RFC 3339, with seconds.
    DateTime(DateTimeKind, String),
    Array(Vec<Value<'a>>),
    Table(Table<'a>),
    /// What `[[headers]]` make. It is never empty.
    Tables(Vec<Table<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub enum DateTimeKind {
    WithOffset,
    Local,
    Date,
    Time,
}

#[derive(Debug, Default)]
pub struct Table<'a> {
    pub entries: BTreeMap<Cow<'a, str>, Value<'a>>,
    origin: Origin,
}

/// How a table came to be, which decides what may still be added to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Origin {
    /// It has only been on the way to another table.
    #[default]
    Implied,
    Header,
    DottedKey,
    Inline,
}

/// A file, as far as it has been read.
#[derive(Default)]
pub struct Document<'a> {
    pub root: Table<'a>,
    /// The key of the last header.
    section: Key<'a>,
}

fn duplicate(key: &[Cow<'_, str>]) -> String {
    format!("duplicate key: `{}` is already defined", key.join("."))
}

impl<'a> Table<'a> {
    /// The table `{ key = value, … }`.
    pub fn inline(pairs: Vec<(Key<'a>, Value<'a>)>) -> Result<Self, String> {
        let mut table = Table {
            entries: BTreeMap::new(),
            origin: Origin::Inline,
        };
        for (key, value) in pairs {
            table.insert(&key, value)?;
        }
        Ok(table)
    }

    /// The value of `name`, which becomes an empty table if there is none.
    fn child(&mut self, name: Cow<'a, str>) -> &mut Value<'a> {
        self.entries
            .entry(name)
            .or_insert_with(|| Value::Table(Table::default()))
    }

    /// Adds `value` under a dotted key, and makes the tables on the way to it.
    fn insert(&mut self, key: &[Cow<'a, str>], value: Value<'a>) -> Result<(), String> {
        let mut table = self;
        for index in 0..key.len() - 1 {
            table = match table.child(key[index].clone()) {
                Value::Table(inner)
                    if matches!(inner.origin, Origin::Implied | Origin::DottedKey) =>
                {
                    inner
                }
                _ => return Err(duplicate(&key[..=index])),
            };
            table.origin = Origin::DottedKey;
        }
        let Entry::Vacant(entry) = table.entries.entry(key[key.len() - 1].clone()) else {
            return Err(duplicate(key));
        };
        entry.insert(value);
        Ok(())
    }

    /// The table that a header's key leads to. In an array of tables that is the newest.
    fn descend(&mut self, key: &[Cow<'a, str>]) -> Result<&mut Table<'a>, String> {
        let mut table = self;
        for (index, part) in key.iter().enumerate() {
            let inner = match table.child(part.clone()) {
                Value::Table(inner) if inner.origin != Origin::Inline => Some(inner),
                Value::Tables(tables) => tables.last_mut(),
                _ => None,
            };
            table = inner.ok_or_else(|| duplicate(&key[..=index]))?;
        }
        Ok(table)
    }
}

impl<'a> Document<'a> {
    /// Follows the line `key = value`.
    pub fn insert(&mut self, key: Key<'a>, value: Value<'a>) -> Result<(), String> {
        self.root.descend(&self.section)?.insert(&key, value)
    }

    /// Follows the header `[key]`.
    pub fn open_table(&mut self, key: Key<'a>) -> Result<(), String> {
        let last = key.len() - 1;
        match self.root.descend(&key[..last])?.child(key[last].clone()) {
            Value::Table(table) if table.origin == Origin::Implied => table.origin = Origin::Header,
            _ => return Err(duplicate(&key)),
        }
        self.section = key;
        Ok(())
    }

    /// Follows the header `[[key]]`.
    pub fn open_array_item(&mut self, key: Key<'a>) -> Result<(), String> {
        let last = key.len() - 1;
        let parent = self.root.descend(&key[..last])?;
        let entry = parent.entries.entry(key[last].clone());
        match entry.or_insert(Value::Tables(Vec::new())) {
            Value::Tables(tables) => tables.push(Table::default()),
            _ => return Err(duplicate(&key)),
        }
        self.section = key;
        Ok(())
    }
}
