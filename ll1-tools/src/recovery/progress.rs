//! Parses on from a saved state, and finds the states before an error again.
//!
//! Saving the state at every token would keep all frames of the parser's stack. So the parse saves only a
//! checkpoint now and then, and the tokens before an error are parsed a second time.

use super::Recovery;
use super::edit::Edit;
use super::step::Step;
use super::stream::{Cursor, State};
use alloc::vec::Vec;
use ll1_format::TokenId;
use ll1_runtime::Span;

/// The bytes of input between two checkpoints.
const CHECKPOINT_DISTANCE: usize = 256;

/// A state that the parse can go back to.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    pub state: State,
    pub edits_before: usize,
}

/// Why a parse has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    /// The input is a sentence.
    Accepted,
    /// The parse has got as far as it was asked to.
    Reached,
    Refused(TokenId),
}

impl Recovery<'_> {
    /// The next token after `state`, and the cursor after that token.
    #[inline(always)]
    pub(super) fn next_step(&mut self, before: State) -> (Step, Cursor) {
        let mut state = before;
        let (token, after) = self.stream.peek(&mut self.engine, &mut state);
        let step = Step {
            before,
            cursor: state.cursor,
            token,
            span: Span::new(state.cursor.offset(), after.offset()),
        };
        (step, after)
    }

    /// Parses on until a token ends at the offset `goal` or later. After a refusal, only the cursor of `state`
    /// is of use. It stands at the refused token.
    pub(super) fn advance(&mut self, state: &mut State, goal: usize) -> Stop {
        while state.cursor.offset() < goal {
            if self.stream.is_on_leaves(state.cursor) {
                return self.advance_over_leaves(state, goal);
            }
            let (token, after) = self.stream.scan(&mut self.engine, state, None);
            self.steps += 1;
            if self.engine.feed(&mut state.config, token).is_err() {
                return Stop::Refused(token);
            }
            if token == self.tables.end() {
                return Stop::Accepted;
            }
            state.cursor = after;
        }
        Stop::Reached
    }

    /// The loop of `advance` where the leaves are the tokens. It takes most of a repair's time.
    fn advance_over_leaves(&mut self, state: &mut State, goal: usize) -> Stop {
        let leaves = &self.stream.leaves[..];
        let mut config = state.config;
        let mut index = state.cursor.index;
        let mut stop = Stop::Reached;
        while (leaves[index].start as usize) < goal {
            while !leaves[index].is_significant() {
                index += 1;
            }
            if self.engine.feed(&mut config, leaves[index].token).is_err() {
                stop = Stop::Refused(leaves[index].token);
                break;
            }
            if index + 1 == leaves.len() {
                stop = Stop::Accepted;
                break;
            }
            index += 1;
        }
        self.steps += 1 + index - state.cursor.index;
        state.config = config;
        state.cursor = self.stream.at_leaf(state.cursor, index);
        stop
    }

    /// Whether the parse from `state` on takes the text at `offset`. `state` stays valid.
    pub(super) fn gets_past(&mut self, mut state: State, offset: usize) -> bool {
        self.engine.frames.freeze(state.config.stack);
        !matches!(self.advance(&mut state, offset + 1), Stop::Refused(_))
    }

    /// Whether the parser takes the next token after `state`.
    pub(super) fn takes_next(&mut self, state: State) -> bool {
        let (step, _) = self.next_step(state);
        self.steps += 1;
        self.engine.after(state.config, step.token).is_ok()
    }

    /// The next token after `state`, if it is the same whatever is put before it.
    pub(super) fn fixed_next_token(&mut self, state: State) -> Option<TokenId> {
        if !self.stream.is_context_free {
            return None;
        }
        let (step, _) = self.next_step(state);
        Some(step.token).filter(|&token| !self.tables.is_ambiguous(token))
    }

    /// Parses on from the last checkpoint to the next error. Returns whether the input is a sentence.
    pub(super) fn parse_on(&mut self) -> bool {
        let mut state = self.checkpoints[self.checkpoints.len() - 1].state;
        loop {
            let goal = state.cursor.offset() + CHECKPOINT_DISTANCE;
            match self.advance(&mut state, goal) {
                Stop::Accepted => return true,
                Stop::Reached => self.save(state),
                Stop::Refused(_) => return false,
            }
        }
    }

    fn save(&mut self, state: State) {
        self.engine.frames.freeze(state.config.stack);
        self.checkpoints.push(Checkpoint {
            state,
            edits_before: self.edits.len(),
        });
    }

    /// Makes `edits` a part of the repair, so that the parse goes on after the last of them.
    pub(super) fn apply(&mut self, edits: Vec<Edit>) {
        let kept = self.checkpoint_before(edits[0].from.offset()) + 1;
        self.checkpoints.truncate(kept);
        let after = edits[edits.len() - 1].after;
        self.edits.extend(edits);
        self.save(after);
    }

    /// The index of the last checkpoint before `offset`, or else of the checkpoint right after the last edit.
    pub(super) fn checkpoint_before(&self, offset: usize) -> usize {
        let checkpoints = &self.checkpoints;
        let after_edit = checkpoints.partition_point(|saved| saved.edits_before < self.edits.len());
        let later = &checkpoints[after_edit + 1..];
        after_edit + later.partition_point(|saved| saved.state.cursor.offset() < offset)
    }

    /// The steps from `state` on, but no more than `count`. The last is the first token that is refused, is the
    /// end of the input, or starts at the offset `until` or later.
    pub(super) fn steps_from(&mut self, mut state: State, until: usize, count: usize) -> Vec<Step> {
        let mut steps = Vec::with_capacity(count.min(CHECKPOINT_DISTANCE));
        while steps.len() < count {
            let (step, after) = self.next_step(state);
            steps.push(step);
            let Ok(config) = self.engine.after(state.config, step.token) else {
                break;
            };
            if step.token == self.tables.end() || step.span.start() >= until {
                break;
            }
            state.config = config;
            state.cursor = after;
        }
        self.steps += steps.len();
        steps
    }

    /// The last `count` steps of the parse up to the offset `until` or up to the error. There are fewer if
    /// the last edit is nearer, but always at least one.
    pub(super) fn steps_until(&mut self, until: usize, count: usize) -> Vec<Step> {
        let earliest = self.checkpoint_before(0);
        let latest = self.checkpoint_before(until);
        // Most texts have more than 32 tokens between two checkpoints.
        let mut distance = count / 32;
        loop {
            let first = latest.saturating_sub(distance).max(earliest);
            let mut steps = self.steps_from(self.checkpoints[first].state, until, usize::MAX);
            if steps.len() >= count || first == earliest {
                steps.drain(..steps.len().saturating_sub(count));
                return steps;
            }
            distance = 2 * distance + 1;
        }
    }
}
