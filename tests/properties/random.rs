//! Random grammars and token sets. A token of a grammar is one letter.

use crate::oracle::{Cfg, Kind, Symbol};
use fastrand::Rng;

#[derive(Clone, Debug)]
pub enum Item {
    Token(u8),
    Rule(usize),
    Action,
    Group(Vec<Vec<Item>>),
    /// With `?`, `*` or `+`.
    Repeat(Box<Item>, char),
    /// With `**`, `++`, `**?` or `++?`, and the separator.
    List(Box<Item>, &'static str, u8),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Plain,
    Extended,
    /// Plain, with many alternatives that start with a rule or like another.
    Tangled,
    TangledExtended,
}

/// `r0` is the start, and leads to every rule.
#[derive(Clone, Debug)]
pub struct Model {
    pub rules: Vec<Vec<Vec<Item>>>,
    pub letters: u8,
}

struct Maker {
    rng: Rng,
    shape: Shape,
    rules: usize,
    letters: u8,
}

impl Maker {
    fn letter(&mut self) -> u8 {
        b'a' + self.rng.u8(..self.letters)
    }

    fn item(&mut self, depth: usize) -> Item {
        let is_extended =
            matches!(self.shape, Shape::Extended | Shape::TangledExtended) && depth < 2;
        match self.rng.u8(..if is_extended { 15 } else { 10 }) {
            ..7 => Item::Token(self.letter()),
            7..10 => Item::Rule(self.rng.usize(..self.rules)),
            10 => Item::Group(
                (0..self.rng.u8(1..3))
                    .map(|_| self.sequence(depth + 1))
                    .collect(),
            ),
            11 if depth == 0 => Item::Action,
            11..14 => Item::Repeat(
                Box::new(self.item(depth + 1)),
                self.rng.choice(['?', '?', '*', '+']).unwrap(),
            ),
            _ => Item::List(
                Box::new(self.item(depth + 1)),
                self.rng.choice(["**", "++", "**?", "++?"]).unwrap(),
                self.letter(),
            ),
        }
    }

    fn sequence(&mut self, depth: usize) -> Vec<Item> {
        (0..self.rng.choice([0, 1, 1, 2, 2, 2, 3, 3]).unwrap())
            .map(|_| self.item(depth))
            .collect()
    }

    fn rule(&mut self, index: usize) -> Vec<Vec<Item>> {
        let mut alternatives: Vec<Vec<Item>> = Vec::new();
        for _ in 0..self.rng.u8(1..4) {
            let mut start = match (
                matches!(self.shape, Shape::Tangled | Shape::TangledExtended),
                self.rng.u8(..6),
                alternatives.last(),
            ) {
                (true, 0, _) => vec![Item::Rule(index)],
                (true, 1, _) => vec![Item::Rule(self.rng.usize(..self.rules))],
                (true, 2 | 3, Some(other)) => other[..self.rng.usize(..=other.len())].to_vec(),
                _ => Vec::new(),
            };
            start.extend(self.sequence(0));
            alternatives.push(start);
        }
        alternatives
    }
}

impl Model {
    pub fn new(seed: u64, shape: Shape) -> Model {
        let mut rng = Rng::with_seed(seed);
        let mut maker = Maker {
            shape,
            rules: rng.usize(1..5),
            letters: rng.u8(3..8),
            rng,
        };
        loop {
            let model = Model {
                rules: (0..maker.rules).map(|index| maker.rule(index)).collect(),
                letters: maker.letters,
            };
            if model.cfg().is_connected() {
                return model;
            }
        }
    }

    /// One rule a line. With `has_actions` each alternative gives its derivation, and logs itself.
    pub fn source(&self, attributes: &str, has_actions: bool) -> String {
        let mut source = format!(
            "{attributes} pub mod g; skip \" \"; {}\npub ",
            if has_actions {
                "state log: String;"
            } else {
                ""
            }
        );
        for (rule, alternatives) in self.rules.iter().enumerate() {
            let text = |(index, items): (usize, &Vec<Item>)| match (
                sequence(items, has_actions),
                values(items),
            ) {
                (text, _) if !has_actions => text,
                (text, values) => format!(
                    "{text} {{ log.push_str(\"{rule}.{index} \"); format!(\"({rule}.{index}@{{:?}}{{}})\", @span, {values}) }}"
                ),
            };
            let alternatives: Vec<String> = alternatives.iter().enumerate().map(text).collect();
            source += &format!(
                "r{rule} {} = {};\n",
                if has_actions { "-> String" } else { "" },
                alternatives.join(" | ")
            );
        }
        source
    }

