//! Finds the exact set of tokens that could have stood in place of a refused one, and words it.

use crate::error::RawError;
use crate::parsing::engine::{Config, Engine, Refusal};
use crate::{ErrorKind, Span};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use ll1_format::{Address, Tables, TokenId};

/// The most choices that a message lists.
const MOST_LISTED: usize = 8;

/// Why the engine refused a token, and what it would have taken.
pub struct Rejection<'a> {
    pub(super) refusal: Refusal,
    pub(super) expected: Vec<TokenId>,
    /// The expected set as a message lists it. There a named rule stands for the tokens that begin it.
    choices: Vec<Listed<'a>>,
    /// The fork whose rule is blamed for `TooAmbiguous`.
    last_fork: Address,
}

/// An entry of the list in a message.
#[derive(Clone, Copy)]
struct Listed<'a> {
    description: &'a str,
    /// The fewest tokens that finish the input after it.
    cost: u32,
}

impl<'a> Rejection<'a> {
    /// `configs` are the states that may have been before the token, and `allows` says which tokens the lexer has there.
    #[cold]
    pub fn new(
        engine: &mut Engine<'a>,
        configs: &[Config],
        refusal: Refusal,
        allows: &dyn Fn(TokenId) -> bool,
    ) -> Self {
        let mut rejection = Rejection {
            refusal,
            expected: Vec::new(),
            choices: Vec::new(),
            last_fork: engine.last_fork,
        };
        if refusal == Refusal::TooAmbiguous {
            return rejection;
        }
        engine.keeps_every_frame = true;
        let operators = rejection.try_every_token(engine, configs, allows);
        engine.keeps_every_frame = false;
        // The set would not be exact.
        if engine.meter.is_exhausted() {
            return Rejection::new(engine, configs, Refusal::TooAmbiguous, allows);
        }
        rejection.shorten_list(&operators, engine.tables.end());
        rejection
    }

    /// Feeds the tokens that `next` gives until one is refused. Gives `None` if they are a sentence.
    pub fn find(
        engine: &mut Engine<'_>,
        entry: Address,
        next: &mut dyn FnMut(&mut Engine<'_>, Config) -> TokenId,
    ) -> Option<(Config, Refusal)> {
        let mut config = Config::new(entry);
        loop {
            let token = next(engine, config);
            match engine.after(config, token) {
                Ok(_) if token == engine.tables.end() => return None,
                Ok(after) => config = after,
                Err(refusal) => return Some((config, refusal)),
            }
            engine.compact(&mut config);
        }
    }

    /// Fills the expected set and the list. Gives the description of each expected token that is an operator.
    fn try_every_token(
        &mut self,
        engine: &mut Engine<'a>,
        configs: &[Config],
        allows: &dyn Fn(TokenId) -> bool,
    ) -> Vec<&'a str> {
        let tables = engine.tables;
        for config in configs {
            engine.frames.freeze(config.stack);
        }
        let mut operators: Vec<&str> = Vec::new();
        for token in tables.tokens_and_end().filter(|&token| allows(token)) {
            let before = engine.frames.frozen();
            let Some(after) = configs
                .iter()
                .find_map(|&config| engine.after(config, token).ok())
            else {
                continue;
            };
            self.expected.push(token);
            let description = engine
                .begun_rule(&after, before)
                .unwrap_or(tables.terminals[token.index()].description());
            if !tables.recovery.is_separator(token) && engine.took_operator(&after, before) {
                operators.push(description);
            }
            if self
                .choices
                .iter()
                .all(|listed| listed.description != description)
            {
                self.choices.push(Listed {
                    description,
                    cost: engine.cost(&after),
                });
            }
        }
        operators
    }

    /// Makes the start of a long list the part that is worth reading.
    fn shorten_list(&mut self, operators: &[&str], end: TokenId) {
        if self.choices.len() > MOST_LISTED && operators.len() > MOST_LISTED / 2 {
            self.choices
                .retain(|listed| !operators.contains(&listed.description));
            let before_end = self.choices.len() - usize::from(self.expected.last() == Some(&end));
            self.choices.insert(
                before_end,
                Listed {
                    description: "an operator",
                    cost: 0,
                },
            );
        }
        if self.choices.len() <= MOST_LISTED {
            return;
        }
        // The tokens that close what is open come first. A general sort would add much code to every parser.
        for place in 0..MOST_LISTED {
            let rest = place..self.choices.len();
            let nearest = rest
                .min_by_key(|&index| self.choices[index].cost)
                .unwrap_or(place);
            let listed = self.choices.remove(nearest);
            self.choices.insert(place, listed);
        }
    }

    /// The first half of a message: ``expected `,` or `]` ``.
    #[cold]
    pub(super) fn expectation(&self) -> String {
        let count = self.choices.len();
        if count == 0 {
            return "expected nothing".into();
        }
        let shown = if count > MOST_LISTED {
            MOST_LISTED - 1
        } else {
            count
        };
        let mut text = String::from("expected ");
        for (index, listed) in self.choices[..shown].iter().enumerate() {
            if index > 0 {
                text += if index + 1 == count { " or " } else { ", " };
            }
            text += listed.description;
        }
        if shown < count {
            text += &format!(" or one of {} more", count - shown);
        }
        text
    }

    /// The error for the refused `token` at `span`, which the message calls `found`.
    #[cold]
    pub fn into_error(self, tables: &Tables, token: TokenId, found: &str, span: Span) -> RawError {
        let syntax_error = |kind: ErrorKind| {
            RawError::of_kind(kind, span, format!("{}, found {found}", self.expectation()))
        };
        let error = match self.refusal {
            Refusal::Syntax if token == TokenId::UNKNOWN => syntax_error(ErrorKind::UnknownText),
            Refusal::Syntax if token == tables.end() => syntax_error(ErrorKind::UnexpectedEnd),
            Refusal::Syntax => syntax_error(ErrorKind::UnexpectedToken),
            limit => limit_error(tables, limit, self.last_fork, span),
        };
        let most_general = tables.lexicon.candidates_of(&token).last().copied();
        error.with_tokens(
            self.expected,
            most_general.filter(|&token| token <= tables.end()),
        )
    }
}

impl Engine<'_> {
    /// The error for a parser that stands at `offset`, if the meter has run out.
    pub fn limit_error(&self, offset: usize) -> Option<RawError> {
        if !self.meter.is_exhausted() {
            return None;
        }
        let span = Span::new(offset, offset);
        Some(limit_error(
            self.tables,
            Refusal::TooAmbiguous,
            self.last_fork,
            span,
        ))
    }
}

/// The error for a parse that has gone past a limit. `last_fork` is the fork whose rule is blamed for `TooAmbiguous`.
#[cold]
pub fn limit_error(tables: &Tables, limit: Refusal, last_fork: Address, span: Span) -> RawError {
    let program = &tables.program;
    if limit == Refusal::TooDeep {
        let message = format!(
            "nesting is deeper than `#[max_depth = {}]` allows",
            program.max_depth
        );
        return RawError::of_kind(ErrorKind::TooDeep, span, message);
    }
    let reader = match program.rule_of_fork(last_fork) {
        Some(rule) if program.has_open_decision => format!("`#[lookahead(*)]` in `{rule}`"),
        Some(rule) => format!("`{rule}`"),
        None => "the grammar".into(),
    };
    let message = format!(
        "{reader} has so many ways to read this text that it takes more steps than `#[max_work = {}]` allows",
        program.max_work
    );
    RawError::of_kind(ErrorKind::TooAmbiguous, span, message)
}
