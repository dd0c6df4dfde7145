//! Time and peak memory as the input grows tenfold.

use crate::inputs::{self, Inputs};
use crate::json::with_ll1;
use crate::languages::lua_parser::chunk;
use crate::measure::{heading, job, peak_bytes, race, row};

fn garbage(size: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..size)
        .map(|_| rng.char(' '..='~'))
        .map(|c| if c == '`' { '\n' } else { c })
        .collect::<String>()
        .replace("[[", "[ ")
        .replace("[=", "[ ")
}

pub fn run(_: &Inputs) {
    let sizes = [1_000_000, 10_000_000, 100_000_000];
    let (json, lua, garbage) =
        (sizes.map(inputs::json), sizes.map(|size| inputs::lua(1, size)), sizes.map(garbage));
    heading(
        "Milliseconds and peak heap by size",
        &["1 MB", "10 MB", "100 MB", "time, 10 to 1", "time, 100 to 10"],
    );
    let line = |name: &str, texts: &[String; 3], work: fn(&str) -> bool| {
        let times = race(&texts.each_ref().map(|text| job(move || assert!(work(text)))));
        let cell = |index: usize| {
            format!(
                "{:.1} ms, {:.1} MB",
                1e3 * times[index],
                peak_bytes(|| _ = work(&texts[index])) as f64 / 1e6
            )
        };
        row(
            name,
            &[
                cell(0),
                cell(1),
                cell(2),
                format!("{:.1}", times[1] / times[0]),
                format!("{:.1}", times[2] / times[1]),
            ],
        );
    };
    line("JSON, validating", &json, |text| with_ll1::validate(text).is_ok());
    line("JSON, building", &json, |text| with_ll1::build(text).is_ok());
    line("Lua, checking", &lua, |text| chunk::repair(text.as_bytes()).errors().is_empty());
    line("Lua, tree", &lua, |text| chunk::tree(text.as_bytes()).errors().is_empty());
    line("Garbage, repaired as Lua", &garbage, |text| chunk::repair(text.as_bytes()).errors().len() == 101);
}
