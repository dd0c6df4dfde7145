//! Random grammars in which all features meet, through the interpreter and against the oracles.

use crate::{assert_frequent, scale, seeds};
use ll1_random::check::{Failure, Tally};
use ll1_random::interpreter::{self, Report};
use ll1_random::oracle::Oracle;
use ll1_random::texts::texts;
use ll1_random::{Feature, Model, Pairs, Target};

const DRAWS: usize = 400;
const TEXTS: usize = 24;
/// So many failures are shrunk and shown.
const MOST_SHOWN: usize = 3;

struct Checked {
    seed: u64,
    model: Model,
    report: Report,
}

/// Gives nothing if the generator refuses the seed's grammar.
fn check(seed: u64) -> Option<Checked> {
    let model = Model::draw(seed, Target::Interpreter);
    let texts = texts(&Oracle::new(&model), seed, TEXTS);
    let report = interpreter::check(&model, &texts)?;
    Some(Checked {
        seed,
        model,
        report,
    })
}

fn check_on_all_cores(seeds: &[u64]) -> Vec<Checked> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| {
        let mut threads = Vec::new();
        for share in seeds.chunks(seeds.len().div_ceil(cores)) {
            threads
                .push(scope.spawn(|| share.iter().copied().filter_map(check).collect::<Vec<_>>()));
        }
        threads
            .into_iter()
            .flat_map(|thread| thread.join().unwrap())
            .collect()
    })
}

#[test]
fn random_grammars_agree_with_the_oracles() {
    let seeds: Vec<u64> = seeds(scale(DRAWS) as u64).collect();
    let grammars = check_on_all_cores(&seeds);

    let mut pairs = Pairs::among(
        Feature::ALL
            .iter()
            .copied()
            .filter(|feature| !feature.needs_rust()),
    );
    let mut tally = Tally::default();
    let mut failed: Vec<(&Checked, &Failure)> = Vec::new();
    for grammar in &grammars {
        pairs.add(&Feature::of(&grammar.model));
        tally.add_all(&grammar.report.tally);
        failed.extend(
            grammar
                .report
                .failures
                .first()
                .map(|failure| (grammar, failure)),
        );
    }
    println!(
        "{} of {} grammars were accepted and checked",
        grammars.len(),
        seeds.len()
    );
    println!("{pairs}\n{tally}");

    for (grammar, failure) in &failed {
        println!("seed {}: {failure}", grammar.seed);
    }
    for (grammar, failure) in failed.iter().take(MOST_SHOWN) {
        let small = interpreter::shrunk(&grammar.model, failure);
        println!("seed {}, shrunk:\n{small}\n", grammar.seed);
    }
    let failed: Vec<(u64, &str)> = failed
        .iter()
        .map(|(grammar, failure)| (grammar.seed, failure.check))
        .collect();
    assert_eq!(failed, [], "these seeds fail");

    assert!(
        100 * grammars.len() > 85 * seeds.len(),
        "the generator refuses too many draws"
    );
    assert_eq!(pairs.missing(), [], "these features never met");
    assert_frequent(
        &tally,
        &[
            ("reading: exact", 96),
            ("parse: accepted", 40),
            ("parse: refused", 40),
            ("derivation: exact", 40),
            ("derivation: the one winner of several", 2),
            ("derivation: of a mended tree", 40),
            ("derivation: with bindings", 50),
            ("prefix: accepted before the end", 7),
            ("stream: items", 50),
            ("stream: ends in an error", 40),
            ("completion: exact", 150),
            ("completion: bounded, with a half-typed literal", 1),
            ("repair: fixes", 40),
            ("samples", 15),
            ("sets: rules", 15),
        ],
    );
}
