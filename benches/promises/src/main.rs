//! Times the texts that are hardest on a parser, and checks that none takes long or needs much memory.
//!
//! Each case runs at its own size, at ten times that, and at 100 kB, through several entries. Each
//! call runs in a process of its own, which ends itself if the call runs away. The table goes to the
//! standard output, and the exit status says whether every call has kept its promise.
//!
//! ```text
//! cargo run --release --manifest-path benches/promises/Cargo.toml [WORD]
//! ```
//!
//! With `WORD`, only the cases whose names contain it are run.

#![forbid(unsafe_code)]

mod cases;
mod grammars;
mod measure;

use cases::{Call, Case, Promise};
use measure::Measurement;
use std::process::ExitCode;

/// No text of up to so many bytes may take more than the two limits after this.
const PROMISED_BYTES: usize = 100_000;
const MOST_SECONDS: f64 = 2.0;
const MOST_HEAP_BYTES: usize = 300_000_000;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let cases = cases::all();
    if measure::serve(&arguments, &cases) {
        return ExitCode::SUCCESS;
    }

    let word = arguments.first().map_or("", String::as_str);
    println!("| Case | Call | At its size | At ten times that | At 100 kB |");
    println!("|---|---|---|---|---|");
    let mut faults = Vec::new();
    for case in cases.iter().filter(|case| case.name.contains(word)) {
        for call in &case.calls {
            print_row(case, call, &mut faults);
        }
    }
    for fault in &faults {
        eprintln!("error: {fault}");
    }
    if faults.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn print_row(case: &Case, call: &Call, faults: &mut Vec<String>) {
    let mut cells = Vec::new();
    for size in [case.size, 10 * case.size, PROMISED_BYTES] {
        let measurement = measure::in_own_process(case, call, size);
        if let Some(fault) = broken_promise(case, size, &measurement) {
            faults.push(format!(
                "{}, `{}` of {size} bytes: {fault}",
                case.name, call.name
            ));
        }
        cells.push(measurement.to_string());
    }
    let kilobytes = case.size as f64 / 1000.0;
    println!(
        "| {}, {kilobytes} kB | `{}` | {} |",
        case.name,
        call.name,
        cells.join(" | ")
    );
}

fn broken_promise(case: &Case, size: usize, measurement: &Measurement) -> Option<String> {
    let is_as_promised = match case.promise {
        Promise::Accepted => measurement.outcome == cases::ACCEPTED,
        Promise::Ends => measurement.has_ended(),
    };
    if !is_as_promised {
        return Some(format!("the outcome is `{}`", measurement.outcome));
    }
    let is_costly = measurement.seconds > MOST_SECONDS || measurement.heap_bytes > MOST_HEAP_BYTES;
    if size <= PROMISED_BYTES && is_costly {
        return Some(measurement.to_string());
    }
    None
}
