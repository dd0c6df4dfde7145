//! The jobs that load a grammar at run time, or run one that was loaded.

use crate::Job;
use crate::languages::lua::literals::close_long_bracket;
use ll1_interpreter::{Entry, Language, Loader};

pub fn find(name: &str) -> Option<Job> {
    if name == "load" {
        return Some(Box::new(|text| Loader::new().load_rust(text).is_ok()));
    }
    let (language, way) = name.split_once('-')?;
    // On a text with no error, `repair` only runs the table parser.
    let accepts: fn(Entry<'_>, &str) -> bool = match way {
        "tables" => |entry, text| entry.repair(text).errors().is_empty(),
        "engine" => |entry, text| entry.engine_accepts(text),
        _ => return None,
    };
    let language = load(language)?;
    Some(Box::new(move |text| {
        let entry = language.entries().next().expect("it has a `pub` rule");
        accepts(entry, text)
    }))
}

fn load(language: &str) -> Option<Language> {
    let mut loader = Loader::new();
    let file = match language {
        "json" => include_str!("../../../src/json/with_ll1.rs"),
        "lua" => {
            loader = loader
                .extension("LONG_COMMENT", close_long_bracket)
                .extension("LONG_STRING", close_long_bracket);
            include_str!("../../../../examples/lua/grammar.rs")
        }
        "python" => include_str!("../../../../examples/python/grammar.rs"),
        "sql" => include_str!("../../../../examples/sql/grammar.rs"),
        "c" => include_str!("../../../../examples/c/grammar.rs"),
        _ => return None,
    };
    Some(loader.load_rust(file).expect("the example has no error"))
}
