//! Random grammars in which all features meet, on repetitive texts, through every entry.
//!
//! `LL1_GROWTH_SEEDS=16..200` chooses other grammars than the default ones, and
//! `LL1_GROWTH_CALLS=Parse,Tree` only some of the calls. `LL1_GROWTH_LONG=1` starts at longer texts.

use fastrand::Rng;
use ll1_growth::calls::Call;
use ll1_growth::grammars::{self, Conditions};
use ll1_growth::growth::{self, Growth, Start};
use ll1_growth::texts::Pump;
use ll1_interpreter::Entry;
use ll1_random::oracle::Oracle;
use ll1_random::{Model, Target};
use std::ops::Range;

const DEFAULT_SEEDS: Range<u64> = 0..16;
/// How many short texts are drawn for a grammar, and the most sentences among them that are pumped.
const SHORT_TEXTS: usize = 12;
const MOST_SENTENCES: usize = 3;

fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("LL1_GROWTH_SEEDS") else {
        return DEFAULT_SEEDS;
    };
    let (start, end) = range.split_once("..").expect("a range such as 0..40");
    start.parse().unwrap()..end.parse().unwrap()
}

fn calls() -> Vec<Call> {
    let mut calls = Call::ALL.to_vec();
    if let Ok(names) = std::env::var("LL1_GROWTH_CALLS") {
        calls.retain(|call| names.split(',').any(|name| name == format!("{call:?}")));
    }
    assert!(!calls.is_empty());
    calls
}

/// Some pumped sentences, then a text that is repeated whole, and two that are pumped anywhere.
fn pumps(model: &Model, entry: Entry<'_>, seed: u64) -> Vec<Pump> {
    let mut rng = Rng::with_seed(seed);
    let mut texts = ll1_random::texts::texts(&Oracle::new(model), seed, SHORT_TEXTS);
    texts.retain(|text| !text.is_empty());
    let mut pumps: Vec<Pump> = texts
        .iter()
        .filter_map(|text| Pump::of_sentence(entry, text, &mut rng))
        .take(MOST_SENTENCES)
        .collect();
    if let Some(text) = rng.choice(&texts) {
        pumps.push(Pump::whole(text));
    }
    for text in texts.iter().rev().take(2) {
        pumps.push(Pump::anywhere(text, &mut rng));
    }
    pumps
}

#[test]
fn every_entry_is_linear_or_too_ambiguous() {
    let start = match std::env::var_os("LL1_GROWTH_LONG") {
        Some(_) => Start::Long,
        None => Start::Short,
    };
    let mut grammar_count = 0;
    let mut sentence_count = 0;
    let mut linear_count = 0;
    let mut too_ambiguous_count = 0;
    let mut failure_count = 0;
    for seed in seeds() {
        let model = Model::draw(seed, Target::Interpreter);
        let conditions = match seed % 2 {
            0 => Conditions::Asked,
            _ => Conditions::Guessed,
        };
        let Some(language) = grammars::load(&model, conditions) else {
            continue;
        };
        grammar_count += 1;
        let entry = language.entry(&model.rule_name(model.start)).unwrap();
        let mut failures = Vec::new();
        for pump in pumps(&model, entry, seed) {
            sentence_count += usize::from(entry.parse(pump.repeated(20)).is_ok());
            for call in calls() {
                match growth::check(entry, call, &pump, start) {
                    Ok(Growth::Linear) => linear_count += 1,
                    Ok(Growth::TooAmbiguous) => too_ambiguous_count += 1,
                    Err(failure) => failures.push(failure),
                }
            }
        }
        if !failures.is_empty() {
            let source = grammars::with_limits(&model.source());
            println!("seed {seed}, conditions {conditions:?}:\n{source}");
            println!("{}\n", failures.join("\n"));
        }
        failure_count += failures.len();
    }
    println!(
        "{grammar_count} grammars, {sentence_count} pumped sentences; calls: {linear_count} linear, \
         {too_ambiguous_count} too ambiguous, {failure_count} neither"
    );
    assert_eq!(failure_count, 0);

    // The test shows little unless most grammars load, and the parser reads their long texts to the end.
    assert!(2 * grammar_count >= seeds().count());
    assert!(sentence_count >= grammar_count);
    assert!(linear_count >= 5 * too_ambiguous_count);
}
