//! Finds the operands of an alternative: the calls of its own rule that begin or can end it.
//!
//! In the alternative `e "LIKE" e ("ESCAPE" e)?` of the rule `e`, the first `e` is the left
//! operand. Both of the others are right operands, since either can be the last thing matched.

use crate::grammar::{Bnf, NonterminalId, Symbol};
use crate::sets::Position;
use crate::syntax::ast::Fixity;

/// Where an alternative of a rule calls that rule.
pub struct Shape {
    /// The index of the call that begins the alternative, if more follows it.
    pub left_operand: Option<usize>,
    /// The calls that can end the alternative, unless they also begin it. They may lie in helpers.
    pub right_operands: Vec<Position>,
    /// Whether the last symbol that reads input is a right operand. It is then the only one.
    pub ends_with_operand: bool,
    /// The groups, optional parts and loops that the alternative can end in.
    pub final_helpers: Vec<NonterminalId>,
}

impl Shape {
    pub fn new(bnf: &Bnf, nullable: &[bool], rule: NonterminalId, alternative: usize) -> Shape {
        Shape::at(bnf, nullable, rule, Position::start_of(rule, alternative))
    }

    /// The shape that the production at `start` would have as an alternative of `rule`.
    fn at(bnf: &Bnf, nullable: &[bool], rule: NonterminalId, start: Position) -> Shape {
        let production = start.production(bnf);
        // The indices of the first and the last symbol that read input.
        let first = production.head();
        let last = production
            .symbols
            .iter()
            .rposition(|symbol| !matches!(symbol, Symbol::Step(_)));
        // A call that is the whole alternative has no operator to be an operand of.
        let is_operand =
            |index: usize| first != last && production.symbols[index].callee() == Some(rule);

        let mut shape = Shape {
            left_operand: first.filter(|&index| is_operand(index)),
            right_operands: Vec::new(),
            ends_with_operand: last.is_some_and(is_operand),
            final_helpers: Vec::new(),
        };
        let after_first = Position {
            index: first.map_or(0, |index| index + 1),
            ..start
        };
        shape.find_right_operands(bnf, nullable, rule, after_first);
        shape
    }

    /// Fills in `right_operands` and `final_helpers` for the symbols from `start` on. It walks
    /// back from the end of the production past all that is nullable, and into the helpers there.
    fn find_right_operands(
        &mut self,
        bnf: &Bnf,
        nullable: &[bool],
        rule: NonterminalId,
        start: Position,
    ) {
        let mut work = vec![start];
        while let Some(from) = work.pop() {
            let symbols = &from.production(bnf).symbols;
            for index in (from.index..symbols.len()).rev() {
                let callee = match &symbols[index] {
                    Symbol::Step(_) => continue,
                    Symbol::Token(_) => break,
                    Symbol::Call(call) => call.callee,
                };
                if callee == rule {
                    self.right_operands.push(Position { index, ..from });
                    break;
                }
                if !bnf[callee].is_rule() && !self.final_helpers.contains(&callee) {
                    self.final_helpers.push(callee);
                    for alternative in 0..bnf[callee].productions.len() {
                        work.push(Position::start_of(callee, alternative));
                    }
                }
                if !nullable[callee] {
                    break;
                }
            }
        }
    }
}

/// The kind of operator that the production at `start` would be as an alternative of `rule`, if
/// any. Every infix operator is given as [`Fixity::Left`].
pub fn fixity_by_shape(
    bnf: &Bnf,
    nullable: &[bool],
    rule: NonterminalId,
    start: Position,
) -> Option<Fixity> {
    let shape = Shape::at(bnf, nullable, rule, start);
    let has_left = shape.left_operand.is_some();
    let has_right = !shape.right_operands.is_empty();
    match (has_left, has_right) {
        (true, true) => Some(Fixity::Left),
        (true, false) => Some(Fixity::Postfix),
        (false, true) => Some(Fixity::Prefix),
        (false, false) => None,
    }
}
