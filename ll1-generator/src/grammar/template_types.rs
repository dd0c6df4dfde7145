//! The type of a template's use: each parameter stands for the type of its argument.

use super::lower::Lowering;
use crate::report::Place;
use crate::syntax::Code;
use crate::syntax::ast::{Count, Element, ElementKind, Matcher, Rule};
use crate::syntax::code::{Replacement, is_sign, replace};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use std::rc::Rc;

impl Lowering<'_> {
    /// `ty` with each parameter of `template` replaced by the type of its argument.
    pub(super) fn substitute_type(
        &mut self,
        ty: &Rc<Code>,
        template: &Rule,
        arguments: &[Element],
    ) -> Rc<Code> {
        if arguments.is_empty() {
            return ty.clone();
        }
        let tokens = replace(ty.tokens.clone(), &mut |before, trees| {
            let is_parameter = |parameter: &crate::syntax::ast::Name| matches!(&trees[0], TokenTree::Ident(name) if *name == parameter.ident);
            match template.template_parameters.iter().position(is_parameter) {
                Some(index) if !is_sign(before, ':') && !is_sign(before, '\'') => {
                    Replacement::With(1, self.type_of(&arguments[index]))
                }
                _ => Replacement::Keep,
            }
        });
        Code::new(&tokens.into_iter().collect::<Vec<TokenTree>>(), ty.place)
            .unwrap_or_else(|_| ty.clone())
    }

    fn type_of(&mut self, element: &Element) -> TokenStream {
        let runtime = &self.input.runtime;
        let text = if self.input.attributes.bytes {
            quote!(&'input [u8])
        } else {
            quote!(&'input str)
        };
        match &element.kind {
            ElementKind::Literal(_) | ElementKind::Text => text,
            ElementKind::Empty => quote!(()),
            ElementKind::Span => quote!(#runtime::Span),
            ElementKind::Action { .. } => self.unknown_type(element.place),
            ElementKind::Repeat(repeat) => {
                let item = self.type_of(&repeat.item);
                if repeat.count == Count::Optional {
                    quote!(::core::option::Option<#item>)
                } else {
                    quote!(#runtime::__private::Vec<#item>)
                }
            }
            ElementKind::Group(alternatives) => {
                let elements = &alternatives[0].elements;
                if matches!(
                    elements.last(),
                    Some(Element {
                        kind: ElementKind::Action { .. },
                        ..
                    })
                ) {
                    return self.unknown_type(element.place);
                }
                let types: Vec<TokenStream> = self
                    .valued_elements(elements, None)
                    .iter()
                    .map(|&index| self.type_of(&elements[index]))
                    .collect();
                if types.len() == 1 {
                    quote!(#(#types)*)
                } else {
                    quote!((#(#types),*))
                }
            }
            ElementKind::Name {
                name,
                template_arguments,
                ..
            } => {
                match self
                    .tokens
                    .named(&name.text)
                    .map(|token| &self.tokens.tokens[token].matcher)
                {
                    Some(Matcher::External(external)) => external
                        .payload
                        .as_ref()
                        .or(self.input.external.as_ref())
                        .map(|ty| ty.tokens.clone())
                        .unwrap_or_default(),
                    Some(_) => text,
                    None => {
                        let instance = self.instance(name, template_arguments);
                        let ty = instance
                            .and_then(|instance| self.bnf[instance].signature.as_ref()?.ty.clone());
                        ty.map_or(quote!(()), |ty| ty.tokens.clone())
                    }
                }
            }
        }
    }

    fn unknown_type(&mut self, place: Place) -> TokenStream {
        self.report.error(
            place,
            "the template needs this argument's type, which an action hides: make it a rule with a type",
        );
        quote!(())
    }
}
