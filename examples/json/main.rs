//! `json FILE` reads a JSON text and prints its value. `-` is standard input.

#[path = "../common/driver.rs"]
mod driver;
mod grammar;
#[path = "../common/io.rs"]
mod io;
#[path = "../common/quoted.rs"]
mod quoted;
mod value;

use driver::Language;
use grammar::json;
use std::ffi::OsString;

const JSON: Language<json::Rule> = Language {
    name: "json",
    other_commands: &[("FILE", "print its value")],
    decode: ll1::decode,
    errors: |text| json::value::repair(text).errors().to_vec(),
    tree: json::value::tree,
    repair: json::value::repair,
};

fn main() -> std::process::ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(match &arguments[..] {
        [_] => io::on_file("json FILE", |text| Ok(format!("{}\n", json::value(text)?))),
        _ => JSON.run(&arguments),
    })
}
