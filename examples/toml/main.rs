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
    io::exit(io::on_file("toml FILE", |text| {
        Ok(table_json(&grammar::parse(text)?) + "\n")
    }))
}

fn table_json(table: &Table<'_>) -> String {
    let members = table
        .entries
        .iter()
        .map(|(key, value)| format!("{}:{}", Quoted(key), value_json(value)));
    format!("{{{}}}", members.collect::<Vec<String>>().join(","))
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
