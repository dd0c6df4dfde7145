//! How long the interpreter takes to load the grammar of an example.

use crate::inputs::Inputs;
use crate::probe::{HERE, Pack, Probe};

const ROUNDS: usize = 25;

/// The section fails if the Python grammar takes longer than this.
const MOST_MILLISECONDS: f64 = 50.0;

pub fn run(_: &Inputs) -> Result<(), String> {
    let probe = Probe::interpreted()?;
    println!("\n| Loading | ms | millions of instructions |");
    println!("|---|---:|---:|");
    let mut result = Ok(());
    for name in ["JSON", "Lua", "Python", "SQL", "C"] {
        let path = format!("{HERE}/../../examples/{}/grammar.rs", name.to_lowercase());
        let file = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
        let pack = Pack::new(&format!("{name} grammar"), &[file]);
        let outcome = &probe.run("load", &pack, ROUNDS)?[0];
        if !outcome.is_accepted {
            return Err(format!("{path} cannot be loaded"));
        }
        let milliseconds = outcome.seconds * 1e3;
        let millions = probe.instructions("load", &pack)? / 1e6;
        println!("| {name} | {milliseconds:.1} | {millions:.0} |");
        if name == "Python" && milliseconds > MOST_MILLISECONDS {
            result = Err(format!("Python takes more than {MOST_MILLISECONDS} ms"));
        }
    }
    result
}
