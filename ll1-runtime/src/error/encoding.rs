//! Names the encoding of a file that is not UTF-8.

use super::{Error, ErrorKind};
use crate::Span;
use alloc::format;

/// Reads a file's bytes as UTF-8 text.
///
/// # Errors
/// An error of kind [`ErrorKind::Encoding`] that names the likely encoding and the place.
pub fn decode(bytes: &[u8]) -> Result<&str, Error> {
    // UTF-16 of ASCII text is valid UTF-8, so it has to be recognised first.
    if let Some(error) = wide_encoding_error(bytes) {
        return Err(error.locate(bytes));
    }
    core::str::from_utf8(bytes).map_err(|error| {
        let offset = error.valid_up_to();
        not_utf8(bytes[offset], offset).locate(bytes)
    })
}

/// The error for a text in UTF-16 or UTF-32. These are recognised by a byte-order mark, or by the
/// zero bytes beside the first two characters if those are ASCII.
#[cold]
pub fn wide_encoding_error<T>(bytes: &[u8]) -> Option<Error<T>> {
    let name = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => "UTF-32",
        [1..0x80, 0, 0, 0, 1..0x80, 0, 0, 0, ..] => "UTF-32",
        [0, 0, 0, 1..0x80, 0, 0, 0, 1..0x80, ..] => "UTF-32",
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => "UTF-16",
        [1..0x80, 0, 1..0x80, 0, ..] | [0, 1..0x80, 0, 1..0x80, ..] => "UTF-16",
        _ => return None,
    };
    let message = format!("the text is in the {name} encoding; save it as UTF-8");
    let span = Span::new(0, 0);
    Some(Error::of_kind(ErrorKind::Encoding, span, message))
}

/// The error for a `byte` at the offset `at` that is no part of a UTF-8 character.
#[cold]
pub fn not_utf8<T>(byte: u8, at: usize) -> Error<T> {
    let message = format!(
        "byte 0x{byte:02X} is not UTF-8: the text is in another encoding, \
         such as Latin-1 or Windows-1252; save it as UTF-8"
    );
    Error::of_kind(ErrorKind::Encoding, Span::new(at, at + 1), message)
}
