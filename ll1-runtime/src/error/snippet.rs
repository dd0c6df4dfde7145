//! Hands errors to `annotate-snippets`.

use super::Error;

impl<T> Error<T> {
    /// The error as a report for `annotate_snippets::Renderer`, with its fix as a suggestion.
    pub fn to_snippet<'a>(
        &'a self,
        name: &'a str,
        text: &'a str,
    ) -> alloc::vec::Vec<annotate_snippets::Group<'a>> {
        use alloc::string::ToString;
        use annotate_snippets::{AnnotationKind, Level, Patch, Snippet};

        // The renderer panics on a span that is not in the text.
        let boundary = |at: usize| {
            (0..=at.min(text.len()))
                .rfind(|&at| text.is_char_boundary(at))
                .unwrap_or(0)
        };
        let within = |span: crate::Span| boundary(span.start())..boundary(span.end());
        let place = Snippet::source(text)
            .path(name)
            .annotation(AnnotationKind::Primary.span(within(self.span())));
        let mut report = alloc::vec![Level::ERROR.primary_title(self.message()).element(place)];
        report.extend(self.fix().map(|fix| {
            let patch = Snippet::source(text)
                .path(name)
                .patch(Patch::new(within(fix.span()), fix.replacement()));
            Level::HELP.secondary_title(fix.to_string()).element(patch)
        }));
        report
    }
}
