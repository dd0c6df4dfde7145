//! The runtime of the `ll1` parser generator. Depend on `ll1`, which re-exports it.
//!
//! Two engines share one analysis. Generated functions run on a cursor and keep no record of
//! errors. The table engine runs no action: it explains errors, and serves trees, repair,
//! completion, samples and traces.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;

mod cactus;
mod complete;
mod engine;
mod error;
mod external;
pub mod grammar;
mod kinds;
mod lexer;
mod list;
mod location;
mod parser;
mod recovery;
mod sample;
#[allow(unsafe_code)]
mod scan;
mod source;
mod span;
mod tables;
mod text;
pub mod trace;
pub mod tree;

pub use error::{Error, ErrorKind, Fix};
pub use external::TokenItem;
pub use grammar::Grammar;
pub use kinds::{RuleKind, Terminal, TokenKind};
pub use lexer::Tokens;
pub use recovery::Repair;
pub use source::{Source, decode};
pub use span::Span;
pub use trace::Trace;
pub use tree::{Node, NodeKind, Tree};

/// What only generated code calls. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::complete::{complete, complete_external};
    pub use crate::external::ExternalParser;
    pub use crate::grammar::GrammarData;
    pub use crate::kinds::{Declared, Kind, terminal};
    pub use crate::lexer::{Keyword, Keywords, Lexeme, NO_KEYWORD, UNDECIDED, tokens};
    pub use crate::list::push;
    pub use crate::parser::{
        ActionError, Compiled, Failed, Inferred, Mark, Parser, Step, attempt, in_own_frame,
    };
    pub use crate::recovery::repair;
    pub use crate::sample::sample;
    pub use crate::scan::{char_width, run, run_by_table, run_by_words};
    pub use crate::source::Input;
    pub use crate::tables::{Lexicon, Mode, Program, RuleText, Tables, U16s};
    pub use crate::trace::trace;
    pub use crate::tree::{tree, tree_external};
    pub use alloc::{string::String, vec::Vec};
    pub use core::option::Option::{None, Some};
    pub use core::result::Result::{Err, Ok};
}
