//! Numbers the forms that a node can have: a rule, by one of its alternatives.

use crate::collections::Numbering;
use crate::grammar::{Effect, Grammar};
use crate::plan::PlacedStep;
use ll1_format::AlternativeId;

#[derive(Default)]
pub struct Forms(Numbering);

/// The declaration and the alternative of the node that a step makes.
fn key(placed: &PlacedStep, grammar: &Grammar<'_>) -> Option<[usize; 2]> {
    let Effect::Reduce(form) = &placed.step.effect else {
        return None;
    };
    let (signature, alternative) = form.node.as_ref()?;
    Some([
        signature.declaration,
        grammar.first_alternative(form.home) + alternative,
    ])
}

impl Forms {
    /// The form of the node that a step makes, if it makes one. It is added if it is new.
    pub(super) fn number(
        &mut self,
        placed: &PlacedStep,
        grammar: &Grammar<'_>,
    ) -> Option<AlternativeId> {
        Some(AlternativeId(
            self.0.number(&key(placed, grammar)?) as u16 + 1,
        ))
    }

    pub fn get(&self, placed: &PlacedStep, grammar: &Grammar<'_>) -> Option<AlternativeId> {
        Some(AlternativeId(
            self.0.get(&key(placed, grammar)?)? as u16 + 1,
        ))
    }

    /// The declaration and the alternative of each, in order.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        self.0.keys.iter().flatten().copied()
    }
}
