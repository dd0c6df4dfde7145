//! Cuts the surroundings of a span out of its line, as text that is safe to print.

use crate::Span;
use crate::input::BYTE_ORDER_MARK;
use crate::input::text::{is_continuation, is_line_break, visible};
use alloc::string::String;
use alloc::vec::Vec;

/// How many bytes of a long line are shown on each side of the start of the span.
const CONTEXT: usize = 72;

/// The line in which a span starts, in three parts. Tabs are spaces, invisible characters and bytes
/// that are not UTF-8 are escapes, and `…` stands for what was cut off.
pub(super) struct Excerpt {
    /// The offset in the text at which `marked` starts.
    pub start: usize,
    pub before: String,
    /// As much of the span as lies in the excerpt.
    pub marked: String,
    pub after: String,
}

impl Excerpt {
    /// Reads a bounded number of bytes. A span beyond the text is taken to be at its end.
    pub fn new(text: &[u8], span: Span) -> Self {
        let mut start = span.start().min(text.len());
        // The LF of a CRLF is shown where its CR is.
        if text[..start].ends_with(b"\r") && text[start..].starts_with(b"\n") {
            start -= 1;
        }

        let room_before = length_of_line(text[..start].iter().rev(), CONTEXT + 1);
        let room_after = length_of_line(text[start..].iter(), CONTEXT + 1);
        let mut from = start - room_before;
        if room_before > CONTEXT {
            from = next_boundary(text, start - CONTEXT);
        }
        let mut to = start + room_after;
        if room_after > CONTEXT {
            to = next_boundary(text, start + CONTEXT);
        }
        let end = span.end().clamp(start, to);

        let mut bytes_before = &text[from..start];
        if from == 0 && bytes_before.starts_with(BYTE_ORDER_MARK) {
            bytes_before = &bytes_before[BYTE_ORDER_MARK.len()..];
        }
        let mut before = printable(bytes_before);
        if room_before > CONTEXT {
            before.insert(0, '…');
        }
        let mut after = printable(&text[end..to]);
        if text.get(to).is_some_and(|&byte| !is_line_break(byte)) {
            after.push('…');
        }
        Excerpt {
            start,
            before,
            marked: printable(&text[start..end]),
            after,
        }
    }
}

/// How many of `bytes` come before the first line break, counting no further than `limit`.
pub(super) fn length_of_line<'a>(bytes: impl Iterator<Item = &'a u8>, limit: usize) -> usize {
    let in_line = bytes.take_while(|&&byte| !is_line_break(byte));
    in_line.take(limit).count()
}

/// The first offset from `offset` on at which a cut splits no character.
fn next_boundary(text: &[u8], offset: usize) -> usize {
    // A character has at most three bytes after its first.
    let next_bytes = text[offset..].iter().take(3);
    offset
        + next_bytes
            .take_while(|&&byte| is_continuation(byte))
            .count()
}

fn printable(bytes: &[u8]) -> String {
    let pieces: Vec<String> = bytes.split(|&byte| byte == b'\t').map(visible).collect();
    pieces.join("    ")
}
