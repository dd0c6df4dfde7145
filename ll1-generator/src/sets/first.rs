//! Nullable and FIRST: what each nonterminal, and any sequence of symbols, can begin with.
//!
//! The *leading* symbols of a production are those up to and including the first that is not
//! nullable. A leading token belongs to FIRST of the nonterminal. A leading call is a *left corner*
//! of the nonterminal, which inherits its FIRST set. In `s = a b "z";` with only `a` nullable, the
//! left corners of `s` are `a` and `b`.

use super::{TokenSet, find_nullable, propagate};
use crate::grammar::{Bnf, NonterminalId, Symbol, TokenId};
use crate::ids::with_ids;

/// What can begin each nonterminal. Each list is indexed by nonterminal.
pub struct Firsts {
    /// The token that stands for the end of the input. It gives the size of every set.
    pub end: TokenId,
    /// Whether each nonterminal derives the empty string.
    pub nullable: Vec<bool>,
    /// FIRST of each nonterminal.
    pub first: Vec<TokenSet>,
    /// For each nonterminal, the nonterminals that it can call before it reads a token.
    pub left_corners: Vec<Vec<NonterminalId>>,
}

impl Firsts {
    pub fn new(bnf: &Bnf, end: TokenId) -> Self {
        let nullable = find_nullable(bnf);
        let mut first = vec![TokenSet::new(end); bnf.len()];
        let mut left_corners = vec![Vec::new(); bnf.len()];
        for (id, nonterminal) in with_ids(bnf) {
            for production in &nonterminal.productions {
                for symbol in leading(&production.symbols, &nullable) {
                    match symbol {
                        Symbol::Token(token) => first[id].insert(*token),
                        Symbol::Call(call) => left_corners[id].push(call.callee),
                        Symbol::Step(_) => {}
                    }
                }
            }
        }
        propagate(&mut first, &left_corners);
        Firsts {
            end,
            nullable,
            first,
            left_corners,
        }
    }

    /// Whether the sequence `symbols` derives the empty string.
    pub fn is_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols
            .iter()
            .all(|symbol| is_nullable(symbol, &self.nullable))
    }

    /// The symbols up to and including the first that is not nullable.
    pub fn leading<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        leading(symbols, &self.nullable)
    }

    /// FIRST of the sequence `symbols`.
    pub fn of(&self, symbols: &[Symbol]) -> TokenSet {
        let mut set = TokenSet::new(self.end);
        for symbol in self.leading(symbols) {
            match symbol {
                Symbol::Token(token) => set.insert(*token),
                Symbol::Call(call) => {
                    set.add(&self.first[call.callee]);
                }
                Symbol::Step(_) => {}
            }
        }
        set
    }
}

fn is_nullable(symbol: &Symbol, nullable: &[bool]) -> bool {
    match symbol {
        Symbol::Token(_) => false,
        Symbol::Call(call) => nullable[call.callee],
        Symbol::Step(_) => true,
    }
}

/// The symbols up to and including the first that is not nullable.
fn leading<'s>(symbols: &'s [Symbol], nullable: &[bool]) -> &'s [Symbol] {
    let first_not_nullable = symbols
        .iter()
        .position(|symbol| !is_nullable(symbol, nullable));
    match first_not_nullable {
        Some(index) => &symbols[..=index],
        None => symbols,
    }
}
