//! Removes left recursion by the left-corner transform.
//!
//! The *members* of a cycle are rules that can all begin with one another. The *corner* of a
//! production is the member that it starts with, and a *head* is a nonterminal that gets new
//! productions. For a head `A` and each member `X`, a new *tail* `A/X` stands for "an `X` has been
//! read where an `A` began":
//!
//! ```text
//! X → β        (no corner)     gives   A   → β A/X
//! Y → X γ      (corner X)      gives   A/X → γ A/Y
//!                              and     A/A → ε
//! ```
//!
//! With one member that is the textbook's rewrite: `A → A "a" | "b"` becomes `A → "b" A'` and
//! `A' → "a" A' | ε`. With several, each head gets one copy of the cycle's productions, where
//! repeated substitution would multiply them out.
//!
//! A nonterminal outside the cycle can be a head too, an *outer head*. If it is marked
//! `#[left_factor]` and its alternatives start with different members, they have a common prefix
//! of any length, and only this transform can factor that.
//!
//! This file finds the cycles. `cycle` chooses the heads of one cycle, `expose` brings the corners
//! to the front of the productions, and `transform` writes the new productions.

mod cycle;
mod expose;
mod transform;

use super::budget::Budget;
use super::moves::runs_code;
use super::{Recursion, Rewritten, Wishes};
use crate::grammar::{Bnf, NonterminalId, RequestId, TokenId};
use crate::ids::ids;
use crate::sets::{Firsts, find_productive};
use crate::{graph, limits};
use expose::Exposer;

/// Removes the left-recursive cycles that an attribute or `wishes` asks to remove, and lists them
/// in `rewritten.recursions`.
pub fn rewrite(rewritten: &mut Rewritten, end: TokenId, wishes: &Wishes, budget: &mut Budget) {
    let bnf = &mut rewritten.bnf;
    let mut firsts = Firsts::new(bnf, end);
    let cycles = graph::cycles(&firsts.left_corners);
    if cycles.is_empty() {
        return;
    }
    let is_productive = find_productive(bnf);
    let runs_code = runs_code(bnf);
    let mut possible_outer_heads = possible_outer_heads(bnf, &cycles);

    // Callers come first, so that what is substituted on the way to a cycle is no longer recursive.
    for members in cycles.into_iter().rev() {
        let mut rules = members.clone();
        rules.retain(|&id| bnf[id].is_rule());
        let has_other_fault = rules.iter().any(|&rule| {
            let has_operator_error = rewritten.errors.iter().any(|(id, _)| *id == rule);
            has_operator_error || !is_productive[rule]
        });
        if rules.is_empty() || has_other_fault {
            continue;
        }
        let requests: Vec<RequestId> = rules
            .iter()
            .filter_map(|&rule| bnf[rule].requests.left_recursive)
            .collect();
        let is_asked = !requests.is_empty();
        if !is_asked && !wishes.removes_all_recursion {
            continue;
        }

        // An outer head starts with different members, so it takes a cycle of several rules.
        let outer_heads: &[NonterminalId] = if rules.len() > 1 {
            &possible_outer_heads
        } else {
            &[]
        };
        let leads_to_cycle = if outer_heads.is_empty() {
            mark(&members, firsts.nullable.len())
        } else {
            // The way from an outer head to this cycle may pass through an earlier cycle's tails.
            if firsts.nullable.len() < bnf.len() {
                firsts = Firsts::new(bnf, end);
            }
            let corner_of = graph::reversed(&firsts.left_corners);
            graph::reachable(&corner_of, members.iter().copied())
        };
        let exposer = Exposer {
            rules: &rules,
            firsts: &firsts,
            leads_to_cycle,
            runs_code: &runs_code,
        };

        budget.begin_rewrite(limits::GROWTH);
        let result = cycle::remove(bnf, &exposer, outer_heads, budget);
        if let Ok(factored_heads) = &result {
            for &head in factored_heads {
                if let Some(request) = bnf[head].requests.left_factor {
                    rewritten.used_requests.push(request);
                }
                possible_outer_heads.retain(|&other| other != head);
            }
        }
        rewritten.used_requests.extend(requests);
        rewritten.recursions.push(Recursion {
            members,
            is_asked,
            obstacle: result.err(),
        });
    }
    rewritten
        .recursions
        .sort_by_key(|recursion| recursion.members[0]);
}

/// The nonterminals that are marked `#[left_factor]`, take no inputs and are in none of `cycles`.
fn possible_outer_heads(bnf: &Bnf, cycles: &[Vec<NonterminalId>]) -> Vec<NonterminalId> {
    let is_in_cycle = mark(&cycles.concat(), bnf.len());
    ids(bnf)
        .filter(|&id| bnf[id].requests.left_factor.is_some() && bnf[id].inputs == 0)
        .filter(|&id| !is_in_cycle[id])
        .collect()
}

/// For each of `count` nonterminals, whether it is one of `marked`.
fn mark(marked: &[NonterminalId], count: usize) -> Vec<bool> {
    let mut is_marked = vec![false; count];
    for &id in marked {
        is_marked[id] = true;
    }
    is_marked
}
