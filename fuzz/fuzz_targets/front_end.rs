//! No grammar makes the macro panic or hang.

#![no_main]

include!("../../tests/support/stages.rs");

libfuzzer_sys::fuzz_target!(|source: &str| {
    if let Ok(tokens) = source.parse::<proc_macro2::TokenStream>() {
        expand::grammar(tokens.clone(), expand::Options::default());
        expand::analyze(tokens);
    }
    // It keeps the text of every span that it has made.
    proc_macro2::extra::invalidate_current_thread_spans();
});
