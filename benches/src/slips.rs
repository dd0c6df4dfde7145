//! Scores recovery: how often a fix restores the author's text, and how often two mistakes get two errors.
//!
//! A damaged text counts only if ll1's own parser refuses it. The seed is `LL1_SEED`, or 1.

use crate::inputs::{File, Inputs};
use crate::languages::{json_parser, lua_parser, python_parser, sql_parser};
use crate::measure::{heading, row};
use fastrand::Rng;
use ll1::{Repair, RuleKind, Source, Span, TokenKind, Tree};

const CASES: usize = 300;
const LONGEST_FILE: usize = 30_000;
const STRAY: [&str; 14] = [
    "(", ")", "[", "]", "{", "}", ",", "=", ".", "+", "if", "return", "x", "1",
];

#[derive(Clone, Copy)]
struct Token {
    span: Span,
    is_literal: bool,
}

struct Language<'a> {
    name: &'static str,
    files: &'a [File],
    /// None unless the text is a sentence.
    tokens: fn(&str) -> Option<Vec<Token>>,
    /// The line of each error, and the repaired text.
    repair: fn(&str) -> (Vec<usize>, String),
}

fn tokens_of<R: RuleKind>(tree: Tree<'_, R>) -> Option<Vec<Token>> {
    let leaves = tree
        .leaves()
        .filter(|leaf| !leaf.is_trivia() && !leaf.text().as_ref().trim_ascii().is_empty());
    let token = |leaf: ll1::Node<'_, '_, R>| {
        Some(Token {
            span: leaf.span(),
            is_literal: leaf.token()?.terminal().literal().is_some(),
        })
    };
    tree.errors()
        .is_empty()
        .then(|| leaves.filter_map(token).collect())
}

fn outcome<S: Source + ?Sized>(repair: Repair<'_, S>) -> (Vec<usize>, String) {
    (
        repair.errors().iter().map(ll1::Error::line).collect(),
        String::from_utf8_lossy(repair.text().as_ref()).into(),
    )
}

fn languages(inputs: &Inputs) -> [Language<'_>; 4] {
    use {json_parser::value, lua_parser::chunk, python_parser::module, sql_parser::script};
    [
        Language {
            name: "Lua",
            files: &inputs.lua,
            tokens: |text| tokens_of(chunk::tree(text.as_bytes())),
            repair: |text| outcome(chunk::repair(text.as_bytes())),
        },
        Language {
            name: "Python",
            files: &inputs.python,
            tokens: |text| tokens_of(module::tree(text)),
            repair: |text| outcome(module::repair(text)),
        },
        Language {
            name: "SQL",
            files: &inputs.sql,
            tokens: |text| tokens_of(script::tree(text)),
            repair: |text| outcome(script::repair(text)),
        },
        Language {
            name: "JSON",
            files: &inputs.json,
            tokens: |text| tokens_of(value::tree(text)),
            repair: |text| outcome(value::repair(text)),
        },
    ]
}

/// What a token becomes, if the slip can befall it. One that is left out leaves no blank.
type Slip = fn(&str, bool, &mut Rng) -> Option<String>;

const SLIPS: [(&str, Slip); 6] = [
    ("missing comma", |text, _, _| {
        (text == ",").then(String::new)
    }),
    ("extra comma", |text, _, _| {
        [",", ")", "]", "}"]
            .contains(&text)
            .then(|| format!(",{text}"))
    }),
    ("missing closer", |text, _, _| {
        [")", "]", "}"].contains(&text).then(String::new)
    }),
    ("extra closer", |text, _, _| {
        [")", "]", "}"].contains(&text).then(|| text.repeat(2))
    }),
    ("misspelt keyword", |text, is_literal, rng| {
        let mut letters: Vec<char> = Some(text)
            .filter(|text| is_literal && text.len() > 3)?
            .chars()
            .collect();
        let at = rng.usize(1..letters.len() - 1);
        if rng.bool() {
            letters.swap(at, at + 1)
        } else {
            _ = letters.remove(at)
        }
        Some(letters.into_iter().collect())
    }),
    ("unclosed string", |text, _, _| {
        let is_string = text.len() > 2
            && text.starts_with(['"', '\''])
            && text.as_bytes()[0] != text.as_bytes()[1];
        (is_string && !text.contains('\n')).then(|| text[..text.len() - 1].into())
    }),
];

type Edit = (Span, String);

/// Two words that would run together stay apart.
fn edited(text: &str, (span, new): &Edit) -> String {
    let (before, after) = (&text[..span.start()], &text[span.end()..]);
    let would_join = new.is_empty()
        && before.ends_with(char::is_alphanumeric)
        && after.starts_with(char::is_alphanumeric);
    [before, if would_join { " " } else { new }, after].concat()
}

