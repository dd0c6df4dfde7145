//! Finds recursion that no parser can follow.
//!
//! - `a = "x" a;` is unproductive: it derives no sentence.
//! - `("x"?)*` is a loop that can go round without reading a token.
//! - `a = b a "x" | "y"; b = "z"?;` is left-recursive, since `b` can match nothing.
//!
//! The last two are cycles of left corners. They are looked for after the rewrites, which have
//! removed all the left recursion that they could.

use crate::grammar::{Bnf, NonterminalId, Production, Role, call_graph};
use crate::graph;
use crate::ids::with_ids;
use crate::rewrite::{Obstacle, Recursion};
use crate::sets::{Sets, find_productive};
use std::rc::Rc;

/// The cycles that derive no sentence by their own fault, and not because of what they call.
pub fn unproductive_cycles(bnf: &Bnf) -> Vec<Vec<NonterminalId>> {
    let is_productive = find_productive(bnf);
    let mut unproductive_calls = call_graph(bnf);
    for (caller, callees) in unproductive_calls.iter_mut().enumerate() {
        callees.retain(|&callee| !is_productive[caller] && !is_productive[callee]);
    }
    let mut cycles = graph::cycles(&unproductive_calls);
    cycles.retain(|members| has_no_way_out(bnf, members));
    cycles
}

/// Whether every production of the sorted `members` calls a member.
fn has_no_way_out(bnf: &Bnf, members: &[NonterminalId]) -> bool {
    let calls_member = |production: &Production| {
        production
            .callees()
            .any(|callee| members.binary_search(&callee).is_ok())
    };
    members
        .iter()
        .all(|&id| bnf[id].productions.iter().all(calls_member))
}

/// The recursion that is left in a grammar after the rewrites.
pub struct Remaining {
    /// Whether any cycle of left corners is left.
    pub has_cycle: bool,
    /// The loops that can go round without reading a token.
    pub empty_repetitions: Vec<NonterminalId>,
    /// For each nonterminal, whether it is unproductive, or a part of an empty repetition or of a
    /// rule that is still left-recursive.
    pub is_broken: Vec<bool>,
    /// The members of each cycle that no other fault accounts for.
    unexplained_cycles: Vec<Vec<NonterminalId>>,
}

impl Remaining {
    pub fn find(bnf: &Bnf, sets: &Sets) -> Self {
        let mut cycles = graph::cycles(&sets.firsts.left_corners);
        cycles.retain(|members| sets.is_live[members[0]]);
        let is_unproductive = find_productive(bnf)
            .into_iter()
            .map(|is_productive| !is_productive);
        let mut remaining = Remaining {
            has_cycle: !cycles.is_empty(),
            empty_repetitions: Vec::new(),
            is_broken: is_unproductive.collect(),
            unexplained_cycles: Vec::new(),
        };
        for members in cycles {
            if members.iter().all(|&id| bnf[id].role == Role::Loop) {
                remaining.add_empty_repetition(bnf, &members);
            } else {
                remaining.add_left_recursion(bnf, members);
            }
        }
        remaining
    }

    /// Notes a cycle of loops, which breaks the helpers that come from the same repetition.
    fn add_empty_repetition(&mut self, bnf: &Bnf, members: &[NonterminalId]) {
        self.empty_repetitions.push(members[0]);
        for (id, nonterminal) in with_ids(bnf) {
            self.is_broken[id] |= members
                .iter()
                .any(|&member| Rc::ptr_eq(&bnf[member].origin, &nonterminal.origin));
        }
    }

    /// Notes a left-recursive cycle, which breaks the rules of its members with all their helpers.
    fn add_left_recursion(&mut self, bnf: &Bnf, members: Vec<NonterminalId>) {
        let is_explained = members.iter().any(|&member| self.is_broken[member]);
        for (id, nonterminal) in with_ids(bnf) {
            self.is_broken[id] |= members
                .iter()
                .any(|&member| bnf[member].owner == nonterminal.owner);
        }
        if !is_explained {
            self.unexplained_cycles.push(members);
        }
    }

    /// Gives an obstacle to each of `recursions` that the rewrite took for removed, but whose rules
    /// are still in a cycle. Such a cycle passes through something that can match nothing.
    pub fn mark_failures(&self, bnf: &Bnf, recursions: &mut [Recursion]) {
        for members in &self.unexplained_cycles {
            let failed = recursions.iter_mut().find(|recursion| {
                members
                    .iter()
                    .any(|&member| recursion.members.contains(&bnf[member].owner))
            });
            if let Some(recursion) = failed {
                recursion.obstacle.get_or_insert(Obstacle::Nullable);
            }
        }
    }
}
