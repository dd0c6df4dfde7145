//! The tables of a parser, and the ways to look things up in them.
//!
//! `ll1-generator` builds the tables as an owned value. The macro prints that value as a `static`,
//! and `ll1-interpreter` uses it as it is. Every list is therefore a [`Cow`](alloc::borrow::Cow):
//! borrowed in generated code, and owned in a grammar that was loaded at run time.
//!
//! Depend on `ll1`: all of this changes without notice.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod automaton;
mod grammar;
mod ids;
mod input;
pub mod keyword;
mod lexer_code;
mod lexicon;
mod lists;
mod nodes;
mod op;
mod program;
mod recovery;
#[doc(hidden)]
pub mod steps;
mod tables;
mod token;

pub use automaton::UNREACHABLE;
pub use grammar::GrammarData;
pub use ids::{Address, AlternativeId, LabelId, Level, ModeId, StateId, TokenId};
pub use input::{Input, first_char, is_continuation};
pub use keyword::{Keyword, Keywords, NO_KEYWORD};
pub use lexer_code::{Lexeme, LexerCode, LinkedCode, UNDECIDED};
pub use lexicon::{Indentation, Lexicon, Look, Mode, Question};
pub use lists::{List, Text, U16s};
pub use nodes::*;
pub use op::{Code, Op};
pub use program::{ForkingRule, NamedRule, Program};
pub use recovery::*;
pub use tables::{Tables, TerminalText};
pub use token::{ModeSwitch, TokenFlags};

/// The most tokens that a decision's table looks at.
pub const MAX_LOOKAHEAD: usize = 4;
