//! A node of a tree, and the way to its neighbours.

use super::Tree;
use super::branches::{LINKS, NONE};
use crate::scanning::Role;
use crate::tables::Kind;
use crate::{RuleKind, Source, Span};
use core::fmt;
use core::iter::{FusedIterator, successors};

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

/// A rule's node or a leaf. It is a small handle, and is copied freely.
pub struct Node<'tree, 'input, R: RuleKind> {
    pub(super) tree: &'tree Tree<'input, R>,
    handle: Handle,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Handle {
    /// A node of a branch, which count from the outermost.
    Branch { index: u32, link: u8 },
    /// Leaves hold no links, so the handle does.
    Leaf {
        index: u32,
        parent: u32,
        next_branch: u32,
    },
}

impl<'tree, 'input, R: RuleKind> Node<'tree, 'input, R> {
    pub(super) fn branch(tree: &'tree Tree<'input, R>, index: u32) -> Self {
        Node {
            tree,
            handle: Handle::Branch { index, link: 0 },
        }
    }

    fn linked(self, index: u32, link: u8) -> Self {
        Node {
            tree: self.tree,
            handle: Handle::Branch { index, link },
        }
    }

    /// A small number, different for each.
    pub(super) fn id(self) -> usize {
        match self.handle {
            Handle::Branch { index, link } => {
                self.tree.leaves.len() + LINKS * index as usize + usize::from(link)
            }
            Handle::Leaf { index, .. } => index as usize,
        }
    }

    /// What it is.
    pub fn kind(self) -> NodeKind<R, R::Token> {
        let index = match self.handle {
            Handle::Branch { .. } => return self.rule().map_or(NodeKind::Error, NodeKind::Rule),
            Handle::Leaf { index, .. } => index,
        };
        let leaf = self.tree.leaves[index as usize];
        match (leaf.role, R::Token::from_index(leaf.token.0)) {
            (Role::Token, Some(token)) => NodeKind::Token(token),
            (Role::Skipped, Some(token)) => NodeKind::Skipped(token),
            (Role::Missing, Some(token)) => NodeKind::Missing(token),
            (Role::Ignored, _) => NodeKind::Ignored,
            _ => NodeKind::Error,
        }
    }

    /// Its rule, unless it is a leaf.
    pub fn rule(self) -> Option<R> {
        R::from_index(self.form()?.0)
    }

    /// Its token, if it is one: taken, skipped or missing.
    pub fn token(self) -> Option<R::Token> {
        match self.kind() {
            NodeKind::Token(token) | NodeKind::Skipped(token) | NodeKind::Missing(token) => {
                Some(token)
            }
            _ => None,
        }
    }

    /// Whether it is a leaf that no rule asked for: skipped, ignored or an error.
    pub fn is_trivia(self) -> bool {
        matches!(
            self.kind(),
            NodeKind::Skipped(_) | NodeKind::Ignored | NodeKind::Error
        )
    }

    /// Which alternative of its rule was taken, from 0 as written.
    pub fn alternative(self) -> Option<usize> {
        let (rule, number) = self.form()?;
        usize::from(number).checked_rem(R::texts().get(usize::from(rule))?.alternatives.len())
    }

    /// Its rule and its alternative. Under `#[ast]`, each further use of a template numbers its alternatives on.
    pub(super) fn form(self) -> Option<(u16, u16)> {
        let Handle::Branch { index, link } = self.handle else {
            return None;
        };
        let (forms, form) = (
            R::tables().program.forms,
            usize::from(self.tree.branches.get(index).form(link.into()).0),
        );
        Some((forms.get(2 * form - 2), forms.get(2 * form - 1)))
    }

    /// Whether a repair has put it in: a missing token, or a rule that has tokens and only such.
    pub fn is_missing(self) -> bool {
        let (first, end) = self.leaf_range();
        let mut tokens = self.tree.leaves[first as usize..end as usize]
            .iter()
            .filter(|leaf| leaf.is_significant())
            .peekable();
        tokens.peek().is_some() && tokens.all(|leaf| leaf.role == Role::Missing)
    }

    fn leaf_range(self) -> (u32, u32) {
        match self.handle {
            Handle::Branch { index, .. } => self.tree.leaf_range(index),
            Handle::Leaf { index, .. } => (index, index + 1),
        }
    }

    /// Its bytes. Except at the root, skipped text at either end is not included.
    pub fn span(self) -> Span {
        let (first, end) = self.leaf_range();
        let offset = |leaf: u32| match self.tree.leaves.get(leaf as usize + 1) {
            Some(_) => self.tree.leaves[leaf as usize].start as usize,
            None => self.tree.source.as_ref().len(),
        };
        Span::new(offset(first), offset(end))
    }

