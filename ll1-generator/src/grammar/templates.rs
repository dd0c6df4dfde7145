//! Expands a template: puts its arguments in place of its parameters.
//!
//! With `list<X> = X ** ",";` the use `list<expr>` has the one alternative `expr ** ","`.

use crate::syntax::ast::{Alternative, Element, ElementKind, Rule};

/// The alternatives of `template` with `arguments` in place. There must be one argument for each
/// parameter.
pub fn substitute(template: &Rule, arguments: &[Element]) -> Vec<Alternative> {
    debug_assert_eq!(template.template_parameters.len(), arguments.len());
    let substitution = Substitution {
        template,
        arguments,
    };
    let mut alternatives = template.alternatives.clone();
    substitution.apply_to_alternatives(&mut alternatives);
    alternatives
}

struct Substitution<'a> {
    template: &'a Rule,
    arguments: &'a [Element],
}

impl Substitution<'_> {
    fn apply_to_alternatives(&self, alternatives: &mut [Alternative]) {
        for alternative in alternatives {
            for element in &mut alternative.elements {
                self.apply(element);
            }
        }
    }

    /// Replaces the parameters in `element`. The element keeps its binding and its place.
    fn apply(&self, element: &mut Element) {
        match &mut element.kind {
            ElementKind::Group(alternatives) => self.apply_to_alternatives(alternatives),
            ElementKind::Repeat(repeat) => {
                self.apply(&mut repeat.item);
                if let Some(separator) = &mut repeat.separator {
                    self.apply(separator);
                }
            }
            ElementKind::Name {
                name,
                template_arguments,
                ..
            } => {
                for nested in template_arguments {
                    self.apply(nested);
                }
                if let Some(argument) = self.argument_for(&name.text) {
                    let parameter = std::mem::replace(&mut element.kind, argument.kind.clone());
                    carry_over(parameter, &mut element.kind);
                }
            }
            _ => {}
        }
    }

    /// The argument that `name` stands for, if it is a parameter of the template.
    fn argument_for(&self, name: &str) -> Option<&Element> {
        let parameters = &self.template.template_parameters;
        let index = parameters
            .iter()
            .position(|parameter| parameter.text == name)?;
        Some(&self.arguments[index])
    }
}

/// Gives an argument that is a name whatever was written on the `parameter` that it replaces. So
/// `E[depth]`, `E<x>` and `#[level(1)] E` apply to the rule that `E` stands for.
fn carry_over(parameter: ElementKind, argument: &mut ElementKind) {
    let ElementKind::Name {
        template_arguments: added_template_arguments,
        arguments: added_arguments,
        level: added_level,
        ..
    } = parameter
    else {
        return;
    };
    let ElementKind::Name {
        template_arguments,
        arguments,
        level,
        ..
    } = argument
    else {
        return;
    };
    template_arguments.extend(added_template_arguments);
    if added_arguments.is_some() {
        *arguments = added_arguments;
    }
    if added_level.is_some() {
        *level = added_level;
    }
}
