//! A sample of random grammars through the real macro and rustc, in debug and in release.
//!
//! The grammars are written into a package under `target/tmp`. Its debug programs compare each parser with
//! the oracles, with the interpreter, and with the same grammar expanded without any fast path. The
//! programs of both profiles print all that their parsers gave, and those transcripts have to be equal.

use crate::{assert_frequent, scale, seeds};
use ll1_generator::Options;
use ll1_random::check::Tally;
use ll1_random::interpreter::is_accepted;
use ll1_random::program::TALLY;
use ll1_random::subject::adapter;
use ll1_random::{Feature, Model, Pairs, Target};
use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

const GRAMMARS: usize = 12;
/// From this many grammars on, every pair of features has to meet.
const ENOUGH_FOR_ALL_PAIRS: usize = 60;
/// Each grammar of the sample is the best of this many draws.
const CANDIDATES: usize = 24;
/// The grammars are shared among this many programs, which build side by side.
const PROGRAMS: usize = 2;
/// So many characters of a failed command's messages are shown.
const LONGEST_MESSAGES: usize = 50_000;

#[derive(Clone, Copy, PartialEq)]
enum Profile {
    Debug,
    Release,
}

struct Drawn {
    seed: u64,
    model: Model,
}

/// Chooses grammars that bring features and pairs of features which the sample still lacks. Once it has
/// them all, it takes the grammars as they come.
fn choose(pairs: &mut Pairs) -> Vec<Drawn> {
    let mut draws = seeds(1_000_000).map(|seed| Drawn {
        seed,
        model: Model::draw(seed, Target::Compiler),
    });
    let mut sample = Vec::new();
    while sample.len() < scale(GRAMMARS) {
        let mut candidates: Vec<Drawn> = draws.by_ref().take(CANDIDATES).collect();
        let missing = pairs.missing();
        candidates.sort_by_cached_key(|drawn| {
            let features = Feature::of(&drawn.model);
            let brought = missing
                .iter()
                .filter(|(a, b)| features.contains(a) && features.contains(b));
            let new_features = brought.clone().filter(|(a, b)| a == b).count();
            Reverse((new_features, brought.count()))
        });
        // Every third grammar is not chosen, so that the sample has small ones too.
        if sample.len() % 3 == 2 {
            candidates.sort_by_key(|drawn| drawn.seed);
        }
        if let Some(best) = candidates
            .into_iter()
            .find(|drawn| is_accepted(&drawn.model))
        {
            pairs.add(&Feature::of(&best.model));
            sample.push(best);
        }
    }
    sample
}

/// The source of a program with these grammars.
fn program(grammars: &[&Drawn]) -> String {
    let mut modules = String::new();
    let mut samples = String::new();
    for Drawn { seed, model } in grammars {
        let source = model.source();
        let adapter = adapter(model);
        let plain = ll1_generator::grammar(source.parse().unwrap(), Options::PLAIN);
        modules += &format!(
            "mod fast_{seed} {{\nll1::grammar! {{\n{source}}}\n{adapter}}}\n\
             #[cfg(feature = \"debug\")]\nmod plain_{seed} {{\n{plain}\n{adapter}}}\n"
        );
        samples += &format!(
            "transcribe({seed}, &fast_{seed}::subject());\n\
             #[cfg(feature = \"debug\")]\n\
             {{ has_passed &= check({seed}, &fast_{seed}::subject(), &plain_{seed}::subject()); }}\n"
        );
    }
    format!(
        "#![allow(warnings)]\nuse ll1_random::program::*;\n{modules}\
         fn main() {{\nlet mut has_passed = true;\n{samples}std::process::exit(i32::from(!has_passed));\n}}\n"
    )
}

