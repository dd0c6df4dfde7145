//! Random tables of operators, and what the shunting-yard algorithm makes of a text.

use crate::checks::{Parser, derivation};
use crate::oracle::{END, Set};
use fastrand::Rng;
use ll1::{RuleKind, TokenKind};

#[derive(Clone, Copy, Debug)]
struct Operator {
    letter: u8,
    fixity: &'static str,
    level: u8,
}

/// The rule `r0` has an alternative for each operator, then `"x"` and `"(" r0 ")"`.
pub struct Table(Vec<Operator>);

/// A derivation as `checks` writes it.
struct Operand {
    start: usize,
    end: usize,
    tree: String,
    /// Its level, if it is made by a `nonassoc` operator.
    forbids: Option<u8>,
}

fn node(alternative: usize, start: usize, end: usize, children: &str) -> Operand {
    Operand {
        start,
        end,
        tree: format!("(0.{alternative}@{start}..{end}{children})"),
        forbids: None,
    }
}

impl Table {
    pub fn new(seed: u64) -> Table {
        let mut rng = Rng::with_seed(seed);
        let infixes = [(); 4].map(|()| rng.choice(["left", "left", "right", "nonassoc"]).unwrap());
        let operator = |letter: u8| {
            let level = rng.u8(..4);
            let infix = infixes[usize::from(level)];
            Operator {
                letter,
                fixity: rng
                    .choice([infix, infix, infix, "prefix", "postfix"])
                    .unwrap(),
                level,
            }
        };
        Table((b'a'..b'g').map(operator).collect())
    }

    pub fn source(&self) -> String {
        let action = |index: usize, children: &str| {
            format!("{{ format!(\"(0.{index}@{{:?}}{children})\", @span) }}")
        };
        let alternative = |(
            index,
            &Operator {
                letter,
                fixity,
                level,
            },
        ): (usize, &Operator)| {
            let (left, a) = if fixity == "prefix" {
                ("", "")
            } else {
                ("a:r0", "{a}")
            };
            let (right, b) = if fixity == "postfix" {
                ("", "")
            } else {
                ("b:r0", "{b}")
            };
            format!(
                "#[{fixity}({level})] {left} \"{}\" {right} {} | ",
                letter as char,
                action(index, &[a, b].concat())
            )
        };
        format!(
            "pub mod g; skip \" \"; state log: String; pub r0 -> String = {} \"x\" {} | \"(\" a:r0 \")\" {};",
            self.0
                .iter()
                .enumerate()
                .map(alternative)
                .collect::<String>(),
            action(self.0.len(), ""),
            action(self.0.len() + 1, "{a}")
        )
    }

    /// The derivation of a text that ends in `END`, or the index of the first token that is wrong.
    fn parse(&self, text: &[u8]) -> Result<String, usize> {
        // An operator or an opening parenthesis, with its start and its left operand.
        let mut open: Vec<(Option<usize>, usize, String)> = Vec::new();
        let mut last: Option<Operand> = None;
        for (at, &letter) in text.iter().enumerate() {
            let index = self.0.iter().position(|operator| operator.letter == letter);
            let is_prefix = index.is_some_and(|index| self.0[index].fixity == "prefix");
            let Some(mut operand) = last.take() else {
                match letter {
                    b'x' => last = Some(node(self.0.len(), at, at + 1, "")),
                    _ if is_prefix || letter == b'(' => open.push((index, at, String::new())),
                    _ => return Err(at),
                }
                continue;
            };
            let level = index.map(|index| self.0[index].level);
            while let Some((Some(top), start, left)) = open.last().cloned() {
                let Operator {
                    fixity, level: own, ..
                } = self.0[top];
                let leans_right = self
                    .0
                    .iter()
                    .any(|other| other.level == own && other.fixity == "right");
                if level > Some(own) || level == Some(own) && leans_right {
                    break;
                }
                open.pop();
                let forbids = (fixity == "nonassoc").then_some(own);
                operand = Operand {
                    forbids,
                    ..node(top, start, operand.end, &(left + &operand.tree))
                };
            }
            match (index, letter, open.last()) {
                (Some(_), ..) if is_prefix || operand.forbids == level => return Err(at),
                (Some(index), ..) if self.0[index].fixity == "postfix" => {
                    last = Some(node(index, operand.start, at + 1, &operand.tree))
                }
                (Some(_), ..) => open.push((index, operand.start, operand.tree)),
                (_, b')', Some(&(_, start, _))) => {
                    open.pop();
                    last = Some(node(self.0.len() + 1, start, at + 1, &operand.tree));
                }
                (_, END, None) => return Ok(operand.tree),
                _ => return Err(at),
            }
        }
        Err(text.len())
    }

    fn expected(&self, before: &[u8]) -> Set {
        let is_taken =
            |&letter: &u8| self.parse(&[before, &[letter]].concat()) != Err(before.len());
        b"abcdefx()$".iter().copied().filter(is_taken).collect()
    }
}

pub fn check<R: RuleKind<Source = str>>(seed: u64, parser: Parser<R>) {
    let (table, mut rng) = (Table::new(seed), Rng::with_seed(seed));
    for _ in 0..150 {
        let mut text: Vec<u8> = Vec::new();
        while text.len() < 14 && (rng.u8(..6) > 0 || !table.expected(&text).contains(&END)) {
            let letters = if rng.u8(..40) == 0 {
                b"abcdefx()".iter().copied().collect()
            } else {
                table.expected(&text)
            };
            text.extend(
                rng.choice(Vec::from_iter(&letters - &[END].into()))
                    .or(Some(b'x')),
            );
        }
        let (expected, text) = (
            table.parse(&[&text[..], &[END]].concat()),
            String::from_utf8(text).unwrap(),
        );
        let shown = format!("{text:?} in {}", table.source());
        let parsed = (parser.parse)(&text, &mut String::new());
        assert_eq!(
            parsed.clone().map_err(|error| error.span().start()),
            expected,
            "{shown}"
        );
        match parsed {
            Ok(value) => assert_eq!(
                derivation((parser.tools.tree)(&text).root()),
                value,
                "{shown}"
            ),
            Err(error) => {
                let before = &text[..error.span().start()];
                let listed: Set = error
                    .expected()
                    .iter()
                    .map(|terminal| terminal.name().as_bytes()[0])
                    .collect();
                assert_eq!(listed, table.expected(before.as_bytes()), "{shown}");
                let offered = (parser.complete)(&format!("{before} "), before.len() + 1);
                let offered: Set = offered
                    .iter()
                    .map(|token| token.terminal().name().as_bytes()[0])
                    .collect();
                assert_eq!(offered, &listed - &[END].into(), "{shown}");
            }
        }
        parser.tools.check(&text);
    }
}
