//! The lexer of a compiled grammar alone, as an iterator.

use crate::tokens as untyped;
use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use ll1_format::Input;
use ll1_runtime::{Error, Span, TokenKind};

/// The tokens of a text with their spans, from `Token::scan`. Skipped tokens are left out.
///
/// Text that is no token gives an error, and scanning goes on after it. With no parser to ask, every
/// contextual token is taken to exist, and so is a token whose condition reads a `state`.
pub struct Tokens<'input, T> {
    untyped: untyped::Tokens<'input>,
    kind: PhantomData<fn() -> T>,
}

pub fn tokens<T: TokenKind>(input: Input<'_>) -> Tokens<'_, T> {
    Tokens {
        untyped: untyped::Tokens::new(T::tables(), input),
        kind: PhantomData,
    }
}

impl<T: TokenKind> Iterator for Tokens<'_, T> {
    type Item = Result<(T, Span), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(match self.untyped.next()? {
            Ok((token, span)) => Ok((T::from_index(token.0)?, span)),
            Err(error) => Err(error.named(T::tables())),
        })
    }
}

impl<T: TokenKind> FusedIterator for Tokens<'_, T> {}

impl<T> fmt::Debug for Tokens<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens")
            .field("at", &self.untyped.offset())
            .finish_non_exhaustive()
    }
}
