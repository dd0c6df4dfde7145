//! Tells whether some symbols derive a given text, in order to show that a conflict is an
//! ambiguity.
//!
//! An example has a shortest continuation for each choice. If another choice derives the same
//! continuation, the text has two derivations, and no lookahead can settle the conflict. In the
//! dangling else, `else other` can continue both the inner and the outer `if`.
//!
//! The test is a top-down parser that backtracks. It could take exponential time, or loop on left
//! recursion, so it gives up after a fixed number of steps.

use super::search::Search;
use crate::grammar::{NonterminalId, Symbol, TokenId};

/// The parser gives up after this many steps.
const MOST_STEPS: usize = 4000;

/// The top of a parser stack. Stacks share their lower frames, which are kept in one list.
#[derive(Clone, Copy)]
struct Frame<'a> {
    /// The symbols that are still to be matched.
    symbols: &'a [Symbol],
    /// The index in the list of the frame to go on with afterwards.
    below: Option<usize>,
}

/// A state of the parser that has yet to be tried.
struct Attempt<'a> {
    top: Frame<'a>,
    /// How many tokens have been matched.
    matched: usize,
}

/// Whether some symbols derive a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Derives {
    Yes,
    No,
    /// The parser gave up.
    Unknown,
}

impl<'a> Search<'a> {
    /// Whether `parts`, one after another, are found to derive exactly `tokens`.
    pub fn derives(&self, parts: &[&'a [Symbol]], tokens: &[TokenId]) -> bool {
        self.try_deriving(parts, tokens) == Derives::Yes
    }

    /// Tells whether `parts`, one after another, derive exactly `tokens`. `parts` is not empty.
    pub fn try_deriving(&self, parts: &[&'a [Symbol]], tokens: &[TokenId]) -> Derives {
        let mut frames: Vec<Frame<'a>> = Vec::new();
        for &symbols in parts.iter().rev() {
            let below = frames.len().checked_sub(1);
            frames.push(Frame { symbols, below });
        }
        let Some(&top) = frames.last() else {
            return Derives::Unknown;
        };

        let mut attempts = vec![Attempt { top, matched: 0 }];
        for _ in 0..MOST_STEPS {
            let Some(Attempt { top, matched }) = attempts.pop() else {
                return Derives::No;
            };
            let Some((symbol, later_symbols)) = top.symbols.split_first() else {
                if let Some(below) = top.below {
                    let top = frames[below];
                    attempts.push(Attempt { top, matched });
                } else if matched == tokens.len() {
                    return Derives::Yes;
                }
                continue;
            };
            let rest = Frame {
                symbols: later_symbols,
                below: top.below,
            };
            let next_token = tokens.get(matched);
            match symbol {
                Symbol::Step(_) => attempts.push(Attempt { top: rest, matched }),
                Symbol::Token(token) if next_token == Some(token) => attempts.push(Attempt {
                    top: rest,
                    matched: matched + 1,
                }),
                Symbol::Call(call) if self.can_match_at(call.callee, next_token) => {
                    let below = Some(frames.len());
                    frames.push(rest);
                    // The first production is pushed last, so that it is tried first.
                    for production in self.bnf[call.callee].productions.iter().rev() {
                        let symbols = &production.symbols;
                        let top = Frame { symbols, below };
                        attempts.push(Attempt { top, matched });
                    }
                }
                // This attempt has failed.
                Symbol::Token(_) | Symbol::Call(_) => {}
            }
        }
        Derives::Unknown
    }

    /// Whether the nonterminal `id` is nullable or can start with `next_token`.
    fn can_match_at(&self, id: NonterminalId, next_token: Option<&TokenId>) -> bool {
        let firsts = &self.sets.firsts;
        firsts.nullable[id] || next_token.is_some_and(|&token| firsts.first[id].contains(token))
    }
}
