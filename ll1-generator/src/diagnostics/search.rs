//! Finds the shortest sentences that start with a given token, from which examples are made.
//!
//! A production starts with the token if the token, or a nonterminal that starts with it, comes
//! after nothing but nullable symbols. The rest of the production adds its shortest length. This is
//! a shortest-path problem from the token up through the callers, and Dijkstra's algorithm solves
//! it for all nonterminals at once, with at most one queue entry for each symbol of the grammar.
//!
//! Take `s = a "z"; a = "x" | "y" "y";` and the token `"y"`. First `a` is settled with the length
//! 2, and then its caller `s` with the length 3, for the sentence `y y z`.

use crate::collections::Queue;
use crate::grammar::{Bnf, Symbol, TokenId};
use crate::ids::with_ids;
use crate::sets::shortest::{NEVER, Shortest, sum};
use crate::sets::{Position, Roots, Sets};

/// One form of a grammar, with the tables that all searches in it need.
pub struct Search<'a> {
    pub bnf: &'a Bnf,
    pub sets: &'a Sets,
    pub roots: &'a Roots,
    /// The shortest sentence of each nonterminal, whatever it starts with.
    pub shortest: Shortest<'a>,
    /// For each nonterminal, the calls of it that count towards its FOLLOW set.
    pub uses: Vec<Vec<Position>>,
}

/// For each nonterminal, its shortest sentence that starts with `token`.
pub struct StartingWith<'a> {
    pub search: &'a Search<'a>,
    pub token: TokenId,
    /// Indexed by nonterminal. The entry is `None` if no sentence starts with the token.
    best: Vec<Option<Sentence>>,
}

/// A nonterminal's shortest sentence that starts with the token.
#[derive(Clone, Copy)]
struct Sentence {
    length: usize,
    /// The symbol in one of the nonterminal's productions that supplies the token.
    supplier: Position,
}

/// A call that can come first in its production.
#[derive(Clone, Copy)]
struct LeadingCall {
    position: Position,
    /// The length of the shortest sentence of the symbols after the call.
    rest_length: usize,
}

/// How a sequence of symbols derives its shortest sentence that starts with the token.
#[derive(Clone, Copy)]
pub struct Lead {
    /// The length of the sentence.
    pub length: usize,
    /// The index of the symbol that supplies the token. The symbols before it match nothing.
    index: usize,
}

impl<'a> Search<'a> {
    pub fn new(bnf: &'a Bnf, sets: &'a Sets, roots: &'a Roots) -> Self {
        Search {
            bnf,
            sets,
            roots,
            shortest: Shortest::new(bnf),
            uses: sets.uses(bnf),
        }
    }

    /// Returns the symbols before `position` in its production.
    pub fn before(&self, position: Position) -> &'a [Symbol] {
        &position.production(self.bnf).symbols[..position.index]
    }

    /// Returns the symbols after `position` in its production, less the operators that an operand
    /// at `position` reads itself.
    pub fn after(&self, position: Position) -> &'a [Symbol] {
        position.production(self.bnf).after(position.index)
    }

    /// Finds each nonterminal's shortest sentence that starts with `token`.
    pub fn starting_with(&'a self, token: TokenId) -> StartingWith<'a> {
        // The queue begins with the productions that have the token itself in front.
        let mut queue = Queue::new();
        let mut leading_calls: Vec<Vec<LeadingCall>> = vec![Vec::new(); self.bnf.len()];
        for position in self.leading_positions(token) {
            let symbols = &position.production(self.bnf).symbols;
            let rest = &symbols[position.index + 1..];
            match &symbols[position.index] {
                Symbol::Token(first) if *first == token => {
                    queue.push(sum(1, self.shortest.length(rest)), position);
                }
                Symbol::Call(call) => leading_calls[call.callee].push(LeadingCall {
                    position,
                    rest_length: self.shortest.length(rest),
                }),
                _ => {}
            }
        }

        let mut best = vec![None; self.bnf.len()];
        while let Some((length, supplier)) = queue.pop() {
            let id = supplier.nonterminal;
            if best[id].is_some() {
                continue;
            }
            best[id] = Some(Sentence { length, supplier });
            for call in &leading_calls[id] {
                queue.push(sum(length, call.rest_length), call.position);
            }
        }
        StartingWith {
            search: self,
            token,
            best,
        }
    }

    /// Lists the symbols that can come first in a production, for every nonterminal that has
    /// `token` in its FIRST set.
    fn leading_positions(&self, token: TokenId) -> Vec<Position> {
        let firsts = &self.sets.firsts;
        let mut positions = Vec::new();
        for (id, nonterminal) in with_ids(self.bnf) {
            if !firsts.first[id].contains(token) {
                continue;
            }
            for (alternative, production) in nonterminal.productions.iter().enumerate() {
                for index in 0..firsts.leading(&production.symbols).len() {
                    positions.push(Position {
                        nonterminal: id,
                        alternative,
                        index,
                    });
                }
            }
        }
        positions
    }
}

impl StartingWith<'_> {
    /// Finds the shortest sentence of `symbols` that starts with the token, if there is one. In a
    /// tie, the earliest symbol supplies the token.
    pub fn lead(&self, symbols: &[Symbol]) -> Option<Lead> {
        let leading = self.search.sets.firsts.leading(symbols);
        let mut best: Option<Lead> = None;
        for (index, symbol) in leading.iter().enumerate() {
            let Some(symbol_length) = self.length_of(symbol) else {
                continue;
            };
            let rest_length = self.search.shortest.length(&symbols[index + 1..]);
            let length = sum(symbol_length, rest_length).min(NEVER - 1);
            if best.is_none_or(|best| length < best.length) {
                best = Some(Lead { length, index });
            }
        }
        best
    }

    /// Returns the length of the shortest sentence of `symbol` that starts with the token.
    fn length_of(&self, symbol: &Symbol) -> Option<usize> {
        match symbol {
            Symbol::Token(token) if *token == self.token => Some(1),
            Symbol::Call(call) => self.best[call.callee].map(|sentence| sentence.length),
            _ => None,
        }
    }

    /// Follows the token from `symbols` down through the calls that supply it, and returns the
    /// supplying symbol in each callee. The list is empty if the token stands in `symbols` itself.
    pub fn descent(&self, symbols: &[Symbol]) -> Vec<Position> {
        let mut descent = Vec::new();
        let Some(lead) = self.lead(symbols) else {
            return descent;
        };
        let mut symbol = &symbols[lead.index];
        while let Some(sentence) = symbol.callee().and_then(|callee| self.best[callee]) {
            let supplier = sentence.supplier;
            descent.push(supplier);
            symbol = &supplier.production(self.search.bnf).symbols[supplier.index];
        }
        descent
    }

    /// Appends to `tokens` the shortest sentence of `symbols` that starts with the token, or
    /// nothing if there is none. After that first token, it stops once `tokens` holds `limit`
    /// tokens.
    pub fn write(&self, symbols: &[Symbol], tokens: &mut Vec<TokenId>, limit: usize) {
        let Some(lead) = self.lead(symbols) else {
            return;
        };
        let shortest = &self.search.shortest;
        tokens.push(self.token);
        // Each production on the way down to the token is completed, the innermost first.
        for position in self.descent(symbols).into_iter().rev() {
            let production = position.production(self.search.bnf);
            shortest.write(&production.symbols[position.index + 1..], tokens, limit);
        }
        shortest.write(&symbols[lead.index + 1..], tokens, limit);
    }
}
