//! An edit of the input's tokens, and the ways to make one.
//!
//! An edit first takes out tokens, and then puts in others. Each function here gives an edit only if the lexer
//! and the parser both allow it.

use super::Recovery;
use super::letters::{ends_with_letter, starts_with_letter, word_length};
use super::step::Step;
use super::stream::{Cursor, State};
use crate::spelling::spell;
use alloc::vec::Vec;
use ll1_format::{ModeId, TokenFlags, TokenId};
use ll1_runtime::Span;

/// The most bytes of text that is no token which count as one token.
const LONGEST_UNKNOWN: usize = 32;

/// Takes out the input between two cursors, and puts tokens in its place.
#[derive(Clone)]
pub(super) struct Edit {
    pub from: Cursor,
    /// The state after the inserted tokens. Its cursor stands after the text that is taken out.
    pub after: State,
    pub inserted: Vec<TokenId>,
    /// The text of the first inserted token, if that token is a corrected form of the text taken out.
    pub retyped: Option<Vec<u8>>,
    pub is_guess: bool,
    /// Whether it is one of the two edits for a pair of brackets.
    pub is_paired: bool,
    /// Whether the edit takes out so little that it can be offered as a fix.
    pub is_modest: bool,
}

impl Edit {
    /// The edit at `state` that changes nothing.
    pub fn at(state: State) -> Edit {
        Edit {
            from: state.cursor,
            after: state,
            inserted: Vec::new(),
            retyped: None,
            is_guess: false,
            is_paired: false,
            is_modest: true,
        }
    }

    /// The text that is taken out.
    pub fn span(&self) -> Span {
        Span::new(self.from.offset(), self.after.cursor.offset())
    }

    pub fn deletes(&self) -> bool {
        self.from.position() < self.after.cursor.position()
    }

    /// Whether both edits make the same change to the same text, or correct the same kind of token.
    pub fn repeats(&self, other: &Edit, bytes: &[u8]) -> bool {
        let [text, other_text] = [self, other].map(|edit| &bytes[edit.span()]);
        let are_retyped = self.retyped.is_some() && other.retyped.is_some();
        self.inserted == other.inserted
            && (text == other_text || are_retyped && text.first() == other_text.first())
    }
}

impl Recovery<'_> {
    /// A text of `token` in `mode`, if one can be found.
    pub(super) fn spelling(&mut self, token: TokenId, mode: ModeId) -> Option<&[u8]> {
        let entry = self.spellings.entry((token, mode));
        entry
            .or_insert_with(|| spell(self.tables, token, mode))
            .as_deref()
    }

    /// The state after `token` has been put in at `state`.
    #[inline]
    pub(super) fn state_with(&mut self, mut state: State, token: TokenId) -> Option<State> {
        let lexicon = &self.tables.lexicon;
        let place = state.cursor.place;
        if !self.stream.is_context_free && !self.stream.scanner.allows(place, token) {
            return None;
        }
        if !lexicon.is_skip(token) {
            self.steps += 1;
            state.config = self.engine.after(state.config, token).ok()?;
        }
        let spelling = lexicon.spellings.get(token.index());
        let may_lack_text = lexicon.has(token, TokenFlags::EXTENDS)
            || !lexicon.questions.is_empty()
            || spelling.is_some_and(|text| text.is_empty());
        if may_lack_text {
            self.spelling(token, self.stream.scanner.mode(place))?;
        }
        self.stream.scanner.put_in(&mut state.cursor.place, token);
        self.engine.frames.freeze(state.config.stack);
        Some(state)
    }

    /// `edit` with one more token put in.
    #[inline]
    pub(super) fn put_in(&mut self, edit: &Edit, token: TokenId) -> Option<Edit> {
        let after = self.state_with(edit.after, token)?;
        Some(Edit {
            after,
            inserted: [&edit.inserted[..], &[token]].concat(),
            retyped: edit.retyped.clone(),
            ..*edit
        })
    }

    /// The edit that takes out the token of `step`.
    pub(super) fn deletion(&mut self, step: &Step) -> Option<Edit> {
        self.take_out(&Edit::at(step.at_token()))
    }

    /// `edit`, which inserts nothing, with one more token taken out. Text that is no token is scanned a character
    /// at a time, but a word of such characters goes as a whole.
    pub(super) fn take_out(&mut self, edit: &Edit) -> Option<Edit> {
        let bytes = self.stream.bytes();
        let (step, after) = self.next_step(edit.after);
        if self.stream.is_at_end(step.cursor) {
            return None;
        }
        let mut longer = edit.clone();
        longer.after.cursor = self.stream.take_out(step.cursor, step.token, after);
        if step.token == TokenId::UNKNOWN {
            let end = self.word_end(step.span);
            let text = &bytes[step.span.start()..end];
            // A string that is never closed holds all the rest, and without the rest anything parses.
            let is_prose = text.len() > 1 && text.iter().any(u8::is_ascii_whitespace);
            if is_prose || text.len() > LONGEST_UNKNOWN {
                return None;
            }
            if end > step.span.end() {
                longer.after.cursor = self.stream.at_offset(longer.after.cursor, end);
            }
        }
        Some(longer)
    }

    /// Whether `edit` puts a word right after a word, in a mode that has no trivia to keep the two apart.
    pub(super) fn runs_into_word(&self, edit: &Edit) -> bool {
        let lexicon = &self.tables.lexicon;
        let Some(token) = edit.inserted.first().filter(|_| lexicon.has_modes()) else {
            return false;
        };
        let mode = &lexicon.modes[self.stream.scanner.mode(edit.from.place).index()];
        let is_trivia = |other: TokenId| lexicon.is_skip(other) && mode.switch(other).is_some();
        starts_with_letter(&lexicon.spellings[token.index()])
            && ends_with_letter(&self.stream.bytes()[..edit.from.offset()])
            && !self.tables.tokens().any(is_trivia)
    }

    /// The end of the word that `span` ends in, or else of `span`.
    pub(super) fn word_end(&self, span: Span) -> usize {
        let bytes = self.stream.bytes();
        if self.stream.is_external() || !ends_with_letter(&bytes[span]) {
            return span.end();
        }
        span.end() + word_length(&bytes[span.end()..], 2 * LONGEST_UNKNOWN)
    }

    /// The edit that takes out the text from the token of `step` up to `end`. The text after it is scanned anew.
    pub(super) fn cut(&self, step: &Step, end: usize) -> Edit {
        let mut edit = Edit::at(step.at_token());
        edit.after.cursor = self.stream.at_offset(step.cursor, end);
        edit
    }

    /// The edit that puts `token`, written as `text`, in place of the text from the token of `step` up to `end`.
    pub(super) fn retype(
        &mut self,
        step: &Step,
        end: usize,
        token: TokenId,
        text: &[u8],
    ) -> Option<Edit> {
        let mut edit = self.put_in(&self.cut(step, end), token)?;
        edit.retyped = Some(text.to_vec());
        Some(edit)
    }
}
