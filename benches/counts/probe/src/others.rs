//! The jobs that are compared only with the release: streams, repairs, TOML, reserved keywords
//! and lookahead without limit.

use crate::Job;
use crate::languages::json::with_ll1::json;
use crate::languages::lua::grammar::lua;
use crate::languages::toml;
use std::hint::black_box;

// The module `sql`, whose keywords are all reserved.
include!(concat!(env!("OUT_DIR"), "/reserved_sql.rs"));

ll1::grammar! {
    mod arrows;
    token NAME = r"[a-z]+";
    pub list = expr ++ ";";
    #[lookahead(*)]
    expr = "(" expr ** "," ")" "=>" expr | "(" expr ++ "," ")" | NAME;
}

pub fn find(name: &str) -> Option<Job> {
    let job: fn(&str) -> bool = match name {
        "json-stream-65536" => |text| stream(text, 65536).is_ok(),
        "json-stream-1500" => |text| stream(text, 1500).is_ok(),
        "json-stream-1" => |text| stream(text, 1).is_ok(),
        "lua-repair" => |text| lua::chunk::repair(text.as_bytes()).errors().is_empty(),
        "toml-typed" => |text| black_box(toml::grammar::parse(text)).is_ok(),
        "reserved-typed" => |text| sql::script(text).is_ok(),
        "reserved-tree" => |text| sql::script::tree(text).errors().is_empty(),
        "arrows-typed" => |text| arrows::list(text).is_ok(),
        "arrows-tree" => |text| arrows::list::tree(text).errors().is_empty(),
        _ => return None,
    };
    Some(Box::new(job))
}

/// Builds the values of JSON lines that arrive in pieces of `size` bytes.
fn stream(text: &str, size: usize) -> Result<(), ll1::Error> {
    let mut stream = json::value::stream();
    for piece in text.as_bytes().chunks(size) {
        stream.push(piece);
        while black_box(stream.next_item()?).is_some() {}
    }
    stream.finish();
    while black_box(stream.next_item()?).is_some() {}
    Ok(())
}
