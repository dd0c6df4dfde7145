//! Declares the names of rules, and resolves the names that alternatives use.
//!
//! Rules, templates and tokens share one namespace.

use super::lower::Lowering;
use super::{Call, NonterminalId, Symbol};
use crate::report::suggestion;
use crate::syntax::ast::{Element, Name, Parameter, Rule};
use crate::syntax::{Code, advice_on_square_brackets};
use std::rc::Rc;

impl<'a> Lowering<'a> {
    /// Declares all rules and templates, and gives each rule its nonterminal, in order. Returns the
    /// start symbols.
    pub(super) fn declare_rules(&mut self) -> Vec<NonterminalId> {
        let input = self.input;
        self.check_distinct(input.states.iter().map(|state| &state.name));
        let mut starts = Vec::new();
        for (index, rule) in input.rules.iter().enumerate() {
            if let Some(advice) = self.advice_on_taken_name(&rule.name.text) {
                let message = format!("`{}` is declared twice: {advice}", rule.name.text);
                self.report.error(rule.name.place(), message);
                continue;
            }
            self.declarations.insert(rule.name.text.clone(), index);
            self.check_parameter_names(rule);
            if let Some(start) = self.instantiate_declared_rule(rule) {
                starts.push(start);
            }
        }
        starts
    }

