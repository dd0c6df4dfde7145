//! The cursor's methods for the tokens of an external lexer.

use super::{Cursor, TokenSource, predicted_alternative};
use crate::error::{ActionError, RawError};
use crate::parsing::actions::Mark;
use crate::parsing::engine::Engine;
use crate::parsing::explain::Rejection;
use crate::parsing::external::{
    Classified, KindOf, TokenItem, classify, external_error, with_other_candidates,
};
use crate::parsing::limits::Limits;
use crate::parsing::predictor::{Listed, Predictor};
use crate::scanning::{Failed, Parsed};
use crate::{Error, Span};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use ll1_format::{Address, Level, MAX_LOOKAHEAD, Tables, TokenId};

pub struct ExternalTokens<'lexer, T> {
    tables: &'static Tables,
    lexer: &'lexer mut dyn Iterator<Item = Classified<T>>,
    kind_of: &'lexer dyn Fn(&T, u16) -> TokenId,
    /// Every token so far, since the lexer cannot be read again to explain an error.
    seen: Vec<Seen>,
    /// The candidates of each ambiguous token among them.
    candidates: Vec<Vec<TokenId>>,
    /// The index of the next token.
    next: usize,
    /// The values of the tokens from `next` on, or the lexer's errors.
    values: VecDeque<Result<T, Option<ActionError>>>,
}

#[derive(Clone, Copy)]
struct Seen {
    token: TokenId,
    span: Span,
}

impl<T> TokenSource for ExternalTokens<'_, T> {
    #[inline(always)]
    fn tables(&self) -> &'static Tables {
        self.tables
    }

    #[inline]
    fn offset(&mut self) -> usize {
        self.get(self.next).span.start()
    }
}

impl<T> ExternalTokens<'_, T> {
    /// The token with this index. After the lexer's last, the end of the input repeats.
    #[inline]
    fn get(&mut self, index: usize) -> Seen {
        while self.seen.len() <= index {
            let item = self.lexer.next().unwrap_or_else(|| self.end_of_input());
            let token =
                with_other_candidates(self.tables, &item, self.kind_of, &mut self.candidates);
            self.seen.push(Seen {
                token,
                span: item.span,
            });
            self.values.push_back(item.value);
        }
        self.seen[index]
    }

    fn end_of_input(&self) -> Classified<T> {
        let end = self.seen.last().map_or(0, |last| last.span.end());
        Classified {
            token: self.tables.end(),
            span: Span::new(end, end),
            value: Err(None),
        }
    }

    /// The token with this index, for `engine`, which is told of its candidates.
    fn get_for(&mut self, engine: &mut Engine<'_>, index: usize) -> TokenId {
        let token = self.get(index).token;
        engine
            .own_candidates
            .extend_from_slice(&self.candidates[engine.own_candidates.len()..]);
        token
    }

    /// The tokens from the next one on, for the predictor.
    fn ahead(&mut self) -> Listed<impl FnMut(&mut Engine<'_>, usize) -> (TokenId, usize)> {
        Listed {
            next: self.next,
            progress: self.next,
            token_from: |engine: &mut Engine<'_>, index: usize| {
                (self.get_for(engine, index), index)
            },
        }
    }

    /// The first error among the tokens, unless they are a sentence.
    fn explain(mut self, entry: Address) -> Option<RawError> {
        let mut engine = Engine::new(self.tables);
        let mut count = 0;
        let (config, refusal) = Rejection::find(&mut engine, entry, &mut |engine, _| {
            count += 1;
            self.get_for(engine, count - 1)
        })?;
        let Seen { token, span } = self.seen[count - 1];
        let value = (count - 1)
            .checked_sub(self.next)
            .and_then(|index| self.values.remove(index));
        let rejection = Rejection::new(&mut engine, &[config], refusal, &|_| true);
        Some(external_error(
            &engine,
            None,
            rejection,
            token,
            span,
            value.and_then(Result::err),
        ))
    }
}

impl<T> Cursor<ExternalTokens<'_, T>> {
    /// Parses all of `items` by `rule`, whose instructions in the tables start at `entry`.
    pub fn parse<V, Shape>(
        tables: &'static Tables,
        items: impl IntoIterator<Item: TokenItem<T, Shape>>,
        kind_of: impl KindOf<T>,
        entry: Address,
        rule: impl FnOnce(&mut Cursor<ExternalTokens<'_, T>>) -> Parsed<V>,
    ) -> Result<V, Error> {
        let mut cursor = Cursor {
            tokens: ExternalTokens {
                tables,
                lexer: &mut classify(items, kind_of).fuse(),
                kind_of: &kind_of,
                seen: Vec::new(),
                candidates: Vec::new(),
                next: 0,
                values: VecDeque::with_capacity(MAX_LOOKAHEAD),
            },
            limits: Limits::new(tables),
            predictor: tables
                .program
                .needs_predictor
                .then(|| Predictor::for_typed_parser(tables)),
        };
        match cursor.run(rule) {
            Ok(value) if cursor.token() == tables.end() => Ok(value),
            _ => Err(cursor.into_error(|tokens| tokens.explain(entry))),
        }
    }

    /// The next token.
    #[inline]
    pub fn token(&mut self) -> TokenId {
        self.nth(0)
    }

    /// The token `distance` places after the next.
    #[inline]
    pub fn nth(&mut self, distance: usize) -> TokenId {
        self.tokens.get(self.tokens.next + distance).token
    }

    /// Matches `token`, and gives the user's value for it.
    #[inline]
    pub fn expect_token(&mut self, token: TokenId) -> Parsed<T> {
        if self.token() != token {
            return Err(Failed);
        }
        self.tokens.next += 1;
        self.tokens
            .values
            .pop_front()
            .and_then(Result::ok)
            .ok_or(Failed)
    }

    #[inline]
    pub fn mark(&mut self) -> Mark {
        let next_start = self.tokens.offset();
        let previous = self.tokens.seen[..self.tokens.next].last();
        Mark {
            previous_end: previous.map_or(0, |token| token.span.end()),
            next_start,
        }
    }

    /// Finds out what the next token is, right after a match. The parser is at the instruction `at`.
    pub fn settle(&mut self, at: u16) {
        let token = self.token();
        let Some(predictor) = &mut self.predictor else {
            return;
        };
        if !self.tokens.tables.is_ambiguous(token) {
            return;
        }
        self.tokens.get_for(&mut predictor.engine, self.tokens.next);
        let candidate = predictor.settle_listed(Address(at), token, &mut self.tokens.ahead());
        // If no candidate leads on, the error lies further ahead, and the token stays ambiguous for its explanation.
        if candidate != TokenId::UNKNOWN {
            self.tokens.seen[self.tokens.next].token = candidate;
        }
    }

    /// The alternative to take at the decision `at`, which the next token does not settle.
    pub fn decide(&mut self, at: u16, forbidden: Level) -> Parsed<usize> {
        let token = self.token();
        let predictor = self.predictor.as_mut().ok_or(Failed)?;
        predicted_alternative(predictor, at, token, forbidden, &mut self.tokens.ahead())
    }
}
