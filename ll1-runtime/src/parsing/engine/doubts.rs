//! Guesses a `#[when]` condition that decides where a token ends, for the tools, which cannot know it.
//!
//! Candidates of the same length are rivals in one engine. These are not, since they go on at different
//! offsets. So each way is parsed on by itself, the one that lags first, until only one guess has ways left.

use super::{Config, Engine, Text, UNKNOWN_CONDITIONS};
use crate::scanning::{Linked, Place, Scanner};
use alloc::vec;
use alloc::vec::Vec;

/// The tokens that are read for one guess, on all ways together.
const MOST_READ: usize = 2000;

#[derive(Clone, Copy)]
struct Way {
    /// What it took the first condition to be; none before that.
    guess: Option<bool>,
    config: Config,
    place: Place,
}

impl Engine<'_> {
    /// Whether the parse goes further if the unknown condition of the token at `place` holds.
    #[cold]
    pub(super) fn better_assumption(
        &mut self,
        config: Config,
        scanner: &mut Scanner<'_>,
        place: Place,
    ) -> bool {
        let frozen = self.frames.frozen();
        let guess = scanner.aside(place, |scanner| {
            let keeps_places = core::mem::replace(&mut scanner.keeps_places, true);
            let guess = self.race_guesses(
                Way {
                    guess: None,
                    config,
                    place,
                },
                scanner,
            );
            scanner.keeps_places = keeps_places;
            guess
        });
        self.frames.thaw(frozen);
        guess.unwrap_or(true)
    }

    fn race_guesses(&mut self, first: Way, scanner: &mut Scanner<'_>) -> Option<bool> {
        let mut ways: Vec<Way> = vec![first];
        for _ in 0..MOST_READ {
            let way = ways.remove((0..ways.len()).min_by_key(|&index| ways[index].place.offset)?);
            let mut extent = None;
            for assumption in [true, false] {
                let (mut place, guess) = (way.place, way.guess.or(Some(assumption)));
                let mut text = Text {
                    scanner,
                    automaton: &mut Linked,
                    place: &mut place,
                    conditions: UNKNOWN_CONDITIONS,
                };
                let (lexeme, _) = self.read_assuming(way.config, &mut text, assumption, None);
                if extent.replace((place.offset, lexeme.1)) == Some((place.offset, lexeme.1)) {
                    break;
                }
                let Ok(config) = self.after(way.config, lexeme.0) else {
                    continue;
                };
                if lexeme.0 == self.tables.end() {
                    return guess;
                }
                self.frames.freeze(config.stack);
                scanner.pass(&Linked, &mut place, lexeme);
                let is_known = |other: &Way| {
                    other.place.offset == place.offset
                        && self.same(&other.config, &config)
                        && scanner.is_alike(other.place, place)
                };
                if !ways.iter().any(is_known) {
                    ways.push(Way {
                        guess,
                        config,
                        place,
                    });
                }
            }
            let guess = ways.first().unwrap_or(&way).guess;
            if ways.iter().all(|way| way.guess == guess) {
                return guess;
            }
        }
        ways[0].guess
    }
}
