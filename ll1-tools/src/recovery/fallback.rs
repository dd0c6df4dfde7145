//! What is left when no edit fits: skip tokens, and close what is open in the cheapest way.

use super::costs::{Cost, left_out};
use super::{Checkpoint, Edit, Recovery, State};
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::TokenId;

/// The most tokens put in to reach a rule that takes the next token.
pub(super) const MOST_CLOSED: usize = 16;
/// A grammar's shortest sentence can be exponentially long; none longer than this is written.
const LONGEST_ENDING: usize = 1 << 17;

impl Recovery<'_> {
    /// Skips to a token that the parser takes, at once or after up to `most_closed` closers.
    pub(super) fn skip(&mut self, mut state: State, most_closed: usize) -> (Edit, State) {
        self.peek(&mut state);
        let (from, mut to) = (state.cursor, state.cursor);
        let (mut closed, mut inserted) = (vec![state], Vec::new());
        while let Some((token, next)) = closed
            .get(inserted.len())
            .filter(|_| inserted.len() < most_closed)
            .and_then(|&last| self.closer(last))
        {
            inserted.push(token);
            closed.push(next);
        }
        loop {
            for (count, closed) in closed.iter().enumerate() {
                let resumed = State {
                    cursor: if count == 0 {
                        to
                    } else {
                        closed.cursor.moved_to(to)
                    },
                    ..*closed
                };
                let mut next = resumed;
                let (token, _) = self.peek(&mut next);
                let cursor = next.cursor;
                let is_edit = count > 0 || self.stream.is_before(from, to);
                if is_edit
                    && (self.stream.is_at_end(cursor)
                        || self.engine.after(resumed.config, token).is_ok())
                {
                    inserted.truncate(count);
                    return (
                        Edit {
                            from,
                            to,
                            inserted,
                            mended: None,
                        },
                        resumed,
                    );
                }
            }
            let (token, after) = self.stream.peek(&mut self.engine, state.config, &mut to);
            to = self.stream.take_out(to, token, after);
        }
    }

    /// The token that brings the end nearest, and the state after it; none if the input can end.
    fn closer(&mut self, state: State) -> Option<(TokenId, State)> {
        if self.can_end(&state) {
            return None;
        }
        let mut best: Option<((u32, u32, Cost), TokenId, State)> = None;
        let depth = self.stream.scanner.open_mode(state.cursor.place).depth;
        for token in self.engine.tables.recovery.tokens_by_name() {
            let Some(next) = self.insert(state, token) else {
                continue;
            };
            let next_depth = self.stream.scanner.open_mode(next.cursor.place).depth;
            let distance = (
                self.engine.cost(&next.config),
                next_depth,
                left_out(self.engine.tables, token),
            );
            let is_idle = self.engine.tables.lexicon.is_skip(token) && next_depth >= depth;
            if !is_idle && best.is_none_or(|best| distance < best.0) {
                self.engine.frames.freeze(next.config.stack);
                best = Some((distance, token, next));
            }
        }
        best.map(|(_, token, next)| (token, next))
    }

    fn can_end(&mut self, state: &State) -> bool {
        let end = self.engine.tables.end();
        self.stream.scanner.allows(state.cursor.place, end)
            && self.engine.after(state.config, end).is_ok()
    }

    /// The tokens that finish the input after `state`.
    fn ending(&mut self, mut state: State) -> Option<Vec<TokenId>> {
        let depth = self.stream.scanner.open_mode(state.cursor.place).depth as usize;
        let limit = (self.engine.cost(&state.config) as usize)
            .saturating_mul(4)
            .min(LONGEST_ENDING)
            + 2 * depth
            + 16;
        let mut tokens = Vec::new();
        while let Some((token, next)) = self.closer(state).filter(|_| tokens.len() < limit) {
            tokens.push(token);
            state = next;
        }
        self.can_end(&state).then_some(tokens)
    }

    /// Closes all that is open at the end of the input: right after the last token, unless the
    /// skipped text after it could be read in another mode.
    pub(super) fn close(&mut self, mut state: State) -> Option<Edit> {
        if self.engine.tables.lexicon.has_modes() {
            self.peek(&mut state);
        }
        Some(Edit {
            from: state.cursor,
            to: state.cursor,
            inserted: self.ending(state)?,
            mended: None,
        })
    }

    /// The last resort, where the parse has run into a corner such as the limit on nesting: goes
    /// back before `offset` until the input can be closed, and drops everything from there on.
    pub(super) fn abandon_from(&mut self, offset: usize) {
        let mut index = self
            .checkpoints
            .partition_point(|saved| saved.state.cursor.offset() < offset);
        for stride in 0.. {
            index = index.saturating_sub(1 << stride);
            let Checkpoint {
                state,
                edits_before,
            } = self.checkpoints[index];
            let ending = self.ending(state);
            if ending.is_some() || index == 0 {
                self.checkpoints.truncate(index + 1);
                self.edits.truncate(edits_before);
                self.mistakes
                    .retain(|mistake| mistake.first_edit <= edits_before);
                let to = self.stream.at_end(state.cursor);
                self.edits.push(Edit {
                    from: state.cursor,
                    to,
                    inserted: ending.unwrap_or_default(),
                    mended: None,
                });
                return;
            }
        }
    }
}
