//! The message for SELECT sets that meet.

use super::example::{example, spell};
use super::{Teacher, wording};
use crate::analysis::{Conflict, Fault, Undecided};
use crate::grammar::{Nonterminal, NonterminalId, Origin, Role};
use crate::limits;
use crate::report::{Diagnostic, Place};
use std::rc::Rc;

/// The parties that get a way on and a reason.
const MOST_EXPLAINED: usize = 3;

/// A production in a conflict.
pub struct Party<'a> {
    pub index: usize,
    /// None for the way out of an optional part, a repetition or a left-recursive rule.
    pub origin: Option<&'a Rc<Origin>>,
    /// Whether the token is in its FIRST. Else it is nullable, and the token is in FOLLOW.
    pub starts: bool,
}

impl Party<'_> {
    /// The words for choosing it, in a decision of `nonterminal`.
    pub fn introduction(&self, nonterminal: &Nonterminal) -> String {
        match (nonterminal.role, self.origin) {
            (Role::Optional, Some(_)) => "with the optional part".into(),
            (Role::Optional, None) => "without it".into(),
            (Role::Loop, Some(_)) => "with another turn".into(),
            (Role::Loop, None) => "after the repetition".into(),
            (_, Some(origin)) => format!("by {}", wording::code(&origin.text)),
            (_, None) => format!("after {}", wording::code(&nonterminal.origin.text)),
        }
    }
}

pub fn parties<'a>(conflict: &Conflict, analysis: &'a crate::analysis::Analysis) -> Vec<Party<'a>> {
    let token = conflict.tokens.tokens().first().copied();
    let party = |&index: &usize| {
        let production = &analysis.bnf[conflict.nonterminal].productions[index];
        Party {
            index,
            origin: production.origin.as_ref(),
            starts: token
                .is_some_and(|token| analysis.sets.firsts.of(&production.symbols).contains(token)),
        }
    };
    let mut parties: Vec<Party<'a>> = conflict.alternatives.iter().map(party).collect();
    parties.sort_by_key(|party| !party.starts);
    parties
}

