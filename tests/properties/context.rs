//! Random grammars over tokens that overlap, and an oracle for them: an Earley recogniser says which tokens can
//! come, and a backtracking matcher finds the longest.

use crate::checks::Parser;
use crate::invariants::Tools;
use crate::oracle::{Cfg, END, Set};
use crate::random::{Model, Shape};
use fastrand::Rng;
use ll1::{RuleKind, TokenKind};

const ALPHABET: &str = "aabb0>>= \n";
const LITERALS: [&str; 10] = [">", ">>", ">=", "=", "a", "ab", "aba", "b0", "\n", "a>"];
const CLASSES: [&str; 7] = ["a", "b", "ab", "ab0", "0", ">=", "ab0>= "];
const LOOKS: [&str; 6] = ["(?![a0])", "(?=[b> ])", "(?=b|$)", r"\b", r"\B", "(?m:$)"];

/// Some characters, and how often they may repeat.
type Piece = (&'static str, &'static str);

struct Branch {
    starts_line: bool,
    pieces: Vec<Piece>,
    look: &'static str,
}

enum Matcher {
    Literal(&'static str),
    Pattern(Vec<Branch>),
}

struct Token {
    matcher: Matcher,
    is_contextual: bool,
    /// The condition is that its length is odd.
    has_condition: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feature {
    Contextual,
    Conditions,
    Looks,
    /// Contextual tokens under `#[lookahead(*)]`. Their readings are rivals, which the oracle does not follow.
    Rivals,
}

pub struct Language {
    pub model: Model,
    tokens: Vec<Token>,
    feature: Feature,
}

fn is_word(byte: Option<&u8>) -> bool {
    byte.is_some_and(u8::is_ascii_alphanumeric)
}

/// Adds every offset at which `pieces` can end.
fn backtrack(pieces: &[Piece], text: &[u8], at: usize, ends: &mut Vec<usize>) {
    let Some((&(class, repeat), rest)) = pieces.split_first() else {
        return ends.push(at);
    };
    let run = text[at..]
        .iter()
        .take_while(|byte| class.as_bytes().contains(byte))
        .count();
    let (least, most) = (
        usize::from(matches!(repeat, "" | "+")),
        if matches!(repeat, "" | "?") { 1 } else { run },
    );
    (least..=most.min(run)).for_each(|count| backtrack(rest, text, at + count, ends));
}

impl Branch {
    fn new(rng: &mut Rng, looks: bool) -> Branch {
        let mut piece = |repeats: &[&'static str]| {
            (rng.choice(CLASSES).unwrap(), *rng.choice(repeats).unwrap())
        };
        let mut pieces = vec![piece(&["", "+", "+"]), piece(&["", "?", "*", "+"])];
        pieces.truncate(rng.usize(1..3));
        let look = if looks && rng.u8(..4) > 0 {
            rng.choice(LOOKS).unwrap()
        } else {
            ""
        };
        Branch {
            starts_line: looks && rng.u8(..8) == 0,
            pieces,
            look,
        }
    }

    fn ends(&self, text: &[u8], at: usize) -> Vec<usize> {
        let mut ends = Vec::new();
        if !self.starts_line || at == 0 || text[at - 1] == b'\n' {
            backtrack(&self.pieces, text, at, &mut ends);
        }
        ends.retain(|&end| match (self.look, text.get(end)) {
            ("(?![a0])", next) => !matches!(next, Some(b'a' | b'0')),
            ("(?=[b> ])", next) => matches!(next, Some(b'b' | b'>' | b' ')),
            ("(?=b|$)", next) => matches!(next, Some(b'b') | None),
            ("(?m:$)", next) => matches!(next, Some(b'\n') | None),
            (r"\b", next) => is_word(text.get(end - 1)) != is_word(next),
            (r"\B", next) => is_word(text.get(end - 1)) == is_word(next),
            _ => true,
        });
        ends
    }

    fn source(&self) -> String {
        let pieces: String = self
            .pieces
            .iter()
            .map(|(class, repeat)| format!("[{class}]{repeat}"))
            .collect();
        format!(
            "{}{pieces}{}",
            if self.starts_line { "(?m:^)" } else { "" },
            self.look
        )
    }
}

impl Token {
    fn ends(&self, text: &[u8], at: usize) -> Vec<usize> {
        match &self.matcher {
            Matcher::Literal(own) => Vec::from_iter(
                text[at..]
                    .starts_with(own.as_bytes())
                    .then_some(at + own.len()),
            ),
            Matcher::Pattern(branches) => branches
                .iter()
                .flat_map(|branch| branch.ends(text, at))
                .collect(),
        }
    }

