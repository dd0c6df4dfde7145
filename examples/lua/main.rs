//! Tools for Lua 5.4, all from one grammar.

mod ast;
#[path = "../common/driver.rs"]
mod driver;
mod grammar;
#[path = "../common/io.rs"]
mod io;
mod literals;

use driver::Language;
use grammar::lua::{self, chunk};
use std::ffi::OsString;
use std::path::Path;

const LUA: Language<lua::Rule> = Language {
    name: "lua",
    other_commands: &[("ast FILE", "print the abstract syntax")],
    decode: |bytes| Ok(bytes),
    // `repair` runs no action, so it builds no AST.
    errors: |text| chunk::repair(text).errors().to_vec(),
    tree: chunk::tree,
    repair: chunk::repair,
};

fn main() -> std::process::ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(match &arguments[..] {
        [command, path] if command == "ast" => LUA.with_text(path.as_ref(), ast),
        _ => LUA.run(&arguments),
    })
}

fn ast(path: &Path, text: &[u8]) -> io::Outcome {
    let block = chunk(text).map_err(|error| error.render(io::name(path), text))?;
    io::print(|out| writeln!(out, "{block:#?}"))
}
