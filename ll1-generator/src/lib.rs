//! The generator behind `ll1::grammar!`, as a library.
//!
//! Depend on `ll1` instead of this crate. It exists for the macros, the interpreter, the tests and
//! the fuzz targets of `ll1`, and it changes without notice.
//!
//! A grammar passes through these stages, which `expand` calls in order:
//!
//! 1. `syntax` reads the macro's input.
//! 2. `grammar` resolves the names, and lowers the rules to plain productions.
//! 3. `rewrite` removes left recursion, factors common prefixes and compiles operators.
//! 4. `analysis` makes each decision's table, and `lexer` builds the automaton for the tokens.
//! 5. `diagnostics` puts what is wrong into words.
//! 6. `plan` lays each rule out as a function.
//! 7. `program` turns the plan into instructions, and `tables` packs those for the runtime.
//! 8. `codegen` writes the plan and the tables as Rust.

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
