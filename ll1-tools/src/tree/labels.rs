//! Records which bindings took a child, for the few children where the tables cannot tell.
//!
//! The names that took a child are its *label*. Usually the parent's alternative and the child's
//! kind give the label: see [`NodeTables::default_label`](ll1_format::NodeTables::default_label).
//! But in `left:expr "+" right:expr` two children of one kind differ, so the parser leaves a record
//! for the second. A record takes 8 bytes, and finding it takes a binary search.
//!
//! After a rewrite, the parser may read a child before it knows the child's label. It then *holds*
//! the child, adds a record for each name that turns out to take it, and at last releases it.

use super::branches::Branches;
use alloc::vec::Vec;
use core::ops::Range;
use ll1_format::LabelId;
use ll1_runtime::scanning::push_sparingly;

/// Names a child in a way that stays right when its parent is added.
#[derive(Clone, Copy)]
pub(super) enum Child {
    Leaf(u32),
    /// A rule's node. `height` is the number of nodes of the branch that lie inside it.
    Node {
        branch: u32,
        height: u8,
    },
}

impl Child {
    /// The outermost node that `branch` has so far.
    #[inline(always)]
    pub fn outermost(branches: &Branches, branch: u32) -> Child {
        let height = branches.get(branch).innermost();
        Child::Node { branch, height }
    }

    fn is_before(self, place: Place) -> bool {
        match self {
            Child::Leaf(leaf) => leaf < place.next_leaf,
            Child::Node { branch, .. } => branch < place.next_branch,
        }
    }
}

/// A place between two children.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub next_leaf: u32,
    pub next_branch: u32,
}

/// Gives a label to one child.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Record {
    /// The index of the leaf or of the branch.
    index: u32,
    /// The height of a rule's node in its branch. A leaf has 0.
    height: u8,
    label: LabelId,
}

impl Record {
    fn key(&self) -> (u32, u8) {
        (self.index, self.height)
    }
}

/// The records of a tree. Leaves and nodes have a list each, because then the records nearly
/// always arrive in order.
#[derive(Default)]
pub(super) struct Labels {
    of_leaves: Vec<Record>,
    of_nodes: Vec<Record>,
    /// The children that can still get more names, from left to right.
    held: Vec<Child>,
}

impl Labels {
    /// Adds a record.
    #[inline(always)]
    pub fn add(&mut self, child: Child, label: LabelId) {
        let (list, index, height) = match child {
            Child::Leaf(leaf) => (&mut self.of_leaves, leaf, 0),
            Child::Node { branch, height } => (&mut self.of_nodes, branch, height),
        };
        push_sparingly(
            list,
            Record {
                index,
                height,
                label,
            },
        );
    }

    /// How many records of rules' nodes there are.
    #[inline(always)]
    pub fn node_record_count(&self) -> usize {
        self.of_nodes.len()
    }

    /// Holds `child`, which ends at `end`. From now on it has no default label.
    pub fn hold(&mut self, child: Child, end: Place) {
        self.add(child, LabelId::UNBOUND);
        self.held.insert(self.held_before(end), child);
    }

    /// Adds `label` to each held child between two places.
    pub fn bind(&mut self, places: Range<Place>, label: LabelId) {
        for index in self.held_between(places) {
            self.add(self.held[index], label);
        }
    }

    /// Stops holding the children between two places.
    pub fn release(&mut self, places: Range<Place>) {
        self.held.drain(self.held_between(places));
    }

    fn held_between(&self, places: Range<Place>) -> Range<usize> {
        self.held_before(places.start)..self.held_before(places.end)
    }

    fn held_before(&self, place: Place) -> usize {
        self.held.partition_point(|child| child.is_before(place))
    }

    /// Follows the branches after `place`, which have each moved up by one. The first
    /// `older_records` records of nodes were made before any of those branches.
    pub fn follow_moved_branches(&mut self, place: Place, older_records: usize) {
        for record in &mut self.of_nodes[older_records..] {
            if record.index >= place.next_branch {
                record.index += 1;
            }
        }
        let first_moved = self.held_before(place);
        for child in &mut self.held[first_moved..] {
            if let Child::Node { branch, .. } = child {
                *branch += 1;
            }
        }
    }

    /// Follows tokens that have moved among the leaves.
    pub fn renumber_leaves(&mut self, new_index: impl Fn(u32) -> u32) {
        for record in &mut self.of_leaves {
            record.index = new_index(record.index);
        }
    }

    /// Prepares for [`Labels::of`]. The sort is stable, so inner bindings stay before outer ones.
    pub fn finish(&mut self) {
        debug_assert!(self.held.is_empty());
        self.held = Vec::new();
        for list in [&mut self.of_leaves, &mut self.of_nodes] {
            if !list.is_sorted_by_key(Record::key) {
                list.sort_by_key(Record::key);
            }
        }
    }

    /// The labels that are recorded for `child`, each once.
    pub fn of(&self, child: Child) -> impl Iterator<Item = LabelId> + use<'_> {
        let (list, key) = match child {
            Child::Leaf(leaf) => (&self.of_leaves, (leaf, 0)),
            Child::Node { branch, height } => (&self.of_nodes, (branch, height)),
        };
        let from_first = &list[list.partition_point(|record| record.key() < key)..];
        from_first
            .iter()
            .take_while(move |record| record.key() == key)
            .enumerate()
            .filter(|&(position, record)| !from_first[..position].contains(record))
            .map(|(_, record)| record.label)
    }
}
