//! Repetitive texts that can have any size.
//!
//! A text is *pumped* by repeating one or two stretches of a short text. With one stretch, `[a, b]`
//! becomes `[a, a, a, b]`. With two, it becomes `[[[a, b]]]`.

use fastrand::Rng;
use ll1_interpreter::Entry;
use std::fmt;

/// How many ways to pump a sentence are tried, to find one that gives sentences.
const TRIES: usize = 24;

/// A text in five parts, of which the second and the fourth are repeated equally often.
#[derive(Clone, Default)]
pub struct Pump {
    pub start: Vec<u8>,
    pub first: Vec<u8>,
    pub middle: Vec<u8>,
    pub second: Vec<u8>,
    pub end: Vec<u8>,
}

impl Pump {
    /// A text with one repeated stretch.
    pub fn new(start: &str, repeated: &str, end: &str) -> Pump {
        Pump {
            start: start.into(),
            first: repeated.into(),
            end: end.into(),
            ..Pump::default()
        }
    }

    /// Repeats all of `text`, which is not empty.
    pub fn whole(text: &[u8]) -> Pump {
        Pump {
            first: text.into(),
            ..Pump::default()
        }
    }

    /// Repeats random stretches of `text`, which is not empty. That mostly gives a text with errors.
    pub fn anywhere(text: &[u8], rng: &mut Rng) -> Pump {
        let first_start = rng.usize(..text.len());
        let first_end = rng.usize(first_start + 1..=text.len());
        let second_start = rng.usize(first_end..=text.len());
        let mut second_end = second_start;
        if rng.bool() {
            second_end = rng.usize(second_start..=text.len());
        }
        Pump {
            start: text[..first_start].into(),
            first: text[first_start..first_end].into(),
            middle: text[first_end..second_start].into(),
            second: text[second_start..second_end].into(),
            end: text[second_end..].into(),
        }
    }

    /// Repeats stretches of `text` so that it gives sentences, if a few tries find such stretches.
    pub fn of_sentence(entry: Entry<'_>, text: &[u8], rng: &mut Rng) -> Option<Pump> {
        (0..TRIES)
            .map(|_| Pump::anywhere(text, rng))
            .filter(|pump| !pump.first.trim_ascii().is_empty())
            .find(|pump| entry.parse(pump.repeated(4)).is_ok())
    }

    /// How many repetitions add about `bytes` to the text.
    pub fn count_for(&self, bytes: usize) -> usize {
        bytes.div_ceil(self.first.len() + self.second.len())
    }

    pub fn repeated(&self, count: usize) -> Vec<u8> {
        let first = self.first.repeat(count);
        let second = self.second.repeat(count);
        [&self.start[..], &first, &self.middle, &second, &self.end].concat()
    }
}

impl fmt::Display for Pump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            r#""{}" + n × "{}" + "{}" + n × "{}" + "{}""#,
            self.start.escape_ascii(),
            self.first.escape_ascii(),
            self.middle.escape_ascii(),
            self.second.escape_ascii(),
            self.end.escape_ascii(),
        )
    }
}
