//! Lowers the rules as written to productions: resolves names, and turns each group, optional
//! part, repetition and use of a template into a nonterminal.

use super::tokens::TokenTable;
use super::{
    Bnf, Call, Grammar, Nonterminal, NonterminalId, Origin, Production, RepeatedList, Request,
    RequestId, Requests, Role, Signature, Symbol, templates,
};
use crate::limits;
use crate::report::{Place, Report, suggestion};
use crate::syntax::ast::{Alternative, Detail, Element, Input, Matcher, Name, Parameter};
use crate::syntax::{Attributes, Code, optional_habit};
use std::collections::HashMap;
use std::rc::Rc;

pub fn lower<'a>(input: &'a Input, report: &mut Report) -> Grammar<'a> {
    let tokens = TokenTable::new(input, report);
    let mut lowering = Lowering {
        input,
        report,
        tokens,
        bnf: Vec::new(),
        requests: Vec::new(),
        repeated_lists: Vec::new(),
        unknown_names: 0,
        defaults: Requests::default(),
        declarations: HashMap::new(),
        instances: HashMap::new(),
        pending: Vec::new(),
        owner: NonterminalId(0),
        template_depth: 0,
    };
    lowering.defaults = lowering.requests_of(&input.attributes, None);
    let starts = lowering.declare_rules();
    let mut done = 0;
    while let Some((owner, alternatives, template_depth)) =
        lowering.pending.get_mut(done).map(std::mem::take)
    {
        (lowering.owner, lowering.template_depth, done) = (owner, template_depth, done + 1);
        lowering.lower_rule(&alternatives);
    }
    lowering.tokens.finish(input, lowering.report);
    let Lowering {
        tokens: TokenTable { tokens, modes, .. },
        bnf,
        requests,
        repeated_lists,
        unknown_names,
        ..
    } = lowering;
    Grammar {
        input,
        tokens,
        modes,
        written: bnf,
        starts,
        requests,
        repeated_lists,
        unknown_names,
    }
}

pub(super) struct Lowering<'a> {
    pub input: &'a Input,
    pub report: &'a mut Report,
    pub tokens: TokenTable,
    pub bnf: Bnf,
    requests: Vec<Request>,
    pub repeated_lists: Vec<RepeatedList>,
    unknown_names: usize,
    /// What the `mod` line asks for every rule.
    defaults: Requests,
    pub declarations: HashMap<String, usize>,
    /// Rules by name, and uses of templates by their text.
    instances: HashMap<String, NonterminalId>,
    pending: Vec<(NonterminalId, Vec<Alternative>, usize)>,
    /// The rule being lowered, and how many templates led to it.
    pub owner: NonterminalId,
    template_depth: usize,
}

