//! What the typed parser has found out about the `#[when]` conditions that read a state.
//!
//! The record has two uses. After an action that may have changed the state, it tells whether the
//! decisions that were made in advance still hold. And after a failure it lets the engine, which cannot
//! ask such a condition, read the tokens as the parser did.

use crate::Span;
use crate::parsing::engine::Conditions;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use ll1_format::TokenId;

/// How many of the conditions ahead are asked again right after an action. The others are asked again
/// as the parser comes near them. To ask all of them each time would take quadratic time.
const MOST_ASKED_AGAIN: usize = 32;

#[derive(Clone, Copy, PartialEq)]
struct Verdict {
    span: Span,
    token: TokenId,
    holds: bool,
}

#[derive(Default)]
pub struct Verdicts {
    /// The offset and the token of each condition that held for a token which has been passed, in order.
    held: Vec<(usize, TokenId)>,
    /// The verdicts on the next token and on those after it, in order of their offsets.
    ahead: VecDeque<Verdict>,
    /// Whether an action has run since some of `ahead` were last asked.
    may_be_stale: bool,
}

impl Verdicts {
    pub fn note(&mut self, token: TokenId, span: Span, holds: bool) {
        let end = self
            .ahead
            .partition_point(|verdict| verdict.span.start() <= span.start());
        let mut here = self
            .ahead
            .range_mut(..end)
            .rev()
            .take_while(|verdict| verdict.span.start() == span.start());
        match here.find(|verdict| verdict.token == token && verdict.span == span) {
            Some(known) => known.holds = holds,
            None => self.ahead.insert(end, Verdict { span, token, holds }),
        }
    }

    /// Notes that the parser has passed every token before `offset`.
    pub fn advance_to(&mut self, offset: usize) {
        while let Some(&Verdict { span, token, holds }) = self.ahead.front() {
            if span.start() >= offset {
                return;
            }
            self.ahead.pop_front();
            if holds {
                self.held.push((span.start(), token));
            }
        }
        self.may_be_stale = false;
    }

    /// Whether the verdicts just ahead are still right, after an action that may have changed them.
    pub fn outlast_action(&mut self, conditions: Conditions<'_>) -> bool {
        self.may_be_stale = self.ahead.len() > MOST_ASKED_AGAIN;
        let mut nearest = self.ahead.iter().take(MOST_ASKED_AGAIN);
        nearest.all(|verdict| conditions(verdict.token, verdict.span) == Some(verdict.holds))
    }

    /// Whether the verdicts just ahead are still right, though an earlier action did not ask them again.
    pub fn are_current(&self, conditions: Conditions<'_>) -> bool {
        let mut nearest = self.ahead.iter().take(MOST_ASKED_AGAIN);
        !self.may_be_stale
            || nearest.all(|verdict| conditions(verdict.token, verdict.span) == Some(verdict.holds))
    }

    pub fn forget_ahead(&mut self) {
        self.ahead.clear();
        self.may_be_stale = false;
    }

    /// The verdicts as conditions, for a parse that has failed at `offset`. They are unknown past
    /// the last token that the parser, or its predictor, has looked at.
    pub fn into_conditions(mut self, offset: usize) -> impl Fn(TokenId, Span) -> Option<bool> {
        let last = self
            .ahead
            .back()
            .map_or(offset, |verdict| verdict.span.start().max(offset));
        self.advance_to(usize::MAX);
        move |token, span| {
            if span.start() > last {
                return None;
            }
            let first = self
                .held
                .partition_point(|&(start, _)| start < span.start());
            let mut here = self.held[first..]
                .iter()
                .take_while(|&&(start, _)| start == span.start());
            Some(here.any(|&(_, held)| held == token))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn verdicts_are_known_as_far_as_they_were_asked() {
        let at = |offset: usize| Span::new(offset, offset + 1);
        let mut verdicts = Verdicts::default();
        for (offset, holds) in [(0, true), (4, false), (2, false), (2, true)] {
            verdicts.note(TokenId(1), at(offset), holds);
        }
        verdicts.advance_to(2);
        assert!(verdicts.outlast_action(&|_, span| Some(span.start() == 2)));
        assert!(!verdicts.outlast_action(&|_, _| Some(true)));

        let conditions = verdicts.into_conditions(2);
        let known = [0, 2, 4, 6].map(|offset| conditions(TokenId(1), at(offset)));
        assert_eq!(known, [Some(true), Some(true), Some(false), None]);
        assert_eq!(conditions(TokenId(2), at(0)), Some(false));
    }
}
