//! Bounds the work of following rivals.
//!
//! Most ambiguity costs a fixed number of steps for each token. Some does not: a text can have a
//! number of readings that grows with its length, and that no merging removes. So an engine has a
//! meter, which earns credit for each token and is charged for every step. Once the credit is used
//! up, the engine refuses all further tokens with `TooAmbiguous`. Time and memory are therefore
//! linear in the input for every grammar.

use core::ops::Range;

/// A meter starts with the credit of so many tokens, so that a short text can be very ambiguous.
const FIRST_TOKENS: u64 = 4000;

/// The charge for keeping a frame or a choice. With it the credit of one step buys about two bytes.
pub(super) const ALLOCATION: usize = 16;

/// Scanning so many bytes again counts as one step.
const BYTES_PER_STEP: usize = 8;
/// Each byte of the input may be scanned about so many times for nothing.
const FREE_SCANS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Meter {
    /// The value of `#[max_work]`.
    steps_per_token: u64,
    earned: u64,
    spent: u64,
    /// The offset up to which text has earned its credit.
    scanned_until: usize,
    is_exhausted: bool,
}

impl Meter {
    pub fn new(steps_per_token: u32) -> Self {
        Meter {
            steps_per_token: steps_per_token.into(),
            earned: u64::from(steps_per_token) * FIRST_TOKENS,
            spent: 0,
            scanned_until: 0,
            is_exhausted: false,
        }
    }

    /// Adds the credit of one token.
    #[inline]
    pub fn earn(&mut self) {
        self.earned = self.earned.saturating_add(self.steps_per_token);
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) {
        self.spent += steps as u64;
        self.is_exhausted |= self.spent > self.earned;
    }

    /// Charges for scanning `text` ahead of the parser. A long token would otherwise cost one step however often it is scanned.
    #[inline]
    pub fn spend_on_text(&mut self, text: Range<usize>) {
        let new_bytes = text.end.saturating_sub(self.scanned_until.max(text.start));
        self.scanned_until = self.scanned_until.max(text.end);
        self.earned = self
            .earned
            .saturating_add((FREE_SCANS * new_bytes / BYTES_PER_STEP) as u64);
        self.spend(text.len() / BYTES_PER_STEP);
    }

    /// Whether the credit has ever run out. Later tokens do not change that.
    #[inline(always)]
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// All steps so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credit_grows_with_the_tokens_and_stays_exhausted() {
        let mut meter = Meter::new(10);
        meter.spend(40_000);
        meter.earn();
        meter.spend(10);
        assert!(!meter.is_exhausted());
        meter.spend(1);
        meter.earn();
        meter.spend(0);
        assert!(meter.is_exhausted());
        assert_eq!(meter.spent(), 40_011);
    }
}
