//! What loading has to say about a grammar.

use ll1_runtime::{Lines, Span};
use std::fmt;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// `grammar!` gives this error too. The grammar cannot be loaded.
    Error,
    /// `grammar!` gives this warning too.
    Warning,
    /// The grammar depends on Rust code that is not run, so its compiled parser may accept other texts.
    Note,
}

/// A message about a place in the text of a grammar. It displays as `3:14: error: …`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    span: Span,
    line: usize,
    column: usize,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: String, span: Span, lines: &Lines) -> Self {
        Diagnostic {
            severity,
            message,
            span,
            line: lines.line(span.start()),
            column: lines.column(span.start()),
        }
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The message, which may have several lines.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The bytes of the loaded text that it is about.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The line on which its span starts, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column at which its span starts, in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}:{}: {}: {}",
            self.line, self.column, self.severity, self.message
        )
    }
}

/// Why a grammar could not be loaded. It displays as its diagnostics, each on a new line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadError {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl LoadError {
    /// The errors, in the order in which the macro gives them. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for LoadError {}
