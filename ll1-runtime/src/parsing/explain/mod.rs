//! Finds the first error of a text, by feeding its tokens to the engine until one is refused.

mod found;
mod rejection;

pub use found::{Found, syntax_error};
pub use rejection::{Rejection, limit_error};

use super::engine::{Conditions, Engine, Refusal, Rivalry, Text, UNKNOWN_CONDITIONS};
use crate::error::RawError;
use crate::scanning::{Linked, Place, Scanner};
use crate::{ErrorKind, Span};
use ll1_format::{Address, Input, Tables, TokenId};

/// The first error in `input`, or `None` if it is a sentence.
pub fn explain(tables: &Tables, entry: Address, input: Input<'_>) -> Option<RawError> {
    let scanner = Scanner::new(tables, input);
    let place = Place::at(scanner.start());
    let error = explain_from(scanner, place, entry, Rivalry::ANY, None)?;
    Some(error.locate(input.bytes))
}

/// The error of a parser with one stack that has gone past `#[max_depth]` at `offset`.
///
/// `explained` is the engine's first error. Among rivals the engine does not know which will win, so
/// it can miss that the winner is too deep.
#[cold]
pub fn too_deep_error(tables: &Tables, offset: usize, explained: Option<RawError>) -> RawError {
    match explained {
        Some(error) if error.kind() == ErrorKind::TooDeep || error.span().start() <= offset => {
            error
        }
        _ => limit_error(
            tables,
            Refusal::TooDeep,
            Address::FAIL,
            Span::new(offset, offset),
        ),
    }
}

/// The first error from `place` on, not yet located. `conditions` are what the typed parser has found out, if it has run.
pub fn explain_from(
    mut scanner: Scanner<'_>,
    place: Place,
    entry: Address,
    rivalry: Rivalry,
    conditions: Option<Conditions<'_>>,
) -> Option<RawError> {
    let conditions = conditions.unwrap_or(UNKNOWN_CONDITIONS);
    let mut engine = Engine::with(scanner.tables, rivalry);
    let mut found = Found {
        token: TokenId::UNDECIDED,
        place,
        end: 0,
        since: 0,
        previous: None,
    };
    let (config, refusal) = Rejection::find(&mut engine, entry, &mut |engine, config| {
        if found.token != TokenId::UNDECIDED {
            found.previous = Some((found.token, found.place.offset));
            scanner.pass(&Linked, &mut found.place, (found.token, found.end));
        }
        let text = Text {
            scanner: &mut scanner,
            automaton: &mut Linked,
            place: &mut found.place,
            conditions,
        };
        (found.token, found.end) = (rivalry.read)(engine, config, text);
        found.token
    })?;
    let rejection = Rejection::new(&mut engine, &[config], refusal, &|token| {
        scanner.allows(found.place, token)
    });
    Some(syntax_error(&scanner, found, rejection))
}
