//! Follows a parse as its observer, and collects the branches and the labels of the tree.

use super::branches::{Branch, Branches};
use super::labels::{Child, Labels, Place};
use crate::parsing::{Between, Observer};
use core::ops::Range;
use ll1_format::{AlternativeId, LabelId};

/// The part of a tree that the parser makes. The scanner makes the leaves.
pub(super) struct Builder {
    pub branches: Branches,
    pub labels: Labels,
}

/// The place where a node or a slot starts.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    tokens: Between,
    next_branch: u32,
    /// How many records of rules' nodes had been made when the parser was here.
    older_records: u32,
}

impl Mark {
    fn place(self) -> Place {
        Place {
            next_leaf: self.tokens.next_leaf,
            next_branch: self.next_branch,
        }
    }
}

impl Builder {
    /// `capacity` is the number of branches to make room for.
    pub fn with_capacity(capacity: usize) -> Self {
        Builder {
            branches: Branches::with_capacity(capacity),
            labels: Labels::default(),
        }
    }

    /// Where the first of `slots` starts and ends.
    fn first_slot(&self, slots: &[Mark], here: Between) -> Range<Place> {
        let end = slots.get(1).copied().unwrap_or(self.mark(here));
        slots[0].place()..end.place()
    }
}

impl Branches {
    /// Adds a node. `MAY_WRAP` is false if the node is known to have a token as a child.
    ///
    /// This is not inlined, since the recognizers call it once for each alternative. It takes plain
    /// numbers, so that they are all passed in registers.
    #[inline(never)]
    fn close_from<const MAY_WRAP: bool>(
        &mut self,
        node: AlternativeId,
        first_branch: u32,
        first_leaf: u32,
        end_leaf: u32,
    ) {
        if self.is_full() {
            return self.grow_and_close(node, first_branch, first_leaf, end_leaf);
        }
        let branch = Branch::new(node, first_leaf, end_leaf);
        if MAY_WRAP {
            self.close(first_branch, branch);
        } else {
            self.add(first_branch, branch);
        }
    }

    /// The rare case of `close_from`. It is called in last place, so that the usual case calls
    /// nothing and need not save registers.
    #[cold]
    #[inline(never)]
    fn grow_and_close(
        &mut self,
        node: AlternativeId,
        first_branch: u32,
        first_leaf: u32,
        end_leaf: u32,
    ) {
        self.close(first_branch, Branch::new(node, first_leaf, end_leaf));
    }
}

impl Observer for Builder {
    type Mark = Mark;

    #[inline(always)]
    fn mark(&self, here: Between) -> Mark {
        Mark {
            tokens: here,
            next_branch: self.branches.len(),
            older_records: self.labels.node_record_count() as u32,
        }
    }

    #[inline(always)]
    fn close(&mut self, node: AlternativeId, start: Mark, here: Between) {
        let first_leaf = start.tokens.next_leaf;
        self.branches
            .close_from::<true>(node, start.next_branch, first_leaf, here.shifted_end);
    }

    #[inline(always)]
    fn close_over_token(&mut self, node: AlternativeId, start: Mark, here: Between) {
        let first_leaf = start.tokens.next_leaf;
        self.branches
            .close_from::<false>(node, start.next_branch, first_leaf, here.shifted_end);
    }

    #[inline(always)]
    fn wrap(&mut self, node: AlternativeId, start: Mark, here: Between) {
        if !self.branches.try_wrap(self.branches.len(), node) {
            self.close_over_token(node, start, here);
        }
    }

    #[inline(always)]
    fn close_slot(&mut self, node: AlternativeId, slots: &mut [Mark], here: Between) {
        let start = slots[0];
        let Some(&end) = slots.get(1) else {
            return self.close(node, start, here);
        };
        let branch = Branch::new(node, start.tokens.next_leaf, end.tokens.shifted_end);
        let children = start.next_branch..end.next_branch;
        let have_later_branches_moved = self.branches.close_before(children, branch);
        if have_later_branches_moved {
            self.labels
                .follow_moved_branches(end.place(), end.older_records as usize);
            for slot in &mut slots[1..] {
                slot.next_branch += 1;
            }
        }
    }

    #[inline(never)]
    fn label_token(&mut self, label: LabelId, here: Between) {
        self.labels.add(Child::Leaf(here.shifted_end - 1), label);
    }

    #[inline(never)]
    fn label_node(&mut self, label: LabelId) {
        let child = Child::outermost(&self.branches, self.branches.len() - 1);
        self.labels.add(child, label);
    }

    fn hold(&mut self, slots: &[Mark], here: Between) {
        let Range { start, end } = self.first_slot(slots, here);
        let child = if start.next_branch < end.next_branch {
            Child::outermost(&self.branches, end.next_branch - 1)
        } else {
            Child::Leaf(start.next_leaf)
        };
        self.labels.hold(child, end);
    }

    fn bind(&mut self, label: LabelId, slots: &[Mark], here: Between) {
        self.labels.bind(self.first_slot(slots, here), label);
    }

    fn release(&mut self, slots: &[Mark], here: Between) {
        self.labels.release(self.first_slot(slots, here));
    }
}
