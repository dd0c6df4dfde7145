//! Gives each step the variables that it works on, and a type witness where it needs one.

use super::{Builder, Draft, Stacked};
use crate::grammar::{Effect, NonterminalId, Step};
use crate::limits;
use crate::plan::{Block, Marks, PlacedStep, Statement, Var};
use crate::report::Diagnostic;
use std::mem;

impl Builder<'_> {
    /// Writes `step`, and replaces its inputs on the stack with its result.
    pub(super) fn step(&mut self, step: &Step, draft: &mut Draft) -> Result<(), Diagnostic> {
        if step.depth > limits::ELEMENTS {
            let limit = format!("{} elements in a common prefix", limits::ELEMENTS);
            return Err(self.limit_error(&limit));
        }
        let (input_count, result_count) = step.effect.arity();
        // The values from `top` up belong to the symbols that a rewrite has moved the step past.
        let top = draft.stack.len() - step.depth;
        let input_range = top - input_count..top;

        let end = self.mark_before(top, draft);
        let start_of_last = |count: usize| match count {
            0 => end,
            _ => draft.stack[top - count].start,
        };
        // A mid-rule action takes no inputs, but its span covers the elements before it.
        let covered_count = match step.effect {
            Effect::Action(_, count) | Effect::Span(count) | Effect::Text(count) => count,
            _ => input_count,
        };
        let marks = Marks {
            start: start_of_last(covered_count),
            end,
        };
        let start = start_of_last(input_count);

        let stacked_inputs = &draft.stack[input_range.clone()];
        let inputs: Vec<Var> = stacked_inputs.iter().map(|input| input.value).collect();
        let value = match step.effect {
            Effect::Bind(_) | Effect::Push | Effect::Drop => inputs[0],
            _ => self.new_variable(),
        };
        let covers_call = input_count == draft.stack.len();
        let result = (result_count == 1).then_some(Stacked { value, start });
        draft.stack.splice(input_range, result);

        let type_witness = self.type_witness(&step.effect)?;
        draft.statements.push(Statement::Step(PlacedStep {
            step: step.clone(),
            inputs,
            value,
            marks,
            covers_call,
            type_witness,
        }));
        Ok(())
    }

    /// The construct that `effect` belongs to, as it was written, if the step has been moved out of
    /// it and needs it for a type.
    ///
    /// Factoring `x? "a" | x "b"` can leave the `None` of `x?` in one branch and its `Some` in another,
    /// with nothing to tell the compiler that they have the same type.
    fn type_witness(&mut self, effect: &Effect) -> Result<Option<Block>, Diagnostic> {
        let Some(home) = self.home_that_gives_type(effect) else {
            return Ok(None);
        };
        if home == self.source {
            return Ok(None);
        }
        let rewritten = mem::replace(&mut self.bnf, self.written);
        let type_witness = self.whole_block(home)?;
        self.bnf = rewritten;
        Ok(Some(type_witness))
    }

    /// The group, `?` or repetition whose other productions may be needed to infer the type of the
    /// value of `effect`. An alternative of a rule needs none, since the rule declares its type.
    fn home_that_gives_type(&self, effect: &Effect) -> Option<NonterminalId> {
        match effect {
            Effect::None(home) | Effect::NewList(home) => Some(*home),
            Effect::Reduce(reduction) => {
                let is_action_in_group = reduction.node.is_none() && reduction.action().is_some();
                let has_siblings = self.written[reduction.home].productions.len() > 1;
                (is_action_in_group && has_siblings).then_some(reduction.home)
            }
            _ => None,
        }
    }
}
