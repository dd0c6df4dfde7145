//! Calls every function of a subject, and keeps what they give.

use super::{Error, Node, Repair, RuleSets, Run, Scanned, StreamStep, Subject, Trace, Tree};
use crate::model::Model;
use fastrand::Rng;
use ll1::ErrorKind;
use std::collections::BTreeSet;

const SAMPLES: u64 = 4;
/// A sample wanders for up to 120 tokens, and then takes a shortest way out.
pub const LONGEST_SAMPLE: usize = 5000;

/// What a subject gives for one text.
#[derive(Clone, Debug, PartialEq)]
pub struct Observation {
    pub parse: Run,
    pub prefix: Option<Run>,
    /// The text twice, which is what the streams get.
    pub row: Vec<u8>,
    /// The items and the error of a stream that gets the row in one piece.
    pub stream: Option<Vec<Run>>,
    pub stream_by_bytes: Option<Vec<Run>>,
    pub stream_in_pieces: Option<Vec<Run>>,
    pub tree: Tree,
    pub repair: Option<Repair>,
    /// The errors in the tree of the repaired text.
    pub errors_after_repair: Vec<Error>,
    pub trace: Trace,
    pub scan: Option<Vec<Result<Scanned, Error>>>,
    pub completions: Vec<Completion>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Completion {
    pub offset: usize,
    pub offered: BTreeSet<String>,
}

/// What a subject gives without a text.
#[derive(Clone, Debug, PartialEq)]
pub struct Overview {
    /// The sets of each rule that is no template.
    pub sets: Vec<RuleSets>,
    /// The samples of a few seeds, and then that of the first seed again.
    pub samples: Vec<Vec<u8>>,
    /// The errors in the trees of the samples, but for one that is too long.
    pub errors_in_samples: Vec<Error>,
}

impl Overview {
    pub fn of(subject: &dyn Subject, model: &Model) -> Overview {
        let rules = (0..model.rules.len()).filter(|&rule| !model.rules[rule].is_template);
        let seeds = (0..SAMPLES).chain([0]);
        let samples: Vec<Vec<u8>> = seeds.filter_map(|seed| subject.sample(seed)).collect();
        let bounded = samples
            .iter()
            .filter(|sample| sample.len() <= LONGEST_SAMPLE);
        Overview {
            sets: rules
                .map(|rule| subject.sets(&model.rule_name(rule)))
                .collect(),
            errors_in_samples: bounded
                .flat_map(|sample| subject.tree(sample).errors)
                .collect(),
            samples,
        }
    }
}

impl Observation {
    pub fn of(subject: &dyn Subject, text: &[u8]) -> Observation {
        let row = text.repeat(2);
        let mut rng = Rng::with_seed(text.len() as u64);
        let repair = subject.repair(text);
        let mut errors_after_repair = Vec::new();
        if let Some(repair) = &repair {
            errors_after_repair = subject.tree(&repair.text).errors;
        }
        let completion = |offset| Completion {
            offset,
            offered: subject.complete(text, offset),
        };
        Observation {
            parse: subject.parse(text),
            prefix: subject.prefix(text),
            stream: streamed(subject, [&row[..]]),
            stream_by_bytes: streamed(subject, row.chunks(1)),
            stream_in_pieces: streamed(subject, row.chunk_by(|_, _| rng.u8(..3) > 0)),
            row,
            tree: subject.tree(text),
            repair,
            errors_after_repair,
            trace: subject.trace(text),
            scan: subject.scan(text),
            completions: cursors(text).into_iter().map(completion).collect(),
        }
    }

    /// Whether the entry function, `prefix`, a stream or the tree has an error of this kind.
    pub fn has_error(&self, kind: ErrorKind) -> bool {
        let streams = [&self.stream, &self.stream_by_bytes, &self.stream_in_pieces];
        let mut runs = vec![&self.parse];
        runs.extend(&self.prefix);
        runs.extend(streams.into_iter().flatten().flatten());
        let errors = runs
            .into_iter()
            .filter_map(|run| run.outcome.as_ref().err());
        errors
            .chain(&self.tree.errors)
            .any(|error| error.kind == kind)
    }

    /// Forgets which bindings took the nodes, which not every subject tells.
    pub fn forget_bindings(&mut self) {
        fn forget(node: &mut Node) {
            node.bindings = None;
            for child in &mut node.children {
                forget(child);
            }
        }
        forget(&mut self.tree.root);
    }
}

/// Where completion is asked for: at both ends, in the middle, and after the first and the last blank.
fn cursors(text: &[u8]) -> BTreeSet<usize> {
    let mut offsets = BTreeSet::from([0, text.len() / 2, text.len()]);
    offsets.extend(
        text.iter()
            .position(|&byte| byte == b' ')
            .map(|blank| blank + 1),
    );
    offsets.extend(
        text.iter()
            .rposition(|&byte| byte == b' ')
            .map(|blank| blank + 1),
    );
    offsets.retain(|&offset| !matches!(text.get(offset), Some(0x80..0xC0)));
    offsets
}

/// The items of a stream, and then its error if it has one.
fn streamed<'a>(
    subject: &dyn Subject,
    pieces: impl IntoIterator<Item = &'a [u8]>,
) -> Option<Vec<Run>> {
    let mut stream = subject.stream()?;
    let mut runs = Vec::new();
    let mut length = 0;
    for mut step in pieces
        .into_iter()
        .map(StreamStep::Push)
        .chain([StreamStep::Finish])
    {
        if let StreamStep::Push(piece) = step {
            length += piece.len();
        }
        while let Some(run) = stream(step) {
            let has_failed = run.outcome.is_err();
            runs.push(run);
            if has_failed {
                return Some(runs);
            }
            assert!(runs.len() <= 3 * length, "a stream gives items without end");
            step = StreamStep::Wait;
        }
    }
    Some(runs)
}
