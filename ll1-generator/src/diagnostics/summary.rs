//! For a grammar with many errors: which attributes on the `mod` line mend how many.

use super::Teacher;
use crate::analysis::Fault;
use crate::grammar::{Requests, TRIED};
use crate::limits;

/// So many errors are better mended all at once.
const MANY: usize = 4;

impl Teacher<'_> {
    /// `errors` holds the fault behind each error. Each count comes from a trial.
    pub(super) fn summary(&self, errors: &[&Fault]) -> Option<String> {
        let total = Some(errors.len()).filter(|&total| total >= MANY)?;
        let written = &self.checked.grammar.input.attributes;
        let is_recursive = written.left_recursive.is_none()
            && errors
                .iter()
                .any(|fault| matches!(fault, Fault::LeftRecursion(_)));
        let base = Requests {
            left_recursive: is_recursive.then_some(TRIED),
            ..Requests::default()
        };
        let factored = Requests {
            left_factor: written.left_factor.is_none().then_some(TRIED),
            ..base
        };
        let steps = [
            base,
            Requests {
                lookahead: Some((2, TRIED)),
                ..factored
            },
            Requests {
                lookahead: Some((limits::UNBOUNDED, TRIED)),
                ..base
            },
        ];
        let mut parts: Vec<String> = Vec::new();
        let mut most = 0;
        for requests in steps
            .into_iter()
            .filter(|requests| !attributes(requests).is_empty())
        {
            let trial = self.trials.on_mod_line(requests);
            let count = errors
                .iter()
                .filter(|fault| self.trials.is_gone(fault, &trial))
                .count();
            // A rewrite can leave a conflict in another place, so "all" needs the whole trial to be clean.
            let count = count.min(total - usize::from(!trial.faults.is_empty()));
            if count > most {
                most = count;
                parts.push(format!(
                    "{} mends {}",
                    attributes(&requests),
                    if count == total {
                        "all".into()
                    } else {
                        count.to_string()
                    }
                ));
            }
            if count == total {
                break;
            }
        }
        (most > 1).then(|| {
            format!(
                "\nnote: of these {total} errors, written before `mod`:\n  {}",
                parts.join("\n  ")
            )
        })
    }
}

fn attributes(requests: &Requests) -> String {
    let lookahead = requests.lookahead.map(|(count, _)| {
        if count == limits::UNBOUNDED {
            "#[lookahead(*)]".into()
        } else {
            format!("#[lookahead({count})]")
        }
    });
    let rewrites = [
        requests.left_recursive.map(|_| "#[left_recursive]"),
        requests.left_factor.map(|_| "#[left_factor]"),
    ];
    rewrites
        .into_iter()
        .flatten()
        .map(String::from)
        .chain(lookahead)
        .collect::<Vec<String>>()
        .join(" ")
}
