//! The jobs that build the lossless tree of a language.

use crate::Job;
use crate::languages::c::grammar::c;
use crate::languages::json::with_ll1::json;
use crate::languages::lua::grammar::lua;
use crate::languages::python::grammar::python;
use crate::languages::sql::grammar::sql;
use std::hint::black_box;

pub fn find(name: &str) -> Option<Job> {
    let job: fn(&str) -> bool = match name {
        "json-tree" => |text| is_clean(json::value::tree(text)),
        "lua-tree" => |text| is_clean(lua::chunk::tree(text.as_bytes())),
        "python-tree" => |text| is_clean(python::module::tree(text)),
        "sql-tree" => |text| is_clean(sql::script::tree(text)),
        "c-tree" => |text| is_clean(c::translation_unit::tree(text.as_bytes())),
        _ => return None,
    };
    Some(Box::new(job))
}

fn is_clean<R: ll1::RuleKind>(tree: ll1::Tree<'_, R>) -> bool {
    black_box(tree).errors().is_empty()
}
