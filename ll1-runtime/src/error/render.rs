//! Shows an error with its line and a caret.

use super::Error;
use crate::input::BYTE_ORDER_MARK;
use crate::input::Locator;
use crate::input::text::{is_continuation, is_line_break, visible};
use alloc::format;
use alloc::string::{String, ToString};

/// How many bytes of a long line are shown on each side of the error.
const CONTEXT: usize = 72;

impl Error {
    /// The error as `name:line:column: message`, then its line of `text` with carets below the
    /// span, then the fix if there is one. There is no line break at the end.
    ///
    /// A long line is cut to the error's surroundings, and control characters are escaped.
    pub fn render(&self, name: impl core::fmt::Display, text: impl AsRef<[u8]>) -> String {
        self.render_bytes(&name.to_string(), text.as_ref())
    }

    fn render_bytes(&self, name: &str, bytes: &[u8]) -> String {
        let start = self.span().start().min(bytes.len());
        let location = Locator::new(bytes).locate(start);
        let line_start = bytes[..start].iter().rposition(|&byte| is_line_break(byte)).map_or(0, |at| at + 1);
        let line_end =
            bytes[start..].iter().position(|&byte| is_line_break(byte)).map_or(bytes.len(), |at| start + at);
        // Moves a cut forward, so that it splits no character.
        let whole = |at: usize| {
            (at..line_end.min(at + 3)).find(|&at| !is_continuation(bytes[at])).unwrap_or(line_end.min(at + 3))
        };
        let from = if start - line_start > CONTEXT { whole(start - CONTEXT) } else { line_start };
        let to = if line_end - start > CONTEXT { whole(start + CONTEXT) } else { line_end };
        let end = self.span().end().clamp(start, to);

        let before = &bytes[from..start];
        let before = shown(before.strip_prefix(BYTE_ORDER_MARK).filter(|_| from == 0).unwrap_or(before));
        let before = if from > line_start { format!("…{before}") } else { before };
        let (marked, after) = (shown(&bytes[start..end]), shown(&bytes[end..to]));
        let ellipsis = if to < line_end { "…" } else { "" };

        let (line, column) = (location.line, location.column);
        let margin = " ".repeat(line.to_string().len());
        let (indent, carets) = (" ".repeat(width(&before)), "^".repeat(width(&marked).max(1)));
        let help = self.fix().map_or(String::new(), |fix| format!("\n{margin} = help: {fix}"));
        format!(
            "{}:{line}:{column}: {}\n{line} | {before}{marked}{after}{ellipsis}\n{margin} | {indent}{carets}{help}",
            visible(name.as_bytes()),
            self.message()
        )
    }
}

fn shown(bytes: &[u8]) -> String {
    let pieces: alloc::vec::Vec<String> = bytes.split(|&byte| byte == b'\t').map(visible).collect();
    pieces.join("    ")
}

/// Terminal cells, by the main blocks of combining and of wide characters.
fn width(text: &str) -> usize {
    let cells = |c: char| match c as u32 {
        0x300..=0x36F | 0x1AB0..=0x1AFF | 0x20D0..=0x20FF | 0xFE00..=0xFE0F => 0,
        0x1100..=0x115F | 0x2E80..=0xA4CF | 0xAC00..=0xD7A3 | 0xF900..=0xFAFF | 0xFE30..=0xFE6F => 2,
        0xFF00..=0xFF60 | 0xFFE0..=0xFFE6 | 0x1F300..=0x1FAFF | 0x20000..=0x3FFFD => 2,
        _ => 1,
    };
    text.chars().map(cells).sum()
}
