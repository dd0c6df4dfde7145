//! Hands errors to `annotate-snippets`.

use super::Error;
use crate::Span;
use crate::input::text::visible;
use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;
use annotate_snippets::{AnnotationKind, Group, Level, Patch, Snippet};
use core::ops::Range;

impl<T> Error<T> {
    /// The error as a report for `annotate_snippets::Renderer`, with its labels and its help. Its fix
    /// is a suggestion, unless the fix is a guess.
    pub fn to_snippet<'a>(&'a self, name: &'a str, text: &'a str) -> Vec<Group<'a>> {
        let name = visible(name.as_bytes());

        let primary = AnnotationKind::Primary.span(range_in(text, self.span()));
        let mut places = Snippet::source(text).path(name.clone()).annotation(primary);
        for label in self.labels() {
            let annotation = AnnotationKind::Context.span(range_in(text, label.span()));
            places = places.annotation(annotation.label(label.message()));
        }
        let mut group = Level::ERROR.primary_title(self.message()).element(places);
        if let Some(help) = &self.details.help {
            group = group.element(Level::HELP.message(help));
        }

        let mut report = vec![group];
        if let Some(fix) = self.sure_fix() {
            let patch = Patch::new(range_in(text, fix.span()), fix.replacement());
            let suggestion = Snippet::source(text).path(name).patch(patch);
            let title = Level::HELP.secondary_title(fix.to_string());
            report.push(title.element(suggestion));
        }
        report
    }
}

/// The range of `text` that is nearest to `span`. The renderer panics on a range that goes beyond
/// the text or splits a character.
fn range_in(text: &str, span: Span) -> Range<usize> {
    boundary_before(text, span.start())..boundary_before(text, span.end())
}

fn boundary_before(text: &str, offset: usize) -> usize {
    let mut boundary = offset.min(text.len());
    while !text.is_char_boundary(boundary) {
        boundary -= 1;
    }
    boundary
}
