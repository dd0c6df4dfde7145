//! Repairs an input by trying edits, and keeping the one after which the parse goes furthest.
//!
//! The searches draw on a credit of steps that grows with the input read. Where it has run out,
//! or nothing fits, tokens are skipped. So time and memory stay linear on any input.

mod costs;
mod fallback;
mod far;
mod flaws;
mod habits;
mod landmarks;
mod layout;
mod openings;
mod progress;
mod quotes;
mod race;
mod reader;
mod repaired;
mod search;
mod spans;
mod stream;
mod text;

pub(crate) use reader::Reader;
pub use repaired::{Repair, repair};
pub(crate) use stream::{State, Stream};

use crate::spelling::Spell;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{Address, Duty, List, ModeId, TokenFlags, TokenId};
use ll1_runtime::error::RawError;
use ll1_runtime::input::Locator;
use ll1_runtime::parsing::external_error;
use ll1_runtime::parsing::{Config, Engine, Found, Refusal, Rejection, syntax_error};
use ll1_runtime::scanning::Leaf;
use ll1_runtime::{ErrorKind, Span};
use stream::Cursor;

/// Errors past this many are summed up in one.
const MAX_ERRORS: usize = 100;
/// An error within this many tokens of the last edit is part of the same mistake.
const SAME_MISTAKE: usize = 2;
/// How many tokens before an error an edit may lie, and how many are tried with any token at first.
const BACKUP: usize = 12;
const NEARBY: usize = 1;
/// Leaves between two saved states.
const CHECKPOINT: usize = 40;
/// Engine steps that the searches may take: at the start, and more for each leaf read.
const FIRST_CREDIT: usize = 1_000_000;
const CREDIT_PER_LEAF: usize = 8;
/// So many instructions of rivals count as a step.
const WORK_PER_STEP: usize = 16;

/// Takes out the input between two cursors, and puts tokens in its place.
pub(crate) struct Edit {
    from: Cursor,
    to: Cursor,
    inserted: Vec<TokenId>,
    /// The text of the first inserted token, if it is a broken one mended.
    mended: Option<Vec<u8>>,
}

/// A text of a token in a mode, if it has one.
struct Spelling {
    token: TokenId,
    mode: ModeId,
    text: Option<Vec<u8>>,
}

/// A state to go back to.
#[derive(Clone, Copy)]
struct Checkpoint {
    state: State,
    edits_before: usize,
}

struct Mistake {
    error: RawError,
    first_edit: usize,
}

enum Stop {
    Accepted,
    Reached,
    /// With the index of the refused token.
    Refused(usize),
}

/// Inputs are indexed by 32 bits in trees and repairs.
pub(crate) fn too_large(bytes: &[u8]) -> Option<RawError> {
    let error = || {
        RawError::of_kind(
            ErrorKind::TooLarge,
            Span::new(0, 0),
            "the input is 4 GiB or more".into(),
        )
    };
    (bytes.len() >= u32::MAX as usize).then(|| error().locate(""))
}

pub(crate) struct Recovery<'a> {
    pub engine: Engine<'a>,
    pub stream: Stream<'a>,
    entry: Address,
    edits: Vec<Edit>,
    mistakes: Vec<Mistake>,
    unreported: usize,
    checkpoints: Vec<Checkpoint>,
    steps: usize,
    spellings: Vec<Spelling>,
    habits: Option<habits::Habits<'a>>,
}

impl<'a> Recovery<'a> {
    pub fn new(stream: Stream<'a>, entry: Address) -> Self {
        let start = State {
            config: Config::new(entry),
            cursor: stream.first,
        };
        let mut engine = Engine::new(stream.scanner.tables);
        engine.own_candidates.clone_from(&stream.own_candidates);
        Recovery {
            engine,
            stream,
            entry,
            edits: Vec::new(),
            mistakes: Vec::new(),
            unreported: 0,
            checkpoints: vec![Checkpoint {
                state: start,
                edits_before: 0,
            }],
            steps: 0,
            spellings: Vec::new(),
            habits: None,
        }
    }

    /// Finds every error and its edits.
    fn run(&mut self) {
        while let Some(history) = self.run_to_end() {
            self.report(&history);
            let Some(mended) = self.mend_flaw(history[history.len() - 1]) else {
                self.mend_end(&history);
                break;
            };
            self.apply(mended);
        }
        // In the wrong encoding every character is an error, and the first says it all.
        if self
            .mistakes
            .first()
            .is_some_and(|first| first.error.kind() == ErrorKind::Encoding)
        {
            self.mistakes.truncate(1);
        }
    }

