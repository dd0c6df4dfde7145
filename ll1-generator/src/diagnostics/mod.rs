//! Turns the analysis's faults into messages that say what, why and what to do.
//!
//! One cause gives one error. A fix is offered only after the analysis, run again with it, has
//! confirmed it.

mod ambiguity;
mod conflict;
mod example;
mod faults;
mod fixes;
mod idioms;
mod operators;
mod reasons;
mod search;
mod summary;
mod trials;
mod unscannable;
mod unused;
mod wording;

use crate::analysis::{Fault, Lookahead};
use crate::checked::Checked;
use crate::collections::Numbering;
use crate::grammar::{Bnf, NonterminalId, Role};
use crate::report::{Diagnostic, Report};
use crate::sets::Sets;

use search::Search;
use std::collections::HashSet;
use std::rc::Rc;
use trials::Trials;

/// Symbols that the searches for examples may visit together. The first few errors always get one.
const SEARCH_BUDGET: usize = 400_000;
const FEWEST_EXPLAINED: usize = 5;

struct Teacher<'a> {
    checked: &'a Checked<'a>,
    written: Search<'a>,
    rewritten: Search<'a>,
    trials: Trials<'a>,
    lookahead: Option<Lookahead<'a>>,
    explanations_left: usize,
}

pub fn report(checked: &Checked<'_>, report: &mut Report) {
    let Checked {
        grammar, analysis, ..
    } = checked;
    if let (Some(first), true) = (
        grammar.input.rules.first(),
        report.errors.is_empty() && grammar.starts.is_empty(),
    ) {
        report.error(
            first.name.place(),
            format!("no rule is a start symbol: write `pub {}`", first.name.text),
        );
    }
    if analysis.faults.is_empty() {
        unscannable::warn_of_modes(checked, report);
        unscannable::warn_of_joined_closers(checked, report);
        unused::warn_of_large_rewrites(checked, report);
        return unused::warn(checked, report);
    }
    let written_sets = Sets::new(&grammar.written, &checked.roots);

    let mut teacher = Teacher {
        checked,
        written: Search::new(&grammar.written, &written_sets, &checked.roots),
        rewritten: Search::new(&analysis.bnf, &analysis.sets, &checked.roots),
        trials: Trials::new(checked),
        lookahead: None,
        explanations_left: FEWEST_EXPLAINED.max(SEARCH_BUDGET / size(&analysis.bnf)),
    };
    let mut faults = distinct(&analysis.faults, &analysis.bnf);
    let mut errors = teacher.repeated_lists(&mut faults);
    while let Some((cause, caused)) = teacher.trials.common_cause(&mut faults) {
        errors.push(teacher.flood(cause, &caused));
    }
    let (is_merged, mut explained) = (!errors.is_empty(), Vec::new());
    faults.reverse();
    while let Some(fault) = faults.pop() {
        explained.push(fault);
        errors.push(teacher.explain(fault, &mut faults, false));
    }
    if let Some(first) = errors.first_mut().filter(|_| !is_merged) {
        first.message.extend(teacher.summary(&explained));
    }
    report.errors.append(&mut errors);
}

fn size(bnf: &Bnf) -> usize {
    1 + bnf
        .iter()
        .flat_map(|nonterminal| &nonterminal.productions)
        .map(|production| production.symbols.len() + 1)
        .sum::<usize>()
}

