//! Finds what `#[greedy]` has made unreachable.
//!
//! In `s = #[greedy] "a"* "a";` the repetition takes every `"a"`, so the last symbol is *starved*:
//! it is never matched. [`TokenFlow`] tells which tokens can be next at each place, given the
//! decisions as they were made. A symbol or a production that none of those tokens fits is starved,
//! and the blame goes to a `#[greedy]` that has claimed one of the tokens that it needs.

use super::Decisions;
use super::token_flow::TokenFlow;
use crate::grammar::{Bnf, NonterminalId, RequestId, Symbol, call_graph};
use crate::graph;
use crate::sets::{Position, Sets, TokenSet};

/// A symbol or a production that is never matched.
pub struct Starved {
    /// The `#[greedy]` that is to blame.
    pub request: RequestId,
    pub position: Position,
    /// Whether the whole production is starved, and not just the symbol at `position`.
    pub is_production: bool,
}

/// For each `#[greedy]` that starves something, the first thing that it starves.
pub fn find_starved(
    bnf: &Bnf,
    sets: &Sets,
    decisions: &Decisions,
    starts: &[NonterminalId],
) -> Vec<Starved> {
    if decisions.claims.is_empty() {
        return Vec::new();
    }
    let mut callees_first = graph::components(&call_graph(bnf)).concat();
    callees_first.retain(|&id| sets.is_used[id]);
    let flow = TokenFlow::new(bnf, sets, decisions, &callees_first);
    let callers_first: Vec<NonterminalId> = callees_first.into_iter().rev().collect();
    let next_at_entry = flow.next_at_entry(&callers_first, starts);

    let mut found: Vec<Starved> = Vec::new();
    for nonterminal in callers_first {
        // If a nonterminal is never called, the fault is reported in its caller.
        if next_at_entry[nonterminal].is_empty() {
            continue;
        }
        for (alternative, production) in bnf[nonterminal].productions.iter().enumerate() {
            let mut position = Position::start_of(nonterminal, alternative);
            let next = flow
                .chosen_on(nonterminal, alternative)
                .and(&next_at_entry[nonterminal]);
            let select = sets.select(nonterminal, production);
            let is_production = !next.meets(&select);
            let needed = if is_production {
                select
            } else if let Some(index) = first_starved(&production.symbols, next, &flow, sets) {
                position.index = index;
                sets.firsts.of(&production.symbols[index..=index])
            } else {
                continue;
            };

            let mut claims = decisions.claims.iter();
            let Some(claim) = claims.find(|claim| needed.contains(claim.token)) else {
                continue;
            };
            if found.iter().all(|earlier| earlier.request != claim.request) {
                found.push(Starved {
                    request: claim.request,
                    position,
                    is_production,
                });
            }
        }
    }
    found
}

/// The index of the first of `symbols` that has to read a token, but never has a token next that it
/// can start with. `next` holds the tokens that can be next before the symbols.
fn first_starved(
    symbols: &[Symbol],
    mut next: TokenSet,
    flow: &TokenFlow<'_>,
    sets: &Sets,
) -> Option<usize> {
    for (index, symbol) in symbols.iter().enumerate() {
        if next.is_empty() {
            return None;
        }
        let alone = std::slice::from_ref(symbol);
        if !sets.firsts.is_nullable(alone) && !sets.firsts.of(alone).meets(&next) {
            return Some(index);
        }
        next = flow.next_after(symbol, &next);
    }
    None
}
