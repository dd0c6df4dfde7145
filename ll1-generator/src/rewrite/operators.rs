//! Compiles the operator attributes to a precedence loop.
//!
//! `E → E op E | op E | base` becomes `E → op E E' | base E'` and `E' → op E E' | ε`. Each
//! operand that can end an alternative carries the weakest level that it may hold, and each turn of `E'` a guard.

use super::Rewritten;
use super::moves::passes_unchanged;
use crate::grammar::{
    Bnf, Call, Effect, Guard, IMPLIED, NonterminalId, Operand, Production, Role, Symbol,
};
use crate::ids::ids;
use crate::report::Diagnostic;
use crate::sets::{Position, derives};
use crate::syntax::ast::{Fixity, Operator};

pub fn rewrite(rewritten: &mut Rewritten) {
    let Rewritten { bnf, errors, .. } = rewritten;
    let levels: Vec<Vec<u32>> = ids(bnf).map(|id| levels_of(bnf, id)).collect();
    apply_written_levels(bnf, &levels, errors);
    let rules: Vec<NonterminalId> = ids(bnf).filter(|&id| !levels[id].is_empty()).collect();
    let nullable = if rules.is_empty() {
        Vec::new()
    } else {
        derives(bnf, false)
    };
    for id in rules {
        let found = check(bnf, &nullable, id);
        if found.is_empty() {
            compile(bnf, &nullable, id, &levels[id]);
        }
        errors.extend(found.into_iter().map(|error| (id, error)));
    }
}

/// The levels that a rule's operators have, in order.
fn levels_of(bnf: &Bnf, id: NonterminalId) -> Vec<u32> {
    let mut levels: Vec<u32> = bnf[id]
        .productions
        .iter()
        .filter_map(|production| Some(production.operator?.level))
        .collect();
    levels.sort();
    levels.dedup();
    levels
}

/// The place of the written `level` among `levels`, or of the next above it, from 1.
fn rank(levels: &[u32], level: u32) -> u16 {
    levels.partition_point(|&other| other < level).min(0xFFFD) as u16 + 1
}

fn apply_written_levels(
    bnf: &mut Bnf,
    levels: &[Vec<u32>],
    errors: &mut Vec<(NonterminalId, Diagnostic)>,
) {
    for nonterminal in bnf {
        for symbol in nonterminal
            .productions
            .iter_mut()
            .flat_map(|production| &mut production.symbols)
        {
            let Symbol::Call(Call {
                callee,
                written_level: Some(written),
                level,
                operand,
                ..
            }) = symbol
            else {
                continue;
            };
            if levels[*callee].is_empty() {
                errors.push((
                    nonterminal.owner,
                    Diagnostic::new(
                        written.place,
                        "this rule has no operators, so a `#[level]` means nothing to it",
                    ),
                ));
            } else {
                (*level, *operand) = (rank(&levels[*callee], written.level), Operand::Inner);
            }
        }
    }
}

/// Where an alternative of a rule calls that rule.
struct Shape {
    /// The index of the call that begins it, if more follows.
    left: Option<usize>,
    /// The other calls that can end it, and whether the only one is its last symbol.
    endings: Vec<Position>,
    is_last: bool,
    /// The groups, optional parts and loops that it can end in.
    tails: Vec<NonterminalId>,
}

impl Shape {
    fn new(bnf: &Bnf, nullable: &[bool], rule: NonterminalId, alternative: usize) -> Shape {
        let production = &bnf[rule].productions[alternative];
        let (head, last) = (
            production.head(),
            production
                .symbols
                .iter()
                .rposition(|symbol| !matches!(symbol, Symbol::Step(_))),
        );
        let is_operand =
            |index: &usize| production.symbols[*index].callee() == Some(rule) && head != last;
        let mut shape = Shape {
            left: head.filter(is_operand),
            endings: Vec::new(),
            is_last: last.is_some_and(|last| is_operand(&last)),
            tails: Vec::new(),
        };
        let mut work = vec![(rule, alternative, head.map_or(0, |head| head + 1))];
        while let Some((nonterminal, alternative, first)) = work.pop() {
            for (index, symbol) in bnf[nonterminal].productions[alternative]
                .symbols
                .iter()
                .enumerate()
                .skip(first)
                .rev()
            {
                let callee = match symbol {
                    Symbol::Step(_) => continue,
                    Symbol::Token(_) => break,
                    Symbol::Call(call) => call.callee,
                };
                if callee == rule {
                    shape.endings.push(Position {
                        nonterminal,
                        alternative,
                        index,
                    });
                } else if !shape.tails.contains(&callee) && !bnf[callee].is_rule() {
                    shape.tails.push(callee);
                    work.extend(
                        (0..bnf[callee].productions.len())
                            .map(|alternative| (callee, alternative, 0)),
                    );
                }
                if callee == rule || !nullable[callee] {
                    break;
                }
            }
        }
        shape
    }
}

/// The operator that an alternative of `rule` has the shape of.
pub fn fixity_by_shape(
    bnf: &Bnf,
    nullable: &[bool],
    rule: NonterminalId,
    alternative: usize,
) -> Option<Fixity> {
    let shape = Shape::new(bnf, nullable, rule, alternative);
    match (shape.left, shape.endings.is_empty()) {
        (Some(_), false) => Some(Fixity::Left),
        (Some(_), true) => Some(Fixity::Postfix),
        (None, false) => Some(Fixity::Prefix),
        (None, true) => None,
    }
}

