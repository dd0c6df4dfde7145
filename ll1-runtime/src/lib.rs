//! What the typed parsers of the `ll1` parser generator run on. Depend on `ll1`, which re-exports
//! the public items. The modules are public only for `ll1-tools`, and change without notice.
//!
//! Each module uses only those before it: `input`, `kinds`, `error`, `scanning`, `parsing`.

#![no_std]
#![deny(unsafe_code)]

extern crate alloc;

#[doc(hidden)]
pub mod cactus;
pub mod error;
pub mod input;
pub mod kinds;
#[doc(hidden)]
pub mod parsing;
#[doc(hidden)]
pub mod scanning;

pub use error::{Error, ErrorKind, Fix, Label, decode};
pub use input::{Lines, Source, Span};
pub use kinds::{RuleKind, Terminal, TokenKind};
pub use parsing::TokenItem;

/// What only generated code calls. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::kinds::Kind;
    pub use crate::parsing::{
        Classifies, Declared, Entered, ExternalParser, Inferred, Parser, attempt, confined,
        in_own_frame, no_conditions, push,
    };
    pub use crate::scanning::{
        Compiled, Failed, Parsed, char_width, is_line_start, run, run_by_table, run_by_words,
    };
    pub use alloc::borrow::Cow::Borrowed;
    pub use alloc::{string::String, vec::Vec};
    pub use core::marker::PhantomData;
    pub use core::option::Option::{None, Some};
    pub use core::result::Result::{Err, Ok};
    pub use ll1_format::*;
}
