//! Measures how much of the default `#[max_work]` real texts need.
//!
//! ```text
//! cargo run --manifest-path tests/growth/Cargo.toml --example headroom -- GRAMMAR.rs RULE FILE...
//! ```
//!
//! It feeds each file to the engine, with no lookahead automaton and with every condition that reads
//! a state guessed. Files with a syntax error are left out.

use ll1_format::{Address, Input, Tables};
use ll1_interpreter::Loader;
use ll1_runtime::parsing::{Engine, Rejection, Text, UNKNOWN_CONDITIONS};
use ll1_runtime::scanning::{Linked, Place, Scanner};

/// The engine's work on one text.
#[derive(Default)]
struct Work {
    tokens: u64,
    steps: u64,
    /// The steps of the costliest token.
    most_steps: u64,
}

/// Gives `None` unless the text is a sentence.
fn work_on(tables: &Tables, entry: Address, bytes: &[u8]) -> Option<Work> {
    let mut scanner = Scanner::new(tables, Input::from_bytes(bytes));
    let mut place = Place::at(scanner.start());
    let mut engine = Engine::new(tables);
    let mut last_lexeme = None;
    let mut work = Work::default();
    let refusal = Rejection::find(&mut engine, entry, &mut |engine, config| {
        work.tokens += 1;
        work.most_steps = work.most_steps.max(engine.meter.spent() - work.steps);
        work.steps = engine.meter.spent();
        if let Some(lexeme) = last_lexeme {
            scanner.pass(&Linked, &mut place, lexeme);
        }
        let text = Text {
            scanner: &mut scanner,
            automaton: &mut Linked,
            place: &mut place,
            conditions: UNKNOWN_CONDITIONS,
        };
        let (token, end) = engine.read(config, text, None);
        last_lexeme = Some((token, end));
        token
    });
    match refusal {
        None => Some(work),
        Some(_) => None,
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [grammar, rule, files @ ..] = &arguments[..] else {
        return Err("usage: headroom GRAMMAR.rs RULE FILE...".into());
    };
    let language = Loader::new().load_rust(&std::fs::read_to_string(grammar)?)?;
    let entry = language.entry(rule).ok_or("no `pub` rule has that name")?;
    let entry = entry.address();
    let (tables, _) = language.tables();

    let mut accepted = 0;
    let mut all = Work::default();
    let mut highest_mean = 0;
    for file in files {
        let Some(work) = work_on(tables, entry, &std::fs::read(file)?) else {
            continue;
        };
        accepted += 1;
        all.tokens += work.tokens;
        all.steps += work.steps;
        all.most_steps = all.most_steps.max(work.most_steps);
        highest_mean = highest_mean.max(work.steps.div_ceil(work.tokens));
    }
    println!("{accepted} of {} files, {} tokens", files.len(), all.tokens);
    println!("the limit: {} steps a token", tables.program.max_work);
    println!("all files: {:.1}", all.steps as f64 / all.tokens as f64);
    println!("the costliest file: {highest_mean}");
    println!("the costliest token: {}", all.most_steps);
    Ok(())
}
