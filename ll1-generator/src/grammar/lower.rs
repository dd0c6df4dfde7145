//! Lowers the rules as written to productions.
//!
//! First every rule that is not a template gets a nonterminal, and its body is put in a queue. Then
//! the bodies are lowered in turn. That adds a helper for each group, optional part and repetition,
//! and queues one more body for each new use of a template.
//!
//! This file has the state and the main loop. The other methods of [`Lowering`] are in `names`,
//! `instances`, `template_types`, `alternatives`, `repetitions`, `values` and `lints`.

use super::token_table::TokenTable;
use super::{
    Bnf, Grammar, NonterminalId, Production, RepeatedList, Request, RequestId, Requests, Symbol,
};
use crate::limits;
use crate::report::{Place, Report};
use crate::syntax::Attributes;
use crate::syntax::ast::{Alternative, Input, Matcher};
use std::collections::{HashMap, VecDeque};

/// Lowers a grammar. Errors go to `report`, and whatever has an error becomes a placeholder token.
pub fn lower<'a>(input: &'a Input, report: &mut Report) -> Grammar<'a> {
    let mut lowering = Lowering::new(input, report);
    lowering.module_requests = lowering.add_requests(&input.attributes, None);
    let starts = lowering.declare_rules();
    while let Some(rule) = lowering.pending.pop_front() {
        lowering.lower_rule(rule);
    }
    lowering.token_table.finish(input, lowering.report);
    Grammar {
        input,
        tokens: lowering.token_table.tokens,
        modes: lowering.token_table.modes,
        written: lowering.bnf,
        starts,
        requests: lowering.requests,
        repeated_lists: lowering.repeated_lists,
        unknown_names: lowering.unknown_names,
    }
}

/// A [`Grammar`] that is being built, and what is needed to build it.
pub(super) struct Lowering<'a> {
    pub input: &'a Input,
    pub report: &'a mut Report,
    pub token_table: TokenTable,
    pub bnf: Bnf,
    requests: Vec<Request>,
    pub repeated_lists: Vec<RepeatedList>,
    /// How many uses of an undeclared name have been reported.
    pub unknown_names: usize,
    /// What the `mod` line asks for every rule.
    module_requests: Requests,
    /// For the name of each rule and template, its index in [`Input::rules`].
    pub declarations: HashMap<String, usize>,
    /// The nonterminal of each rule by its name, and of each use of a template by its full text.
    pub instances: HashMap<String, NonterminalId>,
    pub pending: VecDeque<PendingRule>,
    /// The rule whose body is being lowered.
    pub owner: NonterminalId,
    /// How many uses of templates, one inside another, led to `owner`.
    pub template_depth: usize,
}

/// A rule or a use of a template that has a nonterminal, but no productions yet.
pub(super) struct PendingRule {
    pub id: NonterminalId,
    /// The body, with any template arguments in place.
    pub alternatives: Vec<Alternative>,
    /// How many uses of templates, one inside another, led to it.
    pub template_depth: usize,
}

impl<'a> Lowering<'a> {
    fn new(input: &'a Input, report: &'a mut Report) -> Self {
        let token_table = TokenTable::new(input, report);
        Lowering {
            input,
            report,
            token_table,
            bnf: Vec::new(),
            requests: Vec::new(),
            repeated_lists: Vec::new(),
            unknown_names: 0,
            module_requests: Requests::default(),
            declarations: HashMap::new(),
            instances: HashMap::new(),
            pending: VecDeque::new(),
            owner: NonterminalId(0),
            template_depth: 0,
        }
    }

    /// Gives a rule its productions. It gets at least one, even if it has an error.
    fn lower_rule(&mut self, rule: PendingRule) {
        self.owner = rule.id;
        self.template_depth = rule.template_depth;
        let mut productions = Vec::new();
        if self.bnf.len() > limits::NONTERMINALS {
            self.abandon_remaining_rules(&rule);
        } else {
            for (index, alternative) in rule.alternatives.iter().enumerate() {
                productions.push(self.lower_rule_alternative(alternative, index));
            }
        }
        if productions.is_empty() {
            productions.push(self.placeholder_production());
        }
        self.bnf[rule.id].productions = productions;
    }

