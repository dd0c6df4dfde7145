//! No grammar makes the macro panic or hang.

#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| {
    if let Ok(tokens) = source.parse::<proc_macro2::TokenStream>() {
        ll1_generator::grammar(tokens.clone(), ll1_generator::Options::default());
        ll1_generator::analyze(tokens);
    }
    // It keeps the text of every span that it has made.
    proc_macro2::extra::invalidate_current_thread_spans();
});
