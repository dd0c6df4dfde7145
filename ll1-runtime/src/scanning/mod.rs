//! Turns bytes into tokens.
//!
//! A [`Scanner`] holds the input, and a [`Place`] says where in it a parser stands. The modules build
//! on one another:
//!
//! 1. `stepper` runs the automaton's tables, one character at a time.
//! 2. `matching` finds the longest match at an offset, and `dead_ends` keeps that linear.
//! 3. `conditions` and `context` narrow a match down to the tokens that exist there.
//! 4. `modes` and `indentation` keep track of what the tokens so far have left open.
//! 5. `advance` goes from one token to the next, over trivia. Every parser and tool does that there.
//!
//! `malformed`, `lenient`, `line_ends`, `errors` and `unfinished` explain text that is no token, or
//! not yet one. `awaiting`, `cautious` and `buffer` serve streams.

mod advance;
mod awaiting;
mod buffer;
mod cautious;
mod compiled;
mod conditions;
mod context;
mod dead_ends;
mod errors;
mod indentation;
mod layout_edits;
mod leaf;
mod lenient;
mod line_ends;
mod malformed;
mod matching;
mod modes;
mod place;
mod scanner;
mod stepper;
#[cfg(test)]
mod testing;
mod unfinished;
#[allow(unsafe_code)]
mod vectors;

pub use advance::{Automaton, Inlined, Linked};
pub use awaiting::CutOff;
pub use compiled::{Compiled, Failed, Parsed};
pub use context::InContext;
pub use errors::{lexical_error, line_end_error, malformed_token_error, misaligned, unclosed_mode};
pub use indentation::breaks_line;
pub use leaf::{Leaf, Role, push_sparingly};
pub use lenient::MalformedToken;
pub use matching::is_line_start;
pub use place::{Place, Saved};
pub use scanner::Scanner;
pub use vectors::{char_width, run, run_by_table, run_by_words};
