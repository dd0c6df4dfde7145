#![no_std]
#![forbid(unsafe_code)]

pub use ll1_runtime::{
    Error, ErrorKind, Fix, Grammar, Node, NodeKind, Repair, Span, Terminal, Tokens, Trace, Tree,
};
pub use ll1_runtime::{RuleKind, Source, TokenItem, TokenKind, decode, grammar, trace, tree};

/// Generates a parser from a grammar.
#[macro_export]
macro_rules! grammar {
    ($($grammar:tt)*) => {
        $crate::__private::grammar! { [$crate] $($grammar)* }
    };
}

/// Generates only `GRAMMAR`, and accepts conflicts, so that a grammar that is not LL(1) can be studied.
#[macro_export]
macro_rules! analyze {
    ($($grammar:tt)*) => {
        $crate::__private::analyze! { [$crate] $($grammar)* }
    };
}

/// What only generated code calls. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use ll1_macros::{analyze, grammar};
    pub use ll1_runtime::__private::*;
}
