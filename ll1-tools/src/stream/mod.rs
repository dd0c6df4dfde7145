//! Parses a rule at the start of a text that goes on after it: one prefix, or the items of a stream.
//!
//! That takes two passes. A *search* runs the tables, and no action, to find the rule's *extent*: how
//! far it goes. The typed parser then sees only that much of the text. So it needs no other end than
//! the end of its input, and runs each action once, even where the text arrives in pieces.
//!
//! | Module | Job |
//! |---|---|
//! | `pieces` | keeps a stream's buffer, decodes it, and locates errors |
//! | `search` | finds one item after another, and can stop at the end of a piece |
//! | `plain` | finds an item faster, where the compiled automaton alone can tell |
//! | `guesses` | keeps the search linear where it has to guess conditions |
//! | `extent` | is what the search hands to the typed parser |

mod extent;
mod guesses;
mod pieces;
mod plain;
mod search;

pub use extent::Part;
pub use pieces::Pieces;
