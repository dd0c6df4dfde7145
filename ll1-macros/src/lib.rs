//! The procedural face of `ll1-generator`. Depend on `ll1`, which wraps these macros.

#![forbid(unsafe_code)]

use ll1_generator::Options;
use proc_macro::TokenStream;

/// `ll1::grammar!`, with the path of `ll1` in brackets before the input.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    ll1_generator::grammar(input.into(), Options::default()).into()
}

/// `ll1::analyze!`, with the path of `ll1` in brackets before the input.
#[doc(hidden)]
#[proc_macro]
pub fn analyze(input: TokenStream) -> TokenStream {
    ll1_generator::analyze(input.into()).into()
}
