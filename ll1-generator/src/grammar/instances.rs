//! Makes the nonterminal of a rule, or of a template with particular arguments.
//!
//! Either is called an instance. Uses of a template that are written alike share an instance, so a
//! template can call itself. One that calls itself with a growing argument, such as
//! `t<X> = X t<(X X)>;`, would never end, and is stopped by the limits that are checked here.

use super::lower::{Lowering, PendingRule};
use super::{Nonterminal, NonterminalId, Origin, Role, Signature, templates};
use crate::ids::next_id;
use crate::limits;
use crate::syntax::ast::{Detail, Element, Name, Parameter, Rule};
use std::rc::Rc;

impl Lowering<'_> {
    /// The nonterminal for `name<arguments>`. If it is new, its body is queued to be lowered later.
    ///
    /// Returns `None` if no rule has that name, and also after reporting bad arguments.
    pub(super) fn instance(&mut self, name: &Name, arguments: &[Element]) -> Option<NonterminalId> {
        let declaration = *self.declarations.get(&name.text)?;
        let rule = &self.input.rules[declaration];
        let full_text = name.text_with_arguments(arguments, Detail::All);
        if let Some(&existing) = self.instances.get(&full_text) {
            return Some(existing);
        }
        if let Some(message) = self.instance_error(rule, arguments.len(), &full_text) {
            self.report.error(name.place(), message);
            return None;
        }

        // The signature comes before the id, because its types can create other instances.
        let signature = self.signature(declaration, arguments);
        let id = next_id(&self.bnf);
        let requests = self.add_requests(&rule.attributes, Some(id));
        let origin = Origin {
            place: rule.name.place(),
            text: name.text_with_arguments(arguments, Detail::Symbols),
            full_text: full_text.clone(),
        };
        self.bnf.push(Nonterminal {
            role: Role::Rule,
            owner: id,
            source: id,
            inputs: 0,
            origin: Rc::new(origin),
            signature: Some(Rc::new(signature)),
            requests,
            productions: Vec::new(),
        });
        self.instances.insert(full_text, id);

        let mut template_depth = self.template_depth;
        if !arguments.is_empty() {
            template_depth += 1;
        }
        self.pending.push_back(PendingRule {
            id,
            alternatives: templates::substitute(rule, arguments),
            template_depth,
        });
        Some(id)
    }

    /// The signature of the rule at the index `declaration`, with these template arguments.
    fn signature(&mut self, declaration: usize, arguments: &[Element]) -> Signature {
        let rule = &self.input.rules[declaration];
        let mut parameters = Vec::new();
        for parameter in &rule.parameters {
            parameters.push(Parameter {
                ty: self.substitute_type(&parameter.ty, rule, arguments),
                ..parameter.clone()
            });
        }
        let ty = rule
            .ty
            .as_ref()
            .map(|ty| self.substitute_type(ty, rule, arguments));
        Signature {
            declaration,
            parameters,
            ty,
        }
    }

    /// Why `rule` cannot get a new instance, which has `given` arguments and this full text.
    fn instance_error(&self, rule: &Rule, given: usize, full_text: &str) -> Option<String> {
        let name = &rule.name.text;
        let wanted = rule.template_parameters.len();
        if wanted == 0 {
            if given == 0 {
                return None;
            }
            return Some(format!(
                "`{name}` is not a template: remove the `<…>`, or bind a value as `name:element`"
            ));
        }
        if wanted != given {
            return Some(format!(
                "the template `{name}` takes {wanted} in `<…>`, but has {given} here"
            ));
        }
        let limit = self.exceeded_template_limit(full_text)?;
        Some(format!(
            "expanding `{name}` goes past the limit of {limit}: \
             does it use itself with a growing argument?"
        ))
    }

    /// Describes the limit that one more use of a template would exceed, if there is one.
    fn exceeded_template_limit(&self, full_text: &str) -> Option<String> {
        if self.template_depth >= limits::TEMPLATE_DEPTH {
            let limit = limits::TEMPLATE_DEPTH;
            return Some(format!("{limit} templates inside one another"));
        }
        if full_text.len() > limits::TEMPLATE_TEXT {
            let limit = limits::TEMPLATE_TEXT;
            return Some(format!("{limit} characters of template arguments"));
        }
        // Plain rules are instances too, but the limit is not meant for them.
        if self.instances.len() > limits::TEMPLATE_INSTANCES + self.input.rules.len() {
            let limit = limits::TEMPLATE_INSTANCES;
            return Some(format!("{limit} uses of templates"));
        }
        None
    }
}
