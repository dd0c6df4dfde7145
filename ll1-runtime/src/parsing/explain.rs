//! Turns a refused token into an error, with the exact set of tokens that could have stood there.

use super::engine::{Config, Engine, MOST_WORK, Refusal, Rivalry, Text};
use crate::error::RawError;
use crate::error::wide_encoding_error;
use crate::input::text::{first_char, quoted};
use crate::scanning::{
    Linked, MalformedToken, Place, Scanner, malformed_token_error, misaligned, unclosed_mode,
};
use crate::{ErrorKind, Span};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use ll1_format::{Address, Input, ModeId, Tables, TokenId};

/// The most choices that a message lists.
const MOST_LISTED: usize = 8;

/// Why the engine refused a token, and what it would have taken.
pub struct Rejection<'a> {
    refusal: Refusal,
    expected: Vec<TokenId>,
    /// The same set for a reader, in which a named rule stands for the tokens that begin it.
    choices: Vec<&'a str>,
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
        let (mut expected, mut choices) = (Vec::new(), Vec::<(u32, &str)>::new());
        let mut operators: Vec<&str> = Vec::new();
        let tables = engine.tables;
        for token in tables.tokens_and_end().filter(|&token| allows(token)) {
            let terminal = &tables.terminals[token.index()];
            configs
                .iter()
                .for_each(|config| engine.frames.freeze(config.stack));
            let before = engine.frames.frozen();
            if let Some(next) = configs
                .iter()
                .find_map(|&config| engine.after(config, token).ok())
            {
                let choice = engine
                    .begun_rule(&next, before)
                    .unwrap_or(terminal.description());
                expected.push(token);
                let is_operator = !engine.tables.recovery.is_separator(token)
                    && engine.took_operator(&next, before);
                operators.extend(is_operator.then_some(choice));
                if choices.iter().all(|known| known.1 != choice) {
                    choices.push((engine.cost(&next), choice));
                }
            }
        }
        if choices.len() > MOST_LISTED && operators.len() > MOST_LISTED / 2 {
            choices.retain(|choice| !operators.contains(&choice.1));
            choices.insert(
                choices.len() - usize::from(expected.last() == Some(&tables.end())),
                (0, "an operator"),
            );
        }
        // Where the list is cut short, it shows the tokens that close what is open.
        if choices.len() > MOST_LISTED {
            for place in 0..MOST_LISTED {
                let nearest = (place..choices.len())
                    .min_by_key(|&index| choices[index].0)
                    .unwrap_or(place);
                let choice = choices.remove(nearest);
                choices.insert(place, choice);
            }
        }
        Rejection {
            refusal,
            expected,
            choices: choices.into_iter().map(|choice| choice.1).collect(),
        }
    }

    /// Feeds tokens until one is refused, or gives none if they are a sentence.
    pub fn find(
        engine: &mut Engine,
        entry: Address,
        next: &mut dyn FnMut(&mut Engine, Config) -> TokenId,
    ) -> Option<(Config, Refusal)> {
        let mut config = Config::new(entry);
        for count in 1u64.. {
            let token = next(engine, config);
            match engine.after(config, token) {
                Ok(_) if token == engine.tables.end() => break,
                Ok(next) => config = next,
                Err(refusal) => return Some((config, refusal)),
            }
            if count % 1024 == 0 {
                engine.compact(&mut config);
            }
        }
        None
    }

    #[cold]
    fn expectation(&self) -> String {
        let (listed, more) = match self.choices.len() {
            count if count > MOST_LISTED => {
                (&self.choices[..MOST_LISTED - 1], count - (MOST_LISTED - 1))
            }
            _ => (&self.choices[..], 0),
        };
        let mut text = String::from(if listed.is_empty() {
            "expected nothing"
        } else {
            "expected "
        });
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
    pub fn into_error(self, tables: &Tables, token: TokenId, found: &str, span: Span) -> RawError {
        let kind = match token {
            TokenId::UNKNOWN => ErrorKind::UnknownText,
            _ if self.refusal == Refusal::TooDeep => ErrorKind::TooDeep,
            _ if self.refusal == Refusal::TooAmbiguous => ErrorKind::TooAmbiguous,
            _ if token == tables.end() => ErrorKind::UnexpectedEnd,
            _ => ErrorKind::UnexpectedToken,
        };
        let message = match kind {
            ErrorKind::TooDeep => {
                format!(
                    "nesting is deeper than `#[max_depth = {}]` allows",
                    tables.program.max_depth
                )
            }
            ErrorKind::TooAmbiguous => format!(
                "`#[lookahead(*)]` has so many ways left to read this that one token takes more than {MOST_WORK} steps"
            ),
            _ => format!("{}, found {found}", self.expectation()),
        };
        let found = tables
            .lexicon
            .candidates_of(&token)
            .last()
            .copied()
            .filter(|&token| token <= tables.end());
        RawError::of_kind(kind, span, message).with_tokens(self.expected, found)
    }
}

/// A refused token in a text.
#[derive(Clone, Copy)]
pub struct Found {
    pub token: TokenId,
    pub place: Place,
    pub end: usize,
    /// The offset after the last edit of a repair. No fault is looked for before it.
    pub since: usize,
    /// The token before it and its start, if those are known.
    pub previous: Option<(TokenId, usize)>,
}

impl Found {
    pub fn span(&self) -> Span {
        Span::new(self.place.offset, self.end)
    }

