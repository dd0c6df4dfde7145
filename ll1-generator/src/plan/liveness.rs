//! Finds the variables that the user's code or the rule's result needs.
//!
//! One pass over a function notes which variables are needed outright, and what each variable is
//! made from. A variable is live if a needed variable is made from it, directly or not. So in
//! `s = "a"*;` the list is dead and is never built, since the rule has no value.

use super::{Block, Function, PlacedStep, Statement, Var, is_typed};
use crate::grammar::{Action, Bnf, Effect, Outcome, Reduction};
use crate::graph;

/// Fills in `function.is_live`.
pub fn mark(function: &mut Function, bnf: &Bnf) {
    let mut uses = Uses {
        sources: vec![Vec::new(); function.is_live.len()],
        needed: Vec::new(),
    };
    if is_typed(bnf, function.rule) {
        uses.needed.push(function.body.value);
    }
    uses.block(&function.body);
    function.is_live = graph::reachable(&uses.sources, uses.needed);
}

struct Uses {
    /// For each variable, the variables that it is made from.
    sources: Vec<Vec<Var>>,
    /// The variables that the user's code reads, and the rule's result.
    needed: Vec<Var>,
}

impl Uses {
    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            match statement {
                Statement::Mark(_) | Statement::Token { .. } | Statement::Call { .. } => {}
                Statement::Step(placed) => self.step(placed),
                Statement::Choice { arms, value, .. } => {
                    for arm in arms {
                        self.inner_block(arm, *value);
                    }
                }
                Statement::Loop {
                    initial,
                    carried,
                    body,
                    value,
                } => {
                    self.sources[*carried].push(*initial);
                    self.inner_block(body, *value);
                }
            }
        }
    }

    /// Visits a block whose value goes to `result`, unless it goes to the next turn of a loop.
    fn inner_block(&mut self, block: &Block, result: Var) {
        let receiver = block.continues.unwrap_or(result);
        self.sources[receiver].push(block.value);
        self.block(block);
    }

    fn step(&mut self, placed: &PlacedStep) {
        let value = placed.value;
        let effect = &placed.step.effect;
        let marks = [placed.marks.start, placed.marks.end];
        if let Some(type_witness) = &placed.type_witness {
            self.sources[value].push(type_witness.value);
            self.block(type_witness);
        }
        if effect.action().is_some_and(Action::needs_span) {
            self.needed.extend(marks);
        }
        match effect {
            Effect::Reduce(reduction) => self.reduction(reduction, placed),
            Effect::Span(_) | Effect::Text(_) => self.sources[value].extend(marks),
            Effect::Bind(_) => self.needed.push(value),
            Effect::Some | Effect::Push => self.sources[value].extend(&placed.inputs),
            _ => {}
        }
    }

    fn reduction(&mut self, reduction: &Reduction, placed: &PlacedStep) {
        match &reduction.outcome {
            // An action always runs, and may read whatever is bound to a name.
            Outcome::Action(_) => {
                for index in reduction.bound_early..placed.inputs.len() {
                    let pattern = reduction.bindings[index].as_ref();
                    if pattern.is_some_and(|pattern| pattern.text != "_") {
                        self.needed.push(placed.inputs[index]);
                    }
                }
            }
            Outcome::Elements(indices) => {
                for &index in indices {
                    self.sources[placed.value].push(placed.inputs[index]);
                }
            }
        }
    }
}
