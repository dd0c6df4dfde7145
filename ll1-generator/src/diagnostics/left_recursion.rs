//! The error for left recursion. It shows a shortest cycle, the alternatives on that cycle, an
//! example in which the parser cannot tell whether to recurse, and how to remove the recursion.

use super::example::{Choice, example};
use super::operator_family::Family;
use super::{Explainer, wording};
use crate::analysis::Fault;
use crate::grammar::{Nonterminal, NonterminalId, Origin, Production, Role, Symbol};
use crate::report::{Diagnostic, cut_short};
use crate::rewrite::{Obstacle, Recursion};

/// How many alternatives of the cycle the error quotes.
const MOST_QUOTED: usize = 8;

/// A rule on the cycle, with its alternative that leads to the next nonterminal of the cycle.
struct Link<'a> {
    rule: &'a str,
    alternative: &'a Origin,
    /// Whether the next rule of the cycle has operators with levels.
    calls_operators: bool,
}

impl<'a> Explainer<'a> {
    /// Returns the error for `recursion`. If levels for operators would mend it, the conflicts
    /// among those operators are removed from `pending`.
    pub(super) fn left_recursion_error(
        &mut self,
        recursion: &Recursion,
        pending: &mut Vec<&Fault>,
    ) -> Diagnostic {
        let bnf = self.written.bnf;
        let cycle = self.shortest_cycle(&self.recursive_calls(recursion), &recursion.members);
        let rule = cycle[0];
        let links = self.links(&cycle);
        // If a rule with operators is the obstacle, the alternative that starts with it has to
        // move.
        let culprit = match recursion.obstacle {
            Some(Obstacle::Operators) => links.iter().find(|link| link.calls_operators),
            _ => None,
        };
        let place = match culprit.or(links.first()) {
            Some(link) => link.alternative.place,
            None => bnf[rule].origin.place,
        };

        let name = &bnf[rule].origin.text;
        let chain = wording::chain(&wording::rule_names(bnf, &cycle));
        let mut lines = vec![format!(
            "left recursion in `{name}`: it can call itself before it reads a token: {chain}"
        )];
        for link in links.iter().take(MOST_QUOTED) {
            let alternative = cut_short(&link.alternative.text);
            let line_number = wording::line(link.alternative.place, place);
            lines.push(format!("  {} = {alternative}{line_number}", link.rule));
        }
        if self.spend_example() {
            let mut pairs = cycle.windows(2);
            if let Some(example) = pairs.find_map(|pair| self.recursion_example(pair[0], pair[1])) {
                lines.push(example);
            }
        }
        let help = self.left_recursion_help(recursion, rule, pending);
        lines.push(format!("help: {help}"));
        Diagnostic::new(place, lines.join("\n"))
    }

    /// For each member of `recursion`, the nonterminals that it can call before it reads a token.
    /// The left operands of operators with levels are left out, since they are no fault.
    fn recursive_calls(&self, recursion: &Recursion) -> Vec<Vec<NonterminalId>> {
        let bnf = self.written.bnf;
        let mut calls = vec![Vec::new(); bnf.len()];
        for &member in &recursion.members {
            // The analysis of the rewritten grammar may have a precedence loop on the cycle.
            let Some(nonterminal) = bnf.get(member.0) else {
                continue;
            };
            for production in &nonterminal.productions {
                let leading = self.written.sets.firsts.leading(&production.symbols);
                for callee in leading.iter().filter_map(Symbol::callee) {
                    if production.operator.is_none() || callee != member {
                        calls[member].push(callee);
                    }
                }
            }
        }
        calls
    }

