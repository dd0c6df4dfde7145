//! The messages for faults other than conflicts: recursion, empty loops, and what `#[greedy]` starves.

use super::example::example;
use super::{Teacher, wording};
use crate::analysis::{Fault, Starved};
use crate::grammar::{NonterminalId, Production, Role, call_graph};
use crate::graph;
use crate::report::{Diagnostic, cut_short};
use crate::rewrite::{Obstacle, Recursion};

impl Teacher<'_> {
    /// A shortest cycle through the first rule among `members`, with that rule at both ends.
    fn cycle(&self, edges: &[Vec<NonterminalId>], members: &[NonterminalId]) -> Vec<NonterminalId> {
        let first = members
            .iter()
            .copied()
            .find(|&id| self.written.bnf[id].is_rule())
            .unwrap_or(members[0]);
        graph::shortest_path(edges, first, |id| id == first).unwrap_or(vec![first; 2])
    }

    fn rule_names(&self, ids: &[NonterminalId]) -> Vec<String> {
        ids.iter()
            .map(|&id| &self.written.bnf[id])
            .filter(|nonterminal| nonterminal.is_rule())
            .map(|rule| rule.origin.text.clone())
            .collect()
    }

    pub(super) fn unproductive(&self, members: &[NonterminalId]) -> Diagnostic {
        let mut calls = call_graph(self.written.bnf);
        calls
            .iter_mut()
            .for_each(|callees| callees.retain(|callee| members.binary_search(callee).is_ok()));
        let cycle = self.cycle(&calls, members);
        let (origin, names) = (&self.written.bnf[cycle[0]].origin, self.rule_names(&cycle));
        let rules = wording::list(
            &self
                .rule_names(members)
                .iter()
                .map(|name| wording::code(name))
                .collect::<Vec<String>>(),
            "or",
        );
        let message = format!(
            "`{}` derives no sentence: every way through it recurses, as in {}\nhelp: give {rules} an alternative that ends the recursion",
            origin.text,
            wording::chain(&names)
        );
        Diagnostic::new(origin.place, message)
    }

    pub(super) fn empty_repetition(&self, id: NonterminalId) -> Diagnostic {
        let bnf = &self.checked.analysis.bnf;
        let (origin, rule) = (&bnf[id].origin, &bnf[bnf[id].owner].origin.text);
        let message = format!(
            "the repetition {} in `{rule}` could go round for ever: what it repeats can match nothing\n\
             help: make what is repeated need a token; the repetition itself can be the one that matches nothing",
            wording::code(&origin.text)
        );
        Diagnostic::new(origin.place, message)
    }

    pub(super) fn left_recursion(
        &mut self,
        recursion: &Recursion,
        later: &mut Vec<&Fault>,
    ) -> Diagnostic {
        let (bnf, firsts) = (self.written.bnf, &self.written.sets.firsts);
        let cycle = self.cycle(&firsts.left_corners, &recursion.members);
        let leads_to = |production: &&Production, next: NonterminalId| {
            firsts
                .leading(&production.symbols)
                .iter()
                .any(|symbol| symbol.callee() == Some(next))
        };
        let steps = cycle.windows(2).filter(|pair| bnf[pair[0]].is_rule());
        let steps: Vec<_> = steps
            .filter_map(|pair| {
                Some((
                    &bnf[pair[0]].origin.text,
                    bnf[pair[0]]
                        .productions
                        .iter()
                        .find(|production| leads_to(production, pair[1]))?
                        .origin
                        .as_ref()?,
                ))
            })
            .collect();
        let (rule, place) = (
            &bnf[cycle[0]].origin.text,
            steps
                .first()
                .map_or(bnf[cycle[0]].origin.place, |step| step.1.place),
        );
        let mut lines = vec![format!(
            "left recursion in `{rule}`: it can call itself before it reads a token: {}",
            wording::chain(&self.rule_names(&cycle))
        )];
        lines.extend(steps.iter().take(8).map(|(name, origin)| {
            format!(
                "  {name} = {}{}",
                cut_short(&origin.text),
                wording::line(origin.place, place)
            )
        }));
        lines.extend(self.recursion_example(&cycle));

        let bnf = &self.checked.analysis.bnf;
        let is_in_tail = |fault: &&Fault| matches!(fault, Fault::Conflict(conflict) if bnf[conflict.nonterminal].source == cycle[0] && bnf[conflict.nonterminal].role == Role::Tail);
        let operators = later
            .iter()
            .any(is_in_tail)
            .then(|| self.operator_help(cycle[0], later))
            .flatten();
        lines.push(match (&recursion.obstacle, operators) {
            (Some(obstacle), _) => {
                let advice = if matches!(obstacle, Obstacle::Operators) {
                    "; move this alternative into that rule, as an operator"
                } else {
                    ""
                };
                format!("help: #[left_recursive] cannot remove it: {}{advice}", wording::obstacle(obstacle))
            }
            (None, Some(help)) => format!("help: {help}"),
            (None, None) => format!(
                "help: to turn it into a loop with the same values, write #[left_recursive] before `{}`",
                rule.split('<').next().unwrap_or(rule)
            ),
        });
        Diagnostic::new(place, lines.join("\n"))
    }

    /// Two productions on the cycle that start with the same token.
    fn recursion_example(&mut self, cycle: &[NonterminalId]) -> Option<String> {
        self.explanations_left = self.explanations_left.checked_sub(1)?;
        let (search, firsts) = (&self.written, &self.written.sets.firsts);
        cycle.windows(2).find_map(|pair| {
            let productions = &search.bnf[pair[0]].productions;
            let recursive = productions.iter().position(|production| {
                firsts
                    .leading(&production.symbols)
                    .iter()
                    .any(|symbol| symbol.callee() == Some(pair[1]))
            })?;
            let first = firsts.of(&productions[recursive].symbols);
            let other = (0..productions.len()).rfind(|&index| {
                index != recursive && firsts.of(&productions[index].symbols).meets(&first)
            })?;
            let token = firsts.of(&productions[other].symbols).and(&first).tokens()[0];
            let choice = |index: usize| {
                Some((
                    index,
                    format!(
                        "by {}",
                        wording::code(&productions[index].origin.as_ref()?.text)
                    ),
                ))
            };
            example(
                self.checked,
                search,
                pair[0],
                &[choice(recursive)?, choice(other)?],
                &search.starts(token),
            )
            .map(|example| example.lines)
        })
    }

    pub(super) fn starved(&self, starved: &Starved) -> Diagnostic {
        let (grammar, bnf) = (&self.checked.grammar, &self.checked.analysis.bnf);
        let (nonterminal, production) = (
            &bnf[starved.position.nonterminal],
            starved.position.production(bnf),
        );
        let (place, origin) = (
            grammar.requests[starved.request].place,
            production.origin.as_ref().unwrap_or(&nonterminal.origin),
        );
        let alternative = wording::code(&origin.text) + &wording::line(origin.place, place);
        let victim = match (starved.is_production, &production.origin) {
            (true, Some(_)) => alternative,
            (true, None) => format!("the way out of {alternative}"),
            (false, _) => format!(
                "`{}` in {alternative}",
                wording::symbols(
                    grammar,
                    bnf,
                    &production.symbols[starved.position.index..][..1]
                )
            ),
        };
        let message = format!(
            "this #[greedy] leaves {victim} unreachable, in `{}`: it takes every token that could select it\n\
             help: remove the #[greedy], and mark where the greedy part ends with a token of its own",
            bnf[nonterminal.owner].origin.text
        );
        Diagnostic::new(place, message)
    }
}
