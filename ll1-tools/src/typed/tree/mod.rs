//! The tree of a compiled grammar: the untyped tree, with the source and the errors in the grammar's types.

mod node;

pub use node::{Children, EulerTour, Node, Visit};

use crate::tree as untyped;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display};
use core::ops::Index;
use ll1_runtime::{Error, RuleKind};

/// The syntax tree of any input, with its errors. Every byte is in exactly one leaf.
///
/// `R` is the grammar's `Rule` enum. The tree displays as indented text.
pub struct Tree<'input, R: RuleKind> {
    pub(super) source: &'input R::Source,
    pub(super) untyped: untyped::Tree<'input>,
    pub(super) errors: Vec<Error>,
}

impl<'input, R: RuleKind> Tree<'input, R> {
    /// The node of the start rule. It spans the whole input, skipped text included.
    pub fn root(&self) -> Node<'_, 'input, R> {
        Node::new(self, self.untyped.root())
    }

    /// One error for each mistake. After 100, one more sums up the rest.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The input.
    pub fn text(&self) -> &'input R::Source {
        self.source
    }

    /// The leaf that holds the byte at `offset`. Its [`Node::ancestors`] are the rules around it.
    pub fn node_at(&self, offset: usize) -> Option<Node<'_, 'input, R>> {
        Some(Node::new(self, self.untyped.node_at(offset)?))
    }

    /// See [`Node::preorder`].
    pub fn preorder(&self) -> impl Iterator<Item = Node<'_, 'input, R>> {
        self.root().preorder()
    }

    /// See [`Node::postorder`].
    pub fn postorder(&self) -> impl Iterator<Item = Node<'_, 'input, R>> {
        self.root().postorder()
    }

    /// See [`Node::euler_tour`].
    pub fn euler_tour(&self) -> EulerTour<'_, 'input, R> {
        self.root().euler_tour()
    }

    /// See [`Node::leaves`].
    pub fn leaves(&self) -> impl Iterator<Item = Node<'_, 'input, R>> {
        self.root().leaves()
    }

    /// Computes a value for every node, from the node and the values of those of its children that
    /// are not trivia: the annotated parse tree.
    pub fn fold<'tree, T>(
        &'tree self,
        mut value_of: impl FnMut(Node<'tree, 'input, R>, &[&T]) -> T,
    ) -> Values<T> {
        let mut values = Values { by_id: Vec::new() };
        values.by_id.resize_with(self.untyped.id_limit(), || None);
        for node in self.postorder() {
            let children = node.children().filter(|child| !child.is_trivia());
            let child_values: Vec<&T> = children.map(|child| &values[child]).collect();
            values.by_id[node.untyped().id()] = Some(value_of(node, &child_values));
        }
        values
    }

    /// The indented text that the tree displays as, with each node's value unless that is empty.
    pub fn to_text_with<'tree, V: Display>(
        &'tree self,
        mut value_of: impl FnMut(Node<'tree, 'input, R>) -> V,
    ) -> String {
        let mut text = String::new();
        let value_text = &mut |node| value_of(Node::new(self, node)).to_string();
        // Writing to a string cannot fail.
        let _ = self.untyped.root().write_indented(&mut text, value_text);
        text
    }

    /// The tree in Graphviz's DOT language, without skipped text.
    pub fn to_dot(&self) -> String {
        self.untyped.to_dot()
    }

    /// Like [`Tree::to_dot`], with each node's value below its name unless that is empty.
    pub fn to_dot_with<'tree, V: Display>(
        &'tree self,
        mut value_of: impl FnMut(Node<'tree, 'input, R>) -> V,
    ) -> String {
        self.untyped
            .root()
            .dot_with(&mut |node| value_of(Node::new(self, node)).to_string())
    }
}

impl<R: RuleKind> Display for Tree<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.untyped, f)
    }
}

impl<R: RuleKind> fmt::Debug for Tree<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// A value for each node of one tree, from [`Tree::fold`]. Index it with a [`Node`] of that tree.
#[derive(Clone, Debug)]
pub struct Values<T> {
    /// The value of each node, at the index that is its id. Some ids belong to no node.
    by_id: Vec<Option<T>>,
}

impl<T, R: RuleKind> Index<Node<'_, '_, R>> for Values<T> {
    type Output = T;

    fn index(&self, node: Node<'_, '_, R>) -> &T {
        let value = self.by_id.get(node.untyped().id()).and_then(Option::as_ref);
        value.expect("the node is from another tree")
    }
}