fn is_infix(operator: &Operator) -> bool {
    !matches!(operator.fixity, Fixity::Prefix | Fixity::Postfix)
}

fn check(bnf: &Bnf, nullable: &[bool], id: NonterminalId) -> Vec<Diagnostic> {
    let (rule, mut errors) = (&bnf[id], Vec::new());
    let name = &rule.origin.text;
    for (index, production) in rule.productions.iter().enumerate() {
        let Shape {
            left,
            endings,
            is_last,
            ..
        } = Shape::new(bnf, nullable, id, index);
        let has_right = if production
            .operator
            .is_some_and(|it| it.fixity == Fixity::Postfix)
        {
            is_last
        } else {
            !endings.is_empty()
        };
        let Some(operator) = production.operator else {
            if let (Some(_), Some(origin)) = (left, &production.origin) {
                let attribute = if has_right { "left" } else { "postfix" };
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
        let mut earlier = rule.productions[..index]
            .iter()
            .filter_map(|production| production.operator)
            .filter(is_infix);
        let rival = earlier.find(|other| {
            is_infix(&operator) && other.level == level && other.fixity != operator.fixity
        });
        let message = match (left.map(|left| &production.symbols[left]), rival) {
            _ if (left.is_some(), has_right) != wanted => format!("`#[{fixity}]` belongs on an alternative of the form `{shape}`"),
            (_, Some(rival)) => format!("level {level} is already `#[{}]`, and one level has one associativity: give this operator another level", rival.fixity.name()),
            _ if left.is_some_and(|left| left > 0) => "nothing can run before a left operand, since the operator is not yet known there: move this action after it".into(),
            (Some(Symbol::Call(call)), _) if call.written_level.is_some() => "a left operand is read before its operator is known, so it cannot have a `#[level]`".into(),
(Some(Symbol::Call(call)), _) if !passes_unchanged(call, rule, rule) => {
                "a left operand is read before its operator is known, so it must pass the inherited attributes on unchanged".into()
            }
            _ => continue,
        };
        errors.push(Diagnostic::new(operator.place, message));
    }
    errors
}

/// Gives the operands that can end an alternative the level `weakest`, and makes what is optional there greedy.
fn bind_endings(bnf: &mut Bnf, nullable: &[bool], shape: &Shape, own_level: u16, weakest: u16) {
    for position in &shape.endings {
        let symbol = &mut bnf[position.nonterminal].productions[position.alternative].symbols
            [position.index];
        let Symbol::Call(call) = symbol else { continue };
        call.level = if call.written_level.is_some() {
            call.level
        } else {
            weakest
        };
        call.operand = if shape.is_last {
            Operand::Last
        } else {
            Operand::Ending
        };
        call.is_bounded = shape.left.is_some() && call.level > own_level;
    }
    for &tail in shape.tails.iter().filter(|&&tail| nullable[tail]) {
        for production in bnf[tail]
            .productions
            .iter_mut()
            .filter(|production| production.head().is_some())
        {
            production.greedy = production.greedy.or(Some(IMPLIED));
        }
    }
}

fn compile(bnf: &mut Bnf, nullable: &[bool], id: NonterminalId, levels: &[u32]) {
    let operators: Vec<Option<Operator>> = bnf[id]
        .productions
        .iter()
        .map(|production| production.operator)
        .collect();
    let shapes: Vec<Shape> = (0..operators.len())
        .map(|index| Shape::new(bnf, nullable, id, index))
        .collect();
    for (operator, shape) in operators.iter().zip(&shapes) {
        let Some(operator) = operator.filter(|operator| operator.fixity != Fixity::Postfix) else {
            continue;
        };
        let leans_right = operators
            .iter()
            .flatten()
            .any(|other| other.level == operator.level && other.fixity == Fixity::Right);
        let level = rank(levels, operator.level);
        bind_endings(bnf, nullable, shape, level, level + u16::from(!leans_right));
    }
    let has_nonassoc = operators
        .iter()
        .flatten()
        .any(|operator| operator.fixity == Fixity::Nonassoc);
    let forbid = |level: u16| has_nonassoc.then(|| Symbol::step(Effect::Forbid(level)));
    let (tail_id, mut tail) = (crate::ids::next_id(bnf), bnf[id].helper(Role::Operators, 1));
    for (mut production, shape) in std::mem::take(&mut bnf[id].productions)
        .into_iter()
        .zip(shapes)
    {
        if let (Some(operator), Some(_)) = (production.operator.take(), shape.left) {
            let level = rank(levels, operator.level);
            production.symbols.remove(0);
            production
                .symbols
                .extend(forbid(if operator.fixity == Fixity::Nonassoc {
                    level
                } else {
                    0
                }));
            production.guard = Some(Guard {
                level,
                has_minimum: true,
            });
        }
        production.symbols.push(Symbol::call(tail_id));
        if shape.left.is_some() {
            &mut tail
        } else {
            &mut bnf[id]
        }
        .productions
        .push(production);
    }
    tail.productions
        .push(Production::new(forbid(0).into_iter().collect(), None));
    bnf.push(tail);
}
