//! Finds how far a rule goes in a text that goes on after it, running no action.
//!
//! The typed parser then sees only that much. So it needs no other end than that of its input, and runs each
//! action once, also where the text arrives in pieces.

use super::cautious::Cautious;
use crate::parsing::table_parser::Feed;
use crate::parsing::{Backend, recognizer};
use ll1_format::{Address, Input, ModeId, Op, Tables, TokenId};
use ll1_runtime::error::RawError;
use ll1_runtime::input::text::first_char;
use ll1_runtime::parsing::{
    Config, Engine, Extent, Forbidden, Found, Predictor, Refusal, Rejection, Rivalry, Text,
    UNKNOWN_CONDITIONS, explain_from, syntax_error,
};
use ll1_runtime::scanning::{Automaton, Linked, Saved, Scanner};

/// A stretch of a buffer that holds one use of a rule, as far as the tables can tell.
pub struct Part {
    pub start: Saved,
    pub extent: Extent,
    /// The bytes of a stream that have gone before the buffer.
    pub base: usize,
}

impl Part {
    /// The part at the start of `input` that the rule at `entry` takes.
    pub fn prefix(tables: &Tables, entry: Address, input: Input<'_>) -> Part {
        let start = Saved::at(Scanner::new(tables, input).start());
        let mut search = Search::new(tables, entry, start.clone());
        search.automaton.is_off = true;
        let extent = search.run(input).unwrap_or(extent_until(0));
        Part {
            start,
            extent,
            base: 0,
        }
    }

    /// Stands in for the typed parser where no action is to run. Gives the end of the part's last
    /// token, or an error that is not yet located.
    pub fn check(
        self,
        tables: &Tables,
        entry: Address,
        input: Input<'_>,
    ) -> Result<usize, RawError> {
        if let Some(end) = self.extent.end {
            return Ok(end);
        }
        let (scanner, place) = Scanner::resume(tables, input, self.start);
        let error = explain_from(scanner, place, entry, Rivalry::ANY, None);
        Err(error.unwrap_or_else(|| RawError::unexplained(place.offset)))
    }
}

/// The extent of a rule that can end at `end`, where it stops.
fn extent_until(end: usize) -> Extent {
    Extent {
        taken: end,
        end: Some(end),
        seen: end,
    }
}

/// The extent of an item and the start of the token after it, if the compiled automaton alone is sure of both.
#[inline]
pub(super) fn plain_item<B: Backend>(
    tables: &Tables,
    entry: Address,
    bytes: &[u8],
    start: usize,
) -> Option<(Extent, usize)> {
    let Tables {
        program, lexicon, ..
    } = B::known(tables);
    if program.needs_predictor
        || lexicon.has_modes()
        || lexicon.indentation.is_some()
        || !lexicon.looks.is_empty()
    {
        return None;
    }
    let feed = || Plain {
        tables,
        automaton: B::automaton(false),
        bytes,
        taken: start,
        start,
        end: start,
        is_sure: true,
    };
    let (is_item, feed, ()) = recognizer::run::<B, _, _>(tables, entry, || (feed(), ()));
    (is_item && feed.is_sure && feed.taken > start)
        .then_some((extent_until(feed.taken), feed.start))
}

/// The tokens of a grammar that needs nothing but its compiled automaton.
struct Plain<'a, B> {
    tables: &'a Tables,
    automaton: B,
    bytes: &'a [u8],
    /// The end of the token before the last one given, and the span of that one.
    taken: usize,
    start: usize,
    end: usize,
    is_sure: bool,
}

impl<'a, B: Backend> Feed<'a> for Plain<'a, B> {
    const ENDS_ANYWHERE: bool = true;

    #[inline(never)]
    fn next(&mut self, _: Address) -> (u32, TokenId) {
        self.taken = self.end;
        loop {
            self.start = self.automaton.blanks(self.bytes, self.end);
            let (token, end) = B::compiled_scan(self.bytes, self.start);
            if token == TokenId::UNDECIDED || end == self.bytes.len() {
                self.is_sure = false;
                return (0, TokenId::UNKNOWN);
            }
            self.end = end;
            if !B::known(self.tables).lexicon.is_skip(token) {
                return (0, token);
            }
        }
    }

    fn decide(&mut self, _: Op, _: Forbidden) -> Option<Op> {
        None
    }

    #[inline(always)]
    fn predictor(&mut self) -> Option<&mut Predictor<'a>> {
        None
    }
}

/// A search for an extent, which can stop at the end of its input and go on when there is more.
pub(super) struct Search<'a> {
    engine: Engine<'a>,
    config: Config,
    pub automaton: Cautious,
    /// Where the rule's first token starts, once there is one.
    pub first: Option<Saved>,
    /// Where the search has got to.
    pub next: Saved,
    /// Right after the last token, if what this rule has skipped since may be a token for the next.
    pub after_last: Option<Saved>,
    /// The last token that has text.
    last: Option<Last>,
    /// Whether it is known that some token can come next.
    can_go_on: bool,
    /// The token that it has stopped at, if it has been refused.
    pub refused: Option<(Found, Refusal)>,
}

