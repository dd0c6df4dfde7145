//! Turns bytes into tokens. `advance` is the one way from a token to the next.

mod advance;
mod compiled;
mod conditions;
mod context;
mod dead_ends;
mod errors;
mod indentation;
mod leaf;
mod malformed;
mod place;
mod scanner;
mod unfinished;
#[allow(unsafe_code)]
mod vectors;

pub use advance::{Automaton, Inlined, Linked};
pub use compiled::{Compiled, Failed, Parsed};
pub use context::InContext;
pub use errors::{lexical_error, malformed_token_error, misaligned, unclosed_mode};
pub use indentation::breaks_line;
pub use leaf::{Leaf, Role, push_sparingly};
pub use malformed::MalformedToken;
pub use place::{Place, Saved};
pub use scanner::Scanner;
pub use scanner::is_line_start;
pub use vectors::{char_width, run, run_by_table, run_by_words};
