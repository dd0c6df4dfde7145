//! What a user's JSON parser costs to build, and adds to a binary.

use crate::inputs::Inputs;
use crate::measure::{heading, least, row, seconds};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROUNDS: usize = 5;
const HERE: &str = env!("CARGO_MANIFEST_DIR");
pub const LL1: &str = concat!("ll1 = { path = '", env!("CARGO_MANIFEST_DIR"), "/..' }");

/// Cargo compiles a dependency by path incrementally, and one from a registry not. This makes them alike.
const PROFILES: &str =
    "[profile.dev.package.'*']\nincremental = false\n[profile.release]\nstrip = true";

struct User {
    name: &'static str,
    dependencies: &'static str,
    /// In `json/`. The first holds the grammar, and the last the parser's function.
    files: &'static [&'static str],
    function: &'static str,
}

const USERS: [User; 6] = [
    User {
        name: "ll1",
        dependencies: LL1,
        files: &["with_ll1.rs"],
        function: "build",
    },
    User {
        name: "peg",
        dependencies: "peg = '0.8'",
        files: &["with_peg.rs"],
        function: "parse::<json::value::Value>",
    },
    User {
        name: "pest",
        dependencies: "pest = '2'\npest_derive = '2'",
        files: &["with_pest.rs"],
        function: "parse::<json::value::Value>",
    },
    User {
        name: "logos",
        dependencies: "logos = '0.16'",
        files: &["tokens.rs", "with_logos.rs"],
        function: "parse::<json::value::Value>",
    },
    User {
        name: "lalrpop",
        dependencies: "logos = '0.16'\nlalrpop-util = '0.23'\n[build-dependencies]\nlalrpop = { version = '0.23', default-features = false }",
        files: &["lalrpop_grammar.lalrpop", "tokens.rs", "with_lalrpop.rs"],
        function: "parse::<json::value::Value>",
    },
    User {
        name: "serde_json",
        dependencies: "serde = '1'\nserde_json = { version = '1', features = ['float_roundtrip'] }",
        files: &["visitor.rs", "with_serde_json.rs"],
        function: "build",
    },
];

/// An empty folder under `target`.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(HERE).join("target/scratch").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(folder.join("src/json")).expect("the scratch folder is writable");
    folder
}

pub fn write(folder: &Path, name: &str, text: &str) {
    fs::write(folder.join(name), text).expect("the scratch folder is writable");
}

pub fn new_crate(name: &str, dependencies: &str) -> PathBuf {
    let folder = scratch(name);
    write(
        &folder,
        "Cargo.toml",
        &format!(
            "[package]\nname = 'user'\nedition = '2024'\n[workspace]\n{PROFILES}\n[dependencies]\n{dependencies}\n"
        ),
    );
    fs::copy(
        Path::new(HERE).join("Cargo.lock"),
        folder.join("Cargo.lock"),
    )
    .expect("the benchmark has a lock file");
    folder
}

/// Gives what it printed to standard error.
pub fn cargo(folder: &Path, arguments: &[&str]) -> String {
    let mut command = Command::new(env!("CARGO"));
    command
        .args(["--offline", "--quiet"])
        .args(arguments)
        .current_dir(folder)
        .env_remove("CARGO_TARGET_DIR");
    // The compiler's own timings are unstable options.
    command.envs(
        arguments
            .contains(&"-Ztime-passes")
            .then_some(("RUSTC_BOOTSTRAP", "user")),
    );
    let output = command.output().expect("cargo runs");
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{stderr}");
    stderr
}

fn write_main(folder: &Path, modules: &str, parse: &str) {
    let body = format!(
        "match {parse} {{ Ok(value) => drop(std::hint::black_box(value)), Err(error) => eprintln!(\"{{error}}\") }}"
    );
    write(
        folder,
        "src/main.rs",
        &format!(
            "#![allow(unused)]\nmod json {{ {modules} }}\nfn main() {{ let text = std::io::read_to_string(std::io::stdin()).unwrap(); {body} }}"
        ),
    );
}

impl User {
    fn create(&self) -> PathBuf {
        let (folder, mut modules, mut last) =
            (new_crate(self.name, self.dependencies), String::new(), "");
        for file in ["value.rs"].iter().chain(self.files) {
            fs::copy(
                Path::new(HERE).join("src/json").join(file),
                folder.join("src/json").join(file),
            )
            .expect("the file exists");
            match file.strip_suffix(".rs") {
                Some(module) => (modules, last) = (format!("{modules} pub mod {module};"), module),
                None => write(
                    &folder,
                    "build.rs",
                    "fn main() { lalrpop::process_src().unwrap() }",
                ),
            }
        }
        write_main(
            &folder,
            &modules,
            &format!("json::{last}::{}(&text)", self.function),
        );
        folder
    }

    /// Seconds for a cold debug build, and for the next after a change to the grammar.
    fn time(&self) -> [f64; 2] {
        let (folder, grammar) = (self.create(), format!("src/json/{}", self.files[0]));
        let cold = seconds(|| drop(cargo(&folder, &["build"])));
        let text = fs::read_to_string(folder.join(&grammar)).expect("the file exists");
        write(
            &folder,
            &grammar,
            &text
                .replace("\"null\"", "\"none\"")
                .replace("\"a value\"", "\"JSON\""),
        );
        [cold, seconds(|| drop(cargo(&folder, &["build"])))]
    }
}

fn binary_size(folder: &Path) -> u64 {
    cargo(folder, &["build", "--release"]);
    fs::metadata(folder.join("target/release/user"))
        .expect("the binary was built")
        .len()
}

pub fn run(_: &Inputs) {
    let rounds: Vec<_> = (0..ROUNDS)
        .map(|_| USERS.each_ref().map(User::time))
        .collect();
    let bare = new_crate("bare", "");
    write_main(&bare, "", "Ok::<_, String>(text)");
    let (bare, time) = (binary_size(&bare), |user: usize, step: usize| {
        least(rounds.iter().map(|round| round[user][step]).collect())
    });
    let logos = USERS
        .iter()
        .position(|user| user.name == "logos")
        .map_or(f64::NAN, |index| time(index, 0));
    heading(
        "A user's JSON parser",
        &[
            "cold debug build, s",
            "against logos",
            "after an edit, s",
            "stripped binary grows by, kB",
        ],
    );
    for (index, user) in USERS.iter().enumerate() {
        let times = [time(index, 0), time(index, 0) / logos, time(index, 1)]
            .map(|figure| format!("{figure:.2}"));
        row(
            user.name,
            &[
                &times[..],
                &[format!(
                    "{:.0}",
                    (binary_size(&user.create()) - bare) as f64 / 1e3
                )],
            ]
            .concat(),
        );
    }
}
