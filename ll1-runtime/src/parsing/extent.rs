//! Finds how far a rule goes in a text that goes on after it, running no action.
//!
//! The typed parser then sees only that much. So it needs no other end than that of its input, and runs each
//! action once, also where the text arrives in pieces.

use super::engine::{Config, Engine, Refusal, Text, UNKNOWN_CONDITIONS};
use super::explain::{Found, Rejection, syntax_error};
use super::operators::Forbidden;
use super::predictor::Predictor;
use super::straight::Feed;
use super::walk;
use crate::Error;
use crate::input::Input;
use crate::input::text::first_char;
use crate::scanning::{Automaton, Cautious, Compiled, Linked, Saved, Scanner};
use crate::tables::Tables;
use core::marker::PhantomData;
use ll1_format::{Address, ModeId, Op, TokenId};

#[derive(Clone, Copy)]
pub(super) struct Extent {
    /// The end of the last token that the rule can take.
    pub taken: usize,
    /// The same, if the rule can end there.
    pub end: Option<usize>,
    /// How much of the input the typed parser has to see.
    pub seen: usize,
}

impl Extent {
    fn until(end: usize) -> Extent {
        Extent {
            taken: end,
            end: Some(end),
            seen: end,
        }
    }

    pub fn of_prefix(
        tables: &'static Tables,
        entry: Address,
        input: Input<'_>,
        start: Saved,
    ) -> Extent {
        let mut search = Search::new(tables, entry, start);
        search.automaton.is_off = true;
        search.run(input).unwrap_or(Extent::until(0))
    }

    /// The extent of an item and the start of the token after it, if the compiled automaton alone is sure of both.
    #[inline]
    pub fn of_plain_item<G: Compiled>(
        entry: Address,
        bytes: &[u8],
        start: usize,
    ) -> Option<(Extent, usize)> {
        let Tables {
            program, lexicon, ..
        } = G::tables();
        if program.needs_predictor
            || lexicon.has_modes()
            || lexicon.indentation.is_some()
            || !lexicon.looks.is_empty()
        {
            return None;
        }
        let feed = || Plain::<G> {
            bytes,
            taken: start,
            start,
            end: start,
            is_sure: true,
            grammar: PhantomData,
        };
        let (is_item, feed, ()) = walk::run::<G, _, _>(entry, || (feed(), ()));
        (is_item && feed.is_sure && feed.taken > start)
            .then_some((Extent::until(feed.taken), feed.start))
    }
}

/// The tokens of a grammar that needs nothing but its compiled automaton.
struct Plain<'a, G> {
    bytes: &'a [u8],
    /// The end of the token before the last one given, and the span of that one.
    taken: usize,
    start: usize,
    end: usize,
    is_sure: bool,
    grammar: PhantomData<G>,
}

impl<G: Compiled> Feed for Plain<'_, G> {
    const ENDS_ANYWHERE: bool = true;

    #[inline(never)]
    fn next(&mut self, _: Address) -> (u32, TokenId) {
        self.taken = self.end;
        loop {
            self.start = G::blanks(self.bytes, self.end);
            let (token, end) = G::scan(self.bytes, self.start, ModeId::MAIN);
            if token == TokenId::UNDECIDED || end == self.bytes.len() {
                self.is_sure = false;
                return (0, TokenId::UNKNOWN);
            }
            self.end = end;
            if !G::may_skip(self.bytes, self.start) || !G::tables().lexicon.is_skip(token) {
                return (0, token);
            }
        }
    }

    fn decide(&mut self, _: Op, _: Forbidden) -> Option<Op> {
        None
    }

    #[inline(always)]
    fn predictor(&mut self) -> Option<&mut Predictor> {
        None
    }
}

/// A search for an extent, which can stop at the end of its input and go on when there is more.
pub(super) struct Search {
    engine: Engine,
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

impl Search {
    pub fn new(tables: &'static Tables, entry: Address, next: Saved) -> Self {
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
            ..Extent::until(taken)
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
    ) -> Error {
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