    /// Mends every error before the end of the input. Unless the input is then a sentence, gives
    /// the last few states, of which the newest has only the end before it.
    fn run_to_end(&mut self) -> Option<Vec<State>> {
        loop {
            self.run_on()?;
            let history = self.history();
            if self.is_at_end(&history[history.len() - 1]) {
                return Some(history);
            }
            self.report(&history);
            // Every later token would take as much work.
            if self
                .mistakes
                .last()
                .is_some_and(|last| last.error.kind() == ErrorKind::TooAmbiguous)
            {
                self.abandon_from(history[history.len() - 1].cursor.offset());
                return None;
            }
            self.mend(&history);
        }
    }

    /// The state after all of the input, with its errors mended and its end left open.
    pub fn open_end(mut self) -> (Self, State) {
        let mut state = match self.run_to_end() {
            Some(history) => history[history.len() - 1],
            None => self.history().pop().unwrap_or(self.checkpoints[0].state),
        };
        self.peek(&mut state);
        (self, state)
    }

    pub fn edit_count(&self) -> usize {
        self.edits.len()
    }

    /// Up to `count` of the input's last leaves that have text.
    pub fn last_pieces(&mut self, count: usize) -> Vec<Leaf> {
        let in_context =
            (!self.engine.tables.lexicon.has_fixed_boundaries).then(|| self.leaves().0);
        let leaves = &in_context.as_ref().unwrap_or(&self.stream.leaves)[self.stream.first.index..];
        let mut pieces: Vec<Leaf> = leaves
            .windows(2)
            .rev()
            .filter(|pair| pair[0].start < pair[1].start)
            .map(|pair| pair[0])
            .take(count)
            .collect();
        pieces.reverse();
        pieces
    }

    fn found(&mut self, mut state: State) -> Found {
        let (token, after) = self.peek(&mut state);
        Found {
            token,
            place: state.cursor.place,
            end: after.offset(),
            since: self.edits.last().map_or(0, |edit| edit.to.offset()),
            previous: None,
        }
    }

    fn report(&mut self, history: &[State]) {
        if !self.mistakes.is_empty() && history.len() <= SAME_MISTAKE + 1 {
            return;
        }
        let state = history[history.len() - 1];
        let found = self.found(state);
        if self.mistakes.len() >= MAX_ERRORS {
            self.unreported += 1;
            if self.unreported == 1 {
                let error = RawError::of_kind(ErrorKind::TooManyErrors, found.span(), "".into());
                self.mistakes.push(Mistake {
                    error,
                    first_edit: self.edits.len(),
                });
            }
            return;
        }
        let refusal = self
            .engine
            .after(state.config, found.token)
            .err()
            .unwrap_or(Refusal::Syntax);
        let allows = |token: TokenId| self.stream.scanner.allows(found.place, token);
        let rejection = Rejection::new(&mut self.engine, &[state.config], refusal, &allows);
        let error = if self.stream.is_external() {
            let leaf = self.stream.ahead(state.cursor.index, 1) - 1;
            let errors = &mut self.stream.lexer_errors;
            let cause = errors
                .binary_search_by_key(&leaf, |error| error.0)
                .ok()
                .map(|index| errors[index].1.take());
            external_error(
                &self.engine,
                self.stream.scanner.input.bytes.get(found.span().range()),
                rejection,
                found.token,
                found.span(),
                cause,
            )
        } else {
            syntax_error(&self.stream.scanner, found, rejection)
        };
        self.mistakes.push(Mistake {
            error,
            first_edit: self.edits.len(),
        });
    }

    fn spent(&self) -> usize {
        self.steps + self.engine.work() / WORK_PER_STEP
    }

    fn has_credit(&self, state: &State) -> bool {
        self.spent() < FIRST_CREDIT + CREDIT_PER_LEAF * state.cursor.index
    }

    fn mend(&mut self, history: &[State]) {
        let state = history[history.len() - 1];
        if !self.has_credit(&state) {
            let found = self.skip(state, 0);
            return self.apply(found);
        }
        let flaw = self.mend_flaw(state);
        let lacks_quote = flaw.as_ref().is_none_or(|(edit, _)| self.lacks_quote(edit));
        if lacks_quote && self.mend_nearby(history) {
            return;
        }
        let found = match flaw {
            Some(flaw) if lacks_quote => self.search_quotes(history).unwrap_or(flaw),
            Some(flaw) => flaw,
            None => self
                .search(history)
                .unwrap_or_else(|| self.skip(state, fallback::MOST_CLOSED)),
        };
        self.apply(found);
    }

