//! The one error type of every generated parser.

mod encoding;
mod fix;
#[cfg(feature = "miette")]
mod pointer;
mod render;
#[cfg(feature = "annotate-snippets")]
mod snippet;

pub use encoding::decode;
pub use encoding::{not_utf8, wide_encoding_error};
pub use fix::Fix;

use crate::input::text::visible;
use crate::input::{Location, Locator};
use crate::{Span, Terminal};
use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use ll1_format::{Tables, TokenId};

/// The error of a `try` action, or of an external lexer.
pub type ActionError = Box<dyn core::error::Error + Send + Sync>;

/// What went wrong in an input, and where.
///
/// It displays as ``1:3: expected a number or `(`, found `)` ``. [`Error::render`] adds the line
/// and a caret.
///
/// `T` is how it names a token. Generated parsers always use the default.
#[derive(Clone)]
pub struct Error<T = Terminal>(Box<Details<T>>);

/// An error that knows tokens only by their numbers, as the table engine makes it.
#[doc(hidden)]
pub type RawError = Error<TokenId>;

#[derive(Clone)]
struct Details<T> {
    kind: ErrorKind,
    span: Span,
    location: Location,
    message: String,
    expected: Vec<T>,
    found: Option<T>,
    is_incomplete: bool,
    fix: Option<Fix>,
    #[cfg(feature = "miette")]
    pointer: Option<pointer::Pointer>,
    source: Option<Arc<dyn core::error::Error + Send + Sync>>,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token that no sentence can have there.
    UnexpectedToken,
    /// The input ends too early.
    UnexpectedEnd,
    /// Text that is no token, or an error of an external lexer.
    UnknownText,
    /// A string, comment or lexer mode that is never closed. The span starts where it opened.
    Unclosed,
    /// Nesting past `#[max_depth]` or `#[max_stack]`.
    TooDeep,
    /// A `try` action failed, with its error as the `source()`; or the error is from [`Error::new`].
    Action,
    /// The input is not UTF-8.
    Encoding,
    /// The input is 4 GiB or more, which is too much for trees, repair and completion; or an item of a stream is
    /// past its limit.
    TooLarge,
    /// Stands for all errors after the first 100.
    TooManyErrors,
    /// A line's indentation matches no outer level.
    Indentation,
    /// So many rivals of a `#[lookahead(*)]` are left that the work for one token is past its limit.
    TooAmbiguous,
}

impl Error {
    /// An error of your own, such as a check after parsing finds. Follow it with [`Error::locate`].
    pub fn new(span: impl Into<Span>, message: impl fmt::Display) -> Self {
        Error::of_kind(
            ErrorKind::Action,
            span.into(),
            visible(message.to_string().as_bytes()),
        )
    }
}

impl RawError {
    /// Names its tokens as a compiled grammar does.
    #[doc(hidden)]
    #[cold]
    pub fn named(self, tables: &'static Tables) -> Error {
        self.map_terminals(|token| Terminal::new(tables, token))
    }

    #[doc(hidden)]
    pub fn map_terminals<T>(self, name: impl Fn(TokenId) -> T) -> Error<T> {
        let details = *self.0;
        Error(Box::new(Details {
            kind: details.kind,
            span: details.span,
            location: details.location,
            message: details.message,
            expected: details.expected.into_iter().map(&name).collect(),
            found: details.found.map(&name),
            is_incomplete: details.is_incomplete,
            fix: details.fix,
            #[cfg(feature = "miette")]
            pointer: details.pointer,
            source: details.source,
        }))
    }
}

impl<T> Error<T> {
    #[doc(hidden)]
    pub fn of_kind(kind: ErrorKind, span: Span, message: String) -> Self {
        let location = Location::default();
        Error(Box::new(Details {
            kind,
            span,
            location,
            message,
            expected: Vec::new(),
            found: None,
            is_incomplete: kind == ErrorKind::UnexpectedEnd,
            fix: None,
            #[cfg(feature = "miette")]
            pointer: None,
            source: None,
        }))
    }

