//! Random grammars in which all of ll1's features meet, and what is needed to check a parser on them.
//!
//! | Module | Job |
//! |---|---|
//! | [`model`] | a grammar as plain data, and its source |
//! | [`draw`], [`texts`] | random grammars, and random texts for one |
//! | [`features`] | which features a grammar has, and how often each pair has met |
//! | [`oracle`] | what the manual says a grammar means; it uses nothing of ll1 |
//! | [`subject`] | an interpreted or compiled parser behind one interface, with results as plain data |
//! | [`check`] | compares a subject with the oracle, and with other subjects |
//! | `interpreter` | runs all checks on a grammar through the interpreter |
//! | [`program`] | runs all checks on a grammar that has been compiled |
//! | [`shrink`] | makes a failing grammar and text small |
//! | [`actions`] | the Rust that compiled grammars call |
//!
//! To add a feature, give it a place in `model` and its `source`, a variant of [`Feature`], an idiom in
//! `draw`, and a meaning in the oracle: in `lower` if it is about rules, in `lexer` if it is about tokens.
//! Every check then covers it, and the table of pairs fails until it has met each other feature.

#![forbid(unsafe_code)]
// Errors are data to compare here, and as common as values.
#![allow(clippy::result_large_err)]

pub mod actions;
pub mod check;
pub mod draw;
pub mod features;
#[cfg(feature = "interpreter")]
pub mod interpreter;
pub mod model;
pub mod oracle;
pub mod program;
pub mod shrink;
pub mod subject;
pub mod texts;

pub use draw::Target;
pub use features::{Feature, Pairs};
pub use model::Model;
