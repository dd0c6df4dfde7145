//! Turns a refused token into an error, with the exact set of tokens that could have stood there.

use super::engine::{Config, Engine, Refusal};
use crate::error::wide_encoding_error;
use crate::input::Input;
use crate::input::text::{first_char, quoted};
use crate::scanning::{Flaw, Linked, Place, Scanner, flaw_error, unclosed_mode};
use crate::tables::Tables;
use crate::{Error, ErrorKind, Span, Terminal};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use ll1_format::{Address, ModeId, TokenId};

/// The most choices that a message lists.
const MOST_LISTED: usize = 8;

/// Why the engine refused a token, and what it would have taken.
pub(crate) struct Rejection {
    refusal: Refusal,
    expected: Vec<Terminal>,
    /// The same set for a reader, in which a named rule stands for the tokens that begin it.
    choices: Vec<&'static str>,
}

impl Rejection {
    /// `config` is the state before the token, and `allows` says which tokens the lexer has there.
    #[cold]
    pub fn new(
        engine: &mut Engine,
        config: Config,
        refusal: Refusal,
        allows: &dyn Fn(TokenId) -> bool,
    ) -> Self {
        let (mut expected, mut choices) = (Vec::new(), Vec::<(u32, &str)>::new());
        for terminal in engine.tables.terminals.iter().filter(|terminal| allows(terminal.id())) {
            if let Ok(next) = engine.after(config, terminal.id()) {
                let choice = engine.begun_rule(&next).unwrap_or(terminal.description());
                expected.push(*terminal);
                if choices.iter().all(|known| known.1 != choice) {
                    choices.push((engine.cost(&next), choice));
                }
            }
        }
        // Where the list is cut short, it shows the tokens that close what is open.
        if choices.len() > MOST_LISTED {
            for place in 0..MOST_LISTED {
                let nearest = (place..choices.len()).min_by_key(|&index| choices[index].0).unwrap_or(place);
                let choice = choices.remove(nearest);
                choices.insert(place, choice);
            }
        }
        Rejection { refusal, expected, choices: choices.into_iter().map(|choice| choice.1).collect() }
    }

    /// Feeds tokens until one is refused, or gives none if they are a sentence.
    pub fn find(
        tables: &'static Tables,
        entry: Address,
        next: &mut dyn FnMut() -> TokenId,
    ) -> Option<(Engine, Config, Refusal)> {
        let (mut engine, mut config) = (Engine::new(tables), Config::new(entry));
        for count in 1u64.. {
            let token = next();
            match engine.after(config, token) {
                Ok(_) if token == tables.end() => break,
                Ok(next) => config = next,
                Err(refusal) => return Some((engine, config, refusal)),
            }
            if count % 1024 == 0 && engine.frames.is_sparse(config.stack) {
                config.stack = engine.frames.compact(config.stack);
            }
        }
        None
    }

    #[cold]
    fn expectation(&self) -> String {
        let (listed, more) = match self.choices.len() {
            count if count > MOST_LISTED => (&self.choices[..MOST_LISTED - 1], count - (MOST_LISTED - 1)),
            _ => (&self.choices[..], 0),
        };
        let mut text = String::from(if listed.is_empty() { "expected nothing" } else { "expected " });
        for (index, choice) in listed.iter().enumerate() {
            text += match index {
                0 => "",
                _ if index + 1 == listed.len() && more == 0 => " or ",
                _ => ", ",
            };
            text += choice;
        }
        if more > 0 {
            text += &format!(" or one of {more} more");
        }
        text
    }

