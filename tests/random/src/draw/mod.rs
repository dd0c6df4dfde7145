//! Draws a random grammar from a seed.
//!
//! A draw has three stages, each in its own module:
//!
//! 1. `rules` draws a few rules over some tokens, the base. Its `Style` says how conflicts are settled.
//! 2. `idioms` and `tokens` add each wanted feature. Most replace one use of a base token by a new rule
//!    that can still start with that token. All else in the new rule is fresh tokens, so the rule brings
//!    no conflict but the one that it is meant to show, and its own attribute settles that.
//! 3. `actions` adds bindings, actions and parameters, which do not change the language.
//!
//! The draw is repeated until the oracle finds sentences for the grammar. The generator is never asked,
//! so a seed means the same grammar whatever the generator accepts.

mod actions;
mod exceptions;
mod idioms;
mod rules;
mod tokens;

pub use rules::Shape;

use crate::features::Feature;
use crate::model::{
    Alternative, Brackets, Item, Matcher, Model, Requests, Rule, RuleId, Token, TokenId,
};
use crate::oracle::{Cfg, Oracle};
use crate::texts;
use fastrand::Rng;
use std::collections::BTreeSet;

/// The texts of the fresh tokens. No other literal starts with one of these, and no pattern of a
/// grammar with rules of its own does.
const FRESH_LITERALS: &str = "+*/%^&|~!?:;,.@<()[]{}CDEFGHIJKLMNOPQRSUVWYZ123456789";

/// How often the same features are tried. With one try, those that often leave a grammar without
/// sentences would be rare.
const TRIES: usize = 8;

/// What is going to run a grammar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// The interpreter runs no Rust, so the grammar has no Rust that affects which texts it accepts.
    Interpreter,
    Compiler,
}

/// How the base rules get past their conflicts.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    /// They have none.
    Predictive,
    /// The textbook's two rewrites remove them.
    Rewritten,
    /// They have `#[lookahead(n)]`, which may or may not be enough.
    Counted,
    /// They have `#[lookahead(*)]`.
    Open,
    /// One rule takes any tokens in any order, so that the tokens can be as odd as they like.
    AnyTokens,
}

impl Model {
    /// A grammar in which all features may meet.
    pub fn draw(seed: u64, target: Target) -> Model {
        let mut rng = Rng::with_seed(seed);
        let style = match rng.u8(..100) {
            ..38 => Style::Predictive,
            38..53 => Style::Rewritten,
            53..58 => Style::Counted,
            58..90 => Style::Open,
            _ => Style::AnyTokens,
        };
        loop {
            let wanted = wanted_features(&mut rng, style, target);
            for _ in 0..TRIES {
                if let Some(model) = Draft::new(rng.fork(), style, wanted.clone()).finish() {
                    return model;
                }
            }
        }
    }

    /// Base rules alone, with no attribute, and with conflicts as they come. The start rule `r0` leads
    /// to every rule, and each token is a literal of one letter.
    pub fn draw_bare(seed: u64, shape: Shape) -> Model {
        let mut rng = Rng::with_seed(seed);
        let letters = rng.usize(3..8);
        rules::connected(&mut rng, shape, letters)
    }
}

fn wanted_features(rng: &mut Rng, style: Style, target: Target) -> BTreeSet<Feature> {
    // Some grammars have few features, so that a feature also meets the fast paths that others turn off.
    let percent = one_of(rng, &[8, 20, 20, 35]);
    let mut wanted = BTreeSet::new();
    for &feature in Feature::ALL {
        let percent = match feature {
            Feature::SkippedTokens | Feature::Bindings => 75,
            Feature::Actions if target == Target::Compiler => 80,
            Feature::TryActions | Feature::MidRuleActions | Feature::Views => 40,
            Feature::Looks => percent + 10,
            // Any of the five brings a whole table of operators.
            Feature::LeftOperators
            | Feature::RightOperators
            | Feature::NonassocOperators
            | Feature::PrefixOperators
            | Feature::PostfixOperators
            | Feature::Levels => percent / 3,
            _ => percent,
        };
        if rng.u8(..100) < percent {
            wanted.insert(feature);
        }
    }
    if target == Target::Interpreter {
        wanted.remove(&Feature::States);
        wanted.remove(&Feature::TryActions);
    }
    if target == Target::Interpreter || style == Style::AnyTokens {
        wanted.remove(&Feature::ExternalLexer);
    }
    if wanted.contains(&Feature::ExternalLexer) {
        wanted.retain(|feature| feature.can_meet(Feature::ExternalLexer));
    }
    if wanted.contains(&Feature::States) {
        wanted.insert(Feature::Actions);
    }
    wanted
}

