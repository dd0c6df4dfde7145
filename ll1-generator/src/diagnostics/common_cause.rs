//! Gives one error for many faults that all arise because one part of the grammar is nullable.
//!
//! A stray `?` or empty alternative can cause faults far away. With `atom = NUM?;`, every rule that
//! consists of atoms becomes nullable too, and each of their callers may get a conflict.
//!
//! Every `?` and every empty alternative is a suspect. A trial makes some suspects read a token in
//! place of nothing, and shows which faults disappear. The search bisects the suspects, and each
//! time keeps the half that removes more faults. For n suspects it takes about 2 log₂ n trials.

use super::{Explainer, Underline, wording};
use crate::analysis::Fault;
use crate::grammar::{Effect, Nonterminal, NonterminalId, Role, Symbol, TokenId};
use crate::ids::with_ids;
use crate::report::Diagnostic;
use crate::sets::Roots;
use std::collections::HashSet;

/// How many common causes are looked for in one grammar.
const MOST_CAUSES: usize = 3;
/// A common cause has to explain at least this many faults.
const FEWEST_FAULTS: usize = 2;
/// An empty alternative has to explain more faults, since it is less easily an accident than a `?`.
const FEWEST_FAULTS_OF_EMPTY_ALTERNATIVE: usize = 3;

/// An optional part, or a rule or group with an empty alternative, in the grammar as written.
#[derive(Clone, Copy)]
struct Suspect {
    id: NonterminalId,
    /// The index of the production that matches nothing.
    empty_production: usize,
}

/// The faults of the real analysis, divided by the result of a trial.
struct Verdict<'f> {
    /// The faults that disappear when the suspects can no longer match nothing.
    caused: Vec<&'f Fault>,
    others: Vec<&'f Fault>,
}

/// How much some suspects are to blame. The fields are compared in their order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Blame {
    /// How many faults they cause, not counting conflicts in the suspects themselves. Every `?` is
    /// to blame for its own conflict, so those say little.
    faults_elsewhere: usize,
    /// How many faults they cause in all.
    faults: usize,
}

