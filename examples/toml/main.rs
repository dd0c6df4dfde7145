//! `toml FILE` reads TOML 1.1.0 and prints it as the tagged JSON of toml-test. `-` is standard input.

mod grammar;
#[path = "../common/io.rs"]
mod io;
#[path = "../common/quoted.rs"]
mod quoted;
mod scalars;
mod table;

use quoted::Quoted;
use table::{DateTimeKind, Table, Value};

fn main() -> std::process::ExitCode {
    io::exit(io::on_file("toml FILE", to_json))
}

fn to_json(text: &str) -> Result<String, ll1::Error> {
    match grammar::parse(text) {
        Ok(table) => Ok(table_json(&table) + "\n"),
        Err(error) => Err(line_end_error(text).unwrap_or(error)),
    }
}

/// The error for the first lone CR of `text`. TOML allows one nowhere.
fn line_end_error(text: &str) -> Option<ll1::Error> {
    let offset = (0..text.len()).find(|&offset| io::is_lone_cr(text.as_bytes(), offset))?;
    let message = "this line ends in a lone CR, which TOML does not allow";
    let error = ll1::Error::new(offset..offset + 1, message);
    Some(error.with_help("save the file with LF or CRLF"))
}

fn table_json(table: &Table<'_>) -> String {
    let mut members = Vec::new();
    for (key, value) in &table.entries {
        members.push(format!("{}:{}", Quoted(key), value_json(value)));
    }
    format!("{{{}}}", members.join(","))
}

fn value_json(value: &Value<'_>) -> String {
    let tagged =
        |kind: &str, text: &str| format!(r#"{{"type":"{kind}","value":{}}}"#, Quoted(text));
    let array = |items: Vec<String>| format!("[{}]", items.join(","));
    match value {
        Value::String(text) => tagged("string", text),
        Value::Integer(number) => tagged("integer", &number.to_string()),
        Value::Float(number) => tagged("float", &format!("{number:?}").to_lowercase()),
        Value::Bool(truth) => tagged("bool", &truth.to_string()),
        Value::DateTime(DateTimeKind::WithOffset, text) => tagged("datetime", text),
        Value::DateTime(DateTimeKind::Local, text) => tagged("datetime-local", text),
        Value::DateTime(DateTimeKind::Date, text) => tagged("date-local", text),
        Value::DateTime(DateTimeKind::Time, text) => tagged("time-local", text),
        Value::Array(items) => array(items.iter().map(value_json).collect()),
        Value::Tables(tables) => array(tables.iter().map(table_json).collect()),
        Value::Table(table) => table_json(table),
    }
}
