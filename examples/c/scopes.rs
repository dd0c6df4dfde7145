//! Which identifiers are typedef names, scope by scope.

use std::collections::HashMap;

/// A declaration of an ordinary identifier.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    name: &'a [u8],
    is_typedef: bool,
}

#[derive(Default)]
pub struct Scopes<'a> {
    /// The visible declarations in order, each with whether it hides a typedef name.
    entries: Vec<(Entry<'a>, bool)>,
    /// For each open scope, how many entries came before it.
    starts: Vec<usize>,
    typedefs: HashMap<&'a [u8], bool>,
}

impl<'a> Scopes<'a> {
    pub fn is_typedef(&self, name: &[u8]) -> bool {
        self.typedefs.get(name) == Some(&true)
    }

    pub fn declare(&mut self, name: &'a [u8], is_typedef: bool) {
        let hides_typedef = self.is_typedef(name);
        if is_typedef != hides_typedef {
            self.typedefs.insert(name, is_typedef);
            self.entries
                .push((Entry { name, is_typedef }, hides_typedef));
        }
    }

    pub fn open(&mut self) {
        self.starts.push(self.entries.len());
    }

    /// Gives what the scope declared.
    pub fn close(&mut self) -> Vec<Entry<'a>> {
        let entries = self.entries.split_off(self.starts.pop().unwrap_or(0));
        for &(entry, hid_typedef) in entries.iter().rev() {
            self.typedefs.insert(entry.name, hid_typedef);
        }
        entries.into_iter().map(|(entry, _)| entry).collect()
    }

    /// Declares a function, and opens the scope of its parameters again, for its body.
    pub fn enter_function(&mut self, function: Declarator<'a>) {
        self.declare(function.name, false);
        self.open();
        function
            .parameters
            .into_iter()
            .flatten()
            .for_each(|entry| self.declare(entry.name, entry.is_typedef));
    }
}

pub struct Declarator<'a> {
    pub name: &'a [u8],
    /// What the parameter list nearest to the name declared.
    pub parameters: Option<Vec<Entry<'a>>>,
}

impl<'a> Declarator<'a> {
    pub fn with_parameters(self, parameters: Vec<Entry<'a>>) -> Self {
        Declarator {
            parameters: self.parameters.or(Some(parameters)),
            ..self
        }
    }
}
