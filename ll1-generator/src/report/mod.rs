//! Errors and warnings, each at the user's own tokens, and helpers for wording them.

mod quoting;
mod spelling;

pub use quoting::{cut_short, quoted, visible};
pub use spelling::suggestion;

use proc_macro2::Span;

/// A stretch of the user's tokens. Stable Rust cannot join two spans, so both ends are kept.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The span of the first token.
    pub start: Span,
    /// The span of the last token.
    pub end: Span,
}

impl Place {
    /// The line that it starts on, from 1. It is 0 before Rust 1.88, where the compiler does not
    /// tell a macro its positions.
    pub fn line(self) -> usize {
        self.start.start().line
    }

    /// The column that it starts in, if the compiler tells; see [`Place::line`].
    pub fn column(self) -> usize {
        self.start.start().column
    }

    /// The stretch from the start of this place to the end of `other`.
    pub fn to(self, other: Place) -> Place {
        Place {
            start: self.start,
            end: other.end,
        }
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Place {
            start: span,
            end: span,
        }
    }
}

/// An error or a warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub place: Place,
    pub message: String,
}

impl Diagnostic {
    pub fn new(place: impl Into<Place>, message: impl Into<String>) -> Self {
        Diagnostic {
            place: place.into(),
            message: message.into(),
        }
    }
}

/// What all stages have to say about a grammar, in the order in which they found it.
#[derive(Default)]
pub struct Report {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Report {
    pub fn error(&mut self, place: impl Into<Place>, message: impl Into<String>) {
        self.errors.push(Diagnostic::new(place, message));
    }

    pub fn warn(&mut self, place: impl Into<Place>, message: impl Into<String>) {
        self.warnings.push(Diagnostic::new(place, message));
    }
}
