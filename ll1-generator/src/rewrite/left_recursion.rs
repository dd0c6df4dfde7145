//! Removes left recursion by the left-corner transform.
//!
//! For a head `A` and each member `X` of its cycle, the tail `A/X` stands for "an `X` has been read
//! where an `A` began". So `X → β` gives `A → β A/X`, `Y → X γ` gives `A/X → γ A/Y`, and `A/A` may
//! end. With one member that is the book's `A → β A'`. With several it does not multiply the
//! productions out, as repeated substitution would.

use super::moves::{delay, holds_helper, passes_unchanged, runs_code, substitute};
use super::{Budget, Obstacle, Recursion, Rewritten};
use crate::grammar::{Bnf, Nonterminal, NonterminalId, Production, Role, Symbol, TokenId};
use crate::graph;
use crate::sets::{Firsts, derives};

pub fn rewrite(rewritten: &mut Rewritten, end: TokenId, is_forced: bool, budget: &mut Budget) {
    let mut firsts = Firsts::new(&rewritten.bnf, end);
    let cycles = graph::cycles(&firsts.left_corners);
    if cycles.is_empty() {
        return;
    }
    let (is_productive, runs_code) = (derives(&rewritten.bnf, true), runs_code(&rewritten.bnf));
    let mut can_be_outer_head: Vec<bool> = rewritten
        .bnf
        .iter()
        .map(|nonterminal| nonterminal.requests.left_factor.is_some() && nonterminal.inputs == 0)
        .collect();
    cycles
        .iter()
        .flatten()
        .for_each(|&id| can_be_outer_head[id] = false);
    // Callers come first, so that what is substituted on the way to a cycle is no longer recursive.
    for members in cycles.into_iter().rev() {
        let bnf = &mut rewritten.bnf;
        let rules: Vec<NonterminalId> = members
            .iter()
            .copied()
            .filter(|&id| bnf[id].is_rule())
            .collect();
        let is_broken = |id: &NonterminalId| {
            !is_productive[*id] || rewritten.errors.iter().any(|error| error.0 == *id)
        };
        let requests: Vec<usize> = rules
            .iter()
            .filter_map(|&id| bnf[id].requests.left_recursive)
            .collect();
        if rules.is_empty() || rules.iter().any(is_broken) || requests.is_empty() && !is_forced {
            continue;
        }
        budget.begin_rewrite();
        let outer_heads: Vec<NonterminalId> = (0..can_be_outer_head.len())
            .map(NonterminalId)
            .filter(|&id| can_be_outer_head[id] && rules.len() > 1)
            .collect();
        if !outer_heads.is_empty() && firsts.nullable.len() < bnf.len() {
            firsts = Firsts::new(bnf, end);
        }
        let mut leads_in = vec![false; firsts.nullable.len()];
        if outer_heads.is_empty() {
            members.iter().for_each(|&id| leads_in[id] = true);
        } else {
            leads_in = graph::reachable(
                &graph::reversed(&firsts.left_corners),
                members.iter().copied(),
            );
        }
        let mut cycle = Cycle {
            rules,
            exposed: Vec::new(),
            firsts: &firsts,
            leads_in,
            runs_code: &runs_code,
            budget,
        };
        let result = cycle.remove(bnf, &outer_heads);
        for &head in result.iter().flatten() {
            rewritten
                .used_requests
                .extend(bnf[head].requests.left_factor);
            can_be_outer_head[head] = false;
        }
        rewritten.recursions.push(Recursion {
            members,
            is_asked: !requests.is_empty(),
            obstacle: result.err(),
        });
        rewritten.used_requests.extend(requests);
    }
    rewritten
        .recursions
        .sort_by_key(|recursion| recursion.members[0].0);
}

/// A production, without the call of the member of the cycle that it starts with, if it does.
#[derive(Clone)]
struct Exposed {
    corner: Option<usize>,
    production: Production,
}

struct Cycle<'a> {
    rules: Vec<NonterminalId>,
    /// The productions of each rule.
    exposed: Vec<Vec<Exposed>>,
    firsts: &'a Firsts,
    /// Whether a nonterminal can begin with a member.
    leads_in: Vec<bool>,
    runs_code: &'a [bool],
    budget: &'a mut Budget,
}

