//! The cheap way past an error, for when the search has no credit left or finds no edit.
//!
//! It closes what is open, one token at a time, until the next token of the input fits, at once or after a
//! separator. Only a token that fits nowhere is skipped. So the parse goes on at the next item, and keeps it: in
//! `f((1; g(2);` it puts `))` before the first `;`.

use super::costs;
use super::edit::Edit;
use super::step::Step;
use super::{Recovery, State};
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{TokenId, TokenRole};
use ll1_runtime::input::text::is_line_break;

/// This many tokens may always be put in to close what is open.
const FREE_CLOSERS: usize = 16;
/// A grammar's shortest sentence can be exponentially long. No ending is longer than this.
const LONGEST_ENDING: usize = 1 << 17;
/// The most bytes on each side of an error that count as its line.
const LONGEST_LINE: usize = 200;
/// An edit that takes out more bytes than this is not offered as a fix.
const LONGEST_MODEST: usize = 40;

/// The work that recovery may still do. It grows with the input, up to a limit.
pub(super) struct Credit {
    /// The steps that searches may take. The last search may have overdrawn them.
    pub steps: isize,
    /// The tokens that may be put in to close what is open, beyond the free ones.
    closers: usize,
    /// The offset up to which the input has earned credit.
    offset: usize,
}

impl Credit {
    pub const FULL: Credit = Credit {
        steps: 600_000,
        closers: 4096,
        offset: 0,
    };
    const STEPS_PER_BYTE: isize = 3;

    /// Adds the credit for the input up to `offset`.
    pub fn earn(&mut self, offset: usize) {
        let bytes = offset.saturating_sub(self.offset);
        self.offset += bytes;
        let earned = (bytes as isize).saturating_mul(Credit::STEPS_PER_BYTE);
        self.steps = self.steps.saturating_add(earned).min(Credit::FULL.steps);
        self.closers = self.closers.saturating_add(bytes).min(Credit::FULL.closers);
    }
}

/// The states in which the parse could go on after an error, from the innermost outwards.
struct Landings {
    list: Vec<Landing>,
    /// The tokens that close what is open, as far as they have been found, and the state after them.
    closers: Vec<TokenId>,
    closed: State,
}

#[derive(Clone, Copy)]
struct Landing {
    state: State,
    closer_count: usize,
    /// A separator after the closers, before another item.
    separator: Option<TokenId>,
}

