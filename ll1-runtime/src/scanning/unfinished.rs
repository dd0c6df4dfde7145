//! Tokens that the end of the input has cut off, for completion, prompts and streams.

use super::scanner::Scanner;
use super::stepper::{Position, Stepper};
use crate::input::BYTE_ORDER_MARK;
use alloc::vec::Vec;
use ll1_format::{ModeId, StateId, TokenId};

impl Scanner<'_> {
    /// The automaton's state at the end of the input, if it lives that long from `state` at `offset`.
    pub fn state_at_end(&self, state: StateId, offset: usize) -> Option<StateId> {
        let mut stepper = self.stepper_at(Position { state, offset });
        while stepper.step_unless(|crossing| self.dead_ends.contains(crossing)) {}
        final_state(stepper)
    }

    /// The tokens whose text can begin with the input from `start` on, or `None` if there is no
    /// such token. A finished word counts, since its author may still be typing. Finished
    /// punctuation does not.
    #[cold]
    pub fn continuations(&self, start: usize, mode: ModeId) -> Option<Vec<TokenId>> {
        let lexicon = self.lexicon();
        let mut stepper = self.stepper(start, mode);
        while stepper.step() {}
        let state = final_state(stepper)?;

        let typed = &self.input.bytes[start..];
        let is_word = typed.last().is_some_and(u8::is_ascii_alphanumeric);
        let mut tokens = lexicon.tokens_ahead(state);
        if is_word {
            lexicon.add_accepted(state, &mut tokens);
        }
        for keyword in lexicon.modes[mode.index()].keywords.iter() {
            if keyword.starts_with(typed) && (is_word || keyword.text.len() > typed.len()) {
                tokens.extend_from_slice(lexicon.candidates_of(&keyword.token));
            }
        }
        if tokens.is_empty() {
            return None;
        }
        Some(tokens)
    }

    /// Whether more text could change where the first token starts.
    pub fn is_start_unfinished(&self) -> bool {
        let bytes = self.input.bytes;
        if bytes.len() < BYTE_ORDER_MARK.len() && BYTE_ORDER_MARK.starts_with(bytes) {
            return true;
        }
        let Position { state, offset } = self.preamble_start();
        self.state_at_end(state, offset)
            .is_some_and(|state| self.lexicon().can_go_on(state))
    }
}

/// The state of a match that has stopped, if only the end of the input has stopped it.
fn final_state(stepper: Stepper<'_>) -> Option<StateId> {
    stepper.is_at_end().then_some(stepper.position.state)
}
