//! A node of a compiled grammar's tree, and its iterators.
//!
//! Each method calls the untyped node, and gives the result the grammar's `Rule` and `Token` enums.

use super::Tree;
use crate::tree::{self as untyped, Handle, NodeKind};
use core::fmt;
use core::iter::FusedIterator;
use ll1_runtime::kinds::Kind;
use ll1_runtime::{RuleKind, Source, Span};

/// A rule's node or a leaf. It is a small handle, and is copied freely.
pub struct Node<'tree, 'input, R: RuleKind> {
    tree: &'tree Tree<'input, R>,
    handle: Handle,
}

impl<'tree, 'input, R: RuleKind> Node<'tree, 'input, R> {
    /// The typed node for `node`, which belongs to `tree`.
    pub(super) fn new(tree: &'tree Tree<'input, R>, node: untyped::Node<'_>) -> Self {
        Node {
            tree,
            handle: node.handle,
        }
    }

    pub(crate) fn untyped(self) -> untyped::Node<'tree> {
        untyped::Node {
            tree: &self.tree.untyped,
            handle: self.handle,
        }
    }

    /// The typed node for another `node` of the same tree.
    pub(super) fn cover(self, node: untyped::Node<'_>) -> Self {
        Node::new(self.tree, node)
    }

    /// What it is.
    pub fn kind(self) -> NodeKind<R, R::Token> {
        let kind = self.untyped().numbered_kind();
        kind.rename(R::from_index, |token| R::Token::from_index(token.0))
    }

    /// Its rule, unless it is a leaf.
    pub fn rule(self) -> Option<R> {
        R::from_index(self.untyped().rule_index()?)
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
        self.untyped().is_trivia()
    }

    /// Which alternative of its rule was taken, from 0 as written.
    pub fn alternative(self) -> Option<usize> {
        self.untyped().alternative()
    }

    /// Whether a repair has put it in: it is a missing token, or a rule whose tokens are all missing.
    pub fn is_missing(self) -> bool {
        self.untyped().is_missing()
    }

    /// Its bytes. Except at the root, skipped text at either end is not included.
    pub fn span(self) -> Span {
        self.untyped().span()
    }

    /// The input in its span.
    pub fn text(self) -> &'input R::Source {
        let span = self.span();
        self.tree.source.slice(span.start(), span.end())
    }

    /// The rule's node that it is a child of.
    pub fn parent(self) -> Option<Self> {
        Some(self.cover(self.untyped().parent()?))
    }

    /// Its parent, that node's parent, and so on to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        self.untyped().ancestors().map(move |node| self.cover(node))
    }

    /// Its children from left to right, trivia included.
    pub fn children(self) -> Children<'tree, 'input, R> {
        Children {
            next: self.untyped().first_child().map(|child| self.cover(child)),
        }
    }

    /// The next child of its parent.
    pub fn next_sibling(self) -> Option<Self> {
        Some(self.cover(self.untyped().next_sibling()?))
    }

    /// The child of its parent before it.
    pub fn previous_sibling(self) -> Option<Self> {
        Some(self.cover(self.untyped().previous_sibling()?))
    }

    /// Its first child that is a node of `rule`.
    pub fn child(self, rule: R) -> Option<Self> {
        self.children().find(|child| child.rule() == Some(rule))
    }

    /// Its first child that is this token.
    pub fn child_token(self, token: R::Token) -> Option<Self> {
        self.children().find(|child| child.token() == Some(token))
    }

    /// Goes down from it for as long as a node has exactly one child, and gives the last node reached.
    /// Trivia do not count as children.
    pub fn innermost(self) -> Self {
        self.cover(self.untyped().innermost())
    }

    /// The skipped tokens between it and the last token with text before it, in order. Skipped tokens
    /// that are only blanks are left out.
    pub fn comments_before(self) -> impl Iterator<Item = Self> {
        self.untyped()
            .comments_before()
            .map(move |node| self.cover(node))
    }

    /// Visits a node with k children k + 1 times: before, between and after them.
    pub fn euler_tour(self) -> EulerTour<'tree, 'input, R> {
        EulerTour {
            first: self,
            tour: self.untyped().euler_tour(),
        }
    }

    /// It and all nodes below it, each before its children.
    pub fn preorder(self) -> impl Iterator<Item = Self> {
        self.untyped().preorder().map(move |node| self.cover(node))
    }

    /// All nodes below it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.preorder().skip(1)
    }

    /// It and all nodes below it, each after its children.
    pub fn postorder(self) -> impl Iterator<Item = Self> {
        self.untyped().postorder().map(move |node| self.cover(node))
    }

    /// The leaves below it, from left to right. Their texts spell its text.
    pub fn leaves(self) -> impl Iterator<Item = Self> {
        self.untyped().leaves().map(move |node| self.cover(node))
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
        self.untyped() == other.untyped()
    }
}

impl<R: RuleKind> Eq for Node<'_, '_, R> {}

impl<R: RuleKind> fmt::Debug for Node<'_, '_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.kind(), self.span())
    }
}

/// The node and all nodes below it, as indented text.
impl<R: RuleKind> fmt::Display for Node<'_, '_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.untyped(), f)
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

/// The iterator of [`Node::euler_tour`].
#[derive(Clone, Debug)]
pub struct EulerTour<'tree, 'input, R: RuleKind> {
    /// The node that the tour began at.
    first: Node<'tree, 'input, R>,
    tour: untyped::EulerTour<'tree>,
}

impl<'tree, 'input, R: RuleKind> Iterator for EulerTour<'tree, 'input, R> {
    type Item = Visit<'tree, 'input, R>;

    fn next(&mut self) -> Option<Self::Item> {
        let untyped::Visit {
            node,
            index,
            depth,
            is_last,
        } = self.tour.next()?;
        Some(Visit {
            node: self.first.cover(node),
            index,
            depth,
            is_last,
        })
    }
}

impl<R: RuleKind> FusedIterator for EulerTour<'_, '_, R> {}

/// One stop of an Euler tour.
#[derive(Clone, Copy, Debug)]
pub struct Visit<'tree, 'input, R: RuleKind> {
    node: Node<'tree, 'input, R>,
    index: usize,
    depth: usize,
    is_last: bool,
}

impl<'tree, 'input, R: RuleKind> Visit<'tree, 'input, R> {
    /// The node visited.
    pub fn node(&self) -> Node<'tree, 'input, R> {
        self.node
    }

    /// How many of its children have been toured: 0 on the way in.
    pub fn index(&self) -> usize {
        self.index
    }

    /// How far the node is below the one that the tour began at.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Whether all of its children have been toured.
    pub fn is_last(&self) -> bool {
        self.is_last
    }
}
