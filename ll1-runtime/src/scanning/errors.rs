//! The errors that the lexer can tell without a parser.

use super::malformed::MalformedToken;
use super::place::Place;
use super::scanner::Scanner;
use crate::input::text::quoted;
use crate::{Error, ErrorKind, Span};
use alloc::format;

/// The error for text that is no token, where no parser expects anything.
pub(crate) fn lexical_error(scanner: &Scanner<'_>, place: Place, end: usize) -> Error {
    let span = Span::new(place.offset, end);
    if span.is_empty() {
        return unclosed_mode(scanner, place, "the input ends inside it");
    }
    match scanner.malformed_token(span.start(), scanner.open_mode(place).mode) {
        Some(flaw) => malformed_token_error(scanner, span.start(), &flaw),
        None => Error::of_kind(
            ErrorKind::UnknownText,
            span,
            format!("{} starts no token", quoted(&scanner.input.bytes[span])),
        ),
    }
}

#[cold]
pub(crate) fn unclosed_mode(scanner: &Scanner<'_>, place: Place, detail: &str) -> Error {
    let opener = scanner.open_mode(place).opener;
    let message = format!(
        "unclosed {}: {detail}",
        quoted(&scanner.input.bytes[opener])
    );
    Error::of_kind(ErrorKind::Unclosed, opener, message)
}

#[cold]
pub(crate) fn malformed_token_error(
    scanner: &Scanner<'_>,
    start: usize,
    flaw: &MalformedToken,
) -> Error {
    let (bytes, token) = (
        scanner.input.bytes,
        scanner.tables.terminals[flaw.token.index()],
    );
    let span = Span::new(start, flaw.end);
    let token = if token.is_anonymous() {
        quoted(&bytes[span])
    } else {
        token.description().into()
    };
    match flaw.illegal {
        Some(illegal) if flaw.is_closed => {
            let message = format!("{} cannot stand in {token}", quoted(&bytes[illegal]));
            Error::of_kind(ErrorKind::UnknownText, span, message)
        }
        _ => {
            let place = if flaw.end == bytes.len() {
                "input"
            } else {
                "line"
            };
            Error::of_kind(
                ErrorKind::Unclosed,
                span,
                format!("{token} is unclosed at the end of the {place}"),
            )
        }
    }
}

/// The error for the line at `place`, whose indentation matches no outer level.
#[cold]
pub(crate) fn misaligned(scanner: &Scanner<'_>, place: Place) -> Error {
    let cause = if scanner.mixes_blanks(place) {
        "its tabs and spaces are not those of the lines above"
    } else {
        "its width is between two of them"
    };
    let message = format!("this line's indentation matches no outer level: {cause}");
    Error::of_kind(
        ErrorKind::Indentation,
        Span::new(place.offset, place.offset),
        message,
    )
}
