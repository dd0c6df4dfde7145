//! Expands random grammars into a crate, and has Cargo build and run `checks` on them.

use crate::context::{Feature, Language};
use crate::random::{Model, Shape, token_set, token_source};
use crate::{is_sound, scale, seeds, views};
use ll1_generator::Options;
use std::path::Path;
use std::process::Command;

const PARSERS_OF_EACH_KIND: usize = 3;
const VIEWS_OF_EACH_KIND: usize = 1;
const OPERATOR_TABLES: usize = 4;
const TOKEN_SETS: usize = 5;
/// The checks are shared among this many programs, which build side by side.
const PROGRAMS: usize = 2;

/// The functions of the rule `r0` in the module `g`.
const PARSER: &str = "checks::Parser {
    tools: Tools { parse: |text| g::r0(text, &mut String::new()).map(drop), tree: g::r0::tree, repair: g::r0::repair },
    prefix: |text| g::r0::prefix(text, &mut String::new()).map(|(value, rest)| (value, rest.len())),
    stream: |pieces| { let mut s = g::r0::stream(); checks::items(pieces, |piece| { piece.map(|piece| if piece.is_empty() { s.finish() } else { s.push(piece) }); s.next_item(&mut String::new()) }) },
    parse: g::r0, complete: g::r0::complete, sample: g::r0::sample }";

/// A third of the grammars are left without fast paths.
fn expanded(source: &str, dispatches_on_bytes: bool, uses_vectors: bool) -> String {
    let options = Options {
        byte_dispatch: dispatches_on_bytes,
        vectors: uses_vectors,
        recognizers: source.len() % 3 != 0,
        lookahead_automata: source.len() % 3 != 0,
    };
    ll1_generator::grammar(source.parse().unwrap(), options).to_string()
}

fn parsers(checks: &mut Vec<String>) {
    let (rewrites, open_ended) = (
        "#[left_recursive] #[left_factor]",
        "#[left_recursive] #[lookahead(*)]",
    );
    let kinds = [
        (Shape::Plain, ""),
        (Shape::Extended, ""),
        (Shape::Tangled, rewrites),
        (Shape::TangledExtended, rewrites),
        (Shape::Extended, "#[lookahead(3)]"),
        (Shape::Plain, open_ended),
        (Shape::Extended, open_ended),
        (Shape::Tangled, open_ended),
        (Shape::TangledExtended, open_ended),
    ];
    for (shape, attributes) in kinds {
        let is_of_interest = |(_, model): &(u64, Model)| {
            let cfg = model.cfg();
            model.rules.iter().map(Vec::len).sum::<usize>() > 3
                && cfg.is_productive()
                && cfg.is_ll1() == attributes.is_empty()
                && is_sound(&model.source(attributes, true))
        };
        let mut models = seeds(100_000)
            .map(|seed| (seed, Model::new(seed, shape)))
            .filter(is_of_interest);
        let has_views = |(_, model): &(u64, Model)| is_sound(&views::sources(model, attributes)[0]);
        for (seed, model) in models
            .by_ref()
            .filter(has_views)
            .take(scale(VIEWS_OF_EACH_KIND))
        {
            let [grammar, spelling] = views::sources(&model, attributes);
            let parser = "views::Parser { parse: g::r0, tree: g::r0::tree, repair: g::r0::repair, sample: g::r0::sample }";
            checks.push(format!(
                "{} {spelling} views::check({seed}, Shape::{shape:?}, {parser});",
                expanded(&grammar, true, true)
            ));
        }
        for (seed, model) in models.take(scale(PARSERS_OF_EACH_KIND)) {
            let code = expanded(&model.source(attributes, true), seed % 3 != 0, true);
            checks.push(format!(
                "{code} checks::parser({seed}, Shape::{shape:?}, {PARSER});"
            ));
        }
    }
}

fn tokens_in_context(checks: &mut Vec<String>) {
    for feature in [
        Feature::Contextual,
        Feature::Conditions,
        Feature::Looks,
        Feature::Rivals,
    ] {
        let is_of_interest = |(_, language): &(u64, Language)| {
            let cfg = language.model.cfg();
            cfg.is_productive()
                && cfg.is_ll1() == (feature != Feature::Rivals)
                && is_sound(&language.source())
                && language.is_usable()
        };
        for (seed, language) in seeds(100_000)
            .map(|seed| (seed, Language::new(seed, feature)))
            .filter(is_of_interest)
            .take(scale(PARSERS_OF_EACH_KIND))
        {
            checks.push(format!(
                "{} context::check({seed}, Feature::{feature:?}, {PARSER});",
                expanded(&language.source(), true, true)
            ));
        }
    }
}

