//! The cursor's methods for a text, which the grammar's own lexer scans on demand.
//!
//! The cursor always stands at the start of a token, since skipped text is passed right after each
//! match. Generated code may choose by the next byte and then scan only the token that it expects
//! (`peek`, `expect`, `take`), or it may choose by a whole token (`token`, `expect_token`, `bump`).

use super::verdicts::Verdicts;
use super::{Cursor, TokenSource, predicted_alternative};
use crate::parsing::actions::Mark;
use crate::parsing::engine::{Conditions, Rivalry, UNKNOWN_CONDITIONS};
use crate::parsing::explain::explain_from;
use crate::parsing::limits::Limits;
use crate::parsing::predictor::{Predictor, Scanned};
use crate::scanning::{Compiled, Failed, Inlined, Parsed, Place, Saved, Scanner};
use crate::{Error, Source, Span};
use core::cell::RefCell;
use ll1_format::{Address, Level, Lexeme, ModeId, Tables, TokenId, UNDECIDED};

pub struct OwnTokens<'input, G: Compiled> {
    source: &'input G::Source,
    /// The bytes of a stream that have gone before `source`.
    base: usize,
    place: Place,
    previous_end: usize,
    /// The token at `place`, or `UNDECIDED` if it has not been scanned.
    token: TokenId,
    token_end: usize,
    scanner: Scanner<'input>,
    /// `None` unless the grammar has a condition that reads a state.
    conditions: Option<StatefulConditions>,
}

#[derive(Default)]
struct StatefulConditions {
    /// Where the scanner found the next token without the parser's help, and what it found, if that was ambiguous.
    unsettled: Option<(Place, Lexeme)>,
    verdicts: RefCell<Verdicts>,
}

/// How far the tables have found that a rule goes, in a text that goes on after it.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The end of the last token that the rule can take.
    pub taken: usize,
    /// The end of that token again, if the rule can end there.
    pub end: Option<usize>,
    /// How much of the input the typed parser has to see.
    pub seen: usize,
}

/// Whether the `#[when]` of a token holds for a text.
type Holds<'a, G> = &'a dyn Fn(TokenId, &<G as Compiled>::Source) -> bool;

impl<G: Compiled> TokenSource for OwnTokens<'_, G> {
    #[inline(always)]
    fn tables(&self) -> &'static Tables {
        G::tables()
    }

    #[inline(always)]
    fn offset(&mut self) -> usize {
        self.place.offset
    }
}

