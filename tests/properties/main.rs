//! Seeded property tests, each against an oracle that shares no code with the generator. The random
//! grammars and their oracles are in the package `ll1-random`, in `tests/random`.
//!
//! `LL1_SEED=n` starts from another seed, and `LL1_SCALE=n` draws n times as many grammars. With
//! `-- --nocapture`, `interpreted` and `compiled` print what they have drawn and checked.

mod compiled;
mod examples;
mod front_end;
mod indentation;
mod interpreted;
#[path = "../support/invariants.rs"]
mod invariants;
#[path = "../support/languages.rs"]
mod languages;
mod messages;
mod oracles;
mod sets;

use ll1_random::check::Tally;

fn seeds(count: u64) -> std::ops::Range<u64> {
    let first =
        std::env::var("LL1_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap() * 1_000_000);
    first..first + count
}

fn scale(count: usize) -> usize {
    count * std::env::var("LL1_SCALE").map_or(1, |factor| factor.parse().unwrap())
}

/// Asserts that each case came up at least so many times for every hundred texts. A check that meets
/// too few cases of the kind that it can judge has become hollow.
fn assert_frequent(tally: &Tally, cases: &[(&str, usize)]) {
    for &(case, percent) in cases {
        let count = tally.get(case);
        let least = tally.get("texts") * percent / 100;
        assert!(
            count > least,
            "\"{case}\" came up only {count} times:\n{tally}"
        );
    }
}

/// Runs the stages up to the diagnostics on a grammar's source.
fn with_checked<T>(
    source: &str,
    read: impl FnOnce(&ll1_generator::Checked<'_>, &ll1_generator::Report) -> T,
) -> T {
    ll1_generator::with_checked(source.parse().unwrap(), read)
}

fn errors(source: &str) -> Vec<String> {
    with_checked(source, |_, report| {
        report
            .errors
            .iter()
            .map(|error| error.message.clone())
            .collect()
    })
}