    /// The input in its span.
    pub fn text(self) -> &'input R::Source {
        let span = self.span();
        self.tree.source.slice(span.start(), span.end())
    }

    /// The rule's node that it is a child of.
    pub fn parent(self) -> Option<Self> {
        let parent = match self.handle {
            Handle::Branch { index, link: 0 } => self.tree.branches.parent(index),
            Handle::Branch { index, link } => return Some(self.linked(index, link - 1)),
            Handle::Leaf { parent, .. } => parent,
        };
        (parent != NONE).then(|| self.linked(parent, self.tree.branches.get(parent).innermost()))
    }

    /// Its parent, that node's parent, and so on to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        successors(self.parent(), |node| node.parent())
    }

    /// Its children from left to right, trivia included.
    pub fn children(self) -> Children<'tree, 'input, R> {
        let branches = &self.tree.branches;
        let next = match self.handle {
            Handle::Leaf { .. } => None,
            Handle::Branch { index, link } if link < branches.get(index).innermost() => {
                Some(self.linked(index, link + 1))
            }
            Handle::Branch { index, .. } => self.child_from(
                index,
                self.tree.leaf_range(index).0,
                branches.first_child(index),
            ),
        };
        Children { next }
    }

    /// The next child of its parent.
    pub fn next_sibling(self) -> Option<Self> {
        match self.handle {
            Handle::Leaf {
                index,
                parent,
                next_branch,
            } => self.child_from(parent, index + 1, next_branch),
            Handle::Branch { link: 1.., .. } => None,
            Handle::Branch { index, .. } => {
                let branches = &self.tree.branches;
                self.parent()?;
                self.child_from(
                    branches.parent(index),
                    self.tree.leaf_range(index).1,
                    branches.next_sibling(index),
                )
            }
        }
    }

    /// The child of its parent before it.
    pub fn previous_sibling(self) -> Option<Self> {
        let (branches, first) = (&self.tree.branches, self.leaf_range().0);
        let (parent, next_branch) = match self.handle {
            Handle::Branch { index, link: 0 } if branches.parent(index) != NONE => {
                (branches.parent(index), index)
            }
            Handle::Branch { .. } => return None,
            Handle::Leaf {
                parent,
                next_branch,
                ..
            } => (parent, next_branch),
        };
        let branch = branches.child_before(parent, next_branch);
        if branch != NONE && self.tree.leaf_range(branch).1 >= first {
            return Some(Node::branch(self.tree, branch));
        }
        (first > self.tree.leaf_range(parent).0).then(|| Node {
            tree: self.tree,
            handle: Handle::Leaf {
                index: first - 1,
                parent,
                next_branch,
            },
        })
    }

    /// The first child of `parent` among the leaves from `leaf` on and the branches from `branch` on.
    fn child_from(self, parent: u32, leaf: u32, branch: u32) -> Option<Self> {
        if branch != NONE && self.tree.leaf_range(branch).0 <= leaf {
            return Some(Node::branch(self.tree, branch));
        }
        let handle = Handle::Leaf {
            index: leaf,
            parent,
            next_branch: branch,
        };
        (leaf < self.tree.leaf_range(parent).1).then_some(Node {
            tree: self.tree,
            handle,
        })
    }
}

impl<R: RuleKind> Tree<'_, R> {
    /// The leaves of a branch. One with no token stands after the token before it, or as near to
    /// that as its parent's range allows.
    fn leaf_range(&self, index: u32) -> (u32, u32) {
        let (own, mut outer) = (self.branches.get(index), index);
        let mut around = own;
        while around.first_leaf >= around.end_leaf && self.branches.parent(outer) != NONE {
            outer = self.branches.parent(outer);
            around = self.branches.get(outer);
        }
        let end = own.end_leaf.clamp(around.first_leaf, around.end_leaf);
        (own.first_leaf.min(end), end)
    }
}

impl<R: RuleKind> Clone for Node<'_, '_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R: RuleKind> Copy for Node<'_, '_, R> {}

impl<R: RuleKind> PartialEq for Node<'_, '_, R> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.handle == other.handle
    }
}

impl<R: RuleKind> Eq for Node<'_, '_, R> {}

impl<R: RuleKind> fmt::Debug for Node<'_, '_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.kind(), self.span())
    }
}

/// The iterator of [`Node::children`].
#[derive(Clone, Debug)]
pub struct Children<'tree, 'input, R: RuleKind> {
    next: Option<Node<'tree, 'input, R>>,
}

impl<'tree, 'input, R: RuleKind> Iterator for Children<'tree, 'input, R> {
    type Item = Node<'tree, 'input, R>;

    fn next(&mut self) -> Option<Self::Item> {
        let node = self.next?;
        self.next = node.next_sibling();
        Some(node)
    }
}

impl<R: RuleKind> FusedIterator for Children<'_, '_, R> {}
