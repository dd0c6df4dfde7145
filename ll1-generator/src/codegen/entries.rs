//! The items that each `pub` rule gets: an entry function, and a module of the same name for the
//! tools.
//!
//! The entry function stands in the generated module, and cannot see the rule's own function in
//! the `const _` block. So it calls the runtime's trait `Entered`, which the block implements.

use super::blocks::argument_name;
use super::bridge::Bridge;
use super::entry_signature::{Entry, Scope};
use super::types::Type;
use super::{Context, docs, lints, number};
use crate::grammar::{NonterminalId, Signature};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Context<'_> {
    /// The items of all the `pub` rules. What they need outside the module is added to `bridge`.
    pub(super) fn entries(&self, bridge: &mut Bridge) -> TokenStream {
        let grammar = self.parts.grammar;
        let mut items = TokenStream::new();
        for (index, &rule) in grammar.starts.iter().enumerate() {
            let Some(signature) = &grammar.written[rule].signature else {
                continue;
            };
            let entry = Entry::new(self, index, signature, bridge);
            items.extend(self.entry_items(&entry, signature));
            let implementation = self.entered_impl(index, rule, signature);
            bridge.implementations.extend(implementation);
        }
        items
    }

    /// The function and the module of one `pub` rule, with their documentation.
    fn entry_items(&self, entry: &Entry<'_>, signature: &Signature) -> TokenStream {
        let rule = &self.input.rules[signature.declaration];
        let default_docs = format!("The rule `{}`.", rule.name.text);
        let user_docs = docs::own_or(&rule.attributes, &default_docs);
        let generated_docs = &self.docs[signature.declaration];
        let types_section = self.types_section(signature);
        let lints = lints(&rule.attributes);
        let visibility = inner_visibility(rule.visibility.as_ref());
        let function = entry.function();

        let module_docs = format!("More ways to read a `{}`.", rule.name.text);
        let name = entry.name;
        let aliases = &entry.aliases;
        let tools = entry.tools();
        quote! {
            #user_docs
            #generated_docs
            #types_section
            ///
            /// # Errors
            /// The first error in the input.
            #[allow(dead_code, non_snake_case, clippy::too_many_arguments)]
            #lints
            #visibility #function

            #[doc = #module_docs]
            #[allow(non_snake_case)]
            #visibility mod #name {
                #aliases
                #tools
            }
        }
    }

    /// A section of documentation that lists the entry's types as the user wrote them, since the
    /// function's signature can only show their aliases.
    fn types_section(&self, signature: &Signature) -> Option<TokenStream> {
        let mut lines = Vec::new();
        for generic in &self.input.generics {
            lines.push(docs::tidy(&generic.declaration.text));
        }
        for parameter in self.declared_parameters(signature) {
            let name = &parameter.declaration.name.text;
            let borrow = if parameter.is_state { "&mut " } else { "" };
            let ty = docs::tidy(&parameter.declaration.ty.text);
            lines.push(format!("{name}: {borrow}{ty}"));
        }
        if let Some(ty) = &signature.ty {
            lines.push(format!("-> {}", docs::tidy(&ty.text)));
        }
        if lines.is_empty() {
            return None;
        }
        let section = format!("\n# Types\n{}", docs::fenced(&lines.join("\n")));
        Some(quote!(#[doc = #section]))
    }

    /// The `impl` of `Entered`, through which the entry at `index` calls the function of `rule`.
    fn entered_impl(
        &self,
        index: usize,
        rule: NonterminalId,
        signature: &Signature,
    ) -> TokenStream {
        let mut lifetimes: Vec<String> = vec!["input".into(), "state".into(), "lexer".into()];
        let mut types = Vec::new();
        for parameter in self.declared_parameters(signature) {
            let ty = parameter.ty.note_lifetimes(&mut lifetimes);
            if parameter.is_state {
                types.push(quote!(&'state mut (#ty)));
            } else {
                types.push(ty);
            }
        }
        let output = match &signature.ty {
            Some(ty) => Type::of_value(ty).note_lifetimes(&mut lifetimes),
            None => quote!(()),
        };
        let cursor = match &self.input.external {
            Some(token) => {
                let token = Type::of_value(token).note_lifetimes(&mut lifetimes);
                quote!(__ll1::ExternalParser<'lexer, #token>)
            }
            None => quote!(__Parser<'input>),
        };
        let names: Vec<Ident> = (0..types.len()).map(argument_name).collect();
        let body = self.entered_body(index, rule, &names);
        let holds = self.entered_holds(rule, &types, &names);

        let module = self.parts.module;
        let index = number(index);
        let generics = self.generics.declared(&lifetimes);
        let key = self.generics.key();
        let where_clause = &self.generics.where_clause;
        quote! {
            #[doc(hidden)]
            impl #generics __ll1::Entered<#index, #key, #cursor, (#(#types,)*), #output>
                for #module::Rule
            #where_clause
            {
                #[inline(always)]
                fn run(p: &mut #cursor, (#(#names,)*): (#(#types,)*)) -> __ll1::Parsed<#output> {
                    #body
                }
                #holds
            }
        }
    }

    /// The function `Entered::holds`, if the conditions that read a state can be evaluated before
    /// `rule` runs. `types` and `names` are those of the states, and then of the rule's arguments.
    fn entered_holds(
        &self,
        rule: NonterminalId,
        types: &[TokenStream],
        names: &[Ident],
    ) -> Option<TokenStream> {
        if !self.has_conditions() || !self.has_stable_conditions(rule) {
            return None;
        }
        let states = &names[..self.input.states.len()];
        let key = self.generics.key();
        let source = if self.input.attributes.bytes {
            quote!(__input.bytes)
        } else {
            quote!(__input.text)
        };
        let runtime = self.runtime;
        Some(quote! {
            #[inline]
            fn holds(
                (#(#states,)* ..): &(#(#types,)*),
                __input: __ll1::Input<'_>,
                __token: __ll1::TokenId,
                __span: #runtime::Span,
            ) -> ::core::option::Option<bool> {
                let __text = #source.get(__span.range())?;
                __ll1::Some(<__Rules<#key>>::__conditions(#(&**#states),*)(__token, __text))
            }
        })
    }

    /// The body of `Entered::run`. `names` are the variables that hold the states, and then those
    /// that hold the rule's arguments.
    fn entered_body(&self, index: usize, rule: NonterminalId, names: &[Ident]) -> TokenStream {
        let (states, arguments) = names.split_at(self.input.states.len());
        let key = self.generics.key();
        let mut body = TokenStream::new();
        if self.needs_predictor {
            let address = self.entry_address(index);
            body.extend(quote!(<__Rules<#key>>::__begin(#address, #(#states,)* p);));
        }
        let function = &self.names.functions[rule];
        let level = self.takes_level(rule).then(|| quote!(0,));
        let identity = self.identity_argument(rule);
        body.extend(quote! {
            <__Rules<#key>>::#function(#(#arguments,)* #level #(#states,)* p #identity)
        });
        body
    }
}

impl Entry<'_> {
    /// The function that parses a whole input, without its attributes and visibility.
    fn function(&self) -> TokenStream {
        let runtime = self.context.runtime;
        let source = &self.context.source;
        let name = self.name;
        let address = &self.address;
        let generics = self.generics();
        let parameters = self.parameters(Scope::Module);
        let output = self.output(Scope::Module);
        let where_clause = self.where_clause(Scope::Module);
        let runner = self.runner(Scope::Module);
        match self.lexer_token(Scope::Module) {
            None => quote! {
                fn #name<#generics>(
                    text: &'input #source,
                    #parameters
                ) -> ::core::result::Result<#output, #runtime::Error> #where_clause {
                    #runtime::__private::Parser::<Token>::parse(text, #address, #runner)
                }
            },
            Some(token) => quote! {
                fn #name<#generics Shape>(
                    tokens: impl ::core::iter::IntoIterator<
                        Item: #runtime::TokenItem<#token, Shape>>,
                    #parameters
                ) -> ::core::result::Result<#output, #runtime::Error> #where_clause {
                    let (tables, kind_of) = (
                        <Token as #runtime::__private::Kind>::tables(),
                        <Token as #runtime::__private::Classifies<#token>>::kind_of
                    );
                    #runtime::__private::ExternalParser::parse(
                        tables, tokens, kind_of, #address, #runner
                    )
                }
            },
        }
    }
}

/// The visibility of a rule's items, which stand inside the generated module. `pub(self)` is
/// widened, since it would hide them from the code around the macro.
fn inner_visibility(written: Option<&TokenStream>) -> TokenStream {
    let Some(written) = written else {
        return quote!(pub);
    };
    match written.to_string().replace(' ', "").as_str() {
        "pub" => quote!(pub),
        "pub(self)" => quote!(pub(super)),
        _ => written.clone(),
    }
}
