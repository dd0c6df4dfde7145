//! The proposers, which suggest the edits that might undo the slip behind an error.
//!
//! | Proposer | Slips |
//! |---|---|
//! | `tokens` | one token left out, stray, doubled or in place of another |
//! | `brackets` | a closer far from its error; a pair of brackets left out, stray or of the wrong kind |
//! | `words` | a misspelt keyword or sign; a split word; two words run together; a look-alike sign |
//! | `quotes` | a quote left out, stray or foreign; a malformed token |
//! | `long` | several tokens left out or stray; an input that is cut short |
//!
//! They run in three rounds, from the likeliest slips to the least likely. A later round is skipped if the best
//! edit so far is too cheap for it to beat. Each proposer gets `steps`: the tokens up to the refused one.

mod brackets;
mod long;
mod quotes;
mod tokens;
mod words;

use super::costs::{self, Cost};
use super::edit::Edit;
use super::race::Race;
use super::step::Step;
use super::{LOOKBACK, Recovery};
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::TokenRole;
use ll1_runtime::input::text::is_line_break;

/// How many tokens before an error any token is tried.
const NEAR: usize = 12;

impl Recovery<'_> {
    /// The best edits for the refused token of `error`. There are none if no edit gets past that token.
    pub(super) fn search(&mut self, error: &Step) -> Vec<Edit> {
        if let Some(edit) = self.mend_malformed_token(error) {
            return vec![edit];
        }
        let steps = self.steps_until(usize::MAX, LOOKBACK);
        let mut race = Race::new(self, *error);

        self.propose_likely_tokens(&mut race, &steps);
        self.propose_brackets(&mut race, &steps);
        self.propose_words(&mut race, &steps);
        self.run_race(&mut race);
        if race.cost_to_beat() > costs::PLAIN {
            self.propose_other_tokens(&mut race, &steps);
            self.propose_quotes(&mut race, &steps);
            self.run_race(&mut race);
        }
        if race.cost_to_beat() > costs::FAIR {
            self.propose_long_edits(&mut race, &steps);
            self.run_race(&mut race);
        }
        self.winner(race)
    }

    /// What it costs that an edit lies at `steps[index]`, and not right at the error.
    fn distance_cost(&self, steps: &[Step], index: usize) -> Cost {
        let later = &steps[index + 1..];
        let by_tokens = (costs::DISTANT * later.len() as Cost).min(costs::MOST_DISTANT);
        let before_error = &later[..later.len().saturating_sub(1)];
        if self.is_on_good_line(steps, index) {
            return by_tokens + costs::GOOD_LINE;
        }
        if before_error.iter().any(|step| self.starts_line(step)) {
            return by_tokens + costs::EARLIER_LINE;
        }
        by_tokens
    }

    /// Whether the parser has taken the NEWLINE of the line of `steps[index]`.
    fn is_on_good_line(&self, steps: &[Step], index: usize) -> bool {
        let taken = &steps[index..steps.len() - 1];
        let indentation = self.tables.lexicon.indentation;
        indentation.is_some_and(|layout| taken.iter().any(|step| step.token == layout.newline))
    }

    /// Whether a line break lies between the token of `step` and the token before it.
    pub(super) fn starts_line(&self, step: &Step) -> bool {
        // The previous token may be a line break itself, or an empty token after one.
        let before = self.stream.bytes()[..step.gap().start()].iter().rev();
        let mut not_blank = before
            .take(LOOKBACK)
            .filter(|byte| !matches!(byte, b' ' | b'\t'));
        not_blank.next().copied().is_some_and(is_line_break)
            || self
                .stream
                .has_line_break(step.gap().start(), step.span.start())
    }

    fn role_of(&self, step: &Step) -> TokenRole {
        self.tables.recovery.role(self.tables.kind(step.token))
    }

    fn text_of(&self, step: &Step) -> &[u8] {
        &self.stream.bytes()[step.span]
    }
}