type Sample<'a> = (&'a str, Vec<Token>);

impl Language<'_> {
    fn samples(&self) -> Vec<Sample<'_>> {
        let texts = self
            .files
            .iter()
            .map(|file| file.text.as_str())
            .filter(|text| text.len() < LONGEST_FILE);
        texts
            .filter_map(|text| Some((text, (self.tokens)(text).filter(|tokens| tokens.len() > 8)?)))
            .collect()
    }

    /// Whether the repair of one slip has the original's tokens; none if the draw does not serve.
    fn restores(&self, (text, tokens): &Sample<'_>, slip: Slip, rng: &mut Rng) -> Option<bool> {
        let edit = (0..200).find_map(|_| {
            rng.choice(tokens).and_then(|token| {
                Some((token.span, slip(&text[token.span], token.is_literal, rng)?))
            })
        })?;
        let (errors, mended) = (self.repair)(&edited(text, &edit));
        let words = |text: &str, tokens: &[Token]| {
            tokens
                .iter()
                .map(|token| text[token.span].to_lowercase())
                .collect::<Vec<String>>()
        };
        (!errors.is_empty()).then(|| {
            (self.tokens)(&mended)
                .is_some_and(|found| words(&mended, &found) == words(text, tokens))
        })
    }

    /// Whether two mistakes, ten lines apart, get one error each; none if the draw does not serve.
    fn counts_two(
        &self,
        (text, tokens): &Sample<'_>,
        leaves_gaps: bool,
        rng: &mut Rng,
    ) -> Option<bool> {
        let mut mistake = || -> Option<Edit> {
            let (at, stray) = (
                rng.usize(..tokens.len() - 6),
                format!(" {} ", rng.choice(STRAY)?),
            );
            let span = tokens[at].span;
            // Blanks before a line's first token would be a second mistake where they count.
            let stray = if text[..span.start()]
                .trim_end_matches([' ', '\t'])
                .ends_with('\n')
            {
                stray.trim_start().into()
            } else {
                stray
            };
            if leaves_gaps {
                return Some((span.join(tokens[at + rng.usize(1..6)].span), String::new()));
            }
            rng.choice([
                (span, String::new()),
                (Span::new(span.start(), span.start()), stray.clone()),
                (span, stray),
            ])
        };
        let mut edits = [mistake()?, mistake()?];
        edits.sort_by_key(|edit| edit.0);
        let [first, second] = &edits;
        (first.0.end() <= second.0.start()).then_some(())?;
        let line = edited(&text[..second.0.start()], first)
            .matches('\n')
            .count()
            + 1;
        (self.repair)(&edited(text, first))
            .0
            .first()
            .filter(|&&found| found + 10 <= line)?;
        (self.repair)(&edited(text, second)).0.first()?;
        Some(
            matches!((self.repair)(&edited(&edited(text, second), first)).0[..], [one, two] if one < line && line <= two),
        )
    }
}

/// The share of successes among `CASES` draws that serve.
fn share(
    samples: &[Sample<'_>],
    mut draw: impl FnMut(&Sample<'_>, &mut Rng) -> Option<bool>,
) -> Option<f64> {
    let rng = &mut Rng::with_seed(
        std::env::var("LL1_SEED")
            .ok()
            .and_then(|seed| seed.parse().ok())
            .unwrap_or(1),
    );
    let outcomes: Vec<bool> = (0..100 * CASES)
        .filter_map(|_| draw(rng.choice(samples)?, rng))
        .take(CASES)
        .collect();
    (outcomes.len() == CASES)
        .then(|| 100.0 * outcomes.iter().filter(|&&is_good| is_good).count() as f64 / CASES as f64)
}

pub fn run(inputs: &Inputs) {
    let columns: Vec<&str> = SLIPS
        .iter()
        .map(|slip| slip.0)
        .chain(["mean", "two mistakes", "two gaps"])
        .collect();
    heading(
        "Percent of slips restored, and of pairs of mistakes with exactly two errors",
        &columns,
    );
    for language in languages(inputs) {
        let samples = language.samples();
        let restored = SLIPS
            .map(|(_, slip)| share(&samples, |sample, rng| language.restores(sample, slip, rng)));
        let count = restored.iter().flatten().count();
        let mean = (count > 0).then(|| restored.iter().flatten().sum::<f64>() / count as f64);
        let counted = [false, true].map(|leaves_gaps| {
            share(&samples, |sample, rng| {
                language.counts_two(sample, leaves_gaps, rng)
            })
        });
        let cells = restored
            .into_iter()
            .chain([mean])
            .chain(counted)
            .map(|share| share.map_or("–".into(), |share| format!("{share:.1}")));
        row(language.name, &cells.collect::<Vec<String>>());
    }
}