    fn is_literal(&self) -> bool {
        matches!(self.matcher, Matcher::Literal(_))
    }
}

/// A token's letter and its end.
type Lexeme = (u8, usize);

impl Language {
    pub fn new(seed: u64, feature: Feature) -> Language {
        let (model, rng) = (Model::new(seed, Shape::Extended), &mut Rng::with_seed(seed));
        let mut literals = LITERALS.to_vec();
        rng.shuffle(&mut literals);
        let token = |literal: &&'static str| {
            let matcher = match rng.bool() {
                true => Matcher::Literal(literal),
                false => Matcher::Pattern(
                    (0..rng.u8(1..3))
                        .map(|_| Branch::new(rng, feature == Feature::Looks))
                        .collect(),
                ),
            };
            let has_condition = feature == Feature::Conditions
                && matches!(matcher, Matcher::Pattern(_))
                && rng.bool();
            Token {
                matcher,
                is_contextual: rng.u8(..4) < if feature == Feature::Looks { 1 } else { 3 },
                has_condition,
            }
        };
        Language {
            tokens: literals[..model.letters.into()].iter().map(token).collect(),
            model,
            feature,
        }
    }

    pub fn source(&self) -> String {
        let attributes = if self.feature == Feature::Rivals {
            "#[lookahead(*)]"
        } else {
            ""
        };
        let mut source = self
            .model
            .source(attributes, false)
            .replace("skip \" \";", "state log: String; skip r\"[ \\n]\";");
        let mut declarations = String::new();
        for (letter, token) in ('a'..).zip(&self.tokens) {
            source = source.replace(&format!("\"{letter}\""), &letter.to_string());
            let matcher = match &token.matcher {
                Matcher::Literal(text) => format!("{text:?}"),
                Matcher::Pattern(branches) => {
                    format!(
                        "r\"{}\"",
                        branches
                            .iter()
                            .map(Branch::source)
                            .collect::<Vec<_>>()
                            .join("|")
                    )
                }
            };
            let contextual = if token.is_contextual {
                "#[contextual]"
            } else {
                ""
            };
            let condition = if token.has_condition {
                "#[when(@text.len() % 2 == 1)]"
            } else {
                ""
            };
            declarations += &format!(
                "{contextual} {condition} #[priority = {}] token {letter} = {matcher};\n",
                letter as u8
            );
        }
        source + &declarations
    }

    /// The longest match among the tokens that exist, where `expected` can come. A blank is the letter 0.
    fn longest(&self, text: &[u8], at: usize, expected: &Set) -> Option<Lexeme> {
        let patterns = self.tokens.iter().filter(|token| !token.is_literal());
        let pattern_ends: Vec<usize> = patterns.flat_map(|token| token.ends(text, at)).collect();
        let splits_word = |end: usize| {
            pattern_ends
                .iter()
                .any(|&other| other > end && (end - 1..other).all(|at| is_word(text.get(at))))
        };
        let matches = (b'a'..).zip(&self.tokens).filter_map(|(letter, token)| {
            let end = token.ends(text, at).into_iter().max()?;
            let exists = (!token.is_contextual || expected.contains(&letter))
                && (!token.has_condition || (end - at) % 2 == 1);
            let rank = (
                end,
                token.is_contextual || token.has_condition,
                token.is_literal(),
                letter,
            );
            (exists && !(token.is_literal() && splits_word(end))).then_some(rank)
        });
        let blank = b" \n"
            .contains(&text[at])
            .then_some((at + 1, false, false, 0));
        matches
            .chain(blank)
            .max()
            .map(|(end, _, _, letter)| (letter, end))
    }

    /// The tokens of a sentence; or the offset of the error, and what could have stood there.
    fn read(&self, cfg: &Cfg, text: &[u8]) -> Result<Vec<Lexeme>, (usize, Set)> {
        let (mut tokens, mut at) = (Vec::<Lexeme>::new(), 0);
        loop {
            let (_, expected) =
                cfg.viable(&tokens.iter().map(|token| token.0).collect::<Vec<u8>>());
            if at == text.len() {
                return if expected.contains(&END) {
                    Ok(tokens)
                } else {
                    Err((at, expected))
                };
            }
            match self.longest(text, at, &expected) {
                Some((0, end)) => at = end,
                Some((letter, end)) if expected.contains(&letter) => {
                    tokens.push((letter, end));
                    at = end;
                }
                _ => return Err((at, expected)),
            }
        }
    }

