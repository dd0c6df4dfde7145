//! A node of a tree, and the way to its neighbours.

use super::Tree;
use super::branches::{LINKS, NONE};
use super::labels::Child;
use core::fmt;
use core::iter::{once, successors};
use ll1_format::{AlternativeId, ChildKind, LabelId, RuleText, TerminalText, TokenId};
use ll1_runtime::Span;
use ll1_runtime::scanning::Role;

/// What a node is, with the grammar's `Rule` and `Token` enums.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NodeKind<R, T> {
    /// A rule. Only these nodes have children.
    Rule(R),
    /// A token that the parser took.
    Token(T),
    /// A `skip` token.
    Skipped(T),
    /// A token that a repair put in. It is empty.
    Missing(T),
    /// Text that a repair took out.
    Error,
    /// A byte-order mark, or text between the tokens of an external lexer.
    Ignored,
}

impl<R, T> NodeKind<R, T> {
    /// This kind with other names for its rule or token. One that gets no name becomes `Error`.
    #[inline]
    pub(crate) fn rename<NewR, NewT>(
        self,
        name_rule: impl FnOnce(R) -> Option<NewR>,
        name_token: impl FnOnce(T) -> Option<NewT>,
    ) -> NodeKind<NewR, NewT> {
        let renamed = match self {
            NodeKind::Rule(rule) => name_rule(rule).map(NodeKind::Rule),
            NodeKind::Token(token) => name_token(token).map(NodeKind::Token),
            NodeKind::Skipped(token) => name_token(token).map(NodeKind::Skipped),
            NodeKind::Missing(token) => name_token(token).map(NodeKind::Missing),
            NodeKind::Ignored => Some(NodeKind::Ignored),
            NodeKind::Error => None,
        };
        renamed.unwrap_or(NodeKind::Error)
    }
}

/// A rule's node or a leaf. It is a small handle, and is copied freely.
#[derive(Clone, Copy)]
pub struct Node<'tree> {
    pub(crate) tree: &'tree Tree<'tree>,
    pub(crate) handle: Handle,
}

/// Names a node within its tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Handle {
    /// One of the nodes of a branch. `link` counts them from the outermost.
    Branch { index: u32, link: u8 },
    /// A leaf holds no links, so its handle has them: the branch of its parent, and that parent's
    /// first child branch after the leaf.
    Leaf {
        index: u32,
        parent: u32,
        next_branch: u32,
    },
}

impl<'tree> Node<'tree> {
    #[inline]
    pub(super) fn of_branch(tree: &'tree Tree<'tree>, index: u32) -> Self {
        Node {
            tree,
            handle: Handle::Branch { index, link: 0 },
        }
    }

    #[inline]
    fn with_handle(self, handle: Handle) -> Self {
        Node {
            tree: self.tree,
            handle,
        }
    }

    /// A small number that no other node of the tree has.
    #[inline]
    pub(crate) fn id(self) -> usize {
        match self.handle {
            Handle::Branch { index, link } => {
                self.tree.leaves.len() + LINKS * index as usize + usize::from(link)
            }
            Handle::Leaf { index, .. } => index as usize,
        }
    }

    /// What it is, with the number of its rule or token.
    #[inline]
    pub(crate) fn numbered_kind(self) -> NodeKind<u16, TokenId> {
        let Handle::Leaf { index, .. } = self.handle else {
            return self.rule_index().map_or(NodeKind::Error, NodeKind::Rule);
        };
        let leaf = self.tree.leaves[index as usize];
        match leaf.role {
            Role::Ignored => NodeKind::Ignored,
            _ if leaf.token >= self.tree.tables.end() => NodeKind::Error,
            Role::Token => NodeKind::Token(leaf.token),
            Role::Skipped => NodeKind::Skipped(leaf.token),
            Role::Missing => NodeKind::Missing(leaf.token),
            Role::Error => NodeKind::Error,
        }
    }

    /// What it is, with the name that its rule or token has in the grammar. The name of a literal
    /// is its text.
    pub fn kind(self) -> NodeKind<&'tree str, &'tree str> {
        self.numbered_kind().rename(
            |rule| Some(&*self.rule_text(rule).name),
            |token| Some(&*self.terminal(token).name),
        )
    }

