//! Compiles the operator attributes to a precedence loop (precedence climbing).
//!
//! ```text
//! E → E op E | op E | base        becomes        E  → op E E' | base E'
//!                                                E' → op E E' | ε
//! ```
//!
//! The result is ambiguous as a grammar, and levels settle that. Each operand that can end an
//! alternative carries the weakest level that it may hold, and each turn of the loop `E'` has a
//! guard with the level of its operator. With `#[left(1)] e "+" e | #[left(2)] e "*" e`, the right
//! operand of `"+"` holds levels from 2 up. So it takes a `"*"`, but leaves a `"+"` to its caller.
//!
//! The user may write any numbers as levels. They are replaced by their ranks in the rule, from 1.

mod check;
mod shape;

pub use shape::fixity_by_shape;

use super::Rewritten;
use crate::grammar::{
    Bnf, Effect, Guard, IMPLIED, Nonterminal, NonterminalId, Operand, Production, Role, Symbol,
};
use crate::ids::{ids, next_id};
use crate::report::Diagnostic;
use crate::sets::find_nullable;
use crate::syntax::ast::{Fixity, Operator};
use shape::Shape;

/// The highest rank. It leaves room for the level of a right operand, which can be one higher.
const HIGHEST_RANK: u16 = u16::MAX - 1;

/// The level of an [`Effect::Forbid`] that allows every operator again.
const FORBID_NOTHING: u16 = 0;

/// Compiles each rule that has operators. A rule that misuses them is left as it is.
pub fn rewrite(rewritten: &mut Rewritten) {
    let Rewritten { bnf, errors, .. } = rewritten;
    let levels: Vec<Levels> = bnf.iter().map(Levels::of).collect();
    apply_level_attributes(bnf, &levels, errors);

    let rules: Vec<NonterminalId> = ids(bnf).filter(|&id| !levels[id].is_empty()).collect();
    if rules.is_empty() {
        return;
    }
    let nullable = find_nullable(bnf);
    for rule in rules {
        let shapes: Vec<Shape> = (0..bnf[rule].productions.len())
            .map(|alternative| Shape::new(bnf, &nullable, rule, alternative))
            .collect();
        let misuses = check::misuses(&bnf[rule], &shapes);
        if misuses.is_empty() {
            set_operand_levels(bnf, &nullable, rule, &shapes, &levels[rule]);
            add_precedence_loop(bnf, rule, &shapes, &levels[rule]);
        }
        for error in misuses {
            errors.push((rule, error));
        }
    }
}

/// The levels of the operators of one rule.
struct Levels {
    /// The levels as the user wrote them, in ascending order and each once.
    written: Vec<u32>,
}

impl Levels {
    fn of(rule: &Nonterminal) -> Levels {
        let mut written: Vec<u32> = operators_of(rule).map(|operator| operator.level).collect();
        written.sort();
        written.dedup();
        Levels { written }
    }

    fn is_empty(&self) -> bool {
        self.written.is_empty()
    }

    /// The rank of the written `level`, from 1. A level that no operator has gets the rank of the
    /// next level above it.
    fn rank(&self, level: u32) -> u16 {
        let weaker_levels = self.written.partition_point(|&other| other < level);
        (weaker_levels + 1).min(usize::from(HIGHEST_RANK)) as u16
    }
}

fn operators_of(rule: &Nonterminal) -> impl Iterator<Item = Operator> {
    rule.productions
        .iter()
        .filter_map(|production| production.operator)
}

/// Gives each call that is marked `#[level(n)]` the rank of `n` in the rule that it calls.
fn apply_level_attributes(
    bnf: &mut Bnf,
    levels: &[Levels],
    errors: &mut Vec<(NonterminalId, Diagnostic)>,
) {
    for nonterminal in bnf {
        for production in &mut nonterminal.productions {
            for symbol in &mut production.symbols {
                let Symbol::Call(call) = symbol else { continue };
                let Some(written) = &call.written_level else {
                    continue;
                };
                if levels[call.callee].is_empty() {
                    let message = "this rule has no operators, so a `#[level]` means nothing to it";
                    errors.push((nonterminal.owner, Diagnostic::new(written.place, message)));
                } else {
                    call.level = levels[call.callee].rank(written.level);
                    call.operand = Operand::Inner;
                }
            }
        }
    }
}

