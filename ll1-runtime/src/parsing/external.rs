//! The cursor for a user's own lexer: the same verbs as `Parser`, over an iterator.

use super::actions::Mark;
use super::engine::Engine;
use super::explain::Rejection;
use super::limits::Limits;
use super::operators::Forbidden;
use super::predictor::{Listed, Predictor};
use crate::error::{ActionError, RawError};
use crate::scanning::{Failed, Parsed};
use crate::{Error, ErrorKind, Span};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use ll1_format::{Address, Level, MAX_LOOKAHEAD, Tables, TokenFlags, TokenId};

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

/// The token of `item`. If that is contextual, it becomes an ambiguous one, with its candidates in `known`.
#[inline]
pub fn with_other_candidates<T>(
    tables: &Tables,
    item: &Classified<T>,
    kind_of: &dyn Fn(&T, u16) -> TokenId,
    known: &mut Vec<Vec<TokenId>>,
) -> TokenId {
    let is_contextual = |token: &TokenId| tables.lexicon.has(*token, TokenFlags::CONTEXTUAL);
    let (Ok(value), true) = (&item.value, is_contextual(&item.token)) else {
        return item.token;
    };
    let next = |token: &TokenId| {
        is_contextual(token)
            .then(|| kind_of(value, token.0 + 1))
            .filter(|&next| next != TokenId::UNKNOWN)
    };
    let candidates: Vec<TokenId> = core::iter::successors(Some(item.token), next).collect();
    let index = known
        .iter()
        .position(|other| *other == candidates)
        .unwrap_or(known.len());
    known.extend((index == known.len()).then_some(candidates));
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

/// The error for a refused token of an external lexer, not yet located. `text` is its text, if that is known.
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
        .map(crate::input::text::quoted);
    let found = match tables.terminals.get(token.index()) {
        Some(terminal) => quote.as_deref().unwrap_or(terminal.description()),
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

/// Every token so far, since the iterator cannot be read again to explain an error.
struct Buffer<'lexer, T> {
    lexer: &'lexer mut dyn Iterator<Item = Classified<T>>,
    kind_of: &'lexer dyn Fn(&T, u16) -> TokenId,
    seen: Vec<(TokenId, Span)>,
    /// The values of the tokens that have not been matched.
    values: VecDeque<Result<T, Option<ActionError>>>,
}

impl<T> Buffer<'_, T> {
    #[inline]
    fn get(&mut self, engine: &mut Engine, index: usize) -> (TokenId, Span) {
        while self.seen.len() <= index {
            let end = self.seen.last().map_or(0, |last| last.1.end());
            let ending = Classified {
                token: engine.tables.end(),
                span: Span::new(end, end),
                value: Err(None),
            };
            let item = self.lexer.next().unwrap_or(ending);
            self.seen.push((
                with_other_candidates(
                    engine.tables,
                    &item,
                    self.kind_of,
                    &mut engine.own_candidates,
                ),
                item.span,
            ));
            self.values.push_back(item.value);
        }
        self.seen[index]
    }
}

pub struct ExternalParser<'lexer, T> {
    buffer: Buffer<'lexer, T>,
    /// The index of the next token.
    at: usize,
    limits: Limits,
    predictor: Predictor<'static>,
}

impl<T> ExternalParser<'_, T> {
    /// Parses all of `items` by `rule`, whose instructions in the tables start at `entry`.
    pub fn parse<V, Shape>(
        tables: &'static Tables,
        items: impl IntoIterator<Item: TokenItem<T, Shape>>,
        kind_of: impl KindOf<T>,
        entry: Address,
        rule: impl FnOnce(&mut ExternalParser<'_, T>) -> Parsed<V>,
    ) -> Result<V, Error> {
        let lexer = &mut classify(items, kind_of).fuse();
        let buffer = Buffer {
            lexer,
            kind_of: &kind_of,
            seen: Vec::new(),
            values: VecDeque::with_capacity(MAX_LOOKAHEAD),
        };
        let mut parser = ExternalParser {
            buffer,
            at: 0,
            limits: Limits::new(tables),
            predictor: Predictor::new(tables),
        };
        #[cfg(feature = "stacker")]
        let rule = |parser: &mut ExternalParser<'_, T>| parser.with_room(rule);
        match rule(&mut parser) {
            Ok(value) if parser.token() == tables.end() => Ok(value),
            _ => Err(parser.failure(entry)),
        }
    }

    #[inline]
    fn seen(&mut self, index: usize) -> (TokenId, Span) {
        self.buffer.get(&mut self.predictor.engine, index)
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
        self.buffer
            .values
            .pop_front()
            .and_then(Result::ok)
            .ok_or(Failed)
    }

    #[inline]
    pub fn mark(&mut self) -> Mark {
        let next_start = self.seen(self.at).1.start();
        let previous_end = self
            .at
            .checked_sub(1)
            .map_or(0, |previous| self.buffer.seen[previous].1.end());
        Mark {
            previous_end,
            next_start,
        }
    }

    #[inline]
    pub fn enter(&mut self, call: u16) {
        self.predictor
            .enter(self.predictor.engine.tables.program.op(Address(call)));
    }

    #[inline]
    pub fn leave(&mut self) {
        self.predictor.leave();
    }

    pub fn settle(&mut self, at: u16) {
        let token = self.token();
        if self.predictor.engine.tables.is_ambiguous(token) {
            let token_from =
                |engine: &mut Engine, index: usize| (self.buffer.get(engine, index).0, index);
            let candidate = self.predictor.settle_listed(
                Address(at),
                token,
                &mut Listed {
                    next: self.at,
                    token_from,
                    progress: self.at,
                },
            );
            // If no candidate leads on, the error lies further ahead.
            self.buffer.seen[self.at].0 = if candidate == TokenId::UNKNOWN {
                token
            } else {
                candidate
            };
        }
    }

    pub fn decide(&mut self, at: u16, forbidden: Level) -> Parsed<usize> {
        let program = &self.predictor.engine.tables.program;
        let further = program.op(program.choose(program.op(Address(at)), self.token()));
        let token_from =
            |engine: &mut Engine, index: usize| (self.buffer.get(engine, index).0, index);
        let fork = self.predictor.decide(
            further,
            Forbidden::new(forbidden),
            &mut Listed {
                next: self.at,
                token_from,
                progress: self.at,
            },
        );
        fork.map(|fork| fork.alternative().into()).ok_or(Failed)
    }

    /// Makes a nested `call`, on a new piece of stack if this one is running out.
    #[cfg(feature = "stacker")]
    pub fn with_room<V>(&mut self, call: impl FnOnce(&mut Self) -> V) -> V {
        super::limits::with_room(self, |parser| &mut parser.limits, call)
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
        let mut engine = Engine::new(self.predictor.engine.tables);
        engine
            .own_candidates
            .clone_from(&self.predictor.engine.own_candidates);
        let mut count = 0;
        let refused = Rejection::find(&mut engine, entry, &mut |engine, _| {
            count += 1;
            self.buffer.get(engine, count - 1).0
        });
        let Some((config, refusal)) = refused else {
            return Error::unexplained(self.mark().next_start);
        };
        let (token, span) = self.buffer.seen[count - 1];
        let value = (count - 1)
            .checked_sub(self.at)
            .and_then(|index| self.buffer.values.remove(index));
        let rejection = Rejection::new(&mut engine, &[config], refusal, &|_| true);
        external_error(
            &engine,
            None,
            rejection,
            token,
            span,
            value.and_then(Result::err),
        )
        .named(engine.tables)
    }
}
