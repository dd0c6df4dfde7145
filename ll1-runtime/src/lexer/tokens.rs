//! The lexer alone, as an iterator.

use super::Scanner;
use crate::cactus::Top;
use crate::engine::lexical_error;
use crate::location::Locator;
use crate::source::Input;
use crate::{Error, Span, TokenKind};
use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;

/// The tokens of a text with their spans, from `Token::scan`. Skipped tokens are left out.
///
/// Text that is no token gives an error, and scanning goes on after it.
pub struct Tokens<'input, T> {
    scanner: Scanner<'input>,
    locator: Locator<'input>,
    /// None after the end.
    at: Option<usize>,
    modes: Top,
    kind: PhantomData<fn() -> T>,
}

pub fn tokens<T: TokenKind>(input: Input<'_>) -> Tokens<'_, T> {
    let scanner = Scanner::new(T::tables(), input);
    let at = Some(scanner.start());
    Tokens { scanner, locator: Locator::new(input.bytes), at, modes: Top::EMPTY, kind: PhantomData }
}

impl<T: TokenKind> Iterator for Tokens<'_, T> {
    type Item = Result<(T, Span), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (token, span) = self.scanner.next_significant(self.at?, &mut self.modes);
        self.at = (!span.is_empty()).then_some(span.end());
        if token == self.scanner.tables.end() {
            return None;
        }
        let Some(kind) = T::from_index(token) else {
            return Some(Err(lexical_error(&self.scanner, span, self.modes).locate_with(&mut self.locator)));
        };
        self.modes = self.scanner.switch(self.modes, token, span);
        Some(Ok((kind, span)))
    }
}

impl<T: TokenKind> FusedIterator for Tokens<'_, T> {}

impl<T> fmt::Debug for Tokens<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens").field("at", &self.at).finish_non_exhaustive()
    }
}
