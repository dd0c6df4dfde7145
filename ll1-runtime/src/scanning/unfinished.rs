//! Tells what a half-typed token can become, for completion and prompts.

use super::scanner::Scanner;
use alloc::vec::Vec;
use ll1_format::{ModeId, TokenId};

impl Scanner<'_> {
    /// The tokens whose text can begin with the input from `start` on, or `None` if there is no
    /// such token. A finished word counts, since its author may still be typing. Finished
    /// punctuation does not.
    #[cold]
    pub fn continuations(&self, start: usize, mode: ModeId) -> Option<Vec<TokenId>> {
        let lexicon = self.lexicon();
        let mut stepper = self.stepper(start, mode);
        while stepper.step() {}
        if !stepper.is_at_end() {
            return None;
        }
        let state = stepper.position.state;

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
}
