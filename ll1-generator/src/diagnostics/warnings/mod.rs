//! Warnings about a grammar that has no faults, but may not do what its author expects.

mod attributes;
mod closers;
mod modes;
mod unused;

use crate::checked::Checked;
use crate::report::Report;

/// Adds the warnings about a grammar without faults to `report`.
pub fn warn(checked: &Checked<'_>, report: &mut Report) {
    modes::warn_of_unscannable_tokens(&checked.grammar, report);
    closers::warn_of_joined_closers(checked, report);
    attributes::warn_of_large_rewrites(&checked.analysis, report);

    let input = checked.grammar.input;
    if input.attributes.allows_unused || input.rules.is_empty() {
        return;
    }
    unused::warn_of_unused_rules(checked, report);
    unused::warn_of_unused_tokens(&checked.grammar, report);
    attributes::warn_of_needless_attributes(checked, report);
}