    fn apply(&mut self, (edit, state): (Edit, State)) {
        // An edit may lie before states that were saved on the way to its error.
        let kept = self.checkpoints.iter().rposition(|saved| {
            saved.edits_before < self.edits.len()
                || !self.stream.is_before(edit.from, saved.state.cursor)
        });
        self.checkpoints.truncate(kept.map_or(1, |last| last + 1));
        self.edits.push(edit);
        self.save(state);
    }

    /// Most mistakes are everyday slips, or lie right at their error. This tries only those, and keeps the edit if nothing
    /// later speaks against it: the next error is far off, and inside a rule that began after it, which no bracket of its own
    /// may be.
    fn mend_nearby(&mut self, history: &[State]) -> bool {
        let Some(found) = self.search_nearby(history) else {
            return false;
        };
        let far = found
            .1
            .cursor
            .index
            .max(history[history.len() - 1].cursor.index)
            + CHECKPOINT;
        let recent = self
            .checkpoints
            .partition_point(|saved| saved.state.cursor.index + CHECKPOINT < found.0.from.index)
            .saturating_sub(1);
        let saved: Vec<Checkpoint> = self.checkpoints[recent..].to_vec();
        let opens = found
            .0
            .inserted
            .iter()
            .any(|&token| self.engine.tables.recovery.duty(token) == Duty::Opener);
        let (mut edited, error) = (found.1, history[history.len() - 1].cursor.index);
        self.apply(found);
        let frozen = self.engine.frames.frozen();
        let is_kept = self.run_on().is_none_or(|next| {
            let (landmarks, mut askew) = (self.landmarks(error), usize::MAX);
            self.advance_past(
                &landmarks,
                &mut edited,
                landmarks.last().map_or(0, |last| last.index),
                &mut askew,
            );
            next.cursor.index > far
                && !opens
                && frozen.is_before(next.config.stack)
                && askew == usize::MAX
        });
        if !is_kept {
            self.edits.pop();
            self.checkpoints.truncate(recent);
            self.checkpoints.extend(saved);
        }
        is_kept
    }

    fn mend_end(&mut self, history: &[State]) {
        let state = history[history.len() - 1];
        match self.search_at_end(history).or_else(|| self.close(state)) {
            Some(edit) => self.edits.push(edit),
            None => self.abandon_from(state.cursor.offset()),
        }
    }

    fn spelling(&mut self, token: TokenId, mode: ModeId) -> Option<&[u8]> {
        let index = self
            .spellings
            .iter()
            .position(|known| (known.token, known.mode) == (token, mode))
            .unwrap_or(self.spellings.len());
        if index == self.spellings.len() {
            self.spellings.push(Spelling {
                token,
                mode,
                text: self.engine.tables.spell(token, mode),
            });
        }
        self.spellings[index].text.as_deref()
    }

    /// `state` with `token` put in, if the lexer and the parser both take it there.
    #[inline]
    fn insert(&mut self, mut state: State, token: TokenId) -> Option<State> {
        let (scanner, lexicon) = (&self.stream.scanner, &self.engine.tables.lexicon);
        if !self.stream.is_fixed && !scanner.allows(state.cursor.place, token) {
            return None;
        }
        if !lexicon.is_skip(token) {
            self.steps += 1;
            state.config = self.engine.after(state.config, token).ok()?;
        }
        let is_doubtful = lexicon.has(token, TokenFlags::EXTENDS)
            || !lexicon.questions.is_empty()
            || lexicon.spellings.get(token.index()) == Some(&List::default());
        if is_doubtful {
            self.spelling(token, scanner.mode(state.cursor.place))?;
        }
        self.stream.scanner.put_in(&mut state.cursor.place, token);
        Some(state)
    }

    /// The errors, located, with those past the cap summed up.
    fn take_errors(&mut self) -> Vec<RawError> {
        let mut locator = Locator::new(self.stream.scanner.input.bytes);
        let finish = |Mistake { mut error, .. }: Mistake| {
            if error.kind() == ErrorKind::TooManyErrors {
                error.set_message(alloc::format!(
                    "too many errors: {} more from here on",
                    self.unreported
                ));
            }
            error.locate_with(&mut locator)
        };
        core::mem::take(&mut self.mistakes)
            .into_iter()
            .map(finish)
            .collect()
    }

    /// The leaves of the input as repaired, and its errors.
    pub fn into_leaves(mut self) -> (Vec<Leaf>, Vec<RawError>) {
        self.run();
        let leaves = if self.stream.is_external() {
            self.describe_edits();
            self.leaves().0
        } else {
            self.write().leaves
        };
        (leaves, self.take_errors())
    }
}
