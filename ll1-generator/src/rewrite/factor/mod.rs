//! Factors common prefixes, in the nonterminals that are marked `#[left_factor]`.
//!
//! Productions whose FIRST sets meet form a *group*. Their leading calls are substituted, the
//! outermost first, until all start with the same symbol. Then they are merged into one production,
//! and what they do not share moves into a new *suffix* nonterminal, which is factored in turn:
//!
//! ```text
//! s → a "x" | "p" "y"    substitute    s → "p" "q" "x" | "p" "y"    merge    s  → "p" s'
//! a → "p" "q"                                                                s' → "q" "x" | "y"
//! ```
//!
//! Substitution can multiply productions, and need not ever end. So each group has a budget of
//! symbols and a limit on its depth. A group that exceeds them is tried again without substitution.
//!
//! This file chooses what to factor and runs that loop. `substitution` and `prefix` hold its two
//! steps, and `unguarded` prepares rules with operators for being substituted.

mod prefix;
mod substitution;
mod unguarded;

use super::budget::Budget;
use super::moves::runs_code;
use super::{Obstacle, Rewritten, Wishes, asks_for_factoring};
use crate::grammar::{Bnf, Nonterminal, NonterminalId, Production, Symbol, TRIED, TokenId};
use crate::ids::ids;
use crate::sets::{Firsts, TokenSet};
use crate::{graph, limits};
use substitution::Nesting;
use unguarded::UnguardedLoops;

/// The symbols that a group may take where a message is about to offer `#[left_factor]`. A message
/// offers no factoring that would take much code.
const OFFERED_GROWTH: usize = 4 * limits::SMALL_GROWTH;

/// Factors each nonterminal that asks for it and is not left-recursive.
pub fn rewrite(rewritten: &mut Rewritten, end: TokenId, wishes: &Wishes, budget: &mut Budget) {
    if !asks_for_factoring(&rewritten.bnf) {
        return;
    }
    let mut factoring = Factoring::new(&mut rewritten.bnf, end, wishes, budget);
    for id in ids(factoring.bnf) {
        let nonterminal = &factoring.bnf[id];
        let Some(request) = nonterminal.requests.left_factor else {
            continue;
        };
        if factoring.nesting.is_left_recursive[id] {
            continue;
        }
        let may_leave_to_lookahead =
            has_lookahead(nonterminal) && !wishes.factored_in_full.contains(&nonterminal.source);
        let growth_limit = if may_leave_to_lookahead {
            limits::SMALL_GROWTH
        } else if request == TRIED {
            OFFERED_GROWTH
        } else {
            limits::GROWTH
        };

        let first_new_helper = factoring.bnf.len();
        let first_new_obstacle = factoring.obstacles.len();
        let spent_before = factoring.budget.spent();
        let was_needed = factoring.factor_nonterminal(id, growth_limit);
        if was_needed {
            rewritten.used_requests.push(request);
        }

        let has_reached_limit = factoring.obstacles[first_new_obstacle..]
            .iter()
            .any(|(_, obstacle)| matches!(obstacle, Obstacle::Growth));
        if may_leave_to_lookahead && has_reached_limit {
            rewritten.left_to_lookahead.push(id);
        }
        // What was spent includes symbols that were then merged or dropped, so the size of the
        // result is checked too.
        if factoring.budget.spent() - spent_before > limits::LARGE_GROWTH {
            let helpers = &factoring.bnf[first_new_helper..];
            let size_of_helpers: usize = helpers.iter().map(symbol_count).sum();
            let size = symbol_count(&factoring.bnf[id]) + size_of_helpers;
            if size > limits::LARGE_GROWTH / 2 {
                rewritten.large.push((id, size));
            }
        }
    }
    rewritten.obstacles = factoring.obstacles;
}

/// Whether the decisions of `nonterminal` may look at more than one token.
fn has_lookahead(nonterminal: &Nonterminal) -> bool {
    matches!(nonterminal.requests.lookahead, Some((count, _)) if count > 1)
}

/// The number of symbols in `nonterminal`, and one more for each production.
fn symbol_count(nonterminal: &Nonterminal) -> usize {
    let productions = nonterminal.productions.iter();
    productions
        .map(|production| production.symbols.len() + 1)
        .sum()
}

/// The first symbol of `production` that is not a step.
fn head_of(production: &Production) -> Option<&Symbol> {
    production.head().map(|index| &production.symbols[index])
}

/// The state of factoring a grammar. Its tables by nonterminal do not cover the new suffixes, and
/// need not: a production that calls a suffix is finished, and is never substituted or grouped.
struct Factoring<'a> {
    bnf: &'a mut Bnf,
    /// The productions of each nonterminal before any factoring. These are what is substituted.
    unfactored: Vec<Vec<Production>>,
    unguarded_loops: UnguardedLoops,
    firsts: Firsts,
    nesting: Nesting,
    /// For each nonterminal, whether it is one of [`Wishes::opened`] or can begin with one.
    is_opened: Vec<bool>,
    /// For each nonterminal, whether any of the user's code can run inside it.
    runs_code: Vec<bool>,
    budget: &'a mut Budget,
    /// The nonterminals in which a group was left unfactored, each with the reason.
    obstacles: Vec<(NonterminalId, Obstacle)>,
    /// The marked nonterminal that is being factored, together with its suffixes.
    root: NonterminalId,
    /// Whether leading calls may be substituted. It is false during the second try at a group.
    may_substitute: bool,
}

/// Productions that have to be factored together.
struct Group {
    /// The union of their FIRST sets.
    first: TokenSet,
    productions: Vec<Production>,
}

