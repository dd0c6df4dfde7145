//! The errors that the lexer can tell without a parser.

use super::malformed::MalformedToken;
use super::place::Place;
use super::scanner::Scanner;
use crate::error::RawError;
use crate::input::text::quoted;
use crate::{ErrorKind, Span};
use alloc::format;

/// The error for text that is no token, where no parser expects anything.
pub fn lexical_error(scanner: &Scanner<'_>, place: Place, end: usize) -> RawError {
    let span = Span::new(place.offset, end);
    if span.is_empty() {
        return unclosed_mode(scanner, place, "the input ends inside it");
    }
    match scanner.malformed_token(span.start(), scanner.open_mode(place).mode) {
        Some(flaw) => malformed_token_error(scanner, span.start(), &flaw),
        None => RawError::of_kind(
            ErrorKind::UnknownText,
            span,
            format!("{} starts no token", quoted(&scanner.input.bytes[span])),
        ),
    }
}

#[cold]
pub fn unclosed_mode(scanner: &Scanner<'_>, place: Place, detail: &str) -> RawError {
    let opener = scanner.open_mode(place).opener;
    let message = format!(
        "unclosed {}: {detail}",
        quoted(&scanner.input.bytes[opener])
    );
    RawError::of_kind(ErrorKind::Unclosed, opener, message)
}

#[cold]
pub fn malformed_token_error(
    scanner: &Scanner<'_>,
    start: usize,
    flaw: &MalformedToken,
) -> RawError {
    let (bytes, token) = (
        scanner.input.bytes,
        &scanner.tables.terminals[flaw.token.index()],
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
            RawError::of_kind(ErrorKind::UnknownText, span, message)
        }
        _ => {
            let place = if flaw.end == bytes.len() {
                "input"
            } else {
                "line"
            };
            RawError::of_kind(
                ErrorKind::Unclosed,
                span,
                format!("{token} is unclosed at the end of the {place}"),
            )
        }
    }
}

/// The error for the line at `place`, whose indentation matches no outer level.
#[cold]
pub fn misaligned(scanner: &Scanner<'_>, place: Place) -> RawError {
    let cause = if scanner.mixes_blanks(place) {
        "its tabs and spaces are not those of the lines above"
    } else {
        "its width is between two of them"
    };
    let message = format!("this line's indentation matches no outer level: {cause}");
    RawError::of_kind(
        ErrorKind::Indentation,
        Span::new(place.offset, place.offset),
        message,
    )
}
