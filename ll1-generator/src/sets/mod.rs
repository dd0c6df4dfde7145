//! The textbook's sets: nullable, FIRST, FOLLOW and SELECT.
//!
//! - A nonterminal is *nullable* if it derives the empty string.
//! - FIRST of a nonterminal holds the tokens that it can begin with.
//! - FOLLOW of a nonterminal holds the tokens that can come right after it.
//! - SELECT of a production holds the tokens on which a parser may choose it: FIRST of its
//!   symbols and, if they are all nullable, FOLLOW of its nonterminal.
//!
//! For example, in `s = a "z"; a = "x" | ();` the rule `a` is nullable, FIRST(`s`) is `"x"` and
//! `"z"`, and FOLLOW(`a`) is `"z"`. So `"z"` selects the empty production of `a`.
//!
//! The textbook goes over the grammar until nothing changes. Here each kind of set is passed along
//! the edges of a graph instead (see [`propagate()`]), which takes one union for each edge.

mod derivable;
mod first;
mod follow;
mod propagate;
mod second;
pub mod shortest;
mod token_set;

pub use derivable::{find_nullable, find_productive};
pub use first::Firsts;
pub use propagate::propagate;
pub use second::Seconds;
pub use token_set::TokenSet;

use crate::grammar::{Bnf, NonterminalId, Production, Symbol, TokenId, call_graph};
use crate::graph;
use crate::ids::{ids, with_ids};

/// The nonterminals where derivations begin.
#[derive(Clone)]
pub struct Roots {
    /// The start symbols.
    pub starts: Vec<NonterminalId>,
    /// The rules that no start symbol uses. They are checked, but add nothing to the sets of the
    /// rules that are used.
    pub unused: Vec<NonterminalId>,
    /// The token that stands for the end of the input.
    pub end: TokenId,
}

impl Roots {
    pub fn new(bnf: &Bnf, starts: &[NonterminalId], end: TokenId) -> Self {
        let is_used = graph::reachable(&call_graph(bnf), starts.iter().copied());
        let unused = ids(bnf)
            .filter(|&id| bnf[id].is_rule() && !is_used[id])
            .collect();
        Roots {
            starts: starts.to_vec(),
            unused,
            end,
        }
    }
}

/// The sets of one grammar. Each list is indexed by nonterminal.
pub struct Sets {
    /// Nullable and FIRST.
    pub firsts: Firsts,
    /// FOLLOW of each nonterminal.
    pub follow: Vec<TokenSet>,
    /// Whether a start symbol leads to each nonterminal.
    pub is_used: Vec<bool>,
    /// Whether a start symbol or an unused rule leads to each nonterminal. This is false for the
    /// helpers that a rewrite has left without a caller.
    pub is_live: Vec<bool>,
}

impl Sets {
    /// Computes the sets of `bnf`.
    pub fn new(bnf: &Bnf, roots: &Roots) -> Self {
        let calls = call_graph(bnf);
        let all_roots = roots.starts.iter().chain(&roots.unused).copied();
        let mut sets = Sets {
            firsts: Firsts::new(bnf, roots.end),
            follow: Vec::new(),
            is_used: graph::reachable(&calls, roots.starts.iter().copied()),
            is_live: graph::reachable(&calls, all_roots),
        };
        sets.follow = follow::follow_sets(bnf, &sets.firsts, &sets.uses(bnf), &roots.starts);
        sets
    }

    /// For each nonterminal, the calls of it that count towards its FOLLOW set. A call from an
    /// unused rule counts only if the callee is unused too.
    pub fn uses(&self, bnf: &Bnf) -> Vec<Vec<Position>> {
        let mut uses = vec![Vec::new(); bnf.len()];
        for (caller, nonterminal) in with_ids(bnf) {
            if !self.is_live[caller] {
                continue;
            }
            for (alternative, production) in nonterminal.productions.iter().enumerate() {
                for (index, symbol) in production.symbols.iter().enumerate() {
                    let Some(callee) = symbol.callee() else {
                        continue;
                    };
                    if self.is_used[caller] || !self.is_used[callee] {
                        uses[callee].push(Position {
                            nonterminal: caller,
                            alternative,
                            index,
                        });
                    }
                }
            }
        }
        uses
    }

    /// The tokens that can come right after `token`.
    pub fn after_token(&self, bnf: &Bnf, token: TokenId) -> TokenSet {
        let mut after = TokenSet::new(self.firsts.end);
        for id in ids(bnf).filter(|&id| self.is_used[id]) {
            for production in &bnf[id].productions {
                for (index, symbol) in production.symbols.iter().enumerate() {
                    if matches!(symbol, Symbol::Token(written) if *written == token) {
                        after.add(&self.select_of(id, production.after(index)));
                    }
                }
            }
        }
        after
    }

    /// SELECT of a production of `nonterminal`.
    pub fn select(&self, nonterminal: NonterminalId, production: &Production) -> TokenSet {
        self.select_of(nonterminal, &production.symbols)
    }

    /// The tokens that can be next before `symbols`, which end a production of `nonterminal`:
    /// FIRST of the symbols and, if they are nullable, FOLLOW of the nonterminal.
    pub fn select_of(&self, nonterminal: NonterminalId, symbols: &[Symbol]) -> TokenSet {
        let mut set = self.firsts.of(symbols);
        if self.firsts.is_nullable(symbols) {
            set.add(&self.follow[nonterminal]);
        }
        set
    }
}

/// A symbol's place in a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub nonterminal: NonterminalId,
    /// An index into the productions of the nonterminal.
    pub alternative: usize,
    /// An index into the symbols of the production. One past the last symbol is its end.
    pub index: usize,
}

impl Position {
    /// The position before the first symbol of a production.
    #[inline(always)]
    pub(crate) fn start_of(nonterminal: NonterminalId, alternative: usize) -> Position {
        Position {
            nonterminal,
            alternative,
            index: 0,
        }
    }

    /// The production that this position lies in.
    pub fn production(self, bnf: &Bnf) -> &Production {
        &bnf[self.nonterminal].productions[self.alternative]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::with_grammar;

    #[test]
    fn follow_passes_through_what_is_nullable() {
        let source = r#"pub s = a b "z"; a = "x" | (); b = "y" | ();"#;
        with_grammar(source, |grammar| {
            let roots = Roots::new(&grammar.written, &grammar.starts, grammar.end());
            let sets = Sets::new(&grammar.written, &roots);
            let text = |set: &TokenSet| -> String {
                let tokens = set.tokens().into_iter();
                tokens.map(|token| grammar.token_text(token)).collect()
            };
            assert_eq!(sets.firsts.nullable, [false, true, true]);
            assert_eq!(text(&sets.firsts.first[0]), r#""z""x""y""#);
            assert_eq!(text(&sets.follow[1]), r#""z""y""#);
        });
    }
}
