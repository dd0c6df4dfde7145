//! Works out the types in the signature of a template's use.
//!
//! In a type, each parameter of the template stands for the type of its argument. With
//! `list<X> -> Vec<X>` and `expr -> i64`, the use `list<expr?>` has the type `Vec<Option<i64>>`.

use super::lower::Lowering;
use crate::report::Place;
use crate::syntax::Code;
use crate::syntax::ast::{Count, Element, ElementKind, Matcher, Name, Rule};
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
        let tokens = replace(ty.tokens.clone(), &mut |before, rest| {
            // In `module::X` and in the lifetime `'X`, the name is not the parameter.
            if is_sign(before, ':') || is_sign(before, '\'') {
                return Replacement::Keep;
            }
            match parameter_index(template, &rest[0]) {
                Some(index) => Replacement::With(1, self.type_of(&arguments[index])),
                None => Replacement::Keep,
            }
        });
        Code::from_stream(tokens, ty.place).unwrap_or_else(|_| ty.clone())
    }

    /// The type of an element's value.
    fn type_of(&mut self, element: &Element) -> TokenStream {
        let runtime = &self.input.runtime;
        match &element.kind {
            ElementKind::Literal(_) | ElementKind::Text => self.text_type(),
            ElementKind::Empty => quote!(()),
            ElementKind::Span => quote!(#runtime::Span),
            ElementKind::Action { .. } => self.report_hidden_type(element.place),
            ElementKind::Repeat(repeat) => {
                let item = self.type_of(&repeat.item);
                if repeat.count == Count::Optional {
                    quote!(::core::option::Option<#item>)
                } else {
                    quote!(#runtime::__private::Vec<#item>)
                }
            }
            // All alternatives of a group have the same type, so the first is enough.
            ElementKind::Group(alternatives) => {
                self.type_of_sequence(&alternatives[0].elements, element.place)
            }
            ElementKind::Name {
                name,
                template_arguments,
                ..
            } => self.type_of_name(name, template_arguments),
        }
    }

    /// The type of one alternative of the group at `place`.
    fn type_of_sequence(&mut self, elements: &[Element], place: Place) -> TokenStream {
        if elements.last().is_some_and(Element::is_action) {
            return self.report_hidden_type(place);
        }
        let mut types = Vec::new();
        for index in self.valued_elements(elements, None) {
            types.push(self.type_of(&elements[index]));
        }
        match types.as_slice() {
            [single] => quote!(#single),
            _ => quote!((#(#types),*)),
        }
    }

    /// The type of a token, a rule or a use of a template. An unknown name has the type `()`.
    fn type_of_name(&mut self, name: &Name, template_arguments: &[Element]) -> TokenStream {
        if let Some(token) = self.token_table.named(&name.text) {
            return self.type_of_token(&self.token_table.tokens[token].matcher);
        }
        let Some(instance) = self.instance(name, template_arguments) else {
            return quote!(());
        };
        let signature = self.bnf[instance].signature.as_ref();
        match signature.and_then(|signature| signature.ty.as_ref()) {
            Some(ty) => ty.tokens.clone(),
            None => quote!(()),
        }
    }

    /// The value of a token is its text. That of an external token is its payload, or else the
    /// lexer's token itself.
    fn type_of_token(&self, matcher: &Matcher) -> TokenStream {
        let Matcher::External(external) = matcher else {
            return self.text_type();
        };
        match external.payload.as_ref().or(self.input.external.as_ref()) {
            Some(ty) => ty.tokens.clone(),
            None => TokenStream::new(),
        }
    }

    /// The type of a slice of the input.
    fn text_type(&self) -> TokenStream {
        if self.input.attributes.bytes {
            quote!(&'input [u8])
        } else {
            quote!(&'input str)
        }
    }

    /// Reports an argument whose value comes from an action, and returns a type to go on with.
    fn report_hidden_type(&mut self, place: Place) -> TokenStream {
        self.report.error(
            place,
            "the template needs this argument's type, which an action hides: \
             make it a rule with a type",
        );
        quote!(())
    }
}

/// Which parameter of `template` the token `tree` names, if any.
fn parameter_index(template: &Rule, tree: &TokenTree) -> Option<usize> {
    let TokenTree::Ident(ident) = tree else {
        return None;
    };
    template
        .template_parameters
        .iter()
        .position(|parameter| parameter.ident == *ident)
}
