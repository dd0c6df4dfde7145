//! Warnings about a grammar that has no faults, but may not do what its author expects.
//!
//! | What goes wrong | Modules |
//! |---|---|
//! | Operators are misread | `ambiguous_operators`, `prefix_levels`, `optional_ends` |
//! | A token is not scanned where it is needed | `modes`, `closers`, `brackets` |
//! | A token that could be skipped decides between alternatives | `breaks` |
//! | Something is never used, or costs much | `unused`, `attributes` |

mod ambiguous_operators;
mod attributes;
mod brackets;
mod breaks;
mod closers;
mod followers;
mod mode_flow;
mod modes;
mod optional_ends;
mod prefix_levels;
mod unused;

use super::trials::Trials;
use crate::checked::Checked;
use crate::grammar::{Grammar, NonterminalId};
use crate::report::{Place, Report};

/// Adds the warnings about a grammar without faults to `report`.
pub fn warn(checked: &Checked<'_>, report: &mut Report) {
    modes::warn_of_misplaced_tokens(&checked.grammar, report);
    closers::warn_of_joined_closers(checked, report);
    attributes::warn_of_large_rewrites(&checked.analysis, report);

    let input = checked.grammar.input;
    if input.attributes.allows_unused || input.rules.is_empty() {
        return;
    }
    unused::warn_of_unused_rules(checked, report);
    unused::warn_of_unused_tokens(&checked.grammar, report);
    attributes::warn_of_needless_attributes(checked, report);

    // Warnings are not shown beside errors, so the trials would be in vain.
    if !report.errors.is_empty() {
        return;
    }
    let mut trials = Trials::new(checked);
    ambiguous_operators::warn_of_missing_levels(checked, &mut trials, report);
    ambiguous_operators::warn_of_nested_repetitions(checked, &mut trials, report);
    prefix_levels::warn_of_weak_prefixes(checked, &mut trials, report);
    optional_ends::warn_of_taken_tokens(checked, &mut trials, report);
    breaks::warn_of_deciding_breaks(checked, &mut trials, report);
    brackets::warn_of_layout_in_brackets(checked, report);
}

/// Whether `#[allow(unused)]` stands on the rule that the written nonterminal `id` is a part of.
fn is_allowed(grammar: &Grammar<'_>, id: NonterminalId) -> bool {
    let rule = &grammar.written[grammar.written[id].owner];
    match &rule.signature {
        Some(signature) => {
            grammar.input.rules[signature.declaration]
                .attributes
                .allows_unused
        }
        None => false,
    }
}

/// Adds a warning, unless `report` has the same one. Each use of a template would repeat it.
fn warn_once(report: &mut Report, place: Place, message: String) {
    let is_repeated = report.warnings.iter().any(|earlier| {
        earlier.message == message
            && earlier.place.line() == place.line()
            && earlier.place.column() == place.column()
    });
    if !is_repeated {
        report.warn(place, message);
    }
}
