//! Recovery for the tokens of an external lexer, which cannot be scanned again or written.

use super::{Recovery, Stream};
use alloc::vec::Vec;
use ll1_format::{Input, ModeId, Tables, TokenId};
use ll1_runtime::Fix;
use ll1_runtime::parsing::{Classified, KindOf, with_other_candidates};
use ll1_runtime::scanning::{Leaf, Role};

impl<'a> Stream<'a> {
    /// Takes an external lexer's tokens. Their spans are cut to the part of `text` that is not yet covered.
    pub fn external<T>(
        tables: &'a Tables,
        text: &'a str,
        tokens: impl Iterator<Item = Classified<T>>,
        kind_of: impl KindOf<T>,
    ) -> Self {
        let bytes = text.as_bytes();
        let mut stream = Stream::new(tables, Input { bytes, text }, text.len());
        let mut covered = 0;
        for item in tokens {
            let token = with_other_candidates(tables, &item, &kind_of, &mut stream.own_candidates);
            let fit = |offset: usize| {
                let mut offsets = covered..=offset.min(text.len());
                let boundary = offsets.rfind(|&at| text.is_char_boundary(at));
                boundary.unwrap_or(covered)
            };
            stream.push_token(covered, fit(item.span.start()), token);
            covered = fit(item.span.end());
            if let Err(error) = item.value {
                stream.lexer_errors.insert(stream.leaves.len() - 1, error);
            }
        }
        stream.push_token(covered, text.len(), tables.end());
        stream
    }

    /// Adds the leaf of a token at `start`, after one for any text that the lexer passed over since `covered`.
    fn push_token(&mut self, covered: usize, start: usize, token: TokenId) {
        if start > covered {
            let gap = Leaf::new(covered, TokenId::UNKNOWN, Role::Ignored, ModeId::MAIN);
            self.leaves.push(gap);
        }
        let leaf = Leaf::new(start, token, Role::Token, ModeId::MAIN);
        self.leaves.push(leaf);
    }
}

impl Recovery<'_> {
    /// Gives each error a fix that names the tokens of its first edit.
    pub(super) fn describe_edits(&mut self) {
        for mistake in &mut self.mistakes.list {
            let first_edit = self.edits.get(mistake.first_edit);
            let Some(edit) = first_edit.filter(|edit| edit.is_modest) else {
                continue;
            };
            let terminal = |token: &TokenId| &self.tables.terminals[token.index()];
            let inserted: Vec<_> = edit.inserted.iter().map(terminal).collect();
            let fix = Fix::of_tokens(self.stream.bytes(), edit.span(), &inserted);
            mistake.error.set_fix(fix.with_guess(edit.is_guess));
        }
    }
}
