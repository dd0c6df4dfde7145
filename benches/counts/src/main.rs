//! Measures ll1 against itself, mostly by counting instructions with valgrind.
//! `docs/benchmarks.md` has the method and the figures.
//!
//! The arguments are the names of the sections to run, and the files or folders that the other
//! benchmarks take. With no name every section runs. Each section builds the program in `probe/`
//! in some ways, and compares the builds on the same texts.

mod fast_paths;
#[path = "../../src/inputs.rs"]
#[allow(dead_code)]
mod inputs;
mod loading;
mod probe;
mod release;
mod texts;

use inputs::Inputs;
use std::process::ExitCode;

struct Section {
    name: &'static str,
    /// Prints a table. It fails if a figure is past its limit.
    run: fn(&Inputs) -> Result<(), String>,
}

const SECTIONS: [Section; 3] = [
    Section {
        name: "release",
        run: release::run,
    },
    Section {
        name: "loading",
        run: loading::run,
    },
    Section {
        name: "paths",
        run: fast_paths::run,
    },
];

fn main() -> ExitCode {
    let is_section = |word: &String| SECTIONS.iter().any(|section| section.name == word);
    let (names, paths): (Vec<String>, Vec<String>) = std::env::args().skip(1).partition(is_section);
    let inputs = match Inputs::read(&paths) {
        Ok(inputs) => inputs,
        Err(message) => {
            let sections = SECTIONS.map(|section| section.name).join(" ");
            eprintln!("{message}\nthe sections are: {sections}");
            return ExitCode::FAILURE;
        }
    };
    let mut status = ExitCode::SUCCESS;
    for section in SECTIONS {
        if !names.is_empty() && !names.iter().any(|name| name == section.name) {
            continue;
        }
        if let Err(message) = (section.run)(&inputs) {
            eprintln!("{}: {message}", section.name);
            status = ExitCode::FAILURE;
        }
    }
    status
}
