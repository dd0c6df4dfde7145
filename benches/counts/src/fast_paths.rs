//! What each fast path buys: the cost of a job without the path, over its cost with the path.

use crate::inputs::Inputs;
use crate::probe::{Pack, Probe};
use crate::texts::{self, Contender, Verdict};

/// For the time, the two builds take this many turns each, of `ROUNDS` rounds.
const TURNS: usize = 3;
const ROUNDS: usize = 3;

/// A field of `ll1_generator::Options`.
struct FastPath {
    title: &'static str,
    option: &'static str,
    /// The jobs that it can speed up.
    ways: &'static [Way],
}

/// A way to run a compiled grammar.
struct Way {
    title: &'static str,
    /// The feature of the probe that has these jobs.
    feature: &'static str,
    /// What a job's name ends in.
    suffix: &'static str,
}

const TYPED: Way = Way {
    title: "typed parser",
    feature: "typed",
    suffix: "typed",
};

const TREE: Way = Way {
    title: "tree",
    feature: "trees",
    suffix: "tree",
};

const FAST_PATHS: [FastPath; 4] = [
    FastPath {
        title: "Byte dispatch",
        option: "byte_dispatch",
        ways: &[TYPED],
    },
    FastPath {
        title: "Recognizers",
        option: "recognizers",
        ways: &[TREE],
    },
    FastPath {
        title: "Lookahead automata",
        option: "lookahead_automata",
        ways: &[TYPED, TREE],
    },
    FastPath {
        title: "Vectors",
        option: "vectors",
        ways: &[TYPED, TREE],
    },
];

/// The texts of one language.
struct Corpus {
    /// What the name of each of its jobs starts with.
    language: &'static str,
    texts: Vec<String>,
}

pub fn run(inputs: &Inputs) -> Result<(), String> {
    let corpora = [
        ("json", &inputs.json),
        ("lua", &inputs.lua),
        ("python", &inputs.python),
        ("sql", &inputs.sql),
        ("c", &inputs.c),
    ]
    .map(|(language, files)| Corpus {
        language,
        texts: texts::of_files(files),
    });
    let today = Probe::today()?;
    println!("\n| Without it, over with it: instructions (time) | JSON | Lua | Python | SQL | C |");
    println!("|---|---:|---:|---:|---:|---:|");
    for path in FAST_PATHS {
        let features: Vec<&str> = path.ways.iter().map(|way| way.feature).collect();
        let without = Probe::without(path.option, &features.join(","))?;
        for way in path.ways {
            let job = way.suffix;
            let sides = [&without, &today].map(|probe| Contender { probe, job });
            row(&format!("{}, {}", path.title, way.title), sides, &corpora)?;
        }
    }
    let probe = &Probe::interpreted()?;
    let sides = ["engine", "tables"].map(|job| Contender { probe, job });
    row("Table parser, in the interpreter", sides, &corpora)
}

/// Prints a row. `sides` are the build without the path and the build with it. Their jobs lack
/// the name of the language.
fn row(title: &str, sides: [Contender<'_>; 2], corpora: &[Corpus]) -> Result<(), String> {
    let mut cells = Vec::new();
    for corpus in corpora {
        let jobs = sides.map(|side| format!("{}-{}", corpus.language, side.job));
        let contenders = [0, 1].map(|index| Contender {
            probe: sides[index].probe,
            job: &jobs[index],
        });
        let pack = texts::select(
            corpus.language,
            &corpus.texts,
            Verdict::Accepted,
            contenders,
        )?;
        cells.push(cell(contenders, &pack)?);
    }
    println!("| {title} | {} |", cells.join(" | "));
    Ok(())
}

fn cell([without, with]: [Contender<'_>; 2], pack: &Pack) -> Result<String, String> {
    if pack.bytes == 0 {
        return Ok(String::new());
    }
    let instructions = |side: Contender<'_>| side.probe.instructions(side.job, pack);
    let instruction_ratio = instructions(without)? / instructions(with)?;

    let mut seconds_without = f64::INFINITY;
    let mut seconds_with = f64::INFINITY;
    for _ in 0..TURNS {
        seconds_without = seconds_without.min(seconds(without, pack)?);
        seconds_with = seconds_with.min(seconds(with, pack)?);
    }
    let time_ratio = seconds_without / seconds_with;
    Ok(format!("{instruction_ratio:.2} ({time_ratio:.2})"))
}

/// The sum of each text's least time. One text takes so little time that some round is rarely
/// interrupted, even on a busy machine.
fn seconds(contender: Contender<'_>, pack: &Pack) -> Result<f64, String> {
    let outcomes = contender.probe.run(contender.job, pack, ROUNDS)?;
    Ok(outcomes.iter().map(|outcome| outcome.seconds).sum())
}
