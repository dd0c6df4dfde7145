//! Picks the rules that only dispatch, to be inlined into their callers.

use super::{Block, CallKind, Function, Statement};
use crate::grammar::{Action, Bnf, Effect, NonterminalId};

/// A rule is inlined if its alternatives times its calls are no more than this.
const MOST_INLINED: usize = 48;

fn visit_callees(block: &Block, visit: &mut dyn FnMut(NonterminalId)) {
    for statement in &block.statements {
        match statement {
            Statement::Call { call, .. } => visit(call.callee),
            _ => statement
                .blocks()
                .iter()
                .for_each(|block| visit_callees(block, visit)),
        }
    }
}

/// Most calls of such a rule match one token, which costs less than the call itself. One that would
/// hold another is left out, so that the copies do not multiply.
pub fn mark_inlined_rules(functions: &mut [Function], bnf: &Bnf) {
    let (mut calls, mut is_candidate) = (vec![1; bnf.len()], vec![false; bnf.len()]);
    functions
        .iter()
        .for_each(|function| visit_callees(&function.body, &mut |callee| calls[callee] += 1));
    for function in &*functions {
        let arms = function.body.as_choice().map_or(&[][..], |choice| choice.1);
        let jumps = function.body.has(&|statement| {
            matches!(
                statement,
                Statement::Call {
                    kind: CallKind::Tail,
                    ..
                }
            )
        });
        let short_count = arms.iter().filter(|arm| arm.is_short()).count();
        is_candidate[function.rule] = short_count > 1
            && 2 * short_count >= arms.len()
            && !jumps
            && bnf[function.rule].parameters().is_empty()
            && arms.len() * calls[function.rule] <= MOST_INLINED;
    }
    for function in functions
        .iter_mut()
        .filter(|function| is_candidate[function.rule])
    {
        let mut holds_another = false;
        for arm in function
            .body
            .as_choice()
            .iter()
            .flat_map(|choice| choice.1)
            .filter(|arm| arm.is_short())
        {
            visit_callees(arm, &mut |callee| holds_another |= is_candidate[callee]);
        }
        function.is_inlined = !holds_another;
    }
}

pub fn mark_handing_on(functions: &mut [Function], bnf: &Bnf) {
    let (mut can_hand_on, mut hands_on) = (vec![false; bnf.len()], vec![false; bnf.len()]);
    for function in functions.iter().filter(|function| function.is_inlined) {
        can_hand_on[function.rule] = bnf[function.rule]
            .signature
            .as_ref()
            .is_some_and(|signature| signature.ty.is_some());
    }
    for Function { body, is_live, .. } in &mut *functions {
        mark_calls(body, is_live, &mut |callee| {
            hands_on[callee] |= can_hand_on[callee];
            can_hand_on[callee]
        });
    }
    functions
        .iter_mut()
        .for_each(|function| function.hands_on = hands_on[function.rule]);
}

/// Marks the calls whose value goes into a list, through steps that do not need the cursor.
fn mark_calls(block: &mut Block, is_live: &[bool], agrees: &mut dyn FnMut(NonterminalId) -> bool) {
    let mut leads_to_push = false;
    for statement in block.statements.iter_mut().rev() {
        leads_to_push = match statement {
            Statement::Mark(mark) => leads_to_push && !is_live[*mark],
            Statement::Step(placed) if placed.step.depth == 0 => match &placed.step.effect {
                Effect::Push => is_live[placed.value],
                Effect::Reduce(form) => {
                    leads_to_push
                        && placed.witness.is_none()
                        && !form.action().is_some_and(Action::needs_span)
                }
                _ => false,
            },
            Statement::Call {
                call,
                value,
                hands_on,
                ..
            } => {
                *hands_on = leads_to_push && is_live[*value] && agrees(call.callee);
                false
            }
            _ => {
                statement
                    .blocks_mut()
                    .iter_mut()
                    .for_each(|inner| mark_calls(inner, is_live, agrees));
                false
            }
        };
    }
}
