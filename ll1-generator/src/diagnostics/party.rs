//! The parties to a conflict: the productions among which the next token does not choose.

use super::example::Choice;
use super::wording;
use crate::analysis::{Analysis, Conflict};
use crate::grammar::{Nonterminal, Origin, Role};
use std::rc::Rc;

/// One of the productions in a conflict.
pub struct Party<'a> {
    /// The index of the production in its nonterminal.
    pub index: usize,
    /// The written alternative that the production came from. The way out of an optional part, a
    /// repetition or a left-recursive rule has none.
    pub origin: Option<&'a Rc<Origin>>,
    /// Whether the conflict's lowest-numbered token is in the production's FIRST set. If it is not,
    /// the production is nullable, and the token is in the nonterminal's FOLLOW set.
    pub starts_with_token: bool,
}

/// Returns the parties to a conflict of `analysis`. Parties that start with the token come first.
pub fn parties<'a>(conflict: &Conflict, analysis: &'a Analysis) -> Vec<Party<'a>> {
    let token = conflict.tokens.tokens().first().copied();
    let mut parties = Vec::new();
    for &index in &conflict.alternatives {
        let production = &analysis.bnf[conflict.nonterminal].productions[index];
        let starts_with_token = match token {
            Some(token) => analysis.sets.firsts.of(&production.symbols).contains(token),
            None => false,
        };
        parties.push(Party {
            index,
            origin: production.origin.as_ref(),
            starts_with_token,
        });
    }
    parties.sort_by_key(|party| !party.starts_with_token);
    parties
}

/// Whether the conflict is FIRST/FIRST: at least two of its parties start with the token.
pub fn is_first_first(parties: &[Party<'_>]) -> bool {
    parties
        .iter()
        .filter(|party| party.starts_with_token)
        .count()
        >= 2
}

impl Party<'_> {
    /// Returns the words that say that the parser chooses this production of `nonterminal`.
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

/// Says how `#[lookahead(*)]` reads a text that the first two of `parties` both derive, in words
/// that can follow "is read". The earlier production of `nonterminal` wins the tie.
pub fn reading_of_tie(parties: &[Party<'_>], nonterminal: &Nonterminal) -> Option<String> {
    let winner = parties.iter().take(2).min_by_key(|party| party.index)?;
    if nonterminal.role == Role::Loop && winner.origin.is_some() {
        return Some("as another turn".into());
    }
    Some(winner.introduction(nonterminal))
}

/// Turns the parties to a conflict in `nonterminal` into the choices of an example.
pub fn choices(parties: &[Party<'_>], nonterminal: &Nonterminal) -> Vec<Choice> {
    let mut choices = Vec::new();
    for party in parties {
        choices.push(Choice {
            production: party.index,
            introduction: party.introduction(nonterminal),
        });
    }
    choices
}
