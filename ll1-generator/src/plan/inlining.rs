//! Picks the inlined rules, and the calls at which they hand their value straight to a list.
//!
//! A rule such as `value = NUMBER | STRING | "null" | array | object` only chooses. Most of its
//! calls match one token, which costs less than the call itself. So the choice and its short
//! alternatives are compiled into each caller, and each long alternative stays a function.

use super::{Block, Function, PlacedStep, Statement, is_typed};
use crate::grammar::{Action, Bnf, Effect, NonterminalId};

/// A rule is only inlined if its alternatives times its copies are no more than this.
const MOST_INLINED_ARMS: usize = 48;

/// Sets `is_inlined` on the functions that are worth inlining.
///
/// A rule whose short alternatives call another such rule is left out, so that the copies do not
/// multiply.
pub fn mark_inlined_rules(functions: &mut [Function], bnf: &Bnf) {
    // The function itself counts as one copy, and each call of it as another.
    let mut copies = vec![1; bnf.len()];
    for function in &*functions {
        visit_callees(&function.body, &mut |callee| copies[callee] += 1);
    }
    let mut is_eligible = vec![false; bnf.len()];
    for function in &*functions {
        is_eligible[function.rule] = is_worth_inlining(function, copies[function.rule], bnf);
    }
    for function in functions {
        if !is_eligible[function.rule] {
            continue;
        }
        let mut calls_eligible_rule = false;
        for arm in function.body.arms_of_sole_choice() {
            if arm.is_short() {
                visit_callees(arm, &mut |callee| {
                    calls_eligible_rule |= is_eligible[callee]
                });
            }
        }
        function.is_inlined = !calls_eligible_rule;
    }
}

/// Whether `function` is a choice among mostly short alternatives, and small enough to exist in so
/// many `copies`.
fn is_worth_inlining(function: &Function, copies: usize, bnf: &Bnf) -> bool {
    let arms = function.body.arms_of_sole_choice();
    let short_count = arms.iter().filter(|arm| arm.is_short()).count();
    short_count > 1
        && 2 * short_count >= arms.len()
        && !function.body.has_tail_call()
        && bnf[function.rule].parameters().is_empty()
        && arms.len() * copies <= MOST_INLINED_ARMS
}

/// Calls `visit` with the callee of each call in `block`, at any depth.
fn visit_callees(block: &Block, visit: &mut dyn FnMut(NonterminalId)) {
    for statement in &block.statements {
        if let Statement::Call { call, .. } = statement {
            visit(call.callee);
        }
        for inner in statement.blocks() {
            visit_callees(inner, visit);
        }
    }
}

/// Sets `hands_on` on each call of an inlined rule whose value goes into a list, and on the
/// functions of those rules.
pub fn mark_handing_on(functions: &mut [Function], bnf: &Bnf) {
    let mut marker = HandOnMarker {
        can_hand_on: vec![false; bnf.len()],
        hands_on: vec![false; bnf.len()],
    };
    for function in &*functions {
        marker.can_hand_on[function.rule] = function.is_inlined && is_typed(bnf, function.rule);
    }
    for function in &mut *functions {
        marker.mark_calls(&mut function.body, &function.is_live);
    }
    for function in functions {
        function.hands_on = marker.hands_on[function.rule];
    }
}

struct HandOnMarker {
    /// For each rule, whether it is inlined and has a value.
    can_hand_on: Vec<bool>,
    /// For each rule, whether some call of it has been marked.
    hands_on: Vec<bool>,
}

impl HandOnMarker {
    /// Marks the calls whose value goes into a list through steps that do not need the cursor. Those
    /// steps will form a closure, which cannot use the cursor while the callee has it.
    fn mark_calls(&mut self, block: &mut Block, is_live: &[bool]) {
        // Whether the statements after the present one lead to a `Push` in that way.
        let mut leads_to_push = false;
        for statement in block.statements.iter_mut().rev() {
            match statement {
                Statement::Mark(mark) => leads_to_push &= !is_live[*mark],
                Statement::Step(placed) if is_push(placed) => leads_to_push = is_live[placed.value],
                Statement::Step(placed) => leads_to_push &= can_run_in_closure(placed),
                Statement::Call {
                    call,
                    value,
                    hands_on,
                    ..
                } => {
                    *hands_on = leads_to_push && is_live[*value] && self.can_hand_on[call.callee];
                    self.hands_on[call.callee] |= *hands_on;
                    leads_to_push = false;
                }
                Statement::Token { .. } | Statement::Choice { .. } | Statement::Loop { .. } => {
                    for inner in statement.blocks_mut() {
                        self.mark_calls(inner, is_live);
                    }
                    leads_to_push = false;
                }
            }
        }
    }
}

/// Whether the step appends the value at the top of the stack to a list.
fn is_push(placed: &PlacedStep) -> bool {
    placed.step.depth == 0 && matches!(placed.step.effect, Effect::Push)
}

/// Whether the step is a reduction at the top of the stack that does not use the cursor.
fn can_run_in_closure(placed: &PlacedStep) -> bool {
    let Effect::Reduce(reduction) = &placed.step.effect else {
        return false;
    };
    placed.step.depth == 0
        && placed.type_witness.is_none()
        && !reduction.action().is_some_and(Action::needs_span)
}