/// Both ends of the conflict if they share a line; else the last, and the text gives the lines.
fn underline(parties: &[Party<'_>], nonterminal: &Nonterminal) -> Place {
    let mut places: Vec<Place> = parties
        .iter()
        .filter_map(|party| Some(party.origin?.place))
        .collect();
    places.sort_by_key(|place| (place.line(), place.column()));
    match places[..] {
        [first, .., last] if first.line() == last.line() => first.to(last),
        [.., last] => last,
        [] => nonterminal.origin.place,
    }
}

impl Teacher<'_> {
    pub(super) fn conflict(
        &mut self,
        conflict: &Conflict,
        later: &mut Vec<&Fault>,
        is_elsewhere: bool,
    ) -> Diagnostic {
        let analysis = &self.checked.analysis;
        let (nonterminal, parties) = (
            &analysis.bnf[conflict.nonterminal],
            parties(conflict, analysis),
        );
        let place = underline(&parties, nonterminal);
        let rule = wording::code(&analysis.bnf[nonterminal.owner].origin.text);
        let mut lines = vec![format!(
            "LL(1) conflict in {rule}: {}",
            self.headline(conflict, &parties, place, is_elsewhere)
        )];
        let mut ambiguous = None;
        if self.explanations_left > 0 {
            self.explanations_left -= 1;
            ambiguous = self.explain_conflict(
                conflict,
                &parties[..parties.len().min(MOST_EXPLAINED)],
                &mut lines,
            );
        }
        lines.extend(
            conflict
                .undecided
                .iter()
                .map(|undecided| self.undecided(undecided)),
        );
        lines.extend(self.helps(conflict, &parties, ambiguous.as_deref(), later));
        Diagnostic::new(place, lines.join("\n"))
    }

    fn headline(
        &self,
        conflict: &Conflict,
        parties: &[Party<'_>],
        place: Place,
        is_elsewhere: bool,
    ) -> String {
        let (nonterminal, tokens) = (
            &self.checked.analysis.bnf[conflict.nonterminal],
            wording::tokens(&self.checked.grammar, &conflict.tokens),
        );
        let named = |starts: bool| {
            let origins = parties
                .iter()
                .filter(|party| party.starts == starts)
                .filter_map(|party| party.origin);
            let mut origins: Vec<&Rc<Origin>> = origins.collect();
            origins.dedup_by(|a, b| Rc::ptr_eq(a, b));
            let names: Vec<String> = origins
                .iter()
                .map(|origin| wording::code(&origin.text) + &wording::line(origin.place, place))
                .collect();
            (wording::list(&names, "and"), names.len())
        };
        let ((starters, starter_count), (followers, follower_count)) = (named(true), named(false));
        let whole = wording::code(&nonterminal.origin.text);
        let part = match nonterminal.role {
            _ if is_elsewhere => whole.clone(),
            Role::Optional => "this optional part".into(),
            _ => "this repetition".into(),
        };
        let verb = if matches!(
            nonterminal.role,
            Role::Tail | Role::Operators | Role::Suffix
        ) {
            "continue"
        } else {
            "start"
        };
        let both = |count: usize| if count == 2 { "both " } else { "each of " };
        let is_part = matches!(nonterminal.role, Role::Optional | Role::Loop);
        match (
            parties.iter().filter(|party| party.starts).count(),
            nonterminal.role,
        ) {
            (0, _) if is_part => format!("{part} can match nothing whether it is there or not"),
            (0, _) if follower_count < 2 => {
                format!("{whole} can match the same text in two ways, through {followers}")
            }
            (0, role) => {
                let (text, before) = (
                    if role == Role::Suffix {
                        "the same text"
                    } else {
                        "nothing"
                    },
                    if tokens.is_empty() { "" } else { " before " },
                );
                format!(
                    "{}{followers} can match {text}{before}{tokens}",
                    both(follower_count)
                )
            }
            (1, Role::Loop) => {
                format!("{tokens} can start another turn of {part}, and can also follow it")
            }
            (1, Role::Optional) => format!("{tokens} can start {part}, and can also follow it"),
            (1, _) if follower_count == 0 => {
                format!("{tokens} can continue {starters}, and can also follow {whole}")
            }
            (1, Role::Suffix | Role::Tail) => {
                format!("{tokens} can continue {starters}, and can also follow {followers}")
            }
            (1, _) => {
                format!(
                    "{tokens} can start {starters}, and can also follow {whole}, which matches nothing by {followers}"
                )
            }
            _ if starter_count < 2 => format!("{tokens} can {verb} {starters} in two ways"),
            _ => format!("{tokens} can {verb} {}{starters}", both(starter_count)),
        }
    }

    /// Adds the example, and why the token is in each SELECT set. Gives a text with two derivations, if it finds one.
    fn explain_conflict(
        &self,
        conflict: &Conflict,
        parties: &[Party<'_>],
        lines: &mut Vec<String>,
    ) -> Option<String> {
        let token = *conflict.tokens.tokens().first()?;
        let (search, nonterminal) = (
            &self.rewritten,
            &self.checked.analysis.bnf[conflict.nonterminal],
        );
        let (starts, token_text) = (search.starts(token), self.checked.grammar.token_text(token));

        let choices: Vec<(usize, String)> = parties
            .iter()
            .map(|party| (party.index, party.introduction(nonterminal)))
            .collect();
        let example = example(
            self.checked,
            search,
            conflict.nonterminal,
            &choices,
            &starts,
        );
        lines.extend(example.as_ref().map(|example| example.lines.clone()));
        for party in parties.iter().filter(|party| party.starts) {
            let chain = self.first_chain(
                search,
                &nonterminal.productions[party.index].symbols,
                &starts,
            );
            let line = chain.map(|chain| format!("{token_text} is in FIRST through {chain}"));
            lines.extend(line.filter(|line| !lines.contains(line)));
        }
        if parties.iter().any(|party| !party.starts) {
            lines.extend(
                self.follow_reason(self.whole_of(nonterminal), &self.written.starts(token)),
            );
        }
        example?.ambiguous
    }

    /// The nonterminal as written that ends where this one does. For a loop it is the whole repetition.
    pub(super) fn whole_of(&self, nonterminal: &Nonterminal) -> NonterminalId {
        let written = &self.checked.grammar.written;
        (0..=nonterminal.source.0)
            .map(NonterminalId)
            .find(|&id| Rc::ptr_eq(&written[id].origin, &nonterminal.origin))
            .unwrap_or(nonterminal.source)
    }

    fn undecided(&self, undecided: &Undecided) -> String {
        match undecided {
            Undecided::Alike(tokens) => {
                let (read, end) = (
                    tokens.strip_suffix(&[self.checked.grammar.end()]),
                    " and then end",
                );
                format!(
                    "#[lookahead] does not tell them apart: both can go on with `{}`{}",
                    spell(self.checked, read.unwrap_or(tokens)),
                    read.map_or("", |_| end)
                )
            }
            Undecided::TooMuchWork => format!(
                "checking the #[lookahead] went past the limit of {} parser positions",
                limits::LOOKAHEAD_WORK
            ),
        }
    }
}
