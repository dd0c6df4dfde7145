//! Seeded property tests, each against an oracle that shares no code with the generator.
//!
//! `LL1_SEED=n` starts from another seed, and `LL1_SCALE=n` draws n times as many grammars.

mod compiled;
mod examples;
mod front_end;
mod indentation;
#[path = "../support/invariants.rs"]
mod invariants;
#[path = "../support/languages.rs"]
mod languages;
mod messages;
mod oracle;
mod random;
mod sets;
#[allow(dead_code)]
mod views;

// `compiled` builds these into a crate of its own. Here they are only linted.
#[allow(dead_code)]
mod checks;
#[allow(dead_code)]
mod context;
#[allow(dead_code)]
mod operators;

fn seeds(count: u64) -> std::ops::Range<u64> {
    let first =
        std::env::var("LL1_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap() * 1_000_000);
    first..first + count
}

/// Runs the stages up to the diagnostics on a grammar's source.
fn with_checked<T>(
    source: &str,
    read: impl FnOnce(&ll1_generator::Checked<'_>, &ll1_generator::Report) -> T,
) -> T {
    ll1_generator::with_checked(source.parse().unwrap(), read)
}

fn scale(count: usize) -> usize {
    count * std::env::var("LL1_SCALE").map_or(1, |factor| factor.parse().unwrap())
}

fn is_sound(source: &str) -> bool {
    ll1_generator::is_sound(source.parse().unwrap())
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
