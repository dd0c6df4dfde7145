//! Writes tokens as text, for repairs and samples.

use crate::input::Input;
use crate::scanning::{Leaf, Role, Scanner};
use crate::tables::Tables;
use alloc::vec::Vec;
use ll1_format::{ModeId, TokenId};

/// Appends tokens to a text, with a separator wherever two would run together.
pub(crate) struct Writer {
    tables: &'static Tables,
    pub text: Vec<u8>,
    /// The last token in `text`, which reaches to its end.
    pub last: Option<Leaf>,
}

impl Writer {
    pub fn new(tables: &'static Tables) -> Self {
        Writer { tables, text: Vec::new(), last: None }
    }

    pub fn push(&mut self, token: TokenId, mode: ModeId, text: &[u8]) {
        self.separate(token, mode, text, text.first().is_some_and(u8::is_ascii_alphanumeric));
        self.last = Some(Leaf::new(self.text.len(), token, Role::Token, mode));
        self.text.extend_from_slice(text);
    }

    /// Adds a separator if `next`, which starts with `token`, needs one, or would look better with
    /// one because it `is_word`.
    pub fn separate(&mut self, token: TokenId, mode: ModeId, next: &[u8], is_word: bool) {
        let Some(last) = self.last else { return };
        let is_skip = |token: TokenId| self.tables.lexicon.is_skip(token);
        let (start, old) = (last.start as usize, self.text.len());
        let stays_apart = |separator: &[u8]| {
            let joined = [&self.text[start..], separator, next].concat();
            let mut scanner = Scanner::new(self.tables, Input::from_bytes(&joined));
            let (first, mut at) = scanner.scan(0, last.mode);
            let mut is_apart =
                (first, at) == (last.token, old - start) || is_skip(first) && is_skip(last.token);
            while is_apart && at < old - start + separator.len() {
                let (between, end) = scanner.scan(at, mode);
                (is_apart, at) = (is_skip(between), end);
            }
            is_apart && (at == old - start + separator.len() || is_skip(token))
        };
        let wants_space =
            is_word && !is_skip(last.token) && self.text.last().is_some_and(|byte| !b"([{.".contains(byte));
        let is_needed = !stays_apart(b"");
        if is_needed || wants_space {
            let separators = self.tables.separators(mode);
            let separator = separators
                .iter()
                .find(|separator| (is_needed || *separator == b" ") && stays_apart(separator));
            self.text.extend(separator.into_iter().flatten());
        }
    }
}
