//! The features that a grammar can have, and a table of how often each pair of them has met.
//!
//! A feature counts only if it is found in the finished model, whatever `draw` set out to do.

use crate::model::{
    ActionKind, Alternative, Binding, Condition, Fixity, Item, Lookahead, Model, Name, RepeatKind,
    Requests, Token,
};
use crate::oracle::Cfg;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// Declares the enum together with the list of its variants.
macro_rules! features {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Feature {
            $($(#[$doc])* $name,)*
        }

        impl Feature {
            pub const ALL: &[Feature] = &[$(Feature::$name,)*];
        }
    };
}

features! {
    Groups,
    Optionals,
    Stars,
    Pluses,
    Lists,
    Bindings,
    BindingsInGroups,
    /// One alternative binds the same name twice.
    NamesBoundTwice,
    LeftOperators,
    RightOperators,
    NonassocOperators,
    PrefixOperators,
    PostfixOperators,
    Levels,
    LeftRecursion,
    LeftFactor,
    Greedy,
    CountedLookahead,
    OpenLookahead,
    ContextualTokens,
    /// A contextual literal that a pattern matches too.
    SoftKeywords,
    /// A `#[when]` that names no state.
    Conditions,
    /// Two tokens can start with the same character, and one of them is a pattern.
    OverlappingPatterns,
    Looks,
    SkippedTokens,
    Modes,
    Indentation,
    Templates,
    Bytes,
    Actions,
    TryActions,
    MidRuleActions,
    /// A `#[when]` that reads a state.
    States,
    Parameters,
    Views,
    ExternalLexer,
}

impl Feature {
    /// Whether only a compiled parser can show that the feature works.
    pub fn needs_rust(self) -> bool {
        use Feature::*;
        matches!(
            self,
            Actions | TryActions | MidRuleActions | States | Parameters | Views | ExternalLexer
        )
    }

    /// Whether one grammar can have both features. An external lexer replaces ll1's own.
    pub fn can_meet(self, other: Feature) -> bool {
        use Feature::*;
        let needs_own_lexer = |feature| {
            matches!(
                feature,
                Conditions
                    | States
                    | OverlappingPatterns
                    | Looks
                    | SkippedTokens
                    | Modes
                    | Indentation
                    | Bytes
            )
        };
        !(self == ExternalLexer && needs_own_lexer(other)
            || other == ExternalLexer && needs_own_lexer(self))
    }

    /// The features of a model.
    pub fn of(model: &Model) -> BTreeSet<Feature> {
        let all = Feature::ALL.iter().copied();
        all.filter(|feature| feature.is_in(model)).collect()
    }

    pub fn is_in(self, model: &Model) -> bool {
        if model.is_external && !self.can_meet(Feature::ExternalLexer) {
            return false;
        }
        let any_item = |test: &dyn Fn(&Item) -> bool| model.items().into_iter().any(test);
        let any_token = |test: &dyn Fn(&Token) -> bool| model.tokens.iter().any(test);
        let any_alternative =
            |test: &dyn Fn(&Alternative) -> bool| model.alternatives().into_iter().any(test);
        let any_request = |test: &dyn Fn(Requests) -> bool| {
            (0..model.rules.len()).any(|rule| test(model.requests_of(rule)))
        };
        let any_repeat = |test: &dyn Fn(RepeatKind) -> bool| {
            any_item(&|item| matches!(item, Item::Repeat(repeat) if test(repeat.kind)))
        };
        let has_fixity = |fixity: Fixity| {
            any_alternative(&|alternative| {
                alternative.operator.map(|operator| operator.fixity) == Some(fixity)
            })
        };
        match self {
            Feature::Groups => any_item(&|item| matches!(item, Item::Group(_))),
            Feature::Optionals => any_repeat(&|kind| kind == RepeatKind::Optional),
            Feature::Stars => any_repeat(&|kind| kind == RepeatKind::Star),
            Feature::Pluses => any_repeat(&|kind| kind == RepeatKind::Plus),
            Feature::Lists => any_repeat(&|kind| matches!(kind, RepeatKind::List { .. })),
            Feature::Bindings => any_alternative(&has_binding),
            Feature::BindingsInGroups => any_item(&|item| match item {
                Item::Group(alternatives) => alternatives.iter().any(has_binding),
                _ => false,
            }),
            Feature::NamesBoundTwice => any_alternative(&|alternative| {
                let names = names_bound_by(alternative);
                names.iter().collect::<BTreeSet<_>>().len() < names.len()
            }),
            Feature::LeftOperators => has_fixity(Fixity::Left),
            Feature::RightOperators => has_fixity(Fixity::Right),
            Feature::NonassocOperators => has_fixity(Fixity::Nonassoc),
            Feature::PrefixOperators => has_fixity(Fixity::Prefix),
            Feature::PostfixOperators => has_fixity(Fixity::Postfix),
            Feature::Levels => {
                any_item(&|item| matches!(item, Item::Call(call) if call.level.is_some()))
            }
            Feature::LeftRecursion => has_left_recursion_without_levels(model),
            Feature::LeftFactor => any_request(&|requests| requests.left_factor),
            Feature::Greedy => {
                any_request(&|requests| requests.greedy)
                    || any_alternative(&|alternative| alternative.is_greedy)
                    || any_item(&|item| matches!(item, Item::Repeat(repeat) if repeat.is_greedy))
            }
            Feature::CountedLookahead => {
                any_request(&|requests| matches!(requests.lookahead, Some(Lookahead::Counted(_))))
            }
            Feature::OpenLookahead => {
                any_request(&|requests| requests.lookahead == Some(Lookahead::Open))
            }
            Feature::ContextualTokens => any_token(&|token| token.is_contextual),
            Feature::SoftKeywords => any_token(&|token| is_soft_keyword(model, token)),
            Feature::Conditions => {
                any_token(&|token| token.condition == Some(Condition::OddLength))
            }
            Feature::OverlappingPatterns => has_overlapping_patterns(model),
            Feature::Looks => any_token(&|token| {
                token
                    .pattern()
                    .is_some_and(|pattern| pattern.looks_around())
            }),
            Feature::SkippedTokens => any_token(&|token| token.is_skip),
            Feature::Modes => any_token(&|token| token.pushes.is_some()),
            Feature::Indentation => model.indentation.is_some(),
            Feature::Templates => model.rules.iter().any(|rule| rule.is_template),
            Feature::Bytes => model.is_bytes,
            Feature::Actions => model.has_actions,
            Feature::TryActions => any_alternative(&|alternative| {
                alternative.action.as_ref().map(|action| action.kind) == Some(ActionKind::Try)
            }),
            Feature::MidRuleActions => any_item(&|item| matches!(item, Item::Action(_))),
            Feature::States => model.has_state_condition(),
            Feature::Parameters => model.rules.iter().any(|rule| rule.has_parameter),
            Feature::Views => model.has_views,
            Feature::ExternalLexer => model.is_external,
        }
    }
}

fn names_bound_by(alternative: &Alternative) -> Vec<Name> {
    let mut names = Vec::new();
    for element in &alternative.elements {
        if let Binding::Named(name) = element.binding {
            names.push(name);
        }
    }
    names
}

fn has_binding(alternative: &Alternative) -> bool {
    !names_bound_by(alternative).is_empty()
}

fn has_left_recursion_without_levels(model: &Model) -> bool {
    let cfg = Cfg::as_written(model);
    cfg.left_recursive().into_iter().any(|nonterminal| {
        let rule = &model.rules[cfg.nonterminals[nonterminal].rule];
        rule.alternatives
            .iter()
            .all(|alternative| alternative.operator.is_none())
    })
}

fn is_soft_keyword(model: &Model, token: &Token) -> bool {
    let Some(word) = token.literal() else {
        return false;
    };
    let is_name = |other: &Token| other.pattern().is_some() && other.matches_whole(word.as_bytes());
    token.is_contextual
        && word.chars().all(char::is_alphanumeric)
        && model.tokens.iter().any(is_name)
}

fn has_overlapping_patterns(model: &Model) -> bool {
    (b' '..=b'~').any(|byte| {
        let starters: Vec<&Token> = model
            .tokens
            .iter()
            .filter(|token| token.can_start_with(&[byte], 0))
            .collect();
        starters.len() > 1 && starters.iter().any(|token| token.pattern().is_some())
    })
}

/// For each pair of some features, how many grammars had both. It displays as a triangle, whose
/// diagonal counts the grammars with one feature.
#[derive(Clone, Debug)]
pub struct Pairs {
    features: Vec<Feature>,
    counts: BTreeMap<(Feature, Feature), usize>,
}

impl Pairs {
    pub fn among(features: impl IntoIterator<Item = Feature>) -> Pairs {
        let features: Vec<Feature> = features.into_iter().collect();
        let mut counts = BTreeMap::new();
        for (index, &row) in features.iter().enumerate() {
            for &column in &features[..=index] {
                if row.can_meet(column) {
                    counts.insert((row, column), 0);
                }
            }
        }
        Pairs { features, counts }
    }

    /// Counts a grammar with these features.
    pub fn add(&mut self, features: &BTreeSet<Feature>) {
        for ((row, column), count) in &mut self.counts {
            if features.contains(row) && features.contains(column) {
                *count += 1;
            }
        }
    }

    /// The pairs that can exist, and that no grammar has had.
    pub fn missing(&self) -> Vec<(Feature, Feature)> {
        let at_zero = self.counts.iter().filter(|(_, count)| **count == 0);
        at_zero.map(|(pair, _)| *pair).collect()
    }
}

impl fmt::Display for Pairs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, &row) in self.features.iter().enumerate() {
            write!(f, "{index:2} {:20}", format!("{row:?}"))?;
            for &column in &self.features[..=index] {
                match self.counts.get(&(row, column)) {
                    Some(count) => write!(f, "{count:5}")?,
                    None => write!(f, "{:>5}", "-")?,
                }
            }
            writeln!(f)?;
        }
        write!(f, "{:23}", "")?;
        for index in 0..self.features.len() {
            write!(f, "{index:5}")?;
        }
        let least = self.counts.values().min().unwrap_or(&0);
        write!(
            f,
            "\n{} pairs; the rarest was drawn {least} times",
            self.counts.len()
        )
    }
}
