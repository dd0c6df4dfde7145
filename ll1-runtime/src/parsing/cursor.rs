//! The cursor that generated functions run on.
//!
//! It always stands at the start of a token: skipped text is passed right after each match. It
//! keeps no record of what was expected. A failure is an empty value, and the table engine reads
//! the input again to explain it.
//!
//! Its methods are inlined only in optimised builds. Elsewhere that would make the frames of rules large.

use super::actions::Mark;
use super::engine::Rivalry;
use super::explain::{Verdicts, explain_from};
use super::limits::Limits;
use super::operators::Forbidden;
use super::predictor::{Predictor, Scanned};
use crate::error::ActionError;
use crate::scanning::{Compiled, Failed, Inlined, Parsed, Place, Saved, Scanner};
use crate::{Error, Source, Span};
use alloc::vec::Vec;
use core::cell::RefCell;
use ll1_format::{Address, Level, Lexeme, ModeId, TokenId, UNDECIDED};

pub struct Parser<'input, G: Compiled> {
    source: &'input G::Source,
    /// The bytes of a stream that have gone before `source`.
    base: usize,
    place: Place,
    previous_end: usize,
    /// The token at `place`, or undecided if it has not been scanned.
    token: TokenId,
    token_end: usize,
    limits: Limits,
    scanner: Scanner<'input>,
    /// None unless the grammar needs one.
    prediction: Option<Prediction>,
}

/// How far the tables have found that a rule goes, in a text that goes on after it.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The end of the last token that the rule can take.
    pub taken: usize,
    /// The same, if the rule can end there.
    pub end: Option<usize>,
    /// How much of the input the typed parser has to see.
    pub seen: usize,
}

struct Prediction {
    predictor: Predictor<'static>,
    /// Where the blind scan found the next token, and what it found, if that was ambiguous.
    unsettled: Option<(Place, Lexeme)>,
    /// The conditions that have held, which the tables could not find out again.
    held: RefCell<Vec<(usize, TokenId)>>,
}

/// Whether the `#[when]` of a token holds for a text.
type Holds<'a, G> = &'a dyn Fn(TokenId, &<G as Compiled>::Source) -> bool;

impl<'input, G: Compiled> Parser<'input, G> {
    /// Parses all of `source` by `rule`, whose instructions in the tables start at `entry`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn parse<T>(
        source: &'input G::Source,
        entry: Address,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Result<T, Error> {
        let scanner = Scanner::new(G::tables(), source.input());
        let start = scanner.start();
        let mut parser = Parser::new(source, scanner, Place::at(start), 0);
        match parser.run(rule) {
            Ok(value) if parser.is_at_end() => Ok(value),
            _ => Err(parser.into_error(entry, Saved::at(start)).locate(source)),
        }
    }

