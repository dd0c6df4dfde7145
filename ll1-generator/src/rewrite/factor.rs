//! Factors common prefixes.
//!
//! Productions whose FIRST sets meet are taken together. Their leading calls are substituted, the
//! outermost first, until they start alike. What they do not share moves into a new nonterminal.

use super::moves::{delay, holds_helper, runs_code, substitute};
use super::{Budget, Obstacle, Rewritten, Wishes};
use crate::grammar::{
    Bnf, Effect, Guard, NonterminalId, Operand, Origin, Production, Role, Step, Symbol, TRIED,
    TokenId,
};
use crate::ids::{ids, next_id};
use crate::report::cut_short;
use crate::sets::{Firsts, TokenSet};
use crate::{graph, limits};
use std::rc::Rc;

pub fn rewrite(rewritten: &mut Rewritten, end: TokenId, wishes: &Wishes, budget: &mut Budget) {
    let bnf = &mut rewritten.bnf;
    if bnf
        .iter()
        .all(|nonterminal| nonterminal.requests.left_factor.is_none())
    {
        return;
    }
    let unguarded = copy_operator_loops(bnf);
    let firsts = Firsts::new(bnf, end);
    let (mut heights, mut is_recursive) = (vec![0; bnf.len()], vec![false; bnf.len()]);
    for members in graph::components(&firsts.left_corners) {
        let height = 1 + members
            .iter()
            .flat_map(|&id| &firsts.left_corners[id])
            .map(|&corner| heights[corner])
            .max()
            .unwrap_or(0);
        for &id in &members {
            (heights[id], is_recursive[id]) = (
                height,
                members.len() > 1 || firsts.left_corners[id].contains(&id),
            );
        }
    }
    let is_opened = graph::reachable(
        &graph::reversed(&firsts.left_corners),
        wishes.opened.iter().copied(),
    );
    let unfactored = bnf
        .iter()
        .map(|nonterminal| nonterminal.productions.clone())
        .collect();
    let runs_code = runs_code(bnf);
    let mut factoring = Factoring {
        bnf,
        unfactored,
        unguarded,
        firsts,
        heights,
        is_recursive,
        is_opened,
        root: NonterminalId(0),
        most_growth: 0,
        runs_code,
        budget,
        obstacles: Vec::new(),
        substitutes: true,
    };
    for id in ids(factoring.bnf) {
        let Some(request) = factoring.bnf[id]
            .requests
            .left_factor
            .filter(|_| !factoring.is_recursive[id])
        else {
            continue;
        };
        let (nonterminal, known, budget) = (
            &factoring.bnf[id],
            factoring.obstacles.len(),
            factoring.budget.total,
        );
        let can_spare = nonterminal
            .requests
            .lookahead
            .is_some_and(|lookahead| lookahead.0 > 1)
            && !wishes.in_full.contains(&nonterminal.source);
        factoring.most_growth = match request {
            _ if can_spare => limits::SMALL_GROWTH,
            // A message offers no factoring that would take much code.
            TRIED => 4 * limits::SMALL_GROWTH,
            _ => limits::GROWTH,
        };
        let length = factoring.bnf.len();
        if factoring.factor_nonterminal(id) {
            rewritten.used_requests.push(request);
        }
        let is_cut_short = factoring.obstacles[known..]
            .iter()
            .any(|obstacle| matches!(obstacle.1, Obstacle::Growth));
        rewritten
            .spared
            .extend((can_spare && is_cut_short).then_some(id));
        if budget - factoring.budget.total > limits::LARGE_GROWTH {
            let size: usize = factoring.bnf[length..]
                .iter()
                .chain([&factoring.bnf[id]])
                .flat_map(|it| &it.productions)
                .map(|it| it.symbols.len() + 1)
                .sum();
            rewritten
                .large
                .extend((size > limits::LARGE_GROWTH / 2).then_some((id, size)));
        }
    }
    rewritten.obstacles = factoring.obstacles;
}

/// A rule with operators, once substituted, has no caller that sets a weakest level. So each
/// precedence loop gets a twin that admits every level. Gives the pairs.
fn copy_operator_loops(bnf: &mut Bnf) -> Vec<(NonterminalId, NonterminalId)> {
    let mut pairs = Vec::new();
    for id in ids(bnf) {
        if bnf[id].role == Role::Operators {
            let mut twin = bnf[id].clone();
            pairs.push((id, next_id(bnf)));
            for production in &mut twin.productions {
                production.guard = production.guard.map(|guard| Guard {
                    has_minimum: false,
                    ..guard
                });
                redirect(production, &pairs);
            }
            bnf.push(twin);
        }
    }
    pairs
}

