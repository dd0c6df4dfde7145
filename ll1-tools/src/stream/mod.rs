//! Parses a rule at the start of a text that goes on after it: one prefix, or the items of a stream.

mod cautious;
mod extent;
mod pieces;

pub use extent::Part;
pub use pieces::Pieces;