    /// Returns a link for each rule on `cycle`. Helpers are left out.
    fn links(&self, cycle: &[NonterminalId]) -> Vec<Link<'a>> {
        let bnf = self.written.bnf;
        let mut links = Vec::new();
        for (step, pair) in cycle.windows(2).enumerate() {
            let caller = &bnf[pair[0]];
            if !caller.is_rule() {
                continue;
            }
            let Some(index) = self.production_leading_to(pair[0], pair[1]) else {
                continue;
            };
            if let Some(alternative) = &caller.productions[index].origin {
                let next_rule = cycle[step + 1..].iter().find(|&&id| bnf[id].is_rule());
                links.push(Link {
                    rule: &caller.origin.text,
                    alternative,
                    calls_operators: next_rule.is_some_and(|&id| bnf[id].has_operators()),
                });
            }
        }
        links
    }

    /// Returns the index of the first production of `caller` that can call `callee` before it reads
    /// a token.
    fn production_leading_to(&self, caller: NonterminalId, callee: NonterminalId) -> Option<usize> {
        let firsts = &self.written.sets.firsts;
        let leads_to_callee = |production: &Production| {
            let leading = firsts.leading(&production.symbols);
            leading.iter().any(|symbol| symbol.callee() == Some(callee))
        };
        let productions = &self.written.bnf[caller].productions;
        productions.iter().position(leads_to_callee)
    }

    /// Returns an example in which one token selects both the production of `caller` that leads to
    /// `callee`, and another production of `caller`.
    fn recursion_example(&self, caller: NonterminalId, callee: NonterminalId) -> Option<String> {
        let productions = &self.written.bnf[caller].productions;
        let first_of = |index: usize| self.written.sets.firsts.of(&productions[index].symbols);
        let recursive = self.production_leading_to(caller, callee)?;
        let recursive_first = first_of(recursive);
        let other = (0..productions.len())
            .rfind(|&index| index != recursive && first_of(index).meets(&recursive_first))?;
        let token = first_of(other).and(&recursive_first).tokens()[0];

        let mut choices = Vec::new();
        for production in [recursive, other] {
            let origin = productions[production].origin.as_ref()?;
            choices.push(Choice {
                production,
                introduction: format!("by {}", wording::code(&origin.text)),
            });
        }
        let sentences = self.written.starting_with(token);
        let example = example(self.checked, caller, &choices, &sentences)?;
        Some(example.lines)
    }

    /// Says how to remove the recursion of `rule`, or why `#[left_recursive]` cannot.
    fn left_recursion_help(
        &mut self,
        recursion: &Recursion,
        rule: NonterminalId,
        pending: &mut Vec<&Fault>,
    ) -> String {
        let levels_help = self.levels_help_for_cycle(recursion, pending);
        if let Some(obstacle) = &recursion.obstacle {
            let reason = wording::obstacle(obstacle);
            let mut help = format!("#[left_recursive] cannot remove it: {reason}");
            if matches!(obstacle, Obstacle::Operators) {
                let move_it = || "move this alternative into that rule, as an operator".into();
                help += "; ";
                help += &levels_help.unwrap_or_else(move_it);
            }
            return help;
        }
        if let Some(help) = levels_help {
            return help;
        }
        let name = wording::declared_name(&self.written.bnf[rule].origin.text);
        format!(
            "to turn it into a loop with the same values, write #[left_recursive] before `{name}`"
        )
    }

    /// Advises levels for the operators of a rule on the cycle, if `#[left_recursive]` alone would
    /// fail, leave a conflict, or leave the operators ambiguous.
    fn levels_help_for_cycle(
        &mut self,
        recursion: &Recursion,
        pending: &mut Vec<&Fault>,
    ) -> Option<String> {
        let checked = self.checked;
        let written = &checked.grammar.written;
        for &rule in &recursion.members {
            if !written.get(rule.0).is_some_and(Nonterminal::is_rule) {
                continue;
            }
            // The analysis removes left recursion even where no attribute asks for that, so the
            // conflicts of the resulting loop are known.
            let has_conflict_in_loop = pending.iter().any(|fault| match fault {
                Fault::Conflict(conflict) => {
                    let nonterminal = &checked.analysis.bnf[conflict.nonterminal];
                    nonterminal.source == rule && nonterminal.role == Role::Tail
                }
                _ => false,
            });
            let needs_levels = has_conflict_in_loop
                || written[rule].has_operators()
                || Family::new(checked, rule).misleading_pair().is_some();
            if !needs_levels {
                continue;
            }
            if let Some(help) = self.operator_levels_help(rule, pending) {
                return Some(help);
            }
        }
        None
    }
}
