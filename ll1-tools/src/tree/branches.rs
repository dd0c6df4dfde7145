//! Stores the nodes of rules in one array, in postorder.
//!
//! A node whose only child is another rule's node shares that child's entry, so a chain such as
//! `expr`, `term`, `factor` takes little room. An entry is called a *branch*, and each of its nodes
//! is a *link*.
//!
//! A branch is connected to its first child and to its next sibling as it is added, in constant
//! time. The branches whose descendants start at the same index are first children of one another,
//! and the outermost of them is the next sibling of the branch just before that index. So that
//! earlier branch always points at the outermost so far. A new parent takes the pointer over: the
//! old target becomes its first child, and it becomes the new target.

use alloc::vec::Vec;
use core::ops::Range;
use ll1_format::AlternativeId;
use ll1_runtime::scanning::push_sparingly;

/// The most nodes that one branch can hold.
pub(super) const LINKS: usize = 4;
/// How many bits of [`Branch::alternatives`] each node takes.
const LINK_BITS: usize = 16;

/// Stands for no branch. The entry with this index is no node: it only points at the first branch
/// while the tree is built.
pub(super) const NONE: u32 = 0;

/// A chain of rules' nodes, each the only child of the node before it. The children of the
/// innermost node are the child branches and the leaves between them.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Branch {
    /// The [`AlternativeId`] of each node. The outermost has the lowest bits, and unused links are 0.
    alternatives: u64,
    /// The range of its leaves. If it has no token, then `end_leaf` may lie before `first_leaf`, and
    /// either may lie outside the parent.
    pub first_leaf: u32,
    pub end_leaf: u32,
    /// How far back its first child is, or 0 if it has none. Distances, unlike indices, stay right
    /// when a branch is inserted before others.
    to_first_child: u32,
    /// How far ahead its next sibling is, or 0 if it has none.
    to_next_sibling: u32,
    /// The index of its parent, which [`Branches::finish`] fills in.
    parent: u32,
}

impl Branch {
    #[inline(always)]
    pub fn new(node: AlternativeId, first_leaf: u32, end_leaf: u32) -> Self {
        Branch {
            alternatives: node.0.into(),
            first_leaf,
            end_leaf,
            ..Branch::default()
        }
    }

    /// The alternative of one of its nodes. The outermost node is link 0.
    #[inline(always)]
    pub fn alternative(self, link: usize) -> AlternativeId {
        AlternativeId((self.alternatives >> (LINK_BITS * link)) as u16)
    }

    #[inline(always)]
    fn has_link(self, link: usize) -> bool {
        self.alternative(link).0 != 0
    }

    /// The link of its innermost node.
    #[inline]
    pub fn innermost(self) -> u8 {
        (self.alternatives.max(1).ilog2() / LINK_BITS as u32) as u8
    }
}

/// All branches of a tree. The root is the last.
pub(super) struct Branches {
    all: Vec<Branch>,
}

/// The methods that build.
impl Branches {
    pub fn with_capacity(capacity: usize) -> Self {
        let mut all = Vec::with_capacity(capacity + 4);
        all.push(Branch::default());
        Branches { all }
    }

