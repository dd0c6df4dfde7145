//! On the examples' grammars the two engines agree, trees are lossless and repairs parse.
//!
//! The first byte picks the grammar.

#![no_main]

#[path = "../../tests/support/invariants.rs"]
mod invariants;
#[path = "../../tests/support/languages.rs"]
mod languages;

use languages::{
    C, CALC, JSON, LUA, PYTHON, SQL, TEMPLATE, TOML, lua_parser, python_parser, toml_parser,
};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((choice, bytes)) = data.split_first() else {
        return;
    };
    let text = &*String::from_utf8_lossy(bytes);
    match choice % 11 {
        0 => CALC.check(text),
        1 => JSON.check(text),
        2 => LUA.check(bytes),
        3 => TEMPLATE.check(text),
        4 => TOML.check(text),
        5 => drop(lua_parser::chunk::complete(bytes, bytes.len())),
        6 => SQL.check(text),
        7 => PYTHON.check(text),
        8 => C.check(bytes),
        9 => drop(python_parser::module::complete(text, bytes.len())),
        _ => drop(toml_parser::file::complete(text, bytes.len())),
    }
});
