//! Hands errors to `miette`.

use super::pointer::Pointer;
use super::{Error, printable};
use crate::Span;
use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::fmt;
use miette::{Diagnostic, LabeledSpan, SourceCode};

/// Attach the text with `miette::Report::new(error).with_source_code(text)`.
impl<T> Diagnostic for Error<T> {
    fn help<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        let mut lines = self.help_lines();
        for (index, label) in self.details.labels.iter().enumerate() {
            if self.shown_span(label.span(), Some(index)).is_none() {
                let offset = label.span().start();
                lines.push(format!("at byte {offset}: {}", label.message()));
            }
        }
        if lines.is_empty() {
            return None;
        }
        Some(Box::new(lines.join("\n")))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let mut labels = Vec::new();
        if let Some(span) = self.shown_span(self.span(), None) {
            let is_last_character = self.span().is_empty() && !span.is_empty();
            let message = if is_last_character {
                "here, after this"
            } else {
                "here"
            };
            let message = Some(message.into());
            labels.push(LabeledSpan::new_primary_with_span(message, span.range()));
        }
        for (index, label) in self.details.labels.iter().enumerate() {
            if let Some(span) = self.shown_span(label.span(), Some(index)) {
                labels.push(LabeledSpan::at(span.range(), label.message()));
            }
        }
        Some(Box::new(labels.into_iter()))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        match &self.details.pointer {
            Pointer::IntoExcerpts(excerpts) => Some(excerpts),
            Pointer::Unlocated | Pointer::IntoAttachedText(_) => None,
        }
    }

    fn diagnostic_source(&self) -> Option<&dyn Diagnostic> {
        let cause = self.details.cause.as_deref()?;
        if printable(cause) == self.message() {
            Some(&RepeatedCause)
        } else {
            None
        }
    }
}

impl<T> Error<T> {
    /// The span that miette is given for `span`, which belongs to the label with the index `label`, or
    /// else to the error itself. There is none for a label that miette cannot show.
    fn shown_span(&self, span: Span, label: Option<usize>) -> Option<Span> {
        match &self.details.pointer {
            Pointer::Unlocated => Some(span),
            // miette would show no place at all if one of them lay beyond the text.
            Pointer::IntoAttachedText(end) if label.is_some() && span.start() > end.offset => None,
            Pointer::IntoAttachedText(end) => Some(end.shown_span(span)),
            Pointer::IntoExcerpts(excerpts) => excerpts.shown_span(label),
        }
    }
}

/// Stands for a `source()` whose text is the error's message, so that miette does not print it twice.
#[derive(Debug)]
struct RepeatedCause;

impl fmt::Display for RepeatedCause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("while reading this text")
    }
}

impl core::error::Error for RepeatedCause {}

impl Diagnostic for RepeatedCause {}
