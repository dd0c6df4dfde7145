//! The rules' nodes, in postorder. Each is linked to its first child and its next sibling as it closes,
//! in constant time: the nodes that start at one index are first children of one another, and the
//! outermost is the next sibling of the node before that index.
//!
//! A node whose only child is a rule's node shares that one's branch, so a chain of them takes little room.

use alloc::vec::Vec;
use ll1_format::AlternativeId;
use ll1_runtime::scanning::push_sparingly;

/// The most nodes of one branch.
pub(super) const LINKS: usize = 4;

/// A chain of rules' nodes. The children of the innermost are the child branches, and the leaves between them.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Branch {
    /// 16 bits for the form of each node, the outermost lowest.
    forms: u64,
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
        let mut all = Vec::with_capacity(capacity + 4);
        all.push(Branch::default());
        Branches(all)
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.0.len() == self.0.capacity()
    }

    /// The index that the next branch gets.
    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    /// Adds the parent of all that has been added from the index `first` on.
    #[inline(always)]
    pub fn close(&mut self, first: u32, branch: Branch) {
        let end = self.len();
        if !(self.is_only_child(first, end, branch) && self.wrap(end, branch.form(0))) {
            self.add(first, branch);
        }
    }

    /// The same as a branch of its own.
    #[inline(always)]
    pub fn add(&mut self, first: u32, branch: Branch) {
        let index = self.len();
        push_sparingly(&mut self.0, branch);
        self.0[index as usize] = self.adopt(first, index, branch);
    }

    /// Adds the parent of the branches in `first..end`, before those that came later. Tells whether they have moved.
    pub fn close_before(&mut self, first: u32, end: u32, branch: Branch) -> bool {
        if self.is_only_child(first, end, branch) && self.wrap(end, branch.form(0)) {
            return false;
        }
        let to_next_sibling = core::mem::take(&mut self.0[end as usize - 1].to_next_sibling);
        let branch = self.adopt(
            first,
            end,
            Branch {
                to_next_sibling,
                ..branch
            },
        );
        push_sparingly(&mut self.0, branch);
        self.0[end as usize..].rotate_right(1);
        true
    }

    /// Whether `first..end` is one child with the leaves of `parent`.
    #[inline(always)]
    fn is_only_child(&self, first: u32, end: u32, parent: Branch) -> bool {
        let last = self.get(end - 1);
        first < end
            && (last.first_leaf, last.end_leaf) == (parent.first_leaf, parent.end_leaf)
            && self.get(first - 1).to_next_sibling == end - first
    }

    /// Puts a node around the branch before `end`, if that has room for one.
    #[inline(always)]
    pub fn wrap(&mut self, end: u32, form: AlternativeId) -> bool {
        let child = &mut self.0[end as usize - 1];
        let has_room = !child.has_link(LINKS - 1);
        if has_room {
            child.forms = child.forms << 16 | u64::from(form.0);
        }
        has_room
    }

    #[inline(always)]
    fn adopt(&mut self, first: u32, index: u32, branch: Branch) -> Branch {
        let distance = index + 1 - first;
        let to_child =
            core::mem::replace(&mut self.0[first as usize - 1].to_next_sibling, distance);
        Branch {
            to_first_child: if to_child == 0 {
                0
            } else {
                distance - to_child
            },
            ..branch
        }
    }

    /// Stretches the last node over all leaves, and gives every other branch its parent: that of its next
    /// sibling, or else the branch after it.
    pub fn finish(&mut self, leaf_count: u32) {
        let mut root = self.0.len() - 1;
        if self.0[root].has_link(1) {
            self.add(1, Branch::new(self.0[root].form(0), 0, 0));
            self.0[root].forms >>= 16;
            root += 1;
        }
        (self.0[root].first_leaf, self.0[root].end_leaf) = (0, leaf_count);
        let all = &mut self.0[..=root];
        for index in (1..root).rev() {
            // A last child copies from itself, which spares a test that no processor could foresee.
            all[index].parent = index as u32 + 1;
            all[index].parent = all[index + all[index].to_next_sibling as usize].parent;
        }
    }

    #[inline(always)]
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
        (if child == NONE {
            parent
        } else {
            firsts.last().unwrap_or(child)
        }) - 1
    }

    pub fn next_sibling(&self, index: u32) -> u32 {
        Some(self.get(index).to_next_sibling)
            .filter(|&distance| distance != 0)
            .map_or(NONE, |distance| index + distance)
    }
}

impl Branch {
    #[inline(always)]
    pub fn new(form: AlternativeId, first_leaf: u32, end_leaf: u32) -> Self {
        Branch {
            forms: form.0.into(),
            first_leaf,
            end_leaf,
            ..Branch::default()
        }
    }

    /// The form of a node, which count from the outermost.
    #[inline(always)]
    pub fn form(self, link: usize) -> AlternativeId {
        AlternativeId((self.forms >> (16 * link)) as u16)
    }

    #[inline(always)]
    pub fn has_link(self, link: usize) -> bool {
        link < LINKS && self.form(link).0 != 0
    }

    pub fn innermost(self) -> u8 {
        (self.forms.max(1).ilog2() / 16) as u8
    }
}
