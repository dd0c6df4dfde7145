//! Finds the fields of a view: one for each name that its alternatives bind.
//!
//! A field's method gives one child, an `Option` or an iterator. To choose, we count the fewest and
//! the most children that the name can take in one node. Counts add up along a sequence, and
//! alternatives widen them. In `a:X ("," a:X | b:Y)`, `a` takes one or two and `b` none or one.

use super::bindings::elements;
use crate::grammar::{Bnf, NonterminalId, Production, Role};
use crate::syntax::ast::Name;
use ll1_format::Arity;

/// A name that is bound in the alternatives of a view.
pub struct Field {
    pub name: Name,
    /// What it takes. It is `None` if it takes no child, as the binding of `({ 1 })` does.
    pub child: Option<Child>,
    pub arity: Arity,
}

/// What the children of a field are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Child {
    /// They are all nodes of this rule.
    Rule(NonterminalId),
    /// They are tokens, or of several kinds.
    Any,
}

/// The fields of a view that has `alternatives`.
pub fn fields(bnf: &Bnf, alternatives: &[&Production]) -> Vec<Field> {
    let mut finder = Finder {
        bnf,
        fields: Vec::new(),
        entered_loops: Vec::new(),
    };
    let counts = finder.count_alternatives(alternatives.iter().copied(), &[]);
    for (index, field) in finder.fields.iter_mut().enumerate() {
        field.arity = counts.of(index).arity();
    }
    finder.fields
}

/// The fewest and the most children that a field takes.
#[derive(Clone, Copy, Default)]
struct Count {
    fewest: usize,
    most: usize,
}

impl Count {
    fn arity(self) -> Arity {
        if self.most > 1 {
            Arity::Many
        } else if self.fewest == 1 {
            Arity::One
        } else {
            Arity::Optional
        }
    }

    fn followed_by(self, other: Count) -> Count {
        Count {
            fewest: self.fewest + other.fewest,
            most: self.most.saturating_add(other.most),
        }
    }

    fn or(self, other: Count) -> Count {
        Count {
            fewest: self.fewest.min(other.fewest),
            most: self.most.max(other.most),
        }
    }
}

/// A count for each field, by its index. A field past the end takes no child.
#[derive(Default)]
struct Counts(Vec<Count>);

impl Counts {
    fn of(&self, field: usize) -> Count {
        self.0.get(field).copied().unwrap_or_default()
    }

    fn combine(&self, other: &Counts, join: fn(Count, Count) -> Count) -> Counts {
        let fields = 0..self.0.len().max(other.0.len());
        let joined = fields.map(|field| join(self.of(field), other.of(field)));
        Counts(joined.collect())
    }
}

/// Walks the alternatives of one view. Groups nest only so deep, and a loop is entered only once,
/// so the recursion is bounded.
///
/// In its methods, `bound` holds the indices of the fields that take the value of what is counted.
struct Finder<'a> {
    bnf: &'a Bnf,
    fields: Vec<Field>,
    entered_loops: Vec<NonterminalId>,
}

impl<'a> Finder<'a> {
    fn count_alternatives(
        &mut self,
        alternatives: impl Iterator<Item = &'a Production>,
        bound: &[usize],
    ) -> Counts {
        alternatives
            .map(|production| self.count_production(production, bound))
            .reduce(|a, b| a.combine(&b, Count::or))
            .unwrap_or_default()
    }

    /// The order in which fields are found is the order in which `Debug` prints them: first the
    /// production's own names, and then the names inside its groups, from the last group back.
    fn count_production(&mut self, production: &Production, bound: &[usize]) -> Counts {
        let mut symbols_with_fields = Vec::new();
        for element in elements(production) {
            let mut fields = Vec::new();
            if element.makes_value {
                fields.extend_from_slice(bound);
            }
            if let Some(name) = element.name {
                fields.push(self.field_named(name));
            }
            symbols_with_fields.push((element.symbol, fields));
        }

        let mut counts = Counts::default();
        for (symbol, fields) in symbols_with_fields.into_iter().rev() {
            let of_symbol = match symbol.callee() {
                Some(rule) if self.bnf[rule].is_rule() => {
                    self.count_child(Child::Rule(rule), &fields)
                }
                Some(helper) => self.count_helper(helper, &fields),
                None => self.count_child(Child::Any, &fields),
            };
            counts = counts.combine(&of_symbol, Count::followed_by);
        }
        counts
    }

    fn count_helper(&mut self, id: NonterminalId, bound: &[usize]) -> Counts {
        let helper = &self.bnf[id];
        if helper.role == Role::Loop {
            if self.entered_loops.contains(&id) {
                return Counts::default();
            }
            self.entered_loops.push(id);
        }
        let mut counts = self.count_alternatives(helper.productions.iter(), bound);
        if helper.role == Role::Repetition {
            for count in &mut counts.0 {
                if count.most > 0 {
                    count.most = usize::MAX;
                }
            }
        }
        counts
    }

    fn count_child(&mut self, child: Child, bound: &[usize]) -> Counts {
        let mut counts = vec![Count::default(); self.fields.len()];
        for &index in bound {
            counts[index] = Count { fewest: 1, most: 1 };
            let field = &mut self.fields[index];
            field.child = match field.child {
                Some(earlier) if earlier != child => Some(Child::Any),
                _ => Some(child),
            };
        }
        Counts(counts)
    }

    /// The index of the field `name`, which is added if it is new.
    fn field_named(&mut self, name: Name) -> usize {
        let has_name = |field: &Field| field.name.text == name.text;
        if let Some(index) = self.fields.iter().position(has_name) {
            return index;
        }
        self.fields.push(Field {
            name,
            child: None,
            arity: Arity::Optional,
        });
        self.fields.len() - 1
    }
}
