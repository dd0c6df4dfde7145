//! Turns a refused token into an error, with the exact set of tokens that could have stood there.

use super::{Config, Engine, Refusal};
use crate::cactus::Top;
use crate::lexer::{Flaw, Scanner, UNKNOWN};
use crate::source::{Input, wide_encoding_error};
use crate::tables::Tables;
use crate::text::{first_char, quoted};
use crate::{Error, ErrorKind, Span, Terminal};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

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
    pub fn new(engine: &mut Engine, config: Config, refusal: Refusal, allows: &dyn Fn(u16) -> bool) -> Self {
        let (mut expected, mut choices) = (Vec::new(), Vec::<(u32, &str)>::new());
        for terminal in engine.tables.terminals.iter().filter(|terminal| allows(terminal.index())) {
            if let Ok(next) = engine.after(config, terminal.index()) {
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
        entry: u16,
        next: &mut dyn FnMut() -> u16,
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
    pub fn into_error(self, tables: &Tables, token: u16, found: &str, span: Span) -> Error {
        let kind = match token {
            UNKNOWN => ErrorKind::UnknownText,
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
        let found = tables.terminals.get(usize::from(token)).copied();
        Error::of_kind(kind, span, message).with_tokens(self.expected, found)
    }
}

/// A refused token in a text.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub token: u16,
    pub span: Span,
    pub modes: Top,
    /// The offset after the last edit of a repair. No fault is looked for before it.
    pub since: usize,
}

impl Found {
    /// The string or comment that is the real fault, if any, and where it starts. The opener and the
    /// first words of an unclosed comment may well have parsed as tokens.
    #[cold]
    pub fn flaw(&self, scanner: &Scanner<'_>) -> Option<(usize, Flaw)> {
        let here = self.span.start();
        let at = |start: usize, mode: u8, is_next_to_it: bool| {
            let flaw = scanner.flaw(start, mode)?;
            let is_fault = scanner.lexicon().is_skip(flaw.token) || self.token == UNKNOWN && is_next_to_it;
            is_fault.then_some((start, flaw))
        };
        let mut earlier =
            scanner.runaways.iter().filter(|early| (self.since..here).contains(&early.span.start()));
        earlier
            .find_map(|early| at(early.span.start(), early.mode, early.span.end() == here))
            .or_else(|| at(here, scanner.open_mode(self.modes).mode, true))
    }
}

/// The first error in `input`, or none if it is a sentence.
pub(crate) fn explain(tables: &'static Tables, entry: u16, input: Input<'_>) -> Option<Error> {
    let mut scanner = Scanner::new(tables, input);
    let start = Span::new(scanner.start(), 0);
    let mut found = Found { token: UNKNOWN, span: start, modes: Top::EMPTY, since: 0 };
    let (mut engine, config, refusal) = Rejection::find(tables, entry, &mut || {
        found.modes = scanner.switch(found.modes, found.token, found.span);

        (found.token, found.span) = scanner.next_significant(found.span.end(), &mut found.modes);
        found.token
    })?;
    let rejection = Rejection::new(&mut engine, config, refusal, &|token| scanner.allows(found.modes, token));
    Some(syntax_error(&scanner, found, rejection).locate(input.bytes))
}

/// The error for a refused token in a text, not yet located.
#[cold]
pub(crate) fn syntax_error(scanner: &Scanner<'_>, found: Found, rejection: Rejection) -> Error {
    let (tables, bytes) = (scanner.tables, scanner.input.bytes);
    let end = tables.terminals.last().copied();
    if let Some(error) =
        wide_encoding_error(bytes).filter(|_| found.token == UNKNOWN || found.span.start() < 4)
    {
        return error.with_tokens(rejection.expected, None);
    }
    if let Some((start, flaw)) = found.flaw(scanner) {
        return flaw_error(scanner, start, &flaw).with_tokens(rejection.expected, None);
    }
    if found.token == UNKNOWN && found.span.is_empty() {
        let detail = format!("{}, found end of input", rejection.expectation());
        let detail = if rejection.expected.is_empty() { "the input ends inside it" } else { &detail };
        return unclosed_mode(scanner, found.modes, detail).with_tokens(rejection.expected, end);
    }
    let text = &bytes[found.span];
    let shown = match first_char(text) {
        _ if text.is_empty() => String::from("end of input"),
        None if found.token == UNKNOWN => format!("byte {}, which is not ASCII or UTF-8", quoted(text)),
        _ => quoted(text),
    };
    rejection.into_error(tables, found.token, &shown, found.span)
}

/// The error for text that is no token, where no parser expects anything.
pub(crate) fn lexical_error(scanner: &Scanner<'_>, span: Span, modes: Top) -> Error {
    if span.is_empty() {
        return unclosed_mode(scanner, modes, "the input ends inside it");
    }
    match scanner.flaw(span.start(), scanner.open_mode(modes).mode) {
        Some(flaw) => flaw_error(scanner, span.start(), &flaw),
        None => Error::of_kind(
            ErrorKind::UnknownText,
            span,
            format!("{} starts no token", quoted(&scanner.input.bytes[span])),
        ),
    }
}

#[cold]
fn unclosed_mode(scanner: &Scanner<'_>, modes: Top, detail: &str) -> Error {
    let opener = scanner.open_mode(modes).opener;
    let message = format!("unclosed {}: {detail}", quoted(&scanner.input.bytes[opener]));
    Error::of_kind(ErrorKind::Unclosed, opener, message)
}

#[cold]
fn flaw_error(scanner: &Scanner<'_>, start: usize, flaw: &Flaw) -> Error {
    let (bytes, token) = (scanner.input.bytes, scanner.tables.terminals[usize::from(flaw.token)]);
    let span = Span::new(start, flaw.end);
    let token = if token.is_anonymous() { quoted(&bytes[span]) } else { token.description().into() };
    match flaw.illegal {
        Some(illegal) if flaw.is_closed => {
            let message = format!("{} cannot stand in {token}", quoted(&bytes[illegal]));
            Error::of_kind(ErrorKind::UnknownText, span, message)
        }
        _ => {
            let place = if flaw.end == bytes.len() { "input" } else { "line" };
            Error::of_kind(
                ErrorKind::Unclosed,
                span,
                format!("{token} is unclosed at the end of the {place}"),
            )
        }
    }
}
