//! Expands random grammars into a crate, and has Cargo build and run `checks` on them.

use crate::random::{Model, Shape, token_set, token_source};
use crate::{errors, seeds};
use ll1_generator::Options;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;

const PARSERS_OF_EACH_KIND: usize = 16;
const OPERATOR_TABLES: usize = 10;
const TOKEN_SETS: usize = 16;

/// The functions of the rule `r0` in the module `g`.
const PARSER: &str = "checks::Parser {
    tools: Tools { parse: |text| g::r0(text, &mut String::new()).map(drop), tree: g::r0::tree, repair: g::r0::repair },
    parse: g::r0, complete: g::r0::complete, sample: g::r0::sample }";

fn expanded(source: &str, dispatches_on_bytes: bool, uses_vectors: bool) -> String {
    ll1_generator::grammar(source.parse().unwrap(), Options { dispatches_on_bytes, uses_vectors }).to_string()
}

fn parsers(main: &mut String) {
    let rewrites = "#[left_recursive] #[left_factor]";
    let kinds = [
        (Shape::Plain, ""),
        (Shape::Extended, ""),
        (Shape::Tangled, rewrites),
        (Shape::TangledExtended, rewrites),
        (Shape::Extended, "#[lookahead(3)]"),
    ];
    for (shape, attributes) in kinds {
        let is_of_interest = |(_, model): &(u64, Model)| {
            let cfg = model.cfg();
            model.rules.iter().map(Vec::len).sum::<usize>() > 3
                && cfg.is_productive()
                && cfg.is_ll1() == attributes.is_empty()
                && errors(&model.source(attributes, true)).is_empty()
        };
        for (seed, model) in seeds(100_000)
            .map(|seed| (seed, Model::new(seed, shape)))
            .filter(is_of_interest)
            .take(PARSERS_OF_EACH_KIND)
        {
            writeln!(
                main,
                "run(|| {{ {} checks::parser({seed}, Shape::{shape:?}, {PARSER}); }});",
                expanded(&model.source(attributes, true), seed % 3 != 0, true)
            )
            .unwrap();
        }
    }
}

fn operators(main: &mut String) {
    for seed in seeds(OPERATOR_TABLES as u64) {
        let code = expanded(&crate::operators::Table::new(seed).source(), seed % 2 == 0, true);
        writeln!(main, "run(|| {{ {code} operators::check({seed}, {PARSER}); }});").unwrap();
    }
}

fn lexers(main: &mut String) {
    for seed in seeds(100_000)
        .filter(|&seed| errors(&token_source(&token_set(seed), false)).is_empty())
        .take(TOKEN_SETS)
    {
        // A Unicode class makes an automaton over bytes large, so few of those are built.
        let tokens = token_set(seed);
        let tries_bytes = seed % 2 == 0 && tokens.iter().all(|token| !token.text.contains(r"\p"));
        let lexer = |(is_bytes, dispatches, uses_vectors): (bool, bool, bool)| {
            let text = if is_bytes { "text.as_bytes()" } else { "text" };
            format!(
                "{{ {} checks::Lexer {{ all: |text| g::all({text}).ok(), first: |text| g::first({text}).ok(),
                    scan: |text| g::Token::scan({text}).map(|token| token.map(|(kind, span)| (kind as usize, span))).collect(),
                    invariants: |text| Tools {{ parse: |text| g::all(text).map(drop), tree: g::all::tree, repair: g::all::repair }}.check({text}) }} }},",
                expanded(&token_source(&tokens, is_bytes), dispatches, uses_vectors)
            )
        };
        let ways =
            [(false, true, true), (tries_bytes, true, false), (false, false, true), (false, false, false)];
        writeln!(main, "run(|| checks::lexers({seed}, &[{}]));", ways.map(lexer).concat()).unwrap();
    }
}

#[test]
fn compiled_parsers_and_lexers_agree_with_the_oracles() {
    let (root, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")), Path::new(env!("CARGO_TARGET_TMPDIR")).join("compiled"));
    let mut main = String::from("#![allow(warnings)]\nuse invariants::Tools;\nuse random::Shape;\n");
    for file in [
        "properties/checks",
        "properties/operators",
        "properties/oracle",
        "properties/random",
        "support/invariants",
    ] {
        writeln!(
            main,
            "#[path = {:?}] mod {};",
            root.join(format!("tests/{file}.rs")),
            file.split('/').nth(1).unwrap()
        )
        .unwrap();
    }
    main += "fn main() {\nlet mut count = 0;\nlet mut run = |check: fn()| count += usize::from(std::panic::catch_unwind(check).is_ok());\n";
    parsers(&mut main);
    operators(&mut main);
    lexers(&mut main);
    main += "print!(\"{count}\");\n}\n";

    let manifest = format!(
        "[package]\nname = \"compiled\"\nedition = \"2024\"\n[workspace]\n[profile.dev]\ndebug = false\nincremental = false\n\
         [dependencies]\nll1 = {{ path = {root:?} }}\nfastrand = \"2\"\nregex = \"1\"\n"
    );
    std::fs::create_dir_all(folder.join("src")).unwrap();
    std::fs::write(folder.join("src/main.rs"), main).unwrap();
    std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    std::fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let run = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--offline", "--target-dir", "target"])
        .current_dir(&folder)
        .output()
        .unwrap();
    let stderr: String = String::from_utf8_lossy(&run.stderr).chars().take(20_000).collect();
    assert_eq!(
        String::from_utf8_lossy(&run.stdout),
        (5 * PARSERS_OF_EACH_KIND + OPERATOR_TABLES + TOKEN_SETS).to_string(),
        "{stderr}"
    );
}
