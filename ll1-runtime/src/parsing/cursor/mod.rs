//! The cursor that generated functions run on.
//!
//! What does not depend on where the tokens come from is here: the limits on nesting, the calls that
//! the predictor is told of, and the choice of the error. `text` adds the methods for the grammar's own
//! lexer, and `external` those for the user's.
//!
//! The methods are inlined only in optimised builds. Elsewhere that would make the frames of rules large.

mod external;
mod text;
mod verdicts;

pub use text::Extent;

use super::explain::too_deep_error;
use super::limits::Limits;
use super::operators::Forbidden;
use super::predictor::{Ahead, Predictor};
use crate::error::{ActionError, RawError};
use crate::scanning::{Failed, Parsed};
use crate::{Error, Span};
use ll1_format::{Address, Level, Tables, TokenId};

/// The cursor over a text, for the grammar whose `Token` enum is `G`.
pub type Parser<'input, G> = Cursor<text::OwnTokens<'input, G>>;

/// The cursor over the tokens of an external lexer, which have the type `T`.
pub type ExternalParser<'lexer, T> = Cursor<external::ExternalTokens<'lexer, T>>;

pub struct Cursor<S> {
    tokens: S,
    limits: Limits,
    /// `None` unless the grammar needs one.
    predictor: Option<Predictor<'static>>,
}

/// Where a cursor's tokens come from.
pub trait TokenSource {
    fn tables(&self) -> &'static Tables;

    /// The offset at which the next token starts.
    fn offset(&mut self) -> usize;
}

impl<S: TokenSource> Cursor<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        #[cfg(feature = "stacker")]
        return self.with_room(rule);
        #[cfg(not(feature = "stacker"))]
        rule(self)
    }

    /// Makes a nested `call`, on a new piece of stack if this one is running out.
    #[cfg(feature = "stacker")]
    pub fn with_room<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        super::limits::with_room(self, |cursor| &mut cursor.limits, call)
    }

    /// Tells the predictor that the instruction `call` has been run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self, call: u16) {
        if let Some(predictor) = &mut self.predictor {
            predictor.enter(self.tokens.tables().program.op(Address(call)));
        }
    }

    /// Tells the predictor that the innermost call has returned.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leave(&mut self) {
        if let Some(predictor) = &mut self.predictor {
            predictor.leave();
        }
    }

    /// Enters a turn of a recursive cycle.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn descend(&mut self) -> Parsed<()> {
        self.limits.descend(self.tokens.offset())
    }

    /// Leaves a turn of a recursive cycle.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ascend(&mut self) {
        self.limits.ascend();
    }

    /// Ends the parse with the error of a `try` action.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fail_action(&mut self, source: ActionError, span: Span) -> Failed {
        self.limits.fail_action(source, span)
    }

    /// Why the parse has failed. `explain` reads the input again, and gives its first syntax error.
    #[cold]
    fn into_error(mut self, explain: impl FnOnce(S) -> Option<RawError>) -> Error {
        if let Some(error) = self.limits.error {
            return error;
        }
        let tables = self.tokens.tables();
        let offset = self.tokens.offset();
        if let Some(error) = self
            .predictor
            .and_then(|predictor| predictor.engine.limit_error(offset))
        {
            return error.named(tables);
        }
        let explained = super::with_enough_stack(|| explain(self.tokens));
        let error = if self.limits.is_too_deep {
            too_deep_error(tables, offset, explained)
        } else {
            explained.unwrap_or_else(|| RawError::unexplained(offset))
        };
        error.named(tables)
    }
}

/// The alternative that `predictor` picks at the decision `at`, which the next `token` does not settle.
fn predicted_alternative(
    predictor: &mut Predictor<'_>,
    at: u16,
    token: TokenId,
    forbidden: Level,
    ahead: &mut dyn Ahead,
) -> Parsed<usize> {
    let program = &predictor.engine.tables.program;
    let look = program.op(program.choose(program.op(Address(at)), token));
    let fork = predictor
        .decide(look, Forbidden::new(forbidden), ahead)
        .ok_or(Failed)?;
    Ok(fork.alternative().into())
}
