//! The first line of a conflict's error, which says which tokens select which productions.
//!
//! Its wording depends on how many parties start with the token:
//!
//! | Parties | Kind | Example |
//! |---|---|---|
//! | none | several are nullable | both `a` and `b` can match nothing before "x" |
//! | one | FIRST/FOLLOW | "else" can start this optional part, and can also follow it |
//! | more | FIRST/FIRST | ID can start both `call` and `assignment` |

use super::party::Party;
use super::{Explainer, Underline, wording};
use crate::analysis::Conflict;
use crate::grammar::{Origin, Role};
use crate::report::Place;
use std::rc::Rc;

/// The phrases from which a headline is put together.
struct Phrases {
    /// The role of the nonterminal that has the conflict.
    role: Role,
    /// The tokens of the conflict, as a list. It is empty if there are none.
    tokens: String,
    /// The nonterminal, quoted.
    whole: String,
    /// What to call the nonterminal if it is an optional part or a repetition.
    part: String,
    /// The alternatives that start with the token, each quoted.
    starting: Vec<String>,
    /// The nullable alternatives that the token can follow, each quoted.
    nullable: Vec<String>,
}

impl Explainer<'_> {
    /// Returns the headline of a conflict. Alternatives that are not on the line of `place` are
    /// quoted with their line numbers.
    pub(super) fn headline(
        &self,
        conflict: &Conflict,
        parties: &[Party<'_>],
        place: Place,
        underline: Underline,
    ) -> String {
        let nonterminal = &self.checked.analysis.bnf[conflict.nonterminal];
        let (starting, nullable): (Vec<&Party<'_>>, Vec<&Party<'_>>) =
            parties.iter().partition(|party| party.starts_with_token);
        let whole = wording::code(&nonterminal.origin.text);
        let part = if underline == Underline::Elsewhere {
            whole.clone()
        } else if nonterminal.role == Role::Optional {
            "this optional part".into()
        } else {
            "this repetition".into()
        };
        let phrases = Phrases {
            role: nonterminal.role,
            tokens: wording::tokens(&self.checked.grammar, &conflict.tokens),
            whole,
            part,
            starting: quote_alternatives(&starting, place),
            nullable: quote_alternatives(&nullable, place),
        };
        match starting.len() {
            0 => phrases.all_nullable(),
            1 => phrases.first_follow(),
            _ => phrases.first_first(),
        }
    }
}

impl Phrases {
    /// Returns the headline for a conflict in which no party starts with the token.
    fn all_nullable(&self) -> String {
        if matches!(self.role, Role::Optional | Role::Loop) {
            return format!("{} can match nothing whether it is there or not", self.part);
        }
        if self.nullable.len() < 2 {
            return format!(
                "{} can match the same text in two ways, through {}",
                self.whole,
                wording::list(&self.nullable, "and")
            );
        }
        // A suffix is what factoring left of the alternatives, which also match their prefix.
        let matched = if self.role == Role::Suffix {
            "the same text"
        } else {
            "nothing"
        };
        let mut headline = format!("{} can match {matched}", both_or_each(&self.nullable));
        if !self.tokens.is_empty() {
            headline += &format!(" before {}", self.tokens);
        }
        headline
    }

    /// Returns the headline for a conflict in which just one party starts with the token.
    fn first_follow(&self) -> String {
        let tokens = &self.tokens;
        let whole = &self.whole;
        let part = &self.part;
        let starting = wording::list(&self.starting, "and");
        let nullable = wording::list(&self.nullable, "and");
        match self.role {
            Role::Loop => {
                format!("{tokens} can start another turn of {part}, and can also follow it")
            }
            Role::Optional => format!("{tokens} can start {part}, and can also follow it"),
            // The nullable party is the way out of the rule, which has no text to quote.
            _ if self.nullable.is_empty() => {
                format!("{tokens} can continue {starting}, and can also follow {whole}")
            }
            Role::Suffix | Role::Tail => {
                format!("{tokens} can continue {starting}, and can also follow {nullable}")
            }
            _ => format!(
                "{tokens} can start {starting}, and can also follow {whole}, \
                 which matches nothing by {nullable}"
            ),
        }
    }

    /// Returns the headline for a conflict in which several parties start with the token.
    fn first_first(&self) -> String {
        let tokens = &self.tokens;
        // The helpers that rewrites add begin in the middle of the written alternatives.
        let verb = match self.role {
            Role::Tail | Role::Operators | Role::Suffix => "continue",
            _ => "start",
        };
        if self.starting.len() < 2 {
            // A rewrite made all the productions from one alternative.
            let alternative = wording::list(&self.starting, "and");
            format!("{tokens} can {verb} {alternative} in two ways")
        } else {
            format!("{tokens} can {verb} {}", both_or_each(&self.starting))
        }
    }
}

/// Quotes the written alternatives of `parties`. Neighbours from one alternative count as one.
fn quote_alternatives(parties: &[&Party<'_>], underlined: Place) -> Vec<String> {
    let mut origins: Vec<&Rc<Origin>> = parties.iter().filter_map(|party| party.origin).collect();
    origins.dedup_by(|a, b| Rc::ptr_eq(a, b));
    origins
        .iter()
        .map(|origin| wording::code_with_line(origin, underlined))
        .collect()
}

/// Joins two items as "both a and b", and more as "each of a, b and c".
fn both_or_each(items: &[String]) -> String {
    let quantifier = if items.len() == 2 { "both" } else { "each of" };
    format!("{quantifier} {}", wording::list(items, "and"))
}
