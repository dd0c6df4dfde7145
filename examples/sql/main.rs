//! Tools for SQLite's SQL, all from one grammar.

#[path = "../common/driver.rs"]
mod driver;
mod grammar;
#[path = "../common/io.rs"]
mod io;

use driver::Language;
use grammar::sql::{self, script};
use std::ffi::OsString;

const SQL: Language<sql::Rule> = Language {
    name: "sql",
    other_commands: &[],
    decode: ll1::decode,
    errors: |text| script::repair(text).errors().to_vec(),
    tree: script::tree,
    repair: script::repair,
};

fn main() -> std::process::ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(SQL.run(&arguments))
}
