//! The jobs that run the typed parser of a language.

use crate::Job;
use crate::languages::c::grammar::c;
use crate::languages::json::with_ll1::json;
use crate::languages::lua::grammar::lua;
use crate::languages::python::grammar::python;
use crate::languages::sql::grammar::sql;
use std::hint::black_box;

pub fn find(name: &str) -> Option<Job> {
    let job: fn(&str) -> bool = match name {
        "json-validate" => |text| json::valid(text).is_ok(),
        "json-typed" => |text| black_box(json::value(text)).is_ok(),
        "lua-typed" => |text| black_box(lua::chunk(text.as_bytes())).is_ok(),
        "python-typed" => |text| python::module(text).is_ok(),
        "sql-typed" => |text| sql::script(text).is_ok(),
        "c-typed" => |text| c::translation_unit(text.as_bytes(), &mut Default::default()).is_ok(),
        _ => return None,
    };
    Some(Box::new(job))
}
