//! Measures ll1 beside its peers. `docs/benchmarks.md` has the method and the figures.
//!
//! The arguments are the names of the sections to run, and `.json`, `.lua`, `.toml`, `.sql`, `.py` and
//! preprocessed `.c` or `.i` files or folders. A `.jsonl` file holds SQL, as a JSON string on each line.
//! With no name every section runs; with no file of a kind, one is made up, except of Python and C.

mod builds;
mod context;
mod expansion;
mod inputs;
#[path = "../../tests/support/invariants.rs"]
#[allow(dead_code)]
mod invariants;
mod json;
#[path = "../../tests/support/languages.rs"]
mod languages;
mod lua;
mod measure;
mod release;
mod repair;
mod scaling;
mod slips;
mod stream;
mod toml;
mod trees;

use inputs::Inputs;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: measure::Counting = measure::Counting;

type Section = (&'static str, fn(&Inputs));

const SECTIONS: [Section; 17] = [
    ("json", json::run),
    ("grammars", json::grammars),
    ("tapes", json::trees),
    ("stream", stream::run),
    ("lua", lua::run),
    ("python", trees::python),
    ("sql", trees::sql),
    ("c", trees::c),
    ("repair", repair::run),
    ("slips", slips::run),
    ("toml", toml::run),
    ("keywords", context::keywords),
    ("lookahead", context::lookahead),
    ("scaling", scaling::run),
    ("builds", builds::run),
    ("release", release::run),
    ("expansion", expansion::run),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [first, case, file] = &arguments[..]
        && first == scaling::ALONE
    {
        scaling::time_alone(case, file);
        return ExitCode::SUCCESS;
    }
    let (names, paths): (Vec<String>, Vec<String>) = arguments
        .into_iter()
        .partition(|word| SECTIONS.iter().any(|section| section.0 == word));
    let inputs = match Inputs::read(&paths) {
        Ok(inputs) => inputs,
        Err(message) => {
            eprintln!(
                "{message}\nthe sections are: {}",
                SECTIONS.map(|section| section.0).join(" ")
            );
            return ExitCode::FAILURE;
        }
    };
    for (_, run) in SECTIONS
        .iter()
        .filter(|section| names.is_empty() || names.iter().any(|name| name == section.0))
    {
        run(&inputs);
    }
    ExitCode::SUCCESS
}
