//! The choices that each thread has made, so that the parser can repeat those of the winner with actions.
//!
//! A trail is a linked list of choices, from the newest back. It starts where the thread's frame
//! began, because a frame may have several callers, each with a trail of its own. When a call
//! returns, its whole trail becomes one entry of the caller's.
//!
//! Where two threads meet, the one whose trail first takes an earlier alternative is preferred. The
//! second thread may arrive after the first has already gone on. So within one token, trails are
//! *pending*: they can name two ways, and the earlier is only picked once the token is done. Only the
//! trails of the threads that survive the token are then *kept*. Comparing two kept trails takes
//! logarithmic time for each level of calls.

use alloc::vec::Vec;
use ll1_format::{Op, TokenId};

#[derive(Clone, Copy)]
pub enum Choice {
    /// The fork that was taken at a decision.
    Fork(Op),
    /// The candidate that was taken for an ambiguous token. `position` is its offset, or its index
    /// among tokens that are listed.
    Candidate { position: usize, token: TokenId },
    /// A choice that only orders trails. The parser does not have to repeat it.
    Silent,
}

/// An index into the kept nodes, or with the bit `PENDING` into the pending ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Trail(u32);

const PENDING: u32 = 1 << 31;

impl Trail {
    pub const EMPTY: Trail = Trail(0);

    fn pending_index(self) -> Option<usize> {
        (self.0 & PENDING != 0).then_some((self.0 & !PENDING) as usize)
    }
}

/// The newest entry of a trail.
#[derive(Clone, Copy)]
enum Entry {
    /// Of two choices at one place, the one with the lower rank is preferred.
    Choice { rank: u32, choice: Choice },
    /// The trail of a call.
    Call(Trail),
}

#[derive(Clone, Copy)]
struct Node {
    before: Trail,
    entry: Entry,
    length: u32,
    /// A shorter trail, at such distances that any length is reached in logarithmic time (Myers).
    jump: Trail,
}

#[derive(Clone, Copy)]
enum Pending {
    Append {
        before: Trail,
        entry: Entry,
    },
    /// Stands for the earlier of two trails. The second is there once another thread has arrived.
    Either(Trail, Option<Trail>),
    Kept(Trail),
}

pub(super) struct Trails {
    nodes: Vec<Node>,
    pending: Vec<Pending>,
    /// The stack of `keep` and `choices_backwards`, since a trail may be too deep for recursion.
    work: Vec<Trail>,
    /// Once this is false, choices are no longer recorded. Trails then tell only how each thread began.
    pub is_recording: bool,
    /// The steps that comparisons have taken since `take_steps`.
    steps: usize,
}

impl Trails {
    pub fn new() -> Self {
        let mut trails = Trails {
            nodes: Vec::new(),
            pending: Vec::new(),
            work: Vec::new(),
            is_recording: true,
            steps: 0,
        };
        trails.clear();
        trails
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.nodes.push(Node {
            before: Trail::EMPTY,
            entry: Entry::Call(Trail::EMPTY),
            length: 0,
            jump: Trail::EMPTY,
        });
        self.pending.clear();
        self.is_recording = true;
    }

    /// How many nodes are kept.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Drops the nodes that were kept after `len` gave `length`.
    pub fn truncate(&mut self, length: usize) {
        self.nodes.truncate(length);
    }

    /// Drops every pending trail.
    pub fn begin_token(&mut self) {
        self.pending.clear();
    }

    pub fn take_steps(&mut self) -> usize {
        core::mem::take(&mut self.steps)
    }

    pub fn choose(&mut self, before: Trail, rank: u32, choice: Choice) -> Trail {
        if !self.is_recording {
            return before;
        }
        let entry = Entry::Choice { rank, choice };
        self.add_pending(Pending::Append { before, entry })
    }

    /// The trail of a caller, after a call with the trail `inner` has returned.
    pub fn call(&mut self, before: Trail, inner: Trail) -> Trail {
        let entry = Entry::Call(inner);
        self.add_pending(Pending::Append { before, entry })
    }

    /// A trail that equals `trail` until an earlier one is joined to it.
    pub fn joinable(&mut self, trail: Trail) -> Trail {
        self.add_pending(Pending::Either(trail, None))
    }

    pub fn join(&mut self, joinable: Trail, other: Trail) {
        let Some(index) = joinable.pending_index() else {
            return;
        };
        let Pending::Either(first, second) = self.pending[index] else {
            return;
        };
        let others = match second {
            Some(second) => self.add_pending(Pending::Either(second, Some(other))),
            None => other,
        };
        self.pending[index] = Pending::Either(first, Some(others));
    }

    fn add_pending(&mut self, pending: Pending) -> Trail {
        self.pending.push(pending);
        Trail(PENDING | (self.pending.len() as u32 - 1))
    }

    /// Picks the earlier way wherever `trail` has two, and gives a trail that outlasts this token.
    pub fn keep(&mut self, trail: Trail) -> Trail {
        let mut kept = trail;
        self.work.push(trail);
        while let Some(&top) = self.work.last() {
            match self.keep_one(top) {
                Ok(done) => {
                    kept = done;
                    self.work.pop();
                }
                Err(Waiting(part)) => self.work.push(part),
            }
        }
        kept
    }

    /// Keeps `trail`, unless one of its parts has to be kept first.
    fn keep_one(&mut self, trail: Trail) -> Result<Trail, Waiting> {
        let Some(index) = trail.pending_index() else {
            return Ok(trail);
        };
        let kept = match self.pending[index] {
            Pending::Kept(kept) => kept,
            Pending::Either(only, None) => self.kept(only)?,
            Pending::Either(first, Some(second)) => {
                let first = self.kept(first)?;
                let second = self.kept(second)?;
                if self.is_earlier(second, first) {
                    second
                } else {
                    first
                }
            }
            Pending::Append {
                before,
                entry: Entry::Call(inner),
            } => self.keep_call(self.kept(before)?, self.kept(inner)?),
            Pending::Append { before, entry } => self.append(self.kept(before)?, entry),
        };
        self.pending[index] = Pending::Kept(kept);
        Ok(kept)
    }