fn redirect(production: &mut Production, pairs: &[(NonterminalId, NonterminalId)]) {
    if let Some(Symbol::Call(call)) = production.symbols.last_mut() {
        call.callee = pairs
            .iter()
            .find(|pair| pair.0 == call.callee)
            .map_or(call.callee, |pair| pair.1);
    }
}

/// The alternatives that `group` came from, as one.
fn joined_origin(group: &[Production]) -> Option<Rc<Origin>> {
    let mut origins: Vec<&Rc<Origin>> = group
        .iter()
        .filter_map(|production| production.origin.as_ref())
        .collect();
    origins.dedup_by(|a, b| Rc::ptr_eq(a, b));
    let [first, _, ..] = origins[..] else {
        return group[0].origin.clone();
    };
    let text = origins
        .iter()
        .take(8)
        .map(|origin| origin.text.as_str())
        .collect::<Vec<&str>>()
        .join(" | ");
    Some(Rc::new(Origin {
        place: first.place,
        full_text: text.clone(),
        text,
    }))
}

fn head_of(production: &Production) -> Option<&Symbol> {
    production.head().map(|index| &production.symbols[index])
}

struct Factoring<'a> {
    bnf: &'a mut Bnf,
    /// What is substituted: the productions as they were before any factoring.
    unfactored: Vec<Vec<Production>>,
    unguarded: Vec<(NonterminalId, NonterminalId)>,
    firsts: Firsts,
    /// The longest way down to a token. So equal repetitions are equally high, and are reached together.
    heights: Vec<usize>,
    is_recursive: Vec<bool>,
    /// Whether a nonterminal is substituted wherever it leads, to be factored with what follows it.
    is_opened: Vec<bool>,
    /// The nonterminal being factored.
    root: NonterminalId,
    /// The symbols that one group of its productions may take.
    most_growth: usize,
    runs_code: Vec<bool>,
    budget: &'a mut Budget,
    obstacles: Vec<(NonterminalId, Obstacle)>,
    /// Cleared for a second try, after substitution has grown without bound.
    substitutes: bool,
}

