//! What a tree needs to know to name its nodes and their bindings.
//!
//! These tables stand apart from [`Tables`](crate::Tables), so that a program which builds no tree
//! does not link them.

use crate::{AlternativeId, LabelId, List, Text, TokenId, U16s};
use core::cmp::Ordering;

/// The names of a grammar's rules, alternatives and bindings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NodeTables {
    /// The declared rules, in the order of the `Rule` enum.
    pub rules: List<RuleText>,
    /// Two numbers for each [`AlternativeId`]: its rule, and its number within that rule.
    pub alternatives: U16s,
    /// For each [`LabelId`], its names with a space between them. The innermost binding is first.
    pub labels: List<Text>,
    /// The labels that children have unless the tree records another. A row is three numbers: the
    /// parent's [`AlternativeId`], the child's [`ChildKind::code`], and the [`LabelId`]. The rows
    /// are sorted, and there is no row for [`LabelId::UNBOUND`].
    pub default_labels: U16s,
}

/// A rule as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleText {
    pub name: Text,
    /// The symbols of each alternative, without bindings and actions.
    pub alternatives: List<Text>,
}

/// What a child of a rule's node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChildKind {
    Token(TokenId),
    /// A node of the rule that has this index in [`NodeTables::rules`].
    Rule(u16),
}

impl ChildKind {
    /// The kind as one number. Tokens count up from the bottom, and rules count down from the top.
    pub fn code(self) -> u16 {
        match self {
            ChildKind::Token(token) => token.0,
            ChildKind::Rule(rule) => u16::MAX - rule,
        }
    }
}

/// How many children of one node a binding can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    One,
    Optional,
    Many,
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

    /// The names of the bindings that `label` stands for, from the innermost to the outermost.
    pub fn names_of(&self, label: LabelId) -> impl Iterator<Item = &str> {
        self.labels[label.index()].split_ascii_whitespace()
    }

    /// The label of a `child` of a node of `parent`, if the tree records none for it.
    pub fn default_label(&self, parent: AlternativeId, child: ChildKind) -> LabelId {
        let table = &self.default_labels;
        let wanted = (parent.0, child.code());
        let mut rows = 0..table.len() / 3;
        while !rows.is_empty() {
            let middle = rows.start + rows.len() / 2;
            let key = (table.get(3 * middle), table.get(3 * middle + 1));
            match key.cmp(&wanted) {
                Ordering::Less => rows.start = middle + 1,
                Ordering::Equal => return LabelId(table.get(3 * middle + 2)),
                Ordering::Greater => rows.end = middle,
            }
        }
        LabelId::UNBOUND
    }
}