    pub fn cfg(&self) -> Cfg {
        let mut cfg = Cfg {
            rules: vec![(Kind::Rule, Vec::new()); self.rules.len()],
        };
        for (rule, alternatives) in self.rules.iter().enumerate() {
            cfg.rules[rule].1 = lower_all(alternatives, &mut cfg);
        }
        cfg
    }
}

fn values(items: &[Item]) -> String {
    let shown = (0..items.len())
        .filter(|&index| !matches!(items[index], Item::Action))
        .map(|index| format!(" + &crate::checks::Show::show(&x{index})"));
    format!("String::new(){}", shown.collect::<String>())
}

fn sequence(items: &[Item], has_actions: bool) -> String {
    let text = |(index, item): (usize, &Item)| match item {
        Item::Action if has_actions => "{ log.push_str(\"mid \") }".into(),
        _ if has_actions => format!("x{index}:{}", element(item, true)),
        _ => element(item, false),
    };
    if items.is_empty() {
        "()".into()
    } else {
        items
            .iter()
            .enumerate()
            .map(text)
            .collect::<Vec<_>>()
            .join(" ")
    }
}

fn element(item: &Item, has_actions: bool) -> String {
    let operand = |item: &Item| match item {
        Item::Repeat(..) | Item::List(..) => format!("({})", element(item, has_actions)),
        _ => element(item, has_actions),
    };
    match item {
        Item::Token(letter) => format!("\"{}\"", *letter as char),
        Item::Rule(rule) => format!("r{rule}"),
        Item::Action => "()".into(),
        Item::Group(alternatives) => {
            let text = |items: &Vec<Item>| {
                sequence(items, has_actions)
                    + &if has_actions {
                        format!(" {{ {} }}", values(items))
                    } else {
                        String::new()
                    }
            };
            format!(
                "({})",
                alternatives
                    .iter()
                    .map(text)
                    .collect::<Vec<_>>()
                    .join(" | ")
            )
        }
        Item::Repeat(item, sign) => format!("{}{sign}", operand(item)),
        Item::List(item, sign, separator) => {
            format!("{} {sign} \"{}\"", operand(item), *separator as char)
        }
    }
}

fn lower_all(alternatives: &[Vec<Item>], cfg: &mut Cfg) -> Vec<Vec<Symbol>> {
    alternatives
        .iter()
        .map(|items| items.iter().map(|item| lower(item, cfg)).collect())
        .collect()
}

fn lower(item: &Item, cfg: &mut Cfg) -> Symbol {
    let add = |cfg: &mut Cfg, kind: Kind, productions: Vec<Vec<Symbol>>| {
        cfg.rules.push((kind, productions));
        Symbol::Rule(cfg.rules.len() - 1)
    };
    let helper = |cfg: &mut Cfg, productions| add(cfg, Kind::Helper, productions);
    match item {
        Item::Token(letter) => Symbol::Token(*letter),
        Item::Rule(rule) => Symbol::Rule(*rule),
        Item::Action => add(cfg, Kind::Action, vec![vec![]]),
        Item::Group(alternatives) => {
            let productions = lower_all(alternatives, cfg);
            helper(cfg, productions)
        }
        Item::Repeat(item, sign) => {
            let (item, own) = (lower(item, cfg), Symbol::Rule(cfg.rules.len()));
            let rest = helper(
                cfg,
                vec![
                    if *sign == '?' {
                        vec![item]
                    } else {
                        vec![item, own]
                    },
                    vec![],
                ],
            );
            if *sign == '+' {
                helper(cfg, vec![vec![item, rest]])
            } else {
                rest
            }
        }
        Item::List(item, sign, separator) => {
            let item = lower(item, cfg);
            let [some, more, any] = [0, 1, 2].map(|offset| Symbol::Rule(cfg.rules.len() + offset));
            helper(cfg, vec![vec![item, more]]);
            helper(
                cfg,
                vec![
                    vec![
                        Symbol::Token(*separator),
                        if sign.ends_with('?') { any } else { some },
                    ],
                    vec![],
                ],
            );
            if *sign != "++" {
                helper(cfg, vec![vec![some], vec![]]);
            }
            if sign.starts_with('*') { any } else { some }
        }
    }
}

pub const ALPHABET: [&str; 9] = ["a", "b", "A", "0", "-", " ", "\n", "é", "😀"];

#[derive(Clone, Debug)]
pub struct TokenModel {
    pub text: String,
    pub is_literal: bool,
    pub is_skip: bool,
    pub ignores_case: bool,
    /// Of the modes 0, which is `main`, and 1.
    pub modes: Vec<usize>,
    pub pops: bool,
    pub pushes: Option<usize>,
}

fn pattern(rng: &mut Rng, depth: usize) -> String {
    const ATOMS: [&str; 14] = [
        "a", "a", "b", "b", "0", "-", " ", "é", "[ab]", "[a-z0-9]", "[^a]", ".", r"\s", r"\p{L}",
    ];
    let part = |rng: &mut Rng| {
        let atom = if depth < 2 && rng.u8(..5) == 0 {
            format!("({}|{})", pattern(rng, depth + 1), pattern(rng, depth + 1))
        } else {
            rng.choice(ATOMS).unwrap().into()
        };
        atom + rng
            .choice(["", "", "", "", "+", "+", "*", "?", "{2}"])
            .unwrap()
    };
    (0..rng.u8(1..4)).map(|_| part(rng)).collect()
}

/// Each token has a lower priority than the one before it.
pub fn token_set(seed: u64) -> Vec<TokenModel> {
    let rng = &mut Rng::with_seed(seed);
    let token = |index: u8, rng: &mut Rng| {
        let is_literal = rng.u8(..3) == 0;
        let text = if is_literal {
            (0..rng.u8(1..4))
                .map(|_| rng.choice(&ALPHABET[..8]).copied().unwrap())
                .collect()
        } else {
            pattern(rng, 0)
        };
        TokenModel {
            text,
            is_literal,
            is_skip: index > 0 && rng.u8(..5) == 0,
            ignores_case: rng.u8(..6) == 0,
            modes: vec![0],
            pops: false,
            pushes: None,
        }
    };
    let mut tokens: Vec<TokenModel> = (0..rng.u8(2..6)).map(|index| token(index, rng)).collect();
    let blanks = rng
        .choice([None, Some(" "), Some(r"[ \n]+"), Some(r"\s+")])
        .unwrap();
    tokens.extend(blanks.map(|text| TokenModel {
        text: text.into(),
        is_literal: false,
        is_skip: true,
        ignores_case: false,
        modes: vec![0],
        pops: false,
        pushes: None,
    }));
    if seed % 3 == 0 {
        for (index, token) in tokens.iter_mut().enumerate() {
            token.modes = if index == 0 {
                vec![0]
            } else {
                rng.choice([vec![0], vec![1], vec![0, 1], vec![0, 1]])
                    .unwrap()
            };
            token.pops = index == 1 || rng.u8(..5) == 0;
            token.pushes =
                (index == 0 || rng.u8(..5) == 0).then(|| usize::from(index == 0 || rng.bool()));
        }
        tokens[0].pops = false;
        tokens[1].modes = vec![0, 1];
    }
    tokens
}

/// `all` gives every token. `first` takes only `T0` first, so that it is predicted.
pub fn token_source(tokens: &[TokenModel], is_bytes: bool) -> String {
    let mut source = format!("{} pub mod g;\n", if is_bytes { "#[bytes]" } else { "" });
    let mut alternatives = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let text = if token.is_literal {
            format!("{:?}", token.text)
        } else {
            format!("r\"(?u){}\"", token.text)
        };
        let (case, word) = (
            if token.ignores_case {
                "#[ignore_case]"
            } else {
                ""
            },
            if token.is_skip { "skip" } else { "token" },
        );
        let name = |mode: &usize| ["main", "other"][*mode];
        let modes = token.modes.iter().map(name).collect::<Vec<_>>().join(", ");
        let push = token
            .pushes
            .map_or(String::new(), |mode| format!("#[push({})]", name(&mode)));
        let (priority, pop) = (tokens.len() - index, if token.pops { "#[pop]" } else { "" });
        source += &format!(
            "mode {modes} {{ #[priority = {priority}] {push} {pop} {case} {word} T{index} = {text}; }}\n"
        );
        alternatives.extend((!token.is_skip).then(|| format!("T{index} {{ ({index}, @span) }}")));
    }
    source
        + &format!(
            "pub all -> Vec<(usize, ll1::Span)> = ({})*;\npub first -> ll1::Span = s:(T0 {{ @span }}) all {{ s }};",
            alternatives.join(" | ")
        )
}
