//! The Rust code that the lexer's tables can call.

use crate::{Input, TokenId};
use alloc::boxed::Box;
use core::ops::{Deref, Range};

/// A token and the offset after it.
pub type Lexeme = (TokenId, usize);

/// The compiled automaton's answer where the tables have to decide.
pub const UNDECIDED: Lexeme = (TokenId::UNDECIDED, 0);

/// The user's own functions on tokens.
pub trait LexerCode: Send + Sync {
    /// How many bytes after `matched` belong to a `token` that has an `#[extend]` function.
    /// `None` means that the token is unclosed.
    fn extend(&self, token: TokenId, input: Input<'_>, matched: Range<usize>) -> Option<usize>;

    /// Whether the `#[when]` condition of `token` holds for the text `matched`. It is called only
    /// for the candidate of a [`Question`](crate::Question).
    fn holds(&self, token: TokenId, input: Input<'_>, matched: Range<usize>) -> bool;
}

/// The code of a grammar that has none: every token ends where its pattern does.
impl LexerCode for () {
    fn extend(&self, _: TokenId, _: Input<'_>, _: Range<usize>) -> Option<usize> {
        Some(0)
    }

    fn holds(&self, _: TokenId, _: Input<'_>, _: Range<usize>) -> bool {
        true
    }
}

/// A [`LexerCode`] that generated code borrows from a `static`, or that a loaded grammar owns.
pub enum LinkedCode {
    Static(&'static dyn LexerCode),
    Owned(Box<dyn LexerCode>),
}

impl Deref for LinkedCode {
    type Target = dyn LexerCode;

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            LinkedCode::Static(code) => *code,
            LinkedCode::Owned(code) => &**code,
        }
    }
}
