//! Finds the cheapest attributes that mend a conflict. `help` puts the result into words.
//!
//! The fixes are tried in this order, and the first that is confirmed wins:
//!
//! 1. `#[left_factor]`, for a FIRST/FIRST conflict;
//! 2. `#[lookahead(k)]` with the least k, unless a text is known to have two derivations;
//! 3. `#[left_factor]`, with `#[greedy]` for an ambiguity that factoring leaves;
//! 4. `#[greedy]` alone, if a text is known to have two derivations.
//!
//! Where no text has two derivations, `#[greedy]` would only lose sentences, so it is not offered.

use super::example::example;
use super::party::{Party, choices, is_first_first, parties};
use super::search::Search;
use super::{Explainer, has_origin};
use crate::analysis::{Analysis, Conflict, Fault, Lookahead};
use crate::checked::Checked;
use crate::grammar::{Bnf, NonterminalId, Origin, Role, Symbol, TRIED};
use crate::limits;
use crate::rewrite::Obstacle;
use std::rc::Rc;

/// How many parser positions all tries of three or more tokens of lookahead may visit together.
const LOOKAHEAD_WORK: usize = 100_000;

/// Attributes that mend a conflict.
pub enum Fix {
    LeftFactor,
    /// `#[lookahead]` with this number of tokens, which may be `limits::UNBOUNDED`.
    Lookahead(usize),
    Greedy(GreedyTarget),
    LeftFactorAndGreedy(GreedyTarget),
}

/// Where a `#[greedy]` is to be written.
pub enum GreedyTarget {
    /// Before this alternative, optional part or repetition.
    Part(Rc<Origin>),
    /// Before the rule that has the conflict.
    Rule,
}

/// The result of the search for a fix.
pub struct Finding {
    pub fix: Option<Fix>,
    /// Why `#[left_factor]` leaves the conflict in place, if that is known.
    pub obstacle: Option<Obstacle>,
}

/// What `#[left_factor]` does to a conflict.
enum Factoring {
    Mends,
    /// It does not mend the conflict, as this trial shows.
    Fails(Rc<Analysis>),
}

