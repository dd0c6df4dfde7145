//! Proposes edits near an error: the everyday slips first, and longer edits where those do not convince.

use super::costs::{self, ANOTHER_MISTAKE, ANOTHER_SLIP, Cost, FAR, MISSPELT, is_everyday};
use super::far::Suspicion;
use super::race::{Candidate, MOST_INSERTED, Quotes, Race};
use super::{Edit, NEARBY, Recovery, State, Stop};
use ll1_runtime::Span;

use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{Duty, TokenId};

/// An error this many tokens later may still be an edit's fault.
const DOUBTFUL: usize = 80;
/// An edit has to get this many tokens past its own end to be better than skipping.
const USEFUL: usize = 2;
/// The limits of longer edits: tokens backed up, tokens taken out from the error on, and different
/// states reached by insertions at one place.
const LONG_BACKUP: usize = 3;
const MOST_DELETED: usize = 4;
const MOST_STATES: usize = 400;

/// The most bytes of text that is no token which an edit takes out.
const LONGEST_LOST: usize = 32;

/// An edit that costs less than this needs no rival from further back.
const PLAIN: Cost = 90;
/// The steps that may go into trying long edits at one error.
const LONG_STEPS: usize = 30_000;
/// The most one-token edits in a row that are weighed against one long edit.
const LONGEST_CHAIN: usize = 4;

/// Which one-token edits are tried more than one token before the error.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Breadth {
    Everyday,
    All,
}

