//! The grammars of the examples.

#![allow(dead_code)]

#[path = "../../examples/c"]
pub mod c {
    pub mod grammar;
    pub mod scopes;
}
#[path = "../../examples/calc"]
pub mod calc {
    pub mod grammar;
}

#[path = "../../examples/json"]
pub mod json {
    pub mod grammar;
    #[path = "../common/quoted.rs"]
    pub mod quoted;
    pub mod value;
}

#[path = "../../examples/lua"]
pub mod lua {
    pub mod ast;
    pub mod grammar;
    pub mod literals;
}

#[path = "../../examples/python"]
pub mod python {
    pub mod grammar;
}
#[path = "../../examples/sql"]
pub mod sql {
    pub mod grammar;
}
#[path = "../../examples/template"]
pub mod template {
    pub mod grammar;
}

#[path = "../../examples/toml"]
pub mod toml {
    pub mod grammar;
    pub mod scalars;
    pub mod table;
}

use super::invariants::Tools;
pub use c::grammar::c as c_parser;
pub use calc::grammar::calc as calc_parser;
pub use json::grammar::json as json_parser;
pub use lua::grammar::lua as lua_parser;
pub use python::grammar::python as python_parser;
pub use sql::grammar::sql as sql_parser;
pub use template::grammar::template as template_parser;
pub use toml::grammar::toml as toml_parser;

pub const CALC: Tools<calc_parser::Rule> = Tools {
    parse: |text| calc_parser::expr(text).map(drop),
    tree: calc_parser::expr::tree,
    repair: calc_parser::expr::repair,
    guessed: &[],
};

pub const JSON: Tools<json_parser::Rule> = Tools {
    parse: |text| json_parser::value(text).map(drop),
    tree: json_parser::value::tree,
    repair: json_parser::value::repair,
    guessed: &[],
};

pub const LUA: Tools<lua_parser::Rule> = Tools {
    parse: |text| lua_parser::chunk(text).map(drop),
    tree: lua_parser::chunk::tree,
    repair: lua_parser::chunk::repair,
    guessed: &[],
};

pub const TEMPLATE: Tools<template_parser::Rule> = Tools {
    parse: |text| template_parser::render(text, &mut Default::default()).map(drop),
    tree: template_parser::render::tree,
    repair: template_parser::render::repair,
    guessed: &[],
};

pub const TOML: Tools<toml_parser::Rule> = Tools {
    parse: |text| toml::grammar::parse(text).map(drop),
    tree: toml_parser::file::tree,
    repair: toml_parser::file::repair,
    guessed: &[],
};

pub const SQL: Tools<sql_parser::Rule> = Tools {
    parse: sql_parser::script,
    tree: sql_parser::script::tree,
    repair: sql_parser::script::repair,
    guessed: &[],
};
pub const PYTHON: Tools<python_parser::Rule> = Tools {
    parse: python_parser::module,
    tree: python_parser::module::tree,
    repair: python_parser::module::repair,
    guessed: &[],
};

pub const C: Tools<c_parser::Rule> = Tools {
    parse: |text| c_parser::translation_unit(text, &mut Default::default()),
    tree: c_parser::translation_unit::tree,
    repair: c_parser::translation_unit::repair,
    guessed: &["NAME", "TYPEDEF_NAME"],
};
