//! `template FILE [NAME=VALUE]...` prints the file with each `${ expression }` filled in.
//! `-` is standard input.

mod grammar;
#[path = "../common/io.rs"]
mod io;

use grammar::{Value, Variables, template};
use std::path::Path;

const USAGE: &str = "usage: template FILE [NAME=VALUE]...";

fn main() -> std::process::ExitCode {
    io::exit(run())
}

fn run() -> io::Outcome {
    let arguments = io::arguments()?;
    let (path, assignments) = arguments.split_first().ok_or(USAGE)?;
    let mut variables = Variables::new();
    for assignment in assignments {
        let (name, value) = assignment.split_once('=').ok_or(USAGE)?;
        let value = match value.parse() {
            Ok(number) => Value::Number(number),
            Err(_) => Value::Text(value.into()),
        };
        variables.insert(name.into(), value);
    }
    let bytes = io::read(Path::new(path))?;
    let rendered = ll1::decode(&bytes).and_then(|text| template::render(text, &mut variables));
    let text = rendered.map_err(|error| error.render(path, &bytes))?;
    io::print(|out| out.write_all(text.as_bytes()))
}
