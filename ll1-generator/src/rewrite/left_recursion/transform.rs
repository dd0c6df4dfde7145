//! Writes the new productions of one head `A`, and its tail `A/X` for each member `X` of a cycle.
//!
//! For the cycle `a = b "x" | "y"; b = a "z";` and the head `a`, that gives:
//!
//! ```text
//! a   → "y" a/a
//! a/a → "z" a/b | ε
//! a/b → "x" a/a
//! ```
//!
//! A tail with a single production is then written in place, which leaves `a/a → "z" "x" a/a | ε`.

use super::expose::{Exposed, corners};
use crate::grammar::{Bnf, NonterminalId, Requests, Role, Symbol};
use crate::graph;
use crate::ids::next_id;

/// A rule of a left-recursive cycle, as it was before any head was transformed.
pub struct Member {
    pub rule: NonterminalId,
    pub requests: Requests,
    pub productions: Vec<Exposed>,
}

/// Gives `head` new productions, and appends its tails to the grammar.
///
/// `endings` are the ways in which the head can finish. For a member of the cycle that is only
/// `A/A → ε`. For an outer head they are its own productions.
pub fn transform(bnf: &mut Bnf, head: NonterminalId, members: &[Member], endings: Vec<Exposed>) {
    // The head takes over the decisions of all members, so it needs their attributes too.
    let requests = &mut bnf[head].requests;
    for member in members {
        requests.left_factor = requests.left_factor.or(member.requests.left_factor);
        requests.lookahead = requests.lookahead.max(member.requests.lookahead);
    }

    // The one input of a tail is the value of the member that has been read.
    let empty_tail = bnf[head].helper(Role::Tail, 1);
    let mut tails = Vec::new();
    for _ in members {
        tails.push(next_id(bnf));
        bnf.push(empty_tail.clone());
    }
    // The nonterminal that gets the rest of a production with the given corner.
    let home_of = |corner: Option<usize>| match corner {
        Some(index) => tails[index],
        None => head,
    };

    bnf[head].productions.clear();
    for (index, exposed) in productions_to_copy(head, members, &endings) {
        let mut production = exposed.rest.clone();
        production.symbols.push(Symbol::call(tails[index]));
        bnf[home_of(exposed.corner)].productions.push(production);
    }
    for ending in endings {
        bnf[home_of(ending.corner)].productions.push(ending.rest);
    }

    let callers = [&[head], &tails[..]].concat();
    for &tail in &tails {
        inline_if_single(bnf, tail, &callers);
    }
}

/// The productions that `head` needs a copy of, each with the index of its member.
fn productions_to_copy<'m>(
    head: NonterminalId,
    members: &'m [Member],
    endings: &[Exposed],
) -> Vec<(usize, &'m Exposed)> {
    // A member that is in the cycle only behind something nullable is no corner of this head.
    let corners_of_members: Vec<Vec<usize>> = members
        .iter()
        .map(|member| corners(&member.productions).collect())
        .collect();
    let is_corner = graph::reachable(&corners_of_members, corners(endings));

    // As in the textbook, each tail lists the head's own productions before those of other members.
    let mut copies = Vec::new();
    let mut later_copies = Vec::new();
    for (index, member) in members.iter().enumerate() {
        if !is_corner[index] {
            continue;
        }
        for exposed in &member.productions {
            if exposed.corner.is_some() && member.rule != head {
                later_copies.push((index, exposed));
            } else {
                copies.push((index, exposed));
            }
        }
    }
    copies.append(&mut later_copies);
    copies
}

/// If `tail` has just one production, writes that in place of each call of the tail in `callers`.
/// Such a call is always the last symbol of its production.
fn inline_if_single(bnf: &mut Bnf, tail: NonterminalId, callers: &[NonterminalId]) {
    let [only] = &bnf[tail].productions[..] else {
        return;
    };
    let only = only.clone();
    for &caller in callers {
        if caller == tail {
            continue;
        }
        for production in &mut bnf[caller].productions {
            if production.symbols.last().and_then(Symbol::callee) != Some(tail) {
                continue;
            }
            production.symbols.pop();
            // A production that reads nothing by itself now stands for the tail's alternative.
            if production.head().is_none() && only.head().is_some() {
                production.origin = only.origin.clone();
                production.greedy = only.greedy;
            }
            production.symbols.extend_from_slice(&only.symbols);
        }
    }
}
