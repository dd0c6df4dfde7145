//! Tools for SQLite's SQL, all from one grammar.

#[path = "../common/driver.rs"]
mod driver;
mod grammar;
#[path = "../common/io.rs"]
mod io;

use driver::Language;
use grammar::sql::{self, script};
use std::ffi::OsString;

const SQL: Language<sql::Rule> = Language {
    name: "sql",
    other_commands: &[],
    remarks: "",
    encoding: driver::UTF_8,
    errors: |text| script::repair(text).errors().to_vec(),
    note: |text, _| note_on_line_ends(text),
    tree: script::tree,
    repair: script::repair,
};

fn main() -> std::process::ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(SQL.run(&arguments))
}

/// The grammar ends a comment at a lone CR, as the file's author meant it. SQLite does not.
fn note_on_line_ends(text: &str) -> Option<String> {
    let is_lone_cr = |offset: usize| io::is_lone_cr(text.as_bytes(), offset);
    if !text
        .match_indices('\r')
        .any(|(offset, _)| is_lone_cr(offset))
    {
        return None;
    }
    let tree = script::tree(text);
    let mut comments = tree
        .leaves()
        .filter(|leaf| leaf.token() == Some(sql::Token::COMMENT));
    let comment = comments.find(|comment| is_lone_cr(comment.span().end()))?;
    let line = ll1::Lines::new(text).line(comment.span().start());
    Some(format!(
        "line {line} ends in a lone CR, where SQLite would not end its comment; \
         save the file with LF or CRLF"
    ))
}
