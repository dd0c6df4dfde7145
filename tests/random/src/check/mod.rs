//! Compares what a subject gives with what the oracle says, and with what other subjects give.
//!
//! Each check has a name, which its failures carry. Where the manual leaves a case open, a check asks only
//! for what the manual does promise. The [`Tally`] counts both kinds of case, so that a test can tell
//! when a check has stopped biting.

mod completion;
mod entries;
mod known;
mod subjects;
mod tools;
mod trees;

pub use subjects::{compare, compare_with_interpreter};

use crate::features::Feature;
use crate::model::{Model, TokenId};
use crate::oracle::{Oracle, Reading, Unknown, Until};
use crate::subject::{Error, Observation, Overview, Subject};
use ll1::ErrorKind;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A check that did not hold.
#[derive(Clone, Debug)]
pub struct Failure {
    pub check: &'static str,
    /// The text that it failed on. A check of the grammar alone has an empty one.
    pub text: Vec<u8>,
    pub detail: String,
}

/// What a check says: nothing, or why it failed.
pub type Verdict = Result<(), String>;

/// How often each kind of case has come up.
#[derive(Clone, Debug, Default)]
pub struct Tally(BTreeMap<String, usize>);

/// Checks subjects of one grammar.
pub struct Checker<'a> {
    oracle: &'a Oracle<'a>,
    model: &'a Model,
    pub tally: Tally,
    pub failures: Vec<Failure>,
}

impl<'a> Checker<'a> {
    pub fn new(oracle: &'a Oracle<'a>) -> Self {
        Checker {
            oracle,
            model: oracle.model,
            tally: Tally::default(),
            failures: Vec::new(),
        }
    }

    /// Checks the sets and the samples of a subject, and gives them unless it has panicked.
    pub fn check_grammar(&mut self, subject: &dyn Subject) -> Option<Overview> {
        let model = self.model;
        let overview = self.without_panic(b"", || Overview::of(subject, model))?;
        let verdict = self.sets(&overview);
        self.record("sets", b"", verdict);
        let verdict = self.samples(&overview);
        self.record("samples", b"", verdict);
        Some(overview)
    }

    /// Checks all that a subject gives for a text, and gives that unless it has panicked or given up.
    pub fn check_text(&mut self, subject: &dyn Subject, text: &[u8]) -> Option<Observation> {
        let seen = self.observe(subject, text)?;
        self.tally.count("texts");
        // Any call may give up on a grammar with open lookahead, once it has taken too many steps.
        if seen.has_error(ErrorKind::TooAmbiguous) && Feature::OpenLookahead.is_in(self.model) {
            self.tally
                .count("texts: open, as a call is past `#[max_work]`");
            let verdict = self.lossless(text, &seen.tree);
            self.record("lossless tree", text, verdict);
            let verdict = self.stream_in_pieces(&seen);
            self.record("stream in pieces past `#[max_work]`", text, verdict);
            return None;
        }
        let verdicts = [
            ("stream in pieces", self.stream_in_pieces(&seen)),
            ("stream", self.stream(&seen)),
            ("lossless tree", self.lossless(text, &seen.tree)),
            (
                "tree is a derivation",
                self.tree_is_derivation(text, &seen.tree),
            ),
            (
                "tools agree with the parser",
                self.tools_agree_with_parser(&seen),
            ),
            ("fixes", self.fixes(text, &seen)),
            ("repaired text", self.repaired_text(&seen)),
            ("trace", self.trace(&seen)),
            ("scan", self.scan(text, &seen)),
            ("completion", self.completions(text, &seen)),
        ];
        for (check, verdict) in verdicts {
            self.record(check, text, verdict);
        }
        if let Some(readings) = self.readings(text) {
            let verdicts = [
                ("parse", self.parse(&readings, &seen.parse)),
                ("prefix", self.prefix(&readings, &seen)),
                ("tree", self.tree(&readings, &seen.tree)),
            ];
            for (check, verdict) in verdicts {
                self.record(check, text, verdict);
            }
        }
        Some(seen)
    }

