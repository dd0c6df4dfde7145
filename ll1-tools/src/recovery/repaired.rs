//! What `repair` gives the user.

use super::spans::{EditSpans, original_offset};
use super::{Reader, Recovery, too_large};

use crate::parsing::Backend;
use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;
use ll1_format::{Address, Tables, TokenId};
use ll1_runtime::{Error, Source, Span, Terminal};

/// The tokens of a larger input are not kept until it is known to have an error.
const LARGEST_KEPT: usize = 1 << 18;

/// The errors of an input, and a nearby input that has none.
pub struct Repair<'input, S: Source + ?Sized = str, T = Terminal> {
    text: Cow<'input, S>,
    errors: Vec<Error<T>>,
    spans: Vec<EditSpans>,
    original_length: usize,
}

/// `name` gives the errors their tokens.
pub fn repair<'input, B: Backend, S: Source + ?Sized, T>(
    tables: &Tables,
    entry: Address,
    source: &'input S,
    name: impl Fn(TokenId) -> T,
) -> Repair<'input, S, T> {
    let mut repair = Repair {
        text: Cow::Borrowed(source),
        errors: Vec::new(),
        spans: Vec::new(),
        original_length: source.as_ref().len(),
    };
    if let Some(error) = too_large(source.as_ref()) {
        repair.errors.push(error.map_terminals(name));
        return repair;
    }
    if let Some(reader) = Reader::<B>::check(
        tables,
        entry,
        source.input(),
        source.as_ref().len() <= LARGEST_KEPT,
    ) {
        let mut recovery = Recovery::new(reader.finish(), entry);
        recovery.run();
        let written = recovery.write();
        repair = Repair {
            text: Cow::Owned(S::from_bytes(written.text)),
            errors: recovery
                .take_errors()
                .into_iter()
                .map(|error| error.map_terminals(&name))
                .collect(),
            spans: written.spans,
            ..repair
        };
    }
    repair
}

impl<S: Source + ?Sized, T> Repair<'_, S, T> {
    /// One error for each mistake, each with its [`Error::fix`]. After 100, one more sums up the rest.
    pub fn errors(&self) -> &[Error<T>] {
        &self.errors
    }

    /// The input with every fix made. It has no syntax error, though a `try` action may refuse it.
    pub fn text(&self) -> &S {
        &self.text
    }

    /// Maps a span of [`Repair::text`] back to the original. Text that a fix put in maps to what
    /// that fix replaced.
    pub fn original_span(&self, span: impl Into<Span>) -> Span {
        let span: Span = span.into();
        let start = original_offset(&self.spans, span.start(), false);
        Span::new(
            start.min(self.original_length),
            original_offset(&self.spans, span.end(), true).min(self.original_length),
        )
    }
}

impl<S: Source + ?Sized + fmt::Debug, T> fmt::Debug for Repair<'_, S, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Repair")
            .field("text", &self.text())
            .field("errors", &self.errors)
            .finish()
    }
}