    #[doc(hidden)]
    pub fn caused_by(kind: ErrorKind, span: Span, source: ActionError) -> Self {
        let mut error = Error::of_kind(kind, span, visible(source.to_string().as_bytes()));
        error.0.source = Some(source.into());
        error
    }

    /// The tables accept what the generated parser refused.
    #[doc(hidden)]
    pub fn unexplained(at: usize) -> Self {
        let message = "the lexer gave two answers for this text: an `#[extend]` function or a `#[when]` condition changed its mind after the parser had looked ahead";
        Error::of_kind(ErrorKind::UnknownText, Span::new(at, at), message.into())
    }

    #[doc(hidden)]
    pub fn with_tokens(mut self, expected: Vec<T>, found: Option<T>) -> Self {
        (self.0.expected, self.0.found) = (expected, found);
        self
    }

    #[doc(hidden)]
    pub fn incomplete_if(mut self, is_incomplete: bool) -> Self {
        self.0.is_incomplete = is_incomplete;
        self
    }

    /// The same error at `span`, which keeps its line and column.
    #[doc(hidden)]
    pub fn moved_to(mut self, span: Span) -> Self {
        self.0.span = span;
        #[cfg(feature = "miette")]
        {
            self.0.pointer = None;
        }
        self
    }

    #[doc(hidden)]
    pub fn set_message(&mut self, message: String) {
        self.0.message = message;
    }

    #[doc(hidden)]
    pub fn set_fix(&mut self, fix: Fix) {
        self.0.fix = Some(fix);
    }

    /// Works out the line and column in `text`. Errors from an external lexer's parser, and from
    /// [`Error::new`], need this; all others have them already.
    #[must_use]
    pub fn locate(self, text: impl AsRef<[u8]>) -> Self {
        self.locate_with(&mut Locator::new(text.as_ref()))
    }

    #[doc(hidden)]
    pub fn locate_with(mut self, locator: &mut Locator<'_>) -> Self {
        self.0.location = locator.locate(self.0.span.start());
        #[cfg(feature = "miette")]
        {
            self.0.pointer = Some(pointer::Pointer::new(
                locator.bytes,
                self.0.span,
                self.0.location,
            ));
        }
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether more text at the end could mend it: what a prompt asks before it reads another line.
    pub fn is_incomplete(&self) -> bool {
        self.0.is_incomplete
    }

    /// The offending bytes. At the end of the input it is empty.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The line, from 1; 0 before [`Error::locate`]. A line ends at LF, CRLF or a lone CR.
    pub fn line(&self) -> usize {
        self.0.location.line
    }

    /// The column in characters, from 1; 0 before [`Error::locate`].
    pub fn column(&self) -> usize {
        self.0.location.column
    }

    /// The column in UTF-16 units, from 1. A language server subtracts 1 from it and from the line.
    pub fn utf16_column(&self) -> usize {
        self.0.location.utf16_column
    }

    /// The message without the position. It is one line, with no control characters.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Exactly the tokens that could have stood there, in the order of the `Token` enum.
    pub fn expected(&self) -> &[T] {
        &self.0.expected
    }

    /// The token that stood there, if it was one.
    pub fn found(&self) -> Option<T>
    where
        T: Clone,
    {
        self.0.found.clone()
    }

    /// The edit that mends it. Errors from `repair` and `tree` have one. With an external lexer it says what to put
    /// in, and has the text only of literals.
    pub fn fix(&self) -> Option<&Fix> {
        self.0.fix.as_ref()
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

/// Errors are equal if they say the same about the same place; fixes are not compared.
impl<T: PartialEq> PartialEq for Error<T> {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        (a.kind, a.span, a.location, &a.message, &a.expected)
            == (b.kind, b.span, b.location, &b.message, &b.expected)
    }
}

impl<T: Eq> Eq for Error<T> {}

impl<T> core::error::Error for Error<T> {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}
