//! A grammar on view: its productions, its sets and its parsing table.
//!
//! Symbols go by name: a rule or token as declared, a literal without its quotes, and `$` for the
//! end. A literal keeps its quotes if it could be taken for another symbol.

mod print;

use alloc::vec::Vec;
use core::fmt;
use ll1_format::GrammarData;

/// A generated `GRAMMAR`. It displays as its productions, sets and parsing table.
///
/// It is the grammar as written, with a helper nonterminal for each group, `?`, `*` and `+`.
/// [`Grammar::rewritten`] is the one that the parser follows.
///
/// The parameters of the types in this module are for grammars that are loaded at run time. Generated
/// code always uses the defaults.
#[derive(Clone, Copy)]
pub struct Grammar<Data = &'static GrammarData> {
    data: Data,
    rewritten: Data,
}

/// A set of terminals, and perhaps ε. It displays as its names with spaces between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set<Name = &'static str> {
    terminals: Vec<Name>,
    has_epsilon: bool,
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
    /// Its terminals: tokens as declared, then literals in order of first use, then `$`.
    pub fn terminals(&self) -> &[&'g str] {
        &self.terminals
    }

    /// Whether it holds this terminal.
    pub fn contains(&self, terminal: &str) -> bool {
        self.terminals.contains(&terminal)
    }

    /// Whether it holds ε, as FIRST of something nullable does.
    pub fn has_epsilon(&self) -> bool {
        self.has_epsilon
    }
}

/// `A → α`, which is how it displays.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Production<Name = &'static str> {
    nonterminal: Name,
    symbols: Vec<Name>,
    select: Set<Name>,
}

impl<'g> Production<&'g str> {
    /// Its left side.
    pub fn nonterminal(&self) -> &'g str {
        self.nonterminal
    }

    /// Its right side; empty for ε.
    pub fn symbols(&self) -> &[&'g str] {
        &self.symbols
    }

    /// The terminals on which the parser chooses it.
    pub fn select(&self) -> &Set<&'g str> {
        &self.select
    }
}

/// A filled cell of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell<Name = &'static str> {
    nonterminal: Name,
    terminal: Name,
    productions: Vec<Production<Name>>,
}

impl<'g> Cell<&'g str> {
    /// Its row.
    pub fn nonterminal(&self) -> &'g str {
        self.nonterminal
    }

    /// Its column.
    pub fn terminal(&self) -> &'g str {
        self.terminal
    }

    /// Its productions: more than one in a conflict.
    pub fn productions(&self) -> &[Production<&'g str>] {
        &self.productions
    }
}

/// The predictive parsing table for one token of lookahead. It displays as aligned text.
///
/// A conflict that `#[greedy]`, `#[lookahead]` or an operator's level settles still shows here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table<Name = &'static str> {
    terminals: Vec<Name>,
    cells: Vec<Cell<Name>>,
}

impl<'g> Table<&'g str> {
    /// The filled cells, row by row.
    pub fn cells(&self) -> &[Cell<&'g str>] {
        &self.cells
    }

    /// The productions in one cell.
    pub fn get(&self, nonterminal: &str, terminal: &str) -> &[Production<&'g str>] {
        let cell = self
            .cells
            .iter()
            .find(|cell| (cell.nonterminal, cell.terminal) == (nonterminal, terminal));
        cell.map_or(&[], Cell::productions)
    }

    /// The cells with more than one production.
    pub fn conflicts(&self) -> impl Iterator<Item = &Cell<&'g str>> {
        self.cells.iter().filter(|cell| cell.productions.len() > 1)
    }
}

impl<'g> Grammar<&'g GrammarData> {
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

