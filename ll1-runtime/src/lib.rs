//! The runtime of the `ll1` parser generator. Depend on `ll1`, which re-exports it.
//!
//! Each layer uses only those before it: `input`, `tables`, `error`, `scanning`, `parsing`, `tools`.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;

mod cactus;
mod error;
mod input;
mod parsing;
mod scanning;
mod tables;
mod tools;

pub use error::{Error, ErrorKind, Fix, decode};
pub use input::{Lines, Source, Span};
pub use parsing::TokenItem;
pub use tables::{RuleKind, Terminal, TokenKind};
pub use tools::grammar::{self, Grammar};
pub use tools::recovery::Repair;
pub use tools::tokens::Tokens;
pub use tools::trace::{self, Trace};
pub use tools::tree::{self, Node, NodeKind, Tree};

/// What only generated code calls. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::input::Input;
    pub use crate::parsing::{
        Classifies, DEFAULT_MAX_STACK, Declared, Entered, ExternalParser, Inferred, Parser, Pieces,
        attempt, confined, in_own_frame, no_conditions, push,
    };
    pub use crate::scanning::{
        Compiled, Failed, Lexeme, Parsed, UNDECIDED, Walk, char_width, is_line_start, run,
        run_by_table, run_by_words,
    };
    pub use crate::tables::{
        Indentation, Keyword, Keywords, Kind, Lexicon, Look, Mode, NO_KEYWORD, NamedRule, Program,
        RuleText, Tables, U16s, terminal,
    };
    pub use crate::tools::complete::{complete, complete_external};
    pub use crate::tools::grammar::GrammarData;
    pub use crate::tools::recovery::repair;
    pub use crate::tools::sample::sample;
    pub use crate::tools::tokens::tokens;
    pub use crate::tools::trace::trace;
    pub use crate::tools::tree::{tree, tree_external, views};
    pub use alloc::{string::String, vec::Vec};
    pub use core::marker::PhantomData;
    pub use core::option::Option::{None, Some};
    pub use core::result::Result::{Err, Ok};
    pub use ll1_format::{Address, ModeId, StateId, TokenId};
}