    /// Reports that the grammar is too large, and drops the bodies that are still queued. Since a
    /// rule without a body reports nothing, the error comes only once.
    fn abandon_remaining_rules(&mut self, current: &PendingRule) {
        for rule in &mut self.pending {
            rule.alternatives.clear();
        }
        if !current.alternatives.is_empty() {
            let message = format!(
                "the grammar is past the limit of {} rules, groups and repetitions",
                limits::NONTERMINALS
            );
            let place = self.bnf[current.id].origin.place;
            self.report.error(place, message);
        }
    }

    /// Lowers the alternative at `index` of the current rule, or gives a placeholder if it is
    /// broken.
    fn lower_rule_alternative(&mut self, alternative: &Alternative, index: usize) -> Production {
        let tokens_before = self.token_table.tokens.len();
        let production = self.lower_alternative(alternative, self.owner, index);
        // An element that could not be resolved has left a broken token in the table.
        let has_broken_element = self.token_table.tokens[tokens_before..]
            .iter()
            .any(|token| matches!(token.matcher, Matcher::Broken));
        if alternative.is_broken || has_broken_element {
            return self.placeholder_production();
        }
        production
    }

    /// A production that stands for something broken in the current rule. Its only symbol is a
    /// token like no other, so it causes no conflict for which something else would be blamed.
    fn placeholder_production(&mut self) -> Production {
        let place = self.bnf[self.owner].origin.place;
        let token = self.token_table.add_placeholder(place);
        Production::new(vec![Symbol::Token(token)], None)
    }

    /// Records the requests among the attributes of the rule `owner`, or of the `mod` line. Returns
    /// them, with those of the `mod` line filling the gaps.
    pub fn add_requests(
        &mut self,
        attributes: &Attributes,
        owner: Option<NonterminalId>,
    ) -> Requests {
        let mut requests = self.module_requests;
        if let Some((count, place)) = attributes.lookahead {
            let request = self.add_request("lookahead", place, owner);
            requests.lookahead = Some((count, request));
        }
        if let Some(place) = attributes.left_recursive {
            requests.left_recursive = Some(self.add_request("left_recursive", place, owner));
        }
        if let Some(place) = attributes.left_factor {
            requests.left_factor = Some(self.add_request("left_factor", place, owner));
        }
        if let Some(place) = attributes.greedy {
            requests.greedy = Some(self.add_request("greedy", place, owner));
        }
        requests
    }

    /// Records the `#[greedy]` of an alternative or a repetition in the current rule, if it has
    /// one.
    pub fn add_greedy_request(&mut self, greedy: Option<Place>) -> Option<RequestId> {
        let place = greedy?;
        Some(self.add_request("greedy", place, Some(self.owner)))
    }

    fn add_request(
        &mut self,
        attribute: &'static str,
        place: Place,
        owner: Option<NonterminalId>,
    ) -> RequestId {
        let id = self.requests.len();
        self.requests.push(Request {
            attribute,
            place,
            owner,
        });
        id
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{productions, with_grammar};

    fn lowered(source: &str) -> Vec<String> {
        with_grammar(source, |grammar| productions(grammar, &grammar.written))
    }

    #[test]
    fn repetitions_and_templates_become_nonterminals() {
        assert_eq!(
            lowered(r#"pub s = "a"? "b"+;"#),
            ["1 2", "a|", "3", "b 4", "3|"]
        );
        assert_eq!(
            lowered(r#"pub s = t<"a"> t<"b"> t<"a">; t<X> = X X;"#),
            ["1 2 1", "a a", "b b"]
        );
    }
}
