//! `ll1::grammar!` with one fast path switched off.

use ll1_generator::Options;
use proc_macro::TokenStream;

/// Expands a grammar without the fast path that the variable `LL1_WITHOUT` names, if it is set.
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    let mut options = Options::default();
    match std::env::var("LL1_WITHOUT").as_deref() {
        Ok("byte_dispatch") => options.byte_dispatch = false,
        Ok("vectors") => options.vectors = false,
        Ok("recognizers") => options.recognizers = false,
        Ok("lookahead_automata") => options.lookahead_automata = false,
        Ok(other) => panic!("there is no fast path `{other}`"),
        Err(_) => {}
    }
    // The generator expects the path of `ll1` before the grammar.
    let mut tokens: TokenStream = "[::ll1]".parse().expect("these are tokens");
    tokens.extend(input);
    ll1_generator::grammar(tokens.into(), options).into()
}
