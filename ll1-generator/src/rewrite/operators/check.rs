//! Checks that the operator attributes of a rule fit the alternatives that they stand on.

use super::shape::Shape;
use crate::grammar::{Nonterminal, Production, Symbol};
use crate::report::Diagnostic;
use crate::rewrite::scope::passes_unchanged;
use crate::syntax::ast::{Fixity, Operator};

/// The errors in a rule that has operators, at most one for each alternative. `shapes` holds the
/// shape of each alternative.
pub fn misuses(rule: &Nonterminal, shapes: &[Shape]) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for (index, production) in rule.productions.iter().enumerate() {
        let shape = &shapes[index];
        let Some(operator) = production.operator else {
            if let Some(error) = missing_attribute(rule, production, shape) {
                errors.push(error);
            }
            continue;
        };
        let message = wrong_shape(rule, operator, shape)
            .or_else(|| mixed_associativity(operator, &rule.productions[..index]))
            .or_else(|| misused_left_operand(rule, production, shape));
        if let Some(message) = message {
            errors.push(Diagnostic::new(operator.place, message));
        }
    }
    errors
}

/// The error for an alternative without an operator attribute, if it has a left operand.
fn missing_attribute(
    rule: &Nonterminal,
    production: &Production,
    shape: &Shape,
) -> Option<Diagnostic> {
    let (Some(_), Some(origin)) = (shape.left_operand, &production.origin) else {
        return None;
    };
    let name = &rule.origin.text;
    let attribute = if shape.right_operands.is_empty() {
        "postfix"
    } else {
        "left"
    };
    let message = format!(
        "this alternative starts with `{name}`, which has operators, so it needs a level too: \
         write `#[{attribute}(n)]` before it"
    );
    Some(Diagnostic::new(origin.place, message))
}

/// The message for an alternative that lacks an operand of `operator`, or has one too many.
fn wrong_shape(rule: &Nonterminal, operator: Operator, shape: &Shape) -> Option<String> {
    let name = &rule.origin.text;
    let has_left = shape.left_operand.is_some();
    let has_right = !shape.right_operands.is_empty();
    let (fits, form) = match operator.fixity {
        Fixity::Prefix => (!has_left && has_right, format!("op {name}")),
        // A postfix operator may end with an optional part or a group that calls the rule.
        Fixity::Postfix => (has_left && !shape.ends_with_operand, format!("{name} op")),
        _ => (has_left && has_right, format!("{name} op {name}")),
    };
    if fits {
        return None;
    }
    let fixity = operator.fixity.name();
    Some(format!(
        "`#[{fixity}]` belongs on an alternative of the form `{form}`"
    ))
}

/// The message for an infix operator whose level has another associativity in the alternatives
/// `earlier`.
fn mixed_associativity(operator: Operator, earlier: &[Production]) -> Option<String> {
    if !is_infix(&operator) {
        return None;
    }
    let level = operator.level;
    let other = earlier
        .iter()
        .filter_map(|production| production.operator)
        .find(|other| is_infix(other) && other.level == level && other.fixity != operator.fixity)?;
    let associativity = other.fixity.name();
    Some(format!(
        "level {level} is already `#[{associativity}]`, and one level has one associativity: \
         give this operator another level"
    ))
}

fn is_infix(operator: &Operator) -> bool {
    !matches!(operator.fixity, Fixity::Prefix | Fixity::Postfix)
}

/// The message for a left operand that is more than a plain call. The parser reads a left operand
/// before it knows the alternative, so nothing about that call can depend on the alternative.
fn misused_left_operand(
    rule: &Nonterminal,
    production: &Production,
    shape: &Shape,
) -> Option<String> {
    let index = shape.left_operand?;
    let Symbol::Call(call) = &production.symbols[index] else {
        return None;
    };
    let message = if index > 0 {
        "nothing can run before a left operand, since the operator is not yet known there: \
         move this action after it"
    } else if call.written_level.is_some() {
        "a left operand is read before its operator is known, so it cannot have a `#[level]`"
    } else if !passes_unchanged(call, rule, rule) {
        "a left operand is read before its operator is known, \
         so it must pass the inherited attributes on unchanged"
    } else {
        return None;
    };
    Some(message.into())
}
