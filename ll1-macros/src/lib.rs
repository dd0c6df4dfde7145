//! The procedural macros of the `ll1` parser generator. Depend on `ll1`, which wraps them.
//!
//! Stages run one way: `syntax` → `grammar` → `rewrite` → `analysis` and `lexer` → `diagnostics`,
//! or `plan` → `program` and `codegen`. `expand` calls them in order.

#![forbid(unsafe_code)]

mod analysis;
mod codegen;
mod collections;
mod diagnostics;
mod expand;
mod grammar;
mod graph;
mod lexer;
mod limits;
mod plan;
mod program;
mod report;
mod rewrite;
mod syntax;
mod view;

use expand::Options;
use proc_macro::TokenStream;

/// `ll1::grammar!`, with the path of `ll1` in brackets before the input.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    expand::grammar(input.into(), Options::default()).into()
}

/// `ll1::analyze!`, with the path of `ll1` in brackets before the input.
#[doc(hidden)]
#[proc_macro]
pub fn analyze(input: TokenStream) -> TokenStream {
    expand::analyze(input.into()).into()
}