    /// A text that the oracle reads on in for as long as it can.
    fn text(&self, cfg: &Cfg, rng: &mut Rng) -> String {
        let mut text = String::new();
        for _ in 0..rng.u8(..24) {
            let piece = if rng.bool() {
                rng.choice(LITERALS).unwrap().into()
            } else {
                rng.choice(ALPHABET.chars().collect::<Vec<_>>())
                    .unwrap()
                    .to_string()
            };
            let longer = text.clone() + &piece;
            if self
                .read(cfg, longer.as_bytes())
                .err()
                .is_none_or(|error| error.0 == longer.len())
            {
                text = longer;
            }
        }
        text
    }

    /// Whether some text gets past a few tokens. In many random languages one token hides another for good.
    pub fn is_usable(&self) -> bool {
        let (cfg, rng) = (self.model.cfg(), &mut Rng::with_seed(0));
        (0..8).any(|_| {
            self.read(&cfg, self.text(&cfg, rng).as_bytes())
                .is_ok_and(|tokens| tokens.len() > 2)
        })
    }
}

pub fn check<R: RuleKind<Source = str>>(seed: u64, feature: Feature, parser: Parser<R, ()>) {
    let (language, rng) = (Language::new(seed, feature), &mut Rng::with_seed(seed));
    let (
        cfg,
        source,
        &Tools {
            parse,
            tree,
            repair,
        },
    ) = (language.model.cfg(), language.source(), &parser.tools);
    for round in 0..40 {
        let sample = (parser.sample)(round);
        assert_eq!(
            tree(&sample).errors(),
            [],
            "the sample {sample:?} of {source}"
        );
        let mut text = if round % 4 == 0 {
            sample.chars().filter(char::is_ascii).take(20).collect()
        } else {
            language.text(&cfg, rng)
        };
        if round % 2 == 1 {
            text.insert_str(rng.usize(..=text.len()), rng.choice(LITERALS).unwrap());
        }
        parser.streamed(&text.repeat(2), rng, &source);
        let (parsed, built) = (parse(&text), tree(&text));
        assert!(
            parsed.is_err() || built.errors().is_empty(),
            "the tree of {text:?} in {source}"
        );
        let name = |terminal: ll1::Terminal| terminal.name().as_bytes()[0];
        let leaves = built
            .leaves()
            .filter(|leaf| !leaf.is_trivia())
            .map(|leaf| (name(leaf.token().unwrap().terminal()), leaf.span().end()));
        match (language.read(&cfg, text.as_bytes()), parsed) {
            _ if feature == Feature::Rivals => {}
            // The tools do not know the conditions, and may read the text in another way.
            (Ok(_), Ok(())) if feature == Feature::Conditions => {}
            (Ok(tokens), Ok(())) => {
                assert_eq!(leaves.collect::<Vec<_>>(), tokens, "{text:?} in {source}")
            }
            (expected, found) => {
                let found = found.map_err(|error| {
                    (
                        error.span().start(),
                        error.expected().iter().copied().map(name).collect::<Set>(),
                    )
                });
                assert_eq!(found, expected.map(drop), "{text:?} in {source}");
            }
        }
        if feature == Feature::Contextual && round % 4 == 2 {
            let open = format!("{text} ");
            if let Err((at, expected)) = language.read(&cfg, open.as_bytes()) {
                let offered: Set = (parser.complete)(&open, open.len())
                    .iter()
                    .map(|token| name(token.terminal()))
                    .collect();
                let can_be_half_typed = language.tokens.iter().any(|token| matches!(&token.matcher, Matcher::Pattern(branches) if branches.iter().any(|it| it.source().contains(' '))));
                assert!(
                    at < open.len() || can_be_half_typed || offered == expected,
                    "after {open:?} in {source}: {offered:?}"
                );
            }
        }
        let by_tools = |_: &str| Err(ll1::Error::new(0..0, "the conditions are unknown"));
        Tools {
            parse: if feature == Feature::Conditions {
                by_tools
            } else {
                parse
            },
            tree,
            repair,
        }
        .check(&text);
    }
}