/// Writes the package, and gives its folder.
fn write_package(sample: &[Drawn]) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let random = root.join("tests/random");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("compiled");
    let manifest = format!(
        r#"[package]
name = "compiled"
edition = "2024"

[workspace]

[features]
debug = ["ll1-random/interpreter"]

[dependencies]
ll1 = {{ path = {root:?} }}
ll1-random = {{ path = {random:?}, default-features = false }}

[profile.dev]
debug = false
incremental = false

[profile.release.package.ll1-random]
opt-level = 0
"#
    );
    fs::create_dir_all(folder.join("src/bin")).unwrap();
    write_if_changed(&folder.join("Cargo.toml"), &manifest);
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    for index in 0..PROGRAMS {
        let share: Vec<&Drawn> = sample.iter().skip(index).step_by(PROGRAMS).collect();
        write_if_changed(
            &folder.join(format!("src/bin/compiled_{index}.rs")),
            &program(&share),
        );
    }
    folder
}

/// Leaves an equal file alone, so that Cargo builds nothing anew.
fn write_if_changed(path: &Path, text: &str) {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::write(path, text).unwrap();
    }
}

fn assert_success(outputs: &[Output]) {
    let mut failures = String::new();
    for output in outputs.iter().filter(|output| !output.status.success()) {
        let messages = String::from_utf8_lossy(&output.stderr);
        failures.extend(messages.chars().take(LONGEST_MESSAGES));
        failures += &format!("{}\n", output.status);
    }
    assert!(failures.is_empty(), "{failures}");
}

/// Builds the programs in a profile, runs them, and gives all that they print.
fn build_and_run(folder: &Path, profile: Profile) -> String {
    let (flag, subfolder) = match profile {
        Profile::Debug => ("--features=debug", "debug"),
        Profile::Release => ("--release", "release"),
    };
    let target = folder.join("target");
    let build = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--offline", flag, "--target-dir"])
        .arg(&target)
        .current_dir(folder)
        .output();
    assert_success(&[build.unwrap()]);
    let outputs: Vec<Output> = std::thread::scope(|scope| {
        let mut threads = Vec::new();
        for index in 0..PROGRAMS {
            let program = target.join(subfolder).join(format!("compiled_{index}"));
            threads.push(scope.spawn(move || Command::new(program).output().unwrap()));
        }
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .collect()
    });
    assert_success(&outputs);
    let printed = outputs.into_iter().flat_map(|output| output.stdout);
    String::from_utf8(printed.collect()).unwrap()
}

#[test]
fn compiled_parsers_have_one_meaning() {
    let mut pairs = Pairs::among(Feature::ALL.iter().copied());
    let sample = choose(&mut pairs);
    println!("{} grammars are compiled\n{pairs}", sample.len());
    let mut missing = pairs.missing();
    if sample.len() < ENOUGH_FOR_ALL_PAIRS {
        missing.retain(|(a, b)| a == b);
    }
    assert_eq!(missing, [], "these features never met");

    let folder = write_package(&sample);
    let mut tally = Tally::default();
    let debug = build_and_run(&folder, Profile::Debug);
    let mut in_debug = Vec::new();
    for line in debug.lines() {
        match line
            .strip_prefix(TALLY)
            .and_then(|rest| rest.trim().split_once(' '))
        {
            Some((count, case)) => tally.add(case, count.parse().unwrap()),
            None => in_debug.push(line),
        }
    }
    println!("{tally}");
    assert_eq!(tally.get("grammars"), sample.len());

    let release = build_and_run(&folder, Profile::Release);
    let in_release: Vec<&str> = release.lines().collect();
    for (debug_line, release_line) in in_debug.iter().zip(&in_release) {
        assert_eq!(debug_line, release_line, "debug and release differ");
    }
    assert_eq!(in_debug.len(), in_release.len());
    assert!(
        in_release.len() > tally.get("texts"),
        "the transcripts lack some texts"
    );

    assert_frequent(
        &tally,
        &[
            ("reading: exact", 80),
            ("parse: accepted", 20),
            ("parse: refused", 20),
            ("parse: refused by an action", 1),
            ("actions: logs compared", 60),
            ("derivation: exact", 15),
            ("derivation: with bindings", 5),
            ("compared with the interpreter", 99),
            ("compared without fast paths", 99),
        ],
    );
}
