//! Draws the base: a few rules whose items are chosen at random, and the attributes for their conflicts.

use super::{Draft, Style, one_of};
use crate::features::Feature;
use crate::model::{
    Alternative, Item, Lookahead, Matcher, Model, RepeatKind, Rule, RuleId, Token, TokenId,
};
use crate::oracle::Cfg;
use fastrand::Rng;

/// The letter of the first base token. `a` and `b` are kept for overlapping tokens.
const FIRST_LETTER: u8 = b'c';

/// What the base rules are made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Tokens and calls.
    Plain,
    /// Also groups, optional parts, repetitions and lists.
    Extended,
    /// Like `Plain`, but many alternatives start with a rule or like the one before.
    Tangled,
    TangledExtended,
}

/// Rules over `letters` tokens, of which the first leads to all others.
pub(super) fn connected(rng: &mut Rng, shape: Shape, letters: usize) -> Model {
    let rule_count = rng.usize(1..5);
    let mut maker = Maker {
        rng,
        shape,
        rule_count,
        letters,
    };
    loop {
        let mut model = Model::default();
        for letter in (FIRST_LETTER..).take(letters) {
            model.tokens.push(Token {
                is_inline: true,
                ..Token::new(Matcher::Literal(char::from(letter).into()))
            });
        }
        model.rules = (0..rule_count).map(|rule| maker.rule(rule)).collect();
        let cfg = Cfg::as_written(&model);
        if cfg.reached_from([cfg.start]).len() == cfg.nonterminals.len() {
            return model;
        }
    }
}

struct Maker<'a> {
    rng: &'a mut Rng,
    shape: Shape,
    rule_count: usize,
    letters: usize,
}

impl Maker<'_> {
    fn token(&mut self) -> TokenId {
        self.rng.usize(..self.letters)
    }

    fn call(&mut self) -> Item {
        Item::call(self.rng.usize(..self.rule_count))
    }

    fn item(&mut self, depth: usize) -> Item {
        let is_extended = matches!(self.shape, Shape::Extended | Shape::TangledExtended);
        let kinds = if is_extended && depth < 2 { 16 } else { 10 };
        match self.rng.u8(..kinds) {
            ..7 => Item::Token(self.token()),
            7..10 => self.call(),
            10..12 => {
                let count = self.rng.u8(1..3);
                Item::Group(
                    (0..count)
                        .map(|_| Alternative::of(self.sequence(depth + 1)))
                        .collect(),
                )
            }
            12..15 => {
                let kinds = [RepeatKind::Optional, RepeatKind::Star, RepeatKind::Plus];
                let kind = one_of(self.rng, &kinds);
                self.item(depth + 1).repeated(kind)
            }
            _ => {
                let kind = RepeatKind::List {
                    separator: self.token(),
                    may_be_empty: self.rng.bool(),
                    may_trail: self.rng.bool(),
                };
                self.item(depth + 1).repeated(kind)
            }
        }
    }

    fn sequence(&mut self, depth: usize) -> Vec<Item> {
        let length = one_of(self.rng, &[0, 1, 1, 2, 2, 2, 3, 3]);
        (0..length).map(|_| self.item(depth)).collect()
    }

    fn rule(&mut self, id: RuleId) -> Rule {
        let is_tangled = matches!(self.shape, Shape::Tangled | Shape::TangledExtended);
        let mut alternatives: Vec<Vec<Item>> = Vec::new();
        for _ in 0..self.rng.u8(1..4) {
            let mut items = match (self.rng.u8(..6), alternatives.last()) {
                _ if !is_tangled => Vec::new(),
                (0, _) => vec![Item::call(id)],
                (1, _) => vec![self.call()],
                (2 | 3, Some(previous)) => previous[..self.rng.usize(..=previous.len())].to_vec(),
                _ => Vec::new(),
            };
            items.extend(self.sequence(0));
            alternatives.push(items);
        }
        Rule {
            alternatives: alternatives.into_iter().map(Alternative::of).collect(),
            ..Rule::default()
        }
    }
}

