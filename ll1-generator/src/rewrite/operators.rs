//! Compiles the operator attributes to a precedence loop.
//!
//! `E → E op E | op E | base` becomes `E → op E E' | base E'` and `E' → op E E' | ε`. Each last
//! operand carries the weakest level that it may hold, and each turn of `E'` a guard.

use super::Rewritten;
use super::moves::passes_unchanged;
use crate::grammar::{Bnf, Effect, Guard, NonterminalId, Production, Role, Symbol};
use crate::ids::ids;
use crate::report::Diagnostic;
use crate::syntax::ast::{Fixity, Operator};

pub fn rewrite(rewritten: &mut Rewritten) {
    for id in ids(&rewritten.bnf) {
        if rewritten.bnf[id].productions.iter().any(|production| production.operator.is_some()) {
            let errors = check(&rewritten.bnf, id);
            if errors.is_empty() {
                compile(&mut rewritten.bnf, id);
            }
            rewritten.errors.extend(errors.into_iter().map(|error| (id, error)));
        }
    }
}

/// The indices of the calls of `rule` that begin and that end a production of two or more symbols.
pub fn operands(production: &Production, rule: NonterminalId) -> (Option<usize>, Option<usize>) {
    let last = production.symbols.iter().rposition(|symbol| !matches!(symbol, Symbol::Step(_)));
    let is_operand =
        |index: &usize| production.symbols[*index].callee() == Some(rule) && production.head() != last;
    (production.head().filter(is_operand), last.filter(is_operand))
}

fn is_infix(operator: &Operator) -> bool {
    !matches!(operator.fixity, Fixity::Prefix | Fixity::Postfix)
}

fn check(bnf: &Bnf, id: NonterminalId) -> Vec<Diagnostic> {
    let (rule, mut errors) = (&bnf[id], Vec::new());
    let name = &rule.origin.text;
    for (index, production) in rule.productions.iter().enumerate() {
        let (left, right) = operands(production, id);
        let Some(operator) = production.operator else {
            if let (Some(_), Some(origin)) = (left, &production.origin) {
                let attribute = if right.is_some() { "left" } else { "postfix" };
                let message = format!(
                    "this alternative starts with `{name}`, which has operators, so it needs a level too: write `#[{attribute}(n)]` before it"
                );
                errors.push(Diagnostic::new(origin.place, message));
            }
            continue;
        };
        let (fixity, level) = (operator.fixity.name(), operator.level);
        let (wanted, shape) = match operator.fixity {
            Fixity::Prefix => ((false, true), format!("op {name}")),
            Fixity::Postfix => ((true, false), format!("{name} op")),
            _ => ((true, true), format!("{name} op {name}")),
        };
        let mut earlier =
            rule.productions[..index].iter().filter_map(|production| production.operator).filter(is_infix);
        let rival = earlier
            .find(|other| is_infix(&operator) && other.level == level && other.fixity != operator.fixity);
        let message = match (left.map(|left| &production.symbols[left]), rival) {
            _ if (left.is_some(), right.is_some()) != wanted => format!("`#[{fixity}]` belongs on an alternative of the form `{shape}`"),
            (_, Some(rival)) => format!("level {level} is already `#[{}]`, and one level has one associativity: give this operator another level", rival.fixity.name()),
            _ if left.is_some_and(|left| left > 0) => "nothing can run before a left operand, since the operator is not yet known there: move this action after it".into(),
            (Some(Symbol::Call(call)), _) if !passes_unchanged(call, rule, rule) => {
                "a left operand is read before its operator is known, so it must pass the inherited attributes on unchanged".into()
            }
            _ => continue,
        };
        errors.push(Diagnostic::new(operator.place, message));
    }
    errors
}

fn compile(bnf: &mut Bnf, id: NonterminalId) {
    let operators: Vec<Operator> =
        bnf[id].productions.iter().filter_map(|production| production.operator).collect();
    let mut levels: Vec<usize> = operators.iter().map(|operator| operator.level as usize).collect();
    levels.sort_unstable();
    levels.dedup();
    let has_nonassoc = operators.iter().any(|operator| operator.fixity == Fixity::Nonassoc);
    let forbid = |level: u16| has_nonassoc.then(|| Symbol::step(Effect::Forbid(level)));
    let (tail_id, mut tail) = (crate::ids::next_id(bnf), bnf[id].helper(Role::Operators, 1));
    for mut production in std::mem::take(&mut bnf[id].productions) {
        let (left, right) = operands(&production, id);
        if let Some(operator) = production.operator.take() {
            let level = levels.partition_point(|&level| level <= operator.level as usize).min(0xFFFE) as u16;
            let leans_right =
                operators.iter().any(|other| other.level == operator.level && other.fixity == Fixity::Right);
            if let Some(Symbol::Call(operand)) = right.map(|right| &mut production.symbols[right]) {
                operand.level = level + u16::from(!leans_right);
                operand.is_bounded = left.is_some() && !leans_right;
            }
            if left.is_some() {
                production.symbols.remove(0);
                production.symbols.extend(forbid(if operator.fixity == Fixity::Nonassoc {
                    level
                } else {
                    0
                }));
                production.guard = Some(Guard { level, has_minimum: true });
            }
        }
        production.symbols.push(Symbol::call(tail_id));
        if left.is_some() { &mut tail } else { &mut bnf[id] }.productions.push(production);
    }
    tail.productions.push(Production::new(forbid(0).into_iter().collect(), None));
    bnf.push(tail);
}
