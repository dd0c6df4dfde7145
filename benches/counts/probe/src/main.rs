//! The program that is measured. It runs one job on each text of a file.
//!
//! Its arguments are the job's name, a file of texts that each end in a NUL byte, and a number of
//! rounds. For each text it prints whether the job accepted it, and the least nanoseconds that a
//! round took. With no round it does everything but the job.

// The examples call `ll1::grammar!`. These lines make that the macro of `switches`, and leave
// every other item of `ll1` as it is.
#[cfg(feature = "switches")]
extern crate ll1 as real_ll1;
#[cfg(feature = "switches")]
extern crate self as ll1;
#[cfg(feature = "switches")]
pub use {real_ll1::*, switches::grammar};

#[cfg(feature = "interpreted")]
mod interpreted;
#[allow(dead_code)]
mod languages;
#[cfg(feature = "others")]
mod others;
#[cfg(feature = "trees")]
mod trees;
#[cfg(feature = "typed")]
mod typed;

use std::time::Instant;

/// Naming the variable makes Cargo build the program again when the variable changes.
const _: Option<&str> = option_env!("LL1_WITHOUT");

/// Does some work on a text, and tells whether the text was accepted.
type Job = Box<dyn Fn(&str) -> bool>;

/// Each of these finds a job of one module by its name.
const FINDERS: &[fn(&str) -> Option<Job>] = &[
    #[cfg(feature = "interpreted")]
    interpreted::find,
    #[cfg(feature = "others")]
    others::find,
    #[cfg(feature = "trees")]
    trees::find,
    #[cfg(feature = "typed")]
    typed::find,
];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, path, rounds] = &arguments[..] else {
        panic!("usage: probe JOB FILE ROUNDS");
    };
    let job = FINDERS.iter().find_map(|find| find(name));
    let job = job.expect("this build has the job");
    let rounds: usize = rounds.parse().expect("the rounds are a number");
    let file = std::fs::read_to_string(path).expect("the file can be read");
    let texts: Vec<&str> = file.split_terminator('\0').collect();

    let mut verdicts = vec![false; texts.len()];
    let mut nanoseconds = vec![u128::from(u32::MAX); texts.len()];
    // A round goes through all the texts, so that the processor cannot learn one by heart.
    for _ in 0..rounds {
        for (index, text) in texts.iter().enumerate() {
            let start = Instant::now();
            verdicts[index] = job(text);
            nanoseconds[index] = nanoseconds[index].min(start.elapsed().as_nanos());
        }
    }
    for (verdict, nanoseconds) in verdicts.iter().zip(nanoseconds) {
        println!("{verdict} {nanoseconds}");
    }
}
