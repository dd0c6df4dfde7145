//! A grammar for study: its productions, its sets and its parsing table.
//!
//! Symbols are known by their names. A rule or a token has the name that it was declared with, a
//! literal is its text without the quotes, and `$` is the end of the input. A literal keeps its
//! quotes if it could be taken for another symbol.

mod ebnf;
mod print;
mod values;

pub use values::{Cell, Production, Set, Table};

use alloc::vec::Vec;
use ll1_format::GrammarData;

/// A generated `GRAMMAR`. It displays as its productions, sets and parsing table.
///
/// It is the grammar as written, with a helper nonterminal for each group, `?`, `*` and `+`.
/// [`Grammar::rewritten`] gives the grammar that the parser follows.
///
/// The parameters of the types in this module are for grammars that are loaded at run time. Generated
/// code always uses the defaults.
#[derive(Clone, Copy)]
pub struct Grammar<Data = &'static GrammarData> {
    /// The grammar that the methods describe.
    data: Data,
    rewritten: Data,
}

/// The two sets that [`GrammarData::sets`] holds for each nonterminal, in their order there.
#[derive(Clone, Copy)]
enum StoredSet {
    First = 0,
    Follow = 1,
}

impl<'g> Grammar<&'g GrammarData> {
    /// The grammar whose data, as written and as rewritten, is given.
    #[doc(hidden)]
    pub const fn new([data, rewritten]: &'g [GrammarData; 2]) -> Self {
        Grammar { data, rewritten }
    }

    /// The grammar after the rewrites that its attributes ask for, in the form `A → β A'`.
    #[must_use]
    pub fn rewritten(&self) -> Self {
        Grammar {
            data: self.rewritten,
            ..*self
        }
    }

