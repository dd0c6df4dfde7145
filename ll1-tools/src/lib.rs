//! What a grammar of the `ll1` parser generator gives besides its typed parser: trees, repair,
//! completion, samples, traces, prefixes, streams and the sets. Depend on `ll1`, which re-exports
//! the public items.
//!
//! The tools work on the tables of any grammar, and know tokens and rules by their numbers. `typed`
//! covers them with the enums of a compiled grammar, and `ll1-interpreter` with the names of a loaded one.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod complete;
pub mod grammar;
mod parsing;
mod random;
mod recovery;
mod sample;
mod spelling;
mod stream;
mod tokens;
pub mod trace;
mod tree;
mod typed;
mod writer;

pub use grammar::Grammar;
pub use recovery::Repair;
pub use trace::Trace;
pub use tree::NodeKind;
pub use typed::{Children, EulerTour, Node, Tokens, Tree, Values, Visit};

/// The tools by the numbers of tokens and rules, for `ll1-interpreter`. It changes without notice.
pub mod untyped {
    pub use crate::complete::complete;
    pub use crate::recovery::{first_error, repair};
    pub use crate::sample::sample;
    pub use crate::stream::{Part, Pieces};
    pub use crate::tokens::Tokens;
    pub use crate::trace::{Named, trace};
    pub use crate::tree::{EulerTour, Node, Start, Tree, Visit, tree};
}

/// What only generated code calls. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::parsing::{Recognize, Recognizers};
    pub use crate::typed::{
        Stream, complete, complete_external, prefix, repair, sample, tokens, trace, tree,
        tree_external, views,
    };
}
