//! What conflict messages claim is true.

use crate::{errors, scale, seeds};
use ll1_random::Model;
use ll1_random::draw::Shape;
use ll1_random::model::{Lookahead, Matcher, Requests, Token};
use ll1_random::oracle::{Cfg, Chart, Derivations};

/// A random grammar over tokens of one letter, which may have spaces between them.
fn draw(seed: u64, shape: Shape, requests: Requests) -> Model {
    let mut model = Model::draw_bare(seed, shape);
    model.requests = requests;
    model.tokens.push(Token {
        is_skip: true,
        ..Token::new(Matcher::Literal(" ".into()))
    });
    model
}

/// Productive grammars with their errors, both without the rewrites and with them.
fn failing(count: usize) -> impl Iterator<Item = (Model, String, Vec<String>)> {
    let rewrites = Requests {
        left_recursive: true,
        left_factor: true,
        ..Requests::default()
    };
    let kinds = [
        (Shape::Plain, Requests::default()),
        (Shape::Extended, Requests::default()),
        (Shape::Tangled, Requests::default()),
        (Shape::Tangled, rewrites),
    ];
    seeds(scale(count) as u64)
        .flat_map(move |seed| kinds.map(|(shape, requests)| draw(seed, shape, requests)))
        .filter(|model| Cfg::as_written(model).is_productive())
        .map(|model| {
            let source = model.source();
            let errors = errors(&source);
            (model, source, errors)
        })
}

/// The tokens that the letters of a text are.
fn tokens_of(model: &Model, text: &str) -> Vec<usize> {
    let token = |letter: char| {
        (0..model.tokens.len()).find(|&token| model.token_name(token) == letter.to_string())
    };
    let letters = text.chars().filter(char::is_ascii_lowercase);
    letters.map(|letter| token(letter).unwrap()).collect()
}

fn is_sentence(model: &Model, text: &str) -> bool {
    let cfg = Cfg::as_written(model);
    Chart::of(&cfg, &tokens_of(model, text)).is_some_and(|chart| chart.can_take(cfg.end))
}

fn is_ambiguous(model: &Model, text: &str) -> bool {
    let cfg = Cfg::as_written(model);
    let chart = Chart::of(&cfg, &tokens_of(model, text));
    let derivations = chart.and_then(|chart| Derivations::of(&chart));
    derivations.is_some_and(|derivations| derivations.is_ambiguous)
}

#[test]
fn each_example_reaches_its_conflict() {
    let mut checked = 0;
    for (model, source, errors) in failing(150) {
        for error in errors
            .iter()
            .filter(|error| error.starts_with("LL(1) conflict"))
        {
            let mut lines = error.lines();
            let headline = lines.next().unwrap();
            let example = lines.next().and_then(|line| line.strip_prefix("example: "));
            let before = example
                .unwrap_or_else(|| panic!("no example in {source}{error}"))
                .split('•')
                .next()
                .unwrap();
            let ways: Vec<&str> = lines
                .take_while(|line| line.starts_with("  "))
                .map(|line| line.split_once("it goes on: ").map_or("", |split| split.1))
                .collect();
            assert!(ways.len() >= 2, "{source}{error}");
            for way in &ways {
                assert!(
                    is_sentence(&model, &format!("{before}{way}")),
                    "no sentence: {before}• {way} in {source}{error}"
                );
                assert_eq!(
                    way.get(..1),
                    ways[0].get(..1),
                    "one token does not leave the choice open in {source}{error}"
                );
                let token = way
                    .get(..1)
                    .map_or("the end of the input".into(), |letter| {
                        format!("\"{letter}\"")
                    });
                assert!(
                    headline.contains(&token)
                        || headline.contains("whether it is there")
                        || headline.contains("the same text in two"),
                    "{source}{error}"
                );
            }
            checked += 1;
        }
    }
    assert!(checked > 300, "only {checked} examples");
}

/// The ways to follow one piece of advice. `#[greedy] X` fits wherever its rule has the text `X`.
fn follow(source: &str, rule: &str, advice: &str) -> Vec<String> {
    let (attribute, target) = advice.split_once("] ").unwrap();
    let rule = target
        .strip_prefix("before ")
        .map_or(rule, |name| name.trim_matches('`'));
    let start = source.find(&format!("{rule} =")).unwrap();
    let insert = |at: usize| format!("{}{attribute}] {}", &source[..at], &source[at..]);
    if target.starts_with("before ") {
        return vec![insert(start - if rule == "r0" { "pub ".len() } else { 0 })];
    }
    let as_quoted = source.replace("()", "ε");
    let places = as_quoted.match_indices(target);
    places.map(|(offset, _)| insert(offset)).collect()
}

#[test]
fn each_fix_removes_its_error() {
    let mut checked = 0;
    for (_, source, before) in failing(50) {
        for error in &before {
            let Some((_, advice)) = error
                .lines()
                .filter(|line| line.starts_with("help: "))
                .find_map(|help| help.split_once(", write "))
            else {
                continue;
            };
            let (headline, rule) = (
                error.lines().next().unwrap(),
                error.split('`').nth(1).unwrap(),
            );
            let fixed = advice
                .split(" and ")
                .fold(vec![source.clone()], |sources, advice| {
                    sources
                        .iter()
                        .flat_map(|source| follow(source, rule, advice))
                        .collect()
                });
            let count = |errors: &[String]| {
                errors
                    .iter()
                    .filter(|error| error.lines().next() == Some(headline))
                    .count()
            };
            let is_mended = |source: &String| {
                let after = errors(source);
                count(&after) < count(&before)
                    && after.iter().all(|error| {
                        !error.contains("cannot stand here") && !error.contains("stands before")
                    })
            };
            assert!(fixed.iter().any(is_mended), "{source}{error}\n{fixed:#?}");
            checked += 1;
        }
    }
    assert!(checked > 100, "only {checked} fixes");
}

#[test]
fn open_ended_lookahead_leaves_no_conflict() {
    let mut compiled = 0;
    for seed in seeds(150) {
        for shape in [
            Shape::Plain,
            Shape::Extended,
            Shape::Tangled,
            Shape::TangledExtended,
        ] {
            let requests = Requests {
                left_recursive: true,
                lookahead: Some(Lookahead::Open),
                ..Requests::default()
            };
            let source = draw(seed, shape, requests).source();
            let errors = errors(&source);
            let reasons = [
                "#[left_recursive] cannot remove it",
                "could go round for ever",
                "derives no sentence",
            ];
            assert!(
                errors
                    .iter()
                    .all(|error| reasons.iter().any(|reason| error.contains(reason))),
                "{source}{errors:#?}"
            );
            compiled += usize::from(errors.is_empty());
        }
    }
    assert!(compiled > 200, "only {compiled} compile");
}

#[test]
fn every_conflict_has_a_fix_and_each_claim_of_ambiguity_is_true() {
    let mut checked = 0;
    for (model, source, errors) in failing(100) {
        for error in errors
            .iter()
            .filter(|error| error.starts_with("LL(1) conflict"))
        {
            assert!(
                error.contains("write #[") || error.contains("give each operator a level"),
                "{source}{error}"
            );
            let claim = error
                .lines()
                .find_map(|line| line.split_once("` has two derivations"));
            if let Some((text, _)) = claim.filter(|claim| claim.0.len() < 30) {
                assert!(is_ambiguous(&model, text), "{source}{error}");
                checked += 1;
            }
        }
    }
    assert!(checked > 50, "only {checked} claims");
}
