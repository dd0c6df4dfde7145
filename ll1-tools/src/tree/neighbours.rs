//! Finds the parent, the children and the siblings of a node.
//!
//! The tree only connects branches. The children of a branch's innermost node are found by merging
//! two sequences: its range of leaves, and its child branches. A leaf in that range is a child unless
//! a child branch covers it.

use super::branches::NONE;
use super::{Handle, Node};
use core::iter::successors;

/// A place among the children of a branch's innermost node.
#[derive(Clone, Copy)]
struct Gap {
    parent: u32,
    /// The first leaf after the place.
    next_leaf: u32,
    /// The first child branch after the place, or [`NONE`].
    next_branch: u32,
}

impl Node<'_> {
    /// The rule's node that it is a child of.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        let branches = &self.tree.branches;
        let parent = match self.handle {
            Handle::Leaf { parent, .. } => parent,
            Handle::Branch { index, link: 0 } => branches.parent(index),
            Handle::Branch { index, link } => return Some(self.link_of(index, link - 1)),
        };
        if parent == NONE {
            return None;
        }
        Some(self.link_of(parent, branches.get(parent).innermost()))
    }

    /// Its parent, that node's parent, and so on to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        successors(self.parent(), |node| node.parent())
    }

    /// Its children from left to right, trivia included.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        successors(self.first_child(), |child| child.next_sibling())
    }

    #[inline]
    pub(crate) fn first_child(self) -> Option<Self> {
        let Handle::Branch { index, link } = self.handle else {
            return None;
        };
        let branches = &self.tree.branches;
        if link < branches.get(index).innermost() {
            return Some(self.link_of(index, link + 1));
        }
        self.child_after(Gap {
            parent: index,
            next_leaf: self.tree.leaf_range(index).start,
            next_branch: branches.first_child(index),
        })
    }

    /// The next child of its parent.
    #[inline]
    pub fn next_sibling(self) -> Option<Self> {
        let next_branch = match self.handle {
            Handle::Leaf { next_branch, .. } => next_branch,
            Handle::Branch { index, .. } => self.tree.branches.next_sibling(index),
        };
        self.child_after(Gap {
            parent: self.branch_with_siblings()?,
            next_leaf: self.leaf_range().end,
            next_branch,
        })
    }

    /// The child of its parent before it.
    pub fn previous_sibling(self) -> Option<Self> {
        let next_branch = match self.handle {
            Handle::Leaf { next_branch, .. } => next_branch,
            Handle::Branch { index, .. } => index,
        };
        self.child_before(Gap {
            parent: self.branch_with_siblings()?,
            next_leaf: self.leaf_range().start,
            next_branch,
        })
    }

    /// The branch of its parent, if it can have siblings there. The root has none, and neither has a
    /// node that shares its parent's branch.
    #[inline]
    fn branch_with_siblings(self) -> Option<u32> {
        let parent = match self.handle {
            Handle::Leaf { parent, .. } => parent,
            Handle::Branch { index, link: 0 } => self.tree.branches.parent(index),
            Handle::Branch { .. } => NONE,
        };
        if parent == NONE { None } else { Some(parent) }
    }

    #[inline]
    fn child_after(self, gap: Gap) -> Option<Self> {
        let branch = gap.next_branch;
        if branch != NONE && self.tree.leaf_range(branch).start <= gap.next_leaf {
            return Some(Node::of_branch(self.tree, branch));
        }
        if gap.next_leaf >= self.tree.leaf_range(gap.parent).end {
            return None;
        }
        Some(self.leaf_beside(gap, gap.next_leaf))
    }

    fn child_before(self, gap: Gap) -> Option<Self> {
        let branch = self.tree.branches.child_before(gap.parent, gap.next_branch);
        if branch != NONE && self.tree.leaf_range(branch).end >= gap.next_leaf {
            return Some(Node::of_branch(self.tree, branch));
        }
        if gap.next_leaf <= self.tree.leaf_range(gap.parent).start {
            return None;
        }
        Some(self.leaf_beside(gap, gap.next_leaf - 1))
    }

    /// The leaf at `index`, which is just before or just after `gap`.
    #[inline]
    fn leaf_beside(self, gap: Gap, index: u32) -> Self {
        let handle = Handle::Leaf {
            index,
            parent: gap.parent,
            next_branch: gap.next_branch,
        };
        Node { handle, ..self }
    }

    /// One of the nodes of the branch at `index` in the same tree.
    #[inline]
    fn link_of(self, index: u32, link: u8) -> Self {
        let handle = Handle::Branch { index, link };
        Node { handle, ..self }
    }
}
