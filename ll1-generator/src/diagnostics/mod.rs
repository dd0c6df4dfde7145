//! Turns the faults that the analysis found into errors that say what is wrong, why, and what to
//! do. A grammar without faults is checked for `warnings` instead.
//!
//! One cause gives one error, even if it leads to several faults. A fix for a conflict is checked
//! before it is offered, mostly by a trial: the analysis runs again on a copy of the grammar that
//! has the fix.
//!
//! The grammar exists in two forms. The analysis finds conflicts in the *rewritten* grammar, from
//! which left recursion and common prefixes have been removed. Messages quote the grammar as
//! *written*. A nonterminal's `source` and a production's `origin` lead from the first form back
//! to the second.
//!
//! | Job | Modules |
//! |---|---|
//! | The error for a conflict | `conflict`, `party`, `headline`, `reasons`, `help` |
//! | The errors for other faults | `left_recursion`, `faults`, `ties` |
//! | Many faults at once | `common_cause`, `summary` |
//! | Finding a fix | `fixes`, `idioms`, `keywords`, `trials` |
//! | Finding a fix for operators | `operators`, `operator_family`, `levels` |
//! | Finding an example | `example`, `search`, `context`, `ambiguity` |
//! | Quoting the grammar | `wording` |

mod ambiguity;
mod common_cause;
mod conflict;
mod context;
mod example;
mod faults;
mod fixes;
mod headline;
mod help;
mod idioms;
mod keywords;
mod left_recursion;
mod levels;
mod operator_family;
mod operators;
mod party;
mod reasons;
mod search;
mod summary;
mod ties;
mod trials;
mod warnings;
mod wording;

use crate::analysis::{Fault, Lookahead};
use crate::checked::Checked;
use crate::collections::Numbering;
use crate::grammar::{Bnf, Nonterminal, NonterminalId, Origin, Production, Role};
use crate::report::{Diagnostic, Report};
use crate::sets::Sets;

use keywords::Keywords;
use search::Search;
use std::rc::Rc;
use trials::Trials;

/// How many symbols the searches for examples may visit in all. Each example counts as one visit
/// to every symbol of the grammar.
const SEARCH_BUDGET: usize = 400_000;
/// This many errors get an example, however large the grammar is.
const FEWEST_EXAMPLES: usize = 5;

/// Adds the errors for the faults of a grammar to `report`, or its warnings if it has no faults.
pub fn report(checked: &Checked<'_>, report: &mut Report) {
    report_missing_start(checked, report);
    let mended_rules = ties::improve_helps(checked, report);
    if checked.analysis.faults.is_empty() {
        warnings::warn(checked, report);
        return;
    }
    let written_sets = Sets::new(&checked.grammar.written, &checked.roots);
    let errors = Explainer::new(checked, &written_sets).explain_all(&mended_rules);
    report.errors.extend(errors);
}

/// Reports a grammar that has no `pub` rule, unless an earlier error may be the reason for that.
fn report_missing_start(checked: &Checked<'_>, report: &mut Report) {
    let grammar = &checked.grammar;
    if !report.errors.is_empty() || !grammar.starts.is_empty() {
        return;
    }
    if let Some(first_rule) = grammar.input.rules.first() {
        let name = &first_rule.name;
        let message = format!("no rule is a start symbol: write `pub {}`", name.text);
        report.error(name.place(), message);
    }
}

/// Writes the errors of one grammar. It holds the searches and budgets that the errors share.
///
/// Several of its methods take `pending`, the faults that have no error yet. Such a method removes
/// the faults that its own error covers.
struct Explainer<'a> {
    checked: &'a Checked<'a>,
    /// Searches the grammar as written.
    written: Search<'a>,
    /// Searches the rewritten grammar.
    rewritten: Search<'a>,
    trials: Trials<'a>,
    /// Tells whether more lookahead would settle a conflict. It is built on first use.
    lookahead: Option<Lookahead<'a>>,
    /// How many more errors may get an example.
    examples_left: usize,
    keywords: Keywords<'a>,
    /// If the error that is being written is about a text with two derivations: that text, and how
    /// `#[lookahead(*)]` would read it. The summary lists these.
    ambiguity: Option<String>,
}

/// What the error for a fault underlines.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Underline {
    /// The fault itself, so that the message can speak of "this repetition".
    AtFault,
    /// Another part of the grammar, so that the message has to quote the part that has the fault.
    Elsewhere,
}

impl<'a> Explainer<'a> {
    fn new(checked: &'a Checked<'a>, written_sets: &'a Sets) -> Self {
        let analysis = &checked.analysis;
        Explainer {
            checked,
            written: Search::new(&checked.grammar.written, written_sets, &checked.roots),
            rewritten: Search::new(&analysis.bnf, &analysis.sets, &checked.roots),
            trials: Trials::new(checked),
            lookahead: None,
            examples_left: FEWEST_EXAMPLES.max(SEARCH_BUDGET / grammar_size(&analysis.bnf)),
            keywords: Keywords::new(checked),
            ambiguity: None,
        }
    }

