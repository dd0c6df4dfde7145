//! The errors that need neither an example nor a trial: a rule without a sentence, a repetition of
//! something nullable, and what a `#[greedy]` makes unreachable.

use super::{Explainer, origin_of, wording};
use crate::analysis::Starved;
use crate::grammar::{NonterminalId, call_graph};
use crate::graph;
use crate::report::Diagnostic;

impl Explainer<'_> {
    /// Returns the error for nonterminals that all need one another, and so derive no sentence.
    /// `members` is sorted.
    pub(super) fn unproductive_error(&self, members: &[NonterminalId]) -> Diagnostic {
        debug_assert!(members.is_sorted());
        let bnf = self.written.bnf;
        let mut calls = call_graph(bnf);
        for callees in &mut calls {
            callees.retain(|callee| members.binary_search(callee).is_ok());
        }
        let cycle = self.shortest_cycle(&calls, members);

        let origin = &bnf[cycle[0]].origin;
        let rule = &origin.text;
        let chain = wording::chain(&wording::rule_names(bnf, &cycle));
        let quoted_members: Vec<String> = wording::rule_names(bnf, members)
            .iter()
            .map(|name| wording::code(name))
            .collect();
        let any_member = wording::list(&quoted_members, "or");
        let message = format!(
            "`{rule}` derives no sentence: every way through it recurses, as in {chain}\n\
             help: give {any_member} an alternative that ends the recursion"
        );
        Diagnostic::new(origin.place, message)
    }

    /// Returns a shortest cycle along `edges` through the first rule among `members`. That rule is
    /// at both ends of the list.
    pub(super) fn shortest_cycle(
        &self,
        edges: &[Vec<NonterminalId>],
        members: &[NonterminalId],
    ) -> Vec<NonterminalId> {
        let rule = members
            .iter()
            .copied()
            .find(|&id| self.written.bnf[id].is_rule())
            .unwrap_or(members[0]);
        graph::shortest_path(edges, rule, |id| id == rule).unwrap_or(vec![rule, rule])
    }

    /// Returns the error for the loop `id`, which can go round without reading a token.
    pub(super) fn empty_repetition_error(&self, id: NonterminalId) -> Diagnostic {
        let bnf = &self.checked.analysis.bnf;
        let origin = &bnf[id].origin;
        let repetition = wording::code(&origin.text);
        let rule = &bnf[bnf[id].owner].origin.text;
        let message = format!(
            "the repetition {repetition} in `{rule}` could go round for ever: \
             what it repeats can match nothing\n\
             help: make what is repeated need a token; \
             the repetition itself can be the one that matches nothing"
        );
        Diagnostic::new(origin.place, message)
    }

    /// Returns the error for a `#[greedy]` that takes every token that could lead to some
    /// production or symbol. The error underlines the attribute.
    pub(super) fn starved_error(&self, starved: &Starved) -> Diagnostic {
        let grammar = &self.checked.grammar;
        let bnf = &self.checked.analysis.bnf;
        let nonterminal = &bnf[starved.position.nonterminal];
        let production = starved.position.production(bnf);
        let place = grammar.requests[starved.request].place;

        let alternative = wording::code_with_line(origin_of(production, nonterminal), place);
        let unreachable = if !starved.is_production {
            let symbol = &production.symbols[starved.position.index];
            let symbol_text = wording::symbols(grammar, bnf, std::slice::from_ref(symbol));
            format!("`{symbol_text}` in {alternative}")
        } else if production.origin.is_none() {
            format!("the way out of {alternative}")
        } else {
            alternative
        };
        let rule = &bnf[nonterminal.owner].origin.text;
        let message = format!(
            "this #[greedy] leaves {unreachable} unreachable, in `{rule}`: \
             it takes every token that could select it\n\
             help: remove the #[greedy], and mark where the greedy part ends \
             with a token of its own"
        );
        Diagnostic::new(place, message)
    }
}
