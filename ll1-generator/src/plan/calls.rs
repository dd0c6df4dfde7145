//! Decides which calls become jumps, and which count as nesting.
//!
//! In `s = "a" s | "(" s ")" | ();` the first call of `s` is a tail call. It becomes a jump, so a
//! long run of `"a"` needs no stack. The second call is nested, and counts towards `#[max_depth]`.
//! Only one call on each recursive cycle has to count, so the other calls cost nothing extra.

use super::{Block, CallKind, Function, PlacedStep, Statement, Var, is_typed};
use crate::grammar::{Bnf, Call, Effect, Nonterminal, NonterminalId};

/// Marks the calls by which `function` calls itself and then only passes the value on.
pub fn mark_tail_calls(function: &mut Function, bnf: &Bnf) {
    if function.takes_level {
        return;
    }
    let finder = TailCallFinder {
        id: function.rule,
        rule: &bnf[function.rule],
        is_typed: is_typed(bnf, function.rule),
    };
    finder.mark_in(&mut function.body);
}

struct TailCallFinder<'a> {
    id: NonterminalId,
    rule: &'a Nonterminal,
    /// Whether the rule has a value. If it has none, it does not matter which value comes last.
    is_typed: bool,
}

impl TailCallFinder<'_> {
    /// Follows the value of `block` backwards, through the steps that a jump may leave out, to the
    /// statement that makes it.
    fn mark_in(&self, block: &mut Block) {
        if block.continues.is_some() {
            return;
        }
        let mut result = block.value;
        for statement in block.statements.iter_mut().rev() {
            match statement {
                Statement::Mark(_) => {}
                Statement::Step(placed) => match self.result_before(placed, result) {
                    Some(earlier) => result = earlier,
                    None => return,
                },
                Statement::Token { .. } => return,
                Statement::Call {
                    call, kind, value, ..
                } => {
                    if self.gives_result(*value, result) && self.can_jump(call) {
                        *kind = CallKind::Tail;
                    }
                    return;
                }
                Statement::Choice { value, .. } | Statement::Loop { value, .. } => {
                    if self.gives_result(*value, result) {
                        for inner in statement.blocks_mut() {
                            self.mark_in(inner);
                        }
                    }
                    return;
                }
            }
        }
    }

    /// Whether `value` can stand for the rule's result, which is in the variable `result`.
    fn gives_result(&self, value: Var, result: Var) -> bool {
        value == result || !self.is_typed
    }

    /// The variable that holds the rule's result before the step, given that `result` holds it
    /// afterwards. This is `None` if the step has to run, so that no call before it is a tail call.
    fn result_before(&self, placed: &PlacedStep, result: Var) -> Option<Var> {
        let effect = &placed.step.effect;
        let makes_result = placed.value == result;
        if let Effect::Reduce(reduction) = effect {
            let is_fallible = reduction.action().is_some_and(|action| action.is_fallible);
            if makes_result && reduction.passes_last() && !is_fallible {
                return placed.inputs.last().copied();
            }
        }
        let runs_user_code = matches!(effect, Effect::Enter(..)) || effect.action().is_some();
        if runs_user_code || (makes_result && self.is_typed) {
            return None;
        }
        Some(result)
    }

    fn can_jump(&self, call: &Call) -> bool {
        call.callee == self.id && call.level == 0 && !may_borrow_locals(call, self.rule)
    }
}

/// Whether an argument of `call` may refer to a value that a jump would drop. That is so if its
/// parameter has an unnamed lifetime, and the argument is anything but that parameter itself.
fn may_borrow_locals(call: &Call, rule: &Nonterminal) -> bool {
    let arguments = match &call.arguments {
        Some(code) => code.split_at_commas(),
        None => Vec::new(),
    };
    // A comma between `<` and `>`, or in the head of a closure, splits an argument in two.
    let are_split_right = arguments.len() == rule.parameters().len();
    let mut arguments = arguments.iter();
    for parameter in rule.parameters() {
        let is_passed_on = are_split_right && arguments.next() == Some(&parameter.name.text);
        if !is_passed_on && has_unnamed_lifetime(&parameter.ty.squeezed()) {
            return true;
        }
    }
    false
}

/// Whether the type `ty`, which is written without blanks, has a `'_` or a `&` without a lifetime.
fn has_unnamed_lifetime(ty: &str) -> bool {
    let mut after_ampersands = ty.split('&').skip(1);
    ty.contains("'_") || after_ampersands.any(|rest| !rest.starts_with('\''))
}

/// Marks at least one call on every cycle of plain calls as nested.
///
/// The marked calls are the back edges of a depth-first search from the start symbols. An edge is a
/// back edge if the search finishes its target no earlier than its source.
pub fn mark_nested_calls(
    functions: &mut [Function],
    starts: &[NonterminalId],
    nonterminal_count: usize,
) {
    let mut callees: Vec<Vec<NonterminalId>> = vec![Vec::new(); nonterminal_count];
    for function in &mut *functions {
        visit_plain_calls(&mut function.body, &mut |callee, _| {
            callees[function.rule].push(callee);
        });
    }
    let finish_times = finish_times(&callees, starts);
    for function in functions {
        visit_plain_calls(&mut function.body, &mut |callee, kind| {
            if finish_times[callee] >= finish_times[function.rule] {
                *kind = CallKind::Nested;
            }
        });
    }
}

/// A rule on the path of the depth-first search.
struct Visit {
    rule: NonterminalId,
    /// How many of the rule's callees the search has looked at.
    callees_done: usize,
}

/// For each nonterminal, when a depth-first search is done with it. The search begins at `starts`,
/// and then goes on to whatever they do not reach.
fn finish_times(callees: &[Vec<NonterminalId>], starts: &[NonterminalId]) -> Vec<usize> {
    let mut is_seen = vec![false; callees.len()];
    let mut finish_times = vec![0; callees.len()];
    let mut clock = 0;
    let all = (0..callees.len()).map(NonterminalId);
    for root in starts.iter().copied().chain(all) {
        if is_seen[root] {
            continue;
        }
        is_seen[root] = true;
        let mut path = vec![Visit {
            rule: root,
            callees_done: 0,
        }];
        while let Some(visit) = path.last_mut() {
            let Some(&callee) = callees[visit.rule].get(visit.callees_done) else {
                clock += 1;
                finish_times[visit.rule] = clock;
                path.pop();
                continue;
            };
            visit.callees_done += 1;
            if !is_seen[callee] {
                is_seen[callee] = true;
                path.push(Visit {
                    rule: callee,
                    callees_done: 0,
                });
            }
        }
    }
    finish_times
}

/// Calls `visit` with the callee and the kind of each plain call in `block`, at any depth.
fn visit_plain_calls(block: &mut Block, visit: &mut dyn FnMut(NonterminalId, &mut CallKind)) {
    for statement in &mut block.statements {
        if let Statement::Call { call, kind, .. } = statement {
            if *kind == CallKind::Plain {
                visit(call.callee, kind);
            }
        }
        for inner in statement.blocks_mut() {
            visit_plain_calls(inner, visit);
        }
    }
}
