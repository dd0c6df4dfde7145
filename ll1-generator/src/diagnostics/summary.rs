//! A note for a grammar with many errors, such as one that was written for an LR parser generator.
//! It says how many of the errors would be mended by attributes on the `mod` line.
//!
//! `#[lookahead(*)]` mends an ambiguity by choosing one derivation, which may not be the one that
//! the author meant. So a note that promises to mend all errors comes after a list of those
//! choices:
//!
//! ```text
//! note: at least 1 of these 9 errors is a true ambiguity, and #[lookahead(*)] would read
//!   in `e`, `0 * 0 + 0` as `0 * (0 + 0)`
//! note: of these 9 errors, written before `mod`:
//!   #[left_recursive] mends 4
//!   #[left_recursive] #[lookahead(*)] mends all
//! ```

use super::{Explainer, wording};
use crate::analysis::Fault;
use crate::grammar::{Requests, TRIED};
use crate::limits;

/// A grammar with at least this many errors gets the note.
const FEWEST_ERRORS: usize = 4;
/// The note is left out unless some attributes mend at least this many errors.
const FEWEST_MENDED: usize = 2;
/// How many ambiguities the note lists with their readings.
const MOST_LISTED: usize = 8;

impl Explainer<'_> {
    /// Returns the note, with a line break in front. `faults` holds the fault behind each error.
    /// `ambiguities` holds a text and its reading for each error that has shown an ambiguity. Every
    /// count of mended errors comes from a trial.
    pub(super) fn summary(&self, faults: &[&Fault], ambiguities: &[String]) -> Option<String> {
        let total = faults.len();
        if total < FEWEST_ERRORS {
            return None;
        }
        let mut note = format!("\nnote: of these {total} errors, written before `mod`:");
        let mut most_mended = 0;
        for requests in self.requests_to_try(faults) {
            let attributes = attributes_text(&requests);
            if attributes.is_empty() {
                continue;
            }
            let mended = self.count_mended(faults, requests);
            if mended == total {
                note += &format!("\n  {attributes} mends all");
                let reads_on = matches!(requests.lookahead, Some((limits::UNBOUNDED, _)))
                    || self.checked.analysis.has_open_decision();
                if ambiguities.is_empty() && !reads_on {
                    // A fixed number of tokens cannot settle an ambiguity.
                    return Some(format!(
                        "\nnote: none of these {total} errors is an ambiguity{note}"
                    ));
                }
                return Some(ambiguity_note(ambiguities, total) + &note);
            }
            if mended > most_mended {
                note += &format!("\n  {attributes} mends {mended}");
                most_mended = mended;
            }
        }
        if most_mended < FEWEST_MENDED {
            return None;
        }
        Some(note)
    }

    /// Returns the sets of attributes to try, from the weakest to the strongest. A rewrite that the
    /// `mod` line already asks for is left out.
    fn requests_to_try(&self, faults: &[&Fault]) -> [Requests; 3] {
        let mod_line = &self.checked.grammar.input.attributes;
        let has_left_recursion = faults
            .iter()
            .any(|fault| matches!(fault, Fault::LeftRecursion(_)));

        let mut recursion_only = Requests::default();
        if has_left_recursion && mod_line.left_recursive.is_none() {
            recursion_only.left_recursive = Some(TRIED);
        }

        let mut two_tokens = recursion_only;
        two_tokens.lookahead = Some((2, TRIED));
        if mod_line.left_factor.is_none() {
            two_tokens.left_factor = Some(TRIED);
        }

        let mut unbounded = recursion_only;
        unbounded.lookahead = Some((limits::UNBOUNDED, TRIED));

        [recursion_only, two_tokens, unbounded]
    }

    /// Counts how many of `faults` disappear with `requests` on the `mod` line.
    fn count_mended(&self, faults: &[&Fault], requests: Requests) -> usize {
        let trial = self.trials.run_on_mod_line(requests);
        let gone = faults
            .iter()
            .filter(|fault| self.trials.is_gone(fault, &trial))
            .count();
        // A rewrite can leave a conflict in another place, so "all" needs a trial without faults.
        if gone == faults.len() && !trial.faults.is_empty() {
            gone - 1
        } else {
            gone
        }
    }
}

/// Says how many of `total` errors are known to be ambiguities, and how those would be read. The
/// search for a text with two derivations can miss one, so the count is a lower bound.
fn ambiguity_note(ambiguities: &[String], total: usize) -> String {
    let count = ambiguities.len();
    let claim = match count {
        0 => return format!("\nnote: no ambiguous text was found for any of these {total} errors"),
        1 => format!("at least 1 of these {total} errors is a true ambiguity"),
        _ if count == total => format!("all of these {total} errors are true ambiguities"),
        _ => format!("at least {count} of these {total} errors are true ambiguities"),
    };
    let mut note = format!("\nnote: {claim}, and #[lookahead(*)] would read");
    for ambiguity in ambiguities.iter().take(MOST_LISTED) {
        note += &format!("\n  {ambiguity}");
    }
    if count > MOST_LISTED {
        let unlisted = count - MOST_LISTED;
        note += &format!(
            "\n  and {unlisted} more, each by the earlier alternative or the longer match"
        );
    }
    note
}

/// Writes `requests` as attributes.
fn attributes_text(requests: &Requests) -> String {
    let mut attributes: Vec<String> = Vec::new();
    if requests.left_recursive.is_some() {
        attributes.push("#[left_recursive]".into());
    }
    if requests.left_factor.is_some() {
        attributes.push("#[left_factor]".into());
    }
    if let Some((count, _request)) = requests.lookahead {
        attributes.push(wording::lookahead_attribute(count));
    }
    attributes.join(" ")
}