impl Draft {
    pub(super) fn add_base(&mut self) {
        self.model = match self.style {
            Style::AnyTokens => self.any_tokens(),
            _ => self.fitting_rules(),
        };
        self.base_tokens = self.model.tokens.len();
        self.base_rules = self.model.rules.len();
        match self.style {
            Style::Predictive | Style::AnyTokens => {}
            Style::Rewritten => {
                self.model.requests.left_recursive = true;
                self.model.requests.left_factor = true;
            }
            Style::Counted => {
                self.model.requests.lookahead = Some(Lookahead::Counted(self.rng.usize(2..=4)));
            }
            Style::Open => self.open_conflicts(),
        }
    }

    /// `r0 = r1*; r1 = T0 | T1 | …;`, and sometimes a first token that the parser can predict.
    fn any_tokens(&mut self) -> Model {
        let count = self.rng.usize(2..6);
        let mut model = connected(&mut self.rng, Shape::Plain, count);
        let mut start = vec![Item::call(1).repeated(RepeatKind::Star)];
        if self.one_in(3) {
            start.insert(0, Item::Token(0));
        }
        let choices = (0..count).map(|token| Alternative::of([Item::Token(token)]));
        model.rules = vec![Rule::default(); 2];
        model.rules[0].alternatives = vec![Alternative::of(start)];
        model.rules[1].alternatives = choices.collect();
        model
    }

    /// Draws rules until they have the kind of conflicts that the style is for.
    fn fitting_rules(&mut self) -> Model {
        let shapes: &[Shape] = match self.style {
            Style::Predictive | Style::Counted => &[Shape::Plain, Shape::Extended, Shape::Extended],
            Style::Rewritten => &[Shape::Tangled, Shape::TangledExtended],
            _ => &[
                Shape::Plain,
                Shape::Extended,
                Shape::Tangled,
                Shape::TangledExtended,
            ],
        };
        let shape = one_of(&mut self.rng, shapes);
        loop {
            let letters = match self.style {
                Style::Open => self.rng.usize(3..7),
                _ => self.rng.usize(4..11),
            };
            let model = connected(&mut self.rng, shape, letters);
            let is_token = |item: &&Item| matches!(item, Item::Token(_));
            if model.items().into_iter().filter(is_token).count() < 4 {
                continue;
            }
            let cfg = Cfg::as_written(&model);
            if cfg.is_productive() && !cfg.has_cycle() && self.fits_style(&cfg) {
                return model;
            }
        }
    }

    fn fits_style(&self, cfg: &Cfg) -> bool {
        let conflicts = cfg.conflicts().len();
        match self.style {
            Style::Predictive | Style::AnyTokens => conflicts == 0,
            Style::Rewritten => conflicts > 0 && cfg.as_the_book_rewrites().is_ll1(),
            Style::Counted => conflicts == 1 && cfg.left_recursive().is_empty(),
            Style::Open => conflicts > 0,
        }
    }

    /// Puts `#[lookahead(*)]` on the `mod` line, or on just the rules with conflicts.
    fn open_conflicts(&mut self) {
        let cfg = Cfg::as_written(&self.model);
        let is_left_recursive = !cfg.left_recursive().is_empty();
        self.model.requests.left_recursive = is_left_recursive;
        self.model.requests.left_factor = self.wants(Feature::LeftFactor) && self.rng.bool();
        if is_left_recursive || self.rng.bool() {
            self.model.requests.lookahead = Some(Lookahead::Open);
        } else {
            for nonterminal in cfg.conflicts() {
                let rule = cfg.nonterminals[nonterminal].rule;
                self.model.rules[rule].requests.lookahead = Some(Lookahead::Open);
            }
        }
        if self.wants(Feature::Greedy) {
            self.model.change_items(&mut |item| {
                if let Item::Repeat(repeat) = item {
                    repeat.is_greedy = self.rng.bool();
                }
            });
        }
    }
}
