//! Trees, repair, completion and samples on the grammars of the examples.

use crate::invariants::Tools;
use crate::languages::*;
use crate::oracle::{Cfg, END, Set};
use crate::seeds;
use fastrand::Rng;
use ll1::{RuleKind, TokenKind};

const NOISE: [&str; 20] = [
    "\"", "'", "(", ")", "[", "]", "{", "}", "\\", "\n", " ", "=", "--", "/*", "${", "é", "\0",
    "#", "1.", "[[",
];

/// Valid, damaged and random texts.
fn texts(seed: u64, sample: String) -> Vec<String> {
    let (rng, mut letters) = (
        &mut Rng::with_seed(seed),
        sample.chars().map(String::from).collect::<Vec<String>>(),
    );
    let mut texts = vec![
        format!("\u{feff}{sample}"),
        letters[..rng.usize(..=letters.len())].concat(),
        sample,
    ];
    for _ in 0..3 {
        let at = rng.usize(..=letters.len());
        letters.splice(
            at..letters.len().min(at + rng.usize(..4)),
            rng.choice(NOISE).filter(|_| rng.bool()).map(String::from),
        );
        texts.push(letters.concat());
    }
    letters.extend(NOISE.map(String::from));
    rng.shuffle(&mut letters);
    texts.push(letters[..20].concat());
    texts.push(format!("\u{feff}{}", letters[..3].concat()));
    texts
}

fn check<R: RuleKind>(
    tools: &Tools<R>,
    as_source: fn(&str) -> &R::Source,
    sample: fn(u64) -> String,
) {
    let mut samples = std::collections::HashSet::new();
    for seed in seeds(80) {
        let text = sample(seed);
        assert_eq!(
            (tools.tree)(as_source(&text)).errors(),
            [],
            "the sample {text:?}"
        );
        assert!(text.len() < 5000 && text == sample(seed));
        texts(seed, text.clone())
            .iter()
            .for_each(|text| tools.check(as_source(text)));
        samples.insert(text);
    }
    assert!(
        samples.len() > 33,
        "only {} different samples",
        samples.len()
    );
}

#[test]
fn calc() {
    check(&CALC, |text| text, calc_parser::expr::sample);
}

#[test]
fn json() {
    check(&JSON, |text| text, json_parser::value::sample);
}

#[test]
fn lua() {
    check(&LUA, str::as_bytes, |seed| {
        String::from_utf8_lossy(&lua_parser::chunk::sample(seed)).into()
    });
}

#[test]
fn sql() {
    check(&SQL, |text| text, sql_parser::script::sample);
}

#[test]
fn python() {
    check(&PYTHON, |text| text, python_parser::module::sample);
}

#[test]
fn c() {
    check(&C, str::as_bytes, |seed| {
        String::from_utf8_lossy(&c_parser::translation_unit::sample(seed)).into()
    });
}

#[test]
fn template() {
    check(&TEMPLATE, |text| text, template_parser::render::sample);
}

#[test]
fn toml() {
    check(&TOML, |text| text, toml_parser::file::sample);
}

#[test]
fn completion_in_lua_is_what_earley_predicts() {
    use lua_parser::{GRAMMAR, Token};
    let (cfg, terminals) = (Cfg::of(GRAMMAR), GRAMMAR.terminals());
    let letter = |token: Token| {
        let is_it = |name: &&str| name.trim_matches('"') == token.terminal().name();
        terminals.iter().position(is_it).unwrap() as u8 + 64
    };
    for sample in seeds(12).map(lua_parser::chunk::sample) {
        let mut letters = Vec::new();
        for (token, span) in Token::scan(&sample).map(Result::unwrap).take(25) {
            letters.push(letter(token));
            let before = [&sample[..span.end()], b" "].concat();
            let offered: Set = lua_parser::chunk::complete(&before, before.len())
                .into_iter()
                .map(letter)
                .collect();
            let (length, expected) = cfg.viable(&letters);
            assert_eq!(
                (letters.len(), offered),
                (length, &expected - &[END].into()),
                "after {}",
                before.escape_ascii()
            );
        }
    }
}
