//! Tools for Python 3.11, all from one grammar.

#[path = "../common/driver.rs"]
mod driver;
mod grammar;
#[path = "../common/io.rs"]
mod io;
mod outline;

use driver::Language;
use grammar::python::{self, module};
use outline::Definition;
use std::ffi::OsString;
use std::path::Path;

const PYTHON: Language<python::Rule> = Language {
    name: "python",
    other_commands: &[(
        "outline FILE",
        "print each class and function with its line and parameters",
    )],
    decode: ll1::decode,
    errors: |text| module::repair(text).errors().to_vec(),
    tree: module::tree,
    repair: module::repair,
};

fn main() -> std::process::ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(match &arguments[..] {
        [command, path] if command == "outline" => outline_of(path.as_ref()),
        _ => PYTHON.run(&arguments),
    })
}

/// A file that declares another encoding will do if only its strings and comments need that.
fn outline_of(path: &Path) -> io::Outcome {
    let bytes = io::read(path)?;
    let error = match ll1::decode(&bytes) {
        Ok(text) => return outline(path, text),
        Err(error) => error,
    };
    let text = String::from_utf8_lossy(&bytes);
    let is_declared = text
        .lines()
        .take(2)
        .any(|line| line.starts_with('#') && line.contains("coding"));
    if is_declared && module(&text).is_ok() {
        outline(path, &text)
    } else {
        driver::verdict(path, &[error])
    }
}

/// A broken file has an outline too.
fn outline(path: &Path, text: &str) -> io::Outcome {
    let (tree, lines) = (module::tree(text), ll1::Lines::new(text));
    io::print(|out| {
        tree.preorder()
            .filter_map(Definition::cast)
            .try_for_each(|it| {
                let (line, name) = (lines.line(it.node.span().start()), it.name.text());
                write!(out, "{line}: {}", "    ".repeat(it.owners().count()))?;
                match it.parameters {
                    Some(parameters) => writeln!(out, "def {name}({})", parameters.join(", ")),
                    None => writeln!(out, "class {name}"),
                }
            })
    })?;
    driver::verdict(path, tree.errors())
}
