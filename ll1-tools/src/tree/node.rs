//! A node of a tree: what it is, which bindings took it, and where it lies in the input.

use super::Tree;
use super::branches::{LINKS, NONE};
use super::labels::Child;
use core::fmt;
use core::iter::once;
use core::ops::Range;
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
    /// This kind with another name for its rule or token. If there is no such name, the kind
    /// becomes `Error`.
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
    /// The tree does not know the neighbours of a leaf, so the handle carries them: the branch of
    /// its parent, and the parent's first child branch after the leaf.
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

    /// The name and the alternatives of the rule that has the index `rule`.
    pub(crate) fn rule_text(self, rule: u16) -> &'tree RuleText {
        &self.tree.nodes.rules[usize::from(rule)]
    }

    /// The names of `token`.
    pub(crate) fn terminal(self, token: TokenId) -> &'tree TerminalText {
        &self.tree.tables.terminals[token.index()]
    }

    /// Whether it is a token or other text, and not the node of a rule.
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

    /// The index of its rule in the grammar's `Rule` enum, unless it is a leaf.
    #[inline]
    pub(crate) fn rule_index(self) -> Option<u16> {
        Some(self.tree.nodes.rule_of(self.alternative_id()?))
    }

    /// Which alternative of its rule was taken, from 0 as written.
    #[inline]
    pub fn alternative(self) -> Option<usize> {
        let number = self.tree.nodes.number_of(self.alternative_id()?);
        // The numbers of a template run on through all its uses.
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
        let Range { start, end } = self.leaf_range();
        let leaves = &self.tree.leaves[start as usize..end as usize];
        let mut tokens = leaves
            .iter()
            .filter(|leaf| leaf.is_significant())
            .peekable();
        tokens.peek().is_some() && tokens.all(|leaf| leaf.role == Role::Missing)
    }

    /// The indices of its leaves.
    #[inline]
    pub(super) fn leaf_range(self) -> Range<u32> {
        match self.handle {
            Handle::Branch { index, .. } => self.tree.leaf_range(index),
            Handle::Leaf { index, .. } => index..index + 1,
        }
    }

    /// Its bytes. Except at the root, trivia at either end are not included.
    #[inline]
    pub fn span(self) -> Span {
        let Range { start, end } = self.leaf_range();
        Span::new(self.tree.start_of_leaf(start), self.tree.start_of_leaf(end))
    }

    /// The input in its span.
    #[inline]
    pub fn text(self) -> &'tree [u8] {
        &self.tree.bytes[self.span()]
    }
}

impl Tree<'_> {
    /// The indices of the leaves of a branch. A branch with no token has an empty range. That lies just
    /// after the token before it, or as near to that place as the range of its parent allows.
    #[inline]
    pub(super) fn leaf_range(&self, index: u32) -> Range<u32> {
        let branch = self.branches.get(index);
        // The innermost branch that has a token, from this one outwards.
        let mut outer_index = index;
        let mut outer = branch;
        while outer.first_leaf >= outer.end_leaf && self.branches.parent(outer_index) != NONE {
            outer_index = self.branches.parent(outer_index);
            outer = self.branches.get(outer_index);
        }
        let end = branch.end_leaf.clamp(outer.first_leaf, outer.end_leaf);
        branch.first_leaf.min(end)..end
    }

    /// The offset of a leaf. The last leaf starts at the end of the input, even if that offset is too
    /// large for a leaf to hold.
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
