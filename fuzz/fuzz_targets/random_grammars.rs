//! On random grammars in which all features meet, every tool agrees with the oracle at a linear cost.
//!
//! Two bytes pick the grammar. The third picks a text that is meant for that grammar, and the fourth
//! the check of cost. The other bytes are put into the middle of the text.

#![no_main]

mod cost;

use ll1_generator::Options;
use ll1_growth::grammars::{self, Conditions};
use ll1_interpreter::Language;
use ll1_random::check::Checker;
use ll1_random::oracle::Oracle;
use ll1_random::subject::Interpreted;
use ll1_random::{Model, Target};
use std::sync::OnceLock;

/// Each grammar is loaded once, so there are only so many.
const GRAMMARS: usize = 2048;
/// The oracle is slow on a longer text.
const LONGEST_TEXT: usize = 60;

struct Loaded {
    model: Model,
    subject: Interpreted,
    /// The grammar with the limits that the check of cost needs.
    with_limits: Language,
}

static LOADED: [OnceLock<Option<Loaded>>; GRAMMARS] = [const { OnceLock::new() }; GRAMMARS];

fn load(seed: usize) -> Option<Loaded> {
    let model = Model::draw(seed as u64, Target::Interpreter);
    Some(Loaded {
        with_limits: grammars::load(&model, Conditions::Guessed)?,
        subject: Interpreted::load(&model, Options::default()).ok()?,
        model,
    })
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let &[low, high, text_choice, cost_choice, ref inserted @ ..] = data else {
        return;
    };
    let seed = usize::from(u16::from_le_bytes([low, high])) % GRAMMARS;
    let Some(loaded) = LOADED[seed].get_or_init(|| load(seed)) else {
        return;
    };
    let model = &loaded.model;
    let oracle = Oracle::new(model);

    let mut text = ll1_random::texts::texts(&oracle, text_choice.into(), 1).concat();
    let middle = text.len() / 2;
    text.splice(middle..middle, inserted.iter().copied());
    text.truncate(LONGEST_TEXT);
    if !model.is_bytes {
        text = String::from_utf8_lossy(&text).into_owned().into_bytes();
    }

    let mut checker = Checker::new(&oracle);
    checker.check_text(&loaded.subject, &text);
    if let Some(failure) = checker.failures.first() {
        panic!("{}{failure}", model.source());
    }
    let entry = loaded.with_limits.entry(&model.rule_name(model.start));
    cost::check_cost(entry.unwrap(), &text, cost_choice);
});
