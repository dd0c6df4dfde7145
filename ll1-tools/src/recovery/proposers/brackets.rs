//! Proposes edits of brackets, whose errors can come long after their slips.

use super::NEAR;
use super::tokens::Breadth;
use crate::recovery::costs::{self, Cost};
use crate::recovery::edit::Edit;
use crate::recovery::race::Race;
use crate::recovery::step::Step;
use crate::recovery::{LOOKBACK, Recovery};
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{TokenId, TokenRole};

/// How many tokens before a line that is askew a closer is tried.
const BEFORE_ASKEW: usize = 24;
/// The most closers that are put in together before such a line.
const MOST_CLOSERS: usize = 4;
/// How many tokens before an error a pair of brackets may begin.
const PAIR_LOOKBACK: usize = 2;

impl Recovery<'_> {
    pub(super) fn propose_brackets(&mut self, race: &mut Race, steps: &[Step]) {
        let near = steps.len().saturating_sub(NEAR + 1);
        if let Some((index, closer)) = self.unclosed_opener(steps) {
            // The indentation tells where a bracket ends that has lines of its own.
            if !self.starts_line(&steps[index + 1]) {
                for inside in index + 1..near {
                    self.propose_insertion(race, steps, inside, closer);
                }
            }
            self.propose_other_pairs(race, steps, index);
        }
        for index in 1..near {
            let token = steps[index].token;
            let is_suspect = token == race.error.token || token == steps[index - 1].token;
            if is_suspect && self.role_of(&steps[index]) == TokenRole::Closer {
                self.propose_at(race, steps, index, Breadth::Closers);
            }
        }
        for index in 0..race.landmarks.len() {
            if race.landmarks[index].offset <= race.error.span.start() {
                self.propose_before_askew_line(race, race.landmarks[index].offset);
            }
        }
        for index in (1..steps.len()).rev().take(PAIR_LOOKBACK + 1) {
            for opener in self.openers() {
                self.propose_missing_pair(race, steps, index, opener);
            }
        }
    }

    fn openers(&self) -> Vec<TokenId> {
        let is_opener = |token: &TokenId| self.tables.recovery.role(*token) == TokenRole::Opener;
        self.omissions
            .likeliest
            .iter()
            .copied()
            .filter(is_opener)
            .collect()
    }

    /// The index of the innermost opening bracket that is open at the error, and the token that would close it.
    pub(super) fn unclosed_opener(&self, steps: &[Step]) -> Option<(usize, TokenId)> {
        let mut closers: Vec<TokenId> = Vec::new();
        for (index, step) in steps.iter().enumerate().rev().skip(1) {
            let token = self.tables.kind(step.token);
            match (self.role_of(step), self.tables.recovery.closer(token)) {
                (TokenRole::Closer, _) => closers.push(token),
                (TokenRole::Opener, Some(closer)) => {
                    match closers.iter().rposition(|&later| later == closer) {
                        Some(position) => closers.truncate(position),
                        None => return Some((index, closer)),
                    }
                }
                _ => {}
            }
        }
        None
    }

    /// Tries closers before the line that starts after `offset`, at which too much or too little is open.
    fn propose_before_askew_line(&mut self, race: &mut Race, offset: usize) {
        let steps = self.steps_until(offset, BEFORE_ASKEW);
        for index in 0..steps.len() {
            self.propose_at(race, &steps, index, Breadth::Closers);
        }
        for count in 2..=MOST_CLOSERS {
            let edit = self.closers(steps[steps.len() - 1].before, count);
            if edit.inserted.len() == count {
                let cost = self.omissions.cost(&edit.inserted);
                self.enter(race, edit, cost);
            }
        }
    }

    /// Proposes to take out the opener at `steps[index]` or to replace it, alone or together with its closer.
    fn propose_other_pairs(&mut self, race: &mut Race, steps: &[Step], index: usize) {
        let step = &steps[index];
        let Some(deletion) = self.deletion(step) else {
            return;
        };
        let distance = self.distance_cost(steps, index);
        let is_far = index + NEAR + 1 < steps.len();
        if is_far && !self.starts_line(&steps[index + 1]) {
            self.propose_at(race, steps, index, Breadth::Others);
        }
        let old = self.tables.kind(step.token);
        self.propose_with_closer(race, &deletion, old, distance + costs::STRAY_PAIR);
        for opener in self.openers().into_iter().filter(|&opener| opener != old) {
            if let Some(replacement) = self.put_in(&deletion, opener) {
                let cost = costs::WRONG_PAIR + costs::rarity(self.tables, opener);
                self.propose_with_closer(race, &replacement, old, distance + cost);
            }
        }
    }

    /// Proposes `first`, an edit of the opener `old`, together with the like edit of its closer.
    fn propose_with_closer(
        &mut self,
        race: &mut Race,
        first: &Edit,
        old: TokenId,
        cost: Cost,
    ) -> Option<()> {
        let recovery = &self.tables.recovery;
        if !self.gets_past(first.after, race.error.span.start()) {
            return None;
        }
        let inside = self.steps_from(first.after, usize::MAX, 4 * LOOKBACK);
        let refused = *inside.last()?;
        // A closer that has a later opener of its own is refused for another mistake.
        let has_own_opener = self
            .unclosed_opener(&inside)
            .is_some_and(|(_, closer)| closer == refused.token);
        if Some(refused.token) != recovery.closer(old) || has_own_opener {
            return None;
        }
        let mut second = self.deletion(&refused)?;
        if let Some(&opener) = first.inserted.first() {
            second = self.put_in(&second, recovery.closer(opener)?)?;
        }
        self.enter_priced(race, vec![first.clone(), second], cost);
        Some(())
    }

    /// Proposes to put `opener` before `steps[index]`, and its closer at the end of the line or where the parse
    /// needs it. This makes `print total` into `print(total)`.
    fn propose_missing_pair(
        &mut self,
        race: &mut Race,
        steps: &[Step],
        index: usize,
        opener: TokenId,
    ) -> Option<()> {
        let closer = self.tables.recovery.closer(opener)?;
        let step = &steps[index];
        let mut first = Edit::at(step.at_token());
        // The bracket of a call takes the place of the blank.
        let is_call = self.role_of(&steps[index - 1]) == TokenRole::Value;
        if is_call && self.stream.bytes()[step.gap()] == *b" " {
            first.from = step.before.cursor;
        }
        let starts_item = matches!(
            self.role_of(step),
            TokenRole::Value | TokenRole::Keyword | TokenRole::Opener | TokenRole::Operator
        );
        if is_call && self.starts_line(step) || !starts_item || self.is_on_good_line(steps, index) {
            return None;
        }
        let first = self.put_in(&first, opener)?;
        if !self.gets_past(first.after, race.error.span.start()) {
            return None;
        }

        let inside = self.steps_from(first.after, usize::MAX, LOOKBACK);
        let mut depth = 0;
        // Whether the line reads as a word and its arguments.
        let mut is_command = is_call && (index == 1 || self.starts_line(&steps[index - 1]));
        for (position, end) in inside.iter().enumerate() {
            let is_last = position + 1 == inside.len();
            let ends_line = self.starts_line(end) || self.stream.is_at_end(end.cursor);
            let is_past_error = end.span.start() > race.error.span.start();
            let is_outer_closer = self.role_of(end) == TokenRole::Closer;
            if depth == 0 && is_past_error && (is_last || ends_line || is_outer_closer) {
                if let Some(second) = self.put_in(&Edit::at(end.before), closer) {
                    let is_rest_of_line = ends_line || self.role_of(end) == TokenRole::Terminator;
                    let cost = if is_rest_of_line && is_command {
                        costs::NO_PAIR_ON_LINE
                    } else {
                        costs::NO_PAIR
                    };
                    let cost = cost
                        + costs::rarity(self.tables, opener)
                        + self.distance_cost(steps, index);
                    self.enter_priced(race, vec![first, second], cost);
                    return Some(());
                }
            }
            is_command &= depth > 0 || self.role_of(end) != TokenRole::Punctuation;
            depth += i32::from(self.role_of(end) == TokenRole::Opener) - i32::from(is_outer_closer);
        }
        None
    }
}
