//! Asks the `#[when]` conditions that depend on nothing but a token's text.
//!
//! This happens right after the automaton has matched, so the parser and every tool see only the
//! candidates whose conditions hold. A condition that reads a `state` is not asked here: the typed
//! parser evaluates it, and the tools guess it.

use super::scanner::Scanner;
use crate::Span;
use ll1_format::{Lexeme, Lexicon, TokenId};

impl Scanner<'_> {
    /// The match `lexeme` from `start`, without the candidates whose conditions fail. If `lexicon`
    /// is a constant and has no question, this compiles to nothing.
    #[inline(always)]
    pub(super) fn with_answers(&self, lexicon: &Lexicon, start: usize, lexeme: Lexeme) -> Lexeme {
        let (token, _) = lexeme;
        if lexicon.questions.is_empty() || !self.tables.is_ambiguous(token) {
            return lexeme;
        }
        self.answer_all(start, lexeme)
    }

    #[inline(never)]
    fn answer_all(&self, start: usize, (token, end): Lexeme) -> Lexeme {
        if let Some(left) = self.left_after_answers(token, Span::new(start, end)) {
            return (left, end);
        }
        if self.lexicon().has_fixed_boundaries {
            return (TokenId::UNKNOWN, end);
        }
        // A shorter match may stand in, and only a scan in context finds that.
        (TokenId::UNSETTLED, end)
    }

    /// What is left of `token` with the text at `span`, unless the conditions of all its candidates fail.
    pub(super) fn left_after_answers(&self, token: TokenId, span: Span) -> Option<TokenId> {
        let lexicon = self.lexicon();
        let mut left = token;
        for &candidate in lexicon.candidates_of(&token) {
            if let Some(question) = lexicon.question(left, candidate) {
                left = if self.holds(candidate, span) {
                    question.if_true
                } else {
                    question.if_false?
                };
            }
        }
        Some(left)
    }

    /// Whether `token` may have the text at `span`, as far as the scanner can tell.
    pub(super) fn passes_condition(&self, token: TokenId, span: Span) -> bool {
        !self.lexicon().is_asked(token) || self.holds(token, span)
    }

    fn holds(&self, token: TokenId, span: Span) -> bool {
        self.tables.code.holds(token, self.input, span.range())
    }
}
