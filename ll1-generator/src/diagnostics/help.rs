//! The `help:` lines that end the error for a conflict.
//!
//! They offer a better way to write the rule (see `idioms` and `operators`), and the cheapest
//! attribute that mends the conflict (see `fixes`). If no attribute was found, or the one that was
//! found may lose sentences, they end with `#[lookahead(*)]`.

use super::fixes::{Fix, GreedyTarget};
use super::operators::optional_end_help;
use super::party::{Party, is_first_first, reading_of_tie};
use super::{Explainer, wording};
use crate::analysis::{Conflict, Fault};
use crate::grammar::{Role, Symbol};
use crate::limits;
use crate::report::cut_short;

impl Explainer<'_> {
    /// Returns the last lines of the error for `conflict`, and removes the faults that their advice
    /// also mends from `pending`. `ambiguous_text` is a text with two derivations, if one is known.
    pub(super) fn help_lines(
        &mut self,
        conflict: &Conflict,
        parties: &[Party<'_>],
        ambiguous_text: Option<&str>,
        pending: &mut Vec<&Fault>,
    ) -> Vec<String> {
        let nonterminal = &self.checked.analysis.bnf[conflict.nonterminal];
        let is_first_first = is_first_first(parties);
        // A FIRST/FOLLOW conflict in the loop of a left-recursive rule suggests `e = e "+" e | …`.
        if matches!(nonterminal.role, Role::Tail | Role::Operators) && !is_first_first {
            if let Some(help) = self.operator_levels_help(nonterminal.owner, pending) {
                return vec![format!("help: {help}")];
            }
        }

        let mut lines = Vec::new();
        if let Some(help) = self.trailing_separator_help(conflict) {
            add_help(&mut lines, &help);
        }
        if nonterminal.role == Role::Operators {
            let help = if is_first_first {
                optional_end_help(parties)
            } else {
                self.operand_level_help(conflict)
            };
            if let Some(help) = help {
                add_help(&mut lines, &help);
            }
        }
        let finding = self.cheapest_fix(conflict, parties, ambiguous_text);
        if let Some(fix) = &finding.fix {
            add_help(&mut lines, &self.advice(conflict, fix));
        }
        if let Some(help) = self.contextual_keywords_help(conflict) {
            add_help(&mut lines, &help);
        }

        // `#[greedy]` may refuse a sentence, so the way that keeps them all is offered after it.
        let keeps_all_sentences = finding.fix.is_some_and(|fix| fix.greedy_target().is_none());
        if keeps_all_sentences {
            return lines;
        }
        let last_resort = self.unbounded_lookahead_help(conflict, parties, ambiguous_text);
        match finding.obstacle {
            // The user will expect `#[left_factor]` here, and should learn why it is not offered.
            Some(obstacle) if is_first_first && lines.is_empty() => {
                let reason = wording::obstacle(&obstacle);
                lines.push(format!("note: #[left_factor] cannot join them: {reason}"));
                lines.push(format!("help: {last_resort}"));
            }
            _ => add_help(&mut lines, &last_resort),
        }
        lines
    }

    /// Advises `#[lookahead(*)]`, and says which derivation an ambiguous text would then get.
    fn unbounded_lookahead_help(
        &self,
        conflict: &Conflict,
        parties: &[Party<'_>],
        ambiguous_text: Option<&str>,
    ) -> String {
        let mut help = self.advice(conflict, &Fix::Lookahead(limits::UNBOUNDED));
        let Some(text) = ambiguous_text else {
            return help;
        };
        let nonterminal = &self.checked.analysis.bnf[conflict.nonterminal];
        if let Some(reading) = reading_of_tie(parties, nonterminal) {
            help += &format!("\n  `{text}` has two derivations, and would be read {reading}");
        }
        help
    }

    /// Says what `fix` does, and what to write for it.
    fn advice(&self, conflict: &Conflict, fix: &Fix) -> String {
        let owner = self.checked.analysis.bnf[conflict.nonterminal].owner;
        let rule = wording::declared_name(&self.checked.grammar.written[owner].origin.text);
        let left_factor = format!("#[left_factor] before `{rule}`");
        let greedy = |target: &GreedyTarget| match target {
            GreedyTarget::Part(origin) => format!("#[greedy] {}", cut_short(&origin.full_text)),
            GreedyTarget::Rule => format!("#[greedy] before `{rule}`"),
        };
        let attributes = match fix {
            Fix::LeftFactor => left_factor,
            Fix::Lookahead(count) => {
                format!("{} before `{rule}`", wording::lookahead_attribute(*count))
            }
            Fix::Greedy(target) => greedy(target),
            Fix::LeftFactorAndGreedy(target) => format!("{left_factor} and {}", greedy(target)),
        };
        format!("{}, write {attributes}", self.purpose(conflict, fix))
    }

    /// Says what the parser would do about `conflict` with `fix`.
    fn purpose(&self, conflict: &Conflict, fix: &Fix) -> String {
        match fix {
            Fix::LeftFactor => "to read what they share once and choose after it".into(),
            Fix::Lookahead(limits::UNBOUNDED) => {
                "to read on until one choice is left, which loses no sentence".into()
            }
            Fix::Lookahead(count) => format!("to choose by the next {count} tokens"),
            Fix::LeftFactorAndGreedy(_) => {
                "to read what they share once, and then prefer the longer".into()
            }
            Fix::Greedy(_) => {
                let tokens = wording::tokens(&self.checked.grammar, &conflict.tokens);
                match self.dangling_opener(conflict) {
                    Some(opener) => format!("to give each {tokens} to the nearest {opener}"),
                    None => format!(
                        "to take {tokens} here whenever it comes, \
                         and refuse a text that parses only the other way"
                    ),
                }
            }
        }
    }

    /// Recognises a conflict with the shape of the dangling else, and returns the token that plays
    /// the part of "if". The shape is an alternative that starts with a token, calls its own
    /// nonterminal, and can end with the optional part that has the conflict.
    fn dangling_opener(&self, conflict: &Conflict) -> Option<String> {
        let search = &self.written;
        let source = self.checked.analysis.bnf[conflict.nonterminal].source;
        if search.bnf[source].role != Role::Optional {
            return None;
        }
        let call = *search.uses[source].first()?;
        let before = search.before(call);
        let Symbol::Token(opener) = before.first()? else {
            return None;
        };
        let is_nested = before
            .iter()
            .any(|symbol| symbol.callee() == Some(call.nonterminal));
        let is_at_end = search.sets.firsts.is_nullable(search.after(call));
        if !is_nested || !is_at_end {
            return None;
        }
        Some(self.checked.grammar.token_text(*opener))
    }
}

/// Adds a `help:` line. Every line after the first begins with "or".
fn add_help(lines: &mut Vec<String>, help: &str) {
    if lines.is_empty() {
        lines.push(format!("help: {help}"));
    } else {
        lines.push(format!("help: or, {help}"));
    }
}
