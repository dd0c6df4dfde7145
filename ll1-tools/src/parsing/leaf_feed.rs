//! Gives the table parser the tokens of an input that has been scanned already.
//!
//! That is the case after a repair, and with an external lexer.

use super::table_parser::Feed;
use ll1_format::{Address, Op, Tables, TokenId};
use ll1_runtime::error::RawError;
use ll1_runtime::parsing::{Engine, Forbidden, Listed, Predictor, Refusal, too_deep_error};
use ll1_runtime::scanning::Leaf;

/// Reads a list of leaves. It replaces each ambiguous token with the candidate that the parser takes.
pub(crate) struct LeafFeed<'a> {
    /// The last leaf is the end of the input.
    leaves: &'a mut [Leaf],
    /// The index after the last leaf that was given.
    next: usize,
    predictor: Predictor<'a>,
}

impl<'a> LeafFeed<'a> {
    pub fn new(leaves: &'a mut [Leaf], predictor: Predictor<'a>) -> Self {
        LeafFeed {
            leaves,
            next: 0,
            predictor,
        }
    }

    /// The error, if the parser has failed with `refusal` because it has gone past a limit.
    pub fn limit_error(&self, refusal: Refusal) -> Option<RawError> {
        let offset = self.leaves[self.next - 1].start as usize;
        if refusal == Refusal::TooDeep {
            return Some(too_deep_error(self.tables(), offset, None));
        }
        self.predictor.engine.limit_error(offset)
    }

    #[inline(always)]
    fn tables(&self) -> &'a Tables {
        self.predictor.engine.tables
    }
}

/// The token and the index of the first leaf from `index` on that is not trivia.
#[inline(always)]
fn token_from(leaves: &[Leaf], index: usize) -> (TokenId, usize) {
    let mut index = index.min(leaves.len() - 1);
    while !leaves[index].is_significant() {
        index += 1;
    }
    (leaves[index].token, index)
}

impl<'a> Feed<'a> for LeafFeed<'a> {
    #[inline(always)]
    fn next(&mut self, at: Address) -> (u32, TokenId) {
        let (mut token, index) = token_from(self.leaves, self.next);
        if self.tables().is_ambiguous(token) {
            let mut ahead = Listed {
                next: index,
                token_from: |_: &mut Engine, index: usize| token_from(self.leaves, index),
                progress: index,
            };
            token = self.predictor.settle_listed(at, token, &mut ahead);
            self.leaves[index].token = token;
        }
        self.next = index + 1;
        (index as u32, token)
    }

    fn decide(&mut self, look: Op, forbidden: Forbidden) -> Option<Op> {
        let mut ahead = Listed {
            next: self.next - 1,
            token_from: |_: &mut Engine, index: usize| token_from(self.leaves, index),
            progress: self.next - 1,
        };
        self.predictor.decide(look, forbidden, &mut ahead)
    }

    #[inline(always)]
    fn predictor(&mut self) -> Option<&mut Predictor<'a>> {
        if self.tables().program.needs_predictor {
            Some(&mut self.predictor)
        } else {
            None
        }
    }
}
