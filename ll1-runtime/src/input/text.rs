//! Shows pieces of the input so that they stay text, in a terminal and in DOT.

use alloc::string::String;
use core::fmt::Write;

const LONGEST_QUOTE: usize = 32;

/// The character at the start of `bytes`, if it is UTF-8.
pub(crate) fn first_char(bytes: &[u8]) -> Option<char> {
    let head = &bytes[..bytes.len().min(4)];
    head.utf8_chunks().next()?.valid().chars().next()
}

/// Characters that move the cursor, reorder the line or cannot be seen.
pub(crate) fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{a0}' | '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202f}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{feff}')
}

pub(crate) fn push_visible(out: &mut String, c: char) {
    match c {
        '\n' => out.push_str("\\n"),
        '\r' => out.push_str("\\r"),
        '\t' => out.push_str("\\t"),
        _ if is_invisible(c) => drop(write!(out, "\\u{{{:x}}}", c as u32)),
        _ => out.push(c),
    }
}

/// `bytes`, with escapes for invisible characters and for bytes that are not UTF-8.
pub(crate) fn visible(bytes: &[u8]) -> String {
    let mut out = String::new();
    for chunk in bytes.utf8_chunks() {
        chunk
            .valid()
            .chars()
            .for_each(|c| push_visible(&mut out, c));
        for byte in chunk.invalid() {
            let _ = write!(out, "\\x{byte:02X}");
        }
    }
    out
}

/// `bytes` between backticks, cut short if long.
#[cold]
pub(crate) fn quoted(bytes: &[u8]) -> String {
    let mut end = bytes.len().min(LONGEST_QUOTE);
    while end < bytes.len().min(LONGEST_QUOTE + 3) && is_continuation(bytes[end]) {
        end += 1;
    }
    let ellipsis = if end < bytes.len() { "…" } else { "" };
    alloc::format!("`{}{ellipsis}`", visible(&bytes[..end]))
}

/// Whether a byte of UTF-8 is other than the first of its character.
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

pub(crate) fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether a byte can be part of a word. Any character above ASCII is taken to be a letter.
pub(crate) fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}