    /// The error for a token that is known by its description alone.
    #[cold]
    pub fn into_error(self, tables: &Tables, token: TokenId, found: &str, span: Span) -> Error {
        let kind = match token {
            TokenId::UNKNOWN => ErrorKind::UnknownText,
            _ if self.refusal == Refusal::TooDeep => ErrorKind::TooDeep,
            _ if token == tables.end() => ErrorKind::UnexpectedEnd,
            _ => ErrorKind::UnexpectedToken,
        };
        let message = match kind {
            ErrorKind::TooDeep => {
                format!("nesting is deeper than `#[max_depth = {}]` allows", tables.program.max_depth)
            }
            _ => format!("{}, found {found}", self.expectation()),
        };
        let found = tables.terminals.get(token.index()).copied();
        Error::of_kind(kind, span, message).with_tokens(self.expected, found)
    }
}

/// A refused token in a text.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub token: TokenId,
    pub place: Place,
    pub end: usize,
    /// The offset after the last edit of a repair. No fault is looked for before it.
    pub since: usize,
}

impl Found {
    pub fn span(&self) -> Span {
        Span::new(self.place.offset, self.end)
    }

    /// The string or comment that is the real fault, if any, and where it starts. The opener and the
    /// first words of an unclosed comment may well have parsed as tokens.
    #[cold]
    pub fn flaw(&self, scanner: &Scanner<'_>) -> Option<(usize, Flaw)> {
        let here = self.place.offset;
        let at = |start: usize, mode: ModeId, is_next_to_it: bool| {
            let flaw = scanner.flaw(start, mode)?;
            let is_fault =
                scanner.lexicon().is_skip(flaw.token) || self.token == TokenId::UNKNOWN && is_next_to_it;
            is_fault.then_some((start, flaw))
        };
        let mut earlier =
            scanner.runaways.iter().filter(|early| (self.since..here).contains(&early.span.start()));
        earlier
            .find_map(|early| at(early.span.start(), early.mode, early.span.end() == here))
            .or_else(|| at(here, scanner.mode(self.place), true))
    }
}

/// The first error in `input`, or none if it is a sentence.
pub(crate) fn explain(tables: &'static Tables, entry: Address, input: Input<'_>) -> Option<Error> {
    let mut scanner = Scanner::new(tables, input);
    let mut found = Found { token: TokenId::UNKNOWN, place: Place::at(0), end: scanner.start(), since: 0 };
    let (mut engine, config, refusal) = Rejection::find(tables, entry, &mut || {
        scanner.pass(&Linked, &mut found.place, (found.token, found.end));
        (found.token, found.end) = scanner.next_token(&mut Linked, &mut found.place, None);
        found.token
    })?;
    let rejection = Rejection::new(&mut engine, config, refusal, &|token| scanner.allows(found.place, token));
    Some(syntax_error(&scanner, found, rejection).locate(input.bytes))
}

/// The error for a refused token in a text, not yet located.
#[cold]
pub(crate) fn syntax_error(scanner: &Scanner<'_>, found: Found, rejection: Rejection) -> Error {
    let (tables, bytes) = (scanner.tables, scanner.input.bytes);
    let end = tables.terminals.last().copied();
    if let Some(error) =
        wide_encoding_error(bytes).filter(|_| found.token == TokenId::UNKNOWN || found.span().start() < 4)
    {
        return error.with_tokens(rejection.expected, None);
    }
    if let Some((start, flaw)) = found.flaw(scanner) {
        return flaw_error(scanner, start, &flaw).with_tokens(rejection.expected, None);
    }
    if found.token == TokenId::UNKNOWN && found.span().is_empty() {
        let detail = format!("{}, found end of input", rejection.expectation());
        let detail = if rejection.expected.is_empty() { "the input ends inside it" } else { &detail };
        return unclosed_mode(scanner, found.place, detail).with_tokens(rejection.expected, end);
    }
    let text = &bytes[found.span()];
    let shown = match first_char(text) {
        _ if text.is_empty() => String::from("end of input"),
        None if found.token == TokenId::UNKNOWN => {
            format!("byte {}, which is not ASCII or UTF-8", quoted(text))
        }
        _ => quoted(text),
    };
    rejection.into_error(tables, found.token, &shown, found.span())
}
