//! What a tree needs to know to name its nodes.
//!
//! These tables stand apart from [`Tables`](crate::Tables), so that a program which builds no tree does not link them.

use crate::{AlternativeId, List, Text, U16s};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NodeTables {
    /// The declared rules, in the order of the `Rule` enum.
    pub rules: List<RuleText>,
    /// Two numbers for each [`AlternativeId`]: its rule, and its number within that rule.
    pub alternatives: U16s,
}

/// A rule as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleText {
    pub name: Text,
    /// The symbols of each alternative, without bindings and actions.
    pub alternatives: List<Text>,
}

impl NodeTables {
    /// The index of the rule that `alternative` belongs to.
    #[inline]
    pub fn rule_of(&self, alternative: AlternativeId) -> u16 {
        self.alternatives.get(2 * alternative.index() - 2)
    }

    /// The number of `alternative` within its rule, from 0. Under `#[ast]`, each further use of a
    /// template goes on counting where the use before it stopped.
    #[inline]
    pub fn number_of(&self, alternative: AlternativeId) -> u16 {
        self.alternatives.get(2 * alternative.index() - 1)
    }

    /// Some alternative of the rule with the index `rule`.
    pub fn any_alternative_of(&self, rule: u16) -> Option<AlternativeId> {
        let count = (self.alternatives.len() / 2) as u16;
        (1..=count)
            .map(AlternativeId)
            .find(|&alternative| self.rule_of(alternative) == rule)
    }
}
