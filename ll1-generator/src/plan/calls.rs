//! Sorts out the calls: which become jumps, and which count as nesting.

use super::{Block, CallKind, Function, Statement, Var};
use crate::grammar::{Bnf, Call, Effect, Nonterminal, NonterminalId};

pub fn mark_tail_calls(function: &mut Function, bnf: &Bnf) {
    let rule = &bnf[function.rule];
    let is_typed = rule
        .signature
        .as_ref()
        .is_some_and(|signature| signature.ty.is_some());
    let can_jump = |call: &Call| {
        call.callee == function.rule && call.level == 0 && !borrows_locals(call, rule)
    };
    if !function.takes_level {
        mark_in(&mut function.body, is_typed, &can_jump);
    }
}

/// Follows the block's value backwards through steps that run none of the user's code.
fn mark_in(block: &mut Block, is_typed: bool, can_jump: &dyn Fn(&Call) -> bool) {
    let mut wanted: Var = block.value;
    for statement in block
        .statements
        .iter_mut()
        .rev()
        .filter(|_| block.continues.is_none())
    {
        match statement {
            Statement::Mark(_) => continue,
            Statement::Step(placed) => match (&placed.step.effect, placed.inputs.last()) {
                (Effect::Reduce(form), Some(&last))
                    if form.passes_last()
                        && form.action().is_none_or(|action| !action.is_fallible)
                        && placed.value == wanted =>
                {
                    wanted = last;
                    continue;
                }
                (Effect::Enter(..), _) => {}
                (effect, _)
                    if effect.action().is_none() && !(is_typed && placed.value == wanted) =>
                {
                    continue;
                }
                _ => {}
            },
            Statement::Call {
                call, kind, value, ..
            } if (*value == wanted || !is_typed) && can_jump(call) => *kind = CallKind::Tail,
            Statement::Choice { value, .. } | Statement::Loop { value, .. }
                if *value == wanted || !is_typed =>
            {
                statement
                    .blocks_mut()
                    .iter_mut()
                    .for_each(|block| mark_in(block, is_typed, can_jump));
            }
            _ => {}
        }
        break;
    }
}

/// Whether an argument may refer to a value that a jump would drop.
fn borrows_locals(call: &Call, rule: &Nonterminal) -> bool {
    let arguments = call
        .arguments
        .as_ref()
        .map(|code| code.squeezed())
        .unwrap_or_default();
    let mut arguments = arguments.split(',');
    rule.parameters().iter().any(|parameter| {
        let ty = parameter.ty.squeezed();
        let has_short_lifetime =
            ty.contains("'_") || ty.split('&').skip(1).any(|rest| !rest.starts_with('\''));
        arguments.next() != Some(&parameter.name.text) && has_short_lifetime
    })
}

fn visit_plain_calls(block: &mut Block, visit: &mut dyn FnMut(NonterminalId, &mut CallKind)) {
    for statement in &mut block.statements {
        match statement {
            Statement::Call {
                call,
                kind: kind @ CallKind::Plain,
                ..
            } => visit(call.callee, kind),
            _ => statement
                .blocks_mut()
                .iter_mut()
                .for_each(|block| visit_plain_calls(block, visit)),
        }
    }
}

/// Marks the back edges of a depth-first search from the start symbols: every cycle has one.
pub fn mark_nested_calls(functions: &mut [Function], starts: &[NonterminalId], count: usize) {
    let mut callees: Vec<Vec<NonterminalId>> = vec![Vec::new(); count];
    for function in &mut *functions {
        visit_plain_calls(&mut function.body, &mut |callee, _| {
            callees[function.rule].push(callee)
        });
    }
    let (mut is_seen, mut finished, mut clock) = (vec![false; count], vec![0; count], 0);
    for root in starts.iter().copied().chain((0..count).map(NonterminalId)) {
        let mut path: Vec<(NonterminalId, usize)> = Vec::new();
        let mut next = Some(root);
        loop {
            path.extend(
                next.filter(|&id| !std::mem::replace(&mut is_seen[id], true))
                    .map(|id| (id, 0)),
            );
            let Some((id, edge)) = path.last_mut() else {
                break;
            };
            next = callees[*id].get(*edge).copied();
            *edge += 1;
            if next.is_none() {
                clock += 1;
                finished[*id] = clock;
                path.pop();
            }
        }
    }
    for function in functions {
        visit_plain_calls(&mut function.body, &mut |callee, kind| {
            if finished[callee] >= finished[function.rule] {
                *kind = CallKind::Nested;
            }
        });
    }
}
