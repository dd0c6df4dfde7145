//! Classifies bytes, and shows pieces of the input safely in a terminal and in Graphviz's DOT.

use alloc::string::String;
use core::fmt::Write;
pub use ll1_format::{first_char, is_continuation};

/// A quotation is cut short after this many bytes, and the rest of the character that they end in.
const LONGEST_QUOTE: usize = 32;

/// The most bytes that can follow the first byte of a character in UTF-8.
const MOST_CONTINUATIONS: usize = 3;

/// Whether a character moves the cursor, reorders the line or cannot be seen.
pub fn is_invisible(character: char) -> bool {
    match character {
        // The no-break space, the soft hyphen, the Arabic letter mark and the byte-order mark.
        '\u{a0}' | '\u{ad}' | '\u{61c}' | '\u{feff}' => true,
        // Spaces without width, joiners, separators of lines, and marks of the text's direction.
        '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202f}' | '\u{2060}'..='\u{2069}' => true,
        _ => character.is_control(),
    }
}

/// Appends `character`, or an escape for it if it is invisible.
pub fn push_visible(out: &mut String, character: char) {
    match character {
        '\n' => out.push_str("\\n"),
        '\r' => out.push_str("\\r"),
        '\t' => out.push_str("\\t"),
        _ if is_invisible(character) => out.extend(character.escape_unicode()),
        _ => out.push(character),
    }
}

/// `bytes`, with escapes for invisible characters and for bytes that are not UTF-8.
pub fn visible(bytes: &[u8]) -> String {
    let mut out = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            push_visible(&mut out, character);
        }
        for byte in chunk.invalid() {
            // Writing to a string cannot fail.
            let _ = write!(out, "\\x{byte:02X}");
        }
    }
    out
}

/// `bytes` between backticks, cut short if they are long.
#[cold]
pub fn quoted(bytes: &[u8]) -> String {
    let mut end = bytes.len().min(LONGEST_QUOTE);
    let limit = bytes.len().min(LONGEST_QUOTE + MOST_CONTINUATIONS);
    while end < limit && is_continuation(bytes[end]) {
        end += 1;
    }
    let ellipsis = if end < bytes.len() { "…" } else { "" };
    alloc::format!("`{}{ellipsis}`", visible(&bytes[..end]))
}

/// Whether a byte is LF or CR.
pub fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether the byte at `at` is the last of a line: an LF, or a CR that no LF follows.
#[inline]
pub(crate) fn is_last_of_line(bytes: &[u8], at: usize) -> bool {
    match bytes[at] {
        b'\n' => true,
        b'\r' => bytes.get(at + 1) != Some(&b'\n'),
        _ => false,
    }
}

/// Whether a byte can be part of a word. Any character above ASCII is taken to be a letter.
pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The width of the character at `at`. A byte that is not UTF-8 counts as a character.
pub(crate) fn width_at(bytes: &[u8], at: usize) -> usize {
    first_char(&bytes[at..]).map_or(1, char::len_utf8)
}