/// The ways into a parser.
impl<'input, G: Compiled> Cursor<OwnTokens<'input, G>> {
    /// Parses all of `source` by `rule`, whose instructions in the tables start at `entry`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn parse<T>(
        source: &'input G::Source,
        entry: Address,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Result<T, Error> {
        let scanner = Scanner::new(G::tables(), source.input());
        let start = scanner.start();
        let mut cursor = Self::new(source, scanner, Place::at(start), 0);
        cursor.tokens.advance(start);
        match cursor.run(rule) {
            Ok(value) if cursor.tokens.is_at_end() => Ok(value),
            _ => Err(cursor.explained(entry, Saved::at(start)).locate(source)),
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
        let mut cursor = Self::new(seen, scanner, place, base);
        cursor.tokens.advance(place.offset);
        let parsed = cursor.run(rule);
        let last_end = cursor.tokens.previous_end;
        // The tables guess the conditions, and may have gone further than those allow.
        let is_cut_short = G::HAS_CONDITIONS && (extent.end.is_some() || last_end < extent.taken);
        match (parsed, extent.end) {
            (Ok(value), _) if is_cut_short => Ok((value, last_end.min(extent.taken))),
            (Ok(value), Some(end)) => Ok((value, end)),
            _ => {
                cursor.tokens.scanner.input = source.input();
                Err(cursor.explained(entry, start))
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(source: &'input G::Source, scanner: Scanner<'input>, place: Place, base: usize) -> Self {
        let needs_predictor = G::HAS_RIVALS && G::tables().program.needs_predictor;
        Cursor {
            tokens: OwnTokens {
                source,
                base,
                place,
                previous_end: place.offset,
                token: TokenId::UNDECIDED,
                token_end: 0,
                scanner,
                conditions: G::HAS_CONDITIONS.then(StatefulConditions::default),
            },
            limits: Limits::new(G::tables()),
            predictor: needs_predictor.then(|| Predictor::for_typed_parser(G::tables())),
        }
    }

    /// Why the parse from `start` has failed. Only the error of an action counts from `base`.
    #[cold]
    fn explained(self, entry: Address, start: Saved) -> Error {
        self.into_error(|tokens| {
            let (scanner, place) = Scanner::resume(G::tables(), tokens.scanner.input, start);
            let rivalry = const {
                if G::HAS_RIVALS {
                    Rivalry::ANY
                } else {
                    Rivalry::NONE
                }
            };
            match tokens.conditions {
                Some(StatefulConditions { verdicts, .. }) if G::HAS_CONDITIONS => {
                    let known = verdicts.into_inner().into_conditions(tokens.place.offset);
                    explain_from(scanner, place, entry, rivalry, Some(&known))
                }
                _ => explain_from(scanner, place, entry, rivalry, None),
            }
        })
    }
}

/// Matching tokens.
impl<'input, G: Compiled> Cursor<OwnTokens<'input, G>> {
    /// The next byte, or 0xFF at the end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek(&self) -> u8 {
        match self.tokens.bytes().get(self.tokens.place.offset) {
            Some(&byte) => byte,
            None => 0xFF,
        }
    }

    /// The next token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn token(&mut self) -> TokenId {
        if self.tokens.token == TokenId::UNDECIDED {
            self.tokens.scan_out_of_line();
        }
        self.tokens.token
    }

    /// The token `distance` places after the next. If only the predictor can tell, it is a token that no decision knows.
    pub fn nth(&mut self, distance: usize) -> TokenId {
        if self.predictor.as_ref().is_some_and(Predictor::has_script) {
            return TokenId::UNKNOWN;
        }
        let lexeme = (self.token(), self.tokens.token_end);
        let mut place = self.tokens.place;
        self.tokens.scanner.aside(place, |scanner| {
            scanner.pass(&Inlined::<G>::new(), &mut place, lexeme);
            scanner.token_ahead(place, distance)
        })
    }

    /// Matches a literal that no longer token begins with.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect<const N: usize>(&mut self, literal: &[u8; N]) -> Parsed<&'input G::Source> {
        let start = self.tokens.place.offset;
        match self
            .tokens
            .bytes()
            .get(start..)
            .and_then(<[u8]>::first_chunk)
        {
            Some(found) if found == literal => Ok(self.tokens.take_until(start + N)),
            _ => Err(Failed),
        }
    }

    /// Matches `token` by `scan`, the part of the automaton that the token's first bytes lead to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(
        &mut self,
        token: TokenId,
        scan: fn(&[u8], usize) -> Lexeme,
    ) -> Parsed<&'input G::Source> {
        let tokens = &mut self.tokens;
        let needs_tables = G::BACKTRACKS && tokens.scanner.is_in_dead_end(tokens.place.offset);
        let (found, mut end) = if needs_tables {
            UNDECIDED
        } else {
            scan(tokens.bytes(), tokens.place.offset)
        };
        if found != token {
            end = tokens.end_by_tables(token)?;
        }
        Ok(tokens.take_until(end))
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

    /// Matches the token that [`Self::token`] has just given.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump(&mut self) -> &'input G::Source {
        let start = self.tokens.place.offset;
        let end = self.tokens.token_end;
        self.tokens.pass_token();
        self.tokens.source.slice(start, end)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mark(&mut self) -> Mark {
        let tokens = &self.tokens;
        let next_start = if tokens.is_at_dedent() {
            tokens.previous_end
        } else {
            tokens.place.offset
        };
        Mark {
            previous_end: tokens.base + tokens.previous_end,
            next_start: tokens.base + next_start,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&self, span: Span) -> &'input G::Source {
        let tokens = &self.tokens;
        tokens
            .source
            .slice(span.start() - tokens.base, span.end() - tokens.base)
    }
}

