//! Runs the lexer without a parser, as an iterator.

use ll1_format::{Input, Tables, TokenId};
use ll1_runtime::Span;
use ll1_runtime::error::RawError;
use ll1_runtime::input::Locator;
use ll1_runtime::scanning::{InContext, Linked, Place, Scanner, lexical_error, misaligned};

/// The tokens of a text with their spans, without trivia. Text that is no token gives an error,
/// and the tokens after it follow.
pub struct Tokens<'a> {
    scanner: Scanner<'a>,
    locator: Locator<'a>,
    /// Where the next token is looked for, or `None` after the end.
    place: Option<Place>,
}

impl<'a> Tokens<'a> {
    pub fn new(tables: &'a Tables, input: Input<'a>) -> Self {
        let scanner = Scanner::new(tables, input);
        Tokens {
            place: Some(Place::at(scanner.start())),
            locator: Locator::new(input.bytes),
            scanner,
        }
    }

    /// How far it has got, unless it has ended.
    pub fn offset(&self) -> Option<usize> {
        self.place.map(|place| place.offset)
    }
}

impl Iterator for Tokens<'_> {
    type Item = Result<(TokenId, Span), RawError>;

    fn next(&mut self) -> Option<Self::Item> {
        let tables = self.scanner.tables;
        let mut place = self.place.take()?;
        // With no parser to ask, every token is taken to exist. A condition that names no state
        // is still asked, since the scanner does that itself.
        let automaton = &mut InContext {
            blind: &mut Linked,
            exists: &mut |_, _| true,
        };
        let (token, end) = self.scanner.next_token(automaton, &mut place, None);
        if token == tables.end() {
            return None;
        }
        let span = Span::new(place.offset, end);
        let best_candidate = tables.lexicon.candidates_of(&token)[0];
        let item = if best_candidate < tables.end() {
            Ok((best_candidate, span))
        } else if token == TokenId::MISALIGNED {
            Err(misaligned(&self.scanner, place))
        } else {
            Err(lexical_error(&self.scanner, place, end))
        };
        // An empty unknown token is the end of the input inside a mode.
        if !span.is_empty() || tables.lexicon.is_layout(token) {
            self.scanner.pass(&Linked, &mut place, (token, end));
            self.place = Some(place);
        }
        Some(item.map_err(|error| error.locate_with(&mut self.locator)))
    }
}
