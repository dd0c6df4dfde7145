//! Parses on from a saved state, and finds the states before an error again.

use super::stream::Cursor;
use super::{BACKUP, CHECKPOINT, Checkpoint, Recovery, State, Stop};
use alloc::vec::Vec;
use ll1_format::TokenId;

impl Recovery<'_> {
    /// Moves `state` to its next token. Gives that, and the cursor after it.
    #[inline(always)]
    pub(super) fn peek(&mut self, state: &mut State) -> (TokenId, Cursor) {
        self.stream
            .peek(&mut self.engine, state.config, &mut state.cursor)
    }

    pub(super) fn is_at_end(&mut self, state: &State) -> bool {
        let mut state = *state;
        self.peek(&mut state);
        self.stream.is_at_end(state.cursor)
    }

    pub(super) fn save(&mut self, state: State) {
        self.engine.frames.freeze(state.config.stack);
        self.checkpoints.push(Checkpoint {
            state,
            edits_before: self.edits.len(),
        });
    }

    /// Parses on from the last checkpoint. Gives the state at the next error, if there is one.
    pub(super) fn run_on(&mut self) -> Option<State> {
        let mut state = self.checkpoints[self.checkpoints.len() - 1].state;
        loop {
            let goal = state.cursor.index + CHECKPOINT;
            match self.advance(&mut state, goal) {
                Stop::Accepted => return None,
                Stop::Reached => self.save(state),
                Stop::Refused(_) => return Some(state),
            }
        }
    }

    /// The same from `start` on, which stops at the offset `until` too.
    pub(super) fn history_from(&mut self, start: State, until: usize) -> Vec<State> {
        let mut history = Vec::with_capacity(2 * CHECKPOINT);
        history.push(start);
        while let Some(mut state) = history.last().copied() {
            let (token, after) = self.peek(&mut state);
            match self.engine.after(state.config, token) {
                Ok(config)
                    if token != self.engine.tables.end() && state.cursor.offset() < until =>
                {
                    history.push(State {
                        config,
                        cursor: after,
                    });
                }
                _ => break,
            }
        }
        history.drain(..history.len().saturating_sub(BACKUP + 1));
        history
    }

    /// The states before the last few tokens since the last edit, up to the refused one or the end.
    pub(super) fn history(&mut self) -> Vec<State> {
        let since_edit = self
            .checkpoints
            .iter()
            .rev()
            .take(2)
            .rfind(|saved| saved.edits_before == self.edits.len());
        self.history_from(since_edit.unwrap_or(&self.checkpoints[0]).state, usize::MAX)
    }

    /// The same where the leaves are the tokens. It is most of a repair's time, so it keeps no cursor.
    fn advance_over_leaves(&mut self, state: &mut State, goal: usize) -> Stop {
        let (
            Recovery {
                engine,
                stream,
                steps,
                ..
            },
            mut config,
            mut index,
        ) = (self, state.config, state.cursor.index);
        while index < goal {
            while !stream.leaves[index].is_significant() {
                index += 1;
            }
            *steps += 1;
            if engine
                .feed(&mut config, stream.leaves[index].token)
                .is_err()
            {
                (state.config.stack, state.cursor) =
                    (config.stack, stream.at_leaf(state.cursor, index));
                return Stop::Refused(index);
            }
            index += 1;
            if index == stream.leaves.len() {
                return Stop::Accepted;
            }
        }
        *state = State {
            config,
            cursor: stream.at_leaf(state.cursor, index),
        };
        Stop::Reached
    }

    /// Parses on until the cursor is at the leaf `goal`. After a refusal `state` only tells where that was.
    pub(super) fn advance(&mut self, state: &mut State, goal: usize) -> Stop {
        if self.stream.is_fixed {
            return self.advance_over_leaves(state, goal);
        }
        let (end, mut config) = (self.engine.tables.end(), state.config);
        let mut cursor = state.cursor;
        while cursor.index < goal {
            let (token, after) = self.stream.peek(&mut self.engine, config, &mut cursor);
            self.steps += 1;
            if self.engine.feed(&mut config, token).is_err() {
                (state.config.stack, state.cursor) = (config.stack, cursor);
                return Stop::Refused(cursor.index);
            }
            if token == end {
                return Stop::Accepted;
            }
            cursor = after;
        }
        *state = State { config, cursor };
        Stop::Reached
    }
}