/// Asking the predictor. Each method takes the address of the instruction that the parser is at.
impl<G: Compiled> Cursor<OwnTokens<'_, G>> {
    /// Finds out what the next token is, right after a match.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn settle(&mut self, at: u16, holds: Holds<'_, G>) {
        if G::tables().is_ambiguous(self.token()) {
            self.settle_ambiguous(at, holds);
        }
    }

    #[inline(never)]
    fn settle_ambiguous(&mut self, at: u16, holds: Holds<'_, G>) {
        let Some(predictor) = &mut self.predictor else {
            return;
        };
        let tokens = &mut self.tokens;
        if let (true, Some(conditions)) = (G::HAS_CONDITIONS, &mut tokens.conditions) {
            conditions.unsettled = Some((tokens.place, (tokens.token, tokens.token_end)));
            let verdicts = conditions.verdicts.get_mut();
            verdicts.advance_to(tokens.place.offset);
            if !verdicts.are_current(&as_conditions::<G>(tokens.source, holds)) {
                verdicts.forget_ahead();
                predictor.forget();
            }
        }
        let (place, (token, end)) = tokens.read_ahead(holds, |text| {
            let lexeme = predictor.settle(Address(at), text, text.conditions, None);
            (text.place, lexeme)
        });
        tokens.place = place;
        tokens.token = token;
        tokens.token_end = end;
    }

    /// Finds out again what the next token is, after an action that may have changed a condition.
    pub fn settle_again(&mut self, at: u16, holds: Holds<'_, G>) {
        let tokens = &mut self.tokens;
        let (Some(predictor), Some(conditions)) = (&mut self.predictor, &mut tokens.conditions)
        else {
            return;
        };
        let start = conditions
            .unsettled
            .map_or(tokens.place, |(place, _)| place);
        let verdicts = conditions.verdicts.get_mut();
        verdicts.advance_to(start.offset);
        if !predictor.has_guessed()
            && verdicts.outlast_action(&as_conditions::<G>(tokens.source, holds))
        {
            return;
        }
        verdicts.forget_ahead();
        predictor.forget();
        if let Some((place, (token, end))) = conditions.unsettled {
            tokens.place = place;
            tokens.token = token;
            tokens.token_end = end;
            self.settle_ambiguous(at, holds);
        }
    }

    /// The alternative to take at a decision that the next token does not settle.
    pub fn decide(&mut self, at: u16, forbidden: Level, holds: Holds<'_, G>) -> Parsed<usize> {
        let token = self.token();
        let predictor = self.predictor.as_mut().ok_or(Failed)?;
        self.tokens.read_ahead(holds, |text| {
            predicted_alternative(predictor, at, token, forbidden, text)
        })
    }
}

/// Makes `holds` a function of spans in `source`.
fn as_conditions<'a, G: Compiled>(
    source: &'a G::Source,
    holds: Holds<'a, G>,
) -> impl Fn(TokenId, Span) -> Option<bool> + 'a {
    move |token, span| Some(holds(token, source.slice(span.start(), span.end())))
}

impl<'input, G: Compiled> OwnTokens<'input, G> {
    /// Lets `read` read on from the next token, and notes the verdict of each condition that it asks.
    #[inline(always)]
    fn read_ahead<T>(
        &mut self,
        holds: Holds<'_, G>,
        read: impl FnOnce(&mut Scanned<'_, 'input>) -> T,
    ) -> T {
        let ask = as_conditions::<G>(self.source, holds);
        let ask_and_note = |token: TokenId, span: Span| {
            let verdict = ask(token, span)?;
            self.conditions
                .as_ref()?
                .verdicts
                .borrow_mut()
                .note(token, span, verdict);
            Some(verdict)
        };
        let conditions: Conditions<'_> = if G::HAS_CONDITIONS {
            &ask_and_note
        } else {
            UNKNOWN_CONDITIONS
        };
        read(&mut Scanned {
            scanner: &mut self.scanner,
            place: self.place,
            lexeme: (self.token, self.token_end),
            conditions,
            trusts_conditions: G::HAS_CONDITIONS,
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes(&self) -> &'input [u8] {
        self.source.as_ref()
    }

    /// Whether the next token is a DEDENT. In spans, that stands right after the token before it, so
    /// that a block does not include the comments after it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_at_dedent(&self) -> bool {
        let indentation = G::tables().lexicon.indentation;
        indentation.is_some_and(|indentation| self.token == indentation.dedent)
    }

    fn is_at_end(&self) -> bool {
        let lexicon = &G::tables().lexicon;
        if lexicon.indentation.is_some() {
            return self.token == G::tables().end();
        }
        let is_in_mode = lexicon.has_modes() && self.scanner.open_mode(self.place).depth > 0;
        self.place.offset == self.bytes().len() && !is_in_mode
    }

    /// The end of the next token, if the tables find that it is `token`.
    #[cold]
    #[inline(never)]
    fn end_by_tables(&mut self, token: TokenId) -> Parsed<usize> {
        let (found, end) = self.scanner.scan_by_tables(self.place.offset, ModeId::MAIN);
        if found == token { Ok(end) } else { Err(Failed) }
    }

    /// Where one decision needed a whole token the next often does too, so this scans the next at once.
    #[inline(never)]
    fn pass_token(&mut self) {
        if !self.is_at_dedent() {
            self.previous_end = self.token_end;
        }
        if let (true, Some(conditions)) = (G::HAS_CONDITIONS, &mut self.conditions) {
            conditions.unsettled = None;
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

    /// Moves past a token that ends at `end`, and past the skipped text after it.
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
            self.scan_out_of_line();
        }
    }

    #[inline(never)]
    fn scan_out_of_line(&mut self) {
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
}
