//! The lossless trees of Python, SQL and C, beside the fastest parsers written for each.

use crate::inputs::{File, Inputs, total_bytes};
use crate::languages::{c_parser, python_parser, sql_parser};
use crate::measure::{compare, job};
use sqlite3_parser::FallibleIterator;
use std::cell::RefCell;
use std::hint::black_box;

pub type Accepts<'a> = &'a dyn Fn(&str) -> bool;

pub fn tree_sitter(language: impl Into<tree_sitter::Language>) -> impl Fn(&str) -> bool {
    let parser = RefCell::new(tree_sitter::Parser::new());
    parser
        .borrow_mut()
        .set_language(&language.into())
        .expect("the versions fit");
    move |text| {
        parser
            .borrow_mut()
            .parse(text, None)
            .is_some_and(|tree| !tree.root_node().has_error())
    }
}

/// The files that all `parsers` accept.
pub fn accepted<'a>(
    language: &str,
    files: &'a [File],
    parsers: &[(&str, Accepts<'_>)],
) -> Vec<&'a File> {
    assert!(
        parsers.iter().all(|parser| !parser.1("x = = (1")),
        "a parser accepts anything"
    );
    let common: Vec<&File> = files
        .iter()
        .filter(|file| parsers.iter().all(|parser| parser.1(&file.text)))
        .collect();
    let (count, size) = (common.len(), total_bytes(&common) / 1000);
    println!(
        "\n{language}: every parser accepts {count} of {} texts, {size} kB, and only those are timed.",
        files.len()
    );
    common
}

pub fn table(title: &str, files: &[&File], parsers: &[(&str, Accepts<'_>)]) {
    let jobs = parsers.iter().map(|&(name, accepts)| {
        (
            name,
            job(move || assert!(files.iter().all(|file| accepts(&file.text)))),
        )
    });
    if !files.is_empty() {
        compare(title, total_bytes(files), jobs.collect());
    }
}

pub fn python(inputs: &Inputs) {
    let parsers: [(&str, Accepts<'_>); 4] = [
        ("ll1's tree", &|text| {
            black_box(python_parser::module::tree(text))
                .errors()
                .is_empty()
        }),
        ("ll1, checking", &|text| {
            python_parser::module::repair(text).errors().is_empty()
        }),
        ("ruff", &|text| {
            black_box(ruff_python_parser::parse_module(text)).is_ok()
        }),
        ("tree-sitter", &tree_sitter(tree_sitter_python::LANGUAGE)),
    ];
    table(
        "Python",
        &accepted("Python", &inputs.python, &parsers),
        &parsers,
    );
}

pub fn sql(inputs: &Inputs) {
    let arena = RefCell::new(sqlite3_parser::Bump::new());
    let lemon = |text: &str| {
        arena.borrow_mut().reset();
        let arena = arena.borrow();
        sqlite3_parser::lexer::sql::Parser::new(&arena, text.as_bytes())
            .for_each(|command| {
                black_box(command);
                Ok(())
            })
            .is_ok()
    };
    let parsers: [(&str, Accepts<'_>); 3] = [
        ("ll1's tree", &|text| {
            black_box(sql_parser::script::tree(text))
                .errors()
                .is_empty()
        }),
        ("sqlite3-parser", &lemon),
        ("sqlparser", &|text| {
            black_box(sqlparser::parser::Parser::parse_sql(
                &sqlparser::dialect::SQLiteDialect {},
                text,
            ))
            .is_ok()
        }),
    ];
    let files = accepted("SQL", &inputs.sql, &parsers);
    table("SQL, each text by itself", &files, &parsers);
    let statements = files.iter().map(|file| format!("{}\n;\n", file.text));
    let text = statements
        .filter(|text| {
            parsers
                .iter()
                .all(|parser| parser.1(&text.repeat(2)) && !parser.1(&format!("{text}(")))
        })
        .collect();
    table(
        "SQL, as one script",
        &[&File {
            path: "script.sql".into(),
            text,
        }],
        &parsers,
    );
}

pub fn c(inputs: &Inputs) {
    let config = lang_c::driver::Config {
        flavor: lang_c::driver::Flavor::StdC11,
        ..Default::default()
    };
    let parsers: [(&str, Accepts<'_>); 4] = [
        ("ll1's tree", &|text| {
            black_box(c_parser::translation_unit::tree(text.as_bytes()))
                .errors()
                .is_empty()
        }),
        ("ll1, typed parser", &|text| {
            c_parser::translation_unit(text.as_bytes(), &mut Default::default()).is_ok()
        }),
        ("lang-c", &|text| {
            black_box(lang_c::driver::parse_preprocessed(&config, text.into())).is_ok()
        }),
        ("tree-sitter", &tree_sitter(tree_sitter_c::LANGUAGE)),
    ];
    table("C", &accepted("C", &inputs.c, &parsers), &parsers);
}
