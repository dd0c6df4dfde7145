//! The values that a [`Grammar`](super::Grammar) gives: sets, productions and the parsing table.
//!
//! Each has a parameter for the type of its names, because the names of a grammar that was loaded
//! at run time are not `'static`.

use alloc::vec::Vec;

/// A set of terminals, and perhaps ε. It displays as its names with spaces between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set<Name = &'static str> {
    pub(super) terminals: Vec<Name>,
    pub(super) has_epsilon: bool,
}

impl Default for Set {
    fn default() -> Self {
        Set {
            terminals: Vec::new(),
            has_epsilon: false,
        }
    }
}

impl<'g> Set<&'g str> {
    /// The terminals in the set: first the tokens in the order of their declarations, then the
    /// literals in the order of their first use, and then `$`.
    pub fn terminals(&self) -> &[&'g str] {
        &self.terminals
    }

    /// Whether the set holds `terminal`.
    pub fn contains(&self, terminal: &str) -> bool {
        self.terminals.contains(&terminal)
    }

    /// Whether the set holds ε, as the FIRST set of anything nullable does.
    pub fn has_epsilon(&self) -> bool {
        self.has_epsilon
    }
}

/// A production with its SELECT set. It displays as `A → α`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Production<Name = &'static str> {
    pub(super) nonterminal: Name,
    pub(super) symbols: Vec<Name>,
    pub(super) select: Set<Name>,
}

impl<'g> Production<&'g str> {
    /// The left side of the production.
    pub fn nonterminal(&self) -> &'g str {
        self.nonterminal
    }

    /// The right side of the production. It is empty for ε.
    pub fn symbols(&self) -> &[&'g str] {
        &self.symbols
    }

    /// The terminals on which the parser chooses this production.
    pub fn select(&self) -> &Set<&'g str> {
        &self.select
    }
}

/// A filled cell of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell<Name = &'static str> {
    pub(super) nonterminal: Name,
    pub(super) terminal: Name,
    pub(super) productions: Vec<Production<Name>>,
}

impl<'g> Cell<&'g str> {
    /// The nonterminal of the cell's row.
    pub fn nonterminal(&self) -> &'g str {
        self.nonterminal
    }

    /// The terminal of the cell's column.
    pub fn terminal(&self) -> &'g str {
        self.terminal
    }

    /// The productions in the cell. There are several if the cell has a conflict.
    pub fn productions(&self) -> &[Production<&'g str>] {
        &self.productions
    }
}

/// The predictive parsing table for one token of lookahead. It displays as aligned text.
///
/// A conflict that `#[greedy]`, `#[lookahead]` or an operator's level settles still shows here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table<Name = &'static str> {
    pub(super) terminals: Vec<Name>,
    pub(super) cells: Vec<Cell<Name>>,
}

impl<'g> Table<&'g str> {
    /// The filled cells, row by row.
    pub fn cells(&self) -> &[Cell<&'g str>] {
        &self.cells
    }

    /// The productions in one cell. There are none if the cell is empty or a name is unknown.
    pub fn get(&self, nonterminal: &str, terminal: &str) -> &[Production<&'g str>] {
        let cell = self
            .cells
            .iter()
            .find(|cell| cell.nonterminal == nonterminal && cell.terminal == terminal);
        cell.map_or(&[], Cell::productions)
    }

    /// The cells with more than one production.
    pub fn conflicts(&self) -> impl Iterator<Item = &Cell<&'g str>> {
        self.cells.iter().filter(|cell| cell.productions.len() > 1)
    }
}
