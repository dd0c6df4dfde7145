//! Finds a place where the user has written a given token after a call.
//!
//! FOLLOW will not do for an operand. It leaves out the tokens that levels are meant to settle, and
//! it has every operator, although nobody writes an operator after an operand in order to end it.
//! So this is a breadth-first search from the call up through its callers, for as long as the rest
//! of each production is nullable. It passes over precedence loops and the optional ends of
//! operators.

use crate::analysis::Analysis;
use crate::grammar::{Call, IMPLIED, Role, Symbol, TokenId};
use crate::sets::{Position, TokenSet};

/// A token that is written after a call.
pub struct Follower {
    pub token: TokenId,
    /// The calls from the one at which the search began to the one that the token follows.
    pub calls: Vec<Position>,
}

/// A call that the search has reached.
struct Visit {
    call: Position,
    /// The index of the visit to the call that lies inside this one.
    inner: Option<usize>,
}

/// Finds the nearest of `tokens` that is written after the call at `start`. All positions are in
/// the rewritten grammar, and `uses` holds the calls of each of its nonterminals. The search goes
/// up only through calls for which `can_pass` is true.
pub fn find_follower(
    analysis: &Analysis,
    uses: &[Vec<Position>],
    start: Position,
    tokens: &TokenSet,
    can_pass: impl Fn(&Call) -> bool,
) -> Option<Follower> {
    let bnf = &analysis.bnf;
    let firsts = &analysis.sets.firsts;
    let mut is_left = vec![false; bnf.len()];
    let mut visits = vec![Visit {
        call: start,
        inner: None,
    }];
    let mut current = 0;
    while let Some(&Visit { call, .. }) = visits.get(current) {
        let rest = &call.production(bnf).symbols[call.index + 1..];
        for symbol in firsts.leading(rest) {
            if belongs_to_operator(analysis, symbol) {
                continue;
            }
            let shared = firsts.of(std::slice::from_ref(symbol)).and(tokens);
            if let Some(&token) = shared.tokens().first() {
                let calls = path_to(current, &visits);
                return Some(Follower { token, calls });
            }
        }
        if firsts.is_nullable(rest) && !is_left[call.nonterminal] {
            is_left[call.nonterminal] = true;
            for &outer in &uses[call.nonterminal] {
                let symbol = &outer.production(bnf).symbols[outer.index];
                if matches!(symbol, Symbol::Call(outer_call) if can_pass(outer_call)) {
                    visits.push(Visit {
                        call: outer,
                        inner: Some(current),
                    });
                }
            }
        }
        current += 1;
    }
    None
}

/// Whether `symbol` calls a precedence loop, or the optional end of an operator.
fn belongs_to_operator(analysis: &Analysis, symbol: &Symbol) -> bool {
    let Some(callee) = symbol.callee() else {
        return false;
    };
    let helper = &analysis.bnf[callee];
    let mut productions = helper.productions.iter();
    helper.role == Role::Operators
        || productions.any(|production| production.greedy == Some(IMPLIED))
}

/// The calls from the first visit to the visit `last`.
fn path_to(last: usize, visits: &[Visit]) -> Vec<Position> {
    let mut calls = Vec::new();
    let mut next = Some(last);
    while let Some(index) = next {
        calls.push(visits[index].call);
        next = visits[index].inner;
    }
    calls.reverse();
    calls
}
