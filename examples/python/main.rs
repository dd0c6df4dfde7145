//! Tools for Python 3.11, all from one grammar.

#[path = "../common/driver.rs"]
mod driver;
mod grammar;
#[path = "../common/io.rs"]
mod io;

use driver::Language;
use grammar::python::{self, module};
use std::ffi::OsString;

const PYTHON: Language<python::Rule> = Language {
    name: "python",
    other_commands: &[],
    decode: ll1::decode,
    errors: |text| module::repair(text).errors().to_vec(),
    tree: module::tree,
    repair: module::repair,
};

fn main() -> std::process::ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(PYTHON.run(&arguments))
}