    /// Whether the next branch needs more memory.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.all.len() == self.all.capacity()
    }

    /// The index that the next branch gets.
    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.all.len() as u32
    }

    /// Adds the parent of all that has been added from the index `first` on.
    #[inline(always)]
    pub fn close(&mut self, first: u32, parent: Branch) {
        if !self.try_wrap_only_child(first..self.len(), parent) {
            self.add(first, parent);
        }
    }

    /// Like [`Branches::close`], but `parent` always gets a branch of its own.
    #[inline(always)]
    pub fn add(&mut self, first: u32, parent: Branch) {
        let index = self.len();
        push_sparingly(&mut self.all, parent);
        self.all[index as usize] = self.adopt(first..index, parent);
    }

    /// Adds the parent of the branches in `below`, although later branches exist. Returns whether
    /// those have each moved up by one.
    pub fn close_before(&mut self, below: Range<u32>, mut parent: Branch) -> bool {
        if self.try_wrap_only_child(below.clone(), parent) {
            return false;
        }
        let index = below.end as usize;
        parent.to_next_sibling = core::mem::take(&mut self.all[index - 1].to_next_sibling);
        let parent = self.adopt(below, parent);
        push_sparingly(&mut self.all, parent);
        self.all[index..].rotate_right(1);
        true
    }

    /// Makes `parent` a link of its child, if `below` is just one child that has all its leaves.
    #[inline(always)]
    fn try_wrap_only_child(&mut self, below: Range<u32>, parent: Branch) -> bool {
        let Range { start, end } = below;
        let last = self.get(end - 1);
        let is_only_child = start < end
            && last.first_leaf == parent.first_leaf
            && last.end_leaf == parent.end_leaf
            && self.get(start - 1).to_next_sibling == end - start;
        is_only_child && self.try_wrap(end, parent.alternative(0))
    }

    /// Makes `node` the outermost link of the branch before `end`, if that branch has room.
    #[inline(always)]
    pub fn try_wrap(&mut self, end: u32, node: AlternativeId) -> bool {
        let child = &mut self.all[end as usize - 1];
        if child.has_link(LINKS - 1) {
            return false;
        }
        child.alternatives = child.alternatives << LINK_BITS | u64::from(node.0);
        true
    }

    /// Connects `parent`, which will stand just after `below`, to its first child and to the branch
    /// before `below`.
    #[inline(always)]
    fn adopt(&mut self, below: Range<u32>, mut parent: Branch) -> Branch {
        // Both distances are measured from the branch before `below`.
        let to_parent = below.end + 1 - below.start;
        let before = &mut self.all[below.start as usize - 1];
        let to_child = core::mem::replace(&mut before.to_next_sibling, to_parent);
        if to_child != 0 {
            parent.to_first_child = to_parent - to_child;
        }
        parent
    }

    /// Follows tokens that have moved among the leaves. `new_index` must keep them in order.
    pub fn renumber_leaves(&mut self, new_index: impl Fn(u32) -> u32) {
        for branch in &mut self.all {
            branch.first_leaf = new_index(branch.first_leaf);
            if branch.end_leaf > 0 {
                branch.end_leaf = new_index(branch.end_leaf - 1) + 1;
            }
        }
    }

    /// Stretches the root over all leaves, and gives every other branch its parent.
    pub fn finish(&mut self, leaf_count: u32) {
        // Only the root gets the trivia at both ends, so it needs a branch of its own.
        let mut root = self.all.len() - 1;
        if self.all[root].has_link(1) {
            self.add(1, Branch::new(self.all[root].alternative(0), 0, 0));
            self.all[root].alternatives >>= LINK_BITS;
            root += 1;
        }
        self.all[root].first_leaf = 0;
        self.all[root].end_leaf = leaf_count;

        // The parent of a last child is the branch after it. Any other child has the parent of its
        // next sibling. A last child copies from itself, which spares a test that no processor could
        // predict.
        let all = &mut self.all[..=root];
        for index in (1..root).rev() {
            all[index].parent = index as u32 + 1;
            all[index].parent = all[index + all[index].to_next_sibling as usize].parent;
        }
    }
}

/// The methods that read. Each gives [`NONE`] if there is no such branch.
impl Branches {
    #[inline(always)]
    pub fn get(&self, index: u32) -> &Branch {
        &self.all[index as usize]
    }

    pub fn parent(&self, index: u32) -> u32 {
        self.get(index).parent
    }

    pub fn first_child(&self, index: u32) -> u32 {
        match self.get(index).to_first_child {
            0 => NONE,
            distance => index - distance,
        }
    }

    pub fn next_sibling(&self, index: u32) -> u32 {
        match self.get(index).to_next_sibling {
            0 => NONE,
            distance => index + distance,
        }
    }

    /// The child of `parent` before `child`. If `child` is [`NONE`], this is the last child.
    pub fn child_before(&self, parent: u32, child: u32) -> u32 {
        if child == self.first_child(parent) {
            return NONE;
        }
        if child == NONE {
            return parent - 1;
        }
        // In postorder, a sibling stands just before the first descendant of the next sibling.
        let mut first_descendant = child;
        while self.first_child(first_descendant) != NONE {
            first_descendant = self.first_child(first_descendant);
        }
        first_descendant - 1
    }
}