impl Recovery<'_> {
    /// The edit that gets the parse going again after `error`, unless it has to skip text after the offset `limit`.
    pub(super) fn resync(&mut self, error: &Step, limit: usize) -> Option<Edit> {
        let has_modes = self.tables.lexicon.has_modes();
        let most_closers = FREE_CLOSERS + if has_modes { 0 } else { self.credit.closers };
        // Tokens are put in right after the previous token, unless the trivia change what the lexer has open.
        let scanner = &self.stream.scanner;
        let is_plain = scanner.is_alike(error.before.cursor.place, error.cursor.place);
        let start = if is_plain {
            error.before
        } else {
            error.at_token()
        };
        let mut landings = Landings {
            list: Vec::new(),
            closers: Vec::new(),
            closed: start,
        };
        self.add_landings(&mut landings);

        let mut edit = Edit::at(start);
        // The tokens that fit nowhere. With modes, the text of such a token may be another token further out.
        let mut misfits = vec![TokenId::UNKNOWN];
        let previous = self.stream.before(error.cursor.index).next();
        let is_doubled = previous.is_some_and(|leaf| self.stream.kind(leaf) == error.token);
        if is_doubled && self.tables.recovery.is_separator(error.token) {
            misfits.push(error.token);
        }
        let is_found = loop {
            let (step, after) = self.next_step(edit.after);
            if step.span.start() > limit || self.stream.is_at_end(step.cursor) {
                break step.span.start() <= limit;
            }
            if has_modes || !misfits.contains(&step.token) {
                if let Some((tokens, state)) = self.land(&mut landings, &step, most_closers) {
                    edit.inserted = tokens;
                    edit.after = state;
                    break true;
                }
                if !has_modes {
                    misfits.push(step.token);
                }
            }
            if !edit.deletes() {
                edit.from = step.cursor;
            }
            edit.after.cursor = self.stream.take_out(step.cursor, step.token, after);
        };
        let paid_closers = landings.closers.len().saturating_sub(FREE_CLOSERS);
        self.credit.closers = self.credit.closers.saturating_sub(paid_closers);
        edit.is_guess = true;
        edit.is_modest = edit.span().len() <= LONGEST_MODEST;
        is_found.then_some(edit)
    }

    /// Finds the innermost landing from which the parse takes the token of `step`. Gives the tokens that lead
    /// there, and the state after them.
    fn land(
        &mut self,
        landings: &mut Landings,
        step: &Step,
        most_closers: usize,
    ) -> Option<(Vec<TokenId>, State)> {
        for index in 0.. {
            if index == landings.list.len() && landings.closers.len() < most_closers {
                let (closer, closed) = self.next_closer(landings.closed)?;
                landings.closers.push(closer);
                landings.closed = closed;
                self.add_landings(landings);
            }
            let landing = *landings.list.get(index)?;
            let mut resumed = landing.state;
            resumed.cursor = resumed.cursor.moved_to(step.before.cursor);
            if index > 0 && !self.takes_next(resumed) {
                continue;
            }
            // The text that has been skipped may have changed what the lexer has open.
            let mut tokens = landings.closers[..landing.closer_count].to_vec();
            tokens.extend(landing.separator);
            let state = tokens
                .iter()
                .try_fold(step.before, |state, &token| self.state_with(state, token));
            if let Some(state) = state.filter(|&state| self.gets_past(state, step.span.start())) {
                return Some((tokens, state));
            }
        }
        None
    }

    /// Adds the landings right after the closers that have been found.
    fn add_landings(&mut self, landings: &mut Landings) {
        let mut landing = Landing {
            state: landings.closed,
            closer_count: landings.closers.len(),
            separator: None,
        };
        landings.list.push(landing);
        for index in 0..self.omissions.likeliest.len() {
            let token = self.omissions.likeliest[index];
            if self.omissions.cost(&[token]) > costs::LIKELY_SEPARATOR {
                break;
            }
            if self.tables.recovery.role(token) != TokenRole::Separator {
                continue;
            }
            if let Some(state) = self.state_with(landings.closed, token) {
                landing.state = state;
                landing.separator = Some(token);
                landings.list.push(landing);
            }
        }
    }

    /// The likeliest token that brings the end of the input nearer, and the state after it. There is none if the
    /// input can end at `state`.
    pub(super) fn next_closer(&mut self, state: State) -> Option<(TokenId, State)> {
        if self.can_end(state) {
            return None;
        }
        let (old_cost, old_depth) = self.distance_to_end(state);
        let mut nearest: Option<(TokenId, State)> = None;
        for index in 0..self.omissions.likeliest.len() {
            let token = self.omissions.likeliest[index];
            let Some(next) = self.state_with(state, token) else {
                continue;
            };
            let (cost, depth) = self.distance_to_end(next);
            if cost < old_cost && depth <= old_depth {
                return Some((token, next));
            }
            let is_idle = self.tables.lexicon.is_skip(token) && depth >= old_depth;
            let is_nearer =
                nearest.is_none_or(|(_, best)| (cost, depth) < self.distance_to_end(best));
            if is_nearer && !is_idle {
                nearest = Some((token, next));
            }
        }
        nearest
    }

    /// The fewest tokens that finish the input, and the count of the lexer's open modes.
    fn distance_to_end(&self, state: State) -> (u32, u32) {
        let open_mode = self.stream.scanner.open_mode(state.cursor.place);
        (self.engine.cost(&state.config), open_mode.depth)
    }

    fn can_end(&mut self, state: State) -> bool {
        let end = self.tables.end();
        self.stream.scanner.allows(state.cursor.place, end)
            && self.engine.after(state.config, end).is_ok()
    }

    /// The edit that puts in up to `count` tokens at `state`, which close what is open there.
    pub(super) fn closers(&mut self, state: State, count: usize) -> Edit {
        let mut edit = Edit::at(state);
        while edit.inserted.len() < count {
            let Some((token, next)) = self.next_closer(edit.after) else {
                break;
            };
            edit.inserted.push(token);
            edit.after = next;
        }
        edit
    }

    /// The edit that finishes the input, if `state` has only trivia after it. The tokens go before the trivia,
    /// unless those could be read in another mode.
    pub(super) fn ending(&mut self, mut state: State) -> Option<Edit> {
        if self.tables.lexicon.has_modes() {
            self.stream.peek(&mut self.engine, &mut state);
        }
        self.finish_at(state)
    }

    /// The edit that puts in tokens at `state` until the input can end.
    fn finish_at(&mut self, state: State) -> Option<Edit> {
        let (cost, depth) = self.distance_to_end(state);
        let for_rules = (cost as usize).saturating_mul(4).min(LONGEST_ENDING);
        let mut edit = self.closers(state, for_rules + 2 * depth as usize + FREE_CLOSERS);
        edit.is_guess = !edit
            .inserted
            .iter()
            .all(|&token| costs::is_everyday(self.tables, token));
        self.can_end(edit.after).then_some(edit)
    }

    /// The edit that closes blocks before the line of `error`, if the whole line fits after at least `fewest`
    /// closers. Such a line is a good item, which only a mistake above it has left inside another.
    pub(super) fn close_before_line(&mut self, error: &Step, fewest: usize) -> Option<Edit> {
        let offset = error.span.start();
        let since = self.edits.last().map_or(0, |edit| edit.span().end());
        let earliest = since.max(offset.saturating_sub(LONGEST_LINE)).min(offset);
        let mut before = self.stream.bytes()[earliest..offset].iter();
        before.rfind(|&&byte| is_line_break(byte))?;
        // The closers go before the line break, which may be a token.
        let previous_end = earliest
            + before
                .rposition(|&byte| !is_line_break(byte))
                .map_or(0, |last| last + 1);
        let line_end = self.stream.line_end(offset, LONGEST_LINE).max(offset + 1);

        let mut edit = Edit::at(self.steps_until(previous_end, 1)[0].before);
        edit.is_guess = true;
        loop {
            if edit.inserted.len() >= fewest.max(FREE_CLOSERS) {
                self.credit.closers = self.credit.closers.checked_sub(1)?;
            }
            let (token, next) = self.next_closer(edit.after)?;
            edit.inserted.push(token);
            edit.after = next;
            if edit.inserted.len() >= fewest && self.gets_past(next, line_end - 1) {
                return Some(edit);
            }
        }
    }

    /// The last resort, where the parse has run into a corner: goes back before `offset` until the input can be
    /// finished, and takes out everything from there on.
    pub(super) fn abandon_from(&mut self, offset: usize) {
        self.renew_meter();
        let checkpoints = &self.checkpoints;
        let mut index = checkpoints.partition_point(|saved| saved.state.cursor.offset() < offset);
        let mut stride = 1;
        let ending = loop {
            index = index.saturating_sub(stride);
            stride *= 2;
            let ending = self.finish_at(self.checkpoints[index].state);
            if ending.is_some() || index == 0 {
                break ending;
            }
        };
        let checkpoint = self.checkpoints[index];
        let mut edit = ending.unwrap_or(Edit::at(checkpoint.state));
        edit.after.cursor = self.stream.at_end(edit.after.cursor);
        edit.is_guess = true;
        edit.is_modest = edit.span().is_empty();

        self.checkpoints.truncate(index + 1);
        self.edits.truncate(checkpoint.edits_before);
        let mistakes = &mut self.mistakes.list;
        mistakes.retain(|mistake| mistake.first_edit <= checkpoint.edits_before);
        self.apply(vec![edit]);
    }
}
