//! Trees, repair, completion and samples on the grammars of the examples.

use crate::invariants::Tools;
use crate::languages::*;
use crate::seeds;
use fastrand::Rng;
use ll1::{ErrorKind, RuleKind};

const NOISE: [&str; 20] = [
    "\"", "'", "(", ")", "[", "]", "{", "}", "\\", "\n", " ", "=", "--", "/*", "${", "é", "\0", "#", "1.",
    "[[",
];

/// Valid, damaged and random texts.
fn texts(seed: u64, sample: String) -> Vec<String> {
    let (rng, mut letters) =
        (&mut Rng::with_seed(seed), sample.chars().map(String::from).collect::<Vec<String>>());
    let mut texts =
        vec![format!("\u{feff}{sample}"), letters[..rng.usize(..=letters.len())].concat(), sample];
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

fn check<R: RuleKind>(tools: &Tools<R>, as_source: fn(&str) -> &R::Source, sample: fn(u64) -> String) {
    let mut samples = std::collections::HashSet::new();
    for seed in seeds(120) {
        let text = sample(seed);
        assert_eq!((tools.tree)(as_source(&text)).errors(), [], "the sample {text:?}");
        assert!(text.len() < 5000 && text == sample(seed));
        texts(seed, text.clone()).iter().for_each(|text| tools.check(as_source(text)));
        samples.insert(text);
    }
    assert!(samples.len() > 50, "only {} different samples", samples.len());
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
    check(&LUA, str::as_bytes, |seed| String::from_utf8_lossy(&lua_parser::chunk::sample(seed)).into());
}

#[test]
fn template() {
    check(&TEMPLATE, |text| text, template_parser::render::sample);
}

#[test]
fn toml() {
    check(&TOML, |text| text, toml_parser::file::sample);
}

/// The oracle is the generated parser: a token may come if it gets past a text of that token.
#[test]
fn completion_in_lua_is_what_the_generated_parser_takes() {
    use lua_parser::Token;
    let every_token = b"x 1 's' [[s]] return ; , = :: break goto do end while repeat until if then elseif else for in function . : local \
        < > nil false true ... or and | ~ & << >> .. + - ^ <= >= == ~= * / // % not # ( ) [ ] { }";
    let spellings: Vec<(Token, &[u8])> = Token::scan(every_token)
        .map(Result::unwrap)
        .map(|(token, span)| (token, &every_token[span]))
        .collect();
    for sample in seeds(12).map(lua_parser::chunk::sample) {
        for (_, span) in Token::scan(&sample).map(Result::unwrap).take(25) {
            let before = [&sample[..span.end()], b" "].concat();
            let is_taken = |text: &[u8]| {
                lua_parser::chunk(&[&before, text].concat())
                    .err()
                    .is_none_or(|error| error.kind() == ErrorKind::UnexpectedEnd)
            };
            let mut expected: Vec<Token> =
                spellings.iter().filter(|spelling| is_taken(spelling.1)).map(|spelling| spelling.0).collect();
            expected.sort();
            let offered = lua_parser::chunk::complete(&before, before.len());
            assert_eq!(offered, expected, "after {}", before.escape_ascii());
        }
    }
}
