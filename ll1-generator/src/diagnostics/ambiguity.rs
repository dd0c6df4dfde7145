//! Tells whether the text of an example has two derivations.
//!
//! The shortest way on by one choice is given to the other, by a search that backtracks within a budget.

use super::search::Search;
use crate::grammar::{Symbol, TokenId};

const MOST_STEPS: usize = 4000;

/// Symbols that are still to be matched, and the index of those after them.
#[derive(Clone, Copy)]
struct Pending<'a> {
    symbols: &'a [Symbol],
    below: Option<usize>,
}

impl<'a> Search<'a> {
    /// Whether `parts`, one after another, are known to derive just `tokens`.
    pub fn derives(&self, parts: &[&'a [Symbol]], tokens: &[TokenId]) -> bool {
        let mut stacks: Vec<Pending<'a>> = Vec::new();
        for &symbols in parts.iter().rev() {
            stacks.push(Pending {
                symbols,
                below: stacks.len().checked_sub(1),
            });
        }
        let mut work: Vec<(Pending<'a>, usize)> =
            stacks.last().map(|&top| (top, 0)).into_iter().collect();
        for _ in 0..MOST_STEPS {
            let Some((Pending { symbols, below }, at)) = work.pop() else {
                break;
            };
            let Some((symbol, symbols)) = symbols.split_first() else {
                match below {
                    Some(below) => work.push((stacks[below], at)),
                    None if at == tokens.len() => return true,
                    None => {}
                }
                continue;
            };
            let rest = Pending { symbols, below };
            match symbol {
                Symbol::Step(_) => work.push((rest, at)),
                Symbol::Token(token) => {
                    work.extend((tokens.get(at) == Some(token)).then_some((rest, at + 1)))
                }
                Symbol::Call(call) => {
                    let firsts = &self.sets.firsts;
                    if firsts.nullable[call.callee]
                        || tokens
                            .get(at)
                            .is_some_and(|&next| firsts.first[call.callee].contains(next))
                    {
                        stacks.push(rest);
                        let (productions, below) = (
                            self.bnf[call.callee].productions.iter().rev(),
                            Some(stacks.len() - 1),
                        );
                        work.extend(productions.map(|production| {
                            (
                                Pending {
                                    symbols: &production.symbols,
                                    below,
                                },
                                at,
                            )
                        }));
                    }
                }
            }
        }
        false
    }
}
