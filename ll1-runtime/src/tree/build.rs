//! Makes a branch at the end of each rule.

use super::branches::{Branch, Branches};
use crate::engine::op::{self, Op};
use crate::engine::straight::{self, Between, Feed, Observer};
use crate::tables::Program;
use alloc::vec::Vec;

/// Where a slot began, and the index that the next branch had then.
type Slot = (Between, u32);

struct Builder {
    branches: Branches,
    slots: Vec<Slot>,
}

/// The branches, the root last; none if the tokens are no sentence. `size` is the input's.
#[inline(always)]
pub(super) fn build(program: &Program, entry: u16, feed: &mut impl Feed, size: usize) -> Option<Branches> {
    let mut builder = Builder { branches: Branches::with_capacity(size / 4), slots: Vec::new() };
    straight::run(program, entry, feed, &mut builder).then_some(builder.branches)
}

impl Observer for Builder {
    /// The first leaf and the first branch.
    type Start = (u32, u32);

    #[inline(always)]
    fn start(&self, here: Between) -> (u32, u32) {
        (here.next_leaf, self.branches.len())
    }

    #[inline(always)]
    fn close(&mut self, op: Op, (first_leaf, first): (u32, u32), here: Between) {
        self.branches.close(first, Branch::new(op.a(), op.b(), first_leaf, here.shifted_end));
    }

    #[inline(never)]
    fn run_slot_op(&mut self, op: Op, here: Between) {
        let (above, here) =
            (self.slots.len().saturating_sub(usize::from(op.small())), (here, self.branches.len()));
        let end = self.slots.get(above).copied().unwrap_or(here);
        match op.code() {
            op::OPEN_SLOT => self.slots.push(here),
            op::JOIN_SLOTS if op.a() == 0 => self.slots.insert(above, end),
            op::JOIN_SLOTS => drop(self.slots.drain(above + 1 - usize::from(op.a())..above)),
            op::CLOSE_SLOT => {
                let start = self.slots[above - 1];
                self.branches.close_before(
                    start.1,
                    end.1,
                    Branch::new(op.a(), op.b(), start.0.next_leaf, end.0.shifted_end),
                );
                self.slots[above..].iter_mut().for_each(|slot| slot.1 += 1);
            }
            _ => {
                debug_assert_eq!(op.code(), op::DROP_SLOT);
                self.slots.pop();
            }
        }
    }
}
