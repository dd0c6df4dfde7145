//! Races edits over the input that follows an error.

use super::costs::Cost;
use super::landmarks::Landmark;
use super::{Cursor, Edit, Recovery, State, Stop, Stream};
use alloc::vec::Vec;
use ll1_format::TokenId;
use ll1_runtime::Span;

/// A race ends this many tokens after the error.
const HORIZON: usize = 2048;
/// A one-token edit that gets this many tokens past the error makes longer edits needless.
const CONVINCING: usize = 12;
/// No more edits than this run on once they are convincing.
const MOST_RUNNERS: usize = 24;
/// From this many tokens on, a quarter as many do.
const FAR_ON: usize = 256;
/// Two costs that are no further apart than this tell little.
const ALIKE: Cost = 40;
/// What habits usually add for a token put in, and how far behind an edit is that they hardly ever let win.
const USUAL_BY_HABIT: Cost = 35;
const OUTSIDER: Cost = 60;
/// A slip as common as this is always weighed.
const NEVER_OUTSIDER: Cost = 80;
/// The most tokens that one edit puts in.
pub(super) const MOST_INSERTED: usize = 5;

/// What an edit adds to the text that it takes out, where that becomes the one token put in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quotes {
    Unchanged,
    Closing,
    /// So many of them.
    Opening(u8),
}

/// `text`, which ends in a quote, with `count` of those before it.
pub(super) fn with_opening(text: &[u8], count: u8) -> Vec<u8> {
    text.last()
        .into_iter()
        .cycle()
        .take(count.into())
        .chain(text)
        .copied()
        .collect()
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// Where the parse has got to.
    pub state: State,
    /// The state right after the edit.
    pub edited: State,
    pub from: Cursor,
    pub inserted: [TokenId; MOST_INSERTED],
    pub inserted_count: usize,
    pub cost: Cost,
    /// Whether the cost has the part that the habits add.
    pub is_weighed: bool,
    pub quotes: Quotes,
    /// The index of the token that stopped it, or `usize::MAX`.
    pub reach: usize,
    /// The index of the first landmark that it does not fit, or `usize::MAX`.
    pub askew: usize,
}

impl Candidate {
    pub fn new(state: State, cost: Cost) -> Self {
        Candidate {
            state,
            edited: state,
            from: state.cursor,
            inserted: [TokenId::UNKNOWN; MOST_INSERTED],
            inserted_count: 0,
            cost,
            is_weighed: false,
            quotes: Quotes::Unchanged,
            reach: 0,
            askew: usize::MAX,
        }
    }

    pub fn last_inserted(&self) -> Option<TokenId> {
        self.inserted[..self.inserted_count].last().copied()
    }

    /// How far it has got with the indentation on its side. One that makes a sentence is right whatever that says.
    pub fn sound_reach(&self) -> usize {
        if self.reach == usize::MAX {
            self.reach
        } else {
            self.reach.min(self.askew)
        }
    }

    fn beats(&self, other: &Candidate) -> bool {
        (self.sound_reach(), self.reach, other.cost) > (other.sound_reach(), other.reach, self.cost)
    }
}

/// The edits that are still parsing, and the best of those that have stopped.
pub(super) struct Race {
    /// The index of the refused token.
    pub error: usize,
    /// The index that a convincing edit reaches.
    pub convincing: usize,
    runners: Vec<Candidate>,
    pub best: Option<Candidate>,
    /// The edits that were convincing, and then stopped.
    stopped: Vec<Candidate>,
    pub landmarks: Vec<Landmark>,
    /// The least cost that has been weighed.
    cheapest: Cost,
}

impl Race {
    pub fn new(stream: &Stream<'_>, error: usize) -> Self {
        let convincing = stream.ahead(error, CONVINCING);
        Race {
            error,
            convincing,
            runners: Vec::with_capacity(2 * MOST_RUNNERS),
            best: None,
            stopped: Vec::new(),
            landmarks: Vec::new(),
            cheapest: Cost::MAX,
        }
    }

    fn finish(&mut self, candidate: Candidate) {
        if self.best.is_none_or(|best| candidate.beats(&best)) {
            self.best = Some(candidate);
        }
    }
}

