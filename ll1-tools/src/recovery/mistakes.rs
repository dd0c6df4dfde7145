//! Makes the error for each refused token, and decides which errors are one mistake.

use super::Recovery;
use super::edit::Edit;
use super::step::Step;
use alloc::format;
use alloc::vec::Vec;
use ll1_format::TokenId;
use ll1_runtime::ErrorKind;
use ll1_runtime::error::RawError;
use ll1_runtime::input::Locator;
use ll1_runtime::parsing::{Found, Refusal, Rejection, external_error, syntax_error};

/// The errors after this many are summed up in one.
const MOST_ERRORS: usize = 100;
/// An error within this many tokens of the last edit belongs to the same mistake, unless its edit repeats that one.
const SAME_MISTAKE: usize = 2;
/// The most edits of one mistake.
const MOST_EDITS: usize = 6;

/// An error that is reported. It owns the edits from `first_edit` up to those of the next mistake.
pub(super) struct Mistake {
    pub error: RawError,
    pub first_edit: usize,
}

#[derive(Default)]
pub(super) struct Mistakes {
    pub list: Vec<Mistake>,
    /// The count of the mistakes that the last error of `list` sums up.
    unreported: usize,
    /// The index of the first edit of the last mistake, reported or not.
    last_start: usize,
}

impl Mistakes {
    /// The errors, located in `bytes`.
    pub fn into_errors(mut self, bytes: &[u8]) -> Vec<RawError> {
        // In the wrong encoding every character is an error, and the first says it all.
        let first = self.list.first();
        if first.is_some_and(|first| first.error.kind() == ErrorKind::Encoding) {
            self.list.truncate(1);
        }
        let mut locator = Locator::new(bytes);
        let finish = |Mistake { mut error, .. }: Mistake| {
            if error.kind() == ErrorKind::TooManyErrors {
                let count = self.unreported;
                error.set_message(format!("too many errors: {count} more from here on"));
            }
            error.locate_with(&mut locator)
        };
        self.list.into_iter().map(finish).collect()
    }
}

impl Recovery<'_> {
    /// The refused token of `step`, as the runtime describes it.
    pub(super) fn found(&self, step: &Step) -> Found {
        Found {
            token: step.token,
            place: step.cursor.place,
            end: step.span.end(),
            since: self.edits.last().map_or(0, |edit| edit.span().end()),
            previous: None,
        }
    }

    /// The error for the refused token of `step`. It has to be made before the search, which scans in other ways.
    pub(super) fn prepare_report(&mut self, step: &Step, refusal: Refusal) -> RawError {
        if self.mistakes.list.len() >= MOST_ERRORS {
            return RawError::of_kind(ErrorKind::TooManyErrors, step.span, "".into());
        }
        let mut found = self.found(step);
        if let [previous, _] = self.steps_until(usize::MAX, 2)[..] {
            found.previous = Some((previous.token, previous.span.start()));
        }
        // An entry function names the candidate that the parser would have picked.
        if self.tables.is_ambiguous(found.token) && !self.stream.is_external() {
            let config = step.before.config;
            found.token = self.engine.settle(config, found.token, &|_| None);
        }
        let allows = |token: TokenId| self.stream.scanner.allows(found.place, token);
        let rejection = Rejection::new(&mut self.engine, &[step.before.config], refusal, &allows);
        if !self.stream.is_external() {
            return syntax_error(&self.stream.scanner, found, rejection);
        }
        let text = self.stream.bytes().get(step.span.range());
        let cause = self.stream.lexer_errors.remove(&step.cursor.index);
        external_error(&self.engine, text, rejection, step.token, step.span, cause)
    }

    /// Adds `error`, unless it is a part of the last mistake. `edit` is the first edit that will mend it.
    pub(super) fn record(&mut self, error: RawError, edit: Option<&Edit>) {
        if let (Some(last), Some(edit)) = (self.edits.last(), edit) {
            let has_room = self.edits.len() - self.mistakes.last_start < MOST_EDITS;
            if has_room && !edit.repeats(last, self.stream.bytes()) {
                let count = SAME_MISTAKE + 2;
                if self.steps_from(last.after, usize::MAX, count).len() < count {
                    return;
                }
            }
        }
        let first_edit = self.edits.len();
        self.mistakes.last_start = first_edit;
        if error.kind() == ErrorKind::TooManyErrors {
            self.mistakes.unreported += 1;
        }
        if self.mistakes.list.len() <= MOST_ERRORS {
            self.mistakes.list.push(Mistake { error, first_edit });
        }
    }
}
