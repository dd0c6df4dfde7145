//! What is checked of each compiled random parser and lexer.

use crate::invariants::Tools;
use crate::oracle::{END, Set};
use crate::random::{ALPHABET, Model, Shape, TokenModel, token_set};
use fastrand::Rng;
use ll1::{Error, Node, RuleKind, Span, TokenKind};
use regex::bytes::{Regex, RegexBuilder};

/// The derivations inside a value. Tokens have none.
pub trait Show {
    fn show(&self) -> String {
        String::new()
    }
}

impl Show for &str {}

impl Show for String {
    fn show(&self) -> String {
        self.clone()
    }
}

impl<T: Show> Show for Option<T> {
    fn show(&self) -> String {
        self.iter().map(T::show).collect()
    }
}

impl<T: Show> Show for Vec<T> {
    fn show(&self) -> String {
        self.iter().map(T::show).collect()
    }
}

pub fn derivation<R: RuleKind>(node: Node<'_, '_, R>) -> String {
    let Some(rule) = node.rule() else {
        return String::new();
    };
    let children: String = node.children().map(derivation).collect();
    format!(
        "({}.{}@{:?}{children})",
        &rule.to_string()[1..],
        node.alternative().unwrap(),
        node.span()
    )
}

pub struct Parser<R: RuleKind, Value = String> {
    pub tools: Tools<R>,
    pub parse: fn(&str, &mut String) -> Result<Value, Error>,
    pub complete: fn(&str, usize) -> Vec<R::Token>,
    pub sample: fn(u64) -> String,
    /// Gives the length of the rest.
    pub prefix: fn(&str) -> Result<(Value, usize), Error>,
    pub stream: fn(&[&[u8]]) -> Streamed<Value>,
}

/// A stream's items, and its error.
type Streamed<T> = (Vec<T>, Option<Error>);

/// `step` pushes a piece, if it gets one, and asks for an item. An empty piece is the end.
pub fn items<T>(
    pieces: &[&[u8]],
    mut step: impl FnMut(Option<&[u8]>) -> Result<Option<T>, Error>,
) -> Streamed<T> {
    let mut items = Vec::new();
    for &piece in pieces
        .iter()
        .filter(|piece| !piece.is_empty())
        .chain([&&[][..]])
    {
        let mut piece = Some(piece);
        loop {
            match step(piece.take()) {
                Ok(Some(item)) => items.push(item),
                Ok(None) => break,
                Err(error) => return (items, Some(error)),
            }
        }
    }
    (items, None)
}

impl<R: RuleKind, Value: PartialEq + std::fmt::Debug> Parser<R, Value> {
    /// The items of `text`, which are the same however it is cut.
    pub fn streamed(&self, text: &str, rng: &mut Rng, source: &str) -> Streamed<Value> {
        let whole = (self.stream)(&[text.as_bytes()]);
        let pieces: Vec<&[u8]> = text.as_bytes().chunk_by(|_, _| rng.bool()).collect();
        assert_eq!((self.stream)(&pieces), whole, "{pieces:?} in {source}");
        whole
    }
}

pub fn parser<R: RuleKind<Source = str>>(seed: u64, shape: Shape, parser: Parser<R>) {
    let (model, mut rng) = (Model::new(seed, shape), Rng::with_seed(seed));
    let (cfg, source) = (model.cfg(), model.source("", false));
    let mut texts = Vec::new();
    for sample in (0..12).map(parser.sample) {
        assert_eq!(
            (parser.tools.parse)(&sample),
            Ok(()),
            "the sample {sample:?} of {source}"
        );
        let mut text: String = sample
            .replace(' ', "")
            .chars()
            .take(rng.usize(4..14))
            .collect();
        texts.push((parser.tools.repair)(&text).text().replace(' ', ""));
        for _ in 0..4 {
            let at = rng.usize(..=text.len());
            let letter = char::from(b'a' + rng.u8(..=model.letters)).to_string();
            text.replace_range(
                at..text.len().min(at + rng.usize(..2)),
                &letter[..rng.usize(..2)],
            );
            texts.push(text.clone());
        }
    }
    for text in texts.iter().filter(|text| text.len() < 18) {
        let ((length, expected), mut log) = (cfg.viable(text.as_bytes()), String::new());
        match (parser.parse)(text, &mut log) {
            Ok(value) => {
                assert!(
                    cfg.accepts(text.as_bytes()),
                    "{text:?} is no sentence of {source}"
                );
                assert_eq!(
                    derivation((parser.tools.tree)(text).root()),
                    value,
                    "the tree of {text:?} in {source}"
                );
                let first = cfg.derivation(text.as_bytes());
                // Left recursion becomes a repetition, whose ties the oracle does not follow.
                if !(first.is_ambiguous && cfg.is_left_recursive()) {
                    assert_eq!(
                        (value, log),
                        (first.tree, first.log),
                        "{text:?} in {source}"
                    );
                }
            }
            Err(error) => {
                assert!(
                    !cfg.accepts(text.as_bytes()),
                    "{text:?} is a sentence of {source}"
                );
                let listed: Set = error
                    .expected()
                    .iter()
                    .map(|terminal| terminal.name().as_bytes()[0])
                    .collect();
                assert_eq!(
                    (error.span().start(), &listed),
                    (length, &expected),
                    "{text:?} in {source}"
                );
            }
        }
        let part = cfg
            .accepts(&text.as_bytes()[..length])
            .then(|| (parser.parse)(&text[..length], &mut String::new()).unwrap());
        let prefix = (parser.prefix)(text).map_err(|error| error.span().start());
        assert_eq!(
            prefix,
            part.map(|value| (value, text.len() - length)).ok_or(length),
            "the prefix of {text:?} in {source}"
        );
        let (row, mut count, mut at) = (text.repeat(2), 0, 0);
        let error_offset = loop {
            let length = cfg.viable(&row.as_bytes()[at..]).0;
            if at == row.len() || length == 0 || !cfg.accepts(&row.as_bytes()[at..at + length]) {
                break (at < row.len()).then_some(at + length);
            }
            (count, at) = (count + 1, at + length);
        };
        let (items, error) = parser.streamed(&row, &mut rng, &source);
        assert_eq!(
            (items.len(), error.map(|error| error.span().start())),
            (count, error_offset),
            "the items of {row:?} in {source}"
        );
        let spaced: String = text.chars().flat_map(|letter| [letter, ' ']).collect();
        let completions: Set = (parser.complete)(&spaced, 2 * length)
            .iter()
            .map(|token| token.terminal().name().as_bytes()[0])
            .collect();
        assert_eq!(
            completions,
            &expected - &[END].into(),
            "after {length} tokens of {text:?} in {source}"
        );
        parser.tools.check(text);
        parser.tools.check(&spaced);
    }
}

