//! The data behind `GRAMMAR`.

use crate::{List, Text, U16s};

/// The productions and the sets of a grammar, either as written or as rewritten.
///
/// Symbols are numbered from 0: first the terminals, and then the nonterminals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrammarData {
    /// The name of each symbol, one on a line. The last terminal is the end of the input.
    pub names: Text,
    pub terminal_count: usize,
    /// How many of the first nonterminals are the user's rules. The macro made the others.
    pub rule_count: usize,
    /// For each production: its nonterminal, its length, and its symbols.
    pub productions: U16s,
    /// For each nonterminal: FIRST as a bit for each terminal and one for ε, and then FOLLOW in the same form.
    pub sets: List<u8>,
}