    /// The name that its rule or token has in the grammar, unless it is an error or ignored text.
    pub fn name(self) -> Option<&'tree str> {
        match self.kind() {
            NodeKind::Rule(name)
            | NodeKind::Token(name)
            | NodeKind::Skipped(name)
            | NodeKind::Missing(name) => Some(name),
            NodeKind::Error | NodeKind::Ignored => None,
        }
    }

    pub(crate) fn rule_text(self, rule: u16) -> &'tree RuleText {
        &self.tree.nodes.rules[usize::from(rule)]
    }

    pub(crate) fn terminal(self, token: TokenId) -> &'tree TerminalText {
        &self.tree.tables.terminals[token.index()]
    }

    /// Whether it is other than a rule's node.
    #[inline]
    pub fn is_leaf(self) -> bool {
        matches!(self.handle, Handle::Leaf { .. })
    }

    /// Whether it is a leaf that no rule asked for: skipped, ignored or an error.
    #[inline]
    pub fn is_trivia(self) -> bool {
        self.is_leaf()
            && !matches!(
                self.numbered_kind(),
                NodeKind::Token(_) | NodeKind::Missing(_)
            )
    }

    #[inline]
    pub(crate) fn alternative_id(self) -> Option<AlternativeId> {
        match self.handle {
            Handle::Branch { index, link } => {
                Some(self.tree.branches.get(index).alternative(link.into()))
            }
            Handle::Leaf { .. } => None,
        }
    }

    #[inline]
    pub(crate) fn rule_index(self) -> Option<u16> {
        Some(self.tree.nodes.rule_of(self.alternative_id()?))
    }

    /// Which alternative of its rule was taken, from 0 as written.
    #[inline]
    pub fn alternative(self) -> Option<usize> {
        let number = self.tree.nodes.number_of(self.alternative_id()?);
        let count = self.rule_text(self.rule_index()?).alternatives.len();
        usize::from(number).checked_rem(count)
    }

    /// The names of the bindings that took it as a child of its parent, from the innermost to the
    /// outermost. In `all:(x:NUM "!")*` a `NUM` gives `x` and `all`.
    ///
    /// A binding of a group or of a list takes only the children that make its value, so there the
    /// `"!"` gives no name. Neither do trivia and the root.
    pub fn bindings(self) -> impl Iterator<Item = &'tree str> {
        let labels = self.labels().into_iter().flatten();
        labels.flat_map(|label| self.tree.nodes.names_of(label))
    }

    /// The labels that the tree has recorded for it, or else its default label.
    fn labels(self) -> Option<impl Iterator<Item = LabelId>> {
        let kind = match self.numbered_kind() {
            NodeKind::Rule(rule) => ChildKind::Rule(rule),
            NodeKind::Token(token) | NodeKind::Missing(token) => ChildKind::Token(token),
            NodeKind::Skipped(_) | NodeKind::Error | NodeKind::Ignored => return None,
        };
        let child = match self.handle {
            Handle::Leaf { index, .. } => Child::Leaf(index),
            Handle::Branch { index, link } => Child::Node {
                branch: index,
                height: self.tree.branches.get(index).innermost() - link,
            },
        };
        let mut recorded = self.tree.labels.as_ref()?.of(child);
        let first = match recorded.next() {
            Some(label) => label,
            None => {
                let parent = self.parent()?.alternative_id()?;
                self.tree.nodes.default_label(parent, kind)
            }
        };
        Some(once(first).chain(recorded))
    }

    /// Whether a repair has put it in: it is a missing token, or a rule whose tokens are all missing.
    pub fn is_missing(self) -> bool {
        let (first, end) = self.leaf_range();
        let leaves = &self.tree.leaves[first as usize..end as usize];
        let mut tokens = leaves
            .iter()
            .filter(|leaf| leaf.is_significant())
            .peekable();
        tokens.peek().is_some() && tokens.all(|leaf| leaf.role == Role::Missing)
    }

    #[inline]
    fn leaf_range(self) -> (u32, u32) {
        match self.handle {
            Handle::Branch { index, .. } => self.tree.leaf_range(index),
            Handle::Leaf { index, .. } => (index, index + 1),
        }
    }

    /// Its bytes. Except at the root, trivia at either end are not included.
    #[inline]
    pub fn span(self) -> Span {
        let (first, end) = self.leaf_range();
        Span::new(self.tree.start_of_leaf(first), self.tree.start_of_leaf(end))
    }

    /// The input in its span.
    #[inline]
    pub fn text(self) -> &'tree [u8] {
        &self.tree.bytes[self.span()]
    }

    /// The rule's node that it is a child of.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        let parent = match self.handle {
            Handle::Branch { index, link: 0 } => self.tree.branches.parent(index),
            Handle::Branch { index, link } => {
                return Some(self.with_handle(Handle::Branch {
                    index,
                    link: link - 1,
                }));
            }
            Handle::Leaf { parent, .. } => parent,
        };
        if parent == NONE {
            return None;
        }
        let link = self.tree.branches.get(parent).innermost();
        Some(self.with_handle(Handle::Branch {
            index: parent,
            link,
        }))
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
            return Some(self.with_handle(Handle::Branch {
                index,
                link: link + 1,
            }));
        }
        let (first_leaf, _) = self.tree.leaf_range(index);
        self.child_from(index, first_leaf, branches.first_child(index))
    }

    /// The next child of its parent.
    #[inline]
    pub fn next_sibling(self) -> Option<Self> {
        let branches = &self.tree.branches;
        match self.handle {
            Handle::Leaf {
                index,
                parent,
                next_branch,
            } => self.child_from(parent, index + 1, next_branch),
            Handle::Branch { index, link: 0 } if branches.parent(index) != NONE => {
                let (_, end_leaf) = self.tree.leaf_range(index);
                self.child_from(
                    branches.parent(index),
                    end_leaf,
                    branches.next_sibling(index),
                )
            }
            // The root and an only child have no sibling.
            Handle::Branch { .. } => None,
        }
    }

    /// The child of its parent before it.
    pub fn previous_sibling(self) -> Option<Self> {
        let branches = &self.tree.branches;
        let (parent, next_branch) = match self.handle {
            Handle::Leaf {
                parent,
                next_branch,
                ..
            } => (parent, next_branch),
            Handle::Branch { index, link: 0 } if branches.parent(index) != NONE => {
                (branches.parent(index), index)
            }
            Handle::Branch { .. } => return None,
        };
        let (first_leaf, _) = self.leaf_range();
        let branch = branches.child_before(parent, next_branch);
        if branch != NONE && self.tree.leaf_range(branch).1 >= first_leaf {
            return Some(Node::of_branch(self.tree, branch));
        }
        if first_leaf <= self.tree.leaf_range(parent).0 {
            return None;
        }
        Some(self.with_handle(Handle::Leaf {
            index: first_leaf - 1,
            parent,
            next_branch,
        }))
    }

    /// The first child of `parent` among the leaves from `leaf` on and the branches from `branch` on.
    #[inline]
    fn child_from(self, parent: u32, leaf: u32, branch: u32) -> Option<Self> {
        if branch != NONE && self.tree.leaf_range(branch).0 <= leaf {
            return Some(Node::of_branch(self.tree, branch));
        }
        if leaf >= self.tree.leaf_range(parent).1 {
            return None;
        }
        Some(self.with_handle(Handle::Leaf {
            index: leaf,
            parent,
            next_branch: branch,
        }))
    }
}

impl Tree<'_> {
    /// The first leaf of a branch, and the leaf after its last. A branch with no token stands after
    /// the token before it, or as near to that as its parent's range allows.
    #[inline]
    fn leaf_range(&self, index: u32) -> (u32, u32) {
        let branch = self.branches.get(index);
        // The innermost branch that has a token, from this one outwards.
        let mut outer_index = index;
        let mut outer = branch;
        while outer.first_leaf >= outer.end_leaf && self.branches.parent(outer_index) != NONE {
            outer_index = self.branches.parent(outer_index);
            outer = self.branches.get(outer_index);
        }
        let end = branch.end_leaf.clamp(outer.first_leaf, outer.end_leaf);
        (branch.first_leaf.min(end), end)
    }

    /// The last leaf starts at the end of the input, even if that offset is too large for a leaf to hold.
    #[inline]
    fn start_of_leaf(&self, index: u32) -> usize {
        if index as usize + 1 < self.leaves.len() {
            self.leaves[index as usize].start as usize
        } else {
            self.bytes.len()
        }
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.handle == other.handle
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.kind(), self.span())
    }
}
