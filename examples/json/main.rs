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
use std::path::Path;

const JSON: Language<json::Rule> = Language {
    name: "json",
    other_commands: &[
        ("FILE", "print its value"),
        ("lines FILE", "print each of a row of values, as it arrives"),
    ],
    decode: ll1::decode,
    errors: |text| json::value::repair(text).errors().to_vec(),
    tree: json::value::tree,
    repair: json::value::repair,
};

fn main() -> std::process::ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(match &arguments[..] {
        [_] => io::on_file("json FILE", |text| Ok(format!("{}\n", json::value(text)?))),
        [command, path] if command == "lines" => lines(path.as_ref()),
        _ => JSON.run(&arguments),
    })
}

/// Only the value that is being read is in memory.
fn lines(path: &Path) -> io::Outcome {
    let (mut file, mut stream, mut piece) =
        (io::open(path)?, json::value::stream(), vec![0; 1 << 16]);
    loop {
        let length = file
            .read(&mut piece)
            .map_err(|error| format!("{}: {error}", io::name(path)))?;
        if length == 0 {
            stream.finish()
        } else {
            stream.push(&piece[..length])
        }
        let (mut outcome, mut is_wanted) = (Ok(()), false);
        io::print(|out| {
            while outcome.is_ok() {
                match stream.next_item() {
                    Ok(Some(value)) => writeln!(out, "{value}")?,
                    Ok(None) => break,
                    Err(error) => outcome = driver::verdict(path, &[error]),
                }
            }
            out.flush().map(|()| is_wanted = true)
        })?;
        if length == 0 || outcome.is_err() || !is_wanted {
            return outcome;
        }
    }
}
