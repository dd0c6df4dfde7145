//! Walks a tree. Every other walk is a filter of the Euler tour.

use super::{Children, Node, NodeKind, Tree};
use crate::RuleKind;
use alloc::vec;
use alloc::vec::Vec;
use core::iter::{FusedIterator, successors};
use core::ops::Index;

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

/// The iterator of [`Node::euler_tour`].
#[derive(Clone, Debug)]
pub struct EulerTour<'tree, 'input, R: RuleKind> {
    /// From the first node down: a node, its children still to tour, and how many are done.
    path: Vec<(Node<'tree, 'input, R>, Children<'tree, 'input, R>, usize)>,
}

impl<'tree, 'input, R: RuleKind> Iterator for EulerTour<'tree, 'input, R> {
    type Item = Visit<'tree, 'input, R>;

    fn next(&mut self) -> Option<Self::Item> {
        let depth = self.path.len().checked_sub(1)?;
        let (node, children, done) = &mut self.path[depth];
        let child = children.next();
        let visit = Visit {
            node: *node,
            index: *done,
            depth,
            is_last: child.is_none(),
        };
        *done += 1;
        match child {
            Some(child) => self.path.push((child, child.children(), 0)),
            None => self.path.truncate(depth),
        }
        Some(visit)
    }
}

impl<R: RuleKind> FusedIterator for EulerTour<'_, '_, R> {}

impl<'tree, 'input, R: RuleKind> Node<'tree, 'input, R> {
    /// Visits a node with k children k + 1 times: before, between and after them.
    pub fn euler_tour(self) -> EulerTour<'tree, 'input, R> {
        EulerTour {
            path: vec![(self, self.children(), 0)],
        }
    }

    /// It and all below it, each before its children.
    pub fn preorder(self) -> impl Iterator<Item = Self> {
        self.euler_tour()
            .filter(|visit| visit.index == 0)
            .map(|visit| visit.node)
    }

    /// All below it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.preorder().skip(1)
    }

    /// Its first child that is a node of `rule`.
    pub fn child(self, rule: R) -> Option<Self> {
        self.children().find(|child| child.rule() == Some(rule))
    }

    /// Its first child that is this token.
    pub fn child_token(self, token: R::Token) -> Option<Self> {
        self.children().find(|child| child.token() == Some(token))
    }

    /// The end of the chain of only children that starts at it. Trivia do not count.
    pub fn innermost(self) -> Self {
        let only_child = |node: &Self| {
            let mut children = node.children().filter(|child| !child.is_trivia());
            children.next().filter(|_| children.next().is_none())
        };
        successors(Some(self), only_child).last().unwrap_or(self)
    }

    /// The skipped tokens between it and the text of the token before, in order, without those of blanks.
    pub fn comments_before(self) -> impl Iterator<Item = Self> {
        let before = |node: &Self| {
            successors(Some(*node), |node| node.parent()).find_map(Node::previous_sibling)
        };
        let trivia = successors(before(&self), before)
            .take_while(|node| node.is_trivia() || node.span().is_empty());
        let is_comment = |node: &Self| {
            matches!(node.kind(), NodeKind::Skipped(_))
                && !node.text().as_ref().trim_ascii().is_empty()
        };
        trivia
            .filter(is_comment)
            .collect::<Vec<Self>>()
            .into_iter()
            .rev()
    }

    /// It and all below it, each after its children.
    pub fn postorder(self) -> impl Iterator<Item = Self> {
        self.euler_tour()
            .filter(Visit::is_last)
            .map(|visit| visit.node)
    }

    /// The leaves below it, from left to right. Their texts spell its text.
    pub fn leaves(self) -> impl Iterator<Item = Self> {
        self.preorder().filter(|node| node.rule().is_none())
    }
}

/// A value for each node of one tree, from [`Tree::fold`]. Index it with a [`Node`] of that tree.
#[derive(Clone, Debug)]
pub struct Values<T> {
    by_id: Vec<Option<T>>,
}

impl<T, R: RuleKind> Index<Node<'_, '_, R>> for Values<T> {
    type Output = T;

    fn index(&self, node: Node<'_, '_, R>) -> &T {
        self.by_id
            .get(node.id())
            .and_then(Option::as_ref)
            .expect("the node is from another tree")
    }
}

impl<'input, R: RuleKind> Tree<'input, R> {
    /// Computes a value for every node, from the node and the values of those of its children that
    /// are not trivia: the annotated parse tree.
    pub fn fold<'tree, T>(
        &'tree self,
        mut value_of: impl FnMut(Node<'tree, 'input, R>, &[&T]) -> T,
    ) -> Values<T> {
        let mut values = Values { by_id: Vec::new() };
        values.by_id.resize_with(
            super::branches::LINKS * self.branches.len() as usize + self.leaves.len(),
            || None,
        );
        for node in self.postorder() {
            let children: Vec<&T> = node
                .children()
                .filter(|child| !child.is_trivia())
                .map(|child| &values[child])
                .collect();
            values.by_id[node.id()] = Some(value_of(node, &children));
        }
        values
    }
}
