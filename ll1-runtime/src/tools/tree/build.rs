//! Makes a branch at the end of each rule.

use super::branches::{Branch, Branches};
use crate::parsing::straight::{self, Between, Feed, Observer};
use crate::tables::Program;
use alloc::vec::Vec;
use ll1_format::{Address, Code, Op};

/// Where a value of a factored rule began.
#[derive(Clone, Copy)]
struct Slot {
    place: Between,
    next_branch: u32,
}

/// Where a call began.
#[derive(Clone, Copy)]
struct Start {
    first_leaf: u32,
    first_branch: u32,
}

struct Builder {
    branches: Branches,
    slots: Vec<Slot>,
}

/// The branches, the root last; none if the tokens are no sentence. `size` is the input's.
#[inline(always)]
pub(super) fn build(
    program: &Program,
    entry: Address,
    feed: &mut impl Feed,
    size: usize,
) -> Option<Branches> {
    let mut builder = Builder { branches: Branches::with_capacity(size / 4), slots: Vec::new() };
    straight::run(program, entry, feed, &mut builder).then_some(builder.branches)
}

impl Observer for Builder {
    type Start = Start;

    #[inline(always)]
    fn start(&self, here: Between) -> Start {
        Start { first_leaf: here.next_leaf, first_branch: self.branches.len() }
    }

    #[inline(always)]
    fn close(&mut self, op: Op, start: Start, here: Between) {
        self.branches.close(
            start.first_branch,
            Branch::new(op.rule(), op.alternative(), start.first_leaf, here.shifted_end),
        );
    }

    #[inline(never)]
    fn run_slot_op(&mut self, op: Op, here: Between) {
        let above = self.slots.len().saturating_sub(op.slots_above());
        let here = Slot { place: here, next_branch: self.branches.len() };
        let end = self.slots.get(above).copied().unwrap_or(here);
        match op.code() {
            Code::OPEN_SLOT => self.slots.push(here),
            Code::JOIN_SLOTS if op.slot_count() == 0 => self.slots.insert(above, end),
            Code::JOIN_SLOTS => drop(self.slots.drain(above + 1 - op.slot_count()..above)),
            Code::CLOSE_SLOT => {
                let start = self.slots[above - 1];
                self.branches.close_before(
                    start.next_branch,
                    end.next_branch,
                    Branch::new(op.rule(), op.alternative(), start.place.next_leaf, end.place.shifted_end),
                );
                self.slots[above..].iter_mut().for_each(|slot| slot.next_branch += 1);
            }
            _ => {
                debug_assert!(op.code() == Code::DROP_SLOT);
                self.slots.pop();
            }
        }
    }
}
