//! The `help:` of a conflict: the first attribute that a trial confirms, or else what has to change.

use super::conflict::{Party, parties};
use super::{Teacher, wording};
use crate::analysis::{Analysis, Conflict, Fault};
use crate::grammar::{Bnf, NonterminalId, Origin, Production, RequestId, Requests, Role};
use crate::limits;
use crate::report::cut_short;
use crate::rewrite::{Obstacle, operands};
use crate::syntax::ast::{Fixity, Operator};
use std::rc::Rc;

/// Stands for an attribute that the user has not written.
const TRIED: RequestId = usize::MAX;

#[derive(Clone)]
enum Fix {
    LeftFactor,
    Lookahead(usize),
    /// On an alternative, an optional part or a repetition.
    Greedy(Rc<Origin>),
    GreedyRule,
}

/// The operator that an alternative of `rule` has the shape of.
fn fixity(production: &Production, rule: NonterminalId) -> Option<Fixity> {
    match operands(production, rule) {
        (Some(_), Some(_)) => Some(Fixity::Left),
        (Some(_), None) => Some(Fixity::Postfix),
        (None, Some(_)) => Some(Fixity::Prefix),
        (None, None) => None,
    }
}

impl Teacher<'_> {
    pub(super) fn help(
        &mut self,
        conflict: &Conflict,
        parties: &[Party<'_>],
        later: &mut Vec<&Fault>,
    ) -> String {
        let analysis = &self.checked.analysis;
        let nonterminal = &analysis.bnf[conflict.nonterminal];
        let (rule, is_first_first) = (nonterminal.owner, parties.get(1).is_some_and(|party| party.starts));
        let operators =
            (nonterminal.role == Role::Tail && !is_first_first).then(|| self.operator_help(rule, later));
        if let Some(help) = operators.flatten() {
            return help;
        }
        let mut obstacle = obstacle_in(analysis, nonterminal.source);
        let mut candidates: Vec<Vec<Fix>> = Vec::new();
        if is_first_first && nonterminal.requests.left_factor.is_none() {
            if let Some(trial) = self.try_fixes(rule, &[Fix::LeftFactor]) {
                if self.is_mended(conflict, &trial) {
                    return self.advise(conflict, &[Fix::LeftFactor]);
                }
                obstacle = obstacle_in(&trial, nonterminal.source);
                let rest = trial.faults.iter().filter_map(|fault| match fault {
                    Fault::Conflict(rest) if trial.bnf[rest.nonterminal].source == nonterminal.source => {
                        self.greedy(rest, &trial)
                    }
                    _ => None,
                });
                candidates.extend(rest.take(1).map(|greedy| vec![Fix::LeftFactor, greedy]));
            }
        }
        // Looking further keeps the language, so it comes before `#[greedy]`, which may not.
        let known = nonterminal.requests.lookahead.map_or(1, |lookahead| lookahead.0);
        if known < limits::LOOKAHEAD
            && analysis.can_look_ahead
            && self.confirms(conflict, &[Fix::Lookahead(limits::LOOKAHEAD)])
        {
            let least = (known + 1..limits::LOOKAHEAD)
                .find(|&count| self.confirms(conflict, &[Fix::Lookahead(count)]));
            return self.advise(conflict, &[Fix::Lookahead(least.unwrap_or(limits::LOOKAHEAD))]);
        }
        candidates.extend(self.greedy(conflict, analysis).map(|greedy| vec![greedy]));
        match candidates.into_iter().find(|fixes| self.confirms(conflict, fixes)) {
            Some(fixes) => self.advise(conflict, &fixes),
            None => self.what_must_change(conflict, parties, obstacle),
        }
    }

    /// The `#[greedy]` that would settle a FIRST/FOLLOW conflict.
    fn greedy(&self, conflict: &Conflict, analysis: &Analysis) -> Option<Fix> {
        let [Party { origin: Some(origin), starts: true, .. }, Party { starts: false, .. }] =
            parties(conflict, analysis)[..]
        else {
            return None;
        };
        let written = &self.checked.grammar.written;
        let is_it =
            |production: &&Production| production.origin.as_ref().is_some_and(|own| Rc::ptr_eq(own, origin));
        let (home, production) = written
            .iter()
            .find_map(|nonterminal| Some((nonterminal, nonterminal.productions.iter().find(is_it)?)))?;
        // Before an alternative that starts with `?`, `*` or `+`, the attribute would go to that.
        let first =
            production.symbols.first().and_then(|symbol| symbol.callee()).map(|callee| written[callee].role);
        let is_taken = matches!(home.role, Role::Rule | Role::Group)
            && matches!(first, Some(Role::Optional | Role::Repetition));
        Some(if is_taken { Fix::GreedyRule } else { Fix::Greedy(origin.clone()) })
    }

    fn try_fixes(&mut self, rule: NonterminalId, fixes: &[Fix]) -> Option<Analysis> {
        self.trials.run(|bnf| fixes.iter().for_each(|fix| apply(fix, rule, bnf)))
    }

    fn confirms(&mut self, conflict: &Conflict, fixes: &[Fix]) -> bool {
        let rule = self.checked.analysis.bnf[conflict.nonterminal].owner;
        self.try_fixes(rule, fixes).is_some_and(|trial| self.is_mended(conflict, &trial))
    }

    fn is_mended(&self, conflict: &Conflict, trial: &Analysis) -> bool {
        let real = &self.checked.analysis;
        let others = |analysis: &Analysis| {
            analysis.faults.iter().filter(|fault| !matches!(fault, Fault::Conflict(_))).count()
        };
        let is_it = |fault: &&Fault| matches!(fault, Fault::Conflict(other) if std::ptr::eq(other, conflict));
        trial.faults.len() < real.faults.len()
            && others(trial) <= others(real)
            && real.faults.iter().find(is_it).is_some_and(|fault| self.trials.is_gone(fault, trial))
    }

    fn advise(&self, conflict: &Conflict, fixes: &[Fix]) -> String {
        let (grammar, nonterminal) =
            (&self.checked.grammar, &self.checked.analysis.bnf[conflict.nonterminal]);
        let rule = grammar.written[nonterminal.owner].origin.text.split('<').next().unwrap_or_default();
        let text = |fix: &Fix| match fix {
            Fix::LeftFactor => format!("#[left_factor] before `{rule}`"),
            Fix::Lookahead(count) => format!("#[lookahead({count})] before `{rule}`"),
            Fix::Greedy(origin) => format!("#[greedy] {}", cut_short(&origin.full_text)),
            Fix::GreedyRule => format!("#[greedy] before `{rule}`"),
        };
        let purpose = match fixes {
            [Fix::LeftFactor] => "to read what they share once and choose after it".into(),
            [Fix::Lookahead(count)] => format!("to choose by the next {count} tokens"),
            [Fix::LeftFactor, _] => "to read what they share once, and then prefer the longer".into(),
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
        format!("{purpose}, write {}", fixes.iter().map(text).collect::<Vec<String>>().join(" and "))
    }

    /// The token that starts the alternative which an optional part ends, as "if" does for "else".
    fn opener(&self, conflict: &Conflict) -> Option<String> {
        let (search, source) = (&self.written, self.checked.analysis.bnf[conflict.nonterminal].source);
        let call = *search.uses[source].first().filter(|_| search.bnf[source].role == Role::Optional)?;
        let is_nested = search.before(call).iter().any(|symbol| symbol.callee() == Some(call.nonterminal));
        match search.before(call).first() {
            Some(crate::grammar::Symbol::Token(token))
                if is_nested && search.sets.firsts.is_nullable(search.after(call)) =>
            {
                Some(self.checked.grammar.token_text(*token))
            }
            _ => None,
        }
    }

    /// Levels for a rule with `e op e` or `op e`, if they leave it no fault. Takes its faults out of `later`.
    pub(super) fn operator_help(&mut self, rule: NonterminalId, later: &mut Vec<&Fault>) -> Option<String> {
        let written = &self.checked.grammar.written[rule];
        let mut shapes: Vec<(usize, Fixity)> = written
            .productions
            .iter()
            .enumerate()
            .filter_map(|(index, production)| Some((index, fixity(production, rule)?)))
            .collect();
        if shapes.iter().all(|shape| shape.1 == Fixity::Postfix)
            || written.productions.iter().any(|production| production.operator.is_some())
        {
            return None;
        }
        shapes.sort_by_key(|shape| shape.1 as usize);
        let operators = || {
            shapes.iter().zip(1..).map(|(&(index, fixity), level)| {
                (index, Operator { fixity, level, place: written.origin.place })
            })
        };
        let trial = self.trials.run(|bnf| {
            operators().for_each(|(index, operator)| bnf[rule].productions[index].operator = Some(operator))
        })?;
        let is_own = |fault: &Fault, analysis: &Analysis| match fault {
            Fault::Conflict(conflict) => {
                analysis.bnf[conflict.nonterminal].source == rule
                    && matches!(analysis.bnf[conflict.nonterminal].role, Role::Tail | Role::Operators)
            }
            Fault::LeftRecursion(recursion) => recursion.members.contains(&rule),
            _ => matches!(fault, Fault::Operator(_)),
        };
        if trial.faults.iter().any(|fault| is_own(fault, &trial)) {
            return None;
        }
        later.retain(|fault| !is_own(fault, &self.checked.analysis));
        let line = |(index, operator): (usize, Operator)| {
            let text = written.productions[index]
                .origin
                .as_ref()
                .map(|origin| cut_short(&origin.full_text))
                .unwrap_or_default();
            format!("\n  | #[{}({})] {text}", operator.fixity.name(), operator.level)
        };
        let lines: String = operators().map(line).collect();
        Some(format!(
            "give each operator a level, higher for those that bind tighter, and `left`, `right` or `nonassoc`; for example{lines}"
        ))
    }

    fn what_must_change(
        &self,
        conflict: &Conflict,
        parties: &[Party<'_>],
        obstacle: Option<Obstacle>,
    ) -> String {
        let tokens = wording::tokens(&self.checked.grammar, &conflict.tokens);
        let advice = match (parties.iter().filter(|party| party.starts).count(), obstacle) {
            (0, _) => "the grammar is ambiguous here: leave only one way to match this".into(),
            (1, _) => format!("make the end of this part plain: put a closing token or a separator after it, or keep {tokens} from following it"),
            (_, Some(obstacle)) => format!("#[left_factor] cannot join them: {}", wording::obstacle(&obstacle)),
            _ => "make them differ within their first tokens, or join them into one alternative and tell them apart in its action".into(),
        };
        if self.trials.is_spent() {
            advice + "; no attribute was tried, since there are many errors above"
        } else {
            advice
        }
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
        let Requests { left_factor, lookahead, greedy, .. } = &mut nonterminal.requests;
        match fix {
            Fix::Greedy(origin) => {
                let own = nonterminal.productions.iter_mut().filter(|production| {
                    production.origin.as_ref().is_some_and(|own| Rc::ptr_eq(own, origin))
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
