//! Trials: runs of the analysis on a changed copy of the grammar, to see which faults the change
//! removes.
//!
//! A trial costs about as much as the real analysis, and a grammar can have hundreds of conflicts.
//! So the trials of single fixes share a budget. Effort is counted in symbols analysed, symbols
//! written by rewrites, and parser positions visited for lookahead.

use super::grammar_size;
use crate::analysis::{Analysis, Conflict, Effort, Fault};
use crate::checked::Checked;
use crate::grammar::{Bnf, NonterminalId, Requests, TRIED, TokenId};
use crate::sets::Roots;
use std::rc::Rc;

/// The effort that all trials of single fixes may take together.
const BUDGET: usize = 60_000;
/// The budget of a large grammar is raised to this many times the grammar's size.
const FEWEST_TRIALS: usize = 12;
/// How much more than the real analysis one trial may spend on rewrites, and again on lookahead.
const EXTRA_EFFORT: usize = 4_000;
/// The further effort that one trial may spend on lookahead, for each symbol of the grammar.
const EXTRA_LOOKAHEAD_PER_SYMBOL: usize = 4;

/// Runs the trials of one grammar, and compares them with its real analysis.
pub struct Trials<'a> {
    checked: &'a Checked<'a>,
    /// The size of the rewritten grammar, which is the least that a trial costs.
    grammar_size: usize,
    budget_left: usize,
    /// The result of [`Trials::all_factored`], once it has been asked for.
    all_factored: Option<Rc<Analysis>>,
}

impl<'a> Trials<'a> {
    pub fn new(checked: &'a Checked<'a>) -> Self {
        let grammar_size = grammar_size(&checked.analysis.bnf);
        Trials {
            checked,
            grammar_size,
            budget_left: BUDGET.max(FEWEST_TRIALS * grammar_size),
            all_factored: None,
        }
    }

    /// Analyses the written grammar after `change`. Returns `None` once the budget is spent.
    pub fn run(&mut self, change: impl FnOnce(&mut Bnf)) -> Option<Analysis> {
        if self.budget_left == 0 {
            return None;
        }
        let trial = self.run_outside_budget(&self.checked.roots, change);
        let cost = self.grammar_size + trial.spent.growth + trial.spent.lookahead;
        self.budget_left = self.budget_left.saturating_sub(cost);
        Some(trial)
    }

    /// Analyses the written grammar after `change`. The caller has to limit how often it does so.
    pub fn run_outside_budget(&self, roots: &Roots, change: impl FnOnce(&mut Bnf)) -> Analysis {
        let mut bnf = self.checked.grammar.written.clone();
        change(&mut bnf);
        let spent = self.checked.analysis.spent;
        let extra_lookahead = EXTRA_EFFORT + EXTRA_LOOKAHEAD_PER_SYMBOL * self.grammar_size;
        let allowed = Effort {
            growth: spent.growth + EXTRA_EFFORT,
            lookahead: spent.lookahead + extra_lookahead,
        };
        Analysis::new(&bnf, roots, allowed)
    }

    /// Analyses the grammar as if `added` were written on its `mod` line, and so held for every
    /// rule. A rule that already asks for more keeps that. This does not draw on the budget.
    pub fn run_on_mod_line(&self, added: Requests) -> Analysis {
        let mut bnf = self.checked.grammar.written.clone();
        for nonterminal in &mut bnf {
            let requests = &mut nonterminal.requests;
            requests.left_recursive = requests.left_recursive.or(added.left_recursive);
            requests.left_factor = requests.left_factor.or(added.left_factor);
            requests.lookahead = requests.lookahead.max(added.lookahead);
        }
        Analysis::new(&bnf, &self.checked.roots, Effort::FULL)
    }

    /// Returns the analysis with `#[left_factor]` on every rule. Each rule is factored by itself,
    /// so this one trial can stand in for the trial of any single rule once the budget is spent.
    pub fn all_factored(&mut self) -> Rc<Analysis> {
        if let Some(trial) = &self.all_factored {
            return Rc::clone(trial);
        }
        let trial = Rc::new(self.run_on_mod_line(Requests {
            left_factor: Some(TRIED),
            ..Requests::default()
        }));
        self.all_factored = Some(Rc::clone(&trial));
        trial
    }

    /// Whether `trial` no longer has `fault`, which is a fault of the real analysis. Only
    /// conflicts, empty repetitions and left recursion are compared. Other faults never count as
    /// gone.
    pub fn is_gone(&self, fault: &Fault, trial: &Analysis) -> bool {
        match fault {
            Fault::Conflict(conflict) => self.is_conflict_gone(conflict, trial),
            Fault::EmptyRepetition(real) => !trial.faults.iter().any(|other| match other {
                Fault::EmptyRepetition(tried) => self.has_same_origin(*real, *tried, trial),
                _ => false,
            }),
            Fault::LeftRecursion(real) => !trial.faults.iter().any(|other| match other {
                Fault::LeftRecursion(tried) => {
                    real.members.iter().any(|id| tried.members.contains(id))
                }
                _ => false,
            }),
            Fault::Operator(_) | Fault::Unproductive(_) | Fault::Starved(_) => false,
        }
    }

    /// Whether `trial` has no conflict at the place of `real` that shares a token with `real`.
    pub fn is_conflict_gone(&self, real: &Conflict, trial: &Analysis) -> bool {
        for fault in &trial.faults {
            let Fault::Conflict(tried) = fault else {
                continue;
            };
            if !self.has_same_origin(real.nonterminal, tried.nonterminal, trial) {
                continue;
            }
            let tokens = real.tokens.tokens();
            let is_shared = |&token: &TokenId| tried.tokens.contains(self.token_in(trial, token));
            if tokens.is_empty() || tokens.iter().any(is_shared) {
                return false;
            }
        }
        true
    }

    /// Whether a nonterminal of the real analysis and one of `trial` come from the same text. Their
    /// ids cannot be compared, because the trial's rewrites may add different helpers.
    fn has_same_origin(&self, real: NonterminalId, tried: NonterminalId, trial: &Analysis) -> bool {
        let real_origin = &self.checked.analysis.bnf[real].origin;
        Rc::ptr_eq(real_origin, &trial.bnf[tried].origin)
    }

    /// Returns the id in `trial` of a token of the real grammar. If the trial has added a token,
    /// the end of the input has moved up.
    fn token_in(&self, trial: &Analysis, token: TokenId) -> TokenId {
        if token == self.checked.roots.end {
            trial.sets.firsts.end
        } else {
            token
        }
    }
}
