//! The cursor for a user's own lexer: the same verbs as `Parser`, over an iterator.

use super::actions::{Failed, Mark, Parsed};
use super::explain::Rejection;
use super::limits::Limits;
use crate::error::ActionError;
use crate::tables::Tables;
use crate::{Error, ErrorKind, Span};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use ll1_format::{Address, MAX_LOOKAHEAD, TokenId};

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

mod shape {
    pub struct Plain;
    pub struct Inside<Error>(Error);
    pub struct Outside<Error>(Error);
    pub struct Silent;
    pub struct Described;

    pub trait LexerError<Shape> {
        fn describe(self) -> Option<super::ActionError>;
    }

    impl LexerError<Silent> for () {
        fn describe(self) -> Option<super::ActionError> {
            None
        }
    }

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

impl<T, S: Into<Span>, E: shape::LexerError<M>, M> TokenItem<T, shape::Inside<M>> for (Result<T, E>, S) {
    #[inline]
    fn split(self) -> (Result<T, Option<ActionError>>, Option<Span>) {
        (self.0.map_err(E::describe), Some(self.1.into()))
    }
}

impl<T, S: Into<Span>, E: shape::LexerError<M>, M> TokenItem<T, shape::Outside<M>> for Result<(T, S), E> {
    #[inline]
    fn split(self) -> (Result<T, Option<ActionError>>, Option<Span>) {
        match self {
            Ok((token, span)) => (Ok(token), Some(span.into())),
            Err(error) => (Err(error.describe()), None),
        }
    }
}

/// An item of the lexer, with the grammar's token that it is.
pub(crate) struct Classified<T> {
    pub token: TokenId,
    pub span: Span,
    /// The user's token, or the lexer's error.
    pub value: Result<T, Option<ActionError>>,
}

/// Gives each item its kind and a span. To `kind_of`, an undeclared token is unknown.
pub(crate) fn classify<T, Shape>(
    items: impl IntoIterator<Item: TokenItem<T, Shape>>,
    kind_of: impl Fn(&T) -> TokenId,
) -> impl Iterator<Item = Classified<T>> {
    let mut end = 0;
    items.into_iter().map(move |item| {
        let (value, span) = item.split();
        let span = span.unwrap_or(Span::new(end, end));
        end = span.end();
        Classified { token: value.as_ref().map_or(TokenId::UNKNOWN, &kind_of), span, value }
    })
}

/// The error for a refused token of an external lexer, not yet located.
pub(crate) fn external_error(
    tables: &Tables,
    rejection: Rejection,
    token: TokenId,
    span: Span,
    cause: Option<Option<ActionError>>,
) -> Error {
    let found = match tables.terminals.get(token.index()) {
        Some(terminal) => terminal.description(),
        None if cause.is_some() => "text that is no token",
        None => "a token that the grammar does not declare",
    };
    let error = rejection.into_error(tables, token, found, span);
    match cause.flatten() {
        Some(source) => Error::caused_by(ErrorKind::UnknownText, span, source)
            .with_tokens(error.expected().to_vec(), None),
        None => error,
    }
}

pub struct ExternalParser<'lexer, T> {
    tables: &'static Tables,
    lexer: &'lexer mut dyn Iterator<Item = Classified<T>>,
    /// Every token so far, since the iterator cannot be read again to explain an error.
    seen: Vec<(TokenId, Span)>,
    /// The index of the next token in `seen`.
    at: usize,
    /// The values of the tokens from `at` on.
    values: VecDeque<Result<T, Option<ActionError>>>,
    limits: Limits,
}

impl<T> ExternalParser<'_, T> {
    /// Parses all of `items` by `rule`, whose instructions in the tables start at `entry`.
    pub fn parse<V, Shape>(
        tables: &'static Tables,
        items: impl IntoIterator<Item: TokenItem<T, Shape>>,
        kind_of: impl Fn(&T) -> TokenId,
        entry: Address,
        rule: impl FnOnce(&mut ExternalParser<'_, T>) -> Parsed<V>,
    ) -> Result<V, Error> {
        let lexer = &mut classify(items, kind_of).fuse();
        let values = VecDeque::with_capacity(MAX_LOOKAHEAD);
        let mut parser =
            ExternalParser { tables, lexer, seen: Vec::new(), at: 0, values, limits: Limits::new(tables) };
        match rule(&mut parser) {
            Ok(value) if parser.token() == tables.end() => Ok(value),
            _ => Err(parser.failure(entry)),
        }
    }

    #[inline]
    fn seen(&mut self, index: usize) -> (TokenId, Span) {
        while self.seen.len() <= index {
            let end = self.seen.last().map_or(0, |last| last.1.end());
            let ending = Classified { token: self.tables.end(), span: Span::new(end, end), value: Err(None) };
            let Classified { token, span, value } = self.lexer.next().unwrap_or(ending);
            self.seen.push((token, span));
            self.values.push_back(value);
        }
        self.seen[index]
    }

    /// The next token.
    #[inline]
    pub fn token(&mut self) -> TokenId {
        self.nth(0)
    }

    /// The token `distance` places after the next.
    #[inline]
    pub fn nth(&mut self, distance: usize) -> TokenId {
        self.seen(self.at + distance).0
    }

    /// Matches `token`, and gives the user's value for it.
    #[inline]
    pub fn expect_token(&mut self, token: TokenId) -> Parsed<T> {
        if self.token() != token {
            return Err(Failed);
        }
        self.at += 1;
        self.values.pop_front().and_then(Result::ok).ok_or(Failed)
    }

    #[inline]
    pub fn mark(&mut self) -> Mark {
        let next_start = self.seen(self.at).1.start();
        let previous_end = self.at.checked_sub(1).map_or(0, |previous| self.seen[previous].1.end());
        Mark { previous_end, next_start }
    }

    /// Enters a turn of a recursive cycle.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn descend(&mut self) -> Parsed<()> {
        let at = self.mark().next_start;
        self.limits.descend(at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ascend(&mut self) {
        self.limits.ascend();
    }

    /// Ends the parse with the error of a `try` action.
    pub fn fail_action(&mut self, source: ActionError, span: Span) -> Failed {
        self.limits.fail_action(source, span)
    }

    #[cold]
    fn failure(&mut self, entry: Address) -> Error {
        if let Some(error) = self.limits.error.take() {
            return error;
        }
        let (tables, mut count) = (self.tables, 0);
        let refused = Rejection::find(tables, entry, &mut || {
            count += 1;
            self.seen(count - 1).0
        });
        let Some((mut engine, config, refusal)) = refused else {
            return Error::unexplained(self.mark().next_start);
        };
        let (token, span) = self.seen[count - 1];
        let value = (count - 1).checked_sub(self.at).and_then(|index| self.values.remove(index));
        let rejection = Rejection::new(&mut engine, config, refusal, &|_| true);
        external_error(tables, rejection, token, span, value.and_then(Result::err))
    }
}
