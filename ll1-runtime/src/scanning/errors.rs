//! The errors that the scanner can tell without a parser. They are not yet located.

use super::lenient::MalformedToken;
use super::place::Place;
use super::scanner::Scanner;
use crate::error::RawError;
use crate::input::text::quoted;
use crate::{ErrorKind, Span};
use alloc::format;

/// The error for the unknown token from `place` to `end`, where no parser expects anything.
pub fn lexical_error(scanner: &Scanner<'_>, place: Place, end: usize) -> RawError {
    let span = Span::new(place.offset, end);
    if span.is_empty() {
        return unclosed_mode(scanner, place, "the input ends inside it");
    }
    if let Some(error) = line_end_error(scanner, place, end) {
        return error;
    }
    if let Some(malformed) = scanner.malformed_token(span.start(), scanner.mode(place)) {
        return malformed_token_error(scanner, span.start(), &malformed);
    }
    let message = format!("{} starts no token", quoted(&scanner.input.bytes[span]));
    RawError::of_kind(ErrorKind::UnknownText, span, message)
}

/// The error for the refused token from `place` to `end`, if the real fault is that a comment there
/// would swallow lines which end in a lone CR.
#[cold]
pub fn line_end_error(scanner: &Scanner<'_>, place: Place, end: usize) -> Option<RawError> {
    let bytes = scanner.input.bytes;
    let span = Span::new(place.offset, end);
    let is_preamble = place.offset == scanner.after_mark() && scanner.is_preamble_swallowing();
    if !is_preamble && !scanner.is_swallowing_comment(span, scanner.mode(place)) {
        return None;
    }
    let message = format!(
        "{} would skip the rest of the text, because it stops only at LF and these lines end in a \
         lone CR; change the line ends to LF or CRLF",
        quoted(&bytes[span])
    );
    Some(RawError::of_kind(ErrorKind::UnknownText, span, message))
}

/// The error for the innermost mode at `place`, which is still open at the end of the input. It
/// stands at the token that opened the mode.
#[cold]
pub fn unclosed_mode(scanner: &Scanner<'_>, place: Place, detail: &str) -> RawError {
    let opener = scanner.open_mode(place).opener;
    let opener_text = quoted(&scanner.input.bytes[opener]);
    let message = format!("unclosed {opener_text}: {detail}");
    RawError::of_kind(ErrorKind::Unclosed, opener, message)
}

/// The error for the malformed token that starts at `start`.
#[cold]
pub fn malformed_token_error(
    scanner: &Scanner<'_>,
    start: usize,
    malformed: &MalformedToken,
) -> RawError {
    let bytes = scanner.input.bytes;
    let span = Span::new(start, malformed.end);
    let terminal = &scanner.tables.terminals[malformed.token.index()];
    let name = if terminal.is_anonymous() {
        quoted(&bytes[span])
    } else {
        terminal.description().into()
    };
    if let (Some(illegal), true) = (malformed.illegal, malformed.is_closed) {
        let message = format!("{} cannot stand in {name}", quoted(&bytes[illegal]));
        return RawError::of_kind(ErrorKind::UnknownText, span, message);
    }
    let what_ends = if malformed.end == bytes.len() {
        "input"
    } else {
        "line"
    };
    let message = format!("{name} is unclosed at the end of the {what_ends}");
    RawError::of_kind(ErrorKind::Unclosed, span, message)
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
    let span = Span::new(place.offset, place.offset);
    RawError::of_kind(ErrorKind::Indentation, span, message)
}
