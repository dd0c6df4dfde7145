//! Tools for Python 3.11, all from one grammar.

mod coding;
#[path = "../common/driver.rs"]
mod driver;
mod grammar;
#[path = "../common/io.rs"]
mod io;
mod literals;
mod outline;

use driver::{Command, Encoding, Language};
use grammar::python::{self, module};
use outline::Definition;
use std::ffi::OsString;
use std::path::Path;

const PYTHON: Language<python::Rule> = Language {
    name: "python",
    other_commands: &[Command {
        form: "outline FILE",
        purpose: "print each class and function with its line and parameters",
    }],
    remarks: "",
    encoding: Encoding {
        decode: coding::decode,
        encode: coding::encode,
    },
    errors: literals::all_errors,
    note: |_, _| None,
    tree: module::tree,
    repair: module::repair,
};

fn main() -> std::process::ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(match &arguments[..] {
        [command, path] if command == "outline" => PYTHON.with_text(path.as_ref(), outline),
        _ => PYTHON.run(&arguments),
    })
}

/// Prints the classes and functions. A broken file has an outline too.
fn outline(path: &Path, text: &str) -> io::Outcome {
    let tree = module::tree(text);
    let lines = ll1::Lines::new(text);
    io::print(|out| {
        for definition in tree.preorder().filter_map(Definition::cast) {
            let line = lines.line(definition.node.span().start());
            let indentation = "    ".repeat(definition.owners().count());
            let name = definition.name.text();
            write!(out, "{line}: {indentation}")?;
            match definition.parameters {
                Some(parameters) => writeln!(out, "def {name}({})", parameters.join(", "))?,
                None => writeln!(out, "class {name}")?,
            }
        }
        Ok(())
    })?;
    driver::verdict(path, tree.errors())
}
