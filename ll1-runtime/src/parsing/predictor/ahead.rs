//! The tokens that the predictor reads ahead: from a list, or by scanning a text.

use super::lookahead_automaton::{self, Outcome};
use crate::Span;
use crate::parsing::engine::{Conditions, Config, Engine, Refusal, Text, UNKNOWN_CONDITIONS};
use crate::scanning::{Linked, Place, Scanner};
use ll1_format::{Lexeme, Op, TokenId};

/// The usual length of a token and the blanks after it.
const BYTES_PER_TOKEN: usize = 4;

/// Is told of each token that has been fed, with a number that grows from each token of the input to
/// the next. It answers whether to stop.
pub type Fed<'a> = &'a mut dyn FnMut(&mut Engine<'_>, &mut Config, usize) -> bool;

/// The tokens from the next one on.
pub trait Ahead {
    /// The token `distance` places after the next, as far as that can be said without the parser.
    fn peek(&mut self, engine: &mut Engine<'_>, distance: usize) -> TokenId;

    /// Runs the lookahead automaton whose first state is `first`.
    fn run_automaton(&mut self, engine: &mut Engine<'_>, first: Op) -> Outcome;

    /// About how many tokens have come before the next.
    fn tokens_before(&self) -> usize;

    /// Feeds tokens to `engine` until `fed` says to stop.
    fn feed(
        &mut self,
        engine: &mut Engine<'_>,
        config: &mut Config,
        fed: Fed<'_>,
    ) -> Result<(), Refusal>;

    /// Stops asking the `#[when]` conditions of the tokens after the next. Tells whether any would have been asked.
    fn stop_asking_conditions(&mut self) -> bool {
        false
    }
}

/// Tokens whose boundaries are known, by their index in a list.
pub struct Listed<F> {
    /// The index of the next token.
    pub next: usize,
    /// Gives the first token from an index on, and its own index.
    pub token_from: F,
    /// The index that the next token would have if the list began at the start of the input.
    pub progress: usize,
}

impl<F: FnMut(&mut Engine<'_>, usize) -> (TokenId, usize)> Ahead for Listed<F> {
    fn peek(&mut self, engine: &mut Engine<'_>, distance: usize) -> TokenId {
        let mut token = TokenId::UNKNOWN;
        let mut index = self.next;
        for _ in 0..distance {
            (token, index) = (self.token_from)(engine, index + 1);
        }
        token
    }

    fn run_automaton(&mut self, engine: &mut Engine<'_>, first: Op) -> Outcome {
        let mut next = self.next;
        lookahead_automaton::run(engine.tables, first, || {
            let (token, index) = (self.token_from)(engine, next);
            next = index + 1;
            token
        })
    }

    fn tokens_before(&self) -> usize {
        self.progress
    }

    fn feed(
        &mut self,
        engine: &mut Engine<'_>,
        config: &mut Config,
        fed: Fed<'_>,
    ) -> Result<(), Refusal> {
        let mut next = self.next;
        loop {
            let (token, index) = (self.token_from)(engine, next);
            engine.feed_ambiguous(config, token, index, &|_| None)?;
            if fed(engine, config, self.progress + (index - self.next)) {
                return Ok(());
            }
            next = index + 1;
        }
    }
}

/// The tokens of a text, from the `lexeme` at `place` on.
pub struct Scanned<'s, 'a> {
    pub scanner: &'s mut Scanner<'a>,
    pub place: Place,
    pub lexeme: Lexeme,
    pub conditions: Conditions<'s>,
    /// Whether `conditions` are asked of the tokens after the next too.
    pub trusts_conditions: bool,
}

impl<'s, 'a> Scanned<'s, 'a> {
    pub fn without_conditions(scanner: &'s mut Scanner<'a>, place: Place, lexeme: Lexeme) -> Self {
        Scanned {
            scanner,
            place,
            lexeme,
            conditions: UNKNOWN_CONDITIONS,
            trusts_conditions: false,
        }
    }
}

impl Ahead for Scanned<'_, '_> {
    fn peek(&mut self, _: &mut Engine<'_>, distance: usize) -> TokenId {
        let mut place = self.place;
        self.scanner.aside(place, |scanner| {
            scanner.pass(&Linked, &mut place, self.lexeme);
            scanner.token_ahead(place, distance)
        })
    }

    fn run_automaton(&mut self, engine: &mut Engine<'_>, first: Op) -> Outcome {
        let mut place = self.place;
        let mut scanned = Some(self.lexeme);
        let outcome = self.scanner.aside(place, |scanner| {
            lookahead_automaton::run(engine.tables, first, || {
                let lexeme = scanned
                    .take()
                    .unwrap_or_else(|| scanner.next_token(&mut Linked, &mut place, None));
                scanner.pass(&Linked, &mut place, lexeme);
                lexeme.0
            })
        });
        // A long token costs as much as many short ones.
        let length = (place.offset - self.place.offset) / BYTES_PER_TOKEN;
        Outcome {
            tokens_read: outcome.tokens_read.max(length),
            ..outcome
        }
    }

    fn tokens_before(&self) -> usize {
        self.place.offset / BYTES_PER_TOKEN
    }

    fn feed(
        &mut self,
        engine: &mut Engine<'_>,
        config: &mut Config,
        fed: Fed<'_>,
    ) -> Result<(), Refusal> {
        let mut place = self.place;
        let mut lexeme = self.lexeme;
        let mut conditions = self.conditions;
        let later_conditions = if self.trusts_conditions {
            conditions
        } else {
            UNKNOWN_CONDITIONS
        };
        self.scanner.aside(place, |scanner| {
            loop {
                let (token, end) = lexeme;
                let span = Span::new(place.offset, end);
                engine.feed_ambiguous(config, token, place.offset, &|candidate| {
                    conditions(candidate, span)
                })?;
                if fed(engine, config, end) {
                    return Ok(());
                }
                scanner.pass(&Linked, &mut place, lexeme);
                conditions = later_conditions;
                let text = Text {
                    scanner,
                    automaton: &mut Linked,
                    place: &mut place,
                    conditions,
                };
                lexeme = engine.read(*config, text, None);
                engine.meter.spend_on_text(end..lexeme.1);
            }
        })
    }

    fn stop_asking_conditions(&mut self) -> bool {
        core::mem::take(&mut self.trusts_conditions)
    }
}
