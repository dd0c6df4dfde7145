//! The oracles are tested too: the matcher against the `regex` crate, and the operators against the
//! examples in the manual.

use crate::{scale, seeds};
use ll1_random::model::{Alternative, Fixity, Item, Look, Matcher, Operator, Rule, Token};
use ll1_random::oracle::{Oracle, Shape, ShapeKind, Until};
use ll1_random::texts::texts;
use ll1_random::{Model, Target};
use regex::bytes::RegexBuilder;

#[test]
fn the_matcher_agrees_with_the_regex_crate() {
    let mut matches = 0;
    for seed in seeds(scale(100) as u64) {
        let model = Model::draw(seed, Target::Interpreter);
        let texts = texts(&Oracle::new(&model), seed, 6);
        for token in &model.tokens {
            let Some(pattern) = token.pattern() else {
                continue;
            };
            // The `regex` crate has no lookahead, and it sees only the match here.
            let mut pattern = pattern.clone();
            for branch in &mut pattern.branches {
                branch.look = branch
                    .look
                    .filter(|look| matches!(look, Look::WordBoundary | Look::NoWordBoundary));
            }
            let regex = RegexBuilder::new(&format!(r"\A(?:{pattern})\z"))
                .unicode(!pattern.is_about_bytes)
                .case_insensitive(token.ignores_case)
                .build()
                .unwrap();
            let token = Token {
                matcher: Matcher::Pattern(pattern),
                ..token.clone()
            };
            for part in texts
                .iter()
                .flat_map(|text| (1..6).flat_map(|length| text.windows(length)))
            {
                assert_eq!(
                    token.matches_whole(part),
                    regex.is_match(part),
                    "{regex} on {}",
                    part.escape_ascii()
                );
                matches += usize::from(regex.is_match(part));
            }
        }
    }
    assert!(matches > 1000, "only {matches} texts matched");
}

/// `e = e "-" e | e "^" e | e "<" e | "~" e | e "!" | "a"`, with the levels 1 to 5.
fn operators() -> Model {
    let fixities = [
        Fixity::Left,
        Fixity::Right,
        Fixity::Nonassoc,
        Fixity::Prefix,
        Fixity::Postfix,
    ];
    let mut alternatives = vec![Alternative::of([Item::Token(fixities.len())])];
    for (sign, fixity) in fixities.into_iter().enumerate() {
        let items = [Item::call(0), Item::Token(sign), Item::call(0)];
        let items = match fixity {
            Fixity::Prefix => &items[1..],
            Fixity::Postfix => &items[..2],
            _ => &items[..],
        };
        let level = sign as u8 + 1;
        alternatives.push(Alternative {
            operator: Some(Operator { fixity, level }),
            ..Alternative::of(items.to_vec())
        });
    }
    let token = |sign: char| Token {
        is_inline: true,
        ..Token::new(Matcher::Literal(sign.into()))
    };
    Model {
        tokens: "-^<~!a".chars().map(token).collect(),
        rules: vec![Rule {
            alternatives,
            ..Rule::default()
        }],
        ..Model::default()
    }
}

fn bracketed(shape: &Shape) -> String {
    match &shape.kind {
        ShapeKind::Token(_) => shape.name.clone(),
        ShapeKind::Rule { children, .. } if children.len() == 1 => bracketed(&children[0]),
        ShapeKind::Rule { children, .. } => {
            format!("({})", children.iter().map(bracketed).collect::<String>())
        }
    }
}

#[test]
fn the_oracle_groups_operators_as_the_manual_does() {
    let model = operators();
    let oracle = Oracle::new(&model);
    for (text, expected) in [
        ("a-a-a", &["((a-a)-a)"][..]),
        ("a^a^a", &["(a^(a^a))"]),
        ("a<a<a", &[]),
        ("~a<a", &["((~a)<a)"]),
        ("~a!", &["(~(a!))"]),
        ("a^~a<a-a", &["((a^((~a)<a))-a)"]),
    ] {
        let readings = oracle.read(text.as_bytes(), Until::EndOfInput).unwrap();
        let accepted = readings.iter().filter(|reading| reading.is_accepted());
        let meanings = accepted.flat_map(|reading| reading.meanings().unwrap());
        let trees: Vec<String> = meanings.map(|meaning| bracketed(&meaning.shape)).collect();
        assert_eq!(trees, expected, "{text}");
    }
}