    /// Whether it is the end of the input, or a token that the end has cut off and that could become one which fits.
    fn can_be_mended_by_more(&self, scanner: &Scanner<'_>, expected: &[TokenId]) -> bool {
        let (mode, length) = (scanner.mode(self.place), scanner.input.bytes.len());
        let fits = |token: &TokenId| scanner.lexicon().is_skip(*token) || expected.contains(token);
        let could_be = |start: usize| scanner.continuations(start, mode).unwrap_or_default();
        self.place.offset == length
            || could_be(self.place.offset).iter().any(fits)
            || self
                .previous
                .is_some_and(|(token, start)| could_be(start).contains(&token))
            || self.malformed_token(scanner).is_some_and(|(_, flaw)| {
                flaw.end == length && flaw.illegal.is_none() && fits(&flaw.token)
            })
    }

    /// The string or comment that is the real fault, if any, and where it starts. The opener and the
    /// first words of an unclosed comment may well have parsed as tokens.
    #[cold]
    pub fn malformed_token(&self, scanner: &Scanner<'_>) -> Option<(usize, MalformedToken)> {
        let here = self.place.offset;
        let at = |start: usize, mode: ModeId, is_next_to_it: bool| {
            let flaw = scanner.malformed_token(start, mode)?;
            let is_fault = scanner.lexicon().is_skip(flaw.token)
                || self.token == TokenId::UNKNOWN && is_next_to_it;
            is_fault.then_some((start, flaw))
        };
        let mut earlier = scanner
            .runaways
            .iter()
            .filter(|early| (self.since..here).contains(&early.span.start()));
        earlier
            .find_map(|early| at(early.span.start(), early.mode, early.span.end() == here))
            .or_else(|| at(here, scanner.mode(self.place), true))
    }
}

/// What the typed parser found out about the `#[when]` conditions.
#[derive(Clone, Copy)]
pub struct Verdicts<'a> {
    /// The offset and the token of each that held, in order.
    pub held: &'a [(usize, TokenId)],
    /// The offset of its last token.
    pub until: usize,
}

/// The first error in `input`, or none if it is a sentence.
pub fn explain(tables: &Tables, entry: Address, input: Input<'_>) -> Option<RawError> {
    let scanner = Scanner::new(tables, input);
    let place = Place::at(scanner.start());
    explain_from(scanner, place, entry, Rivalry::ANY, None).map(|error| error.locate(input.bytes))
}

/// The same from `place` on, not yet located.
pub fn explain_from(
    mut scanner: Scanner<'_>,
    place: Place,
    entry: Address,
    rivalry: Rivalry,
    verdicts: Option<Verdicts<'_>>,
) -> Option<RawError> {
    let mut engine = Engine::with(scanner.tables, rivalry);
    let conditions = &|token: TokenId, span: Span| {
        let held = verdicts
            .filter(|verdicts| span.start() <= verdicts.until)?
            .held;
        let from_here = &held[held.partition_point(|verdict| verdict.0 < span.start())..];
        Some(
            from_here
                .iter()
                .take_while(|verdict| verdict.0 == span.start())
                .any(|verdict| verdict.1 == token),
        )
    };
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

/// The error for a refused token in a text, not yet located.
#[cold]
pub fn syntax_error(scanner: &Scanner<'_>, found: Found, rejection: Rejection) -> RawError {
    let is_incomplete = rejection.refusal == Refusal::Syntax
        && found.can_be_mended_by_more(scanner, &rejection.expected);
    describe(scanner, found, rejection).incomplete_if(is_incomplete)
}

fn describe(scanner: &Scanner<'_>, found: Found, rejection: Rejection) -> RawError {
    let (tables, bytes) = (scanner.tables, scanner.input.bytes);
    let end = Some(tables.end());
    if let Some(error) = wide_encoding_error(bytes)
        .filter(|_| found.token == TokenId::UNKNOWN || found.span().start() < 4)
    {
        return error.with_tokens(rejection.expected, None);
    }
    if found.token == TokenId::MISALIGNED {
        return misaligned(scanner, found.place).with_tokens(rejection.expected, None);
    }
    if let Some((start, flaw)) = found.malformed_token(scanner) {
        return malformed_token_error(scanner, start, &flaw).with_tokens(rejection.expected, None);
    }
    if found.token == TokenId::UNKNOWN && found.span().is_empty() {
        let detail = format!("{}, found end of input", rejection.expectation());
        let detail = if rejection.expected.is_empty() {
            "the input ends inside it"
        } else {
            &detail
        };
        return unclosed_mode(scanner, found.place, detail).with_tokens(rejection.expected, end);
    }
    let text = &bytes[found.span()];
    let terminal = tables
        .lexicon
        .candidates_of(&found.token)
        .last()
        .and_then(|token| tables.terminals.get(token.index()));
    // Blanks between backticks say less than a name does.
    let name = terminal
        .filter(|terminal| text.trim_ascii().is_empty() && terminal.description() != terminal.name);
    if let Some(terminal) = name {
        return rejection.into_error(tables, found.token, terminal.description(), found.span());
    }
    let shown = match first_char(text) {
        _ if text.is_empty() => String::from("end of input"),
        None if found.token == TokenId::UNKNOWN => {
            format!("byte {}, which is not ASCII or UTF-8", quoted(text))
        }
        _ => quoted(text),
    };
    rejection.into_error(tables, found.token, &shown, found.span())
}
