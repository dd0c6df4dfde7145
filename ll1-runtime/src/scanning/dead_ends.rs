//! Keeps scanning linear where long matches fail.
//!
//! A match that runs far and then falls back could be run again from every later token. So each
//! failure notes its state wherever it crossed into a new block of the input, and a later match
//! that crosses there in the same state stops at once (after Reps, "Maximal-munch tokenization in
//! linear time", with one entry a block in place of one a byte).

use super::stepper::{BLOCK, Position, Stepper};
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use ll1_format::StateId;

/// A crossing into a block from which no token that existed at the time could be reached.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct DeadEndInContext {
    pub block: usize,
    pub state: StateId,
    /// A hash of the tokens that existed.
    pub context: u64,
}

/// A state that leads to no token from the start of some block.
#[derive(Clone, Copy)]
struct Entry {
    state: StateId,
    /// The index of the block's next older entry.
    older: Option<usize>,
}

pub(super) struct DeadEnds {
    /// For each block, the index of its newest entry.
    newest: Vec<Option<usize>>,
    entries: Vec<Entry>,
    horizon: usize,
    /// The end of a long match for a token that does not exist. Up to there, only a scan in context
    /// is linear.
    unsettled_until: usize,
    pub in_context: BTreeSet<DeadEndInContext>,
}

impl DeadEnds {
    pub const fn new() -> Self {
        DeadEnds {
            newest: Vec::new(),
            entries: Vec::new(),
            horizon: 0,
            unsettled_until: 0,
            in_context: BTreeSet::new(),
        }
    }

    /// No recorded failure reaches past this offset.
    #[inline(always)]
    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// Whether `at` lies in a long match that has been thrown away.
    #[inline]
    pub fn is_unsettled(&self, at: usize) -> bool {
        at < self.unsettled_until
    }

    /// Notes that a long match up to `end` has been thrown away.
    pub fn unsettle(&mut self, end: usize) {
        self.unsettled_until = self.unsettled_until.max(end);
        self.horizon = self.horizon.max(end);
    }

    /// Whether a match that crosses into a block at this position is known to lead to no token.
    #[inline]
    pub fn contains(&self, crossing: Position) -> bool {
        let mut link = self.newest.get(crossing.block()).copied().flatten();
        while let Some(index) = link {
            let entry = self.entries[index];
            if entry.state == crossing.state {
                return true;
            }
            link = entry.older;
        }
        false
    }

    /// Notes that nothing is accepted on the way of `stepper`, which has been followed up to `stop`.
    pub fn record(&mut self, mut stepper: Stepper<'_>, stop: usize) {
        if stop - stepper.position.offset <= BLOCK {
            return;
        }
        self.horizon = self.horizon.max(stop);
        self.newest.resize(self.horizon / BLOCK + 1, None);
        let mut note = |crossing: Position| {
            let older = self.newest[crossing.block()].replace(self.entries.len());
            let state = crossing.state;
            self.entries.push(Entry { state, older });
            false
        };
        while stepper.position.offset < stop && stepper.step_unless(&mut note) {}
    }
}