impl Lowering<'_> {
    /// Gives every plain rule its nonterminal, in order, and returns the `pub` ones.
    fn declare_rules(&mut self) -> Vec<NonterminalId> {
        let mut starts = Vec::new();
        self.check_distinct(self.input.states.iter().map(|state| &state.name));
        for (index, rule) in self.input.rules.iter().enumerate() {
            let name = &rule.name;
            if self.tokens.named(&name.text).is_some()
                || self.declarations.contains_key(name.text.as_str())
            {
                let advice = if self.declarations.contains_key(name.text.as_str()) {
                    "join the alternatives with `|`"
                } else {
                    "it is a token too"
                };
                self.report.error(
                    name.place(),
                    format!("`{}` is declared twice: {advice}", name.text),
                );
                continue;
            }
            self.declarations.insert(name.text.clone(), index);
            self.check_distinct(rule.template_parameters.iter());
            if !rule.parameters.is_empty() {
                self.check_distinct(
                    self.input
                        .states
                        .iter()
                        .chain(&rule.parameters)
                        .map(|parameter| &parameter.name),
                );
            }
            let instance = rule
                .template_parameters
                .is_empty()
                .then(|| self.instance(name, &[]))
                .flatten();
            match (&rule.visibility, instance) {
                (Some(_), None) => self.report.error(
                    name.place(),
                    "a template cannot be `pub`: make a `pub` rule that uses it",
                ),
                (Some(_), _)
                    if matches!(name.text.as_str(), "Token" | "Rule" | "GRAMMAR")
                        || name.text == "ast" && self.input.attributes.ast.is_some() =>
                {
                    self.report.error(
                        name.place(),
                        format!(
                            "`{}` is a generated item: give this `pub` rule another name",
                            name.text
                        ),
                    );
                }
                (Some(_), Some(instance)) => starts.push(instance),
                (None, _) => {}
            }
        }
        starts
    }

    fn check_distinct<'n>(&mut self, names: impl Iterator<Item = &'n Name>) {
        let mut seen: Vec<&str> = Vec::new();
        for name in names {
            if seen.contains(&name.text.as_str()) {
                self.report.error(
                    name.place(),
                    format!(
                        "`{}` is declared twice: give one of them another name",
                        name.text
                    ),
                );
            }
            seen.push(&name.text);
        }
    }

    pub fn request(
        &mut self,
        attribute: &'static str,
        place: Option<Place>,
        owner: Option<NonterminalId>,
    ) -> Option<RequestId> {
        self.requests.push(Request {
            attribute,
            place: place?,
            owner,
        });
        Some(self.requests.len() - 1)
    }

    fn requests_of(&mut self, attributes: &Attributes, owner: Option<NonterminalId>) -> Requests {
        let lookahead = attributes.lookahead.and_then(|(count, place)| {
            Some((count, self.request("lookahead", Some(place), owner)?))
        });
        Requests {
            left_recursive: self
                .request("left_recursive", attributes.left_recursive, owner)
                .or(self.defaults.left_recursive),
            left_factor: self
                .request("left_factor", attributes.left_factor, owner)
                .or(self.defaults.left_factor),
            greedy: self
                .request("greedy", attributes.greedy, owner)
                .or(self.defaults.greedy),
            lookahead: lookahead.or(self.defaults.lookahead),
        }
    }

    /// The nonterminal of a rule, or of a template with these arguments. Its body is lowered later.
    pub fn instance(&mut self, name: &Name, arguments: &[Element]) -> Option<NonterminalId> {
        let declaration = *self.declarations.get(name.text.as_str())?;
        let rule = &self.input.rules[declaration];
        let text = |detail: Detail| {
            let texts: Vec<String> = arguments
                .iter()
                .map(|argument| argument.text(detail))
                .collect();
            if texts.is_empty() {
                name.text.clone()
            } else {
                format!("{}<{}>", name.text, texts.join(", "))
            }
        };
        let full_text = text(Detail::All);
        if let Some(&known) = self.instances.get(full_text.as_str()) {
            return Some(known);
        }
        if let Some(message) = self.instance_error(
            name,
            rule.template_parameters.len(),
            arguments.len(),
            &full_text,
        ) {
            self.report.error(name.place(), message);
            return None;
        }
        let mut substitute = |ty: &Rc<Code>| self.substitute_type(ty, rule, arguments);
        let parameters = rule
            .parameters
            .iter()
            .map(|parameter| Parameter {
                ty: substitute(&parameter.ty),
                ..parameter.clone()
            })
            .collect();
        let signature = Signature {
            declaration,
            parameters,
            ty: rule.ty.as_ref().map(substitute),
        };
        let id = crate::ids::next_id(&self.bnf);
        let requests = self.requests_of(&rule.attributes, Some(id));
        let origin = Rc::new(Origin {
            place: rule.name.place(),
            text: text(Detail::Symbols),
            full_text: full_text.clone(),
        });
        let signature = Some(Rc::new(signature));
        self.bnf.push(Nonterminal {
            role: Role::Rule,
            owner: id,
            source: id,
            inputs: 0,
            origin,
            signature,
            requests,
            productions: Vec::new(),
        });
        self.instances.insert(full_text, id);
        self.pending.push((
            id,
            templates::substitute(rule, arguments),
            self.template_depth + usize::from(!arguments.is_empty()),
        ));
        Some(id)
    }

    fn instance_error(
        &self,
        name: &Name,
        wanted: usize,
        given: usize,
        text: &str,
    ) -> Option<String> {
        let name = &name.text;
        let past = |limit: String| {
            format!(
                "expanding `{name}` goes past the limit of {limit}: does it use itself with a growing argument?"
            )
        };
        Some(match () {
            () if wanted == 0 && given > 0 => {
                format!(
                    "`{name}` is not a template: remove the `<…>`, or bind a value as `name:element`"
                )
            }
            () if wanted != given => {
                format!("the template `{name}` takes {wanted} in `<…>`, but has {given} here")
            }
            () if given == 0 => return None,
            () if self.template_depth >= limits::TEMPLATE_DEPTH => past(format!(
                "{} templates inside one another",
                limits::TEMPLATE_DEPTH
            )),
            () if text.len() > limits::TEMPLATE_TEXT => past(format!(
                "{} characters of template arguments",
                limits::TEMPLATE_TEXT
            )),
            () if self.instances.len() > limits::TEMPLATE_INSTANCES + self.input.rules.len() => {
                past(format!("{} uses of templates", limits::TEMPLATE_INSTANCES))
            }
            () => return None,
        })
    }

    fn lower_rule(&mut self, alternatives: &[Alternative]) {
        let (rule, place) = (self.owner, self.bnf[self.owner].origin.place);
        let mut productions = Vec::new();
        if self.bnf.len() > limits::NONTERMINALS {
            self.pending
                .iter_mut()
                .for_each(|pending| pending.1.clear());
            if !alternatives.is_empty() {
                self.report.error(
                    place,
                    format!(
                        "the grammar is past the limit of {} rules, groups and repetitions",
                        limits::NONTERMINALS
                    ),
                );
            }
        } else {
            let lower = |(index, alternative): (usize, &Alternative)| {
                let known = self.tokens.tokens.len();
                let production = self.production(alternative, rule, index);
                let is_broken = alternative.is_broken
                    || self.tokens.tokens[known..]
                        .iter()
                        .any(|token| matches!(token.matcher, Matcher::Broken));
                // Nothing else is to be blamed for it, so it becomes a token like no other.
                if is_broken {
                    Production::new(vec![Symbol::Token(self.tokens.placeholder(place))], None)
                } else {
                    production
                }
            };
            productions.extend(alternatives.iter().enumerate().map(lower));
        }
        if productions.is_empty() {
            productions.push(Production::new(
                vec![Symbol::Token(self.tokens.placeholder(place))],
                None,
            ));
        }
        self.bnf[self.owner].productions = productions;
    }

    /// An argument that its template never uses is never resolved, and so gets no error.
    fn warn_of_unknown_names(&mut self, argument: &Element) {
        argument.visit_names(&mut |name| {
            if self.tokens.named(&name.text).is_none()
                && !self.declarations.contains_key(&name.text)
            {
                self.report.warn(
                    name.place(),
                    format!(
                        "there is no rule or token `{}`, and the template does not use it",
                        name.text
                    ),
                );
            }
        });
    }

    fn advice_on_unknown(&self, name: &str, near: String) -> String {
        match name {
        _ if self.input.fragments.iter().any(|fragment| fragment.name.text == name) => {
            format!("; a fragment is only a part of patterns: declare `token NAME = r\"(?&{name})\";`")
        }
        "EOF" | "EOI" | "ENDMARKER" => {
            "; a `pub` rule matches up to the end by itself, and for a line break or the end write `line **? NL`".into()
        }
        "INDENT" | "DEDENT" if self.input.external.is_none() => "; declare `indentation NEWLINE, INDENT, DEDENT;`".into(),
        _ if near.is_empty() => format!("; declare it, or write \"{name}\" for the literal"),
        _ => near,
    }
    }

    /// The symbol for a name in a rule, unless it has an error.
    pub fn resolve(
        &mut self,
        name: &Name,
        template_arguments: &[Element],
        arguments: Option<&Rc<Code>>,
    ) -> Option<Symbol> {
        let text = name.text.as_str();
        let (symbol, parameters) = if let Some(token) = self.tokens.named(text) {
            if !template_arguments.is_empty() {
                self.report.error(
                    name.place(),
                    format!("`{text}` is a token, not a template: remove the `<…>`"),
                );
            }
            (Symbol::Token(token), Vec::new())
        } else if let Some(&declaration) = self.declarations.get(text) {
            let rule = &self.input.rules[declaration];
            if rule.alternatives.is_empty() {
                return None;
            }
            template_arguments
                .iter()
                .for_each(|argument| self.warn_of_unknown_names(argument));
            let callee = self.instance(name, template_arguments)?;
            let call = Call {
                arguments: arguments.cloned(),
                place: Some(name.place()),
                ..Call::new(callee)
            };
            (
                Symbol::Call(call),
                rule.parameters
                    .iter()
                    .map(|parameter| parameter.name.text.as_str())
                    .collect(),
            )
        } else {
            let tokens = self
                .tokens
                .tokens
                .iter()
                .filter_map(|token| token.name.as_ref());
            let known = self
                .input
                .rules
                .iter()
                .map(|rule| &rule.name)
                .chain(tokens)
                .map(|name| name.text.as_str());
            let advice = self.advice_on_unknown(text, suggestion(text, known));
            self.report.error(
                name.place(),
                format!("there is no rule or token `{text}`{advice}"),
            );
            self.unknown_names += 1;
            return None;
        };
        match arguments {
            Some(code) if parameters.is_empty() => self.report.error(
                code.place,
                format!("`{text}` inherits nothing: {}", optional_habit(&code.text)),
            ),
            Some(code) if code.uses_span || code.uses_text => {
                self.report.error(
                    code.place,
                    "`@span` and `@text` cannot stand in arguments: bind one first, as in `at:@span`",
                );
            }
            None if !parameters.is_empty() => {
                self.report.error(
                    name.place(),
                    format!(
                        "`{text}` inherits attributes: write `{text}[{}]`",
                        parameters.join(", ")
                    ),
                );
            }
            _ => {}
        }
        Some(symbol)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{productions, with_grammar};

    #[test]
    fn repetitions_and_templates_become_nonterminals() {
        let lowered =
            |source| with_grammar(source, |grammar| productions(grammar, &grammar.written));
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
