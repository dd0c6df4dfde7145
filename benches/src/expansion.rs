//! How long the unoptimised macro takes, by the compiler's own clock.

use crate::builds::{LL1, cargo, new_crate, write};
use crate::inputs::Inputs;
use crate::measure::{heading, least, row};

const ROUNDS: usize = 9;

/// Statements that hold one another, each with a keyword, a list, an optional part and an action.
fn generated(rules: usize) -> String {
    let rule = |index: usize| {
        let [a, b] =
            [2 * index + 1, 2 * index + 2].map(|inner| if inner < rules { inner } else { 0 });
        format!(
            "r{index} -> usize = \"k{index}\" NAME \"(\" a:r{a} ** \",\" \")\" b:(\":\" r{b})? \";\" {{ a.len() + b.unwrap_or(0) }} | n:NUM {{ n.len() }};\n"
        )
    };
    format!(
        "ll1::grammar! {{ pub mod g; skip r\"\\s+\"; token NAME = r\"[a-z][a-z0-9]*\"; token NUM = r\"[0-9]+\";\npub {} }}",
        (0..rules).map(rule).collect::<String>()
    )
}

pub fn run(_: &Inputs) {
    let folder = new_crate("expansion", LL1);
    let lua = concat!(
        "#[path = \"",
        env!("CARGO_MANIFEST_DIR"),
        "/../examples/lua\"] pub mod lua { pub mod ast; pub mod literals;"
    );
    let python = include_str!("../../examples/python/grammar.rs")
        .split_once("\n\n")
        .map_or("", |parts| parts.1);
    let without_node = |(index, part): (usize, &'static str)| {
        if index == 0 {
            part
        } else {
            part.split_once(']').map_or(part, |parts| parts.1)
        }
    };
    let sources = [
        format!("{lua} }}"),
        format!("{lua} pub mod grammar; }}"),
        String::new(),
        generated(50),
        generated(500),
        python
            .split("#[node(")
            .enumerate()
            .map(without_node)
            .collect::<String>()
            .replace("#[ast]", ""),
        python.into(),
    ];
    // Seconds in macro expansion, and in all that follows.
    let check = |source: &String| {
        write(&folder, "src/lib.rs", &format!("use ll1 as _;\n{source}"));
        let log = cargo(
            &folder,
            &[
                "--config",
                "build.incremental=false",
                "rustc",
                "--profile",
                "check",
                "--",
                "-Ztime-passes",
            ],
        );
        let pass = |name: &str| {
            log.lines()
                .find(|line| line.ends_with(&format!("\t{name}")))?
                .split([':', ';'])
                .nth(1)?
                .trim()
                .parse::<f64>()
                .ok()
        };
        let (expansion, total) = pass("macro_expand_crate")
            .zip(pass("total"))
            .expect("the compiler prints its timings");
        [expansion, total - expansion]
    };
    let rounds: Vec<_> = (0..ROUNDS).map(|_| sources.each_ref().map(check)).collect();
    let best = |source: usize, phase: usize| {
        least(rounds.iter().map(|round| round[source][phase]).collect())
    };
    let added =
        |with: usize, without: usize| [0, 1].map(|phase| best(with, phase) - best(without, phase));
    heading(
        "What a grammar adds to `cargo check`",
        &["expanding, ms", "checking the result, ms", "ratio"],
    );
    for (name, [expansion, rest]) in [
        ("Lua", added(1, 0)),
        ("50 rules", added(3, 2)),
        ("500 rules", added(4, 2)),
        ("Python", added(5, 2)),
        ("Python with `#[ast]`", added(6, 2)),
    ] {
        row(
            name,
            &[
                format!("{:.0}", 1e3 * expansion),
                format!("{:.0}", 1e3 * rest),
                format!("{:.2}", expansion / rest),
            ],
        );
    }
    println!(
        "\n500 rules take {:.1} times as long to expand as 50.",
        added(4, 2)[0] / added(3, 2)[0]
    );
}
