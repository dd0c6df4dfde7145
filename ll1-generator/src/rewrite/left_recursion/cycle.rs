//! Removes one left-recursive cycle: chooses its heads, and transforms each of them.

use super::expose::{Exposed, Exposer, calls_precedence_loop, corners};
use super::transform::{Member, transform};
use crate::grammar::{Bnf, NonterminalId, Production};
use crate::rewrite::Obstacle;
use crate::rewrite::budget::Budget;
use crate::rewrite::moves::holds_helper;
use crate::{graph, limits};
use std::ops::Range;

/// Removes the cycle of `exposer`, and gives those of `outer_heads` that were factored with it.
/// If it fails, the grammar is unchanged.
pub fn remove(
    bnf: &mut Bnf,
    exposer: &Exposer<'_>,
    outer_heads: &[NonterminalId],
    budget: &mut Budget,
) -> Result<Vec<NonterminalId>, Obstacle> {
    let mut members = Vec::new();
    for &rule in exposer.rules {
        if calls_precedence_loop(bnf, rule) {
            return Err(Obstacle::Operators);
        }
        members.push(Member {
            rule,
            requests: bnf[rule].requests,
            productions: exposer.expose(bnf, rule, budget)?,
        });
    }

    // Each head gets a copy of all productions, and the first copy only replaces the old ones.
    let size_of_copy: usize = members
        .iter()
        .flat_map(|member| &member.productions)
        .map(|exposed| exposed.rest.symbols.len() + 1)
        .sum();
    let heads = inner_heads(&members);
    budget.spend(size_of_copy * (heads.len() - 1))?;

    let mut factored_heads = Vec::new();
    for &head in outer_heads {
        let Some(endings) = expose_outer_head(bnf, exposer, &members, head, budget) else {
            continue;
        };
        if budget.spend(size_of_copy).is_ok() {
            transform(bnf, head, &members, endings);
            factored_heads.push(head);
        }
    }
    for index in heads {
        // This is `A/A → ε`: a member is complete once it has been read itself.
        let ending = Exposed {
            corner: Some(index),
            rest: Production::new(Vec::new(), None),
        };
        transform(bnf, members[index].rule, &members, vec![ending]);
    }
    Ok(factored_heads)
}

/// The exposed productions of `head`, which lies outside the cycle, if they start with different
/// members and the cycle can be copied into it.
fn expose_outer_head(
    bnf: &Bnf,
    exposer: &Exposer<'_>,
    members: &[Member],
    head: NonterminalId,
    budget: &mut Budget,
) -> Option<Vec<Exposed>> {
    let ways_into_cycle = bnf[head]
        .productions
        .iter()
        .filter(|production| exposer.can_begin_with_member(production))
        .count();
    if ways_into_cycle < 2 {
        return None;
    }
    let is_inside_member = members
        .iter()
        .flat_map(|member| &member.productions)
        .any(|exposed| holds_helper(bnf, &exposed.rest, head));
    if is_inside_member {
        return None;
    }

    budget.begin_rewrite(limits::GROWTH);
    let productions = exposer.expose(bnf, head, budget).ok()?;
    let first_corner = corners(&productions).next()?;
    if corners(&productions).all(|corner| corner == first_corner) {
        return None;
    }
    Some(productions)
}

/// The indices of the members that get new productions.
///
/// Rewriting all members leaves the fewest conflicts. But the way out of a nullable loop would be
/// copied into each of them. So if the last member is such a loop and is marked
/// `#[left_recursive]`, it is rewritten alone, provided that this removes all the recursion.
fn inner_heads(members: &[Member]) -> Range<usize> {
    let last = members.len() - 1;
    let is_last_enough = members[last].requests.left_recursive.is_some()
        && is_nullable_loop(members, last)
        && is_on_every_cycle(members, last);
    if is_last_enough {
        last..members.len()
    } else {
        0..members.len()
    }
}

/// Whether the member at `index` has the form `A → A α | ε`, perhaps among other alternatives.
fn is_nullable_loop(members: &[Member], index: usize) -> bool {
    let productions = &members[index].productions;
    let starts_with_itself = corners(productions).any(|corner| corner == index);
    let has_empty_production = productions
        .iter()
        .any(|exposed| exposed.corner.is_none() && exposed.rest.head().is_none());
    starts_with_itself && has_empty_production
}

/// Whether no recursion is left without the member at `index`, which makes it a feedback vertex.
fn is_on_every_cycle(members: &[Member], index: usize) -> bool {
    let mut other_corners: Vec<Vec<usize>> = Vec::new();
    for member in members {
        let others = corners(&member.productions).filter(|&corner| corner != index);
        other_corners.push(others.collect());
    }
    graph::cycles(&other_corners).is_empty()
}