/// Gives the right operands of each infix and prefix operator of `rule` their weakest levels.
fn set_operand_levels(
    bnf: &mut Bnf,
    nullable: &[bool],
    rule: NonterminalId,
    shapes: &[Shape],
    levels: &Levels,
) {
    for (alternative, shape) in shapes.iter().enumerate() {
        let Some(operator) = bnf[rule].productions[alternative].operator else {
            continue;
        };
        if operator.fixity == Fixity::Postfix {
            continue;
        }
        let level = levels.rank(operator.level);
        let is_right_associative = operators_of(&bnf[rule])
            .any(|other| other.level == operator.level && other.fixity == Fixity::Right);
        let weakest = if is_right_associative {
            level
        } else {
            level + 1
        };

        for position in &shape.right_operands {
            let production = &mut bnf[position.nonterminal].productions[position.alternative];
            let Symbol::Call(call) = &mut production.symbols[position.index] else {
                continue;
            };
            if call.written_level.is_none() {
                call.level = weakest;
            }
            call.operand = if shape.ends_with_operand {
                Operand::Last
            } else {
                Operand::Ending
            };
            call.is_bounded = shape.left_operand.is_some() && call.level > level;
        }
        for &helper in &shape.final_helpers {
            if nullable[helper] {
                make_greedy(&mut bnf[helper]);
            }
        }
    }
}

/// Makes an optional end of an operator greedy. In `e "LIKE" e ("ESCAPE" e)?`, an `"ESCAPE"` then
/// belongs to the nearest `"LIKE"`.
fn make_greedy(helper: &mut Nonterminal) {
    for production in &mut helper.productions {
        if production.head().is_some() && production.greedy.is_none() {
            production.greedy = Some(IMPLIED);
        }
    }
}

/// Appends the loop `E'` for `rule`. The alternatives with a left operand move into the loop,
/// without that operand, and every alternative then ends with a call of the loop.
fn add_precedence_loop(bnf: &mut Bnf, rule: NonterminalId, shapes: &[Shape], levels: &Levels) {
    // To reject `a < b < c`, each turn of the loop says which level the next turn must not have.
    let has_nonassoc = operators_of(&bnf[rule]).any(|operator| operator.fixity == Fixity::Nonassoc);
    let loop_id = next_id(bnf);
    // The one input of the loop is the value of the left operand.
    let mut precedence_loop = bnf[rule].helper(Role::Operators, 1);

    let productions = std::mem::take(&mut bnf[rule].productions);
    for (mut production, shape) in productions.into_iter().zip(shapes) {
        let operator = production.operator.take();
        if shape.left_operand.is_none() {
            production.symbols.push(Symbol::call(loop_id));
            bnf[rule].productions.push(production);
            continue;
        }
        if let Some(operator) = operator {
            let level = levels.rank(operator.level);
            // `check` has made sure that the left operand is the first symbol.
            production.symbols.remove(0);
            production.guard = Some(Guard {
                level,
                has_minimum: true,
            });
            if operator.fixity == Fixity::Nonassoc {
                production.symbols.push(forbid(level));
            } else if has_nonassoc {
                production.symbols.push(forbid(FORBID_NOTHING));
            }
        }
        production.symbols.push(Symbol::call(loop_id));
        precedence_loop.productions.push(production);
    }

    let mut way_out = Production::new(Vec::new(), None);
    if has_nonassoc {
        way_out.symbols.push(forbid(FORBID_NOTHING));
    }
    precedence_loop.productions.push(way_out);
    bnf.push(precedence_loop);
}

/// The step that keeps the next operator from having `level`.
fn forbid(level: u16) -> Symbol {
    Symbol::step(Effect::Forbid(level))
}
