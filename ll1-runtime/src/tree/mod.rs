//! Lossless syntax trees, in the shape of the grammar as written.
//!
//! A tree is two flat arrays. Nothing here recurses, so a tree of any depth can be built, walked,
//! printed and dropped.

mod branches;
mod build;
mod node;
mod print;
mod walk;

pub use node::{Children, Node, NodeKind};
pub use walk::{EulerTour, Values, Visit};

use crate::external::{TokenItem, classify};
use crate::kinds::Kind;
use crate::parser::Compiled;
use crate::recovery::{Leaf, Recovery, Role, Stream, scan_run, too_large};
use crate::{Error, RuleKind, Source};
use alloc::vec;
use alloc::vec::Vec;
use branches::{Branch, Branches};

/// The syntax tree of any input, with its errors. Every byte is in exactly one leaf.
///
/// `R` is the grammar's `Rule` enum. The tree displays as indented text.
pub struct Tree<'input, R: RuleKind> {
    source: &'input R::Source,
    leaves: Vec<Leaf>,
    /// The root is the last.
    branches: Branches,
    errors: Vec<Error>,
}

#[doc(hidden)]
pub fn tree<R: RuleKind, G: Compiled>(rule: R, entry: u16, source: &R::Source) -> Tree<'_, R> {
    Tree::new(rule, entry, source, || Stream::scan_with(R::tables(), source.input(), scan_run::<G>))
}

#[doc(hidden)]
pub fn tree_external<R: RuleKind<Source = str>, T, Shape>(
    rule: R,
    entry: u16,
    text: &str,
    items: impl IntoIterator<Item: TokenItem<T, Shape>>,
    kind_of: impl Fn(&T) -> u16,
) -> Tree<'_, R> {
    Tree::new(rule, entry, text, || Stream::external(R::tables(), text, classify(items, kind_of)))
}

impl<'input, R: RuleKind> Tree<'input, R> {
    fn new(rule: R, entry: u16, source: &'input R::Source, scan: impl FnOnce() -> Stream<'input>) -> Self {
        let (leaves, branches, errors) = match too_large(source.as_ref()) {
            Some(error) => (vec![Leaf::new(0, 0, Role::Error, 0); 2], None, vec![error]),
            None => parse(scan(), entry),
        };
        let mut branches = branches.unwrap_or_else(|| {
            let mut lone = Branches::with_capacity(1);
            lone.close(lone.len(), Branch::new(Kind::index(rule), 0, 0, 0));
            lone
        });
        branches.finish(leaves.len() as u32 - 1);
        Tree { source, leaves, branches, errors }
    }

    /// The node of the start rule. It spans the whole input, skipped text included.
    pub fn root(&self) -> Node<'_, 'input, R> {
        Node::branch(self, self.branches.len() - 1)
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
        let mut node = self.root();
        while node.rule().is_some() {
            node = node.children().find(|child| child.span().range().contains(&offset))?;
        }
        Some(node)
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
}

fn parse(stream: Stream<'_>, entry: u16) -> (Vec<Leaf>, Option<Branches>, Vec<Error>) {
    let tables = stream.scanner.tables;
    if let Some(branches) = build::build(tables, entry, &stream.leaves) {
        return (stream.leaves, Some(branches), Vec::new());
    }
    let (leaves, errors) = Recovery::new(stream, entry).into_leaves();
    let branches = build::build(tables, entry, &leaves);
    (leaves, branches, errors)
}