    /// The terminals that productions can hold, and then `$`.
    pub fn terminals(&self) -> Vec<&'g str> {
        self.names()[..self.data.terminal_count].to_vec()
    }

    /// The rules, and then the helpers.
    pub fn nonterminals(&self) -> Vec<&'g str> {
        self.names()[self.data.terminal_count..].to_vec()
    }

    /// Every production, with its SELECT set. The productions of each nonterminal stand together.
    pub fn productions(&self) -> Vec<Production<&'g str>> {
        let names = self.names();
        // Each production is stored as its nonterminal, its length and its symbols.
        let stored = &self.data.productions;
        let number_at = |index: usize| usize::from(stored.get(index));
        let mut productions = Vec::new();
        let mut start = 0;
        while start < stored.len() {
            let nonterminal = number_at(start);
            let length = number_at(start + 1);
            let end = start + 2 + length;
            let symbols: Vec<usize> = (start + 2..end).map(number_at).collect();
            productions.push(Production {
                nonterminal: names[nonterminal],
                symbols: symbols.iter().map(|&symbol| names[symbol]).collect(),
                select: self.first_of_sequence(&names, &symbols, Some(nonterminal)),
            });
            start = end;
        }
        productions
    }

    /// Whether `symbol` derives ε, or `None` if the name is unknown.
    pub fn nullable(&self, symbol: &str) -> Option<bool> {
        self.first(symbol).map(|first| first.has_epsilon)
    }

    /// FIRST of a symbol, or of several with spaces between them. It is `None` if a name is unknown.
    pub fn first(&self, symbols: &str) -> Option<Set<&'g str>> {
        let names = self.names();
        let mut sequence = Vec::new();
        for name in symbols.split_whitespace() {
            if name != "ε" {
                sequence.push(symbol_number(&names, name)?);
            }
        }
        Some(self.first_of_sequence(&names, &sequence, None))
    }

    /// FOLLOW of a nonterminal, or `None` if the name is not that of a nonterminal.
    pub fn follow(&self, nonterminal: &str) -> Option<Set<&'g str>> {
        let names = self.names();
        let symbol = symbol_number(&names, nonterminal)?;
        if symbol < self.data.terminal_count {
            return None;
        }
        Some(self.first_of_sequence(&names, &[], Some(symbol)))
    }

    /// SELECT of a nonterminal's alternative, counted from 0, or `None` if there is no such
    /// alternative.
    pub fn select(&self, nonterminal: &str, alternative: usize) -> Option<Set<&'g str>> {
        let productions = self.productions().into_iter();
        let mut alternatives =
            productions.filter(|production| production.nonterminal == nonterminal);
        Some(alternatives.nth(alternative)?.select)
    }

    /// The parsing table.
    pub fn table(&self) -> Table<&'g str> {
        let terminals = self.terminals();
        let mut cells = Vec::new();
        for row in by_nonterminal(&self.productions()) {
            for &terminal in &terminals {
                let selected = row
                    .iter()
                    .filter(|production| production.select.contains(terminal));
                let productions: Vec<Production<&'g str>> = selected.cloned().collect();
                if !productions.is_empty() {
                    cells.push(Cell {
                        nonterminal: row[0].nonterminal,
                        terminal,
                        productions,
                    });
                }
            }
        }
        Table { terminals, cells }
    }

    /// The name of each symbol. The terminals have the first numbers.
    fn names(&self) -> Vec<&'g str> {
        self.data.names.split('\n').collect()
    }

    /// FIRST of the sequence `symbols`.
    ///
    /// If the sequence is nullable and there is a `left_side`, the FOLLOW set of that nonterminal
    /// takes the place of ε. The result is then the SELECT set of `left_side → symbols`.
    fn first_of_sequence(
        &self,
        names: &[&'g str],
        symbols: &[usize],
        left_side: Option<usize>,
    ) -> Set<&'g str> {
        let first_not_nullable = symbols.iter().position(|&symbol| !self.is_nullable(symbol));
        let is_nullable = first_not_nullable.is_none();
        let leading_symbols = match first_not_nullable {
            Some(index) => &symbols[..=index],
            None => symbols,
        };
        let mut terminals = Vec::new();
        for (terminal, &name) in names[..self.data.terminal_count].iter().enumerate() {
            let can_start = leading_symbols
                .iter()
                .any(|&symbol| self.can_start_with(symbol, terminal));
            let can_follow = is_nullable
                && left_side
                    .is_some_and(|symbol| self.has_bit(symbol, StoredSet::Follow, terminal));
            if can_start || can_follow {
                terminals.push(name);
            }
        }
        Set {
            terminals,
            has_epsilon: is_nullable && left_side.is_none(),
        }
    }

    fn is_nullable(&self, symbol: usize) -> bool {
        // The bit for ε comes after those of the terminals.
        let epsilon = self.data.terminal_count;
        symbol >= self.data.terminal_count && self.has_bit(symbol, StoredSet::First, epsilon)
    }

    /// Whether `terminal` is in FIRST of `symbol`.
    fn can_start_with(&self, symbol: usize, terminal: usize) -> bool {
        if symbol < self.data.terminal_count {
            symbol == terminal
        } else {
            self.has_bit(symbol, StoredSet::First, terminal)
        }
    }

    /// Reads one bit of a stored set of `symbol`, which has to be a nonterminal.
    fn has_bit(&self, symbol: usize, set: StoredSet, bit: usize) -> bool {
        let nonterminal = symbol - self.data.terminal_count;
        let bytes_per_set = self.data.terminal_count / 8 + 1;
        let set_start = (2 * nonterminal + set as usize) * bytes_per_set;
        let byte = self.data.sets[set_start + bit / 8];
        byte & (1 << (bit % 8)) != 0
    }
}

/// The number of the symbol that is called `name`. A literal may be named with its quotes too.
fn symbol_number(names: &[&str], name: &str) -> Option<usize> {
    let find = |wanted: &str| names.iter().position(|&name| name == wanted);
    if let Some(number) = find(name) {
        return Some(number);
    }
    let unquoted = name.strip_prefix('"')?.strip_suffix('"')?;
    find(unquoted)
}

/// Splits a grammar's `productions` into one slice for each nonterminal.
fn by_nonterminal<'a, 'g>(
    productions: &'a [Production<&'g str>],
) -> impl Iterator<Item = &'a [Production<&'g str>]> {
    productions.chunk_by(|a, b| a.nonterminal == b.nonterminal)
}
