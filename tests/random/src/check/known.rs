//! KNOWN FAULTS of ll1, which the checks count and do not fail on. This list is meant to be empty.
//!
//! Each entry names one check, the start of its reason, and what a grammar or text needs to show the fault.

use super::Failure;
use crate::features::Feature;
use crate::model::{Item, Model, RepeatKind, Token};
use crate::oracle::Cfg;

struct KnownFault {
    name: &'static str,
    checks: &'static [&'static str],
    reason: &'static str,
    applies: fn(&Model, &[u8]) -> bool,
}

const KNOWN_FAULTS: &[KnownFault] = &[
    KnownFault {
        name: "a stream over bytes quotes half a character that a piece has cut",
        checks: &["stream in pieces"],
        reason: "the error's message",
        applies: |model, text| model.is_bytes && !text.is_ascii(),
    },
    KnownFault {
        name: "a stream calls an error incomplete because a piece ends there",
        checks: &["stream in pieces"],
        reason: "the error's `is_incomplete`",
        applies: |model, _| model.indentation.is_some() || has_pattern(model),
    },
    KnownFault {
        name: "`#[greedy]` leaves a text with no way to end",
        checks: &["samples"],
        reason: "",
        applies: |model, _| model.items().into_iter().any(is_greedy_and_required),
    },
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
        name: "completion takes a blank for the start of a line",
        checks: &["completion"],
        reason: "at ",
        applies: |model, _| model.tokens.iter().any(starts_line_with_blank),
    },
    KnownFault {
        name: "completion cuts the text before a half-typed token, which changes what a look sees",
        checks: &["completion"],
        reason: "at ",
        applies: |model, _| model.tokens.iter().any(looks_ahead),
    },
    KnownFault {
        name: "the rewrite of hidden left recursion loses a `#[greedy]`",
        checks: &[
            "parse",
            "prefix",
            "stream",
            "tree",
            "tree is a derivation",
            "repaired text",
            "completion",
            "samples",
        ],
        reason: "",
        applies: |model, _| has_greedy_in_hidden_recursion(model),
    },
    KnownFault {
        name: "a mended tree settles rival candidates in another way than its repair",
        checks: &["tree is a derivation", "lookahead automata", "fast paths"],
        reason: "a mended tree",
        applies: |model, _| {
            Feature::OpenLookahead.is_in(model) && Feature::ContextualTokens.is_in(model)
        },
    },
];

/// The name of the known fault that explains a failure, if one does.
pub(super) fn fault(model: &Model, failure: &Failure) -> Option<&'static str> {
    let explains = |fault: &&KnownFault| {
        fault.checks.contains(&failure.check)
            && failure.detail.starts_with(fault.reason)
            && (fault.applies)(model, &failure.text)
    };
    KNOWN_FAULTS.iter().find(explains).map(|fault| fault.name)
}

fn is_greedy_and_required(item: &Item) -> bool {
    let Item::Repeat(repeat) = item else {
        return false;
    };
    repeat.is_greedy
        && matches!(
            repeat.kind,
            RepeatKind::Plus
                | RepeatKind::List {
                    may_be_empty: false,
                    ..
                }
        )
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

fn starts_line_with_blank(token: &Token) -> bool {
    let mut branches = token
        .pattern()
        .into_iter()
        .flat_map(|pattern| &pattern.branches);
    branches.any(|branch| branch.starts_line) && token.can_start_with(b" ", 0)
}

fn has_greedy_in_hidden_recursion(model: &Model) -> bool {
    let cfg = Cfg::as_written(model);
    cfg.indirectly_left_recursive().into_iter().any(|id| {
        let alternatives = model.rules[cfg.nonterminals[id].rule].alternatives.iter();
        let mut items = alternatives.flat_map(|alternative| alternative.items());
        items.any(|item| matches!(item, Item::Repeat(repeat) if repeat.is_greedy))
    })
}
