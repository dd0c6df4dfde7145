//! Races edits over the input that follows an error.

use super::{Cursor, Edit, Recovery, State, Stop, Stream};
use alloc::vec::Vec;
use ll1_format::TokenId;

/// A race ends this many tokens after the error.
const HORIZON: usize = 2048;
/// A one-token edit that gets this many tokens past the error makes longer edits needless.
const CONVINCING: usize = 12;
/// No more edits than this run on once they are convincing.
const MOST_RUNNERS: usize = 24;
/// The most tokens that one edit puts in.
pub(super) const MOST_INSERTED: usize = 5;

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// Where the parse has got to.
    pub state: State,
    /// The state right after the edit.
    pub edited: State,
    pub from: Cursor,
    pub inserted: [TokenId; MOST_INSERTED],
    pub inserted_count: usize,
    pub cost: u32,
    /// The index of the token that stopped it, or `usize::MAX`.
    pub reach: usize,
}

impl Candidate {
    pub fn new(state: State, cost: u32) -> Self {
        Candidate {
            state,
            edited: state,
            from: state.cursor,
            inserted: [TokenId::UNKNOWN; MOST_INSERTED],
            inserted_count: 0,
            cost,
            reach: 0,
        }
    }

    pub fn last_inserted(&self) -> Option<TokenId> {
        self.inserted[..self.inserted_count].last().copied()
    }

    fn beats(&self, other: &Candidate) -> bool {
        (self.reach, other.cost) > (other.reach, self.cost)
    }

    pub fn into_edit(self) -> (Edit, State) {
        let inserted = self.inserted[..self.inserted_count].to_vec();
        (Edit { from: self.from, to: self.edited.cursor, inserted, mended: None }, self.edited)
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
}

impl Race {
    pub fn new(stream: &Stream<'_>, error: usize) -> Self {
        let convincing = stream.ahead(error, CONVINCING);
        Race { error, convincing, runners: Vec::new(), best: None, stopped: Vec::new() }
    }

    fn finish(&mut self, candidate: Candidate) {
        if self.best.is_none_or(|best| candidate.beats(&best)) {
            self.best = Some(candidate);
        }
    }
}

impl Recovery<'_> {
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
            let Stop::Reached = self.advance(&mut candidate.state, unedited.cursor.index) else { return };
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
        self.run_to(candidate, race.error + 1, race);
    }

    #[inline]
    fn run_to(&mut self, mut candidate: Candidate, goal: usize, race: &mut Race) {
        match self.advance(&mut candidate.state, goal) {
            Stop::Reached => {
                self.engine.frames.freeze(candidate.state.config.stack);
                race.runners.push(candidate);
            }
            Stop::Accepted => race.finish(Candidate { reach: usize::MAX, ..candidate }),
            Stop::Refused(reach) if reach > race.error => {
                race.finish(Candidate { reach, ..candidate });
                if reach >= race.convincing {
                    race.stopped.push(Candidate { reach, ..candidate });
                }
            }
            Stop::Refused(_) => {}
        }
    }

    /// Runs all edits in step. Most stop or become the same as a likelier one within a few tokens,
    /// and the race is over when one is left.
    pub(super) fn run_race(&mut self, race: &mut Race) {
        let (mut goal, mut covered) = (race.error + 1, 1);
        while !race.runners.is_empty() {
            let mut runners = core::mem::take(&mut race.runners);
            self.drop_doubles(&mut runners);
            if covered >= CONVINCING {
                runners.truncate(MOST_RUNNERS);
                let is_ahead = race.best.is_none_or(|best| best.reach < goal);
                if covered >= HORIZON || runners.len() == 1 && is_ahead {
                    race.finish(Candidate { reach: goal, ..runners[0] });
                    break;
                }
            }
            goal = self.stream.ahead(goal, covered);
            covered *= 2;
            runners.into_iter().for_each(|runner| self.run_to(runner, goal, race));
        }
        for &rival in &race.stopped {
            if race.best.is_some_and(|best| self.hides_mistake(best, rival, race)) {
                race.best = Some(rival);
            }
        }
    }

    /// Whether `winner` outruns the likelier `rival` only by leaving more open, for a stray closer
    /// that belongs to a later block and so is a mistake of its own.
    fn hides_mistake(&mut self, winner: Candidate, rival: Candidate, race: &Race) -> bool {
        if rival.cost > winner.cost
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
            (self.engine.fingerprint(&runner.state.config), runner.cost, index as u32)
        };
        let mut order: Vec<(u32, u32, u32)> = runners.iter().enumerate().map(entry).collect();
        order.sort_unstable();
        let state = |entry: &(u32, u32, u32)| &runners[entry.2 as usize].state;
        let mut kept: Vec<(u32, u32, u32)> = Vec::new();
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
