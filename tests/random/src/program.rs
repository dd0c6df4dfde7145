//! What a program of compiled random grammars does with each of them. It draws the model again from its
//! seed, so the program holds only the parsers.

use crate::Target;
use crate::model::Model;
use crate::oracle::Oracle;
use crate::subject::{Observation, Overview, Subject};
use crate::texts::texts;

/// Starts each line on which [`check`] prints a count and a case.
pub const TALLY: &str = "tally:";
const TEXTS: usize = 60;

/// Prints all that a subject gives, so that two builds can be compared line by line.
pub fn transcribe(seed: u64, subject: &dyn Subject) {
    let model = Model::draw(seed, Target::Compiler);
    println!("seed {seed}: {:?}", Overview::of(subject, &model));
    for text in texts(&Oracle::new(&model), seed, TEXTS) {
        let seen = Observation::of(subject, &text);
        let place = format!("seed {seed}, \"{}\"", text.escape_ascii());
        // The parts that are likeliest to differ come first, on short lines of their own.
        println!("{place}: {:?}", seen.parse);
        println!("{place}: {:?}", seen.tree.text);
        println!("{place}: {seen:?}");
    }
}

/// Checks the subject `fast` against the oracles, against the interpreter, and against `plain`, which is the
/// same grammar without fast paths. Prints the tally and the failures, and tells whether there was none.
#[cfg(feature = "interpreter")]
pub fn check(seed: u64, fast: &dyn Subject, plain: &dyn Subject) -> bool {
    use crate::check::{Checker, compare, compare_with_interpreter, same};
    use crate::subject::Interpreted;

    let model = Model::draw(seed, Target::Compiler);
    let interpreted = Interpreted::load(&model, Default::default()).expect("the macro accepts it");
    let oracle = Oracle::new(&model);
    let mut checker = Checker::new(&oracle);
    checker.tally.count("grammars");
    if let Some(overview) = checker.check_grammar(fast) {
        let verdict = same(
            "the sets and samples",
            &Overview::of(plain, &model),
            &overview,
        );
        checker.record("fast paths", b"", verdict);
        if !model.is_external {
            let verdict = same(
                "the sets and samples",
                &Overview::of(&interpreted, &model),
                &overview,
            );
            checker.record("interpreter", b"", verdict);
        }
    }
    for text in texts(&oracle, seed, TEXTS) {
        let Some(actual) = checker.check_text(fast, &text) else {
            continue;
        };
        if let Some(expected) = checker.observe(plain, &text) {
            checker.tally.count("compared without fast paths");
            checker.record("fast paths", &text, compare(&expected, &actual));
        }
        if let Some(expected) = checker.observe(&interpreted, &text) {
            checker.tally.count("compared with the interpreter");
            checker.record(
                "interpreter",
                &text,
                compare_with_interpreter(&model, &expected, &actual),
            );
        }
    }

    for line in checker.tally.to_string().lines() {
        println!("{TALLY}{line}");
    }
    let mut failures = checker.failures;
    if !failures.is_empty() {
        eprintln!("seed {seed}:\n{}", model.source());
    }
    // The shortest text for each check says the most.
    failures.sort_by_key(|failure| (failure.check, failure.text.len()));
    failures.dedup_by_key(|failure| failure.check);
    for failure in &failures {
        eprintln!("{failure}\n");
    }
    failures.is_empty()
}