impl Factoring<'_> {
    /// Tells whether there was anything to factor.
    fn factor_nonterminal(&mut self, id: NonterminalId) -> bool {
        (self.substitutes, self.root) = (true, id);
        let opened = self.open(id);
        let is_opened = opened.is_some();
        let groups = self.groups(opened.unwrap_or_else(|| self.unfactored[id].clone()));
        if !is_opened && groups.iter().all(|group| group.len() == 1) {
            return false;
        }
        let mut productions = Vec::new();
        for group in groups {
            let (length, known) = (self.bnf.len(), self.obstacles.len());
            let mut factored = None;
            let mut first_obstacle: Option<Obstacle> = None;
            for substitutes in [true, false] {
                self.substitutes = substitutes;
                self.budget.current = self.most_growth;
                let obstacle = match self.factor(id, group.clone(), 0) {
                    Ok(productions) => {
                        factored = Some(productions);
                        break;
                    }
                    Err(obstacle) => obstacle,
                };
                self.bnf.truncate(length);
                self.obstacles.truncate(known);
                self.obstacles
                    .push((id, first_obstacle.get_or_insert(obstacle).clone()));
            }
            productions.extend(factored.unwrap_or(group));
        }
        self.bnf[id].productions = productions;
        true
    }

    /// The productions of `id` with every opened nonterminal substituted; none if it starts with none.
    fn open(&mut self, id: NonterminalId) -> Option<Vec<Production>> {
        let (mut work, mut opened) = (self.unfactored[id].clone(), Vec::new());
        let mut is_changed = false;
        self.budget.begin_rewrite();
        while let Some(production) = work.pop() {
            let mut leading = self
                .firsts
                .leading(&production.symbols)
                .iter()
                .filter_map(Symbol::callee);
            let is_due =
                leading.any(|callee| self.is_opened[callee] && self.bnf[callee].inputs == 0);
            let can_open = is_due
                && head_of(&production)
                    .and_then(Symbol::callee)
                    .is_some_and(|head| self.bnf[head].inputs == 0);
            match can_open.then(|| self.substitute_outermost(id, std::slice::from_ref(&production)))
            {
                Some(Ok(productions)) => {
                    is_changed = true;
                    work.extend(productions);
                }
                _ => opened.push(production),
            }
        }
        opened.reverse();
        is_changed.then_some(opened)
    }

    /// The productions, in order, with those that have to be factored together in one group.
    fn groups(&self, productions: Vec<Production>) -> Vec<Vec<Production>> {
        let mut groups: Vec<(TokenSet, Vec<Production>)> = Vec::new();
        for production in productions {
            let first = self.firsts.of(&production.symbols);
            let belongs = |(tokens, members): &(TokenSet, Vec<Production>)| {
                tokens.meets(&first)
                    && members[0].guard == production.guard
                    && (self.substitutes || self.start_alike(&members[0], &production))
            };
            let joined: Vec<usize> = (0..groups.len())
                .filter(|&index| belongs(&groups[index]))
                .collect();
            let mut group = (first, vec![production]);
            for &index in joined.iter().rev() {
                let (tokens, members) = groups.remove(index);
                group.0.add(&tokens);
                group.1.splice(0..0, members);
            }
            groups.insert(joined.first().copied().unwrap_or(groups.len()), group);
        }
        groups.into_iter().map(|group| group.1).collect()
    }

    fn start_alike(&self, a: &Production, b: &Production) -> bool {
        head_of(a)
            .zip(head_of(b))
            .is_some_and(|(a, b)| a.is_same(b, self.bnf))
    }

    /// The factored productions for `id`. Fails if substitution leads nowhere.
    fn factor(
        &mut self,
        id: NonterminalId,
        productions: Vec<Production>,
        depth: usize,
    ) -> Result<Vec<Production>, Obstacle> {
        let mut work: Vec<Vec<Production>> = self.groups(productions).into_iter().rev().collect();
        let mut factored = Vec::new();
        while let Some(group) = work.pop() {
            if group.len() == 1 {
                factored.extend(group);
                continue;
            }
            let is_alike = group
                .iter()
                .all(|production| self.start_alike(&group[0], production));
            let obstacle = match is_alike.then(|| self.align(group.clone())) {
                Some(Ok(aligned)) => {
                    factored.push(self.merge(id, aligned, depth)?);
                    continue;
                }
                // A loop cannot be shared by lists that were begun differently, but its items can.
                None | Some(Err(Obstacle::NoCommonPrefix)) if self.substitutes => {
                    match self.substitute_outermost(id, &group) {
                        Ok(productions) => {
                            work.extend(self.groups(productions).into_iter().rev());
                            continue;
                        }
                        Err(fatal @ (Obstacle::Growth | Obstacle::NoCommonPrefix)) => {
                            return Err(fatal);
                        }
                        Err(obstacle) => obstacle,
                    }
                }
                other => other
                    .and_then(Result::err)
                    .unwrap_or(Obstacle::NoCommonPrefix),
            };
            self.obstacles.push((id, obstacle));
            factored.extend(group);
        }
        Ok(factored)
    }

    fn substitute_outermost(
        &mut self,
        id: NonterminalId,
        group: &[Production],
    ) -> Result<Vec<Production>, Obstacle> {
        let callees = group
            .iter()
            .filter_map(|production| head_of(production)?.callee());
        let outermost = callees
            .max_by_key(|&callee| self.heights[callee])
            .filter(|&callee| !self.is_recursive[callee])
            .ok_or(Obstacle::NoCommonPrefix)?;
        let mut alternatives = self.unfactored[outermost].clone();
        alternatives
            .iter_mut()
            .for_each(|production| redirect(production, &self.unguarded));
        let lookahead = self.bnf[outermost].requests.lookahead;
        self.bnf[id].requests.lookahead = self.bnf[id].requests.lookahead.max(lookahead);
        let is_guarded = self.unguarded.iter().any(|pair| pair.0 == outermost);
        let mut productions = Vec::new();
        for production in group {
            match (production.head(), head_of(production)) {
                (Some(index), Some(Symbol::Call(call))) if call.callee == outermost => {
                    let forbids = |symbol: &Symbol| {
                        matches!(
                            symbol,
                            Symbol::Step(Step {
                                effect: Effect::Forbid(1..),
                                ..
                            })
                        )
                    };
                    if call.level > 0
                        || is_guarded
                        || production.symbols[..index].iter().any(forbids)
                    {
                        return Err(Obstacle::Operators);
                    }
                    let is_jump = index + 1 == production.symbols.len();
                    if !is_jump
                        && alternatives
                            .iter()
                            .any(|inner| holds_helper(self.bnf, inner, self.root))
                    {
                        return Err(Obstacle::Inside);
                    }
                    productions.extend(substitute(
                        self.bnf,
                        self.bnf[id].owner,
                        production,
                        index,
                        &alternatives,
                        self.budget,
                    )?);
                }
                _ => productions.push(production.clone()),
            }
        }
        Ok(productions)
    }

    fn common_length(&self, group: &[Production]) -> usize {
        let shared = |other: &Production| {
            group[0]
                .symbols
                .iter()
                .zip(&other.symbols)
                .take_while(|(a, b)| a.is_same(b, self.bnf))
                .count()
        };
        group[1..].iter().map(shared).min().unwrap_or(0)
    }

    /// Delays the steps in which productions differ before the symbol that they all start with.
    fn align(&self, mut group: Vec<Production>) -> Result<Vec<Production>, Obstacle> {
        let common = self.common_length(&group);
        if group[0].head().is_some_and(|head| head < common) {
            return Ok(group);
        }
        let action_of = |production: &Production| {
            production.symbols[common..production.head()?]
                .iter()
                .find_map(|symbol| match symbol {
                    Symbol::Step(Step {
                        effect: Effect::Action(action, _),
                        ..
                    }) => Some(cut_short(&action.code.text)),
                    _ => None,
                })
        };
        let actions: Vec<String> = group.iter().filter_map(action_of).collect();
        if let Some(other) = actions.iter().find(|action| **action != actions[0]) {
            return Err(Obstacle::Actions(actions[0].clone(), other.clone()));
        }
        group
            .iter_mut()
            .try_for_each(|production| delay(production, common, self.bnf, &self.runs_code))?;
        Ok(group)
    }

    fn merge(
        &mut self,
        id: NonterminalId,
        group: Vec<Production>,
        depth: usize,
    ) -> Result<Production, Obstacle> {
        if depth == limits::FACTORING_DEPTH && self.substitutes || depth == limits::DECISION_NESTING
        {
            return Err(Obstacle::Growth);
        }
        let mut common = self.common_length(&group);
        // An operand has to stay in one production with the precedence loop after it.
        let is_operand = |symbol: &Symbol| matches!(symbol, Symbol::Call(call) if matches!(call.operand, Operand::Last | Operand::Ending));
        common = group[0].symbols[..common]
            .iter()
            .position(is_operand)
            .unwrap_or(common);
        let mut merged = group[0].with_symbols(group[0].symbols[..common].to_vec());
        if merged.head().is_none() {
            return Err(Obstacle::NoCommonPrefix);
        }
        merged.greedy = merged
            .greedy
            .filter(|_| group.iter().all(|production| production.greedy.is_some()));
        merged.origin = joined_origin(&group);
        let inputs = merged
            .symbols
            .iter()
            .map(|symbol| symbol.arity(self.bnf))
            .fold(self.bnf[id].inputs, |height, (taken, left)| {
                height + left - taken
            });
        let (suffix, helper) = (next_id(self.bnf), self.bnf[id].helper(Role::Suffix, inputs));
        self.bnf.push(helper);
        let rest = |production: &Production| Production {
            guard: None,
            ..production.with_symbols(production.symbols[common..].to_vec())
        };
        self.bnf[suffix].productions =
            self.factor(suffix, group.iter().map(rest).collect(), depth + 1)?;
        // The book lists ε last. Under `#[lookahead(*)]` the order settles ties, and stays.
        if !self.bnf[suffix].is_open_ended() {
            self.bnf[suffix]
                .productions
                .sort_by_key(|production| production.head().is_none());
        }
        match &mut self.bnf[suffix].productions[..] {
            [only] => merged.symbols.append(&mut only.symbols.clone()),
            _ => merged.symbols.push(Symbol::call(suffix)),
        }
        Ok(merged)
    }
}
