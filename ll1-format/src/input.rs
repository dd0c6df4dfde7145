//! The text that a parser reads.

/// The most bytes that a character takes in UTF-8.
const LONGEST_CHARACTER: usize = 4;

/// The input as bytes and as text. With this one type, the code that runs the tables is compiled
/// once for grammars with and without `#[bytes]`.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub bytes: &'a [u8],
    /// The bytes as a string, for the user's functions. It is empty under `#[bytes]`.
    pub text: &'a str,
}

impl<'a> Input<'a> {
    /// An input whose `text` is empty unless `bytes` are UTF-8.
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
    let head = &bytes[..bytes.len().min(LONGEST_CHARACTER)];
    head.utf8_chunks().next()?.valid().chars().next()
}

/// Whether a byte of UTF-8 continues a character that an earlier byte has begun.
#[inline]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}
