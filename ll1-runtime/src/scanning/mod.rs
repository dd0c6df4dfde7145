//! Turns bytes into tokens. `advance` is the one way from a token to the next.

mod advance;
mod compiled;
mod dead_ends;
mod errors;
mod flaw;
mod leaf;
mod scanner;
mod spelling;
#[allow(unsafe_code)]
mod vectors;

pub(crate) use advance::{Automaton, Inlined, Linked};
pub use compiled::Compiled;
pub(crate) use errors::{flaw_error, lexical_error, unclosed_mode};
pub(crate) use flaw::Flaw;
pub(crate) use leaf::{Leaf, Role};
pub(crate) use scanner::{Place, Scanner};
pub use vectors::{char_width, run, run_by_table, run_by_words};

pub use crate::tables::{Lexeme, UNDECIDED};
