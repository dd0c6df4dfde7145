//! Shows pieces of the input so that they stay text, in a terminal and in DOT.

use alloc::string::String;
use core::fmt::Write;
pub use ll1_format::{first_char, is_continuation};

const LONGEST_QUOTE: usize = 32;

/// Characters that move the cursor, reorder the line or cannot be seen.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{a0}' | '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202f}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{feff}')
}

pub fn push_visible(out: &mut String, c: char) {
    match c {
        '\n' => out.push_str("\\n"),
        '\r' => out.push_str("\\r"),
        '\t' => out.push_str("\\t"),
        _ if is_invisible(c) => drop(write!(out, "\\u{{{:x}}}", c as u32)),
        _ => out.push(c),
    }
}

/// `bytes`, with escapes for invisible characters and for bytes that are not UTF-8.
pub fn visible(bytes: &[u8]) -> String {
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
pub fn quoted(bytes: &[u8]) -> String {
    let mut end = bytes.len().min(LONGEST_QUOTE);
    while end < bytes.len().min(LONGEST_QUOTE + 3) && is_continuation(bytes[end]) {
        end += 1;
    }
    let ellipsis = if end < bytes.len() { "…" } else { "" };
    alloc::format!("`{}{ellipsis}`", visible(&bytes[..end]))
}

pub fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether a byte can be part of a word. Any character above ASCII is taken to be a letter.
pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}
