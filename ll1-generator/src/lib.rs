//! The generator behind `ll1::grammar!`, as a library. Depend on `ll1`: this crate is for its macros,
//! tests and fuzz targets, and changes without notice.
//!
//! Stages run one way: `syntax` → `grammar` → `rewrite` → `analysis` and `lexer` → `diagnostics`,
//! or `plan` → `program` → `tables` → `codegen`. `expand` calls them in order.

#![forbid(unsafe_code)]

mod analysis;
mod built;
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
mod loaded;
mod names;
mod options;
mod plan;
mod program;
mod report;
mod rewrite;
mod sets;
mod syntax;
mod tables;
#[cfg(test)]
mod testing;
mod views;

pub use checked::Checked;
#[cfg(feature = "testing")]
pub use expand::listings;
pub use expand::{analyze, grammar, is_sound, load, with_checked};
pub use ids::{NonterminalId, TokenId};
pub use loaded::{Dependency, DependencyKind, Loaded, Start};
pub use options::Options;
pub use report::{Diagnostic, Place, Report};
pub use sets::{Sets, TokenSet};
