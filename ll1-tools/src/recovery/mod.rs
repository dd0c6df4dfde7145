//! Error recovery: finds every error of an input, and edits the input until it parses.
//!
//! At each error the `proposers` suggest edits, and `costs` says how unlikely the slip is that each edit
//! undoes. The `race` parses on after all of them, and picks the edit with the least cost, which includes the
//! cost of the errors that the edit leaves. In `[1 2]` it weighs inserting `,` against deleting `1` or `2`.
//!
//! The searches draw on a credit of steps that grows with the input read. While there is none, `resync`
//! closes what is open and skips tokens until the parse can go on. So time and memory stay linear.
//!
//! All of this works on tokens. At the end, `text` writes the repaired text and gives each error its fix.

mod costs;
mod edit;
mod external;
mod habits;
mod landmarks;
mod leaves;
mod letters;
mod lines;
mod mistakes;
mod progress;
mod proposers;
mod race;
mod reader;
mod repaired;
mod resync;
mod spans;
mod step;
mod stream;
mod text;

pub(crate) use reader::Reader;
pub use reader::first_error;
pub use repaired::{Repair, repair};
pub(crate) use stream::{State, Stream};

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use costs::Omissions;
use edit::Edit;
use ll1_format::{Address, ModeId, Tables, TokenId};
use ll1_runtime::error::RawError;
use ll1_runtime::parsing::{Config, Engine, Meter, Refusal};
use ll1_runtime::scanning::Leaf;
use ll1_runtime::{ErrorKind, Span};
use mistakes::Mistakes;
use progress::Checkpoint;
use resync::Credit;
use step::Step;

/// How many tokens before an error are kept for the proposers.
const LOOKBACK: usize = 80;
/// Where the input nests too deeply, this many tokens close blocks, so that the next lines have room.
const ROOM: usize = 32;
/// So many instructions of rivals, or bytes that are scanned again, count as one step.
const WORK_PER_STEP: usize = 16;

/// The error for an input that is too large, since trees and repairs count offsets in 32 bits.
pub(crate) fn too_large(bytes: &[u8]) -> Option<RawError> {
    if bytes.len() < u32::MAX as usize {
        return None;
    }
    let message = "the input is 4 GiB or more".into();
    Some(RawError::of_kind(ErrorKind::TooLarge, Span::new(0, 0), message).locate(""))
}

/// The repair of one input.
pub(crate) struct Recovery<'a> {
    pub tables: &'a Tables,
    pub engine: Engine<'a>,
    pub stream: Stream<'a>,
    entry: Address,
    /// The edits that have been chosen, in the order of the input.
    edits: Vec<Edit>,
    mistakes: Mistakes,
    /// States of the parse so far, in order. There is one at the start, and one right after each repair.
    checkpoints: Vec<Checkpoint>,
    /// How many tokens the engine has been fed.
    steps: usize,
    credit: Credit,
    /// It is empty until the first error.
    omissions: Omissions,
    /// The texts that have been found for inserted tokens.
    spellings: BTreeMap<(TokenId, ModeId), Option<Vec<u8>>>,
}

impl<'a> Recovery<'a> {
    pub fn new(stream: Stream<'a>, entry: Address) -> Self {
        let tables = stream.scanner.tables;
        let mut engine = Engine::new(tables);
        engine.own_candidates.clone_from(&stream.own_candidates);
        let start = Checkpoint {
            state: State {
                config: Config::new(entry),
                cursor: stream.first,
            },
            edits_before: 0,
        };
        Recovery {
            tables,
            engine,
            stream,
            entry,
            edits: Vec::new(),
            mistakes: Mistakes::default(),
            checkpoints: vec![start],
            steps: 0,
            credit: Credit::FULL,
            omissions: Omissions::default(),
            spellings: BTreeMap::new(),
        }
    }

    /// The leaves of the input as repaired, and its errors.
    pub fn into_leaves(mut self) -> (Vec<Leaf>, Vec<RawError>) {
        self.mend_all();
        let leaves = if self.stream.is_external() {
            self.describe_edits();
            self.edited_leaves().leaves
        } else {
            self.write().leaves
        };
        (leaves, self.mistakes.into_errors(self.stream.bytes()))
    }

    /// Mends the errors of an input to which more is to come, and gives the state at its end.
    pub fn mend_unfinished(&mut self) -> State {
        self.mend_before_end();
        let last = self.steps_until(usize::MAX, 1)[0];
        last.at_token()
    }

    pub fn edit_count(&self) -> usize {
        self.edits.len()
    }

    fn mend_all(&mut self) {
        while let Some(error) = self.mend_before_end() {
            if !self.mend(&error) {
                break;
            }
        }
    }

    /// Mends each error that lies before the end of the input. If the end is refused, gives its step.
    fn mend_before_end(&mut self) -> Option<Step> {
        while !self.parse_on() {
            let error = self.steps_until(usize::MAX, 1)[0];
            if self.stream.is_at_end(error.cursor) {
                return Some(error);
            }
            if !self.mend(&error) {
                break;
            }
        }
        None
    }

    /// Reports the refused token of `error`, and makes the edits that get the parse past it. Returns whether
    /// any input is left to parse.
    fn mend(&mut self, error: &Step) -> bool {
        if self.omissions.likeliest.is_empty() {
            self.omissions = Omissions::new(self.tables);
        }
        let refusal = self.engine.after(error.before.config, error.token).err();
        let refusal = refusal.unwrap_or(Refusal::Syntax);
        let report = self.prepare_report(error, refusal);
        self.credit.earn(error.span.start());

        let mut edits = Vec::new();
        if refusal == Refusal::Syntax && self.credit.steps > 0 {
            // The search is bounded by its credit, and must not use up the meter of the parse itself.
            let meter = self.renew_meter();
            let spent_before = self.spent();
            edits = self.search(error);
            self.credit.steps -= (self.spent() - spent_before) as isize;
            self.engine.meter = meter;
        }
        let is_finished = edits.is_empty() && self.stream.is_at_end(error.cursor);
        if is_finished {
            edits.extend(self.ending(error.before));
        } else if edits.is_empty() && refusal != Refusal::TooAmbiguous {
            let fewest = if refusal == Refusal::TooDeep { ROOM } else { 1 };
            let edit = self.close_before_line(error, fewest);
            edits.extend(edit.or_else(|| self.resync(error, usize::MAX)));
        }

        self.record(report, edits.first());
        if edits.is_empty() {
            self.abandon_from(error.span.start());
            return false;
        }
        self.apply(edits);
        !is_finished
    }

    /// Gives the engine a full meter, and returns the old one.
    fn renew_meter(&mut self) -> Meter {
        core::mem::replace(
            &mut self.engine.meter,
            Meter::new(self.tables.program.max_work),
        )
    }

    /// The work done so far, in steps.
    fn spent(&self) -> usize {
        self.steps + (self.engine.work() + self.stream.scanned_bytes()) / WORK_PER_STEP
    }
}
