//! Hands errors to `miette`.

use super::Error;
use crate::Span;
use crate::input::Location;
use crate::input::text::{is_continuation, is_line_break};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use miette::{
    Diagnostic, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};

/// miette panics on a column past 65,535, and a line that long is no help. Of a line longer than this, an error
/// keeps an excerpt.
const LONGEST_LINE: usize = 1000;
const EXCERPT: usize = 60;

/// Where miette is to point.
#[derive(Clone)]
pub(super) struct Pointer {
    span: Span,
    excerpt: Option<Excerpt>,
}

#[derive(Clone)]
struct Excerpt {
    text: Vec<u8>,
    start: usize,
    location: Location,
}

impl Pointer {
    pub fn new(bytes: &[u8], span: Span, location: Location) -> Self {
        // There is no line after the last line break to point into.
        let end = bytes
            .iter()
            .rposition(|&byte| !is_line_break(byte))
            .map_or(0, |last| last + 1);
        let span = if span.start() >= bytes.len() {
            Span::new(end, end)
        } else {
            span
        };
        let (before, after) = bytes.split_at(span.start());
        let in_line = |byte: &&u8| !is_line_break(**byte);
        let [left, right] = [
            before
                .iter()
                .rev()
                .take(LONGEST_LINE)
                .take_while(in_line)
                .count(),
            after.iter().take(LONGEST_LINE).take_while(in_line).count(),
        ];
        if left + right < LONGEST_LINE {
            return Pointer {
                span,
                excerpt: None,
            };
        }
        let whole = |at: usize| {
            (at..bytes.len())
                .take(4)
                .find(|&at| !is_continuation(bytes[at]))
                .unwrap_or(at)
        };
        let (start, end) = (
            whole(span.start() - left.min(EXCERPT)),
            whole(span.start() + right.min(EXCERPT)),
        );
        let excerpt = Excerpt {
            text: bytes[start..end].to_vec(),
            start,
            location,
        };
        Pointer {
            span: Span::new(span.start(), span.end().min(end)),
            excerpt: Some(excerpt),
        }
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (span, Location { line, column, .. }) =
            ((self.start, self.text.len()).into(), self.location);
        Ok(Box::new(MietteSpanContents::new(
            &self.text,
            span,
            line - 1,
            column - 1,
            1,
        )))
    }
}

/// Stands for an error's `source()`, whose text is the message already.
#[derive(Debug)]
struct Refusal;

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("while reading this text")
    }
}

impl core::error::Error for Refusal {}

impl Diagnostic for Refusal {}

/// Attach the text with `miette::Report::new(error).with_source_code(text)`.
impl<T> Diagnostic for Error<T> {
    fn help<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        self.fix().map(|fix| Box::new(fix) as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let span = self
            .0
            .pointer
            .as_ref()
            .map_or(self.span(), |pointer| pointer.span);
        Some(Box::new(core::iter::once(
            LabeledSpan::new_primary_with_span(Some("here".into()), span.range()),
        )))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.0.pointer.as_ref()?.excerpt.as_ref()?)
    }

    fn diagnostic_source(&self) -> Option<&dyn Diagnostic> {
        self.0.source.as_ref().map(|_| &Refusal as _)
    }
}
