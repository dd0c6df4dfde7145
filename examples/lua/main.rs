//! Tools for Lua 5.4, all from one grammar.

mod ast;
#[path = "../common/driver.rs"]
mod driver;
mod grammar;
#[path = "../common/io.rs"]
mod io;
mod literals;

use driver::{Command, Language};
use grammar::lua::{self, chunk};
use std::ffi::OsString;
use std::path::Path;

const LUA: Language<lua::Rule> = Language {
    name: "lua",
    other_commands: &[Command {
        form: "ast FILE",
        purpose: "print the abstract syntax",
    }],
    remarks: "",
    encoding: driver::BYTES,
    // `repair` runs no action, so it builds no AST.
    errors: |text| chunk::repair(text).errors().to_vec(),
    note: |text, _| note_on_first_line(text),
    tree: chunk::tree,
    repair: chunk::repair,
};

fn main() -> std::process::ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(match &arguments[..] {
        [command, path] if command == "ast" => LUA.with_text(path.as_ref(), print_ast),
        _ => LUA.run(&arguments),
    })
}

fn print_ast(path: &Path, text: &[u8]) -> io::Outcome {
    let block = chunk(text).map_err(|error| error.render(io::name(path), text))?;
    io::print(|out| writeln!(out, "{block:#?}"))
}

/// The grammar ends a first line such as `#!/usr/bin/lua` at a lone CR, as it ends all others. Lua does not.
fn note_on_first_line(text: &[u8]) -> Option<String> {
    let end = text.iter().position(|byte| matches!(byte, b'\n' | b'\r'))?;
    if !text.starts_with(b"#") || !io::is_lone_cr(text, end) {
        return None;
    }
    let note = "line 1 ends in a lone CR, where Lua would not end a `#` line; \
                save the file with LF or CRLF";
    Some(note.into())
}
