//! Keeps scanning linear where long matches fail.
//!
//! A match that runs far and then falls back could be run again from every later token. So each
//! failure notes its state wherever it crossed into a new block of the input, and a later match
//! that crosses there in the same state stops at once (after Reps, "Maximal-munch tokenization in
//! linear time", with one entry a block in place of one a byte).

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use ll1_format::{Lexicon, StateId};

pub(super) const BLOCK: usize = 32;

pub(super) struct DeadEnds {
    /// For each block, one more than the index of its newest entry, or 0.
    newest: Vec<usize>,
    /// A state, and the block's next older entry in the same form.
    entries: Vec<(StateId, usize)>,
    horizon: usize,
    /// A long match was for a token that does not exist. Up to its end, only a scan in context is linear.
    unsettled_until: usize,
    /// Where such scans failed: a block, a state, and a hash of the tokens that existed.
    in_context: BTreeSet<(usize, StateId, u64)>,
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

    #[inline]
    pub fn is_unsettled(&self, at: usize) -> bool {
        at < self.unsettled_until
    }

    /// Notes that a match up to `end` has been thrown away.
    pub fn unsettle(&mut self, end: usize) {
        self.unsettled_until = self.unsettled_until.max(end);
        self.horizon = self.horizon.max(end);
    }

    pub fn in_context(&mut self) -> &mut BTreeSet<(usize, StateId, u64)> {
        &mut self.in_context
    }

    /// Whether the step from `from` to `to` into `state` is known to lead to no token.
    #[inline]
    pub fn contains(&self, state: StateId, from: usize, to: usize) -> bool {
        if from / BLOCK == to / BLOCK {
            return false;
        }
        let mut link = self.newest.get(to / BLOCK).copied().unwrap_or(0);
        while let Some(&(dead, older)) = self.entries.get(link.wrapping_sub(1)) {
            if dead == state {
                return true;
            }
            link = older;
        }
        false
    }

    /// Notes that nothing was accepted between a state at an offset and `stop`.
    pub fn record(
        &mut self,
        lexicon: &Lexicon,
        bytes: &[u8],
        (mut state, mut at): (StateId, usize),
        stop: usize,
    ) {
        if stop - at <= BLOCK {
            return;
        }
        self.horizon = self.horizon.max(stop);
        self.newest.resize(self.horizon / BLOCK + 1, 0);
        while let Some((next, after)) = lexicon.step(state, bytes, at).filter(|step| step.1 <= stop)
        {
            if at / BLOCK != after / BLOCK {
                self.entries.push((next, self.newest[after / BLOCK]));
                self.newest[after / BLOCK] = self.entries.len();
            }
            (state, at) = (next, after);
        }
    }
}
