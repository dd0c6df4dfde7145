//! Mends a broken string or comment in place.

use super::{Edit, Recovery, State};
use crate::spelling::Spell;
use alloc::vec;

impl Recovery<'_> {
    /// The edit for the error after `state`, if a broken token is its cause and the parser takes it mended.
    pub(super) fn mend_flaw(&mut self, mut state: State) -> Option<(Edit, State)> {
        if self.stream.is_external() {
            return None;
        }
        let found = self.found(state);
        // Looking for a flaw runs such a match again.
        self.steps += self.stream.scanner.dead_end_length(found.span().start()) / 16;
        let (start, flaw) = found.malformed_token(&self.stream.scanner)?;
        if start < found.span().start() {
            let saved = self
                .checkpoints
                .iter()
                .rfind(|saved| saved.state.cursor.offset() <= start)?;
            state = self.history_from(saved.state, start).pop()?;
        }
        self.peek(&mut state);
        // After an edit that changed the mode, the text may no longer scan as it did.
        let from = Some(state.cursor).filter(|from| from.offset() == start)?;
        let (token, end) = (flaw.token, flaw.end);
        let mended = self
            .engine
            .tables
            .mend(flaw, self.stream.scanner.mode(from.place))?;
        state.cursor = self.stream.at_offset(from, end);
        let edit = Edit {
            from,
            to: state.cursor,
            inserted: vec![token],
            mended: Some(mended),
        };
        if !self.engine.tables.lexicon.is_skip(token) {
            state.config = self.engine.after(state.config, token).ok()?;
        }
        // Other edits are tried before this one is made.
        self.engine.frames.freeze(state.config.stack);
        self.stream.scanner.put_in(&mut state.cursor.place, token);
        Some((edit, state))
    }
}
