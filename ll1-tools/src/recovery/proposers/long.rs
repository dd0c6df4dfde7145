//! Proposes edits of several tokens in a row.
//!
//! A breadth-first search finds the shortest insertion for each state that a few tokens lead to. Each of those
//! is combined with each deletion of a few tokens.

use crate::recovery::costs::{self, Cost};
use crate::recovery::edit::Edit;
use crate::recovery::letters::{count_pieces, ends_with_letter};
use crate::recovery::race::Race;
use crate::recovery::step::Step;
use crate::recovery::{Recovery, State};
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::TokenRole;

/// The most tokens before an error at which an edit starts.
const FARTHEST: usize = 3;
/// The most tokens that are taken out from the error on, and the most that are put in.
const MOST_DELETED: usize = 4;
const MOST_INSERTED: usize = 5;
/// The most states that the insertions at one place lead to.
const MOST_STATES: usize = 400;
/// After this many steps, no further place is tried.
const MOST_STEPS: usize = 30_000;
/// The most bytes that are skipped on the way to a token that fits further out.
const MOST_SKIPPED: usize = 16;

impl Recovery<'_> {
    pub(super) fn propose_long_edits(&mut self, race: &mut Race, steps: &[Step]) {
        let error = race.error;
        let closing = if self.stream.is_at_end(error.cursor) {
            self.ending(error.before)
        } else {
            self.resync(
                &error,
                self.stream.line_end(error.span.start(), MOST_SKIPPED),
            )
        };
        if let Some(edit) = closing {
            let skipped = count_pieces(&self.stream.bytes()[edit.span()], MOST_DELETED as Cost);
            let cost = self.omissions.cost(&edit.inserted).min(costs::CUT_SHORT);
            if edit.is_modest && edit.inserted.len() > 1 {
                self.enter(race, edit, cost + costs::ANOTHER_MISTAKE * skipped);
            }
        }

        let limit = self.spent() + MOST_STEPS;
        for index in (0..steps.len()).rev().take(FARTHEST + 1) {
            if self.spent() > limit {
                break;
            }
            let distance = self.distance_cost(steps, index);
            let insertions = self.insertions(race, &steps[index]);
            for (count, (deletion, cost)) in self.deletions(steps, index).into_iter().enumerate() {
                let next = self.fixed_next_token(deletion.after);
                for insertion in &insertions {
                    let last = insertion.inserted.last().zip(next);
                    let fits =
                        last.is_none_or(|(&last, next)| self.tables.program.may_follow(last, next));
                    if fits && count.max(insertion.inserted.len()) > 1 {
                        self.propose_combined(race, &deletion, insertion, distance + cost);
                    }
                }
            }
        }
    }

    /// Proposes `deletion` and `insertion` as one edit. `cost` is that of the deletion.
    fn propose_combined(&mut self, race: &mut Race, deletion: &Edit, insertion: &Edit, cost: Cost) {
        let cost = cost + self.omissions.cost(&insertion.inserted);
        if cost > race.cost_to_beat() {
            return;
        }
        if !deletion.deletes() {
            return self.enter(race, insertion.clone(), cost);
        }
        // Most combinations fail at once, and this tells so without making the edit.
        let joined = State {
            config: insertion.after.config,
            cursor: insertion.after.cursor.moved_to(deletion.after.cursor),
        };
        if insertion.inserted.is_empty() || self.takes_next(joined) {
            let mut tokens = insertion.inserted.iter();
            if let Some(edit) =
                tokens.try_fold(deletion.clone(), |edit, &token| self.put_in(&edit, token))
            {
                self.enter(race, edit, cost);
            }
        }
    }

    /// The edits that take out no token, one token and so on from `steps[index]` on, each with its cost.
    /// None of them reaches into a line after the error's.
    fn deletions(&mut self, steps: &[Step], index: usize) -> Vec<(Edit, Cost)> {
        let bytes = self.stream.bytes();
        let error = steps[steps.len() - 1].span;
        let mut deletions = vec![(Edit::at(steps[index].at_token()), 0)];
        for count in 0..steps.len() - 1 - index + MOST_DELETED {
            let (shorter, cost) = deletions[count].clone();
            let (step, _) = self.next_step(shorter.after);
            let Some(longer) = self.take_out(&shorter) else {
                break;
            };
            let end = longer.span().end();
            // Wrong indentation is a slip of its own.
            if step.span.is_empty() && !self.stream.is_external() {
                break;
            }
            if end > error.end() && self.stream.has_line_break(error.end(), end) {
                break;
            }
            let deleted = &bytes[shorter.span()];
            let touches_sign =
                !deleted.is_empty() && step.gap().is_empty() && !ends_with_letter(deleted);
            let stray = costs::stray(self.tables, step.token, &bytes[step.span.start()..end]);
            let added = match self.role_of(&step) {
                TokenRole::Operator | TokenRole::Punctuation if touches_sign => costs::TOUCHING,
                _ if count == 0 => stray,
                _ => stray * costs::FURTHER_STRAY_PERCENT / 100,
            };
            deletions.push((longer, cost + added));
        }
        deletions
    }

    /// For each state that a few tokens before `step` lead to, the shortest insertion. The first is empty.
    fn insertions(&mut self, race: &Race, step: &Step) -> Vec<Edit> {
        let tables = self.tables;
        let mut found = vec![Edit::at(step.before)];
        let mut by_fingerprint: BTreeMap<u32, usize> = BTreeMap::new();
        let mut done = 0;
        while done < found.len() && found.len() < MOST_STATES {
            let shorter = found[done].clone();
            done += 1;
            let is_hopeless = self.omissions.cost(&shorter.inserted) > race.cost_to_beat();
            if shorter.inserted.len() == MOST_INSERTED || is_hopeless {
                continue;
            }
            let mut has_operator = false;
            for position in 0..self.omissions.likeliest.len() {
                let token = self.omissions.likeliest[position];
                let last = shorter.inserted.last();
                if last.is_some_and(|&last| !tables.program.may_follow(last, token)) {
                    continue;
                }
                // One operator leads to as much as another.
                let is_operator = tables.recovery.role(token) == TokenRole::Operator;
                if is_operator && has_operator || tables.lexicon.is_skip(token) {
                    continue;
                }
                let longer = match last {
                    Some(_) => self.put_in(&shorter, token),
                    None => self.insertion(step, token),
                };
                let Some(mut longer) = longer else { continue };
                has_operator |= is_operator;
                self.engine.unwind(&mut longer.after.config);
                let fingerprint = self.engine.fingerprint(&longer.after.config);
                let index = *by_fingerprint.entry(fingerprint).or_insert(found.len());
                if !found
                    .get(index)
                    .is_some_and(|other| self.is_same(&other.after, &longer.after))
                {
                    found.push(longer);
                }
            }
        }
        found
    }
}
