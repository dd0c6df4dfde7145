//! Walks a tree. Every walk over all nodes is a filter of the Euler tour.

use super::{Node, NodeKind};
use alloc::vec;
use alloc::vec::Vec;
use core::iter::FusedIterator;

/// One stop of an Euler tour.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Visit<'tree> {
    /// The node visited.
    pub node: Node<'tree>,
    /// How many of its children have been toured: 0 on the way in.
    pub index: usize,
    /// How far the node is below the one that the tour began at.
    pub depth: usize,
    /// Whether all of its children have been toured.
    pub is_last: bool,
}

/// The iterator of [`Node::euler_tour`].
#[derive(Clone, Debug)]
pub struct EulerTour<'tree> {
    /// The nodes from the start of the tour down to the node that is visited next.
    path: Vec<OpenNode<'tree>>,
}

/// A node whose tour has begun.
#[derive(Clone, Debug)]
struct OpenNode<'tree> {
    node: Node<'tree>,
    next_child: Option<Node<'tree>>,
    toured_children: usize,
}

impl<'tree> OpenNode<'tree> {
    fn new(node: Node<'tree>) -> Self {
        OpenNode {
            node,
            next_child: node.first_child(),
            toured_children: 0,
        }
    }
}

impl<'tree> Iterator for EulerTour<'tree> {
    type Item = Visit<'tree>;

    fn next(&mut self) -> Option<Self::Item> {
        let depth = self.path.len().checked_sub(1)?;
        let open = &mut self.path[depth];
        let visit = Visit {
            node: open.node,
            index: open.toured_children,
            depth,
            is_last: open.next_child.is_none(),
        };
        match open.next_child {
            Some(child) => {
                open.next_child = child.next_sibling();
                open.toured_children += 1;
                self.path.push(OpenNode::new(child));
            }
            None => self.path.truncate(depth),
        }
        Some(visit)
    }
}

impl FusedIterator for EulerTour<'_> {}

impl<'tree> Node<'tree> {
    /// Visits a node with k children k + 1 times: before, between and after them.
    pub fn euler_tour(self) -> EulerTour<'tree> {
        EulerTour {
            path: vec![OpenNode::new(self)],
        }
    }

    /// It and all nodes below it, each before its children.
    pub fn preorder(self) -> impl Iterator<Item = Self> {
        self.euler_tour()
            .filter(|visit| visit.index == 0)
            .map(|visit| visit.node)
    }

    /// It and all nodes below it, each after its children.
    pub fn postorder(self) -> impl Iterator<Item = Self> {
        self.euler_tour()
            .filter(|visit| visit.is_last)
            .map(|visit| visit.node)
    }

    /// The leaves below it, from left to right. Their texts spell its text.
    pub fn leaves(self) -> impl Iterator<Item = Self> {
        self.preorder().filter(|node| node.is_leaf())
    }

    /// Goes down from it for as long as a node has exactly one child, and gives the last node reached.
    /// Trivia do not count as children.
    pub fn innermost(self) -> Self {
        let mut node = self;
        loop {
            let mut children = node.children().filter(|child| !child.is_trivia());
            match (children.next(), children.next()) {
                (Some(only_child), None) => node = only_child,
                _ => return node,
            }
        }
    }

    /// The skipped tokens between it and the last token with text before it, in order. Skipped tokens
    /// that are only blanks are left out.
    pub fn comments_before(self) -> impl Iterator<Item = Self> {
        let mut comments: Vec<Self> = Vec::new();
        let mut node = self;
        while let Some(previous) = node.node_before() {
            if !previous.is_trivia() && !previous.span().is_empty() {
                break;
            }
            let is_skipped = matches!(previous.numbered_kind(), NodeKind::Skipped(_));
            if is_skipped && !previous.text().trim_ascii().is_empty() {
                comments.push(previous);
            }
            node = previous;
        }
        comments.into_iter().rev()
    }

    /// Its previous sibling, or else that of the nearest ancestor which has one.
    fn node_before(self) -> Option<Self> {
        self.previous_sibling()
            .or_else(|| self.ancestors().find_map(Node::previous_sibling))
    }
}