    /// Parses from `start` on, as far as the tables have found that `rule` goes, and gives the end of its last token.
    /// Spans count from `base` bytes before `source`. An error is not yet located.
    #[inline]
    pub fn part<T>(
        source: &'input G::Source,
        entry: Address,
        start: Saved,
        extent: Extent,
        base: usize,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Result<(T, usize), Error> {
        let seen = source.slice(0, extent.seen);
        let (scanner, place) = Scanner::resume(G::tables(), seen.input(), start.clone());
        let mut parser = Parser::new(seen, scanner, place, base);
        // The tables do not know the conditions, and may have gone further than those allow.
        match (parser.run(rule), extent.end) {
            (Ok(value), end)
                if G::HAS_CONDITIONS && (end.is_some() || parser.previous_end < extent.taken) =>
            {
                Ok((value, parser.previous_end.min(extent.taken)))
            }
            (Ok(value), Some(end)) => Ok((value, end)),
            _ => {
                parser.scanner.input = source.input();
                Err(parser.into_error(entry, start))
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(source: &'input G::Source, scanner: Scanner<'input>, place: Place, base: usize) -> Self {
        let prediction =
            (G::HAS_RIVALS && G::tables().program.needs_predictor).then(|| Prediction {
                predictor: Predictor::new(G::tables()),
                unsettled: None,
                held: RefCell::default(),
            });
        Parser {
            source,
            base,
            place,
            previous_end: place.offset,
            token: TokenId::UNDECIDED,
            token_end: 0,
            limits: Limits::new(G::tables()),
            scanner,
            prediction,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.advance(self.place.offset);
        #[cfg(feature = "stacker")]
        let rule = |parser: &mut Self| parser.with_room(rule);
        rule(self)
    }

    /// Makes a nested `call`, on a new piece of stack if this one is running out.
    #[cfg(feature = "stacker")]
    pub fn with_room<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        super::limits::with_room(self, |parser| &mut parser.limits, call)
    }

    /// Why the parse from `start` has failed. Only the error of an action counts from `base`.
    #[cold]
    fn into_error(self, entry: Address, start: Saved) -> Error {
        let held = self
            .prediction
            .map(|prediction| prediction.held.into_inner())
            .unwrap_or_default();
        let (verdicts, (scanner, place)) = (
            Verdicts {
                held: &held,
                until: self.place.offset,
            },
            Scanner::resume(G::tables(), self.scanner.input, start),
        );
        let rivalry = const {
            if G::HAS_RIVALS {
                Rivalry::ANY
            } else {
                Rivalry::NONE
            }
        };
        if let Some(error) = self.limits.error {
            return error;
        }
        let error = explain_from(scanner, place, entry, rivalry, Some(verdicts));
        error
            .unwrap_or_else(|| Error::unexplained(verdicts.until))
            .named(G::tables())
    }

    fn is_at_end(&self) -> bool {
        if G::tables().lexicon.indentation.is_some() {
            return self.token == G::tables().end();
        }

        self.place.offset == self.bytes().len()
            && (!G::tables().lexicon.has_modes() || self.scanner.open_mode(self.place).depth == 0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes(&self) -> &'input [u8] {
        self.source.as_ref()
    }

    /// The next byte; 0xFF at the end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek(&self) -> u8 {
        match self.bytes().get(self.place.offset) {
            Some(&byte) => byte,
            None => 0xFF,
        }
    }

    /// The next token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn token(&mut self) -> TokenId {
        if self.token == TokenId::UNDECIDED {
            self.scan_slowly();
        }
        self.token
    }

    /// The token `distance` places after the next, or one that no decision knows if only the predictor can tell.
    pub fn nth(&mut self, distance: usize) -> TokenId {
        if self
            .prediction
            .as_ref()
            .is_some_and(|prediction| prediction.predictor.has_script())
        {
            return TokenId::UNKNOWN;
        }
        let (token, mut place) = (self.token(), self.place);
        self.scanner.aside(place, |scanner| {
            scanner.pass(&Inlined::<G>::new(), &mut place, (token, self.token_end));
            scanner.token_ahead(place, distance)
        })
    }

    /// Tells the predictor that the instruction `call` has been run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn enter(&mut self, call: u16) {
        if let Some(prediction) = &mut self.prediction {
            prediction
                .predictor
                .enter(G::tables().program.op(Address(call)));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leave(&mut self) {
        if let Some(prediction) = &mut self.prediction {
            prediction.predictor.leave();
        }
    }

    /// Finds out what the next token is, right after a match. The instruction `at` comes next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn settle(&mut self, at: u16, holds: Holds<'_, G>) {
        if G::tables().is_ambiguous(self.token()) {
            self.settle_ambiguous(at, holds);
        }
    }

    #[inline(never)]
    fn settle_ambiguous(&mut self, at: u16, holds: Holds<'_, G>) {
        let Some(Prediction {
            predictor,
            unsettled,
            held,
        }) = &mut self.prediction
        else {
            return;
        };
        let (source, lexeme) = (self.source, (self.token, self.token_end));
        *unsettled = Some((self.place, lexeme));
        let conditions = &|token: TokenId, span: Span| {
            Some(holds(token, source.slice(span.start(), span.end())))
        };
        let noted = &|token: TokenId, span: Span| {
            conditions(token, span).inspect(|&is_true| {
                held.borrow_mut()
                    .extend(is_true.then_some((span.start(), token)))
            })
        };
        let mut text = Scanned {
            scanner: &mut self.scanner,
            place: self.place,
            lexeme,
            conditions,
            trusts_conditions: G::HAS_CONDITIONS,
        };
        (self.token, self.token_end) = predictor.settle(Address(at), &mut text, noted, None);
        self.place = text.place;
    }

    /// The same after an action that may have changed a condition.
    pub fn settle_again(&mut self, at: u16, holds: Holds<'_, G>) {
        let Some(Prediction {
            predictor,
            unsettled,
            held,
        }) = &mut self.prediction
        else {
            return;
        };
        predictor.forget();
        if let Some((place, lexeme)) = *unsettled {
            let held = held.get_mut();
            held.truncate(held.partition_point(|verdict| verdict.0 < place.offset));
            (self.place, (self.token, self.token_end)) = (place, lexeme);
            self.settle_ambiguous(at, holds);
        }
    }

    /// The alternative to take at the decision `at`, which the next token does not settle.
    pub fn decide(&mut self, at: u16, forbidden: Level, holds: Holds<'_, G>) -> Parsed<usize> {
        let (program, source, lexeme) = (
            &G::tables().program,
            self.source,
            (self.token(), self.token_end),
        );
        let conditions = &|token: TokenId, span: Span| {
            Some(holds(token, source.slice(span.start(), span.end())))
        };
        let ahead = &mut Scanned {
            scanner: &mut self.scanner,
            place: self.place,
            lexeme,
            conditions,
            trusts_conditions: G::HAS_CONDITIONS,
        };
        let further = program.op(program.choose(program.op(Address(at)), lexeme.0));
        let fork = self.prediction.as_mut().and_then(|prediction| {
            prediction
                .predictor
                .decide(further, Forbidden::new(forbidden), ahead)
        });
        fork.map(|fork| fork.alternative().into()).ok_or(Failed)
    }

    /// Matches a literal that no longer token begins with.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect<const N: usize>(&mut self, literal: &[u8; N]) -> Parsed<&'input G::Source> {
        match self
            .bytes()
            .get(self.place.offset..)
            .and_then(<[u8]>::first_chunk)
        {
            Some(found) if found == literal => Ok(self.take_until(self.place.offset + N)),
            _ => Err(Failed),
        }
    }

    /// Matches `token` by the part of the automaton that its first bytes lead to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(
        &mut self,
        token: TokenId,
        scan: fn(&[u8], usize) -> Lexeme,
    ) -> Parsed<&'input G::Source> {
        let is_careful = G::BACKTRACKS && self.scanner.is_in_dead_end(self.place.offset);
        let (found, mut end) = if is_careful {
            UNDECIDED
        } else {
            scan(self.bytes(), self.place.offset)
        };
        if found != token {
            end = self.retry(token)?;
        }
        Ok(self.take_until(end))
    }

