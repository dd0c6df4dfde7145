//! Puts together the error for a conflict: productions of one nonterminal whose SELECT sets meet.
//!
//! The error has these parts, in this order:
//!
//! 1. a headline, which names the tokens and the productions (see `headline`);
//! 2. a shortest text that leads to the conflict (see `example`);
//! 3. why the token is in each SELECT set (see `reasons`);
//! 4. why a `#[lookahead]` that the rule already has is not enough;
//! 5. what to do (see `help`).

use super::example::{example, spell};
use super::party::{Party, choices, parties, reading_of_tie};
use super::{Explainer, Underline, wording};
use crate::analysis::{Conflict, Fault, Undecided};
use crate::grammar::{Nonterminal, NonterminalId, TokenId};
use crate::limits;
use crate::report::{Diagnostic, Place};
use std::rc::Rc;

/// How many parties to a conflict appear in its example and get a reason.
const MOST_EXPLAINED: usize = 3;

impl Explainer<'_> {
    /// Returns the error for `conflict`, and removes the faults that it covers from `pending`.
    pub(super) fn conflict_error(
        &mut self,
        conflict: &Conflict,
        pending: &mut Vec<&Fault>,
        underline: Underline,
    ) -> Diagnostic {
        let analysis = &self.checked.analysis;
        let nonterminal = &analysis.bnf[conflict.nonterminal];
        let parties = parties(conflict, analysis);
        let place = place_to_underline(&parties, nonterminal);
        let rule = wording::code(&analysis.bnf[nonterminal.owner].origin.text);
        let headline = self.headline(conflict, &parties, place, underline);
        let mut lines = vec![format!("LL(1) conflict in {rule}: {headline}")];

        let mut ambiguous_text = None;
        if self.spend_example() {
            let explained = &parties[..parties.len().min(MOST_EXPLAINED)];
            if let Some(&token) = conflict.tokens.tokens().first() {
                ambiguous_text = self.add_example_and_reasons(
                    conflict.nonterminal,
                    explained,
                    token,
                    &mut lines,
                );
            }
        }
        if let (Some(text), Some(reading)) =
            (&ambiguous_text, reading_of_tie(&parties, nonterminal))
        {
            self.ambiguity = Some(format!("in {rule}, `{text}` {reading}"));
        }
        if let Some(undecided) = &conflict.undecided {
            lines.push(self.why_lookahead_fails(undecided));
        }
        lines.extend(self.help_lines(conflict, &parties, ambiguous_text.as_deref(), pending));
        Diagnostic::new(place, lines.join("\n"))
    }

    /// Adds to `lines` an example of the conflict in the nonterminal `id`, and why `token` is in
    /// the SELECT set of each party. Returns a text with two derivations, if the example has one.
    fn add_example_and_reasons(
        &self,
        id: NonterminalId,
        parties: &[Party<'_>],
        token: TokenId,
        lines: &mut Vec<String>,
    ) -> Option<String> {
        let nonterminal = &self.checked.analysis.bnf[id];
        let sentences = self.rewritten.starting_with(token);

        let mut ambiguous_text = None;
        let choices = choices(parties, nonterminal);
        if let Some(example) = example(self.checked, id, &choices, &sentences) {
            lines.push(example.lines);
            ambiguous_text = example.ambiguous_text;
        }

        let token_text = self.checked.grammar.token_text(token);
        for party in parties.iter().filter(|party| party.starts_with_token) {
            let symbols = &nonterminal.productions[party.index].symbols;
            let Some(chain) = self.first_chain(symbols, &sentences) else {
                continue;
            };
            let line = format!("{token_text} is in FIRST through {chain}");
            if !lines.contains(&line) {
                lines.push(line);
            }
        }

        if parties.iter().any(|party| !party.starts_with_token) {
            if let Some(reason) = self.follow_reason(self.written_whole(nonterminal), token) {
                lines.push(reason);
            }
        }
        ambiguous_text
    }

    /// Returns the written nonterminal that ends where `nonterminal` ends. For a loop, that is the
    /// whole repetition, which is the first nonterminal with the loop's origin.
    pub(super) fn written_whole(&self, nonterminal: &Nonterminal) -> NonterminalId {
        let written = &self.checked.grammar.written;
        (0..=nonterminal.source.0)
            .map(NonterminalId)
            .find(|&id| Rc::ptr_eq(&written[id].origin, &nonterminal.origin))
            .unwrap_or(nonterminal.source)
    }

    /// Says why the `#[lookahead]` that the user wrote does not settle a conflict.
    fn why_lookahead_fails(&self, undecided: &Undecided) -> String {
        match undecided {
            Undecided::Alike(tokens) => {
                let end = self.checked.grammar.end();
                let shared = match tokens.strip_suffix(&[end]) {
                    Some(read) => format!("`{}` and then end", spell(self.checked, read)),
                    None => format!("`{}`", spell(self.checked, tokens)),
                };
                format!("#[lookahead] does not tell them apart: both can go on with {shared}")
            }
            Undecided::TooMuchWork => format!(
                "checking the #[lookahead] went past the limit of {} parser positions",
                limits::LOOKAHEAD_WORK
            ),
        }
    }
}

/// Returns the stretch from the first party to the last, if they start on one line. Otherwise it
/// returns the last party alone, and the headline gives the lines of the others.
fn place_to_underline(parties: &[Party<'_>], nonterminal: &Nonterminal) -> Place {
    let mut places: Vec<Place> = parties
        .iter()
        .filter_map(|party| party.origin)
        .map(|origin| origin.place)
        .collect();
    places.sort_by_key(|place| (place.line(), place.column()));
    match places[..] {
        [first, .., last] if first.line() == last.line() => first.to(last),
        [.., last] => last,
        [] => nonterminal.origin.place,
    }
}