    fn names(&self) -> Vec<&'g str> {
        self.data.names.split('\n').collect()
    }

    /// The terminals that productions can hold, and `$`.
    pub fn terminals(&self) -> Vec<&'g str> {
        self.names()[..self.data.terminal_count].to_vec()
    }

    /// The rules, then the helpers.
    pub fn nonterminals(&self) -> Vec<&'g str> {
        self.names()[self.data.terminal_count..].to_vec()
    }

    /// Every production, with its SELECT set.
    pub fn productions(&self) -> Vec<Production<&'g str>> {
        let (names, numbers) = (self.names(), &self.data.productions);
        let (mut productions, mut at) = (Vec::new(), 0);
        while at < numbers.len() {
            let (nonterminal, end) = (
                usize::from(numbers.get(at)),
                at + 2 + usize::from(numbers.get(at + 1)),
            );
            let symbols: Vec<usize> = (at + 2..end)
                .map(|index| numbers.get(index).into())
                .collect();
            let select = self.first_before(&names, &symbols, Some(nonterminal));
            productions.push(Production {
                nonterminal: names[nonterminal],
                symbols: symbols.iter().map(|&symbol| names[symbol]).collect(),
                select,
            });
            at = end;
        }
        productions
    }

    /// Whether a symbol derives ε; none for an unknown name.
    pub fn nullable(&self, symbol: &str) -> Option<bool> {
        self.first(symbol).map(|first| first.has_epsilon)
    }

    /// FIRST of a symbol, or of several with spaces between them; none for an unknown name.
    pub fn first(&self, symbols: &str) -> Option<Set<&'g str>> {
        let names = self.names();
        let symbols = symbols
            .split_whitespace()
            .filter(|&name| name != "ε")
            .map(|name| position(&names, name));
        Some(self.first_before(&names, &symbols.collect::<Option<Vec<usize>>>()?, None))
    }

    /// FOLLOW of a nonterminal; none for any other name.
    pub fn follow(&self, nonterminal: &str) -> Option<Set<&'g str>> {
        let names = self.names();
        let symbol =
            position(&names, nonterminal).filter(|&symbol| symbol >= self.data.terminal_count)?;
        Some(self.first_before(&names, &[], Some(symbol)))
    }

    /// SELECT of a nonterminal's alternative, counted from 0; none if there is no such one.
    pub fn select(&self, nonterminal: &str, alternative: usize) -> Option<Set<&'g str>> {
        let mut productions = self
            .productions()
            .into_iter()
            .filter(|production| production.nonterminal == nonterminal);
        productions
            .nth(alternative)
            .map(|production| production.select)
    }

    /// The parsing table.
    pub fn table(&self) -> Table<&'g str> {
        let (terminals, mut cells) = (self.terminals(), Vec::new());
        for row in self
            .productions()
            .chunk_by(|a, b| a.nonterminal == b.nonterminal)
        {
            for &terminal in &terminals {
                let productions: Vec<Production<&'g str>> = row
                    .iter()
                    .filter(|production| production.select.contains(terminal))
                    .cloned()
                    .collect();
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

    /// FIRST of `symbols`. If they are nullable and `owner` is given, its FOLLOW takes ε's place.
    fn first_before(
        &self,
        names: &[&'g str],
        symbols: &[usize],
        owner: Option<usize>,
    ) -> Set<&'g str> {
        let count = self.data.terminal_count;
        let has = |symbol: usize, set: usize, bit: usize| match symbol.checked_sub(count) {
            Some(nonterminal) => {
                self.data.sets[(2 * nonterminal + set) * (count / 8 + 1) + bit / 8] >> (bit % 8) & 1
                    != 0
            }
            None => symbol == bit,
        };
        let solid = symbols.iter().position(|&symbol| !has(symbol, 0, count));
        let leading = &symbols[..solid.map_or(symbols.len(), |index| index + 1)];
        let follows =
            |terminal: usize| solid.is_none() && owner.is_some_and(|owner| has(owner, 1, terminal));
        let members = (0..count).filter(|&terminal| {
            leading.iter().any(|&symbol| has(symbol, 0, terminal)) || follows(terminal)
        });
        Set {
            terminals: members.map(|terminal| names[terminal]).collect(),
            has_epsilon: solid.is_none() && owner.is_none(),
        }
    }
}

/// The number of a symbol. A literal may be named with its quotes too.
fn position(names: &[&str], name: &str) -> Option<usize> {
    let find = |name: &str| names.iter().position(|&known| known == name);
    find(name).or_else(|| find(name.strip_prefix('"')?.strip_suffix('"')?))
}

impl fmt::Debug for Grammar<&GrammarData> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_bnf())
    }
}
