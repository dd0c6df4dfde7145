//! Shows an error with its line and a caret, and then its labels and its help:
//!
//! ```text
//! in.txt:2:5: `x` is defined twice
//! 2 | let x = 2;
//!   |     ^
//! 1 | let x = 1;
//!   |     - the first definition
//!   = help: choose another name
//! ```

use super::Error;
use super::excerpt::Excerpt;
use crate::input::Locator;
use crate::input::text::visible;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;
use unicode_width::UnicodeWidthStr;

impl<T> Error<T> {
    /// The error as `name:line:column: message`, then its line of `text` with carets below the
    /// span. The line of each label follows, then the help, then the fix unless it is a guess. There
    /// is no line break at the end.
    ///
    /// A long line is cut to the error's surroundings, and control characters are escaped.
    pub fn render(&self, name: impl Display, text: impl AsRef<[u8]>) -> String {
        self.render_bytes(&name.to_string(), text.as_ref())
    }

    fn render_bytes(&self, name: &str, text: &[u8]) -> String {
        let mut locator = Locator::new(text);
        let excerpt = Excerpt::new(text, self.span());
        let location = locator.locate(excerpt.start);

        let mut rows = Vec::new();
        rows.push(Row::of_text(location.line, &excerpt));
        rows.push(Row::below_text(format!("| {}", underline(&excerpt, "^"))));
        for label in self.labels() {
            let excerpt = Excerpt::new(text, label.span());
            let line = locator.locate(excerpt.start).line;
            let dashes = underline(&excerpt, "-");
            rows.push(Row::of_text(line, &excerpt));
            rows.push(Row::below_text(format!("| {dashes} {}", label.message())));
        }
        for help in self.help_lines() {
            rows.push(Row::below_text(format!("= help: {help}")));
        }

        let mut report = format!(
            "{}:{}:{}: {}",
            visible(name.as_bytes()),
            location.line,
            location.column,
            self.message()
        );
        let width = rows.iter().map(|row| row.margin.len()).max().unwrap_or(0);
        for Row { margin, body } in rows {
            report.push_str(&format!("\n{margin:>width$} {body}"));
        }
        report
    }
}

/// A line of the report below its heading.
struct Row {
    /// A line number, or nothing.
    margin: String,
    body: String,
}

impl Row {
    fn of_text(line: usize, excerpt: &Excerpt) -> Self {
        Row {
            margin: line.to_string(),
            body: format!("| {}{}{}", excerpt.before, excerpt.marked, excerpt.after),
        }
    }

    fn below_text(body: String) -> Self {
        Row {
            margin: String::new(),
            body,
        }
    }
}

/// A row of `sign` that stands below the marked part of `excerpt`. An empty part gets one sign.
fn underline(excerpt: &Excerpt, sign: &str) -> String {
    let indentation = " ".repeat(excerpt.before.width());
    indentation + &sign.repeat(excerpt.marked.width().max(1))
}
