//! The classes of errors.

/// The class of an [`Error`](super::Error).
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
    /// A `try` action failed, with its error as the `source()`; or the error is from
    /// [`Error::new`](super::Error::new).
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
