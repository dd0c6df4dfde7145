//! Trees, repair, completion and samples on the grammars of the examples.

use crate::invariants::Tools;
use crate::languages::*;
use crate::seeds;
use fastrand::Rng;
use ll1::{RuleKind, TokenKind};
use ll1_random::oracle::{Cfg, Chart, Nonterminal, Production, Set, Symbol};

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

/// A generated grammar as it is written. Its first rule is the start, and its last terminal the end.
fn cfg_of(grammar: ll1::Grammar) -> Cfg {
    let terminals = grammar.terminals();
    let names = grammar.nonterminals();
    let position = |names: &[&str], name: &str| names.iter().position(|other| *other == name);
    let symbol = |name: &&str| match position(&names, name) {
        Some(nonterminal) => Symbol::Nonterminal(nonterminal),
        None => Symbol::Token(position(&terminals, name).unwrap()),
    };
    let mut nonterminals = vec![Nonterminal::default(); names.len()];
    for production in grammar.productions() {
        let id = position(&names, production.nonterminal()).unwrap();
        let symbols = production.symbols().iter().map(symbol).collect();
        nonterminals[id].productions.push(Production::of(symbols));
    }
    Cfg {
        nonterminals,
        start: 0,
        end: terminals.len() - 1,
    }
}

#[test]
fn completion_in_lua_is_what_earley_predicts() {
    use lua_parser::{GRAMMAR, Token};
    let cfg = cfg_of(GRAMMAR);
    let terminals = GRAMMAR.terminals();
    let number = |token: Token| {
        let is_its_name = |name: &&str| name.trim_matches('"') == token.terminal().name();
        terminals.iter().position(is_its_name).unwrap()
    };
    for sample in seeds(12).map(lua_parser::chunk::sample) {
        let mut chart = Chart::new(&cfg);
        for (token, span) in Token::scan(&sample).map(Result::unwrap).take(25) {
            chart = chart.after(number(token)).expect("a sample is a sentence");
            let before = [&sample[..span.end()], b" "].concat();
            let offered = lua_parser::chunk::complete(&before, before.len());
            let offered: Set = offered.into_iter().map(number).collect();
            let mut expected = chart.expected();
            expected.remove(&cfg.end);
            assert_eq!(offered, expected, "after {}", before.escape_ascii());
        }
    }
}
