//! The `help:` lines of a conflict: the cheapest attribute that a trial confirms, and `#[lookahead(*)]` last.

use super::conflict::{Party, parties};
use super::example::example;
use super::operators::optional_tail;
use super::search::Search;
use super::{Teacher, wording};
use crate::analysis::{Analysis, Conflict, Fault, Lookahead};
use crate::checked::Checked;
use crate::grammar::{Bnf, NonterminalId, Origin, Production, Requests, Role, TRIED, TokenId};
use crate::limits;
use crate::report::cut_short;
use crate::rewrite::Obstacle;
use std::rc::Rc;

/// Parser positions that all tries of three or more tokens of lookahead may visit.
const LOOKAHEAD_WORK: usize = 100_000;

#[derive(Clone)]
enum Fix {
    LeftFactor,
    Lookahead(usize),
    /// On an alternative, an optional part or a repetition.
    Greedy(Rc<Origin>),
    GreedyRule,
}

impl Teacher<'_> {
    /// The last lines of a conflict's message. `ambiguous` is a text with two derivations.
    pub(super) fn helps(
        &mut self,
        conflict: &Conflict,
        parties: &[Party<'_>],
        ambiguous: Option<&str>,
        later: &mut Vec<&Fault>,
    ) -> Vec<String> {
        let analysis = &self.checked.analysis;
        let nonterminal = &analysis.bnf[conflict.nonterminal];
        let is_first_first = parties.get(1).is_some_and(|party| party.starts);
        let operators = (nonterminal.role == Role::Tail && !is_first_first)
            .then(|| self.operator_help(nonterminal.owner, later));
        if let Some(help) = operators.flatten() {
            return vec![format!("help: {help}")];
        }
        let mut obstacle = obstacle_in(analysis, nonterminal.source);
        let mut helps: Vec<String> = Vec::new();
        helps.extend(self.trailing_separator(conflict));
        if nonterminal.role == Role::Operators {
            helps.extend(if is_first_first {
                optional_tail(parties)
            } else {
                self.operand_level(conflict)
            });
        }
        let fixes = self.cheapest(conflict, is_first_first, ambiguous.is_some(), &mut obstacle);
        helps.extend(fixes.iter().map(|fixes| self.advise(conflict, fixes)));
        helps.extend(self.keywords_as_names(conflict));
        let mut lines: Vec<String> = helps
            .iter()
            .enumerate()
            .map(|(index, help)| format!("help: {}{help}", if index > 0 { "or, " } else { "" }))
            .collect();
        // `#[greedy]` may refuse a sentence, so the way that keeps them all comes after it.
        if fixes.is_none_or(|fixes| matches!(fixes.last(), Some(Fix::Greedy(_) | Fix::GreedyRule)))
        {
            let obstacle = obstacle.filter(|_| is_first_first && helps.is_empty());
            lines.extend(obstacle.map(|obstacle| {
                format!(
                    "note: #[left_factor] cannot join them: {}",
                    wording::obstacle(&obstacle)
                )
            }));
            lines.push(self.open_ended(conflict, parties, ambiguous, helps.is_empty()));
        }
        lines
    }

    /// The first attributes, short of `#[lookahead(*)]`, that are confirmed to mend it.
    fn cheapest(
        &mut self,
        conflict: &Conflict,
        is_first_first: bool,
        is_ambiguous: bool,
        obstacle: &mut Option<Obstacle>,
    ) -> Option<Vec<Fix>> {
        let analysis = &self.checked.analysis;
        let nonterminal = &analysis.bnf[conflict.nonterminal];
        let mut candidates: Vec<Vec<Fix>> = Vec::new();
        if is_first_first && nonterminal.requests.left_factor.is_none() {
            let own = self
                .try_fixes(nonterminal.owner, &[Fix::LeftFactor])
                .map(Rc::new);
            let trial = own.clone().unwrap_or_else(|| self.trials.all_factored());
            let is_in_rule = |fault: &&Fault| matches!(fault, Fault::Conflict(rest) if trial.bnf[rest.nonterminal].source == nonterminal.source);
            let is_mended = if own.is_some() {
                self.is_mended(conflict, &trial)
            } else {
                !trial.faults.iter().any(|fault| is_in_rule(&fault))
            };
            if is_mended {
                return Some(vec![Fix::LeftFactor]);
            }
            *obstacle = obstacle_in(&trial, nonterminal.source);
            let rest = trial
                .faults
                .iter()
                .filter(is_in_rule)
                .find_map(|fault| match fault {
                    Fault::Conflict(rest) => self
                        .greedy(rest, &trial)
                        .filter(|_| self.is_ambiguous_in(rest, &trial)),
                    _ => None,
                });
            candidates.extend(rest.map(|greedy| vec![Fix::LeftFactor, greedy]));
        }
        if let Some(count) = self.least_lookahead(conflict).filter(|_| !is_ambiguous) {
            return Some(vec![Fix::Lookahead(count)]);
        }
        // Where no text has two derivations, `#[greedy]` would only lose sentences.
        candidates.extend(
            self.greedy(conflict, analysis)
                .filter(|_| is_ambiguous)
                .map(|greedy| vec![greedy]),
        );
        candidates.into_iter().find(|fixes| {
            self.try_fixes(nonterminal.owner, fixes)
                .is_some_and(|trial| trial.can_trust_greedy && self.is_mended(conflict, &trial))
        })
    }

    /// Whether the example of a conflict in `trial` has two derivations.
    fn is_ambiguous_in(&self, conflict: &Conflict, trial: &Analysis) -> bool {
        let search = Search::new(&trial.bnf, &trial.sets, &self.checked.roots);
        let choices: Vec<(usize, String)> = parties(conflict, trial)
            .iter()
            .map(|party| (party.index, String::new()))
            .collect();
        let example = |&token: &TokenId| {
            example(
                self.checked,
                &search,
                conflict.nonterminal,
                &choices,
                &search.starts(token),
            )?
            .ambiguous
        };
        conflict.tokens.tokens().first().and_then(example).is_some()
    }

    /// The fewest tokens that settle it. A decision's lookahead changes nothing else, so this needs no whole trial.
    fn least_lookahead(&mut self, conflict: &Conflict) -> Option<usize> {
        let Checked {
            analysis, roots, ..
        } = self.checked;
        let nonterminal = &analysis.bnf[conflict.nonterminal];
        let nullable = nonterminal
            .productions
            .iter()
            .filter(|production| analysis.sets.firsts.is_nullable(&production.symbols));
        if !analysis.can_look_ahead || nullable.count() > 1 {
            return None;
        }
        let lookahead = self.lookahead.get_or_insert_with(|| {
            Lookahead::new(&analysis.bnf, &analysis.sets, &roots.starts, LOOKAHEAD_WORK)
        });
        let known = nonterminal
            .requests
            .lookahead
            .map_or(1, |lookahead| lookahead.0);
        let tokens = conflict.tokens.tokens();
        let mut settles = |count: usize| {
            tokens.iter().all(|&token| {
                lookahead
                    .decide(conflict.nonterminal, &conflict.alternatives, token, count)
                    .is_ok()
            })
        };
        (known.min(limits::LOOKAHEAD) + 1..=limits::LOOKAHEAD).find(|&count| settles(count))
    }

    /// The `#[greedy]` that would settle a FIRST/FOLLOW conflict.
    fn greedy(&self, conflict: &Conflict, analysis: &Analysis) -> Option<Fix> {
        let [
            Party {
                origin: Some(origin),
                starts: true,
                ..
            },
            Party { starts: false, .. },
        ] = parties(conflict, analysis)[..]
        else {
            return None;
        };
        let written = &self.checked.grammar.written;
        let is_it = |production: &&Production| {
            production
                .origin
                .as_ref()
                .is_some_and(|own| Rc::ptr_eq(own, origin))
        };
        let (home, production) = written.iter().find_map(|nonterminal| {
            Some((nonterminal, nonterminal.productions.iter().find(is_it)?))
        })?;
        // Before an alternative that starts with `?`, `*` or `+`, the attribute would go to that.
        let first = production
            .symbols
            .first()
            .and_then(|symbol| symbol.callee())
            .map(|callee| written[callee].role);
        let is_taken = matches!(home.role, Role::Rule | Role::Group)
            && matches!(first, Some(Role::Optional | Role::Repetition));
        Some(if is_taken {
            Fix::GreedyRule
        } else {
            Fix::Greedy(origin.clone())
        })
    }

    fn try_fixes(&mut self, rule: NonterminalId, fixes: &[Fix]) -> Option<Analysis> {
        self.trials
            .run(|bnf| fixes.iter().for_each(|fix| apply(fix, rule, bnf)))
    }

    fn is_mended(&self, conflict: &Conflict, trial: &Analysis) -> bool {
        let real = &self.checked.analysis;
        let others = |analysis: &Analysis| {
            analysis
                .faults
                .iter()
                .filter(|fault| !matches!(fault, Fault::Conflict(_)))
                .count()
        };
        let is_it = |fault: &&Fault| matches!(fault, Fault::Conflict(other) if std::ptr::eq(other, conflict));
        trial.faults.len() < real.faults.len()
            && others(trial) <= others(real)
            && real
                .faults
                .iter()
                .find(is_it)
                .is_some_and(|fault| self.trials.is_gone(fault, trial))
    }

    fn advise(&self, conflict: &Conflict, fixes: &[Fix]) -> String {
        let (grammar, nonterminal) = (
            &self.checked.grammar,
            &self.checked.analysis.bnf[conflict.nonterminal],
        );
        let rule = grammar.written[nonterminal.owner]
            .origin
            .text
            .split('<')
            .next()
            .unwrap_or_default();
        let text = |fix: &Fix| match fix {
            Fix::LeftFactor => format!("#[left_factor] before `{rule}`"),
            Fix::Lookahead(limits::UNBOUNDED) => format!("#[lookahead(*)] before `{rule}`"),
            Fix::Lookahead(count) => format!("#[lookahead({count})] before `{rule}`"),
            Fix::Greedy(origin) => format!("#[greedy] {}", cut_short(&origin.full_text)),
            Fix::GreedyRule => format!("#[greedy] before `{rule}`"),
        };
        let purpose = match fixes {
            [Fix::LeftFactor] => "to read what they share once and choose after it".into(),
            [Fix::Lookahead(limits::UNBOUNDED)] => {
                "to read on until one choice is left, which loses no sentence".into()
            }
            [Fix::Lookahead(count)] => format!("to choose by the next {count} tokens"),
            [Fix::LeftFactor, _] => {
                "to read what they share once, and then prefer the longer".into()
            }
            _ => match self.opener(conflict) {
                Some(opener) => format!(
                    "to give each {} to the nearest {opener}",
                    wording::tokens(grammar, &conflict.tokens)
                ),
                None => {
                    format!(
                        "to take {} here whenever it comes, and refuse a text that parses only the other way",
                        wording::tokens(grammar, &conflict.tokens)
                    )
                }
            },
        };
        format!(
            "{purpose}, write {}",
            fixes
                .iter()
                .map(text)
                .collect::<Vec<String>>()
                .join(" and ")
        )
    }

    /// The token that starts the alternative which an optional part ends, as "if" does for "else".
    fn opener(&self, conflict: &Conflict) -> Option<String> {
        let (search, source) = (
            &self.written,
            self.checked.analysis.bnf[conflict.nonterminal].source,
        );
        let call = *search.uses[source]
            .first()
            .filter(|_| search.bnf[source].role == Role::Optional)?;
        let is_nested = search
            .before(call)
            .iter()
            .any(|symbol| symbol.callee() == Some(call.nonterminal));
        match search.before(call).first() {
            Some(crate::grammar::Symbol::Token(token))
                if is_nested && search.sets.firsts.is_nullable(search.after(call)) =>
            {
                Some(self.checked.grammar.token_text(*token))
            }
            _ => None,
        }
    }

    /// The last way out, which every conflict has.
    fn open_ended(
        &self,
        conflict: &Conflict,
        parties: &[Party<'_>],
        ambiguous: Option<&str>,
        is_only: bool,
    ) -> String {
        let advice = self.advise(conflict, &[Fix::Lookahead(limits::UNBOUNDED)]);
        let winner = parties.iter().take(2).min_by_key(|party| party.index);
        let tie = ambiguous.zip(winner).map(|(text, winner)| {
            let choice = winner.introduction(&self.checked.analysis.bnf[conflict.nonterminal]);
            format!(
                "\n  `{text}` has two derivations, and would be read {}",
                choice.replace("with another", "as another")
            )
        });
        format!(
            "help: {}{advice}{}",
            if is_only { "" } else { "or, " },
            tie.unwrap_or_default()
        )
    }
}

fn obstacle_in(analysis: &Analysis, source: NonterminalId) -> Option<Obstacle> {
    analysis
        .obstacles
        .iter()
        .find(|obstacle| analysis.bnf[obstacle.0].source == source)
        .map(|obstacle| obstacle.1.clone())
}

fn apply(fix: &Fix, rule: NonterminalId, bnf: &mut Bnf) {
    for nonterminal in bnf {
        let Requests {
            left_factor,
            lookahead,
            greedy,
            ..
        } = &mut nonterminal.requests;
        match fix {
            Fix::Greedy(origin) => {
                let own = nonterminal.productions.iter_mut().filter(|production| {
                    production
                        .origin
                        .as_ref()
                        .is_some_and(|own| Rc::ptr_eq(own, origin))
                });
                own.for_each(|production| production.greedy = Some(TRIED));
            }
            _ if nonterminal.owner != rule => {}
            Fix::LeftFactor => *left_factor = Some(TRIED),
            Fix::Lookahead(count) => *lookahead = Some((*count, TRIED)),
            Fix::GreedyRule => *greedy = Some(TRIED),
        }
    }
}
