//! A token of the input, as the parser met it.

use super::stream::{Cursor, State};
use ll1_format::TokenId;
use ll1_runtime::Span;

/// A token, with the state in which the parser met it. The state stays valid.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The state right after the previous token.
    pub before: State,
    /// The cursor at the start of the token, after the trivia.
    pub cursor: Cursor,
    pub token: TokenId,
    pub span: Span,
}

impl Step {
    pub fn at_token(&self) -> State {
        State {
            config: self.before.config,
            cursor: self.cursor,
        }
    }

    /// The trivia between the previous token and this one.
    pub fn gap(&self) -> Span {
        Span::new(self.before.cursor.offset(), self.span.start())
    }
}
