//! Parses a whole input without running an action, up to its first error.
//!
//! The table parser does that for any grammar. A compiled grammar also has recognizers, which are
//! the same instructions as Rust functions. Both read tokens from a `Feed`, and tell an `Observer`
//! of each node.

mod backend;
mod observer;
pub mod recognizer;
pub mod table_parser;

pub use backend::{Backend, Recognize, Recognizers};
pub(crate) use observer::{Between, Observer};
