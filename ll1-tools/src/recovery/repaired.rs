//! What `repair` gives the user.

use super::spans::{Change, Side, original_offset};
use super::{Reader, Recovery, first_error, too_large};
use crate::parsing::Backend;
use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;
use ll1_format::{Address, Tables, TokenId};
use ll1_runtime::{Error, ErrorKind, Source, Span, Terminal};

/// The tokens of a larger input are not kept until it is known to have an error.
const LARGEST_KEPT: usize = 1 << 18;

/// The errors of an input, and a nearby input that has none.
pub struct Repair<'input, S: Source + ?Sized = str, T = Terminal> {
    text: Cow<'input, S>,
    errors: Vec<Error<T>>,
    changes: Vec<Change>,
    /// The stretches of `text` that nobody wrote, in order.
    invented: Vec<Span>,
    original_length: usize,
    steps: usize,
}

/// Repairs `source`. `name` gives the errors their tokens.
pub fn repair<'input, B: Backend, S: Source + ?Sized, T>(
    tables: &Tables,
    entry: Address,
    source: &'input S,
    name: impl Fn(TokenId) -> T,
) -> Repair<'input, S, T> {
    let bytes = source.as_ref();
    let mut repair = Repair {
        text: Cow::Borrowed(source),
        errors: Vec::new(),
        changes: Vec::new(),
        invented: Vec::new(),
        original_length: bytes.len(),
        steps: 0,
    };
    if let Some(error) = too_large(bytes) {
        repair.errors.push(error.map_terminals(name));
        return repair;
    }
    let keeps_leaves = bytes.len() <= LARGEST_KEPT;
    let Some(reader) = Reader::<B>::check(tables, entry, source.input(), keeps_leaves) else {
        return repair;
    };
    let mut recovery = Recovery::new(reader.finish(), entry);
    recovery.mend_all();
    let written = recovery.write();
    repair.steps = recovery.spent();
    let mut errors = recovery.mistakes.into_errors(bytes);
    if errors.is_empty() {
        // Recovery can miss a limit that the parser has met.
        errors.extend(first_error(tables, entry, source.input()));
    }
    for error in errors {
        repair.errors.push(error.map_terminals(&name));
    }
    // Past `#[max_work]` nothing is known about the rest of the text, which is no reason to delete it.
    let is_past_limit = |error: &Error<T>| error.kind() == ErrorKind::TooAmbiguous;
    if repair.errors.iter().any(is_past_limit) {
        return repair;
    }
    repair.text = Cow::Owned(S::from_bytes(written.text));
    repair.changes = written.changes;
    repair.invented = written.invented;
    repair
}

impl<S: Source + ?Sized, T> Repair<'_, S, T> {
    /// One error for each mistake. After 100, one more sums up the rest.
    ///
    /// An error has an [`Error::fix`], unless the repair had to drop a long stretch of text to get past it.
    pub fn errors(&self) -> &[Error<T>] {
        &self.errors
    }

    /// The input with every error mended. It has no syntax error, though a `try` action may refuse it.
    pub fn text(&self) -> &S {
        &self.text
    }

    /// Maps a span of [`Repair::text`] back to the original. Text that a fix put in maps to what
    /// that fix replaced.
    pub fn original_span(&self, span: impl Into<Span>) -> Span {
        let span: Span = span.into();
        let start = original_offset(&self.changes, span.start(), Side::Start);
        let end = original_offset(&self.changes, span.end(), Side::End);
        Span::new(
            start.min(self.original_length),
            end.min(self.original_length),
        )
    }

    /// How much work the repair took. It is for tests of how the work grows.
    #[doc(hidden)]
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Whether all of this span of [`Repair::text`] is text that nobody wrote, such as a value that the repair
    /// made up. A keyword whose spelling was corrected, a string that was closed and an empty span are not.
    pub fn is_invented(&self, span: impl Into<Span>) -> bool {
        let span: Span = span.into();
        let count = self
            .invented
            .partition_point(|stretch| stretch.start() <= span.start());
        let stretch = self.invented[..count].last();
        !span.is_empty() && stretch.is_some_and(|stretch| span.end() <= stretch.end())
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