impl<'a> Explainer<'a> {
    /// Returns an error for each common cause, and removes the faults that it causes from
    /// `pending`.
    pub(super) fn common_cause_errors(&mut self, pending: &mut Vec<&Fault>) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for _ in 0..MOST_CAUSES {
            let Some((cause, verdict)) = self.find_common_cause(pending) else {
                break;
            };
            errors.push(self.common_cause_error(cause, &verdict.caused));
            *pending = verdict.others;
        }
        errors
    }

    /// Looks for one suspect that causes at least half of `faults`. If there is none, the grammar
    /// has no single slip, and is simply not LL(1).
    fn find_common_cause<'f>(&self, faults: &[&'f Fault]) -> Option<(NonterminalId, Verdict<'f>)> {
        if faults.len() < FEWEST_FAULTS {
            return None;
        }
        let all_suspects = self.suspects();
        if all_suspects.is_empty() {
            return None;
        }
        let fewest_caused = faults.len().div_ceil(2).max(FEWEST_FAULTS);

        let mut suspects = &all_suspects[..];
        let mut verdict = self.try_suspects(suspects, faults);
        while suspects.len() > 1 && verdict.caused.len() >= fewest_caused {
            let (low, high) = suspects.split_at(suspects.len() / 2);
            let low_verdict = self.try_suspects(low, faults);
            let high_verdict = self.try_suspects(high, faults);
            if self.blame(high, &high_verdict) > self.blame(low, &low_verdict) {
                suspects = high;
                verdict = high_verdict;
            } else {
                suspects = low;
                verdict = low_verdict;
            }
        }

        let cause = suspects[0].id;
        if verdict.caused.len() >= fewest_caused && self.is_likely_slip(cause, &verdict.caused) {
            Some((cause, verdict))
        } else {
            None
        }
    }

    /// Lists the suspects of the whole grammar.
    fn suspects(&self) -> Vec<Suspect> {
        let mut suspects = Vec::new();
        for (id, nonterminal) in with_ids(&self.checked.grammar.written) {
            let productions = &nonterminal.productions;
            let is_choice = matches!(nonterminal.role, Role::Optional | Role::Rule | Role::Group);
            if !is_choice || productions.len() < 2 {
                continue;
            }
            let empty = productions
                .iter()
                .position(|production| production.head().is_none());
            if let Some(empty_production) = empty {
                suspects.push(Suspect {
                    id,
                    empty_production,
                });
            }
        }
        suspects
    }

    /// Finds out which of `faults` disappear if none of `suspects` can match nothing.
    fn try_suspects<'f>(&self, suspects: &[Suspect], faults: &[&'f Fault]) -> Verdict<'f> {
        // Deleting the empty productions could leave a rule without a sentence, so they read a new
        // token instead. It takes the id of the end of the input, which moves up by one.
        let new_token = self.checked.roots.end;
        let roots = Roots {
            end: TokenId(new_token.0 + 1),
            ..self.checked.roots.clone()
        };
        let trial = self.trials.run_outside_budget(&roots, |bnf| {
            for suspect in suspects {
                let production = &mut bnf[suspect.id].productions[suspect.empty_production];
                production.symbols.push(Symbol::Token(new_token));
                production.symbols.push(Symbol::step(Effect::Drop));
            }
        });
        let (caused, others) = faults
            .iter()
            .partition(|fault| self.trials.is_gone(fault, &trial));
        Verdict { caused, others }
    }

    /// Measures the blame of `suspects`, from the verdict of their trial.
    fn blame(&self, suspects: &[Suspect], verdict: &Verdict<'_>) -> Blame {
        let is_elsewhere = |fault: &Fault| match self.conflict_source(fault) {
            Some(source) => suspects.iter().all(|suspect| suspect.id != source),
            None => true,
        };
        let caused = &verdict.caused;
        Blame {
            faults_elsewhere: caused.iter().filter(|fault| is_elsewhere(fault)).count(),
            faults: caused.len(),
        }
    }

    /// Whether `suspect` is likely to be a mistake. It has to do harm itself, and not just let
    /// through the tokens of other conflicts: it makes its whole rule nullable, has a conflict of
    /// its own, or causes a fault that is worse than a conflict.
    fn is_likely_slip(&self, suspect: NonterminalId, caused: &[&Fault]) -> bool {
        let nonterminal = &self.checked.grammar.written[suspect];
        if nonterminal.role != Role::Optional && caused.len() < FEWEST_FAULTS_OF_EMPTY_ALTERNATIVE {
            return false;
        }
        if self.checked.analysis.sets.firsts.nullable[nonterminal.owner] {
            return true;
        }
        caused
            .iter()
            .any(|fault| match self.conflict_source(fault) {
                Some(source) => source == suspect,
                None => true,
            })
    }

    /// If `fault` is a conflict, returns the written nonterminal that it is in.
    fn conflict_source(&self, fault: &Fault) -> Option<NonterminalId> {
        match fault {
            Fault::Conflict(conflict) => {
                Some(self.checked.analysis.bnf[conflict.nonterminal].source)
            }
            _ => None,
        }
    }

    /// Returns an error at `cause` that explains one of `faults`, and has a note about them all.
    fn common_cause_error(&mut self, cause: NonterminalId, faults: &[&Fault]) -> Diagnostic {
        let cause = &self.checked.grammar.written[cause];
        let is_at_cause = |fault: &Fault| self.site_of(fault, cause).source == cause.source;
        // No attribute mends the other kinds of fault, so they are shown in preference to
        // conflicts. Among equals, a fault in the cause itself is preferred.
        let shown = faults
            .iter()
            .min_by_key(|fault| (matches!(fault, Fault::Conflict(_)), !is_at_cause(fault)))
            .unwrap_or(&faults[0]);
        let underline = if is_at_cause(shown) {
            Underline::AtFault
        } else {
            Underline::Elsewhere
        };
        let explanation = self.explain(shown, &mut Vec::new(), underline).message;

        let count = faults.len();
        let rules = self.rules_of(faults, cause);
        let part = wording::code(&cause.origin.text);
        let change = if cause.role == Role::Optional {
            "remove its `?`"
        } else {
            "remove its empty alternative"
        };
        let message = format!(
            "{explanation}\n\
             note: this is one of {count} faults, in {rules}, \
             that arise because {part} can match nothing; if it is required, {change}"
        );
        Diagnostic::new(cause.origin.place, message)
    }

    /// Lists the rules in which `faults` lie, each rule once.
    fn rules_of(&self, faults: &[&Fault], cause: &'a Nonterminal) -> String {
        let mut seen = HashSet::new();
        let mut rules = Vec::new();
        for fault in faults {
            let owner = self.site_of(fault, cause).owner;
            let rule = wording::code(&self.checked.analysis.bnf[owner].origin.text);
            if seen.insert(rule.clone()) {
                rules.push(rule);
            }
        }
        wording::list(&rules, "and")
    }

    /// Returns the nonterminal in which `fault` lies, or `cause` for a fault that names none.
    fn site_of(&self, fault: &Fault, cause: &'a Nonterminal) -> &'a Nonterminal {
        let bnf = &self.checked.analysis.bnf;
        match fault {
            Fault::Conflict(conflict) => &bnf[conflict.nonterminal],
            Fault::EmptyRepetition(id) => &bnf[*id],
            Fault::LeftRecursion(recursion) => &bnf[recursion.members[0]],
            _ => cause,
        }
    }
}