    #[cold]
    #[inline(never)]
    fn retry(&mut self, token: TokenId) -> Parsed<usize> {
        let (found, end) = self.scanner.scan_by_tables(self.place.offset, ModeId::MAIN);
        if found == token { Ok(end) } else { Err(Failed) }
    }

    /// Matches `token` by the whole automaton.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect_token(&mut self, token: TokenId) -> Parsed<&'input G::Source> {
        if self.token() == token {
            Ok(self.bump())
        } else {
            Err(Failed)
        }
    }

    /// Matches the token that [`Parser::token`] has just given.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump(&mut self) -> &'input G::Source {
        let (start, end) = (self.place.offset, self.token_end);
        self.pass_token();
        self.source.slice(start, end)
    }

    /// Where one decision needed a whole token the next often does, so this scans it at once.
    #[inline(never)]
    fn pass_token(&mut self) {
        self.previous_end = self.token_end;
        if let (true, Some(prediction)) = (G::HAS_CONDITIONS, &mut self.prediction) {
            prediction.unsettled = None;
        }
        self.scanner.pass(
            &Inlined::<G>::new(),
            &mut self.place,
            (self.token, self.token_end),
        );
        self.scan();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_until(&mut self, end: usize) -> &'input G::Source {
        let text = self.source.slice(self.place.offset, end);
        self.advance(end);
        text
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, end: usize) {
        if G::KEEPS_MARKS {
            self.previous_end = end;
        }
        if G::PEEKS_TOKENS {
            self.token = TokenId::UNDECIDED;
        }
        self.place.offset = G::blanks(self.bytes(), end);
        if G::may_skip(self.bytes(), self.place.offset) {
            self.scan_slowly();
        }
    }

    #[inline(never)]
    fn scan_slowly(&mut self) {
        self.scan();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan(&mut self) {
        let mut place = self.place;
        (self.token, self.token_end) =
            self.scanner
                .next_token(&mut Inlined::<G>::new(), &mut place, None);
        self.place = place;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mark(&mut self) -> Mark {
        Mark {
            previous_end: self.base + self.previous_end,
            next_start: self.base + self.place.offset,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&self, span: Span) -> &'input G::Source {
        self.source
            .slice(span.start() - self.base, span.end() - self.base)
    }

    /// Enters a turn of a recursive cycle.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn descend(&mut self) -> Parsed<()> {
        self.limits.descend(self.place.offset)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ascend(&mut self) {
        self.limits.ascend();
    }

    /// Ends the parse with the error of a `try` action.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fail_action(&mut self, source: ActionError, span: Span) -> Failed {
        self.limits.fail_action(source, span)
    }
}