#[derive(Clone, Copy)]
struct Last {
    start: usize,
    end: usize,
    mode: ModeId,
}

impl<'a> Search<'a> {
    pub fn new(tables: &'a Tables, entry: Address, next: Saved) -> Self {
        Search {
            engine: Engine::new(tables),
            config: Config::new(entry),
            automaton: Cautious::default(),
            first: None,
            next,
            after_last: None,
            last: None,
            can_go_on: false,
            refused: None,
        }
    }

    /// None until the extent is certain.
    pub fn run(&mut self, input: Input<'_>) -> Option<Extent> {
        let tables = self.engine.tables;
        let (mut scanner, mut place) = Scanner::resume(
            tables,
            input,
            core::mem::replace(&mut self.next, Saved::at(0)),
        );
        scanner.is_open_ended = !self.automaton.is_off;
        self.automaton.has_stopped = false;
        for count in 1u64.. {
            let text = Text {
                scanner: &mut scanner,
                automaton: &mut self.automaton,
                place: &mut place,
                conditions: UNKNOWN_CONDITIONS,
            };
            let lexeme @ (token, end) = self.engine.read(self.config, text, None);
            if self.automaton.has_stopped || self.automaton.is_cut_off(&scanner, lexeme) {
                break;
            }
            match self.engine.after(self.config, token) {
                Ok(config) if token != tables.end() => {
                    (self.config, self.can_go_on) = (config, false)
                }
                outcome => {
                    self.refused = Some((
                        Found {
                            token,
                            place,
                            end,
                            since: 0,
                            previous: None,
                        },
                        outcome.err().unwrap_or(Refusal::Syntax),
                    ));
                    break;
                }
            }
            self.first.get_or_insert_with(|| scanner.save(place));
            self.last = (end > place.offset)
                .then(|| Last {
                    start: place.offset,
                    end,
                    mode: scanner.mode(place),
                })
                .or(self.last);
            scanner.pass(&Linked, &mut place, lexeme);
            self.after_last = (!tables.lexicon.has_fixed_boundaries).then(|| scanner.save(place));
            if count % 1024 == 0 {
                self.engine.compact(&mut self.config);
            }
        }
        self.next = scanner.into_saved(place);
        self.extent(input)
    }

    fn extent(&mut self, input: Input<'_>) -> Option<Extent> {
        let (tables, config) = (self.engine.tables, self.config);
        if self.refused.is_none() {
            // After a token that nothing can follow, there is no need to wait for the next.
            self.can_go_on = self.can_go_on
                || self.first.is_none()
                || tables
                    .tokens()
                    .any(|token| self.engine.after(config, token).is_ok());
            (!self.can_go_on).then_some(())?;
        }
        let taken = self.last.map_or(
            Scanner::new(tables, input)
                .start()
                .min(self.next.place.offset),
            |last| last.end,
        );
        if self
            .refused
            .is_some_and(|refused| refused.1 != Refusal::Syntax)
            || self.engine.after(config, tables.end()).is_err()
        {
            return Some(Extent {
                taken,
                end: None,
                seen: input.bytes.len(),
            });
        }
        // The last token may be what it is only before the character after it.
        let scan = |input: Input<'_>, last: Last| {
            Linked.scan(&mut Scanner::new(tables, input), last.start, last.mode)
        };
        let needs_next = !tables.lexicon.looks.is_empty()
            && self
                .last
                .is_some_and(|last| scan(input.prefix(taken), last) != scan(input, last));
        let width = first_char(&input.bytes[taken..])
            .filter(|_| !tables.lexicon.is_bytes)
            .map_or(1, char::len_utf8);
        Some(Extent {
            seen: (taken + if needs_next { width } else { 0 }).min(input.bytes.len()),
            ..extent_until(taken)
        })
    }

    /// The error for a token that starts no item. The item that `self` has found before it, if any, could have gone on.
    #[cold]
    pub fn error_after(
        mut self,
        entry: Address,
        input: Input<'_>,
        at: Saved,
        (found, refusal): (Found, Refusal),
    ) -> RawError {
        let (tables, (scanner, _)) = (
            self.engine.tables,
            Scanner::resume(self.engine.tables, input, at),
        );
        let configs = [
            self.config,
            Config::new(entry),
            Config::new(tables.program.op(entry).next()),
        ];
        let rejection = Rejection::new(&mut self.engine, &configs, refusal, &|token| {
            scanner.allows(found.place, token)
        });
        syntax_error(&scanner, found, rejection)
    }
}
