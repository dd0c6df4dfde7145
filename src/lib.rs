#![doc = include_str!("../docs/reference.md")]
#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

pub use ll1_runtime::{
    Error, ErrorKind, Fix, Label, Lines, RuleKind, Source, Span, Terminal, TokenItem, TokenKind,
    decode,
};
pub use ll1_tools::{Grammar, Node, NodeKind, Repair, Tokens, Trace, Tree, grammar, trace};

/// Lossless syntax trees, in the shape of the grammar as written.
///
/// A tree of any depth can be built, walked, printed and dropped.
pub mod tree {
    pub use ll1_tools::{Children, EulerTour, Node, NodeKind, Tree, Values, Visit};
}

/// Generates a parser from a grammar. The [crate's documentation](crate) is its reference.
///
/// ```
/// ll1::grammar! {
///     mod words;
///     skip " ";
///     token WORD = r"[a-z]+";
///     pub list -> Vec<&'input str> = "[" WORD ** "," "]";
/// }
///
/// assert_eq!(words::list("[one, two]").unwrap(), ["one", "two"]);
/// ```
#[macro_export]
macro_rules! grammar {
    ($($grammar:tt)*) => {
        $crate::__private::grammar! { [$crate] $($grammar)* }
    };
}

/// Generates only `GRAMMAR`, and accepts conflicts, so that a grammar that is not LL(1) can be studied.
///
/// With no `pub` rule, the first rule is the start symbol.
///
/// ```
/// ll1::analyze! { mod g; S = "a" "b" | "a" "c"; }
///
/// assert_eq!(g::GRAMMAR.table().get("S", "a").len(), 2);
/// ```
#[macro_export]
macro_rules! analyze {
    ($($grammar:tt)*) => {
        $crate::__private::analyze! { [$crate] $($grammar)* }
    };
}

/// The other pages of the manual.
#[cfg(any(doc, doctest))]
pub mod guide {
    #[doc = include_str!("../docs/tutorial.md")]
    pub mod tutorial {}

    #[doc = include_str!("../docs/tokens.md")]
    pub mod tokens {}

    #[doc = include_str!("../docs/recipes.md")]
    pub mod recipes {}

    #[doc = include_str!("../docs/conflicts.md")]
    pub mod conflicts {}

    #[doc = include_str!("../docs/errors.md")]
    pub mod errors {}

    #[doc = include_str!("../docs/trees.md")]
    pub mod trees {}

    #[doc = include_str!("../docs/entries.md")]
    pub mod entries {}

    #[cfg(doctest)]
    #[doc = include_str!("../README.md")]
    pub mod readme {}
}

/// What only generated code calls. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use ll1_macros::{analyze, grammar};
    pub use ll1_runtime::__private::*;
    pub use ll1_tools::__private::*;
}
