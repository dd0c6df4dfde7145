//! The methods by which the parsers and the tools make errors. They are hidden from users.

use super::{ActionError, Details, Error, ErrorKind, Fix, RawError, printable};
use crate::input::{Location, Locator};
use crate::{Span, Terminal};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use ll1_format::{Tables, TokenId};

#[cfg(feature = "miette")]
use super::pointer::Pointer;

impl<T> Error<T> {
    /// An error that is not yet located. `message` must have no control characters.
    #[doc(hidden)]
    pub fn of_kind(kind: ErrorKind, span: Span, message: String) -> Self {
        let details = Box::new(Details {
            kind,
            span,
            location: Location::default(),
            message,
            help: None,
            labels: Vec::new(),
            expected: Vec::new(),
            found: None,
            is_incomplete: kind == ErrorKind::UnexpectedEnd,
            fix: None,
            cause: None,
            #[cfg(feature = "miette")]
            pointer: Pointer::Unlocated,
        });
        Error { details }
    }

    /// An error whose message and `source()` are the user's error `source`.
    #[doc(hidden)]
    pub fn caused_by(kind: ErrorKind, span: Span, source: ActionError) -> Self {
        let mut error = Error::of_kind(kind, span, printable(&source));
        error.details.cause = Some(source.into());
        error
    }

    /// The error for a text that the generated parser refused at the offset `at`, and that the tables
    /// accept.
    #[doc(hidden)]
    pub fn unexplained(at: usize) -> Self {
        let message = "the lexer gave two answers for this text: an `#[extend]` function or a \
                       `#[when]` condition changed its mind after the parser had looked ahead";
        Error::of_kind(ErrorKind::UnknownText, Span::new(at, at), message.into())
    }

    #[doc(hidden)]
    pub fn with_tokens(mut self, expected: Vec<T>, found: Option<T>) -> Self {
        self.details.expected = expected;
        self.details.found = found;
        self
    }

    #[doc(hidden)]
    pub fn incomplete_if(mut self, is_incomplete: bool) -> Self {
        self.details.is_incomplete = is_incomplete;
        self
    }

    /// Moves the error to `span`, for a text whose offsets are counted from another start. The labels
    /// move as far as the start of the error does. The line and the column stay.
    #[doc(hidden)]
    pub fn moved_to(mut self, span: Span) -> Self {
        let details = &mut *self.details;
        #[cfg(feature = "miette")]
        details.pointer.shift(details.span.start(), span.start());
        details.span = span;
        for label in &mut details.labels {
            label.follow(span);
        }
        self
    }

    #[doc(hidden)]
    pub fn set_message(&mut self, message: String) {
        self.details.message = message;
    }

    #[doc(hidden)]
    pub fn set_fix(&mut self, fix: Fix) {
        self.details.fix = Some(fix);
    }

    /// Does what [`Error::locate`] does. With one `locator`, the errors of a text cost one pass over
    /// it together.
    #[doc(hidden)]
    pub fn locate_with(mut self, locator: &mut Locator<'_>) -> Self {
        let details = &mut *self.details;
        #[cfg(feature = "miette")]
        {
            details.pointer = Pointer::new(locator, details.span, &details.labels);
        }
        details.location = locator.locate(details.span.start());
        self
    }
}

impl RawError {
    /// Names the error's tokens as a compiled grammar does.
    #[doc(hidden)]
    #[cold]
    pub fn named(self, tables: &'static Tables) -> Error {
        self.map_terminals(|token| Terminal::new(tables, token))
    }

    /// Replaces the number of each token by what `name` gives for it.
    #[doc(hidden)]
    pub fn map_terminals<T>(self, name: impl Fn(TokenId) -> T) -> Error<T> {
        let raw = *self.details;
        let details = Box::new(Details {
            kind: raw.kind,
            span: raw.span,
            location: raw.location,
            message: raw.message,
            help: raw.help,
            labels: raw.labels,
            expected: raw.expected.into_iter().map(&name).collect(),
            found: raw.found.map(&name),
            is_incomplete: raw.is_incomplete,
            fix: raw.fix,
            cause: raw.cause,
            #[cfg(feature = "miette")]
            pointer: raw.pointer,
        });
        Error { details }
    }
}