    fn kept(&self, trail: Trail) -> Result<Trail, Waiting> {
        match trail.pending_index().map(|index| self.pending[index]) {
            None => Ok(trail),
            Some(Pending::Kept(kept)) => Ok(kept),
            Some(_) => Err(Waiting(trail)),
        }
    }

    /// Does what `call` does, for trails that are kept. A call that made no choice leaves no entry.
    pub fn keep_call(&mut self, before: Trail, inner: Trail) -> Trail {
        if inner == Trail::EMPTY {
            before
        } else {
            self.append(before, Entry::Call(inner))
        }
    }

    fn node(&self, trail: Trail) -> &Node {
        ll1_format::steps::count(1);
        &self.nodes[trail.0 as usize]
    }

    fn append(&mut self, before: Trail, entry: Entry) -> Trail {
        let parent = self.node(before);
        let far = self.node(parent.jump);
        let further = self.node(far.jump);
        let jump = if parent.length - far.length == far.length - further.length {
            far.jump
        } else {
            before
        };
        let length = parent.length + 1;
        self.nodes.push(Node {
            before,
            entry,
            length,
            jump,
        });
        Trail(self.nodes.len() as u32 - 1)
    }

    /// The first `length` entries of `trail`.
    fn shortened(&self, mut trail: Trail, length: u32) -> Trail {
        while self.node(trail).length > length {
            let Node { before, jump, .. } = *self.node(trail);
            trail = if self.node(jump).length >= length {
                jump
            } else {
                before
            };
        }
        trail
    }

    /// Whether `a` has the lower rank where two kept trails from the same place first differ. It counts its steps.
    pub fn is_earlier(&mut self, mut a: Trail, mut b: Trail) -> bool {
        loop {
            let length = self.node(a).length.min(self.node(b).length);
            self.steps += 1 + length.max(1).ilog2() as usize;
            a = self.shortened(a, length);
            b = self.shortened(b, length);
            // Goes back to the first entries that differ.
            while self.node(a).before != self.node(b).before {
                let (node_a, node_b) = (self.node(a), self.node(b));
                (a, b) = if node_a.jump == node_b.jump {
                    (node_a.before, node_b.before)
                } else {
                    (node_a.jump, node_b.jump)
                };
            }
            match (self.node(a).entry, self.node(b).entry) {
                (Entry::Call(inner_a), Entry::Call(inner_b)) if a != b => {
                    (a, b) = (inner_a, inner_b)
                }
                (Entry::Choice { rank: rank_a, .. }, Entry::Choice { rank: rank_b, .. }) => {
                    return rank_a < rank_b;
                }
                _ => return false,
            }
        }
    }

    /// Calls `visit` with each choice of a kept trail, the newest first.
    pub fn choices_backwards(&mut self, trail: Trail, visit: &mut dyn FnMut(Choice)) {
        self.work.push(trail);
        while let Some(trail) = self.work.pop() {
            if trail == Trail::EMPTY {
                continue;
            }
            let Node { before, entry, .. } = *self.node(trail);
            self.work.push(before);
            match entry {
                Entry::Choice { choice, .. } => visit(choice),
                Entry::Call(inner) => self.work.push(inner),
            }
        }
    }
}

/// A pending trail that has to be kept before another can be.
struct Waiting(Trail);

#[cfg(test)]
mod tests {
    use super::*;

    fn choose(trails: &mut Trails, before: Trail, rank: u32) -> Trail {
        let choice = Choice::Candidate {
            position: rank as usize,
            token: TokenId(0),
        };
        trails.choose(before, rank, choice)
    }

    fn ranks(trails: &mut Trails, trail: Trail) -> Vec<usize> {
        let mut ranks = Vec::new();
        trails.choices_backwards(trail, &mut |choice| {
            if let Choice::Candidate { position, .. } = choice {
                ranks.insert(0, position);
            }
        });
        ranks
    }

    #[test]
    fn trails_compare_as_their_lists_of_ranks_do() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut trails = Trails::new();
        let mut ends = alloc::vec![Trail::EMPTY];
        for _ in 0..300 {
            // Mostly the newest end forks, so that trails get long.
            let index = random.usize(ends.len().saturating_sub(3)..ends.len());
            let parent = ends.remove(index);
            for rank in [random.u32(..3), random.u32(3..6)] {
                let child = choose(&mut trails, parent, rank);
                ends.push(trails.keep(child));
            }
        }
        let lists: Vec<_> = ends.iter().map(|&end| ranks(&mut trails, end)).collect();
        for a in 0..ends.len() {
            for b in 0..ends.len() {
                assert_eq!(trails.is_earlier(ends[a], ends[b]), lists[a] < lists[b]);
            }
        }
    }

    #[test]
    fn a_thread_that_arrives_later_can_still_be_preferred() {
        let mut trails = Trails::new();
        let start = choose(&mut trails, Trail::EMPTY, 7);
        let [early, middle, late] = [1, 2, 3].map(|rank| {
            let inner = choose(&mut trails, Trail::EMPTY, rank);
            trails.call(start, inner)
        });
        let meeting = trails.joinable(late);
        let end = choose(&mut trails, meeting, 9);
        trails.join(meeting, early);
        trails.join(meeting, middle);
        let end = trails.keep(end);
        trails.begin_token();
        assert_eq!(ranks(&mut trails, end), [7, 1, 9]);
    }
}
