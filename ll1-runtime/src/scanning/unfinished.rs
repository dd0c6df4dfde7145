//! Tokens that the end of the input has cut off, for completion, prompts and streams.

use super::scanner::Scanner;
use alloc::vec::Vec;
use ll1_format::{ModeId, StateId, TokenId};

impl Scanner<'_> {
    /// The automaton's state at the end of the input, if it lives that long from `state` at `at`.
    pub fn state_at_end(&self, mut state: StateId, mut at: usize) -> Option<StateId> {
        while at < self.input.bytes.len() {
            (state, at) = self
                .lexicon()
                .step(state, self.input.bytes, at)
                .filter(|step| !self.dead_ends.contains(step.0, at, step.1))?;
        }
        Some(state)
    }

    /// The tokens whose text can begin with the input from `start` on; none if there is no such token.
    /// A finished word counts, since its user may still be typing; finished punctuation does not.
    #[cold]
    pub fn continuations(&self, start: usize, mode: ModeId) -> Option<Vec<TokenId>> {
        let (lexicon, typed) = (self.lexicon(), &self.input.bytes[start..]);
        let state = Scanner::new(self.tables, self.input)
            .state_at_end(self.first_state(start, mode), start)?;
        let is_word = typed.last().is_some_and(u8::is_ascii_alphanumeric);
        let keywords = lexicon.modes[mode.index()]
            .keywords
            .iter()
            .filter(|keyword| {
                keyword.starts_with(typed) && (is_word || keyword.text.len() > typed.len())
            });
        let mut tokens = lexicon.tokens_ahead(state);
        if is_word {
            lexicon.add_accepted(state, &mut tokens);
        }
        tokens.extend(keywords.flat_map(|keyword| lexicon.candidates_of(&keyword.token)));
        (!tokens.is_empty()).then_some(tokens)
    }

    /// Whether more text could change where the first token starts.
    pub fn is_start_unfinished(&self) -> bool {
        let is_part_of_mark = self.input.bytes.len() < 3
            && crate::input::BYTE_ORDER_MARK.starts_with(self.input.bytes);
        let in_preamble = self.state_at_end(self.lexicon().preamble, self.after_mark());
        is_part_of_mark || in_preamble.is_some_and(|state| self.lexicon().can_go_on(state))
    }
}
