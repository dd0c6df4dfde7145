//! Checks the `fragment` items themselves: each must be a pattern, have its own name, and be used.

use super::parse::{Case, PatternParser};
use crate::report::{Diagnostic, Report};
use crate::syntax::ast::Input;

/// The one fault to report, if any fragment has one.
///
/// A fragment repeats the fault of any fragment that it uses. So the faulty fragment that uses the
/// fewest others is blamed, and among equals the first.
pub fn root_fault(parser: &PatternParser<'_>) -> Option<Diagnostic> {
    let mut root = None;
    let mut fewest_uses = usize::MAX;
    for (index, fragment) in parser.fragments.iter().enumerate() {
        let name = &fragment.name.text;
        let earlier = &parser.fragments[..index];
        let uses;
        let fault;
        if earlier.iter().any(|other| other.name.text == *name) {
            // No other fragment can be the cause of this fault.
            uses = 0;
            let message = format!("`{name}` is declared twice: give one of them another name");
            fault = Diagnostic::new(fragment.name.place(), message);
        } else if let Err(message) = parser.parse(&fragment.pattern, Case::Exact) {
            uses = fragment.pattern.matches("(?&").count();
            fault = Diagnostic::new(fragment.place, message);
        } else {
            continue;
        }
        if uses < fewest_uses {
            fewest_uses = uses;
            root = Some(fault);
        }
    }
    root
}

/// Warns of each fragment that no token uses. `is_used` has an entry for each fragment.
pub fn warn_of_unused(input: &Input, is_used: &[bool], report: &mut Report) {
    if input.attributes.allows_unused {
        return;
    }
    for (fragment, &is_used) in input.fragments.iter().zip(is_used) {
        let name = &fragment.name.text;
        if is_used || fragment.allows_unused || name.starts_with('_') {
            continue;
        }
        let message = format!("the fragment `{name}` is never used: no token has `(?&{name})`");
        report.warn(fragment.name.place(), message);
    }
}
