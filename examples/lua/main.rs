//! Tools for Lua 5.4, all from one grammar. `-` is standard input.

mod ast;
mod grammar;
#[path = "../common/io.rs"]
mod io;
mod literals;

use grammar::lua;
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "usage: lua check FILE...   print every syntax error
       lua ast FILE        print the abstract syntax
       lua tree FILE       print the lossless tree, even of a broken file
       lua fix FILE        print the file with its syntax errors mended";

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(match (arguments.first().and_then(|command| command.to_str()), &arguments[..]) {
        (Some("check"), [_, paths @ ..]) if !paths.is_empty() => check(paths),
        (Some("ast"), [_, path]) => ast(path.as_ref()),
        (Some("tree"), [_, path]) => tree(path.as_ref()),
        (Some("fix"), [_, path]) => fix(path.as_ref()),
        _ => Err(USAGE.into()),
    })
}

/// One line for each error.
fn describe(path: &Path, errors: &[ll1::Error]) -> String {
    let line = |error: &ll1::Error| {
        let fix = error.fix().filter(|_| {
            error.kind() != ll1::ErrorKind::Encoding && error.kind() != ll1::ErrorKind::TooManyErrors
        });
        format!(
            "{}:{error}{}\n",
            io::name(path),
            fix.map_or(String::new(), |fix| format!(" (to fix it, {fix})"))
        )
    };
    errors.iter().map(line).collect()
}

/// `repair` runs no action, so it builds no AST.
fn check(paths: &[OsString]) -> io::Outcome {
    let mut outcome = Ok(());
    for path in paths.iter().map(Path::new) {
        let lines = match io::read(path) {
            Ok(source) => describe(path, lua::chunk::repair(&source).errors()),
            Err(message) => {
                eprintln!("{message}");
                outcome = Err(String::new());
                continue;
            }
        };
        if !lines.is_empty() {
            io::print(|out| out.write_all(lines.as_bytes()))?;
            outcome = Err(String::new());
        }
    }
    outcome
}

fn ast(path: &Path) -> io::Outcome {
    let source = io::read(path)?;
    let block = lua::chunk(&source).map_err(|error| error.render(io::name(path), &source))?;
    io::print(|out| writeln!(out, "{block:#?}"))
}

fn tree(path: &Path) -> io::Outcome {
    let source = io::read(path)?;
    let tree = lua::chunk::tree(&source);
    io::print(|out| write!(out, "{tree}"))?;
    if tree.errors().is_empty() { Ok(()) } else { Err(describe(path, tree.errors()).trim_end().into()) }
}

/// What was mended goes to standard error.
fn fix(path: &Path) -> io::Outcome {
    let source = io::read(path)?;
    let repair = lua::chunk::repair(&source);
    let mended = describe(path, repair.errors());
    if repair.errors().iter().any(|error| error.kind() == ll1::ErrorKind::Encoding) {
        return Err(mended.trim_end().into());
    }
    eprint!("{mended}");
    io::print(|out| out.write_all(repair.text()))
}