/// A grammar that is being drawn.
struct Draft {
    rng: Rng,
    style: Style,
    wanted: BTreeSet<Feature>,
    model: Model,
    /// The tokens with numbers below this are those of the base.
    base_tokens: usize,
    base_rules: usize,
    /// The characters that no fresh token has yet.
    fresh_literals: Vec<char>,
    /// Two fresh tokens that only stand around something, once some idiom has needed them.
    brackets: Option<Brackets>,
}

impl Draft {
    fn new(mut rng: Rng, style: Style, wanted: BTreeSet<Feature>) -> Draft {
        let mut fresh_literals: Vec<char> = FRESH_LITERALS.chars().collect();
        rng.shuffle(&mut fresh_literals);
        Draft {
            rng,
            style,
            wanted,
            model: Model::default(),
            base_tokens: 0,
            base_rules: 0,
            fresh_literals,
            brackets: None,
        }
    }

    /// Goes through the stages, and gives the grammar if it has sentences.
    fn finish(mut self) -> Option<Model> {
        self.add_base();
        if !self.scatters_modes() {
            self.add_idioms();
        }
        self.spell_tokens();
        if self.fresh_literals.is_empty() || Cfg::as_written(&self.model).has_cycle() {
            return None;
        }
        self.add_actions();
        let oracle = Oracle::new(&self.model);
        if exceptions::is_excepted(&oracle.cfg) || !texts::has_sentences(&oracle) {
            return None;
        }
        Some(self.model)
    }

    fn wants(&self, feature: Feature) -> bool {
        self.wanted.contains(&feature)
    }

    /// Whether tokens switch modes with no regard to the rules. Any rule that needs one token after another
    /// could then be stuck in the wrong mode, so such a grammar has no idioms.
    fn scatters_modes(&self) -> bool {
        self.style == Style::AnyTokens && self.wants(Feature::Modes)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.rng.usize(..count) == 0
    }

    fn add_token(&mut self, token: Token) -> TokenId {
        self.model.tokens.push(token);
        self.model.tokens.len() - 1
    }

    /// A new literal token. A draft that uses up the literals is thrown away.
    fn fresh_token(&mut self) -> TokenId {
        let literal = self.fresh_literals.pop().unwrap_or('_');
        self.add_token(Token::new(Matcher::Literal(literal.into())))
    }

    fn fresh(&mut self) -> Item {
        Item::Token(self.fresh_token())
    }

    fn brackets(&mut self) -> Brackets {
        let brackets = self.brackets.unwrap_or_else(|| Brackets {
            open: self.fresh_token(),
            close: self.fresh_token(),
        });
        *self.brackets.insert(brackets)
    }

    /// Takes the number of a rule that is yet to be written, so that it can call itself.
    fn reserve_rule(&mut self) -> RuleId {
        self.model.rules.push(Rule::default());
        self.model.rules.len() - 1
    }

    fn define(&mut self, rule: RuleId, requests: Requests, alternatives: Vec<Vec<Item>>) {
        self.model.rules[rule].requests = requests;
        self.model.rules[rule].alternatives =
            alternatives.into_iter().map(Alternative::of).collect();
    }

    fn add_rule(&mut self, requests: Requests, alternatives: Vec<Vec<Item>>) -> Item {
        let rule = self.reserve_rule();
        self.define(rule, requests, alternatives);
        Item::call(rule)
    }

    /// Replaces one use of a base token by the item that `build` makes from it.
    fn replace_token(&mut self, build: impl FnOnce(&mut Draft, Item) -> Item) {
        let base_tokens = self.base_tokens;
        let is_base = |item: &Item| matches!(item, Item::Token(token) if *token < base_tokens);
        let count = self
            .model
            .items()
            .into_iter()
            .filter(|item| is_base(item))
            .count();
        if count == 0 {
            return;
        }
        // The use is marked first, since `build` may add more uses.
        let mark = Item::Token(TokenId::MAX);
        let chosen = self.rng.usize(..count);
        let mut seen = 0;
        let mut original = mark.clone();
        self.model.change_items(&mut |item| {
            if is_base(item) {
                if seen == chosen {
                    std::mem::swap(item, &mut original);
                }
                seen += 1;
            }
        });
        let replacement = build(self, original);
        self.model.change_items(&mut |item| {
            if *item == mark {
                *item = replacement.clone();
            }
        });
    }
}

pub(crate) fn one_of<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}
