//! Takes the items of an external lexer, and tells which token of the grammar each is.

use super::engine::Engine;
use super::explain::Rejection;
use crate::error::{ActionError, RawError};
use crate::input::text::quoted;
use crate::{ErrorKind, Span};
use alloc::vec::Vec;
use ll1_format::{Tables, TokenFlags, TokenId};

/// What an external lexer yields, for tokens of type `T`:
///
/// - `(T, span)`, from a lexer that cannot fail;
/// - `(Result<T, E>, span)`, as logos gives them;
/// - `Result<(T, span), E>`.
///
/// A span is a `Range<usize>` or a [`Span`]. `E` is `()` or converts into a boxed error. `Shape`
/// tells these apart, and is always inferred.
pub trait TokenItem<T, Shape> {
    /// The token or the lexer's error, and the span if the item has one.
    #[doc(hidden)]
    fn split(self) -> (Result<T, Option<ActionError>>, Option<Span>);
}

/// The types that tell the forms of an item apart, so that the `impl`s of `TokenItem` do not overlap.
mod shape {
    pub struct Plain;
    pub struct Inside<Error>(Error);
    pub struct Outside<Error>(Error);
    pub struct Silent;
    pub struct Described;

    #[diagnostic::on_unimplemented(
        message = "the lexer's error type `{Self}` gives the parser no message",
        note = "implement `Display` and `std::error::Error` for `{Self}`",
        note = "or turn it into text: `tokens.map(|(token, span)| (token.map_err(|error| format!(\"{{error:?}}\")), span))`"
    )]
    pub trait LexerError<Shape> {
        fn describe(self) -> Option<super::ActionError>;
    }

    impl LexerError<Silent> for () {
        fn describe(self) -> Option<super::ActionError> {
            None
        }
    }

    // There can be no further shape for an error that is only `Debug` or `Display`. A type that is
    // also an `Error` would have two shapes, and the compiler could infer neither.
    #[diagnostic::do_not_recommend]
    impl<E: Into<super::ActionError>> LexerError<Described> for E {
        fn describe(self) -> Option<super::ActionError> {
            Some(self.into())
        }
    }
}

impl<T, S: Into<Span>> TokenItem<T, shape::Plain> for (T, S) {
    #[inline]
    fn split(self) -> (Result<T, Option<ActionError>>, Option<Span>) {
        (Ok(self.0), Some(self.1.into()))
    }
}

impl<T, S: Into<Span>, E: shape::LexerError<M>, M> TokenItem<T, shape::Inside<M>>
    for (Result<T, E>, S)
{
    #[inline]
    fn split(self) -> (Result<T, Option<ActionError>>, Option<Span>) {
        (self.0.map_err(E::describe), Some(self.1.into()))
    }
}

impl<T, S: Into<Span>, E: shape::LexerError<M>, M> TokenItem<T, shape::Outside<M>>
    for Result<(T, S), E>
{
    #[inline]
    fn split(self) -> (Result<T, Option<ActionError>>, Option<Span>) {
        match self {
            Ok((token, span)) => (Ok(token), Some(span.into())),
            Err(error) => (Err(error.describe()), None),
        }
    }
}

/// An item of the lexer, with the grammar's token that it is.
pub struct Classified<T> {
    pub token: TokenId,
    pub span: Span,
    /// The user's token, or the lexer's error.
    pub value: Result<T, Option<ActionError>>,
}

/// The first token of the grammar whose pattern matches a token of the lexer, from this number on.
pub trait KindOf<T>: Fn(&T, u16) -> TokenId + Copy {}

impl<T, F: Fn(&T, u16) -> TokenId + Copy> KindOf<T> for F {}

/// The token of `item`. If that is contextual, the result is an ambiguous token, whose candidates are
/// the tokens with a matching pattern up to the first that is not contextual. `lists` has the
/// candidates of each ambiguous token so far, and gets these if they are new.
#[inline]
pub fn with_other_candidates<T>(
    tables: &Tables,
    item: &Classified<T>,
    kind_of: &dyn Fn(&T, u16) -> TokenId,
    lists: &mut Vec<Vec<TokenId>>,
) -> TokenId {
    let is_contextual = |token: TokenId| tables.lexicon.has(token, TokenFlags::CONTEXTUAL);
    let (Ok(value), true) = (&item.value, is_contextual(item.token)) else {
        return item.token;
    };
    let mut candidates: Vec<TokenId> = Vec::new();
    let mut next = item.token;
    while next != TokenId::UNKNOWN {
        candidates.push(next);
        if !is_contextual(next) {
            break;
        }
        next = kind_of(value, next.0 + 1);
    }
    let index = lists
        .iter()
        .position(|list| *list == candidates)
        .unwrap_or_else(|| {
            lists.push(candidates);
            lists.len() - 1
        });
    TokenId((tables.terminals.len() + index) as u16)
}

/// Gives each item its kind and a span. To `kind_of`, an undeclared token is unknown.
pub fn classify<T, Shape>(
    items: impl IntoIterator<Item: TokenItem<T, Shape>>,
    kind_of: impl KindOf<T>,
) -> impl Iterator<Item = Classified<T>> {
    let mut end = 0;
    items.into_iter().map(move |item| {
        let (value, span) = item.split();
        let span = span.unwrap_or(Span::new(end, end));
        end = span.end();
        Classified {
            token: value
                .as_ref()
                .map_or(TokenId::UNKNOWN, |value| kind_of(value, 0)),
            span,
            value,
        }
    })
}

/// The error for a refused token of an external lexer, not yet located. `text` is its text, if that is
/// known. `cause` is there if the item was an error of the lexer, and holds that error if it has a message.
pub fn external_error(
    engine: &Engine,
    text: Option<&[u8]>,
    rejection: Rejection<'_>,
    token: TokenId,
    span: Span,
    cause: Option<Option<ActionError>>,
) -> RawError {
    let tables = engine.tables;
    let candidates = engine
        .own_candidates
        .get(token.index().wrapping_sub(tables.terminals.len()));
    let token = candidates
        .and_then(|candidates| candidates.last().copied())
        .unwrap_or(token);
    let quote = text
        .filter(|text| !text.trim_ascii().is_empty())
        .map(quoted);
    let found = match tables.terminals.get(token.index()) {
        Some(terminal) => quote.as_deref().unwrap_or(terminal.description()),
        None if cause.is_some() => "text that is no token",
        None => "a token that the grammar does not declare",
    };
    let error = rejection.into_error(tables, token, found, span);
    match cause.flatten() {
        Some(source) => RawError::caused_by(ErrorKind::UnknownText, span, source)
            .with_tokens(error.expected().to_vec(), None),
        None => error,
    }
}
