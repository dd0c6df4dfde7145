//! A note for a grammar with many errors, such as one that was written for an LR parser generator.
//! It says how many of the errors would be mended by attributes on the `mod` line:
//!
//! ```text
//! note: of these 9 errors, written before `mod`:
//!   #[left_recursive] mends 4
//!   #[left_recursive] #[left_factor] #[lookahead(2)] mends all
//! ```

use super::{Explainer, wording};
use crate::analysis::Fault;
use crate::grammar::{Requests, TRIED};
use crate::limits;

/// A grammar with at least this many errors gets the note.
const FEWEST_ERRORS: usize = 4;
/// The note is left out unless some attributes mend at least this many errors.
const FEWEST_MENDED: usize = 2;

impl Explainer<'_> {
    /// Returns the note, with a line break in front. `faults` holds the fault behind each error.
    /// Every count in the note comes from a trial.
    pub(super) fn summary(&self, faults: &[&Fault]) -> Option<String> {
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
                return Some(note);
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
