//! Scans a text of which more is to come, as a stream does.
//!
//! The end of such a text can *cut off* a token: `ab` may become `abc`, and `"a` may yet be closed.
//! A scanner that awaits more text notes that in a [`CutOff`], and its user scans from the same place
//! again once more has arrived.
//!
//! Scanning again takes constant time, however long the token has become. The match is remembered as
//! a dead end, and jumps to where it had stopped. A malformed string is kept half read. Only an
//! `#[extend]` function starts anew each time.

use super::awaiting::CutOff;
use super::scanner::Scanner;
use super::stepper::Position;
use alloc::boxed::Box;
use ll1_format::{Lexeme, ModeId, StateId, TokenId};

impl Scanner<'_> {
    /// Says whether more text is to come.
    pub fn await_more(&mut self, is_more_to_come: bool) {
        self.is_open_ended = is_more_to_come;
        if is_more_to_come {
            self.awaiting.get_or_insert_with(Box::default);
        } else {
            self.awaiting = None;
        }
    }

    #[inline(always)]
    pub fn awaits_more(&self) -> bool {
        self.awaiting.is_some()
    }

    /// What has been cut off since the last call.
    pub fn take_cut_off(&mut self) -> CutOff {
        match &mut self.awaiting {
            Some(awaiting) => core::mem::take(&mut awaiting.cut_off),
            None => CutOff::Nothing,
        }
    }

    #[inline]
    pub(super) fn cut_off(&self) -> CutOff {
        match &self.awaiting {
            Some(awaiting) => awaiting.cut_off,
            None => CutOff::Nothing,
        }
    }

    /// Notes a cut-off, if more text is awaited.
    pub(super) fn note_cut_off(&mut self, cut_off: CutOff) {
        if let Some(awaiting) = &mut self.awaiting {
            awaiting.cut_off = awaiting.cut_off.max(cut_off);
        }
    }

    /// Notes that the token at `at` is not known yet, and gives a token that nobody takes or skips.
    pub(super) fn wait_at(&mut self, at: usize) -> Lexeme {
        self.note_cut_off(CutOff::Token);
        (TokenId::UNKNOWN, at)
    }

    /// Whether the match that has stopped at `stop` is only waiting for more text.
    #[inline]
    pub(super) fn is_waiting(&self, stop: Position) -> bool {
        self.awaits_more()
            && stop.offset == self.input.bytes.len()
            && self.lexicon().can_go_on(stop.state)
    }

    /// The longest match at `at`, in a text of which more is to come.
    #[inline(never)]
    pub(super) fn scan_cautiously(&mut self, at: usize, mode: ModeId) -> Lexeme {
        let length = self.input.bytes.len();
        // After a cut-off, a guess about a condition has no ground, and must not skip anything.
        if at >= length || self.cut_off() == CutOff::Token {
            return self.wait_at(at);
        }
        if !self.is_in_dead_end(at) {
            // The compiled automaton never goes back, so it has looked no further than `end`.
            let (token, end) = (self.tables.compiled_scan)(self.input.bytes, at, mode);
            if token != TokenId::UNDECIDED && end < length {
                return (token, end);
            }
        }
        self.scan_by_tables(at, mode)
    }

    /// The tokens that a match can still become in `state`, with or without further characters.
    pub(super) fn tokens_from(&mut self, state: StateId) -> &[TokenId] {
        let lexicon = self.lexicon();
        let Some(awaiting) = &mut self.awaiting else {
            return &[];
        };
        awaiting.tokens_from.entry(state).or_insert_with(|| {
            let mut tokens = lexicon.tokens_ahead(state);
            lexicon.add_accepted(state, &mut tokens);
            tokens
        })
    }
}
