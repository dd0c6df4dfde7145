//! Brings the corners of productions into the open, so that the left-corner transform sees them.
//!
//! A call of a member of the cycle can hide in a group, or behind a nullable symbol or a step. In
//! `a = (a "x" | "y") "z"`, substituting the group gives `a "x" "z"`, whose corner is `a`, and
//! `"y" "z"`, which has no corner.

use crate::grammar::{Bnf, Call, NonterminalId, Production, Role, Symbol};
use crate::rewrite::Obstacle;
use crate::rewrite::budget::Budget;
use crate::rewrite::moves::{delay, substitute};
use crate::rewrite::scope::passes_unchanged;
use crate::sets::Firsts;

/// A production, taken apart into its corner and the rest.
pub struct Exposed {
    /// The member of the cycle that the production starts with, as an index into the cycle's rules.
    pub corner: Option<usize>,
    /// The production without the call of its corner.
    pub rest: Production,
}

/// The corners of `productions`, with repeats.
pub fn corners(productions: &[Exposed]) -> impl Iterator<Item = usize> {
    productions.iter().filter_map(|exposed| exposed.corner)
}

/// Exposes productions for one cycle.
pub struct Exposer<'a> {
    /// The rules of the cycle.
    pub rules: &'a [NonterminalId],
    pub firsts: &'a Firsts,
    /// For each nonterminal that `firsts` knows, whether a call of it can hide a corner: it is in
    /// the cycle or, if there are outer heads, it can begin with a member.
    pub leads_to_cycle: Vec<bool>,
    /// For each nonterminal, whether any of the user's code can run inside it.
    pub runs_code: &'a [bool],
}

impl Exposer<'_> {
    /// Substitutes leading calls in the productions of `id`, until each production either starts
    /// with a member or cannot begin with one. The order of the productions is kept.
    pub fn expose(
        &self,
        bnf: &Bnf,
        id: NonterminalId,
        budget: &mut Budget,
    ) -> Result<Vec<Exposed>, Obstacle> {
        let owner = bnf[id].owner;
        let mut exposed = Vec::new();
        // The productions that are still to be looked at, with the next one on top.
        let mut work: Vec<Production> = bnf[id].productions.iter().rev().cloned().collect();
        while let Some(mut production) = work.pop() {
            let Some((index, call)) = self.call_to_expose(&production) else {
                exposed.push(Exposed {
                    corner: None,
                    rest: production,
                });
                continue;
            };
            let callee = &bnf[call.callee];

            let Some(corner) = self.rules.iter().position(|&rule| rule == call.callee) else {
                if calls_precedence_loop(bnf, call.callee) {
                    return Err(Obstacle::Operators);
                }
                let alternatives = &callee.productions;
                let substituted = substitute(bnf, owner, &production, index, alternatives, budget)?;
                work.extend(substituted.into_iter().rev());
                continue;
            };

            if !passes_unchanged(call, &bnf[owner], callee) {
                return Err(Obstacle::Arguments);
            }
            delay(&mut production, 0, bnf, self.runs_code)?;
            production.symbols.remove(0);
            // The rest moves into a tail, and takes the `#[greedy]` of its nonterminal along.
            if production.head().is_some() {
                production.greedy = production.greedy.or(bnf[id].requests.greedy);
            }
            exposed.push(Exposed {
                corner: Some(corner),
                rest: production,
            });
        }
        Ok(exposed)
    }

    /// The call that `production` starts with and its index, if the production can begin with a
    /// member.
    fn call_to_expose<'p>(&self, production: &'p Production) -> Option<(usize, &'p Call)> {
        let index = production.head()?;
        match &production.symbols[index] {
            Symbol::Call(call) if self.can_begin_with_member(production) => Some((index, call)),
            _ => None,
        }
    }

    /// Whether `production` can call a member of the cycle before it reads a token.
    pub fn can_begin_with_member(&self, production: &Production) -> bool {
        // The tails of an earlier cycle can be newer than `firsts`, so the search stops at such a
        // tail. If recursion hides behind it, the analysis reports that later.
        let is_new_tail = |symbol: &Symbol| {
            symbol
                .callee()
                .is_some_and(|callee| callee.0 >= self.leads_to_cycle.len())
        };
        let symbols = match production.symbols.iter().position(is_new_tail) {
            Some(index) => &production.symbols[..index],
            None => &production.symbols,
        };
        self.firsts
            .leading(symbols)
            .iter()
            .filter_map(Symbol::callee)
            .any(|callee| self.leads_to_cycle[callee])
    }
}

/// Whether a production of `id` calls a precedence loop, as those of a rule with operators do.
pub fn calls_precedence_loop(bnf: &Bnf, id: NonterminalId) -> bool {
    bnf[id]
        .productions
        .iter()
        .flat_map(Production::callees)
        .any(|callee| bnf[callee].role == Role::Operators)
}
