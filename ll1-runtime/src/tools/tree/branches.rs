//! The rules' nodes, in postorder. Each is linked to its first child and its next sibling as it closes,
//! in constant time: the nodes that start at one index are first children of one another, and the
//! outermost is the next sibling of the node before that index.

use alloc::vec::Vec;
use ll1_format::RuleId;

/// A rule's node. Its children are its child branches, and the leaves of its range between them.
#[derive(Clone, Copy, Default)]
pub(super) struct Branch {
    pub rule: RuleId,
    pub alternative: u16,
    /// With no token, `end_leaf` may lie before `first_leaf`, and either may be outside the parent.
    pub first_leaf: u32,
    pub end_leaf: u32,
    /// How far back its first child is, and how far on its next sibling; 0 for none. Distances stay
    /// right when a node is put in before others.
    to_first_child: u32,
    to_next_sibling: u32,
    parent: u32,
}

/// Stands for no branch. The entry with this index only holds a link while the tree is built.
pub(super) const NONE: u32 = 0;

pub(super) struct Branches(Vec<Branch>);

impl Branches {
    pub fn with_capacity(capacity: usize) -> Self {
        let mut all = Vec::with_capacity(capacity + 2);
        all.push(Branch::default());
        Branches(all)
    }

    /// The index that the next branch gets.
    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    /// Adds the parent of all that has been added from the index `first` on.
    #[inline(always)]
    pub fn close(&mut self, first: u32, branch: Branch) {
        let branch = self.adopt(first, self.len(), branch);
        self.0.push(branch);
    }

    /// Adds the parent of the branches in `first..end`, before those that came later.
    pub fn close_before(&mut self, first: u32, end: u32, branch: Branch) {
        let to_next_sibling = core::mem::take(&mut self.0[end as usize - 1].to_next_sibling);
        let branch = self.adopt(first, end, Branch { to_next_sibling, ..branch });
        self.0.insert(end as usize, branch);
    }

    #[inline(always)]
    fn adopt(&mut self, first: u32, index: u32, branch: Branch) -> Branch {
        let distance = index + 1 - first;
        let to_child = core::mem::replace(&mut self.0[first as usize - 1].to_next_sibling, distance);
        Branch { to_first_child: if to_child == 0 { 0 } else { distance - to_child }, ..branch }
    }

    /// Stretches the last branch over all leaves, and gives every other its parent: that of its next
    /// sibling, or else the branch after it.
    pub fn finish(&mut self, leaf_count: u32) {
        let root = self.0.len() - 1;
        (self.0[root].first_leaf, self.0[root].end_leaf) = (0, leaf_count);
        for index in (1..root).rev() {
            // A last child copies from itself, which spares a test that no processor could foresee.
            self.0[index].parent = index as u32 + 1;
            self.0[index].parent = self.0[index + self.0[index].to_next_sibling as usize].parent;
        }
    }

    pub fn get(&self, index: u32) -> &Branch {
        &self.0[index as usize]
    }

    pub fn parent(&self, index: u32) -> u32 {
        self.get(index).parent
    }

    pub fn first_child(&self, index: u32) -> u32 {
        Some(self.get(index).to_first_child)
            .filter(|&distance| distance != 0)
            .map_or(NONE, |distance| index - distance)
    }

    /// The child of `parent` before `child`, or its last for none. It stands right before all that lies below `child`.
    pub fn child_before(&self, parent: u32, child: u32) -> u32 {
        if child == self.first_child(parent) {
            return NONE;
        }
        let firsts = core::iter::successors(Some(child), |&index| {
            Some(self.first_child(index)).filter(|&first| first != NONE)
        });
        (if child == NONE { parent } else { firsts.last().unwrap_or(child) }) - 1
    }

    pub fn next_sibling(&self, index: u32) -> u32 {
        Some(self.get(index).to_next_sibling)
            .filter(|&distance| distance != 0)
            .map_or(NONE, |distance| index + distance)
    }
}

impl Branch {
    #[inline(always)]
    pub fn new(rule: RuleId, alternative: u16, first_leaf: u32, end_leaf: u32) -> Self {
        Branch {
            rule,
            alternative,
            first_leaf,
            end_leaf,
            to_first_child: 0,
            to_next_sibling: 0,
            parent: NONE,
        }
    }
}
