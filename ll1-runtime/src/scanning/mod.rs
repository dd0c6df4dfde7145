//! Turns bytes into tokens. `advance` is the one way from a token to the next.

mod advance;
mod compiled;
mod context;
mod dead_ends;
mod errors;
mod indentation;
mod leaf;
mod malformed;
mod place;
mod scanner;
mod spelling;
mod unfinished;
#[allow(unsafe_code)]
mod vectors;

pub(crate) use advance::{Automaton, Inlined, Linked};
pub use compiled::{Compiled, Failed, Parsed, Walk};
pub(crate) use context::InContext;
pub(crate) use errors::{lexical_error, malformed_token_error, misaligned, unclosed_mode};
pub(crate) use indentation::breaks_line;
pub(crate) use leaf::{Leaf, Role, push_sparingly};
pub(crate) use malformed::MalformedToken;
pub(crate) use place::{Place, Saved};
pub(crate) use scanner::Scanner;
pub use scanner::is_line_start;
pub(crate) use unfinished::Cautious;
pub use vectors::{char_width, run, run_by_table, run_by_words};

pub use crate::tables::{Lexeme, UNDECIDED};
