//! Substitutes leading calls, to bring a common prefix into the open.
//!
//! The outermost call goes first, so that no more is taken apart than is needed. In
//! `s = a "x" | b "y"; a = b "z";` substituting `a` makes both productions start with `b`, which
//! can then be shared as it is.

use super::{Factoring, head_of};
use crate::grammar::{Effect, NonterminalId, Production, Symbol};
use crate::rewrite::Obstacle;
use crate::rewrite::moves::{effect_of, holds_helper, substitute};
use crate::{graph, limits};

/// How the nonterminals begin with one another. Each list is indexed by nonterminal.
pub struct Nesting {
    /// The length of the longest chain of left corners from each nonterminal down to a token. Equal
    /// repetitions have equal heights, so substitution reaches them together.
    heights: Vec<usize>,
    /// Whether each nonterminal can begin with itself. Substituting it would then never end.
    pub is_left_recursive: Vec<bool>,
}

impl Nesting {
    pub fn new(left_corners: &[Vec<NonterminalId>]) -> Self {
        let mut heights = vec![0; left_corners.len()];
        let mut is_left_recursive = vec![false; left_corners.len()];
        // Each component comes after those that it can begin with.
        for members in graph::components(left_corners) {
            let highest_corner = members
                .iter()
                .flat_map(|&id| &left_corners[id])
                .map(|&corner| heights[corner])
                .max();
            for &id in &members {
                heights[id] = highest_corner.unwrap_or(0) + 1;
                is_left_recursive[id] = members.len() > 1 || left_corners[id].contains(&id);
            }
        }
        Nesting {
            heights,
            is_left_recursive,
        }
    }
}

impl Factoring<'_> {
    /// The productions of `id`, with each opened nonterminal that they can begin with substituted
    /// as far as that is possible. It gives `None` if nothing was substituted.
    pub(super) fn substitute_opened(&mut self, id: NonterminalId) -> Option<Vec<Production>> {
        self.budget.begin_rewrite(limits::GROWTH);
        let mut has_substituted = false;
        // The productions are taken from the end, so `finished` is in reverse order.
        let mut work = self.unfactored[id].clone();
        let mut finished = Vec::new();
        while let Some(production) = work.pop() {
            if self.should_open(&production) {
                let alone = std::slice::from_ref(&production);
                if let Ok(substituted) = self.substitute_outermost(id, alone) {
                    has_substituted = true;
                    work.extend(substituted);
                    continue;
                }
            }
            finished.push(production);
        }
        if !has_substituted {
            return None;
        }
        finished.reverse();
        Some(finished)
    }

    /// Whether `production` can begin with an opened nonterminal, and starts with a call that may
    /// be substituted on the way there. Loops, tails and other helpers with inputs are left closed.
    fn should_open(&self, production: &Production) -> bool {
        let has_no_inputs = |id: NonterminalId| self.bnf[id].inputs == 0;
        let can_begin_with_opened = self
            .firsts
            .leading(&production.symbols)
            .iter()
            .filter_map(Symbol::callee)
            .any(|callee| self.is_opened[callee] && has_no_inputs(callee));
        can_begin_with_opened && first_callee(production).is_some_and(has_no_inputs)
    }

    /// Substitutes the highest nonterminal that a production of `group` starts with, in all the
    /// productions that start with it. The productions belong to `id`, and keep their order.
    pub(super) fn substitute_outermost(
        &mut self,
        id: NonterminalId,
        group: &[Production],
    ) -> Result<Vec<Production>, Obstacle> {
        let outermost = group
            .iter()
            .filter_map(first_callee)
            .max_by_key(|&callee| self.nesting.heights[callee])
            .ok_or(Obstacle::NoCommonPrefix)?;
        if self.nesting.is_left_recursive[outermost] {
            return Err(Obstacle::NoCommonPrefix);
        }
        let mut alternatives = self.unfactored[outermost].clone();
        for alternative in &mut alternatives {
            self.unguarded_loops.redirect(alternative);
        }
        // `id` takes over the decision of the callee, so it needs the callee's lookahead too.
        let callee_lookahead = self.bnf[outermost].requests.lookahead;
        let requests = &mut self.bnf[id].requests;
        requests.lookahead = requests.lookahead.max(callee_lookahead);

        let owner = self.bnf[id].owner;
        let mut productions = Vec::new();
        for production in group {
            match production.head() {
                Some(index) if production.symbols[index].callee() == Some(outermost) => {
                    self.check_can_substitute(production, index, &alternatives)?;
                    let substituted = substitute(
                        self.bnf,
                        owner,
                        production,
                        index,
                        &alternatives,
                        self.budget,
                    )?;
                    productions.extend(substituted);
                }
                _ => productions.push(production.clone()),
            }
        }
        Ok(productions)
    }

    /// Checks that `alternatives` may take the place of the call at `index` in `production`.
    fn check_can_substitute(
        &self,
        production: &Production,
        index: usize,
        alternatives: &[Production],
    ) -> Result<(), Obstacle> {
        // Substitution would lose the level of an operand, the guards of a precedence loop, or the
        // level that a non-associative operator has just forbidden.
        let depends_on_level = match &production.symbols[index] {
            Symbol::Call(call) => call.level > 0 || self.unguarded_loops.is_guarded(call.callee),
            _ => false,
        };
        let has_forbidden_level = production.symbols[..index]
            .iter()
            .any(|symbol| matches!(effect_of(symbol), Some(Effect::Forbid(level)) if *level > 0));
        if depends_on_level || has_forbidden_level {
            return Err(Obstacle::Operators);
        }

        // A helper cannot call itself, except in the last place, where the call is only a jump.
        let is_jump = index + 1 == production.symbols.len();
        let holds_root = |inner: &Production| holds_helper(self.bnf, inner, self.root);
        if !is_jump && alternatives.iter().any(holds_root) {
            return Err(Obstacle::Inside);
        }
        Ok(())
    }
}

/// The nonterminal that `production` starts with, steps aside.
fn first_callee(production: &Production) -> Option<NonterminalId> {
    head_of(production)?.callee()
}
