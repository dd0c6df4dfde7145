//! Merges productions that start with the same symbol.
//!
//! They are first *aligned*: steps in which they differ are moved behind the symbol that they
//! share. So `{ f() } "a" "b" | "a" "c"` becomes `"a" { f() } "b" | "a" "c"`. Then they are
//! *merged* into `"a" s'`, with the new suffix `s' → { f() } "b" | "c"`.

use super::{Factoring, head_of};
use crate::grammar::{Effect, NonterminalId, Operand, Origin, Production, Role, Symbol};
use crate::ids::next_id;
use crate::limits;
use crate::report::cut_short;
use crate::rewrite::Obstacle;
use crate::rewrite::moves::{delay, effect_of};
use std::rc::Rc;

/// How many alternatives the text of a merged production names.
const MOST_ORIGINS_NAMED: usize = 8;

impl Factoring<'_> {
    /// Whether two productions start with the same symbol, steps aside.
    pub(super) fn start_alike(&self, a: &Production, b: &Production) -> bool {
        match (head_of(a), head_of(b)) {
            (Some(a), Some(b)) => a.is_same(b, self.bnf),
            _ => false,
        }
    }

    /// A copy of `group` whose common prefix reads input. For that, all productions have to start
    /// with the same symbol, and the steps in which they differ before that symbol are delayed.
    pub(super) fn align(&self, group: &[Production]) -> Result<Vec<Production>, Obstacle> {
        let leader = &group[0];
        if !group.iter().all(|other| self.start_alike(leader, other)) {
            return Err(Obstacle::NoCommonPrefix);
        }
        let common = self.common_length(group);
        if leader.head().is_some_and(|head| head < common) {
            return Ok(group.to_vec());
        }

        let actions: Vec<String> = group
            .iter()
            .filter_map(|production| leading_action(production, common))
            .collect();
        if let Some(other) = actions.iter().find(|action| **action != actions[0]) {
            return Err(Obstacle::Actions(actions[0].clone(), other.clone()));
        }
        let mut aligned = group.to_vec();
        for production in &mut aligned {
            delay(production, common, self.bnf, &self.runs_code)?;
        }
        Ok(aligned)
    }

    /// Merges the aligned `group` of productions of `id` into one production: their common prefix,
    /// and then a new suffix that chooses among their rests. `depth` is that of `id`.
    pub(super) fn merge(
        &mut self,
        id: NonterminalId,
        group: Vec<Production>,
        depth: usize,
    ) -> Result<Production, Obstacle> {
        let is_substitution_too_deep = self.may_substitute && depth == limits::FACTORING_DEPTH;
        if is_substitution_too_deep || depth == limits::DECISION_NESTING {
            return Err(Obstacle::Growth);
        }

        let mut prefix = &group[0].symbols[..self.common_length(&group)];
        // A right operand has to stay in one production with the precedence loop after it.
        if let Some(index) = prefix.iter().position(is_right_operand) {
            prefix = &prefix[..index];
        }
        let mut merged = group[0].with_symbols(prefix.to_vec());
        if merged.head().is_none() {
            return Err(Obstacle::NoCommonPrefix);
        }
        if group.iter().any(|production| production.greedy.is_none()) {
            merged.greedy = None;
        }
        merged.origin = joined_origin(&group);

        let mut rests = Vec::new();
        for production in &group {
            let mut rest = production.with_symbols(production.symbols[prefix.len()..].to_vec());
            // The merged production has checked the level of the operator.
            rest.guard = None;
            rests.push(rest);
        }
        let suffix = self.add_suffix(id, prefix, rests, depth + 1)?;
        match &self.bnf[suffix].productions[..] {
            [only] => merged.symbols.extend_from_slice(&only.symbols),
            _ => merged.symbols.push(Symbol::call(suffix)),
        }
        Ok(merged)
    }

    /// Appends a nonterminal that chooses among `rests` after `prefix` in a production of `id`, and
    /// factors it. `depth` is that of the new nonterminal.
    fn add_suffix(
        &mut self,
        id: NonterminalId,
        prefix: &[Symbol],
        rests: Vec<Production>,
        depth: usize,
    ) -> Result<NonterminalId, Obstacle> {
        // The suffix takes all the values that are on the stack after the prefix.
        let mut inputs = self.bnf[id].inputs;
        for symbol in prefix {
            let (taken, left) = symbol.arity(self.bnf);
            inputs = inputs + left - taken;
        }
        let suffix = next_id(self.bnf);
        let helper = self.bnf[id].helper(Role::Suffix, inputs);
        self.bnf.push(helper);

        let mut productions = self.factor(suffix, rests, depth)?;
        // The textbook lists ε last. But under `#[lookahead(*)]` the order settles ties, and stays.
        if !self.bnf[suffix].is_open_ended() {
            productions.sort_by_key(|production| production.head().is_none());
        }
        self.bnf[suffix].productions = productions;
        Ok(suffix)
    }

    /// The number of symbols, steps included, that all productions of `group` begin with.
    fn common_length(&self, group: &[Production]) -> usize {
        let shared_with_leader = |other: &Production| {
            let pairs = group[0].symbols.iter().zip(&other.symbols);
            pairs.take_while(|(a, b)| a.is_same(b, self.bnf)).count()
        };
        group[1..].iter().map(shared_with_leader).min().unwrap_or(0)
    }
}

/// The shortened code of the first mid-rule action between the index `from` and the first symbol of
/// `production` that reads input.
fn leading_action(production: &Production, from: usize) -> Option<String> {
    for symbol in &production.symbols[from..production.head()?] {
        if let Some(Effect::Action(action, _)) = effect_of(symbol) {
            return Some(cut_short(&action.code.text));
        }
    }
    None
}

/// Whether `symbol` is a call that can end the alternative of an operator.
fn is_right_operand(symbol: &Symbol) -> bool {
    match symbol {
        Symbol::Call(call) => matches!(call.operand, Operand::Last | Operand::Ending),
        _ => false,
    }
}

/// An origin that names the alternatives that the productions of `group` came from, for messages.
fn joined_origin(group: &[Production]) -> Option<Rc<Origin>> {
    let mut origins: Vec<&Rc<Origin>> = group
        .iter()
        .filter_map(|production| production.origin.as_ref())
        .collect();
    origins.dedup_by(|a, b| Rc::ptr_eq(a, b));
    if origins.len() < 2 {
        return group[0].origin.clone();
    }
    let texts: Vec<&str> = origins
        .iter()
        .take(MOST_ORIGINS_NAMED)
        .map(|origin| origin.text.as_str())
        .collect();
    let text = texts.join(" | ");
    Some(Rc::new(Origin {
        place: origins[0].place,
        full_text: text.clone(),
        text,
    }))
}
