//! Shows an error with its line and a caret.

use super::Error;
use crate::input::BYTE_ORDER_MARK;
use crate::input::Locator;
use crate::input::text::{is_continuation, is_line_break, visible};
use alloc::format;
use alloc::string::{String, ToString};
use unicode_width::UnicodeWidthStr;

/// How many bytes of a long line are shown on each side of the error.
const CONTEXT: usize = 72;

impl<T> Error<T> {
    /// The error as `name:line:column: message`, then its line of `text` with carets below the
    /// span, then the fix if there is one. There is no line break at the end.
    ///
    /// A long line is cut to the error's surroundings, and control characters are escaped.
    pub fn render(&self, name: impl core::fmt::Display, text: impl AsRef<[u8]>) -> String {
        self.render_bytes(&name.to_string(), text.as_ref())
    }

    fn render_bytes(&self, name: &str, bytes: &[u8]) -> String {
        let start = self.span().start().min(bytes.len());
        // The LF of a CRLF is shown where its CR is.
        let start = start - usize::from(bytes.get(start.wrapping_sub(1)..=start) == Some(b"\r\n"));
        let location = Locator::new(bytes).locate(start);
        let line_start = bytes[..start]
            .iter()
            .rposition(|&byte| is_line_break(byte))
            .map_or(0, |at| at + 1);
        let line_end = bytes[start..]
            .iter()
            .position(|&byte| is_line_break(byte))
            .map_or(bytes.len(), |at| start + at);
        // Moves a cut forward, so that it splits no character.
        let whole = |at: usize| {
            (at..line_end.min(at + 3))
                .find(|&at| !is_continuation(bytes[at]))
                .unwrap_or(line_end.min(at + 3))
        };
        let from = if start - line_start > CONTEXT {
            whole(start - CONTEXT)
        } else {
            line_start
        };
        let to = if line_end - start > CONTEXT {
            whole(start + CONTEXT)
        } else {
            line_end
        };
        let end = self.span().end().clamp(start, to);

        let before = &bytes[from..start];
        let before = shown(
            before
                .strip_prefix(BYTE_ORDER_MARK)
                .filter(|_| from == 0)
                .unwrap_or(before),
        );
        let before = if from > line_start {
            format!("…{before}")
        } else {
            before
        };
        let (marked, after) = (shown(&bytes[start..end]), shown(&bytes[end..to]));
        let ellipsis = if to < line_end { "…" } else { "" };

        let (line, column) = (location.line, location.column);
        let margin = " ".repeat(line.to_string().len());
        let (indent, carets) = (
            " ".repeat(before.width()),
            "^".repeat(marked.width().max(1)),
        );
        let help = self
            .fix()
            .map_or(String::new(), |fix| format!("\n{margin} = help: {fix}"));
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