impl Recovery<'_> {
    pub(super) fn edit_of(&self, candidate: Candidate) -> (Edit, State) {
        let (from, to, inserted) = (
            candidate.from,
            candidate.edited.cursor,
            candidate.inserted[..candidate.inserted_count].to_vec(),
        );
        let old = Span::new(from.offset(), to.offset());
        let scanner = &self.stream.scanner;
        let mended = match (&inserted[..], candidate.quotes) {
            (&[token], Quotes::Closing) => {
                Some(self.with_quote(token, old, scanner.mode(from.place)))
            }
            (_, Quotes::Opening(count)) => Some(with_opening(&scanner.input.bytes[old], count)),
            (&[token], Quotes::Unchanged) => {
                self.in_quotes(old, self.stream.kind(from.index), token)
            }
            _ => None,
        };
        (
            Edit {
                from,
                to,
                inserted,
                mended,
            },
            candidate.edited,
        )
    }

    /// Whether the edit opens a mode that its line does not close. That would turn the rest into a string.
    fn leaves_mode_open(&mut self, candidate: &Candidate) -> bool {
        let (scanner, mut place) = (&mut self.stream.scanner, candidate.edited.cursor.place);
        let (depth, start) = (scanner.open_mode(candidate.from.place).depth, place.offset);
        for _ in 0..HORIZON {
            if scanner.open_mode(place).depth <= depth {
                return false;
            }
            let (before, (_, end)) = scanner.take_token(&mut place);
            let is_past_line = scanner.input.bytes[before.offset.max(start)..end]
                .iter()
                .any(|&byte| ll1_runtime::input::text::is_line_break(byte));
            if end == before.offset || is_past_line {
                break;
            }
        }
        true
    }

    pub(super) fn is_same(&self, a: &State, b: &State) -> bool {
        (a.cursor.index, a.cursor.offset()) == (b.cursor.index, b.cursor.offset())
            && self.engine.same(&a.config, &b.config)
            && self.stream.scanner.is_alike(a.cursor.place, b.cursor.place)
    }

    /// An edit that is back in the `unedited` state after one more token would meet the same error.
    #[inline]
    pub(super) fn enter_unless_futile(
        &mut self,
        mut candidate: Candidate,
        unedited: Option<&State>,
        race: &mut Race,
    ) {
        if let Some(unedited) = unedited {
            let Stop::Reached = self.advance(&mut candidate.state, unedited.cursor.index) else {
                return;
            };
            if self.is_same(&candidate.state, unedited) {
                return;
            }
        }
        self.enter(candidate, race);
    }

    /// Lets `candidate` into the race if it gets past the error.
    #[inline]
    pub(super) fn enter(&mut self, candidate: Candidate, race: &mut Race) {
        self.engine.frames.freeze(candidate.state.config.stack);
        if !self.engine.tables.lexicon.has_modes() || !self.leaves_mode_open(&candidate) {
            self.run_to(candidate, race.error + 1, race);
        }
    }

    #[inline]
    fn run_to(&mut self, mut candidate: Candidate, goal: usize, race: &mut Race) {
        let stop = self.advance_past(
            &race.landmarks,
            &mut candidate.state,
            goal,
            &mut candidate.askew,
        );
        if !matches!(stop, Stop::Refused(reach) if reach <= race.error) {
            self.weigh(&mut candidate, &mut race.cheapest);
        }
        match stop {
            Stop::Reached => {
                self.engine.frames.freeze(candidate.state.config.stack);
                race.runners.push(candidate);
            }
            Stop::Accepted => race.finish(Candidate {
                reach: usize::MAX,
                ..candidate
            }),
            Stop::Refused(reach) if reach > race.error => {
                race.finish(Candidate { reach, ..candidate });
                if reach >= race.convincing {
                    race.stopped.push(Candidate { reach, ..candidate });
                }
            }
            Stop::Refused(_) => {}
        }
    }

    /// Adds the habits' part to a candidate's cost, once. For one that is far behind the `cheapest` so far, a guess will do.
    fn weigh(&mut self, candidate: &mut Candidate, cheapest: &mut Cost) {
        let (inserted, lexicon) = (
            &candidate.inserted[..candidate.inserted_count],
            &self.engine.tables.lexicon,
        );
        let (from, to) = (candidate.from.index, candidate.edited.cursor.index);
        // Habits know nothing of the empty tokens of `indentation`.
        let is_empty = inserted.iter().any(|&token| lexicon.is_layout(token))
            || inserted.is_empty()
                && self
                    .stream
                    .onwards(from)
                    .next()
                    .is_none_or(|leaf| leaf >= to);
        if !core::mem::replace(&mut candidate.is_weighed, true) && !is_empty {
            let is_outsider =
                candidate.cost > NEVER_OUTSIDER && candidate.cost - OUTSIDER > *cheapest;
            candidate.cost += if is_outsider {
                USUAL_BY_HABIT * inserted.len() as Cost
            } else {
                self.habit_cost(from, to, inserted)
            };
            if self.engine.tables.lexicon.has_modes() {
                candidate.cost += self.swallowing_cost(candidate.edited);
            }
            *cheapest = candidate.cost.min(*cheapest);
        }
    }

    /// Lets the best edit so far run again, against those that have entered since.
    pub(super) fn run_again(&mut self, race: &mut Race) {
        if let Some(best) = race
            .best
            .filter(|best| best.reach != usize::MAX && !race.runners.is_empty())
        {
            race.best = None;
            self.enter(
                Candidate {
                    state: best.edited,
                    ..best
                },
                race,
            );
        }
        self.run_race(race);
    }

    /// Runs all edits in step. Most stop or become the same as a likelier one within a few tokens,
    /// and the race is over when one is left.
    pub(super) fn run_race(&mut self, race: &mut Race) {
        let (mut goal, mut covered) = (race.error + 1, 1);
        while !race.runners.is_empty() {
            let mut runners = Vec::with_capacity(race.runners.len());
            core::mem::swap(&mut runners, &mut race.runners);
            self.drop_doubles(&mut runners);
            if covered >= CONVINCING {
                runners.sort_by_key(|runner| core::cmp::Reverse(runner.askew));
                runners.truncate(if covered < FAR_ON {
                    MOST_RUNNERS
                } else {
                    MOST_RUNNERS / 4
                });
                let is_ahead = race
                    .best
                    .is_none_or(|best| best.sound_reach() < goal.min(runners[0].askew));
                if let Some(best) = race.best.filter(|best| best.reach == usize::MAX) {
                    runners.retain(|runner| runner.cost < best.cost);
                }
                if runners.is_empty() {
                    break;
                }
                // A string that it has made can reach past the goal.
                let has_parsed = goal
                    > self
                        .stream
                        .ahead(runners[0].edited.cursor.index, CONVINCING / 4);
                if covered >= HORIZON || runners.len() == 1 && is_ahead && has_parsed {
                    race.finish(Candidate {
                        reach: goal,
                        ..runners[0]
                    });
                    break;
                }
            }
            goal = self.stream.ahead(goal, covered);
            covered *= 2;
            runners
                .into_iter()
                .for_each(|runner| self.run_to(runner, goal, race));
        }
        for &rival in &race.stopped {
            if race
                .best
                .is_some_and(|best| self.hides_mistake(best, rival, race))
            {
                race.best = Some(rival);
            }
        }
    }

    /// Whether `winner` outruns the likelier `rival` only by leaving more open, for a stray closer
    /// that belongs to a later block and so is a mistake of its own.
    fn hides_mistake(&mut self, winner: Candidate, rival: Candidate, race: &Race) -> bool {
        if rival.cost > winner.cost + ALIKE
            || rival.reach >= winner.reach
            || !self.stream.ends_later_block(race.error, rival.reach)
        {
            return false;
        }
        let [winner_open, rival_open] = [winner.edited, rival.edited].map(|mut state| {
            self.advance(&mut state, race.convincing);
            self.engine.cost(&state.config)
        });
        winner_open > rival_open
    }

    /// Keeps the likeliest edit for each state, likeliest first.
    fn drop_doubles(&mut self, runners: &mut Vec<Candidate>) {
        let entry = |(index, runner): (usize, &Candidate)| {
            (
                self.engine.fingerprint(&runner.state.config),
                runner.cost,
                index as u32,
            )
        };
        let mut order: Vec<(u32, Cost, u32)> = runners.iter().enumerate().map(entry).collect();
        order.sort_unstable();
        let state = |entry: &(u32, Cost, u32)| &runners[entry.2 as usize].state;
        let mut kept: Vec<(u32, Cost, u32)> = Vec::new();
        for entry in order {
            let mut alike = kept.iter().rev().take_while(|other| other.0 == entry.0);
            if !alike.any(|other| self.is_same(state(other), state(&entry))) {
                kept.push(entry);
            }
        }
        kept.iter_mut().for_each(|entry| entry.0 = 0);
        kept.sort_unstable();
        *runners = kept.iter().map(|entry| runners[entry.2 as usize]).collect();
    }
}
