//! Guesses the `#[when]` conditions that decide how a text is scanned, for the tools, which cannot know them.
//!
//! Two candidates of the same length are rivals in one engine. Two that end at different offsets, or
//! that switch to different modes, cannot be. So each guess is parsed on by itself, as a *way*, and the
//! way that lags goes first. Ways that reach the same state become one, and a condition that holds is
//! preferred. The race ends when one way is left, or when one has read all of the input. Every guess of
//! the winner is remembered, so the stretch that the race has read needs no second race.

use super::{Config, Engine, Text, UNKNOWN_CONDITIONS};
use crate::scanning::{Linked, Place, Scanner};
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::TokenId;

/// Past so many ways, the least preferred are dropped.
const MOST_WAYS: usize = 64;
/// All races together may read so many tokens for each byte of the input.
const READS_PER_BYTE: usize = 16;
/// Past that, each race may still read so many. Only a repair, which tries many edits, gets there.
const FEWEST_READS: usize = 200;

/// What the races so far have found.
#[derive(Default)]
pub(super) struct Guesses {
    /// Whether the condition is taken to hold, for each place at which a winner has guessed.
    found: BTreeMap<Situation, bool>,
    reads: usize,
}

/// An offset, and the fingerprint of the parser's configuration there.
type Situation = (usize, u32);

impl Guesses {
    pub fn forget(&mut self) {
        self.found.clear();
    }
}

#[derive(Clone, Copy)]
struct Way {
    config: Config,
    place: Place,
    /// An index into [`Race::guesses`].
    last_guess: Option<usize>,
}

struct Guess {
    situation: Situation,
    holds: bool,
    /// The guess before it on its way.
    previous: Option<usize>,
}

/// How a way has ended. The greater is the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    /// It has run to the end inside a mode, as every here-document does whose end is never guessed.
    Unclosed,
    RefusedAt(usize),
    Accepted,
}

struct Race {
    /// The preferred first.
    ways: Vec<Way>,
    guesses: Vec<Guess>,
    /// The best of the ways that have ended.
    best: Option<(Ending, Way)>,
}

impl Race {
    fn end(&mut self, way: Way, ending: Ending) {
        if self.best.is_none_or(|(best, _)| ending > best) {
            self.best = Some((ending, way));
        }
    }
}

impl Engine<'_> {
    /// Forgets all races. A stream does so when a race has been cut off, and when its offsets change.
    pub fn forget_guesses(&mut self) {
        self.guesses = Guesses::default();
    }

    /// Whether the parse goes further if the unknown condition of the token at `place` holds.
    #[cold]
    pub(super) fn guess(
        &mut self,
        config: Config,
        scanner: &mut Scanner<'_>,
        place: Place,
    ) -> bool {
        let situation = (place.offset, self.fingerprint(&config));
        if !self.guesses.found.contains_key(&situation) {
            let frozen = self.frames.frozen();
            let thread_count = self.threads.len();
            // The race is no part of the outer parser's script.
            let trails = self.trails.take();
            scanner.aside(place, |scanner| {
                let keeps_places = core::mem::replace(&mut scanner.keeps_places, true);
                self.race(
                    Way {
                        config,
                        place,
                        last_guess: None,
                    },
                    scanner,
                );
                scanner.keeps_places = keeps_places;
            });
            self.trails = trails;
            self.threads.truncate(thread_count);
            self.frames.thaw(frozen);
        }
        self.guesses.found.get(&situation).copied().unwrap_or(true)
    }

    /// Races the ways from `first` on, and remembers the guesses of the winner.
    fn race(&mut self, first: Way, scanner: &mut Scanner<'_>) {
        let allowed = READS_PER_BYTE.saturating_mul(scanner.input.bytes.len());
        let most_reads = allowed.saturating_sub(self.guesses.reads).max(FEWEST_READS);
        let mode_depth = scanner.open_mode(first.place).depth;
        let mut race = Race {
            ways: vec![first],
            guesses: Vec::new(),
            best: None,
        };
        for _ in 0..most_reads {
            self.guesses.reads += 1;
            self.advance_lagging_way(&mut race, scanner);
            let is_over = match race.ways[..] {
                [] => true,
                // The last way may never leave the mode that it is in. Then one that has ended is better.
                [only] => {
                    race.best.is_none() || scanner.open_mode(only.place).depth < mode_depth.max(1)
                }
                _ => false,
            };
            if is_over || matches!(race.best, Some((Ending::Accepted, _))) {
                break;
            }
        }
        let winner = match (race.best, race.ways.first()) {
            (Some((Ending::Accepted, way)), _) | (Some((_, way)), None) | (_, Some(&way)) => way,
            (None, None) => return,
        };
        let mut next = winner.last_guess;
        while let Some(index) = next {
            let Guess {
                situation,
                holds,
                previous,
            } = race.guesses[index];
            self.guesses.found.insert(situation, holds);
            next = previous;
        }
    }

    /// Reads one token on the way that lags. If that takes a guess, the way becomes two.
    fn advance_lagging_way(&mut self, race: &mut Race, scanner: &mut Scanner<'_>) {
        let Some(mut index) =
            (0..race.ways.len()).min_by_key(|&index| race.ways[index].place.offset)
        else {
            return;
        };
        let way = race.ways.remove(index);
        for assumption in [true, false] {
            let mut next = way;
            let mut text = Text {
                scanner,
                automaton: &mut Linked,
                place: &mut next.place,
                conditions: UNKNOWN_CONDITIONS,
            };
            let assumed = self.read_assuming(way.config, &mut text, assumption, None);
            if assumed.is_guessed {
                let situation = (way.place.offset, self.fingerprint(&way.config));
                next.last_guess = Some(race.guesses.len());
                race.guesses.push(Guess {
                    situation,
                    holds: assumption,
                    previous: way.last_guess,
                });
            }
            let (token, end) = assumed.lexeme;
            match self.after(way.config, token) {
                Ok(_) if token == self.tables.end() => race.end(next, Ending::Accepted),
                Ok(config) => {
                    self.frames.freeze(config.stack);
                    next.config = config;
                    scanner.pass(&Linked, &mut next.place, assumed.lexeme);
                    index = self.add_way(race, index, next, scanner);
                }
                Err(_) if token == TokenId::UNKNOWN && end == next.place.offset => {
                    race.end(next, Ending::Unclosed)
                }
                Err(_) => race.end(next, Ending::RefusedAt(next.place.offset)),
            }
            if !assumed.is_guessed {
                break;
            }
        }
        race.ways.truncate(MOST_WAYS);
    }

    /// Puts `way` at `index` among the ways, unless a preferred one has the same state. Gives the index after it.
    fn add_way(&self, race: &mut Race, index: usize, way: Way, scanner: &Scanner<'_>) -> usize {
        let is_same = |other: &Way| {
            other.place.offset == way.place.offset
                && self.same(&other.config, &way.config)
                && scanner.is_alike(other.place, way.place)
        };
        match race.ways.iter().position(is_same) {
            Some(twin) if twin < index => return index,
            Some(twin) => drop(race.ways.remove(twin)),
            None => {}
        }
        race.ways.insert(index, way);
        index + 1
    }
}
