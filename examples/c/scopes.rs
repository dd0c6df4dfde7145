//! Which identifiers are typedef names, scope by scope.

use std::collections::HashSet;

/// A declaration of an ordinary identifier.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    name: &'a [u8],
    is_typedef: bool,
}

#[derive(Default)]
pub struct Scopes<'a> {
    /// The declarations of the open scopes, in order. Only those are kept that turn a name into a
    /// typedef name or the reverse, so closing a scope undoes each by turning its name back.
    entries: Vec<Entry<'a>>,
    /// For each open scope, how many entries came before it.
    starts: Vec<usize>,
    /// The names that are typedef names now.
    typedefs: HashSet<&'a [u8]>,
}

impl<'a> Scopes<'a> {
    pub fn is_typedef(&self, name: &[u8]) -> bool {
        self.typedefs.contains(name)
    }

    /// Declares `name` in the innermost scope.
    pub fn declare(&mut self, name: &'a [u8], is_typedef: bool) {
        if is_typedef != self.is_typedef(name) {
            self.toggle(name);
            self.entries.push(Entry { name, is_typedef });
        }
    }

    /// Turns `name` into a typedef name, or the reverse.
    fn toggle(&mut self, name: &'a [u8]) {
        if !self.typedefs.remove(name) {
            self.typedefs.insert(name);
        }
    }

    pub fn open(&mut self) {
        self.starts.push(self.entries.len());
    }

    /// Closes the innermost scope, and gives what it declared.
    pub fn close(&mut self) -> Vec<Entry<'a>> {
        let start = self.starts.pop().unwrap_or(0);
        let entries = self.entries.split_off(start);
        for entry in &entries {
            self.toggle(entry.name);
        }
        entries
    }

    /// Declares a function, and opens the scope of its parameters again, for its body.
    pub fn enter_function(&mut self, function: Declarator<'a>) {
        self.declare(function.name, false);
        self.open();
        for entry in function.parameters.unwrap_or_default() {
            self.declare(entry.name, entry.is_typedef);
        }
    }
}

/// What the scopes need to know of a declarator.
pub struct Declarator<'a> {
    pub name: &'a [u8],
    /// What the parameter list nearest to the name declared.
    pub parameters: Option<Vec<Entry<'a>>>,
}

impl<'a> Declarator<'a> {
    /// Adds a parameter list, unless one stands nearer to the name.
    pub fn with_parameters(mut self, parameters: Vec<Entry<'a>>) -> Self {
        if self.parameters.is_none() {
            self.parameters = Some(parameters);
        }
        self
    }
}