    /// The rule or template that is declared with `name`.
    pub(super) fn rule_named(&self, name: &str) -> Option<&'a Rule> {
        let index = *self.declarations.get(name)?;
        Some(&self.input.rules[index])
    }

    /// What to tell the user if a rule or a token has `name` already.
    fn advice_on_taken_name(&self, name: &str) -> Option<&'static str> {
        if self.declarations.contains_key(name) {
            Some("join the alternatives with `|`")
        } else if self.token_table.named(name).is_some() {
            Some("it is a token too")
        } else {
            None
        }
    }

    fn check_parameter_names(&mut self, rule: &Rule) {
        self.check_distinct(rule.template_parameters.iter());
        if !rule.parameters.is_empty() {
            // Actions see states and inherited attributes alike as variables.
            let variables = self.input.states.iter().chain(&rule.parameters);
            self.check_distinct(variables.map(|variable| &variable.name));
        }
    }

    /// Reports each of `names` that repeats an earlier one.
    fn check_distinct<'n>(&mut self, names: impl Iterator<Item = &'n Name>) {
        let mut seen: Vec<&str> = Vec::new();
        for name in names {
            if seen.contains(&name.text.as_str()) {
                let message = format!(
                    "`{}` is declared twice: give one of them another name",
                    name.text
                );
                self.report.error(name.place(), message);
            }
            seen.push(&name.text);
        }
    }

    /// Gives `rule` its nonterminal, unless it is a template. Returns the nonterminal only if it is
    /// a start symbol.
    fn instantiate_declared_rule(&mut self, rule: &Rule) -> Option<NonterminalId> {
        let name = &rule.name;
        let is_public = rule.visibility.is_some();
        if !rule.template_parameters.is_empty() {
            if is_public {
                self.report.error(
                    name.place(),
                    "a template cannot be `pub`: make a `pub` rule that uses it",
                );
            }
            return None;
        }
        let id = self.instance(name, &[]);
        if !is_public {
            return None;
        }
        if self.is_generated_item(&name.text) {
            let message = format!(
                "`{}` is a generated item: give this `pub` rule another name",
                name.text
            );
            self.report.error(name.place(), message);
            return None;
        }
        id
    }

    /// Whether the generated module has an item `name`, whatever the rules are.
    fn is_generated_item(&self, name: &str) -> bool {
        match name {
            "Token" | "Rule" | "GRAMMAR" => true,
            "ast" => self.input.attributes.ast.is_some(),
            _ => false,
        }
    }

    /// The symbol for `name<template_arguments>[arguments]` in a rule. If there is none, an error
    /// has been reported, either here or for the declaration.
    pub(super) fn resolve(
        &mut self,
        name: &Name,
        template_arguments: &[Element],
        arguments: Option<&Rc<Code>>,
    ) -> Option<Symbol> {
        if let Some(token) = self.token_table.named(&name.text) {
            if !template_arguments.is_empty() {
                let message = format!(
                    "`{}` is a token, not a template: remove the `<…>`",
                    name.text
                );
                self.report.error(name.place(), message);
            }
            self.check_arguments(name, &[], arguments);
            return Some(Symbol::Token(token));
        }

        let Some(rule) = self.rule_named(&name.text) else {
            self.report_unknown_name(name);
            return None;
        };
        let is_broken = rule.alternatives.is_empty();
        if is_broken {
            return None;
        }
        for argument in template_arguments {
            self.warn_of_unknown_names(argument);
        }
        let callee = self.instance(name, template_arguments)?;
        self.check_arguments(name, &rule.parameters, arguments);
        Some(Symbol::Call(Call {
            arguments: arguments.cloned(),
            place: Some(name.place()),
            ..Call::new(callee)
        }))
    }

    /// Checks that a use of `name` has square brackets exactly if `name` has inherited attributes.
    /// The number and the types of the arguments are left to the compiler.
    fn check_arguments(
        &mut self,
        name: &Name,
        parameters: &[Parameter],
        arguments: Option<&Rc<Code>>,
    ) {
        let callee = &name.text;
        match arguments {
            Some(code) if parameters.is_empty() => {
                let advice = advice_on_square_brackets(&code.text);
                let message = format!("`{callee}` inherits nothing: {advice}");
                self.report.error(code.place, message);
            }
            Some(code) if code.uses_span || code.uses_text => self.report.error(
                code.place,
                "`@span` and `@text` cannot stand in arguments: bind one first, as in `at:@span`",
            ),
            None if !parameters.is_empty() => {
                let names: Vec<&str> = parameters
                    .iter()
                    .map(|parameter| parameter.name.text.as_str())
                    .collect();
                let list = names.join(", ");
                let message = format!("`{callee}` inherits attributes: write `{callee}[{list}]`");
                self.report.error(name.place(), message);
            }
            _ => {}
        }
    }

    /// Warns of the undeclared names in a template's argument. An argument that its template never
    /// uses is never resolved, and so gets no error.
    fn warn_of_unknown_names(&mut self, argument: &Element) {
        argument.visit_names(&mut |name| {
            let is_token = self.token_table.named(&name.text).is_some();
            if !is_token && !self.declarations.contains_key(&name.text) {
                let message = format!(
                    "there is no rule or token `{}`, and the template does not use it",
                    name.text
                );
                self.report.warn(name.place(), message);
            }
        });
    }

    fn report_unknown_name(&mut self, name: &Name) {
        let advice = self.advice_on_unknown_name(&name.text);
        let message = format!("there is no rule or token `{}`{advice}", name.text);
        self.report.error(name.place(), message);
        self.unknown_names += 1;
    }

    /// The end of the message about an unknown name. It starts with "; ".
    fn advice_on_unknown_name(&self, name: &str) -> String {
        let fragments = &self.input.fragments;
        if fragments.iter().any(|fragment| fragment.name.text == name) {
            return format!(
                "; a fragment is only a part of patterns: declare `token NAME = r\"(?&{name})\";`"
            );
        }
        if matches!(name, "EOF" | "EOI" | "ENDMARKER") {
            return "; a `pub` rule matches up to the end by itself, \
                    and for a line break or the end write `line **? NL`"
                .into();
        }
        if matches!(name, "INDENT" | "DEDENT") && self.input.external.is_none() {
            return "; declare `indentation NEWLINE, INDENT, DEDENT;`".into();
        }
        let rule_names = self.input.rules.iter().map(|rule| rule.name.text.as_str());
        let similar = suggestion(name, rule_names.chain(self.token_table.names()));
        if similar.is_empty() {
            return format!("; declare it, or write \"{name}\" for the literal");
        }
        similar
    }
}
