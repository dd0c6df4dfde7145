//! Expands a template: puts its arguments for its parameters in its alternatives.

use crate::syntax::ast::{Alternative, Element, ElementKind, Rule};

/// The template's alternatives with `arguments` in place.
pub fn substitute(template: &Rule, arguments: &[Element]) -> Vec<Alternative> {
    let mut alternatives = template.alternatives.clone();
    alternatives
        .iter_mut()
        .flat_map(|alternative| &mut alternative.elements)
        .for_each(|element| substitute_in(element, template, arguments));
    alternatives
}

fn substitute_in(element: &mut Element, template: &Rule, values: &[Element]) {
    let visit = |element: &mut Element| substitute_in(element, template, values);
    match &mut element.kind {
        ElementKind::Group(alternatives) => alternatives
            .iter_mut()
            .flat_map(|alternative| &mut alternative.elements)
            .for_each(visit),
        ElementKind::Repeat(repeat) => [&mut repeat.item]
            .into_iter()
            .chain(&mut repeat.separator)
            .for_each(visit),
        ElementKind::Name {
            name,
            template_arguments,
            arguments,
            level,
        } => {
            template_arguments.iter_mut().for_each(visit);
            let Some(index) = template
                .template_parameters
                .iter()
                .position(|parameter| parameter.text == name.text)
            else {
                return;
            };
            let mut value = values[index].kind.clone();
            // `E[depth]` and `E<x>` apply to the rule that `E` stands for.
            if let ElementKind::Name {
                template_arguments: inner_templates,
                arguments: inner,
                level: inner_level,
                ..
            } = &mut value
            {
                inner_templates.append(template_arguments);
                *inner = arguments.take().or(inner.take());
                *inner_level = level.or(*inner_level);
            }
            element.kind = value;
        }
        _ => {}
    }
}