impl Recovery<'_> {
    /// The best edit for the error after the last state of `history`, if any is of use.
    pub(super) fn search(&mut self, history: &[State]) -> Option<(Edit, State)> {
        let mut race = self.race_short_edits(history, Breadth::All);
        let mut is_chain = false;
        if self.is_doubtful(&mut race) {
            let short = race.best;
            self.enter_long_edits(history, &mut race);
            self.run_race(&mut race);
            if short
                .zip(race.best)
                .is_some_and(|(short, long)| self.is_first_of_several(short, long))
            {
                (race.best, is_chain) = (short, true);
            }
        }
        let is_useful = |best: &Candidate| {
            best.cost < MISSPELT
                || best.reach
                    >= self
                        .stream
                        .ahead(best.edited.cursor.index.max(race.error), USEFUL)
                        .min(self.stream.leaves.len() - 1)
        };
        race.best
            .filter(|best| is_chain || is_useful(best))
            .map(|best| self.edit_of(best))
    }

    /// Whether the best edit soon meets another error, or later one after its own bracket or in a rule that was open
    /// already, as when it has closed the wrong thing; or does not fit a landmark. It then gets its true reach.
    fn is_doubtful(&mut self, race: &mut Race) -> bool {
        let Some(best) = race
            .best
            .as_mut()
            .filter(|best| best.reach >= race.convincing)
        else {
            return true;
        };
        let opens = best
            .last_inserted()
            .is_some_and(|token| self.engine.tables.recovery.duty(token) == Duty::Opener);
        let (mut state, frozen) = (best.edited, self.engine.frames.frozen());
        let goal = self
            .stream
            .ahead(race.error, DOUBTFUL)
            .max(race.landmarks.last().map_or(0, |last| last.index));
        match self.advance_past(&race.landmarks, &mut state, goal, &mut best.askew) {
            _ if best.reach == usize::MAX => return false,
            Stop::Refused(reach)
                if opens || best.askew < reach || !frozen.is_before(state.config.stack) =>
            {
                best.reach = reach
            }
            Stop::Reached if best.askew <= goal => best.reach = goal,
            _ => return false,
        }
        true
    }

    /// An everyday slip, or another right at the error, that is convincing.
    pub(super) fn search_nearby(&mut self, history: &[State]) -> Option<(Edit, State)> {
        let race = self.race_short_edits(history, Breadth::Everyday);
        race.best
            .filter(|best| best.reach >= race.convincing)
            .map(|best| self.edit_of(best))
    }

    /// Whether `short` and a few more one-token edits get as far as `long`, and are likelier.
    fn is_first_of_several(&mut self, short: Candidate, long: Candidate) -> bool {
        let (mut last, mut cost) = (short, short.cost);
        let mut is_likelier = false;
        for _ in 1..LONGEST_CHAIN {
            let history = self.history_from(last.edited, usize::MAX);
            cost += if history.len() <= super::SAME_MISTAKE + 1 {
                ANOTHER_SLIP
            } else {
                ANOTHER_MISTAKE
            };
            if cost + MISSPELT / 2 >= long.cost {
                break;
            }
            let mut race = self.new_race(&history);
            if self.is_at_end(&history[history.len() - 1]) {
                is_likelier = cost
                    + MISSPELT
                        * self
                            .engine
                            .cost(&history[history.len() - 1].config)
                            .min(100) as Cost
                        / 2
                    < long.cost;
                break;
            }
            self.enter_short_edits(&history, Breadth::Everyday, &mut race);
            self.run_race(&mut race);
            let Some(next) = race.best else { break };
            (last, cost) = (next, cost + next.cost);
            if next.reach >= race.convincing.min(long.reach) {
                is_likelier = cost < long.cost;
                break;
            }
        }
        is_likelier
    }

    /// The best place for a closing quote, however soon another error follows.
    pub(super) fn search_quotes(&mut self, history: &[State]) -> Option<(Edit, State)> {
        let mut race = self.new_race(history);
        self.enter_quotes(&mut race);
        self.run_race(&mut race);
        race.best
            .filter(|best| best.quotes == Quotes::Closing)
            .map(|best| self.edit_of(best))
    }

    /// A one-token edit that makes a sentence of an input that ends too early.
    pub(super) fn search_at_end(&mut self, history: &[State]) -> Option<Edit> {
        let best = self
            .race_short_edits(history, Breadth::All)
            .best
            .filter(|best| best.reach == usize::MAX)?;
        // Input that was cut short is better closed than stripped of its last token.
        let last = self
            .stream
            .before(self.stream.leaves.len() - 1)
            .next()
            .map(|leaf| {
                (
                    leaf,
                    self.engine.tables.recovery.duty(self.stream.kind(leaf)),
                )
            });
        let strips = last.is_some_and(|(leaf, duty)| {
            (best.from.index..best.edited.cursor.index).contains(&leaf) && !is_everyday(duty)
        });
        (!strips
            || best.inserted_count > 0 && (best.quotes != Quotes::Unchanged || history.len() > 1))
            .then(|| self.edit_of(best).0)
    }

    fn new_race(&mut self, history: &[State]) -> Race {
        let mut last = history[history.len() - 1];
        self.peek(&mut last);
        Race::new(&self.stream, last.cursor.index)
    }

    fn race_short_edits(&mut self, history: &[State], breadth: Breadth) -> Race {
        let mut race = self.new_race(history);
        if breadth == Breadth::All {
            race.landmarks = self.landmarks(race.error);
            if !self.stream.is_external() {
                self.enter_openings(&mut race);
            }
        }
        self.enter_quotes(&mut race);
        self.enter_short_edits(history, breadth, &mut race);
        if breadth == Breadth::Everyday {
            self.enter_misspelt(history, &mut race);
        }
        self.run_race(&mut race);
        let suspicion = match race.best.filter(|best| best.reach >= race.convincing) {
            Some(best) if best.quotes != Quotes::Unchanged => return race,
            Some(best) if self.is_about_closer(best) => Suspicion::Brackets,
            Some(best) if best.cost < PLAIN => return race,
            Some(_) if breadth == Breadth::Everyday => Suspicion::Spelling,
            _ => Suspicion::Both,
        };
        self.enter_far_slips(history[0].cursor.index, suspicion, &mut race);
        self.run_again(&mut race);
        race
    }

    /// Whether it puts in a closer, or takes one out.
    fn is_about_closer(&self, edit: Candidate) -> bool {
        let old = self
            .stream
            .is_before(edit.from, edit.edited.cursor)
            .then(|| self.stream.kind(edit.from.index));
        old.into_iter()
            .chain(edit.last_inserted())
            .any(|token| self.engine.tables.recovery.duty(token) == Duty::Closer)
    }

    fn enter_short_edits(&mut self, history: &[State], breadth: Breadth, race: &mut Race) {
        let (tables, program) = (self.engine.tables, &self.engine.tables.program);
        let all: Vec<TokenId> = tables.recovery.tokens_by_name().collect();
        let everyday: Vec<TokenId> = all
            .iter()
            .copied()
            .filter(|&token| is_everyday(tables.recovery.duty(token)))
            .collect();
        for (back, &state) in history.iter().rev().enumerate() {
            let (unchanged, tries_all) = (
                Candidate::new(state, FAR * back as Cost),
                breadth == Breadth::All || back <= NEARBY,
            );
            let old_token = tables.kind(self.peek(&mut { state }).0);
            let deletion = if tries_all || is_everyday(tables.recovery.duty(old_token)) {
                self.delete(unchanged, 1)
            } else {
                None
            };
            let old = deletion.map_or(Span::default(), |it| {
                Span::new(it.from.offset(), it.edited.cursor.offset())
            });
            if let Some(deletion) = deletion {
                let shown = self.as_replacement(deletion, history.iter().rev().nth(back + 1));
                self.enter(shown.unwrap_or(deletion), race);
            }
            let [next, after_next] =
                [Some(unchanged), deletion].map(|edit| self.next_token(edit?.state));
            let previous = history
                .iter()
                .rev()
                .nth(back + 1)
                .and_then(|&before| self.next_token(before));
            for &token in if tries_all { &all } else { &everyday } {
                let fits_before =
                    |next: Option<TokenId>| next.is_none_or(|next| program.may_follow(token, next));
                // Before a token like itself, and touching that, it gives the same text as after it.
                let is_same_as_later = back > 0
                    && token == old_token
                    && self.stream.leaves[state.cursor.index].is_significant();
                let can_insert = fits_before(next) && !is_same_as_later;
                let can_replace = tries_all && fits_before(after_next) && old_token != token;
                if !(can_insert || can_replace)
                    || previous.is_some_and(|previous| !program.may_follow(previous, token))
                {
                    continue;
                }
                let Some(insertion) = self.put_in(unchanged, token) else {
                    continue;
                };
                let later = &history[history.len() - back..];
                if can_insert {
                    self.enter_unless_futile(insertion, later.first(), race);
                }
                if let Some(mut replacement) = deletion
                    .filter(|_| can_replace)
                    .and_then(|deletion| self.combine(deletion, insertion))
                {
                    replacement.cost =
                        unchanged.cost + self.replacement_cost(old, old_token, token);
                    self.enter_unless_futile(replacement, later.get(1), race);
                }
            }
        }
    }

    /// The second half of `&&`, where only `&` is a token: its author meant one operator, so the edit replaces both.
    fn as_replacement(&mut self, deletion: Candidate, before: Option<&State>) -> Option<Candidate> {
        let (stream, leaf) = (&self.stream, deletion.from.index);
        let token = stream.kind(leaf.checked_sub(1)?);
        if self.engine.tables.recovery.duty(token) != Duty::Operator
            || stream.text(leaf - 1) != stream.text(leaf)
        {
            return None;
        }
        let unchanged = Candidate::new(*before?, 0);
        let (both, one) = (self.delete(unchanged, 2)?, self.put_in(unchanged, token)?);
        Some(Candidate {
            cost: MISSPELT,
            is_weighed: true,
            ..self.combine(both, one)?
        })
    }

    /// The token after `state`, unless an edit could change it by changing the mode.
    fn next_token(&mut self, mut state: State) -> Option<TokenId> {
        self.stream
            .is_fixed
            .then(|| self.peek(&mut state).0)
            .filter(|&token| !self.engine.tables.is_ambiguous(token))
    }

    fn enter_long_edits(&mut self, history: &[State], race: &mut Race) {
        let limit = self.spent() + LONG_STEPS;
        for (back, &state) in history.iter().rev().enumerate().take(LONG_BACKUP + 1) {
            if self.spent() > limit {
                break;
            }
            let unchanged = Candidate::new(state, 0);
            let insertions = self.insertions(unchanged);
            for deleted in
                (0..=back + MOST_DELETED).filter(|&deleted| deleted == 0 || deleted >= back)
            {
                let Some(deletion) = self.delete(
                    Candidate {
                        cost: FAR * back as Cost,
                        ..unchanged
                    },
                    deleted,
                ) else {
                    break;
                };
                let (program, next) =
                    (&self.engine.tables.program, self.next_token(deletion.state));
                let fits = |insertion: &&Candidate| {
                    insertion
                        .last_inserted()
                        .zip(next)
                        .is_none_or(|(last, next)| program.may_follow(last, next))
                };
                for insertion in insertions
                    .iter()
                    .filter(|insertion| insertion.inserted_count + deleted > 1)
                    .filter(fits)
                {
                    if let Some(candidate) = self.combine(deletion, *insertion) {
                        self.enter(candidate, race);
                    }
                }
            }
        }
    }

    /// The shortest insertion for each state that a few insertions lead to, breadth first.
    fn insertions(&mut self, unchanged: Candidate) -> Vec<Candidate> {
        let (mut found, mut done) = (vec![unchanged], 0);
        // By fingerprint, so that few states are compared in full.
        let mut index: Vec<(u32, usize)> = Vec::new();
        while let Some(&shorter) = found
            .get(done)
            .filter(|shorter| shorter.inserted_count < MOST_INSERTED && found.len() < MOST_STATES)
        {
            done += 1;
            let (tables, mut has_operator) = (self.engine.tables, false);
            for token in tables.recovery.tokens_by_name().filter(|&token| {
                shorter
                    .last_inserted()
                    .is_none_or(|last| tables.program.may_follow(last, token))
            }) {
                // One operator leads to as much as another.
                let is_operator = tables.recovery.duty(token) == Duty::Operator;
                if is_operator && has_operator {
                    continue;
                }
                let Some(mut longer) = self.put_in(shorter, token) else {
                    continue;
                };
                has_operator |= is_operator;
                self.engine.unwind(&mut longer.edited.config);
                longer.state = longer.edited;
                let key = self.engine.fingerprint(&longer.state.config);
                let place = index.partition_point(|entry| entry.0 < key);
                let mut alike = index[place..].iter().take_while(|entry| entry.0 == key);
                if !alike.any(|entry| self.is_same(&found[entry.1].state, &longer.state)) {
                    index.insert(place, (key, found.len()));
                    found.push(longer);
                }
            }
        }
        found
    }

    #[inline]
    pub(super) fn put_in(&mut self, mut candidate: Candidate, token: TokenId) -> Option<Candidate> {
        if self.engine.tables.lexicon.is_skip(token) {
            return None;
        }
        candidate.edited = self.insert(candidate.edited, token)?;
        self.engine.frames.freeze(candidate.edited.config.stack);
        candidate.state = candidate.edited;
        candidate.inserted[candidate.inserted_count] = token;
        candidate.inserted_count += 1;
        // Tokens that are left out together are one slip.
        candidate.cost +=
            costs::left_out(self.engine.tables, token) / candidate.inserted_count.min(2) as Cost;
        Some(candidate)
    }

    pub(super) fn delete(&mut self, mut candidate: Candidate, count: usize) -> Option<Candidate> {
        let State { cursor, config } = &mut candidate.edited;
        for deleted in 0..count {
            let (token, after) = self.stream.peek(&mut self.engine, *config, cursor);
            if self.stream.is_at_end(*cursor) {
                return None;
            }
            if deleted == 0 {
                candidate.from = *cursor;
            }
            let unknown = &self.stream.scanner.input.bytes[cursor.offset()..after.offset()];
            let (index, length) = (
                cursor.index,
                if token == TokenId::UNKNOWN {
                    unknown.len()
                } else {
                    0
                },
            );
            // A string that is never closed holds all the rest, and without that anything parses.
            if length > LONGEST_LOST || length > 1 && unknown.iter().any(u8::is_ascii_whitespace) {
                return None;
            }
            *cursor = self.stream.take_out(*cursor, token, after);
            candidate.cost += self.stray_cost(token, index);
            candidate.cost +=
                costs::typed(length + self.stream.finish_word(&mut self.engine, *config, cursor));
        }
        candidate.state = candidate.edited;
        Some(candidate)
    }

    /// A deletion and an insertion that were both made from one state, together.
    pub(super) fn combine(
        &mut self,
        deletion: Candidate,
        mut insertion: Candidate,
    ) -> Option<Candidate> {
        if !self
            .stream
            .scanner
            .is_alike(deletion.edited.cursor.place, insertion.from.place)
        {
            // Skipped text before the deletion has changed the mode, or begun a line.
            let inserted = &insertion.inserted[..insertion.inserted_count];
            return inserted
                .iter()
                .try_fold(deletion, |candidate, &token| self.put_in(candidate, token));
        }
        insertion.edited.cursor = insertion.edited.cursor.moved_to(deletion.edited.cursor);
        Some(Candidate {
            state: insertion.edited,
            from: deletion.from,
            cost: deletion.cost + insertion.cost,
            ..insertion
        })
    }
}
