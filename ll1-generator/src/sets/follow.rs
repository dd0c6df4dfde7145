//! FOLLOW: the tokens that can come right after each nonterminal.
//!
//! A call `A → α B β` adds FIRST(β) to FOLLOW(`B`), and if β is nullable, `B` inherits FOLLOW(`A`).
//!
//! Operands are an exception. In `e = #[left(1)] e "+" e | …`, a `"+"` can come after the right
//! operand, and can also continue it. That is no conflict, since the levels say who takes the
//! operator. So the operators that a call leaves to its caller do not count as following it.
//! [`Production::after`](crate::grammar::Production::after) sees to that for an operand that is
//! the last symbol of its alternative, and this file for the other calls that have a level.
//!
//! The inherited sets are propagated once in a grammar without such calls. Otherwise propagation
//! is repeated for as long as one of those calls inherits something new.

use super::{Firsts, Position, TokenSet, propagate};
use crate::grammar::{Bnf, Call, NonterminalId, Operand, Role, Symbol};

/// A level above that of every operator.
const ABOVE_ALL_LEVELS: u16 = u16::MAX;

/// Says that `callee` inherits FOLLOW of `caller`, except for some operators.
struct PartialInheritance {
    callee: NonterminalId,
    caller: NonterminalId,
    excluded: TokenSet,
}

/// FOLLOW of each nonterminal. `uses` lists the calls of each nonterminal that count.
pub fn follow_sets(
    bnf: &Bnf,
    firsts: &Firsts,
    uses: &[Vec<Position>],
    starts: &[NonterminalId],
) -> Vec<TokenSet> {
    let mut follow = vec![TokenSet::new(firsts.end); bnf.len()];
    for &start in starts {
        follow[start].insert(firsts.end);
    }

    // For each nonterminal, the callers whose whole FOLLOW set it inherits.
    let mut inherits_from = vec![Vec::new(); bnf.len()];
    let mut partial_inheritances = Vec::new();
    for (callee, calls) in uses.iter().enumerate() {
        for position in calls {
            let caller = position.nonterminal;
            let production = position.production(bnf);
            let rest = production.after(position.index);
            match &production.symbols[position.index] {
                Symbol::Call(call) if matches!(call.operand, Operand::Ending | Operand::Inner) => {
                    let after = AfterOperand::new(bnf, firsts, call, rest);
                    follow[callee].add(&after.tokens);
                    if firsts.is_nullable(rest) {
                        partial_inheritances.push(PartialInheritance {
                            callee: call.callee,
                            caller,
                            excluded: after.settled_by_levels,
                        });
                    }
                }
                _ => {
                    follow[callee].add(&firsts.of(rest));
                    if firsts.is_nullable(rest) {
                        inherits_from[callee].push(caller);
                    }
                }
            }
        }
    }

    loop {
        propagate(&mut follow, &inherits_from);
        let mut has_grown = false;
        for inheritance in &partial_inheritances {
            let inherited = follow[inheritance.caller].without(&inheritance.excluded);
            has_grown |= follow[inheritance.callee].add(&inherited);
        }
        if !has_grown {
            return follow;
        }
    }
}

/// What comes after a call that has a level.
struct AfterOperand {
    /// The tokens of the call's production that count as following it.
    tokens: TokenSet,
    /// The operators that do not count when they come after the production.
    settled_by_levels: TokenSet,
}

impl AfterOperand {
    /// `rest` holds the symbols after `call` in its production.
    fn new(bnf: &Bnf, firsts: &Firsts, call: &Call, rest: &[Symbol]) -> Self {
        let weaker = operators_below(bnf, firsts, call.callee, call.level);
        if call.operand == Operand::Inner {
            return AfterOperand {
                tokens: firsts.of(rest).without(&weaker),
                settled_by_levels: weaker,
            };
        }

        // The operand can end its alternative. From the precedence loop on, the levels settle
        // every operator. Before the loop they settle only the operators that are too weak for it.
        let is_precedence_loop = |symbol: &Symbol| {
            symbol
                .callee()
                .is_some_and(|id| bnf[id].role == Role::Operators)
        };
        let before_loop = match rest.iter().position(is_precedence_loop) {
            Some(index) => &rest[..index],
            None => rest,
        };
        let all_operators = operators_below(bnf, firsts, call.callee, ABOVE_ALL_LEVELS);
        let mut tokens = firsts.of(before_loop).without(&weaker);
        tokens.add(&firsts.of(rest).without(&all_operators));
        AfterOperand {
            tokens,
            settled_by_levels: all_operators,
        }
    }
}

/// The tokens that start an operator of `rule` that is weaker than `level`, and no other operator.
fn operators_below(bnf: &Bnf, firsts: &Firsts, rule: NonterminalId, level: u16) -> TokenSet {
    let mut weaker = TokenSet::new(firsts.end);
    let mut admitted = TokenSet::new(firsts.end);
    for nonterminal in bnf {
        if nonterminal.role != Role::Operators || nonterminal.owner != rule {
            continue;
        }
        for production in &nonterminal.productions {
            let first = firsts.of(&production.symbols);
            if production.guard.is_some_and(|guard| guard.level >= level) {
                admitted.add(&first);
            } else {
                weaker.add(&first);
            }
        }
    }
    weaker.without(&admitted)
}
