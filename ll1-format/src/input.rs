//! The text that a parser reads.

/// The input as bytes and as text, so that the table engine is compiled once for both kinds of grammar.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub bytes: &'a [u8],
    /// The bytes as a string, for the user's functions. It is empty under `#[bytes]`.
    pub text: &'a str,
}

impl<'a> Input<'a> {
    pub fn from_bytes(bytes: &'a [u8]) -> Self {
        Input {
            bytes,
            text: core::str::from_utf8(bytes).unwrap_or(""),
        }
    }

    /// The input before `end`, which is a character boundary.
    #[must_use]
    pub fn prefix(self, end: usize) -> Self {
        Input {
            bytes: self.bytes.get(..end).unwrap_or(&[]),
            text: self.text.get(..end).unwrap_or(""),
        }
    }
}

/// The character at the start of `bytes`, if it is UTF-8.
pub fn first_char(bytes: &[u8]) -> Option<char> {
    let head = &bytes[..bytes.len().min(4)];
    head.utf8_chunks().next()?.valid().chars().next()
}

/// Whether a byte of UTF-8 is other than the first of its character.
#[inline]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}
