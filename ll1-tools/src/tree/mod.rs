//! Lossless syntax trees, in the shape of the grammar as written.
//!
//! This is the one tree that every grammar gets, compiled or loaded. It is made of flat arrays: the
//! leaves spell the input, the branches hold the rules' nodes, and the labels say which bindings took
//! a child. Nothing here recurses without bound, so a tree of any depth can be built, walked, printed
//! and dropped.

mod branches;
mod build;
mod builder;
mod dedents;
mod labels;
mod neighbours;
mod node;
mod print;
mod walk;

pub use build::{Start, tree, tree_of_external_tokens};
pub(crate) use node::Handle;
pub use node::{Node, NodeKind};
pub use walk::{EulerTour, Visit};

use alloc::vec::Vec;
use branches::{Branches, LINKS};
use labels::Labels;
use ll1_format::{NodeTables, Tables};
use ll1_runtime::scanning::Leaf;

/// The syntax tree of any input. Every byte is in exactly one leaf. It displays as indented text.
pub struct Tree<'a> {
    tables: &'a Tables,
    nodes: &'a NodeTables,
    bytes: &'a [u8],
    /// The last leaf is empty. It marks the end of the input, and is no node of the tree.
    leaves: Vec<Leaf>,
    branches: Branches,
    /// `None` if the leaves are no sentence, so that no binding took them.
    labels: Option<Labels>,
}

impl Tree<'_> {
    /// The node of the start rule. It spans the whole input, trivia included.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        Node::of_branch(self, self.branches.len() - 1)
    }

    /// The leaf that holds the byte at `offset`. Its [`Node::ancestors`] are the rules around it.
    pub fn node_at(&self, offset: usize) -> Option<Node<'_>> {
        let mut node = self.root();
        while !node.is_leaf() {
            node = node
                .children()
                .find(|child| child.span().range().contains(&offset))?;
        }
        Some(node)
    }

    /// One more than the greatest [`Node::id`].
    pub(crate) fn id_limit(&self) -> usize {
        self.leaves.len() + LINKS * self.branches.len() as usize
    }
}