    /// Returns the errors for all faults. Errors that stand for a group of faults come first.
    /// The conflicts in `mended_rules` get no error, because the help for a tie mends them too.
    fn explain_all(&mut self, mended_rules: &[NonterminalId]) -> Vec<Diagnostic> {
        let analysis = &self.checked.analysis;
        let mut pending = distinct_faults(&analysis.faults, &analysis.bnf);
        pending.retain(|fault| match fault {
            Fault::Conflict(conflict) => {
                !mended_rules.contains(&analysis.bnf[conflict.nonterminal].owner)
            }
            _ => true,
        });
        let mut errors = self.repeated_list_errors(&mut pending);
        errors.extend(self.common_cause_errors(&mut pending));
        let has_grouped_errors = !errors.is_empty();

        // Reversed, the list pops its faults in the order in which the analysis found them.
        pending.reverse();
        let mut explained = Vec::new();
        let mut ambiguities = Vec::new();
        while let Some(fault) = pending.pop() {
            explained.push(fault);
            errors.push(self.explain(fault, &mut pending, Underline::AtFault));
            ambiguities.extend(self.ambiguity.take());
        }

        // The summary counts errors by their faults, so it needs one fault for each error.
        if !has_grouped_errors {
            if let Some(summary) = self.summary(&explained, &ambiguities) {
                errors[0].message += &summary;
            }
        }
        errors
    }

    /// Returns the error for `fault`, and removes the faults with the same cause from `pending`.
    fn explain(
        &mut self,
        fault: &Fault,
        pending: &mut Vec<&Fault>,
        underline: Underline,
    ) -> Diagnostic {
        match fault {
            Fault::Operator(error) => error.clone(),
            Fault::Unproductive(members) => self.unproductive_error(members),
            Fault::EmptyRepetition(id) => self.empty_repetition_error(*id),
            Fault::LeftRecursion(recursion) => self.left_recursion_error(recursion, pending),
            Fault::Conflict(conflict) => match self.missing_prefix_error(conflict, pending) {
                Some(error) => error,
                None => self.conflict_error(conflict, pending, underline),
            },
            Fault::Starved(starved) => self.starved_error(starved),
        }
    }

    /// Takes one example from the budget. Returns false if none was left.
    fn spend_example(&mut self) -> bool {
        if self.examples_left == 0 {
            return false;
        }
        self.examples_left -= 1;
        true
    }
}

/// Counts the symbols and productions of a grammar, as a measure of the cost of one pass over it.
/// The result is never zero.
fn grammar_size(bnf: &Bnf) -> usize {
    let mut size = 1;
    for nonterminal in bnf {
        for production in &nonterminal.productions {
            size += production.symbols.len() + 1;
        }
    }
    size
}

/// Leaves out each fault that is about the same written alternatives as an earlier fault.
///
/// One mistake can show in several nonterminals, because rewrites copy alternatives, and because a
/// list such as `a+` is lowered to more than one nonterminal.
fn distinct_faults<'a>(faults: &'a [Fault], bnf: &Bnf) -> Vec<&'a Fault> {
    let mut seen = Numbering::default();
    let mut distinct = Vec::new();
    for fault in faults {
        let is_new = match fault {
            Fault::Conflict(conflict) => {
                let nonterminal = &bnf[conflict.nonterminal];
                seen.insert(&origin_key(nonterminal, &conflict.alternatives))
            }
            // The first production of a loop is the one that goes round again.
            Fault::EmptyRepetition(id) => seen.insert(&origin_key(&bnf[*id], &[0])),
            _ => true,
        };
        if is_new {
            distinct.push(fault);
        }
    }
    distinct
}

/// Identifies the written alternatives behind some productions of `nonterminal`, by the sorted
/// addresses of their origins.
fn origin_key(nonterminal: &Nonterminal, alternatives: &[usize]) -> Vec<usize> {
    // In the loop of a left-recursive rule, only the alternatives count, and not the way out.
    let is_loop_of_rule = matches!(nonterminal.role, Role::Tail | Role::Operators);
    let mut key = Vec::new();
    for &index in alternatives {
        let origin = origin_of(&nonterminal.productions[index], nonterminal);
        let is_way_out = Rc::ptr_eq(origin, &nonterminal.origin);
        if !(is_loop_of_rule && is_way_out) {
            key.push(Rc::as_ptr(origin).addr());
        }
    }
    key.sort_unstable();
    key.dedup();
    key
}

/// Returns the written alternative that `production` came from. The way out of a loop or an
/// optional part has no text, so the whole of its `nonterminal` stands for it.
fn origin_of<'a>(production: &'a Production, nonterminal: &'a Nonterminal) -> &'a Rc<Origin> {
    production.origin.as_ref().unwrap_or(&nonterminal.origin)
}

/// Whether `production` came from the written alternative `origin`.
fn has_origin(production: &Production, origin: &Rc<Origin>) -> bool {
    match &production.origin {
        Some(actual) => Rc::ptr_eq(actual, origin),
        None => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_of_one_list_give_one_error_with_its_example() {
        let source = r#"mod g; pub s = "a"+ "a" "b";"#;
        let mut found = Report::default();
        let input = crate::syntax::parse(source.parse().unwrap(), &mut found);
        let checked = Checked::new(&input, &mut found);
        report(&checked, &mut found);

        let [error] = &found.errors[..] else {
            panic!("{:?}", found.errors)
        };
        let message = &error.message;
        assert!(message.contains("example: a • a"), "{message}");
        assert!(message.contains("#[lookahead(2)]"), "{message}");
    }
}
