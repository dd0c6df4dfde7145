//! The lexer alone, as an iterator.

use crate::input::Input;
use crate::input::Locator;
use crate::scanning::{InContext, Linked, Place, Scanner, lexical_error, misaligned};
use crate::{Error, Span, TokenKind};
use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;
use ll1_format::TokenId;

/// The tokens of a text with their spans, from `Token::scan`. Skipped tokens are left out.
///
/// Text that is no token gives an error, and scanning goes on after it. With no parser to ask, every
/// contextual or conditional token is taken to exist.
pub struct Tokens<'input, T> {
    scanner: Scanner<'input>,
    locator: Locator<'input>,
    /// None after the end.
    place: Option<Place>,
    kind: PhantomData<fn() -> T>,
}

pub fn tokens<T: TokenKind>(input: Input<'_>) -> Tokens<'_, T> {
    let scanner = Scanner::new(T::tables(), input);
    let place = Some(Place::at(scanner.start()));
    Tokens {
        scanner,
        locator: Locator::new(input.bytes),
        place,
        kind: PhantomData,
    }
}

impl<T: TokenKind> Iterator for Tokens<'_, T> {
    type Item = Result<(T, Span), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let place = self.place.as_mut()?;
        let (token, end) = self.scanner.next_token(
            &mut InContext {
                blind: &mut Linked,
                exists: &mut |_, _| true,
            },
            place,
            None,
        );
        let (lexicon, span) = (self.scanner.lexicon(), Span::new(place.offset, end));
        let item = match T::from_index(lexicon.candidates_of(&token)[0].0) {
            Some(kind) => Some(Ok((kind, span))),
            None if token == self.scanner.tables.end() => None,
            None if token == TokenId::MISALIGNED => Some(Err(misaligned(&self.scanner, *place))),
            None => Some(Err(lexical_error(&self.scanner, *place, end))),
        };
        self.scanner.pass(&Linked, place, (token, end));
        self.place = self
            .place
            .filter(|_| !span.is_empty() || lexicon.is_layout(token));
        item.map(|item| item.map_err(|error| error.locate_with(&mut self.locator)))
    }
}

impl<T: TokenKind> FusedIterator for Tokens<'_, T> {}

impl<T> fmt::Debug for Tokens<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens")
            .field("at", &self.place.map(|place| place.offset))
            .finish_non_exhaustive()
    }
}
