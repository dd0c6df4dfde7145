//! Covers the tools with the `Rule` and `Token` enums of a compiled grammar. It holds no logic of its own.

mod entries;
mod tokens;
mod tree;
#[doc(hidden)]
pub mod views;

pub use entries::{
    Stream, complete, complete_external, prefix, repair, sample, trace, tree, tree_external,
};
pub use tokens::{Tokens, tokens};
pub use tree::{Children, EulerTour, Node, Tree, Values, Visit};
