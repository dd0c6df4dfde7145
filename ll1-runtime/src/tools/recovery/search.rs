//! Proposes edits near an error, and says how likely each is.

use super::race::{Candidate, MOST_INSERTED, Race};
use super::{Edit, Recovery, State, Stop};
use crate::Span;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::TokenId;

/// An error this many tokens later may still be an edit's fault.
const DOUBTFUL: usize = 80;
/// An edit has to get this many tokens past its own end to be better than skipping.
const USEFUL: usize = 2;
/// The limits of longer edits: tokens backed up, tokens taken out from the error on, and different
/// states reached by insertions at one place.
const LONG_BACKUP: usize = 3;
const MOST_DELETED: usize = 4;
const MOST_STATES: usize = 400;

// What a person is likely to have done, as a cost: the least wins among edits that get equally far.
const DOUBLED: u32 = 5;
const MISSPELT: u32 = 6;
const LEFT_OUT: u32 = 10;
const STRAY: u32 = 11;
const MISTAKEN: u32 = 14;
/// Added where the repair has to make up a name or a number.
const INVENTED: u32 = 2;
/// Added where two edits are weighed against one.
const SECOND_MISTAKE: u32 = 20;
/// Added for each token backed up.
const FAR: u32 = 1;

impl Recovery<'_> {
    /// The best edit for the error after the last state of `history`, if any is of use.
    pub(super) fn search(&mut self, history: &[State]) -> Option<(Edit, State)> {
        let mut race = self.race_short_edits(history);
        if self.is_doubtful(&mut race) {
            let short = race.best;
            self.enter_long_edits(history, &mut race);
            self.run_race(&mut race);
            if short.zip(race.best).is_some_and(|(short, long)| self.is_first_of_two(short, long.cost)) {
                race.best = short;
            }
        }
        let is_useful = |best: &Candidate| {
            best.reach
                >= self
                    .stream
                    .ahead(best.edited.cursor.index.max(race.error), USEFUL)
                    .min(self.stream.leaves.len() - 1)
        };
        race.best.filter(is_useful).map(Candidate::into_edit)
    }

    /// Whether the best edit soon meets another error, or later one in a rule that was open already, as
    /// when it has closed the wrong thing. It then gets its true reach.
    fn is_doubtful(&mut self, race: &mut Race) -> bool {
        let Some(best) = race.best.as_mut().filter(|best| best.reach >= race.convincing) else {
            return true;
        };
        let (mut state, frozen) = (best.edited, self.engine.frames.frozen());
        match self.advance(&mut state, self.stream.ahead(race.error, DOUBTFUL)) {
            Stop::Refused(reach) if !frozen.is_before(state.config.stack) => best.reach = reach,
            _ => return false,
        }
        true
    }

    /// A one-token edit that is convincing.
    pub(super) fn search_nearby(&mut self, history: &[State]) -> Option<(Edit, State)> {
        let race = self.race_short_edits(history);
        race.best.filter(|best| best.reach >= race.convincing).map(Candidate::into_edit)
    }

    /// Whether `short` and one more one-token edit further on are likelier than one edit of `long_cost`.
    fn is_first_of_two(&mut self, short: Candidate, long_cost: u32) -> bool {
        let history = self.history_from(short.edited, usize::MAX);
        if short.cost + MISSPELT + SECOND_MISTAKE >= long_cost || history.len() <= super::SAME_MISTAKE + 1 {
            return false;
        }
        let race = self.race_short_edits(&history);
        race.best.is_some_and(|second| {
            second.reach >= race.convincing && short.cost + second.cost + SECOND_MISTAKE < long_cost
        })
    }

    /// A one-token edit that makes a sentence of an input that ends too early.
    pub(super) fn search_at_end(&mut self, history: &[State]) -> Option<Edit> {
        let best = self.race_short_edits(history).best?;
        // Input that was cut short is better closed than stripped of its last token.
        let is_insertion = !self.stream.is_before(best.from, best.edited.cursor);
        (best.reach == usize::MAX && (is_insertion || history.len() > 1 && best.cost > STRAY + FAR))
            .then(|| best.into_edit().0)
    }

    fn race_short_edits(&mut self, history: &[State]) -> Race {
        let mut last = history[history.len() - 1];
        self.peek(&mut last);
        let mut race = Race::new(&self.stream, last.cursor.index);
        let program = &self.engine.tables.program;
        for (back, &state) in history.iter().rev().enumerate() {
            let unchanged = Candidate::new(state, FAR * back as u32);
            let deletion = self.delete(unchanged, 1);
            if let Some(deletion) = deletion {
                self.enter(deletion, &mut race);
            }
            let [next, after_next] = [Some(unchanged), deletion].map(|edit| self.next_token(edit?.state));
            let previous = history.iter().rev().nth(back + 1).and_then(|&before| self.next_token(before));
            for token in self.engine.tables.tokens() {
                let fits_before =
                    |next: Option<TokenId>| next.is_none_or(|next| program.may_follow(token, next));
                let (can_insert, can_replace) = (fits_before(next), fits_before(after_next));
                if !(can_insert || can_replace)
                    || previous.is_some_and(|previous| !program.may_follow(previous, token))
                {
                    continue;
                }
                let Some(insertion) = self.put_in(unchanged, token) else { continue };
                let later = &history[history.len() - back..];
                if can_insert {
                    self.enter_unless_futile(insertion, later.first(), &mut race);
                }
                if let Some(mut replacement) = deletion
                    .filter(|_| can_replace && next != Some(token))
                    .and_then(|deletion| self.combine(deletion, insertion))
                {
                    let old = Span::new(replacement.from.offset(), replacement.edited.cursor.offset());
                    replacement.cost = insertion.cost - LEFT_OUT + self.replacement_cost(old, token);
                    self.enter_unless_futile(replacement, later.get(1), &mut race);
                }
            }
        }
        self.run_race(&mut race);
        race
    }

    /// The token after `state`, unless an edit could change it by changing the mode.
    fn next_token(&mut self, mut state: State) -> Option<TokenId> {
        self.stream
            .is_fixed
            .then(|| self.peek(&mut state).0)
            .filter(|&token| !self.engine.tables.is_ambiguous(token))
    }

    fn enter_long_edits(&mut self, history: &[State], race: &mut Race) {
        for (back, &state) in history.iter().rev().enumerate().take(LONG_BACKUP + 1) {
            let unchanged = Candidate::new(state, 0);
            let insertions = self.insertions(unchanged);
            for deleted in (0..=back + MOST_DELETED).filter(|&deleted| deleted == 0 || deleted >= back) {
                let Some(deletion) = self.delete(Candidate { cost: FAR * back as u32, ..unchanged }, deleted)
                else {
                    break;
                };
                let (program, next) = (&self.engine.tables.program, self.next_token(deletion.state));
                let fits = |insertion: &&Candidate| {
                    insertion
                        .last_inserted()
                        .zip(next)
                        .is_none_or(|(last, next)| program.may_follow(last, next))
                };
                for insertion in
                    insertions.iter().filter(|insertion| insertion.inserted_count + deleted > 1).filter(fits)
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
            let tables = self.engine.tables;
            for token in tables.tokens().filter(|&token| {
                shorter.last_inserted().is_none_or(|last| tables.program.may_follow(last, token))
            }) {
                let Some(longer) = self.put_in(shorter, token) else { continue };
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
    fn put_in(&mut self, mut candidate: Candidate, token: TokenId) -> Option<Candidate> {
        if self.engine.tables.lexicon.is_skip(token) {
            return None;
        }
        candidate.edited = self.insert(candidate.edited, token)?;
        self.engine.frames.freeze(candidate.edited.config.stack);
        candidate.state = candidate.edited;
        candidate.inserted[candidate.inserted_count] = token;
        candidate.inserted_count += 1;
        let is_literal = self.engine.tables.literal(token).is_some();
        candidate.cost += if is_literal { LEFT_OUT } else { LEFT_OUT + INVENTED };
        Some(candidate)
    }

    fn delete(&mut self, mut candidate: Candidate, count: usize) -> Option<Candidate> {
        let State { cursor, config } = &mut candidate.edited;
        for deleted in 0..count {
            let (token, after) = self.stream.peek(&mut self.engine, *config, cursor);
            if self.stream.is_at_end(*cursor) {
                return None;
            }
            if deleted == 0 {
                candidate.from = *cursor;
            }
            *cursor = self.stream.take_out(*cursor, token, after);
            candidate.cost += STRAY;
        }
        candidate.state = candidate.edited;
        Some(candidate)
    }

    /// A deletion and an insertion that were both made from one state, together.
    fn combine(&self, deletion: Candidate, mut insertion: Candidate) -> Option<Candidate> {
        if !self.stream.scanner.is_alike(deletion.edited.cursor.place, insertion.from.place) {
            // Skipped tokens before the deletion changed the mode.
            return (insertion.inserted_count == 0).then_some(deletion);
        }
        insertion.edited.cursor = insertion.edited.cursor.moved_to(deletion.edited.cursor);
        Some(Candidate {
            state: insertion.edited,
            from: deletion.from,
            cost: deletion.cost + insertion.cost,
            ..insertion
        })
    }

    /// Least where the text `old` is one slip of the finger from the literal `token`.
    fn replacement_cost(&self, old: Span, token: TokenId) -> u32 {
        let Some(literal) = self.engine.tables.literal(token) else {
            return MISTAKEN;
        };
        let (old, new) = (&self.stream.scanner.input.bytes[old], literal.as_bytes());
        let head = old.iter().zip(new).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
        match (&old[head..old.len() - tail], &new[head..new.len() - tail]) {
            ([], [extra]) | ([extra], []) if old[..head].last() == Some(extra) => DOUBLED,
            ([a, b], [c, d]) if (a, b) == (d, c) => MISSPELT,
            ([] | [_], [] | [_]) if head + tail > 0 => MISSPELT,
            _ => MISTAKEN,
        }
    }
}