/// A token's number and its place.
pub type Token = (usize, Span);

/// The tokens, and the offset of the first text that is none. Each is found by trying every length.
fn longest_matches(
    tokens: &[TokenModel],
    regexes: &[Regex],
    text: &str,
) -> (Vec<Token>, Option<usize>) {
    let (mut found, mut at, mut modes) = (Vec::new(), 0, vec![0]);
    while at < text.len() {
        let winner = |end: usize| {
            (0..tokens.len())
                .filter(|&index| tokens[index].modes.contains(modes.last().unwrap()))
                .filter(|&index| regexes[index].is_match(&text.as_bytes()[at..end]))
                .min_by_key(|&index| !tokens[index].is_literal)
        };
        let Some((index, end)) = (at + 1..=text.len())
            .rev()
            .find_map(|end| Some((winner(end)?, end)))
        else {
            return (found, Some(at));
        };
        found.extend((!tokens[index].is_skip).then_some((index, Span::new(at, end))));
        at = end;
        let TokenModel { pops, pushes, .. } = tokens[index];
        if pops && (modes.len() > 1 || pushes.is_some()) {
            modes.pop();
        }
        modes.extend(pushes);
    }
    (found, (modes.len() > 1).then_some(at))
}

pub struct Lexer {
    pub all: fn(&str) -> Option<Vec<Token>>,
    pub first: fn(&str) -> Option<Span>,
    pub scan: fn(&str) -> Vec<Result<Token, Error>>,
    pub invariants: fn(&str),
}

/// `lexers` are one token set, generated in different ways.
pub fn lexers(seed: u64, lexers: &[Lexer]) {
    let (tokens, mut rng) = (token_set(seed), Rng::with_seed(seed));
    let regex = |token: &TokenModel| {
        let pattern = if token.is_literal {
            regex::escape(&token.text)
        } else {
            token.text.clone()
        };
        RegexBuilder::new(&format!(r"\A(?:{pattern})\z"))
            .case_insensitive(token.ignores_case)
            .build()
            .unwrap()
    };
    let regexes: Vec<Regex> = tokens.iter().map(regex).collect();
    let pieces: Vec<&str> = ALPHABET
        .into_iter()
        .chain(
            tokens
                .iter()
                .filter(|token| token.is_literal)
                .map(|token| token.text.as_str()),
        )
        .collect();
    for _ in 0..60 {
        // Long runs reach the loops that take 16 bytes at a time.
        let mut text: String = (0..rng.u8(..7))
            .map(|_| {
                rng.choice(&pieces)
                    .unwrap()
                    .repeat(rng.choice([1, 1, 1, 1, 2, 3, 19]).unwrap())
            })
            .collect();
        for _ in 0..2 {
            let (expected, stop) = longest_matches(&tokens, &regexes, &text);
            let whole = stop.is_none().then_some(&expected);
            for lexer in lexers {
                let scanned = (lexer.scan)(&text);
                let good: Vec<Token> = scanned
                    .iter()
                    .map_while(|token| token.clone().ok())
                    .collect();
                assert_eq!(
                    (&good, good.len() < scanned.len()),
                    (&expected, stop.is_some()),
                    "{text:?} with {tokens:?}"
                );
                assert_eq!(
                    (lexer.all)(&text).as_ref(),
                    whole,
                    "{text:?} with {tokens:?}"
                );
                assert_eq!(
                    (lexer.first)(&text),
                    whole
                        .and_then(|all| all.first())
                        .filter(|first| first.0 == 0)
                        .map(|first| first.1),
                    "{text:?} with {tokens:?}"
                );
            }
            (lexers[0].invariants)(&text);
            text.truncate(
                stop.filter(|&stop| stop < text.len())
                    .unwrap_or(text.len() / 2 * usize::from(text.is_ascii())),
            );
        }
    }
}
