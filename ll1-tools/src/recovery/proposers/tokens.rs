//! Proposes to insert, delete or replace one token.

use super::NEAR;
use crate::recovery::Recovery;
use crate::recovery::costs::{self, Cost};
use crate::recovery::edit::Edit;
use crate::recovery::race::Race;
use crate::recovery::step::Step;
use ll1_format::{TokenId, TokenRole};
use ll1_runtime::input::text::is_line_break;

/// How many tokens before an error every token is tried in the first round.
const NEAREST: usize = 1;

/// Which tokens an edit may put in or take out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Breadth {
    All,
    Closers,
    Everyday,
    /// The edits that `Everyday` leaves out.
    Others,
}

impl Recovery<'_> {
    pub(super) fn propose_likely_tokens(&mut self, race: &mut Race, steps: &[Step]) {
        for (back, index) in (0..steps.len()).rev().enumerate().take(NEAR + 1) {
            let breadth = if back <= NEAREST {
                Breadth::All
            } else {
                Breadth::Everyday
            };
            self.propose_at(race, steps, index, breadth);
        }
    }

    /// Tries the other tokens near the error, and at the start of its line, where a keyword may be missing.
    pub(super) fn propose_other_tokens(&mut self, race: &mut Race, steps: &[Step]) {
        let near = steps.len().saturating_sub(NEAR + 1);
        for index in (near..steps.len()).rev().skip(NEAREST + 1) {
            self.propose_at(race, steps, index, Breadth::Others);
        }
        let mut earlier = steps[..steps.len() - 1].iter();
        let line_start = earlier.rposition(|step| self.starts_line(step));
        if line_start.unwrap_or(0) < near {
            self.propose_at(race, steps, line_start.unwrap_or(0), Breadth::All);
        }
    }

    /// Proposes the edits of one token at `steps[index]`.
    pub(super) fn propose_at(
        &mut self,
        race: &mut Race,
        steps: &[Step],
        index: usize,
        breadth: Breadth,
    ) {
        let tables = self.tables;
        let step = &steps[index];
        let old = tables.kind(step.token);
        let is_wanted = |first: TokenId, second: TokenId| {
            let is_everyday =
                || costs::is_everyday(tables, first) && costs::is_everyday(tables, second);
            match breadth {
                Breadth::All => true,
                Breadth::Closers => {
                    first == second && tables.recovery.role(first) == TokenRole::Closer
                }
                Breadth::Everyday => is_everyday(),
                Breadth::Others => !is_everyday(),
            }
        };
        let distance = self.distance_cost(steps, index);
        let deletion = self.deletion(step);
        if let (Some(deletion), true) = (&deletion, is_wanted(old, old)) {
            let cost = self.stray_cost(steps, index, deletion);
            self.enter(race, deletion.clone(), distance + cost);
        }

        let previous = index.checked_sub(1).map(|before| steps[before].token);
        let after_insertion = self.fixed_next_token(step.before);
        let after_deletion = deletion
            .as_ref()
            .and_then(|edit| self.fixed_next_token(edit.after));
        for position in 0..self.omissions.likeliest.len() {
            let token = self.omissions.likeliest[position];
            if breadth != Breadth::All && !is_wanted(token, token) && !is_wanted(old, token) {
                continue;
            }
            let fits_after = previous.is_none_or(|last| tables.program.may_follow(last, token));
            if !fits_after || tables.lexicon.is_skip(token) {
                continue;
            }
            let fits_before = |next: Option<TokenId>| {
                next.is_none_or(|next| tables.program.may_follow(token, next))
            };
            if fits_before(after_insertion) && is_wanted(token, token) {
                self.propose_insertion(race, steps, index, token);
            }
            let Some(deletion) = &deletion else { continue };
            if token != old && fits_before(after_deletion) && is_wanted(old, token) {
                if let Some(edit) = self.put_in(deletion, token) {
                    let cost = costs::mistaken(
                        tables,
                        step.token,
                        &self.stream.bytes()[edit.span()],
                        token,
                    );
                    self.enter(race, edit, distance + cost);
                }
            }
        }
    }

    /// Proposes to put `token` before `steps[index]`.
    pub(super) fn propose_insertion(
        &mut self,
        race: &mut Race,
        steps: &[Step],
        index: usize,
        token: TokenId,
    ) {
        let Some(edit) = self.insertion(&steps[index], token) else {
            return;
        };
        let mut cost = self.distance_cost(steps, index) + self.omissions.cost(&[token]);
        if self.stream.closer_indent(&edit).is_some() {
            cost -= costs::DUE;
        }
        if self.tables.recovery.role(token) == TokenRole::Keyword
            && self.stands_for_value(&steps[index], &edit)
        {
            cost += costs::KEYWORD_AS_VALUE;
        }
        if self.stream.is_at_end(steps[index].cursor) {
            cost -= costs::UNFINISHED;
        }
        if self.tables.recovery.is_separator(token) && self.starts_list(&steps[..=index], token) {
            cost += costs::NEW_LIST;
        }
        self.enter(race, edit, cost);
    }

    /// Whether the likeliest value, put before `step`, would leave as much to do as `insertion` does.
    fn stands_for_value(&mut self, step: &Step, insertion: &Edit) -> bool {
        let mut tokens = self.omissions.likeliest.iter().copied();
        let value = tokens.find(|&token| {
            self.tables.recovery.role(token) == TokenRole::Value
                && !self.tables.lexicon.is_skip(token)
        });
        let state = value.and_then(|value| self.state_with(step.before, value));
        state.is_some_and(|state| {
            self.engine.cost(&state.config) == self.engine.cost(&insertion.after.config)
        })
    }

    /// Whether `separator`, put before the last of `steps`, would be in no bracket and the only one on its line.
    fn starts_list(&self, steps: &[Step], separator: TokenId) -> bool {
        let last = &steps[steps.len() - 1];
        if self.starts_line(last) || self.unclosed_opener(steps).is_some() {
            return false;
        }
        let line_start = steps.iter().rposition(|step| self.starts_line(step));
        let mut earlier = steps[line_start.unwrap_or(0)..]
            .iter()
            .map(|step| step.token);
        let next = self.stream.onwards(last.cursor.index).nth(1);
        !earlier.any(|token| token == separator)
            && next.is_none_or(|leaf| self.stream.kind(leaf) != separator)
    }

    /// The edit that puts `token` before the token of `step`. A token that begins something goes after the trivia,
    /// and any other token before them.
    pub(super) fn insertion(&mut self, step: &Step, token: TokenId) -> Option<Edit> {
        let lexicon = &self.tables.lexicon;
        // A token that is put before wrong indentation would hide it.
        let is_indent = lexicon
            .indentation
            .is_some_and(|layout| step.token == layout.indent);
        if (is_indent || step.token == TokenId::MISALIGNED) && !lexicon.is_layout(token) {
            return None;
        }
        let edit = self.put_in(&Edit::at(step.before), token)?;
        if step.gap().is_empty() || self.stream.is_at_end(step.cursor) {
            return Some(edit);
        }
        let role = self.tables.recovery.role(token);
        let begins = matches!(role, TokenRole::Keyword | TokenRole::Opener)
            && self.engine.cost(&edit.after.config) > self.engine.cost(&step.before.config);
        let last_byte = self.stream.bytes()[..step.gap().start()].last();
        if begins || last_byte.is_none_or(|&byte| is_line_break(byte)) {
            return self.put_in(&Edit::at(step.at_token()), token);
        }
        Some(edit)
    }

    /// The cost of `deletion`, which takes out the token of `steps[index]`.
    pub(super) fn stray_cost(&self, steps: &[Step], index: usize, deletion: &Edit) -> Cost {
        let step = &steps[index];
        let text = &self.stream.bytes()[deletion.span()];
        let cost = costs::stray(self.tables, step.token, text);
        let is_doubled = steps[..index].last().is_some_and(|previous| {
            self.text_of(previous) == text && !text.is_empty() && !self.starts_line(step)
        });
        let is_last = steps
            .get(index + 1)
            .is_some_and(|next| self.stream.is_at_end(next.cursor));
        match self.role_of(step) {
            TokenRole::Operator if is_last && !step.gap().is_empty() => cost + costs::LAST_TOKEN,
            TokenRole::Value => cost,
            // `propose_signs` makes one operator of two that touch.
            TokenRole::Operator if step.gap().is_empty() => cost,
            _ if is_doubled => cost.min(costs::DOUBLED),
            _ => cost,
        }
    }
}
