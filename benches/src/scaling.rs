//! Time and peak memory as the input grows tenfold.
//!
//! Each parse is timed in a process of its own. Within one, the allocator would hand a small parse the
//! pages of the parse before it, and only a large one would pay for fresh ones.

use crate::builds::{scratch, write};
use crate::inputs::{self, Inputs};
use crate::json::with_ll1;
use crate::languages::lua_parser::chunk;
use crate::measure::{heading, median, peak_bytes, row, seconds};
use std::path::Path;
use std::process::Command;

/// The first argument of such a process. The case's index and a file follow.
pub const ALONE: &str = "--time-alone";
const ROUNDS: usize = 9;
const SIZES: [usize; 3] = [1_000_000, 10_000_000, 100_000_000];

struct Case {
    name: &'static str,
    input: fn(usize) -> String,
    work: fn(&str) -> bool,
}

const CASES: [Case; 5] = [
    Case {
        name: "JSON, validating",
        input: inputs::json,
        work: |text| with_ll1::validate(text).is_ok(),
    },
    Case {
        name: "JSON, building",
        input: inputs::json,
        work: |text| with_ll1::build(text).is_ok(),
    },
    Case {
        name: "Lua, checking",
        input: lua,
        work: |text| chunk::repair(text.as_bytes()).errors().is_empty(),
    },
    Case {
        name: "Lua, tree",
        input: lua,
        work: |text| chunk::tree(text.as_bytes()).errors().is_empty(),
    },
    Case {
        name: "Garbage, repaired as Lua",
        input: garbage,
        work: |text| chunk::repair(text.as_bytes()).errors().len() == 101,
    },
];

fn lua(size: usize) -> String {
    inputs::lua(1, size)
}

/// Random printable lines, with no long bracket to swallow the rest.
fn garbage(size: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..size)
        .map(|_| rng.char(' '..='~'))
        .map(|c| if c == '`' { '\n' } else { c })
        .collect::<String>()
        .replace("[[", "[ ")
        .replace("[=", "[ ")
}

/// Prints the seconds of one parse.
pub fn time_alone(case: &str, file: &str) {
    let case = &CASES[case.parse::<usize>().expect("the case is an index")];
    let text = std::fs::read_to_string(file).expect("the input was written");
    print!("{}", seconds(|| assert!((case.work)(&text))));
}

fn time_in_new_process(case: usize, file: &Path) -> f64 {
    let mut command = Command::new(std::env::current_exe().expect("the benchmark has a path"));
    let output = command
        .args([ALONE, &case.to_string()])
        .arg(file)
        .output()
        .expect("the benchmark runs");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout)
        .parse()
        .expect("it prints seconds")
}

pub fn run(_: &Inputs) {
    let folder = scratch("scaling");
    heading(
        "Milliseconds and peak heap by size",
        &[
            "1 MB",
            "10 MB",
            "100 MB",
            "time, 10 to 1",
            "time, 100 to 10",
        ],
    );
    for (index, case) in CASES.iter().enumerate() {
        let peaks = SIZES.map(|size| {
            let text = (case.input)(size);
            write(&folder, &size.to_string(), &text);
            peak_bytes(|| _ = (case.work)(&text))
        });
        let round =
            |_| SIZES.map(|size| time_in_new_process(index, &folder.join(size.to_string())));
        let rounds: Vec<[f64; 3]> = (0..ROUNDS).map(round).collect();
        let times = [0, 1, 2].map(|size| median(rounds.iter().map(|round| round[size]).collect()));
        let cells = [0, 1, 2].map(|size| {
            format!(
                "{:.1} ms, {:.1} MB",
                1e3 * times[size],
                peaks[size] as f64 / 1e6
            )
        });
        let steps = [1, 2].map(|size| format!("{:.1}", times[size] / times[size - 1]));
        row(case.name, &[&cells[..], &steps].concat());
    }
    let _ = std::fs::remove_dir_all(folder);
}
