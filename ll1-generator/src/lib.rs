//! The generator behind `ll1::grammar!`, as a library. Depend on `ll1`: this crate is for its macros,
//! tests and fuzz targets, and changes without notice.
//!
//! Stages run one way: `syntax` → `grammar` → `rewrite` → `analysis` and `lexer` → `diagnostics`,
//! or `plan` → `program` and `codegen`. `expand` calls them in order.

#![forbid(unsafe_code)]
// Walkers and skims are the only readers of some items.
#![cfg_attr(not(feature = "testing"), allow(dead_code, unused_imports))]

mod analysis;
mod checked;
mod codegen;
mod collections;
mod diagnostics;
mod display_grammar;
mod expand;
mod grammar;
mod graph;
mod ids;
mod lexer;
mod limits;
mod plan;
mod program;
mod report;
mod rewrite;
mod sets;
mod syntax;
#[cfg(test)]
mod testing;
mod views;

pub use checked::Checked;
pub use codegen::Options;
#[cfg(feature = "testing")]
pub use expand::listings;
pub use expand::{analyze, grammar, is_sound, with_checked};
pub use ids::{NonterminalId, TokenId};
pub use report::Report;
pub use sets::{Sets, TokenSet};