fn operators(checks: &mut Vec<String>) {
    for seed in seeds(scale(OPERATOR_TABLES) as u64) {
        let code = expanded(
            &crate::operators::Table::new(seed).source(),
            seed % 2 == 0,
            true,
        );
        checks.push(format!("{code} operators::check({seed}, {PARSER});"));
    }
}

fn lexers(checks: &mut Vec<String>) {
    for seed in seeds(100_000)
        .filter(|&seed| is_sound(&token_source(&token_set(seed), false)))
        .take(scale(TOKEN_SETS))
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
        let ways = [
            (false, true, true),
            (tries_bytes, true, false),
            (false, false, true),
        ];
        checks.push(format!(
            "checks::lexers({seed}, &[{}]);",
            ways.map(lexer).concat()
        ));
    }
}

/// A program that prints how many of `checks` pass.
fn program(root: &Path, checks: &[&String]) -> String {
    let mut source = String::from(
        "#![allow(warnings)]\nuse context::Feature;\nuse invariants::Tools;\nuse random::Shape;\n",
    );
    for file in [
        "properties/checks",
        "properties/context",
        "properties/operators",
        "properties/oracle",
        "properties/random",
        "properties/views",
        "support/invariants",
    ] {
        source += &format!(
            "#[path = {:?}] mod {};\n",
            root.join(format!("tests/{file}.rs")),
            file.split('/').nth(1).unwrap()
        );
    }
    source.extend(
        checks
            .iter()
            .enumerate()
            .map(|(index, check)| format!("fn check_{index}() {{ {check} }}\n")),
    );
    let names: String = (0..checks.len())
        .map(|index| format!("check_{index},"))
        .collect();
    source
        + &format!(
            "fn main() {{ print!(\"{{}}\", [{names}].into_iter().filter(|&check: &fn()| std::panic::catch_unwind(check).is_ok()).count()); }}"
        )
}

#[test]
fn compiled_parsers_and_lexers_agree_with_the_oracles() {
    let (root, scratch) = (
        Path::new(env!("CARGO_MANIFEST_DIR")),
        Path::new(env!("CARGO_TARGET_TMPDIR")),
    );
    let (folder, target) = (scratch.join("compiled"), scratch.parent().unwrap());
    let mut checks = Vec::new();
    [parsers, tokens_in_context, operators, lexers]
        .iter()
        .for_each(|add| add(&mut checks));
    assert_eq!(
        checks.len(),
        13 * scale(PARSERS_OF_EACH_KIND)
            + 9 * scale(VIEWS_OF_EACH_KIND)
            + scale(OPERATOR_TABLES)
            + scale(TOKEN_SETS)
    );
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(folder.join("src/bin")).unwrap();
    for index in 0..PROGRAMS {
        let own: Vec<&String> = checks.iter().skip(index).step_by(PROGRAMS).collect();
        std::fs::write(
            folder.join(format!("src/bin/compiled_{index}.rs")),
            program(root, &own),
        )
        .unwrap();
    }
    let manifest = format!(
        "[package]\nname = \"compiled\"\nedition = \"2024\"\n[workspace]\n[profile.dev]\ndebug = false\n\
         [profile.dev.package]\nll1-format.opt-level = 2\nll1-runtime.opt-level = 2\nll1-tools.opt-level = 2\ncompiled = {{ debug = false, incremental = false }}\n\
         [dependencies]\nll1 = {{ path = {:?} }}\nfastrand = \"2\"\nregex = \"1\"\n",
        root
    );
    std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    std::fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let shown = |stderr: &[u8]| {
        String::from_utf8_lossy(stderr)
            .chars()
            .take(20_000)
            .collect::<String>()
    };
    let build = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--offline", "--target-dir"])
        .arg(target)
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(build.status.success(), "{}", shown(&build.stderr));
    let run = |index: usize| {
        Command::new(target.join(format!("debug/compiled_{index}")))
            .output()
            .unwrap()
    };
    let outputs = std::thread::scope(|scope| {
        std::array::from_fn::<_, PROGRAMS, _>(|index| scope.spawn(move || run(index)))
            .map(|thread| thread.join().unwrap())
    });
    let passed: usize = outputs
        .iter()
        .filter_map(|output| {
            String::from_utf8_lossy(&output.stdout)
                .parse::<usize>()
                .ok()
        })
        .sum();
    assert_eq!(
        passed,
        checks.len(),
        "{}",
        outputs.map(|output| shown(&output.stderr)).concat()
    );
}
