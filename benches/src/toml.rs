//! TOML to a value.

use crate::inputs::{File, Inputs, total_bytes};
use crate::languages::toml::grammar::parse;
use crate::languages::toml::table::{Table, Value};
use crate::measure::{compare, job};

fn is_same_table(ours: &Table<'_>, theirs: &toml::Table) -> bool {
    ours.entries.len() == theirs.len()
        && ours.entries.iter().all(|(key, value)| {
            theirs
                .get(&**key)
                .is_some_and(|other| is_same(value, other))
        })
}

fn is_same(ours: &Value<'_>, theirs: &toml::Value) -> bool {
    match (ours, theirs) {
        (Value::String(a), toml::Value::String(b)) => *a == b.replace("\r\n", "\n") || a == b,
        (Value::Integer(a), toml::Value::Integer(b)) => a == b,
        (Value::Float(a), toml::Value::Float(b)) => a == b || a.is_nan() && b.is_nan(),
        (Value::Bool(a), toml::Value::Boolean(b)) => a == b,
        (Value::DateTime(_, a), toml::Value::Datetime(b)) => a.get(..5) == b.to_string().get(..5),
        (Value::Array(a), toml::Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        (Value::Tables(a), toml::Value::Array(b)) => {
            a.len() == b.len()
                && a.iter()
                    .zip(b)
                    .all(|(a, b)| b.as_table().is_some_and(|b| is_same_table(a, b)))
        }
        (Value::Table(a), toml::Value::Table(b)) => is_same_table(a, b),
        _ => false,
    }
}

pub fn run(inputs: &Inputs) {
    let is_valid = |file: &&File| match (parse(&file.text), file.text.parse::<toml::Table>()) {
        (Ok(ours), Ok(theirs)) if is_same_table(&ours, &theirs) => true,
        (Err(_), Err(_)) => false,
        _ => panic!("the parsers disagree on {}", file.path.display()),
    };
    let files: Vec<&File> = inputs.toml.iter().filter(is_valid).collect();
    let all = |parse: fn(&str) -> bool| {
        job({
            let files = &files;
            move || files.iter().all(|file| parse(&file.text))
        })
    };
    let contenders = vec![
        ("ll1", all(|text| std::hint::black_box(parse(text)).is_ok())),
        (
            "toml, borrowing `DeTable`",
            all(|text| std::hint::black_box(toml::de::DeTable::parse(text)).is_ok()),
        ),
        (
            "toml, `Table`",
            all(|text| std::hint::black_box(text.parse::<toml::Table>()).is_ok()),
        ),
    ];
    compare(
        &format!("TOML to a value, {} files", files.len()),
        total_bytes(&files),
        contenders,
    );
}
