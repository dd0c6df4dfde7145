//! Finds the values and marks that the user's code or the rule's result needs.

use super::{Block, Function, PlacedStep, Statement, Var};
use crate::grammar::{Action, Bnf, Effect, Outcome};
use crate::graph;

struct Uses {
    /// For each variable, those that it is made from.
    sources: Vec<Vec<Var>>,
    needed: Vec<Var>,
}

pub fn mark(function: &mut Function, bnf: &Bnf) {
    let mut uses = Uses {
        sources: vec![Vec::new(); function.is_live.len()],
        needed: Vec::new(),
    };
    let is_typed = bnf[function.rule]
        .signature
        .as_ref()
        .is_some_and(|signature| signature.ty.is_some());
    uses.needed.extend(is_typed.then_some(function.body.value));
    uses.block(&function.body);
    function.is_live = graph::reachable(&uses.sources, uses.needed);
}

impl Uses {
    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            match *statement {
                Statement::Step(ref placed) => self.step(placed),
                Statement::Choice { value, .. } => self.branches(statement, value),
                Statement::Loop {
                    initial,
                    carried,
                    value,
                    ..
                } => {
                    self.sources[carried].push(initial);
                    self.branches(statement, value);
                }
                Statement::Mark(_) | Statement::Token { .. } | Statement::Call { .. } => {}
            }
        }
    }

    fn branches(&mut self, statement: &Statement, value: Var) {
        for block in statement.blocks() {
            self.sources[block.continues.unwrap_or(value)].push(block.value);
            self.block(block);
        }
    }

    fn step(
        &mut self,
        PlacedStep {
            step,
            inputs,
            value,
            marks,
            witness,
            ..
        }: &PlacedStep,
    ) {
        if let Some(witness) = witness {
            self.sources[*value].push(witness.value);
            self.block(witness);
        }
        if step.effect.action().is_some_and(Action::needs_span) {
            self.needed.extend(marks);
        }
        match &step.effect {
            Effect::Reduce(form) => match &form.outcome {
                Outcome::Action(_) => {
                    let is_bound = |index: &usize| {
                        form.bindings[*index]
                            .as_ref()
                            .is_some_and(|pattern| pattern.text != "_")
                    };
                    self.needed.extend(
                        (form.bound_early..inputs.len())
                            .filter(is_bound)
                            .map(|index| inputs[index]),
                    );
                }
                Outcome::Elements(elements) => {
                    self.sources[*value].extend(elements.iter().map(|&index| inputs[index]))
                }
            },
            Effect::Span(_) | Effect::Text(_) => self.sources[*value].extend(marks),
            Effect::Bind(_) => self.needed.push(*value),
            Effect::Some | Effect::Push => self.sources[*value].extend(inputs),
            _ => {}
        }
    }
}
