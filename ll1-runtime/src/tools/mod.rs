//! What a grammar gives besides its parser. None of it runs an action.

pub mod complete;
pub mod grammar;
pub mod recovery;
pub mod sample;
pub mod tokens;
pub mod trace;
pub mod tree;
mod writer;