impl<'a> Factoring<'a> {
    fn new(bnf: &'a mut Bnf, end: TokenId, wishes: &Wishes, budget: &'a mut Budget) -> Self {
        let unguarded_loops = UnguardedLoops::append_to(bnf);
        let firsts = Firsts::new(bnf, end);
        let corner_of = graph::reversed(&firsts.left_corners);
        let unfactored = bnf
            .iter()
            .map(|nonterminal| nonterminal.productions.clone())
            .collect();
        Factoring {
            unfactored,
            unguarded_loops,
            nesting: Nesting::new(&firsts.left_corners),
            firsts,
            is_opened: graph::reachable(&corner_of, wishes.opened.iter().copied()),
            runs_code: runs_code(bnf),
            bnf,
            budget,
            obstacles: Vec::new(),
            root: NonterminalId(0),
            may_substitute: true,
        }
    }

    /// Factors the nonterminal `id`, and tells whether there was anything to factor. Each group of
    /// its productions may take `growth_limit` symbols.
    fn factor_nonterminal(&mut self, id: NonterminalId, growth_limit: usize) -> bool {
        self.root = id;
        self.may_substitute = true;
        let opened = self.substitute_opened(id);
        let has_opened = opened.is_some();
        let groups = self.groups(opened.unwrap_or_else(|| self.unfactored[id].clone()));
        if !has_opened && groups.iter().all(|group| group.len() == 1) {
            return false;
        }
        let mut productions = Vec::new();
        for group in groups {
            productions.extend(self.factor_group(group, growth_limit));
        }
        self.bnf[id].productions = productions;
        true
    }

    /// Factors a group of the root's productions as far as that is possible: with substitution, or
    /// else without it, or else not at all.
    fn factor_group(&mut self, group: Vec<Production>, growth_limit: usize) -> Vec<Production> {
        self.may_substitute = true;
        match self.attempt(&group, growth_limit) {
            Ok(factored) => return factored,
            Err(obstacle) => self.obstacles.push((self.root, obstacle)),
        }
        self.may_substitute = false;
        self.attempt(&group, growth_limit).unwrap_or(group)
    }

    /// Tries to factor a group of the root's productions. If that fails, the suffixes and the
    /// obstacles that it has added are removed again.
    fn attempt(
        &mut self,
        group: &[Production],
        growth_limit: usize,
    ) -> Result<Vec<Production>, Obstacle> {
        let nonterminal_count = self.bnf.len();
        let obstacle_count = self.obstacles.len();
        self.budget.begin_rewrite(growth_limit);
        let result = self.factor(self.root, group.to_vec(), 0);
        if result.is_err() {
            self.bnf.truncate(nonterminal_count);
            self.obstacles.truncate(obstacle_count);
        }
        result
    }

    /// Factors `productions`, which belong to `id`. That is the root if `depth` is 0, and otherwise
    /// a suffix at that depth below the root.
    ///
    /// A group that cannot be merged is kept as it is, with a note of the obstacle. But if
    /// substitution leads nowhere or a limit is reached, the whole attempt fails.
    fn factor(
        &mut self,
        id: NonterminalId,
        productions: Vec<Production>,
        depth: usize,
    ) -> Result<Vec<Production>, Obstacle> {
        let mut factored = Vec::new();
        // The groups that are still to be factored, with the next one on top.
        let mut work = self.groups(productions);
        work.reverse();
        while let Some(group) = work.pop() {
            if group.len() == 1 {
                factored.extend(group);
                continue;
            }
            let mut obstacle = match self.align(&group) {
                Ok(aligned) => {
                    factored.push(self.merge(id, aligned, depth)?);
                    continue;
                }
                Err(obstacle) => obstacle,
            };
            // Substitution can also help productions that start with the same call: a loop cannot
            // be shared by lists that were begun differently, but its items can.
            if self.may_substitute && matches!(obstacle, Obstacle::NoCommonPrefix) {
                match self.substitute_outermost(id, &group) {
                    Ok(substituted) => {
                        work.extend(self.groups(substituted).into_iter().rev());
                        continue;
                    }
                    Err(fatal @ (Obstacle::Growth | Obstacle::NoCommonPrefix)) => {
                        return Err(fatal);
                    }
                    Err(other) => obstacle = other,
                }
            }
            self.obstacles.push((id, obstacle));
            factored.extend(group);
        }
        Ok(factored)
    }

    /// Divides `productions` into groups, in the order of the first production of each group.
    fn groups(&self, productions: Vec<Production>) -> Vec<Vec<Production>> {
        let mut groups: Vec<Group> = Vec::new();
        for production in productions {
            let first = self.firsts.of(&production.symbols);
            let overlapping: Vec<usize> = (0..groups.len())
                .filter(|&index| self.belongs_in(&groups[index], &production, &first))
                .collect();
            // The production joins all those groups into one, in the place of the earliest.
            let place = overlapping.first().copied().unwrap_or(groups.len());
            let mut joined = Group {
                first,
                productions: vec![production],
            };
            for &index in overlapping.iter().rev() {
                let mut earlier = groups.remove(index);
                earlier.first.add(&joined.first);
                earlier.productions.append(&mut joined.productions);
                joined = earlier;
            }
            groups.insert(place, joined);
        }
        groups.into_iter().map(|group| group.productions).collect()
    }

    /// Whether `production`, whose FIRST set is `first`, has to be factored with `group`.
    /// Operators of different levels are never factored together.
    fn belongs_in(&self, group: &Group, production: &Production, first: &TokenSet) -> bool {
        if !group.first.meets(first) {
            return false;
        }
        let leader = &group.productions[0];
        leader.guard == production.guard
            && (self.may_substitute || self.start_alike(leader, production))
    }
}