impl Cycle<'_> {
    /// Rewrites the cycle, and gives those of `outer_heads` that it was factored into.
    fn remove(
        &mut self,
        bnf: &mut Bnf,
        outer_heads: &[NonterminalId],
    ) -> Result<Vec<NonterminalId>, Obstacle> {
        for rule in self.rules.clone() {
            if bnf[rule]
                .productions
                .iter()
                .flat_map(Production::callees)
                .any(|callee| bnf[callee].role == Role::Operators)
            {
                return Err(Obstacle::Operators);
            }
            let exposed = self.expose(bnf, rule)?;
            self.exposed.push(exposed);
        }
        let size: usize = self
            .exposed
            .iter()
            .flatten()
            .map(|exposed| exposed.production.symbols.len() + 1)
            .sum();
        let heads = self.heads(bnf);
        self.budget.spend(size * (heads.len() - 1))?;
        let mut factored = Vec::new();
        let members = self
            .rules
            .iter()
            .map(|&rule| bnf[rule].clone())
            .collect::<Vec<Nonterminal>>();
        // Alternatives that start with different members have a common prefix of any length.
        for &head in outer_heads {
            let leads_in = |production: &&Production| self.leads_in(&production.symbols);
            let is_inside = || {
                self.exposed
                    .iter()
                    .flatten()
                    .any(|exposed| holds_helper(bnf, &exposed.production, head))
            };
            if bnf[head].productions.iter().filter(leads_in).count() < 2 || is_inside() {
                continue;
            }
            self.budget.begin_rewrite();
            let Ok(own) = self.expose(bnf, head) else {
                continue;
            };
            let mut corners = own.iter().filter_map(|exposed| exposed.corner);
            if corners
                .next()
                .is_some_and(|first| corners.any(|other| other != first))
                && self.budget.spend(size).is_ok()
            {
                self.transform(bnf, head, &members, own);
                factored.push(head);
            }
        }
        for index in heads {
            let ending = Exposed {
                corner: Some(index),
                production: Production::new(Vec::new(), None),
            };
            self.transform(bnf, self.rules[index], &members, vec![ending]);
        }
        Ok(factored)
    }

    /// The members that get new productions. Rewriting all leaves the fewest conflicts. But the way out
    /// of a nullable loop would be copied into each of them, so such a member is rewritten alone where it can be.
    fn heads(&self, bnf: &Bnf) -> Vec<usize> {
        let last = self.rules.len() - 1;
        let is_enough = bnf[self.rules[last]].requests.left_recursive.is_some()
            && self.is_nullable_loop(last)
            && self.is_on_every_cycle(last);
        (if is_enough { last } else { 0 }..=last).collect()
    }

    /// The members that `member` can start with.
    fn corners(&self, member: usize) -> impl Iterator<Item = usize> {
        self.exposed[member]
            .iter()
            .filter_map(|exposed| exposed.corner)
    }

    /// Whether it has the form `A → A α | ε`, among other alternatives.
    fn is_nullable_loop(&self, member: usize) -> bool {
        let is_empty =
            |exposed: &Exposed| exposed.corner.is_none() && exposed.production.head().is_none();
        self.corners(member).any(|corner| corner == member)
            && self.exposed[member].iter().any(is_empty)
    }

    /// Whether no recursion is left without it: it is a feedback vertex.
    fn is_on_every_cycle(&self, member: usize) -> bool {
        let without = |other: usize| {
            self.corners(other)
                .filter(|&corner| corner != member)
                .collect()
        };
        graph::cycles(
            &(0..self.rules.len())
                .map(without)
                .collect::<Vec<Vec<usize>>>(),
        )
        .is_empty()
    }

    fn leads_in(&self, symbols: &[Symbol]) -> bool {
        // The tails of an earlier cycle are newer than `firsts`. What hides behind one is reported later.
        let known = symbols.iter().position(|symbol| {
            symbol
                .callee()
                .is_some_and(|callee| callee.0 >= self.leads_in.len())
        });
        let leading = self
            .firsts
            .leading(&symbols[..known.unwrap_or(symbols.len())]);
        leading
            .iter()
            .filter_map(Symbol::callee)
            .any(|callee| self.leads_in[callee])
    }

    /// Substitutes groups and nullable symbols until each production starts with a member or cannot.
    fn expose(&mut self, bnf: &Bnf, id: NonterminalId) -> Result<Vec<Exposed>, Obstacle> {
        let owner = bnf[id].owner;
        let mut work: Vec<Production> = bnf[id].productions.iter().rev().cloned().collect();
        let mut exposed = Vec::new();
        while let Some(mut production) = work.pop() {
            let head = production
                .head()
                .filter(|_| self.leads_in(&production.symbols));
            let Some((index, Symbol::Call(call))) =
                head.map(|index| (index, production.symbols[index].clone()))
            else {
                exposed.push(Exposed {
                    corner: None,
                    production,
                });
                continue;
            };
            let alternatives = &bnf[call.callee].productions;
            if let Some(corner) = self.rules.iter().position(|&rule| rule == call.callee) {
                if !passes_unchanged(&call, &bnf[owner], &bnf[call.callee]) {
                    return Err(Obstacle::Arguments);
                }
                delay(&mut production, 0, bnf, self.runs_code)?;
                production.symbols.remove(0);
                production.greedy = production.greedy.or(bnf[id]
                    .requests
                    .greedy
                    .filter(|_| production.head().is_some()));
                exposed.push(Exposed {
                    corner: Some(corner),
                    production,
                });
            } else if alternatives
                .iter()
                .flat_map(Production::callees)
                .any(|callee| bnf[callee].role == Role::Operators)
            {
                return Err(Obstacle::Operators);
            } else {
                work.extend(
                    substitute(bnf, owner, &production, index, alternatives, self.budget)?
                        .into_iter()
                        .rev(),
                );
            }
        }
        Ok(exposed)
    }

    /// Gives `head` new productions and tails. `endings` are the ways in which it can finish.
    fn transform(
        &self,
        bnf: &mut Bnf,
        head: NonterminalId,
        members: &[Nonterminal],
        endings: Vec<Exposed>,
    ) {
        let requests = &mut bnf[head].requests;
        for member in members {
            requests.left_factor = requests.left_factor.or(member.requests.left_factor);
            requests.lookahead = requests.lookahead.max(member.requests.lookahead);
        }
        let first_tail = bnf.len();
        let tail = bnf[head].helper(Role::Tail, 1);
        bnf.resize(first_tail + members.len(), tail);
        bnf[head].productions.clear();
        // The book lists a rule's own turns first.
        let own = self.rules.iter().position(|&rule| rule == head);
        // A member that is in the cycle only behind something nullable is no corner of this head.
        let corners: Vec<Vec<usize>> = self
            .exposed
            .iter()
            .map(|all| all.iter().filter_map(|exposed| exposed.corner).collect())
            .collect();
        let is_corner =
            graph::reachable(&corners, endings.iter().filter_map(|ending| ending.corner));
        let all = (0..members.len())
            .filter(|&index| is_corner[index])
            .flat_map(|index| {
                self.exposed[index]
                    .iter()
                    .map(move |exposed| (index, exposed))
            });
        let mut all: Vec<(usize, &Exposed)> = all.collect();
        all.sort_by_key(|(index, exposed)| exposed.corner.is_some() && Some(*index) != own);
        let turns = all.into_iter().map(|(index, exposed)| {
            let mut exposed = exposed.clone();
            exposed
                .production
                .symbols
                .push(Symbol::call(NonterminalId(first_tail + index)));
            exposed
        });
        for Exposed { corner, production } in turns.chain(endings) {
            bnf[corner.map_or(head, |corner| NonterminalId(first_tail + corner))]
                .productions
                .push(production);
        }
        let tails = (first_tail..bnf.len()).map(NonterminalId);
        for tail in tails.clone() {
            inline_if_single(bnf, tail, [head].into_iter().chain(tails.clone()));
        }
    }
}

fn inline_if_single(
    bnf: &mut Bnf,
    tail: NonterminalId,
    callers: impl Iterator<Item = NonterminalId>,
) {
    let [only] = &bnf[tail].productions[..] else {
        return;
    };
    let only = only.clone();
    for caller in callers.filter(|&caller| caller != tail) {
        for production in &mut bnf[caller].productions {
            if production.symbols.last().and_then(Symbol::callee) == Some(tail) {
                production.symbols.pop();
                if production.head().is_none() && only.head().is_some() {
                    (production.origin, production.greedy) = (only.origin.clone(), only.greedy);
                }
                production.symbols.extend_from_slice(&only.symbols);
            }
        }
    }
}
