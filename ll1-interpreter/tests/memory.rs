//! Loading grammars again and again does not leak. This test counts the heap of the whole process,
//! so it has a file to itself.

use ll1_interpreter::Loader;
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};
use std::alloc::System;

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn live_bytes() -> usize {
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated - stats.bytes_deallocated
}

/// Loads a grammar and a broken grammar, and uses the tools. The names differ with `round`, so
/// that a cache of names would grow.
fn load_and_use(round: usize) {
    let grammar = format!(
        r#"
        mod g;
        skip r"\s+";
        token NAME = r"[a-z]+";
        #[when(@text.len() < 3)]
        token SMALL = r"[0-9]+";
        #[contextual] "let";
        pub list = items:item{round} ++ ";";
        #[lookahead(*)]
        item{round} = "let" NAME | "(" NAME ** "," ")" "=>" SMALL | "(" NAME ++ "," ")" "!{round}"?;
        "#
    );
    let loader = Loader::new().condition("SMALL", |text| text.len() < 3);
    let before = live_bytes();
    let language = loader.load(&grammar).unwrap();
    assert!(live_bytes() > before + 1000, "the allocator does not count");

    let list = language.entry("list").unwrap();
    assert!(list.parse("let let; (a, b) => 1").is_ok());
    assert_eq!(list.tree("(a b)").errors().len(), 1);
    assert_eq!(list.repair("(a").text(), b"(a)");
    assert!(language.grammar().follow("list").is_some());
    assert!(
        loader
            .load(&grammar.replace("#[lookahead(*)]", ""))
            .is_err()
    );
}

#[test]
fn loading_again_does_not_grow_the_heap() {
    // The first round may fill what the standard library sets up once.
    load_and_use(0);
    let before = live_bytes();
    for round in 1..=200 {
        load_and_use(round);
    }
    let growth = live_bytes().saturating_sub(before);
    // The test harness may allocate a little meanwhile. A leak of 8 bytes in each round is more.
    assert!(growth < 8 * 200, "the heap grew by {growth} bytes");
}
