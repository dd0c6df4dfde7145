//! Finds the default labels: for each alternative and kind of child, that of the first such child.
//!
//! Any choice would be right, since a child with another label gets a record. The first child is
//! the best choice, because it is the one that rewrites read before they know its parent: a left
//! operand, or a common prefix.

use super::{Alternatives, Label, kind_of_rule};
use crate::grammar::{Bnf, NonterminalId, Production, Symbol};
use crate::plan::{Block, Statement};
use crate::views::bindings::elements;
use ll1_format::{AlternativeId, ChildKind};
use std::collections::{BTreeMap, HashSet};

pub struct Defaults {
    alternatives: BTreeMap<AlternativeId, AlternativeDefaults>,
}

#[derive(Default)]
struct AlternativeDefaults {
    labels: BTreeMap<ChildKind, Label>,
    /// Whether some child has another label than the default for its kind.
    has_exception: bool,
}

impl Defaults {
    pub fn new(alternatives: &Alternatives, written: &Bnf) -> Self {
        let mut all = BTreeMap::new();
        for (id, alternative) in alternatives.all() {
            let mut walk = Walk {
                written,
                entered_helpers: HashSet::new(),
                found: AlternativeDefaults::default(),
            };
            let production = &written[alternative.rule].productions[alternative.index];
            walk.production(production, &Label::default());
            all.insert(id, walk.found);
        }
        Defaults { alternatives: all }
    }

    /// Each default label, with the parent and the kind of child that it is for.
    pub fn all(&self) -> impl Iterator<Item = (AlternativeId, ChildKind, &Label)> {
        self.alternatives.iter().flat_map(|(&parent, defaults)| {
            let labels = defaults.labels.iter();
            labels.map(move |(&child, label)| (parent, child, label))
        })
    }

    /// Whether a `child` of a node of `parent` has `label` by default.
    pub fn is(&self, parent: AlternativeId, child: ChildKind, label: &Label) -> bool {
        self.alternatives[&parent].labels.get(&child) == Some(label)
    }

    /// Whether `block` makes a node in which some child needs a record.
    pub fn has_exception_in(&self, block: &Block, alternatives: &Alternatives) -> bool {
        block.has(&|statement| match statement {
            Statement::Step(placed) => alternatives
                .made_by(placed)
                .is_some_and(|node| self.alternatives[&node].has_exception),
            _ => false,
        })
    }
}

/// Visits the children of one alternative from left to right. Groups nest only so deep, and each
/// helper is entered only once, so the recursion is bounded.
struct Walk<'a> {
    written: &'a Bnf,
    entered_helpers: HashSet<NonterminalId>,
    found: AlternativeDefaults,
}

impl Walk<'_> {
    /// `outer` holds the names that the value of `production` is bound to.
    fn production(&mut self, production: &Production, outer: &Label) {
        for element in elements(production) {
            let name = element.name.as_ref().map(|name| name.text.as_str());
            let label = if element.makes_value {
                outer.with_inner(name)
            } else {
                Label::default().with_inner(name)
            };
            match element.symbol {
                Symbol::Token(token) => self.child(ChildKind::Token(token.encoded()), label),
                Symbol::Call(call) => match kind_of_rule(call.callee, self.written) {
                    Some(kind) => self.child(kind, label),
                    None => self.helper(call.callee, &label),
                },
                Symbol::Step(_) => {}
            }
        }
    }

    fn helper(&mut self, helper: NonterminalId, label: &Label) {
        if self.entered_helpers.insert(helper) {
            for production in &self.written[helper].productions {
                self.production(production, label);
            }
        }
    }

    fn child(&mut self, kind: ChildKind, label: Label) {
        match self.found.labels.get(&kind) {
            Some(default) => self.found.has_exception |= *default != label,
            None => _ = self.found.labels.insert(kind, label),
        }
    }
}
