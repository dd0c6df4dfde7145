//! Checks a model through the interpreter, with and without its lookahead automata.

use crate::check::{Checker, Failure, Tally, compare};
use crate::model::Model;
use crate::oracle::Oracle;
use crate::shrink::{Case, shrink};
use crate::subject::Interpreted;
use ll1_generator::Options;

/// What the checks of one grammar have found.
pub struct Report {
    pub tally: Tally,
    pub failures: Vec<Failure>,
}

/// Whether the generator finds no error in a grammar. It is quicker than finding the words for one.
pub fn is_accepted(model: &Model) -> bool {
    ll1_generator::is_sound(model.source().parse().expect("the source is Rust tokens"))
}

/// Runs every check on a grammar and some texts. Gives nothing if the generator refuses the grammar.
pub fn check(model: &Model, texts: &[Vec<u8>]) -> Option<Report> {
    check_parts(model, texts, Parts::GrammarAndTexts)
}

#[derive(Clone, Copy, PartialEq)]
enum Parts {
    GrammarAndTexts,
    /// The sets and the samples are left out, which saves time.
    Texts,
}

fn check_parts(model: &Model, texts: &[Vec<u8>], parts: Parts) -> Option<Report> {
    if !is_accepted(model) {
        return None;
    }
    let without_automata = Options {
        lookahead_automata: false,
        ..Options::default()
    };
    let fast = Interpreted::load(model, Options::default()).ok()?;
    let plain = Interpreted::load(model, without_automata).expect("options change no verdict");
    let oracle = Oracle::new(model);
    let mut checker = Checker::new(&oracle);
    if parts == Parts::GrammarAndTexts {
        checker.check_grammar(&fast);
    }
    for text in texts {
        let Some(actual) = checker.check_text(&fast, text) else {
            continue;
        };
        if let Some(expected) = checker.observe(&plain, text) {
            checker.record("lookahead automata", text, compare(&expected, &actual));
        }
    }
    Some(Report {
        tally: checker.tally,
        failures: checker.failures,
    })
}

/// Shrinks a failure of [`check`], and describes the small grammar and what goes wrong in it.
pub fn shrunk(model: &Model, failure: &Failure) -> String {
    let parts = if failure.text.is_empty() {
        Parts::GrammarAndTexts
    } else {
        Parts::Texts
    };
    let failure_in = |case: &Case| {
        let report = check_parts(&case.model, std::slice::from_ref(&case.text), parts)?;
        report
            .failures
            .into_iter()
            .find(|other| other.check == failure.check && topic(other) == topic(failure))
    };
    let case = Case {
        model: model.clone(),
        text: failure.text.clone(),
    };
    let small = shrink(case, &|case| failure_in(case).is_some());
    let failure = failure_in(&small).unwrap_or_else(|| failure.clone());
    format!("{}{failure}", small.model.source())
}

/// The first words of a failure's reason, which keep the shrinking from drifting to another fault.
fn topic(failure: &Failure) -> String {
    let words = failure
        .detail
        .split([':', ',', '"', '{'])
        .next()
        .unwrap_or_default();
    words.replace(char::is_numeric, "")
}