/// Rewrites copy alternatives, and a list is several nonterminals. Their conflicts are one.
fn distinct<'a>(faults: &'a [Fault], bnf: &Bnf) -> Vec<&'a Fault> {
    let mut seen = Numbering::default();
    let mut is_new = |id: NonterminalId, alternatives: &[usize]| {
        let nonterminal = &bnf[id];
        let origin_of = |&index: &usize| {
            Rc::as_ptr(
                nonterminal.productions[index]
                    .origin
                    .as_ref()
                    .unwrap_or(&nonterminal.origin),
            )
            .addr()
        };
        let mut parties: Vec<usize> = alternatives.iter().map(origin_of).collect();
        if matches!(nonterminal.role, Role::Tail | Role::Operators) {
            parties.retain(|&party| party != Rc::as_ptr(&nonterminal.origin).addr());
        }
        parties.sort_unstable();
        parties.dedup();
        seen.insert(&parties)
    };
    let is_kept = |fault: &&Fault| match fault {
        Fault::Conflict(conflict) => is_new(conflict.nonterminal, &conflict.alternatives),
        Fault::EmptyRepetition(id) => is_new(*id, &[0]),
        _ => true,
    };
    faults.iter().filter(is_kept).collect()
}

impl<'a> Teacher<'a> {
    /// Takes those that have the same cause out of `later`. `is_elsewhere` if the error will not
    /// point at the fault itself.
    fn explain(
        &mut self,
        fault: &Fault,
        later: &mut Vec<&Fault>,
        is_elsewhere: bool,
    ) -> Diagnostic {
        match fault {
            Fault::Operator(error) => error.clone(),
            Fault::Unproductive(members) => self.unproductive(members),
            Fault::EmptyRepetition(id) => self.empty_repetition(*id),
            Fault::LeftRecursion(recursion) => self.left_recursion(recursion, later),
            Fault::Conflict(conflict) => self
                .missing_prefix(conflict, later)
                .unwrap_or_else(|| self.conflict(conflict, later, is_elsewhere)),
            Fault::Starved(starved) => self.starved(starved),
        }
    }

    /// One error for all the faults that come of `cause` being able to match nothing.
    fn flood(&mut self, cause: NonterminalId, faults: &[&Fault]) -> Diagnostic {
        let (bnf, cause) = (
            &self.checked.analysis.bnf,
            &self.checked.grammar.written[cause],
        );
        let place_of = |fault: &Fault| match fault {
            Fault::Conflict(conflict) => &bnf[conflict.nonterminal],
            Fault::EmptyRepetition(id) => &bnf[*id],
            Fault::LeftRecursion(recursion) => &bnf[recursion.members[0]],
            _ => cause,
        };
        let is_own = |fault: &Fault| place_of(fault).source == cause.source;
        // No attribute mends the other faults, so they come before conflicts.
        let shown = faults
            .iter()
            .min_by_key(|fault| (matches!(fault, Fault::Conflict(_)), !is_own(fault)))
            .unwrap_or(&faults[0]);
        let first = self.explain(shown, &mut Vec::new(), !is_own(shown));
        let rules: Vec<String> = faults
            .iter()
            .map(|fault| wording::code(&bnf[place_of(fault).owner].origin.text))
            .collect();
        let mut seen = HashSet::new();
        let rules: Vec<String> = rules
            .into_iter()
            .filter(|rule| seen.insert(rule.clone()))
            .collect();
        let (part, rules, count) = (
            wording::code(&cause.origin.text),
            wording::list(&rules, "and"),
            faults.len(),
        );
        let change = if cause.role == Role::Optional {
            "remove its `?`"
        } else {
            "remove its empty alternative"
        };
        let note = format!(
            "note: this is one of {count} faults, in {rules}, that arise because {part} can match nothing; if it is required, {change}"
        );
        Diagnostic::new(cause.origin.place, format!("{}\n{note}", first.message))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_of_one_list_give_one_error_with_its_example() {
        let mut found = Report::default();
        let input = crate::syntax::parse(
            r#"mod g; pub s = "a"+ "a" "b";"#.parse().unwrap(),
            &mut found,
        );
        report(&Checked::new(&input, &mut found), &mut found);
        let [error] = &found.errors[..] else {
            panic!("{:?}", found.errors)
        };
        assert!(
            error.message.contains("example: a • a") && error.message.contains("#[lookahead(2)]"),
            "{}",
            error.message
        );
    }
}
