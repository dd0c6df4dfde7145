//! Parses a whole input without running an action, up to its first error.
//!
//! The table parser does that for any grammar. A compiled grammar also has recognizers, which are
//! the same instructions written as Rust functions. Both take their tokens from a `Feed`, and tell
//! an `Observer` of each node.

mod backend;
mod leaf_feed;
mod observer;
pub mod recognizer;
pub mod table_parser;

pub use backend::{Backend, Recognize, Recognizers};
pub(crate) use leaf_feed::LeafFeed;
pub(crate) use observer::{Between, Observer};