    /// What a subject gives for a text, unless it panics.
    pub fn observe(&mut self, subject: &dyn Subject, text: &[u8]) -> Option<Observation> {
        self.without_panic(text, || Observation::of(subject, text))
    }

    /// Notes the verdict of a check. A failure that is a known fault is only counted.
    pub fn record(&mut self, check: &'static str, text: &[u8], verdict: Verdict) {
        let Err(detail) = verdict else { return };
        let failure = Failure {
            check,
            text: text.to_vec(),
            detail,
        };
        match known::fault(self.model, &failure) {
            Some(name) => self.tally.count(&format!("KNOWN FAULT: {name}")),
            None => self.failures.push(failure),
        }
    }

    fn without_panic<T>(&mut self, text: &[u8], call: impl FnOnce() -> T) -> Option<T> {
        let payload = match catch_unwind(AssertUnwindSafe(call)) {
            Ok(value) => return Some(value),
            Err(payload) => payload,
        };
        let literal = payload.downcast_ref::<&str>().map(ToString::to_string);
        let message = literal.or_else(|| payload.downcast_ref::<String>().cloned());
        self.record("no panic", text, Err(message.unwrap_or_default()));
        None
    }

    fn readings<'text>(&mut self, text: &'text [u8]) -> Option<Vec<Reading<'text>>>
    where
        'a: 'text,
    {
        let readings = self.oracle.read(text, Until::EndOfInput);
        self.tally.count(match &readings {
            Ok(readings) if readings.len() == 1 => "reading: exact",
            Ok(_) => "reading: open, as a contextual token may be tried both ways",
            Err(Unknown::OldState) => "reading: none, as a condition may see an old state",

            Err(Unknown::TooManyReadings) => "reading: none, as there are too many",
        });
        readings.ok()
    }

    fn names(&self, tokens: impl IntoIterator<Item = TokenId>) -> BTreeSet<String> {
        let tokens = tokens.into_iter();
        tokens.map(|token| self.model.token_name(token)).collect()
    }
}

/// Passes if one of the verdicts does, and else fails with all their reasons.
fn any_of(verdicts: impl IntoIterator<Item = Verdict>) -> Verdict {
    let mut reasons = Vec::new();
    for verdict in verdicts {
        match verdict {
            Ok(()) => return Ok(()),
            Err(reason) => reasons.push(reason),
        }
    }
    Err(reasons.join("\nor "))
}

/// Passes if the two values are equal. `what` names them in the reason.
pub fn same<T: PartialEq + fmt::Debug>(what: &str, expected: T, actual: T) -> Verdict {
    if expected == actual {
        return Ok(());
    }
    Err(format!(
        "{what}:\n  expected {expected:?}\n  but got  {actual:?}"
    ))
}

/// Like [`same`], but the reason starts with the most important part that differs.
fn same_error(what: &str, expected: &Error, actual: &Error) -> Verdict {
    let part = if (expected.kind, expected.span.start) != (actual.kind, actual.span.start) {
        "place"
    } else if expected.expected != actual.expected {
        "expected set"
    } else if (&expected.span, &expected.text) != (&actual.span, &actual.text) {
        "message"
    } else if expected.found != actual.found {
        "`found`"
    } else {
        "`is_incomplete`"
    };
    same(&format!("the error's {part}, in {what}"), expected, actual)
}

fn ensure(holds: bool, reason: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(reason()) }
}

impl Tally {
    pub fn count(&mut self, case: &str) {
        self.add(case, 1);
    }

    pub fn add(&mut self, case: &str, count: usize) {
        *self.0.entry(case.into()).or_default() += count;
    }

    pub fn get(&self, case: &str) -> usize {
        self.0.get(case).copied().unwrap_or(0)
    }

    pub fn add_all(&mut self, other: &Tally) {
        for (case, count) in &other.0 {
            self.add(case, *count);
        }
    }
}

/// One case on each line, after its count.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (case, count) in &self.0 {
            writeln!(f, "{count:8} {case}")?;
        }
        Ok(())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.text.escape_ascii();
        write!(
            f,
            "the check `{}` fails on \"{text}\": {}",
            self.check, self.detail
        )
    }
}
