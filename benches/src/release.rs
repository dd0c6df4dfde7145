//! Today's Lua parser against that of the last release, each built from its own commit.

use crate::builds::{cargo, new_crate, scratch, write};
use crate::inputs::Inputs;
use crate::measure::{heading, least, median, row, seconds};
use std::path::{Path, PathBuf};
use std::process::Command;

const RELEASE: &str = "2be99f9";
const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// It prints the least seconds that the typed parser takes for the files that it is given.
const MAIN: &str = "#![allow(unused)] mod ast; mod grammar; mod literals;
fn main() {
    let texts: Vec<Vec<u8>> = std::env::args().skip(1).map(|path| std::fs::read(path).unwrap()).collect();
    let round = |_| {
        let start = std::time::Instant::now();
        texts.iter().for_each(|text| drop(std::hint::black_box(grammar::lua::chunk(text))));
        start.elapsed()
    };
    print!(\"{}\", (0..5).map(round).min().unwrap().as_secs_f64());
}";

fn user_of(name: &str, ll1: &Path) -> PathBuf {
    let folder = new_crate(name, &format!("ll1.path = {ll1:?}"));
    for file in ["ast.rs", "grammar.rs", "literals.rs"] {
        std::fs::copy(
            ll1.join("examples/lua").join(file),
            folder.join("src").join(file),
        )
        .expect("the example is there");
    }
    write(&folder, "src/main.rs", MAIN);
    cargo(&folder, &["build"]);
    cargo(&folder, &["build", "--release"]);
    folder
}

pub fn run(inputs: &Inputs) {
    let old = scratch("release");
    let unpack = Command::new("sh")
        .args(["-c", "git archive $0 | tar -x -C \"$1\"", RELEASE])
        .arg(&old)
        .current_dir(ROOT)
        .status();
    if !unpack.is_ok_and(|status| status.success()) {
        return println!(
            "\nThis checkout lacks the commit {RELEASE}, so the release is not timed."
        );
    }
    let (users, texts) = (
        [user_of("then", &old), user_of("now", ROOT.as_ref())],
        scratch("texts"),
    );
    inputs
        .lua
        .iter()
        .enumerate()
        .for_each(|(index, file)| write(&texts, &index.to_string(), &file.text));
    let parse = |user: &PathBuf| {
        let mut command = Command::new(user.join("target/release/user"));
        let output = command
            .args((0..inputs.lua.len()).map(|index| index.to_string()))
            .current_dir(&texts)
            .output();
        String::from_utf8_lossy(&output.expect("it runs").stdout)
            .parse::<f64>()
            .expect("it prints seconds")
    };
    let rebuild = |user: &PathBuf| {
        let text = std::fs::read_to_string(user.join("src/grammar.rs")).expect("the file exists");
        write(user, "src/grammar.rs", &text.replace("\"goto", "\"gotoo"));
        seconds(|| drop(cargo(user, &["build"])))
    };
    let speed = median(
        (0..25)
            .map(|_| parse(&users[0]) / parse(&users[1]))
            .collect(),
    );
    let rounds: Vec<[f64; 2]> = (0..9).map(|_| users.each_ref().map(rebuild)).collect();
    let [then, now] = [0, 1].map(|user| least(rounds.iter().map(|round| round[user]).collect()));
    heading(&format!("Lua, against the release {RELEASE}"), &["ratio"]);
    row("speed of the typed AST", &[format!("{speed:.2}")]);
    row(
        &format!("time of the rebuild after an edit, {now:.2} s"),
        &[format!("{:.2}", now / then)],
    );
}
