//! The procedural face of `ll1-generator`. Depend on `ll1`, which wraps these macros.

#![forbid(unsafe_code)]

use ll1_generator::Options;
use proc_macro::TokenStream;

/// `ll1::grammar!`, with the path of `ll1` in brackets before the input.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    // Cargo builds a macro with the debug assertions of the profile that it serves.
    let options = Options { optimizes: !cfg!(debug_assertions), ..Options::default() };
    ll1_generator::grammar(input.into(), options).into()
}

/// `ll1::analyze!`, with the path of `ll1` in brackets before the input.
#[doc(hidden)]
#[proc_macro]
pub fn analyze(input: TokenStream) -> TokenStream {
    ll1_generator::analyze(input.into()).into()
}