impl Explainer<'_> {
    /// Finds the first fix, short of `#[lookahead(*)]`, that is confirmed to mend `conflict`.
    /// `ambiguous_text` is a text with two derivations, if the example of the conflict found one.
    pub(super) fn cheapest_fix(
        &mut self,
        conflict: &Conflict,
        parties: &[Party<'_>],
        ambiguous_text: Option<&str>,
    ) -> Finding {
        let analysis = &self.checked.analysis;
        let nonterminal = &analysis.bnf[conflict.nonterminal];
        let is_ambiguous = ambiguous_text.is_some();
        let mut obstacle = obstacle_in(analysis, nonterminal.source);
        let mut greedy_fixes = Vec::new();

        if is_first_first(parties) && nonterminal.requests.left_factor.is_none() {
            let Factoring::Fails(factored) = self.try_factoring(conflict) else {
                let fix = Some(Fix::LeftFactor);
                return Finding { fix, obstacle };
            };
            obstacle = obstacle_in(&factored, nonterminal.source);
            if let Some(target) = self.greedy_after_factoring(nonterminal.source, &factored) {
                greedy_fixes.push(Fix::LeftFactorAndGreedy(target));
            }
        }

        if is_ambiguous {
            if let Some(target) = self.greedy_target(parties) {
                greedy_fixes.push(Fix::Greedy(target));
            }
        } else if let Some(count) = self.least_lookahead(conflict) {
            let fix = Some(Fix::Lookahead(count));
            return Finding { fix, obstacle };
        }
        for fix in greedy_fixes {
            let Some(trial) = self.try_fix(&fix, nonterminal.owner) else {
                break;
            };
            if trial.can_trust_greedy && self.is_mended(conflict, &trial) {
                let fix = Some(fix);
                return Finding { fix, obstacle };
            }
        }
        Finding {
            fix: None,
            obstacle,
        }
    }

    /// Tries `#[left_factor]` on the rule of `conflict`.
    fn try_factoring(&mut self, conflict: &Conflict) -> Factoring {
        let nonterminal = &self.checked.analysis.bnf[conflict.nonterminal];
        if let Some(trial) = self.try_fix(&Fix::LeftFactor, nonterminal.owner) {
            if self.is_mended(conflict, &trial) {
                return Factoring::Mends;
            }
            return Factoring::Fails(Rc::new(trial));
        }
        // The budget is spent. The shared trial changes other rules too, so only the conflicts of
        // this nonterminal say anything about the fix.
        let trial = self.trials.all_factored();
        if conflicts_in(&trial, nonterminal.source).is_empty() {
            return Factoring::Mends;
        }
        Factoring::Fails(trial)
    }

    /// Finds a `#[greedy]` for an ambiguity that factoring leaves in the written nonterminal
    /// `source`. Factoring `"if" c s | "if" c s "else" s`, for example, leaves the dangling else.
    fn greedy_after_factoring(
        &self,
        source: NonterminalId,
        factored: &Analysis,
    ) -> Option<GreedyTarget> {
        for conflict in conflicts_in(factored, source) {
            let parties = parties(conflict, factored);
            let target = self.greedy_target(&parties);
            if target.is_some() && has_ambiguous_example(self.checked, conflict, factored) {
                return target;
            }
        }
        None
    }

    /// Returns the fewest tokens of lookahead that settle `conflict`. The lookahead of one decision
    /// changes no other decision, so this needs no trial of the whole grammar.
    fn least_lookahead(&mut self, conflict: &Conflict) -> Option<usize> {
        let analysis = &self.checked.analysis;
        let nonterminal = &analysis.bnf[conflict.nonterminal];
        let nullable_count = nonterminal
            .productions
            .iter()
            .filter(|production| analysis.sets.firsts.is_nullable(&production.symbols))
            .count();
        // No lookahead tells two nullable productions apart.
        if !analysis.can_look_ahead || nullable_count > 1 {
            return None;
        }

        let starts = &self.checked.roots.starts;
        let lookahead = self.lookahead.get_or_insert_with(|| {
            Lookahead::new(&analysis.bnf, &analysis.sets, starts, LOOKAHEAD_WORK)
        });
        let current_count = match nonterminal.requests.lookahead {
            Some((count, _request)) => count.min(limits::LOOKAHEAD),
            None => 1,
        };
        let tokens = conflict.tokens.tokens();
        for count in current_count + 1..=limits::LOOKAHEAD {
            let settles_all_tokens = tokens.iter().all(|&token| {
                lookahead
                    .decide(conflict.nonterminal, &conflict.alternatives, token, count)
                    .is_ok()
            });
            if settles_all_tokens {
                return Some(count);
            }
        }
        None
    }

    /// Says where `#[greedy]` would go, if `parties` are the two sides of a FIRST/FOLLOW conflict.
    fn greedy_target(&self, parties: &[Party<'_>]) -> Option<GreedyTarget> {
        let [starting, nullable] = parties else {
            return None;
        };
        if !starting.starts_with_token || nullable.starts_with_token {
            return None;
        }
        let origin = starting.origin?;

        let written = &self.checked.grammar.written;
        for nonterminal in written {
            let mut productions = nonterminal.productions.iter();
            let Some(production) = productions.find(|production| has_origin(production, origin))
            else {
                continue;
            };
            // If an alternative starts with an element that has `?`, `*` or `+`, an attribute
            // before the alternative would belong to that element. So it goes before the rule.
            let is_alternative = matches!(nonterminal.role, Role::Rule | Role::Group);
            let first_callee = production.symbols.first().and_then(Symbol::callee);
            let starts_with_repeat = first_callee
                .is_some_and(|id| matches!(written[id].role, Role::Optional | Role::Repetition));
            if is_alternative && starts_with_repeat {
                return Some(GreedyTarget::Rule);
            }
            return Some(GreedyTarget::Part(Rc::clone(origin)));
        }
        None
    }

    /// Runs a trial with `fix` applied to `rule`. Returns `None` once the budget is spent.
    fn try_fix(&mut self, fix: &Fix, rule: NonterminalId) -> Option<Analysis> {
        self.trials.run(|bnf| fix.apply(rule, bnf))
    }

    /// Whether `trial` is rid of `conflict`, has fewer faults in all than the real analysis, and
    /// has not traded conflicts for faults of another kind.
    fn is_mended(&self, conflict: &Conflict, trial: &Analysis) -> bool {
        let real = &self.checked.analysis;
        trial.faults.len() < real.faults.len()
            && count_other_faults(trial) <= count_other_faults(real)
            && self.trials.is_conflict_gone(conflict, trial)
    }
}

impl Fix {
    /// Returns where the fix puts a `#[greedy]`, if it has one.
    pub fn greedy_target(&self) -> Option<&GreedyTarget> {
        match self {
            Fix::Greedy(target) | Fix::LeftFactorAndGreedy(target) => Some(target),
            Fix::LeftFactor | Fix::Lookahead(_) => None,
        }
    }

    /// Changes `bnf` as if the user had written the attributes of this fix for `rule`.
    fn apply(&self, rule: NonterminalId, bnf: &mut Bnf) {
        let greedy_target = self.greedy_target();
        for nonterminal in bnf {
            // A part is looked for everywhere, since factoring can bring it in from another rule.
            if let Some(GreedyTarget::Part(origin)) = greedy_target {
                for production in &mut nonterminal.productions {
                    if has_origin(production, origin) {
                        production.greedy = Some(TRIED);
                    }
                }
            }

            // An attribute before a rule also holds for the rule's helpers.
            if nonterminal.owner != rule {
                continue;
            }
            let requests = &mut nonterminal.requests;
            match self {
                Fix::LeftFactor | Fix::LeftFactorAndGreedy(_) => requests.left_factor = Some(TRIED),
                Fix::Lookahead(count) => requests.lookahead = Some((*count, TRIED)),
                Fix::Greedy(_) => {}
            }
            if let Some(GreedyTarget::Rule) = greedy_target {
                requests.greedy = Some(TRIED);
            }
        }
    }
}

/// Whether the example of `conflict`, which is a conflict of `trial`, has two derivations.
pub fn has_ambiguous_example(checked: &Checked<'_>, conflict: &Conflict, trial: &Analysis) -> bool {
    let Some(&token) = conflict.tokens.tokens().first() else {
        return false;
    };
    let search = Search::new(&trial.bnf, &trial.sets, &checked.roots);
    let sentences = search.starting_with(token);
    let choices = choices(&parties(conflict, trial), &trial.bnf[conflict.nonterminal]);
    example(checked, conflict.nonterminal, &choices, &sentences)
        .is_some_and(|example| example.ambiguous_text.is_some())
}

/// Lists the conflicts of `analysis` that lie in the written nonterminal `source`.
fn conflicts_in(analysis: &Analysis, source: NonterminalId) -> Vec<&Conflict> {
    let mut conflicts = Vec::new();
    for fault in &analysis.faults {
        if let Fault::Conflict(conflict) = fault {
            if analysis.bnf[conflict.nonterminal].source == source {
                conflicts.push(conflict);
            }
        }
    }
    conflicts
}

/// Counts the faults that are not conflicts.
fn count_other_faults(analysis: &Analysis) -> usize {
    analysis
        .faults
        .iter()
        .filter(|fault| !matches!(fault, Fault::Conflict(_)))
        .count()
}

/// Returns what kept `analysis` from factoring the written nonterminal `source`, if anything did.
fn obstacle_in(analysis: &Analysis, source: NonterminalId) -> Option<Obstacle> {
    for (id, obstacle) in &analysis.obstacles {
        if analysis.bnf[*id].source == source {
            return Some(obstacle.clone());
        }
    }
    None
}
