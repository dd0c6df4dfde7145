//! Further places that an error points at.

use crate::Span;
use alloc::string::String;

/// A further place that helps to explain an [`Error`](super::Error), such as the opener of an
/// unclosed bracket.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    span: Span,
    message: String,
    /// How many bytes after the start of its error the label starts. This stays the same when the
    /// error moves, even while the label lies before the part of the text that a stream has kept.
    distance: isize,
}

impl Label {
    pub(super) fn new(span: Span, message: String, error_span: Span) -> Self {
        Label {
            span,
            message,
            distance: span.start().wrapping_sub(error_span.start()) as isize,
        }
    }

    /// The bytes that the label points at.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What the label says about its place. It is one line, with no control characters.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Keeps the label's distance from its error, which has moved to `error_span`.
    pub(super) fn follow(&mut self, error_span: Span) {
        let start = error_span.start().saturating_add_signed(self.distance);
        self.span = Span::new(start, start.saturating_add(self.span.len()));
    }

    /// Whether the label lies before the text in which its error is at `error_span`.
    #[cfg(feature = "miette")]
    pub(super) fn is_before_text(&self, error_span: Span) -> bool {
        error_span
            .start()
            .checked_add_signed(self.distance)
            .is_none()
    }
}
