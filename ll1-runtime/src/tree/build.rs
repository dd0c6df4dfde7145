//! Runs the tables over leaves that are all known, and makes a branch at the end of each rule.

use crate::engine::op;
use crate::recovery::Leaf;
use crate::tables::Tables;
use alloc::vec::Vec;

pub(super) const NONE: u32 = u32::MAX;

/// A rule's node. Its children are its child branches, and the leaves of its range between them.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub rule: u16,
    pub alternative: u16,
    /// With no token, `end_leaf` may lie before `first_leaf`, and either may be outside the parent.
    pub first_leaf: u32,
    pub end_leaf: u32,
    pub parent: u32,
    pub first_child: u32,
    pub next_sibling: u32,
}

impl Branch {
    pub fn childless(rule: u16) -> Self {
        Branch {
            rule,
            alternative: 0,
            first_leaf: 0,
            end_leaf: 0,
            parent: NONE,
            first_child: NONE,
            next_sibling: NONE,
        }
    }
}

/// Where a call or a slot began.
#[derive(Clone, Copy)]
struct Start {
    /// The next significant leaf then, and the leaf after the last one shifted.
    next_leaf: u32,
    shifted_end: u32,
    /// How many branches had no parent.
    orphans: u32,
}

#[derive(Clone, Copy)]
struct Frame {
    start: Start,
    resume: u16,
    level: u16,
    depth: u32,
}

struct Builder {
    branches: Vec<Branch>,
    /// The branches that have no parent yet, from left to right.
    orphans: Vec<u32>,
    slots: Vec<Start>,
}

/// The branches for `leaves`, the root last; none if they are no sentence.
pub(super) fn build(tables: &Tables, entry: u16, leaves: &[Leaf]) -> Option<Vec<Branch>> {
    let program = &tables.program;
    let significant_from = |mut index: usize| {
        while leaves.get(index).is_some_and(|leaf| !leaf.is_significant()) {
            index += 1;
        }
        index
    };
    let token_at = |index: usize| leaves.get(index).map_or(tables.end(), |leaf| leaf.token);
    let mut builder =
        Builder { branches: Vec::with_capacity(leaves.len()), orphans: Vec::new(), slots: Vec::new() };
    let (mut at, mut next_leaf, mut shifted_end, mut forbidden) = (entry, significant_from(0), 0, 0);
    let mut token = token_at(next_leaf);
    let mut frame =
        Frame { start: Start { next_leaf: 0, shifted_end, orphans: 0 }, resume: 0, level: 0, depth: 0 };
    let mut frames = Vec::new();
    loop {
        let op = program.op(at);
        let here = Start { next_leaf: next_leaf as u32, shifted_end, orphans: builder.orphans.len() as u32 };
        at = op.next();
        match op.code() {
            op::SHIFT if op.a() != token => return None,
            op::SHIFT if next_leaf + 1 == leaves.len() => return Some(builder.branches),
            op::SHIFT => {
                shifted_end = next_leaf as u32 + 1;
                next_leaf = significant_from(next_leaf + 1);
                (token, forbidden) = (token_at(next_leaf), 0);
            }
            op::CHOOSE if op.small() == 0 => at = program.choose(op, token),
            op::CHOOSE => {
                at = program.choose(
                    op,
                    token_at((0..op.small()).fold(next_leaf, |index, _| significant_from(index + 1))),
                )
            }
            op::CALL | op::TAIL_CALL => {
                frames.push(frame);
                frame = Frame {
                    start: here,
                    resume: at,
                    level: op.b(),
                    depth: frame.depth + u32::from(op.small()),
                };
                if frame.depth > program.max_depth {
                    return None;
                }
                (at, forbidden) = (op.a(), 0);
            }
            op::CLOSE => builder.close(op, frame.start, shifted_end),
            op::CLOSE_AND_RETURN | op::RETURN => {
                if op.code() == op::CLOSE_AND_RETURN {
                    builder.close(op, frame.start, shifted_end);
                }
                (at, forbidden) = (frame.resume, 0);
                frame = frames.pop()?;
            }
            op::GUARD if op.b() == forbidden => return None,
            op::GUARD if op.b() < frame.level && op.small() != 0 => at = op.a(),
            op::GUARD => {}
            op::FORBID => forbidden = op.b(),
            op::FAIL => return None,
            _ => builder.run_slot_op(op, here),
        }
    }
}

impl Builder {
    #[inline(always)]
    fn close(&mut self, op: op::Op, start: Start, end_leaf: u32) {
        let id = self.branches.len() as u32;
        let mut first_child = NONE;
        while self.orphans.len() > start.orphans as usize {
            let Some(child) = self.orphans.pop() else { break };
            let branch = &mut self.branches[child as usize];
            (branch.parent, branch.next_sibling) = (id, first_child);
            first_child = child;
        }
        let (rule, alternative) = (op.a(), op.b());
        self.branches.push(Branch {
            rule,
            alternative,
            first_leaf: start.next_leaf,
            end_leaf,
            parent: NONE,
            first_child,
            next_sibling: NONE,
        });
        self.orphans.push(id);
    }

    #[inline(never)]
    fn run_slot_op(&mut self, op: op::Op, here: Start) {
        let above = self.slots.len().saturating_sub(usize::from(op.small()));
        let end = self.slots.get(above).copied().unwrap_or(here);
        match op.code() {
            op::OPEN_SLOT => self.slots.push(here),
            op::JOIN_SLOTS if op.a() == 0 => self.slots.insert(above, end),
            op::JOIN_SLOTS => drop(self.slots.drain(above + 1 - usize::from(op.a())..above)),
            op::CLOSE_SLOT => {
                let (start, later) = (self.slots[above - 1], self.orphans.split_off(end.orphans as usize));
                self.close(op, start, end.shifted_end);
                self.orphans.extend(later);
                for slot in &mut self.slots[above..] {
                    slot.orphans = slot.orphans - end.orphans + start.orphans + 1;
                }
            }
            _ => {
                debug_assert_eq!(op.code(), op::DROP_SLOT);
                self.slots.pop();
            }
        }
    }
}
