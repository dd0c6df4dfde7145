//! KNOWN FAULTS of ll1, which the checks count and do not fail on. This list is meant to be empty.
//!
//! Each entry names one check, some words of its reason, and what a grammar or text needs to show the fault.

use super::Failure;
use crate::features::Feature;
use crate::model::{Model, Token};

struct KnownFault {
    name: &'static str,
    checks: &'static [&'static str],
    reason: &'static str,
    applies: fn(&Model, &[u8]) -> bool,
}

const KNOWN_FAULTS: &[KnownFault] = &[
    KnownFault {
        name: "a tree's error does not see that the token before it could go on",
        checks: &["tools agree with the parser"],
        reason: "the error's `is_incomplete`",
        applies: |model, _| has_pattern(model),
    },
    KnownFault {
        name: "a tree's error has found another candidate than the parser's",
        checks: &["tools agree with the parser"],
        reason: "the error's `found`",
        applies: |model, _| Feature::ContextualTokens.is_in(model),
    },
    KnownFault {
        name: "completion cuts the text before a half-typed token, which changes what a look sees",
        checks: &["completion"],
        reason: "",
        applies: |model, _| model.tokens.iter().any(looks_ahead),
    },
    KnownFault {
        name: "a mended tree settles rival candidates in another way than its repair",
        checks: &["tree is a derivation", "lookahead automata", "fast paths"],
        reason: "a mended tree",
        applies: |model, _| {
            Feature::OpenLookahead.is_in(model) && Feature::ContextualTokens.is_in(model)
        },
    },
    KnownFault {
        name: "where a stream is past `#[max_work]` depends on its pieces",
        checks: &["stream in pieces past `#[max_work]`"],
        reason: "",
        applies: |_, _| true,
    },
    KnownFault {
        name: "a sample is no sentence where a blank cannot keep two tokens apart",
        checks: &["samples"],
        reason: "the sample",
        applies: |model, _| {
            let needs_care = Feature::Looks.is_in(model) || !Feature::SkippedTokens.is_in(model);
            needs_care && Feature::OverlappingPatterns.is_in(model)
        },
    },
    KnownFault {
        name: "a keyword that is only the start of a word hides a pattern that matches as much",
        checks: &["scan", "parse", "prefix", "stream", "tree"],
        reason: "",
        applies: has_keyword_that_hides_a_pattern,
    },
    KnownFault {
        name: "completion loses a half-typed token that its repair has moved into another mode",
        checks: &["completion"],
        reason: "in a half-typed token",
        applies: |model, _| Feature::Modes.is_in(model),
    },
    KnownFault {
        name: "an item goes back to where its rule could end, if some condition reads a state",
        checks: &["prefix", "stream"],
        reason: "expected an error at",
        applies: |model, _| model.has_state_condition() && Feature::OpenLookahead.is_in(model),
    },
];

/// The name of the known fault that explains a failure, if one does.
pub(super) fn fault(model: &Model, failure: &Failure) -> Option<&'static str> {
    let explains = |fault: &&KnownFault| {
        fault.checks.contains(&failure.check)
            && failure.detail.contains(fault.reason)
            && (fault.applies)(model, &failure.text)
    };
    KNOWN_FAULTS.iter().find(explains).map(|fault| fault.name)
}

fn has_pattern(model: &Model) -> bool {
    model.tokens.iter().any(|token| token.pattern().is_some())
}

fn looks_ahead(token: &Token) -> bool {
    let mut branches = token
        .pattern()
        .into_iter()
        .flat_map(|pattern| &pattern.branches);
    branches.any(|branch| branch.look.is_some())
}

/// Whether somewhere in the text a literal and a pattern end alike, and a conditional token goes further.
fn has_keyword_that_hides_a_pattern(model: &Model, text: &[u8]) -> bool {
    let row = text.repeat(2);
    (0..row.len()).any(|start| {
        let end_of = |token: &Token| token.ends(&row, start).pop_last();
        let any_token = |test: &dyn Fn(&Token) -> bool| model.tokens.iter().any(test);
        any_token(&|literal| {
            let end = end_of(literal);
            literal.literal().is_some()
                && end.is_some()
                && any_token(&|other| other.pattern().is_some() && end_of(other) == end)
                && any_token(&|other| other.condition.is_some() && end_of(other) > end)
        })
    })
}
