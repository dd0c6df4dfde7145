//! `json FILE` reads a JSON text and prints its value. `-` is standard input.

#[path = "../common/driver.rs"]
mod driver;
mod grammar;
#[path = "../common/io.rs"]
mod io;
mod lines;
#[path = "../common/quoted.rs"]
mod quoted;
mod value;

use driver::{Command, Language};
use grammar::json;
use std::ffi::OsString;

const JSON: Language<json::Rule> = Language {
    name: "json",
    other_commands: &[
        Command {
            form: "FILE",
            purpose: "print its value",
        },
        Command {
            form: "lines FILE",
            purpose: "print each of a row of values, as it arrives",
        },
    ],
    remarks: "",
    encoding: driver::UTF_8,
    errors: |text| json::value::repair(text).errors().to_vec(),
    note: |_, _| None,
    tree: json::value::tree,
    repair: json::value::repair,
};

fn main() -> std::process::ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(match &arguments[..] {
        [_] => io::on_file("json FILE", |text| Ok(format!("{}\n", json::value(text)?))),
        [command, path] if command == "lines" => lines::print_values(path.as_ref()),
        _ => JSON.run(&arguments),
    })
}
