//! The examples give the same tables, trees, errors and fixes, compiled and loaded.

use crate::comparison::{Comparison, Compiled};
use crate::texts::{self, Text};
use fastrand::Rng;
use ll1::RuleKind;
use ll1_interpreter::Loader;
use ll1_tools::__private::Recognizers;

#[path = "../../examples/c"]
mod c {
    pub mod grammar;
    pub mod scopes;
}

#[path = "../../examples/lua"]
#[allow(dead_code)]
mod lua {
    pub mod ast;
    pub mod grammar;
    pub mod literals;
}

#[path = "../../examples/python/grammar.rs"]
mod python;
#[path = "../../examples/sql/grammar.rs"]
mod sql;

/// How many random sentences of each grammar are compared.
const SAMPLES: u64 = 60;

#[test]
fn python() {
    use python::python::{Rule, module};
    let compiled = Compiled {
        rule: Rule::module,
        file: include_str!("../../examples/python/grammar.rs"),
        as_source: |text| text,
        parse: module,
        tree: module::tree,
        repair: module::repair,
        sample: |seed| module::sample(seed).into(),
    };
    let loaded = Loader::new().load_rust(compiled.file).unwrap();
    assert_eq!(loaded.diagnostics(), []);
    check(&Comparison::new(compiled, loaded), texts::PYTHON, "py");
}

#[test]
fn sql() {
    use sql::sql::{Rule, script};
    let compiled = Compiled {
        rule: Rule::script,
        file: include_str!("../../examples/sql/grammar.rs"),
        as_source: |text| text,
        parse: script,
        tree: script::tree,
        repair: script::repair,
        sample: |seed| script::sample(seed).into(),
    };
    let loaded = Loader::new().load_rust(compiled.file).unwrap();
    assert_eq!(loaded.diagnostics(), []);
    check(&Comparison::new(compiled, loaded), texts::SQL, "sql");
}

#[test]
fn c() {
    use c::grammar::c::{GRAMMAR, Rule, translation_unit};
    let compiled = Compiled {
        rule: Rule::translation_unit,
        file: include_str!("../../examples/c/grammar.rs"),
        as_source: str::as_bytes,
        parse: |text| translation_unit(text, &mut Default::default()),
        tree: translation_unit::tree,
        repair: translation_unit::repair,
        sample: translation_unit::sample,
    };
    // Each keyword has `#[when(true)]`.
    let mut loader = Loader::new();
    for terminal in GRAMMAR.terminals() {
        let literal = terminal.trim_matches('"');
        if terminal.starts_with('"') && literal.contains(char::is_alphabetic) {
            loader = loader.condition(literal, |_| true);
        }
    }
    let loaded = loader.load_rust(compiled.file).unwrap();
    // The condition of `TYPEDEF_NAME` reads the state, so the compiled tools cannot ask it either.
    assert_eq!(loaded.diagnostics().len(), 1);
    check(&Comparison::new(compiled, loaded), texts::C, "c");
}

#[test]
fn lua() {
    use lua::grammar::lua::{Rule, chunk};
    let compiled = Compiled {
        rule: Rule::chunk,
        file: include_str!("../../examples/lua/grammar.rs"),
        as_source: str::as_bytes,
        parse: |text| chunk(text).map(drop),
        tree: chunk::tree,
        repair: chunk::repair,
        sample: chunk::sample,
    };
    let loaded = Loader::new()
        .extension("LONG_COMMENT", lua::literals::close_long_bracket)
        .extension("LONG_STRING", lua::literals::close_long_bracket)
        .load_rust(compiled.file)
        .unwrap();
    check(&Comparison::new(compiled, loaded), texts::LUA, "lua");
}

/// Compares the grammars on the `written` texts, on random sentences, and on the files of the
/// corpus that have this `extension`.
fn check<R: RuleKind<Token: Recognizers>>(
    comparison: &Comparison<R>,
    written: &[&str],
    extension: &str,
) {
    comparison.assert_equal_tables();

    let mut contents: Vec<String> = written.iter().map(|&text| text.into()).collect();
    for seed in 0..SAMPLES {
        let sample = (comparison.compiled.sample)(seed);
        assert_eq!(sample, comparison.entry().sample(seed), "seed {seed}");
        contents.push(String::from_utf8_lossy(&sample).into());
    }
    let named = |content: String| Text {
        name: format!("{content:?}"),
        content,
    };
    let texts: Vec<Text> = contents.into_iter().map(named).collect();
    let refused = compare_all(comparison, &texts, 4);
    assert!(refused > texts.len(), "only {refused} texts had an error");

    let corpus = texts::corpus(extension);
    if !corpus.is_empty() {
        compare_all(comparison, &corpus, 1);
    }
}

/// Compares each text and so many damaged `copies` of it. Returns how many of them had an error.
fn compare_all<R: RuleKind<Token: Recognizers>>(
    comparison: &Comparison<R>,
    texts: &[Text],
    copies: usize,
) -> usize {
    let mut rng = Rng::with_seed(1);
    let mut differences = Vec::new();
    let mut refused = 0;
    for Text { name, content } in texts {
        for copy in 0..=copies {
            let text = match copy {
                0 => content.clone(),
                _ => texts::damaged(content, &mut rng),
            };
            if comparison.entry().parse(&text).is_err() {
                refused += 1;
            }
            if let Err(difference) = comparison.compare(&text) {
                differences.push(format!("{name}, copy {copy}: {difference}"));
            }
        }
    }
    println!(
        "{}: {} texts and {} damaged copies, {refused} with errors, {} differences",
        comparison.loaded.name(),
        texts.len(),
        texts.len() * copies,
        differences.len()
    );
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    refused
}
