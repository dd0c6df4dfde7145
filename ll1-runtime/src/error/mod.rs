//! The one error type of every generated parser.
//!
//! This file has what users call. The methods by which parsers make errors are in `internal`. An error
//! is shown by `render`, by annotate-snippets through `snippet`, or by miette through `diagnostic`.

mod cause;
#[cfg(feature = "miette")]
mod diagnostic;
mod encoding;
mod excerpt;
mod fix;
mod internal;
mod kind;
mod label;
#[cfg(feature = "miette")]
mod pointer;
mod render;
#[cfg(feature = "annotate-snippets")]
mod snippet;

pub use encoding::{decode, not_utf8, wide_encoding_error};
pub use fix::Fix;
pub use kind::ErrorKind;
pub use label::Label;

use crate::input::text::visible;
use crate::input::{Location, Locator};
use crate::{Span, Terminal};
use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use ll1_format::TokenId;

/// The error of a `try` action, or of an external lexer.
pub type ActionError = Box<dyn core::error::Error + Send + Sync>;

/// What went wrong in an input, and where.
///
/// It displays as ``1:3: expected a number or `(`, found `)` ``. [`Error::render`] adds the line
/// and a caret.
///
/// `T` is how it names a token. Generated parsers always use the default.
#[derive(Clone)]
pub struct Error<T = Terminal> {
    /// The box keeps a parser's `Result` small.
    details: Box<Details<T>>,
}

/// An error that knows tokens only by their numbers, as the table engine makes it.
#[doc(hidden)]
pub type RawError = Error<TokenId>;

/// The parts of an [`Error`], whose methods describe them.
#[derive(Clone)]
struct Details<T> {
    kind: ErrorKind,
    span: Span,
    location: Location,
    message: String,
    help: Option<String>,
    labels: Vec<Label>,
    expected: Vec<T>,
    found: Option<T>,
    is_incomplete: bool,
    fix: Option<Fix>,
    /// What `source()` gives.
    cause: Option<cause::Cause>,
    #[cfg(feature = "miette")]
    pointer: pointer::Pointer,
}

impl Error {
    /// An error of your own, such as a check after parsing finds. Follow it with [`Error::locate`].
    pub fn new(span: impl Into<Span>, message: impl fmt::Display) -> Self {
        Error::of_kind(ErrorKind::Action, span.into(), printable(message))
    }
}

impl<T> Error<T> {
    /// Replaces the message. All else is kept: the kind, the place, the expected tokens and the fix.
    #[must_use]
    pub fn with_message(mut self, message: impl fmt::Display) -> Self {
        self.details.message = printable(message);
        self
    }

    /// Sets the advice that a report prints as `help:`, before the fix. It replaces earlier advice.
    #[must_use]
    pub fn with_help(mut self, help: impl fmt::Display) -> Self {
        self.details.help = Some(printable(help));
        self
    }

    /// Adds a further place that a report shows, with `message` beside it.
    ///
    /// For miette, follow it with [`Error::locate`] if the text may have very long lines or bytes that
    /// are not UTF-8.
    #[must_use]
    pub fn with_label(mut self, span: impl Into<Span>, message: impl fmt::Display) -> Self {
        let label = Label::new(span.into(), printable(message), self.span());
        self.details.labels.push(label);
        self
    }

    /// Works out the line and column in `text`. Errors from an external lexer's parser, and from
    /// [`Error::new`], need this; all others have them already.
    #[must_use]
    pub fn locate(self, text: impl AsRef<[u8]>) -> Self {
        self.locate_with(&mut Locator::new(text.as_ref()))
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.details.kind
    }

    /// Whether more text at the end could mend the error. A prompt asks this before it reads another
    /// line.
    pub fn is_incomplete(&self) -> bool {
        self.details.is_incomplete
    }

    /// The offending bytes. At the end of the input it is empty.
    pub fn span(&self) -> Span {
        self.details.span
    }

    /// The line, from 1; 0 before [`Error::locate`]. A line ends at LF, CRLF or a lone CR.
    pub fn line(&self) -> usize {
        self.details.location.line
    }

    /// The column in characters, from 1; 0 before [`Error::locate`].
    pub fn column(&self) -> usize {
        self.details.location.column
    }

    /// The column in UTF-16 units, from 1. A language server subtracts 1 from it and from the line.
    pub fn utf16_column(&self) -> usize {
        self.details.location.utf16_column
    }

    /// The message without the position. It is one line, with no control characters.
    pub fn message(&self) -> &str {
        &self.details.message
    }

    /// Exactly the tokens that could have stood there, in the order of the `Token` enum.
    pub fn expected(&self) -> &[T] {
        &self.details.expected
    }

    /// The token that stood there, if it was one.
    pub fn found(&self) -> Option<T>
    where
        T: Clone,
    {
        self.details.found.clone()
    }

    /// The further places that help to explain the error, in the order in which they were added.
    pub fn labels(&self) -> &[Label] {
        &self.details.labels
    }

    /// The edit that mends the error. Errors from `repair` and `tree` have one. With an external lexer
    /// the fix says what to put in, and has a replacement only where that consists of literals.
    pub fn fix(&self) -> Option<&Fix> {
        self.details.fix.as_ref()
    }

    /// The fix, unless it is a guess.
    fn sure_fix(&self) -> Option<&Fix> {
        self.fix().filter(|fix| !fix.is_guess())
    }

    /// What a report prints as `help:`.
    fn help_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(help) = &self.details.help {
            lines.push(help.clone());
        }
        if let Some(fix) = self.sure_fix() {
            lines.push(fix.to_string());
        }
        lines
    }
}

impl<T> fmt::Display for Error<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line() {
            0 => write!(f, "at byte {}: {}", self.span().start(), self.message()),
            line => write!(f, "{line}:{}: {}", self.column(), self.message()),
        }
    }
}

impl<T> fmt::Debug for Error<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?} at {:?}, {self})", self.kind(), self.span())
    }
}

/// Errors are equal if they say the same about the same place. Fixes, help and labels are not compared.
impl<T: PartialEq> PartialEq for Error<T> {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind()
            && self.span() == other.span()
            && self.details.location == other.details.location
            && self.message() == other.message()
            && self.expected() == other.expected()
    }
}

impl<T: Eq> Eq for Error<T> {}

impl<T> core::error::Error for Error<T> {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        let cause = self.details.cause.as_deref()?;
        Some(cause)
    }
}

/// The text of `message` as one line, with escapes for the characters that a terminal would obey.
fn printable(message: impl fmt::Display) -> String {
    visible(message.to_string().as_bytes())
}
