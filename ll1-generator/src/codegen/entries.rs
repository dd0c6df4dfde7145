//! What each `pub` rule gets: its entry function, and a module of the same name for the rest.

use super::bridge::{Bridge, Generics, Imported};
use super::types::{Type, generics, is_portable};
use super::{Context, docs, names, number};
use crate::grammar::{NonterminalId, Signature};
use crate::syntax::ast::Parameter;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

/// What all the ways to run a start symbol's actions have in common.
pub(super) struct Entry<'a> {
    pub context: &'a Context<'a>,
    /// The rule's name, at its declaration.
    pub name: &'a Ident,
    index: Literal,
    /// Its place in the tables.
    pub address: TokenStream,
    pub aliases: TokenStream,
    lifetimes: Vec<String>,
    bounds: Vec<TokenStream>,
    output: Spelt,
    /// The states and then the rule's own, each with whether it is a state.
    parameters: Vec<(Ident, Spelt, bool)>,
    pub lexer_token: Option<Spelt>,
}

/// A type by itself, or an alias in the rule's module.
#[derive(Clone, Default)]
pub(super) struct Spelt {
    tokens: TokenStream,
    is_alias: bool,
}

/// Where a function of an entry stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Module,
    Rule,
}

impl<'a> Entry<'a> {
    fn new(
        context: &'a Context<'a>,
        index: usize,
        signature: &Signature,
        bridge: &mut Bridge,
    ) -> Self {
        let (runtime, address) = (
            context.runtime,
            number(
                context
                    .parts
                    .program
                    .entries
                    .get(index)
                    .map_or(0, |entry| entry.index()),
            ),
        );
        let mut entry = Entry {
            context,
            name: &context.names.rules[signature.declaration],
            index: number(index),
            address: quote!(#runtime::__private::Address(#address)),
            aliases: TokenStream::new(),
            lifetimes: vec!["input".into()],
            bounds: Vec::new(),
            output: Spelt {
                tokens: quote!(()),
                is_alias: false,
            },
            parameters: Vec::new(),
            lexer_token: None,
        };
        if let Some(ty) = &signature.ty {
            let doc = format!(
                "The rule's value:\n\n{}",
                docs::fenced(&docs::tidy(&ty.text))
            );
            entry.output = entry.spell("Output", Type::of_value(ty), Some(doc), bridge);
        }
        for (index, (parameter, ty, is_state)) in parameters(context, signature).enumerate() {
            let spelt = entry.spell(
                &format!(
                    "{}{index}",
                    names::spell_out(parameter.name.text.as_bytes())
                ),
                ty,
                None,
                bridge,
            );
            // After an error two of the user's names may be the same.
            let name = if context.parts.functions.is_empty() {
                format_ident!("argument{index}")
            } else {
                parameter.name.ident.clone()
            };
            entry.parameters.push((name, spelt, is_state));
        }
        entry.lexer_token = context
            .input
            .external
            .as_ref()
            .map(|ty| entry.spell("LexerToken", Type::of_value(ty), None, bridge));
        entry
    }

    /// Declares an alias for `ty` where the module cannot name it, and in any case if it has a `doc`.
    fn spell(&mut self, name: &str, ty: Type, doc: Option<String>, bridge: &mut Bridge) -> Spelt {
        // The tools take a lexer's tokens too, and know nothing of the grammar's parameters.
        let known = if name == "LexerToken" {
            &Generics::default()
        } else {
            &self.context.generics
        };
        let (name, is_portable) = (Ident::new(name, Span::call_site()), is_portable(&ty.tokens));
        let own = if is_portable {
            generics(&ty.lifetimes)
                .into_iter()
                .map(|it| quote!(#it,))
                .collect()
        } else {
            known.named(&ty.lifetimes, false)
        };
        self.lifetimes.extend_from_slice(&ty.lifetimes);
        let Imported { tokens, bound } = bridge.import(ty, known, self.context.runtime);
        let is_alias = !is_portable && (bound.is_some() || known.is_empty());
        self.bounds.extend(bound);
        match doc {
            Some(doc) if is_alias || is_portable => self
                .aliases
                .extend(quote!(#[doc = #doc] pub type #name<#own> = #tokens;)),
            None if is_alias => self
                .aliases
                .extend(quote!(#[doc(hidden)] pub type #name<#own> = #tokens;)),
            _ => {}
        }
        Spelt {
            tokens: if is_alias {
                quote!(#name<#own>)
            } else {
                tokens
            },
            is_alias,
        }
    }

    pub fn ty(&self, Spelt { tokens, is_alias }: &Spelt, scope: Scope) -> TokenStream {
        let name = self.name;
        if *is_alias && scope == Scope::Module {
            quote!(#name::#tokens)
        } else {
            tokens.clone()
        }
    }

    pub fn output(&self, scope: Scope) -> TokenStream {
        self.ty(&self.output, scope)
    }

    /// In a generic grammar a bound has to name the lifetime of the states.
    fn parameter_types(&self, scope: Scope) -> impl Iterator<Item = TokenStream> {
        let lifetime = (!self.context.generics.is_empty()).then(|| quote!('state));
        self.parameters.iter().map(move |(_, spelt, is_state)| {
            let ty = self.ty(spelt, scope);
            if *is_state {
                quote!(&#lifetime mut #ty)
            } else {
                ty
            }
        })
    }

    /// The lifetimes and types after a function's name.
    pub fn generics(&self) -> TokenStream {
        let has_state = !self.context.generics.is_empty() && !self.context.input.states.is_empty();
        let lifetimes: Vec<String> = self
            .lifetimes
            .iter()
            .cloned()
            .chain(has_state.then(|| "state".into()))
            .collect();
        self.context.generics.named(&lifetimes, true)
    }

    pub fn parameters(&self, scope: Scope) -> TokenStream {
        let (names, types) = (
            self.parameters.iter().map(|parameter| &parameter.0),
            self.parameter_types(scope),
        );
        quote!(#(#names: #types),*)
    }

    /// The trait that runs the rule's function.
    fn entered(&self, scope: Scope) -> TokenStream {
        let Context {
            runtime, generics, ..
        } = self.context;
        let (index, key, types, output) = (
            &self.index,
            generics.key(),
            self.parameter_types(scope),
            self.output(scope),
        );
        let cursor = match self.lexer_token.as_ref().map(|token| self.ty(token, scope)) {
            Some(token) => quote!(#runtime::__private::ExternalParser<'lexer, #token>),
            None => {
                let path = scope.path();
                quote!(#runtime::__private::Parser<'input, #path Token>)
            }
        };
        quote!(#runtime::__private::Entered<#index, #key, #cursor, (#(#types,)*), #output>)
    }

    /// The bounds of the grammar's parameters can only be named outside, so this asks for what needs them.
    pub fn where_clause(&self, scope: Scope) -> Option<TokenStream> {
        let (path, bounds, entered) = (scope.path(), &self.bounds, self.entered(scope));
        let sized = self.parameter_types(scope).chain([self.output(scope)]);
        (!self.context.generics.is_empty()).then(|| quote!(where #(#path Rule: #bounds,)* #(#sized: ::core::marker::Sized,)* #path Rule: for<'lexer> #entered))
    }

    /// The closure that runs the rule on a cursor.
    pub fn runner(&self, scope: Scope) -> TokenStream {
        let (path, names) = (
            scope.path(),
            self.parameters.iter().map(|parameter| &parameter.0),
        );
        let (runtime, index, key) = (
            self.context.runtime,
            &self.index,
            self.context.generics.key(),
        );
        quote!(move |p| <#path Rule as #runtime::__private::Entered<#index, #key, _, _, _>>::run(p, (#(#names,)*)))
    }

    fn function(&self) -> TokenStream {
        let Context {
            runtime, source, ..
        } = self.context;
        let (name, address, scope) = (self.name, &self.address, Scope::Module);
        let (generics, parameters, output) =
            (self.generics(), self.parameters(scope), self.output(scope));
        let (clause, runner) = (self.where_clause(scope), self.runner(scope));
        let Some(token) = self.lexer_token.as_ref().map(|token| self.ty(token, scope)) else {
            return quote! {
                fn #name<#generics>(text: &'input #source, #parameters) -> ::core::result::Result<#output, #runtime::Error> #clause {
                    #runtime::__private::Parser::<Token>::parse(text, #address, #runner)
                }
            };
        };
        quote! {
            fn #name<#generics Shape>(tokens: impl ::core::iter::IntoIterator<Item: #runtime::TokenItem<#token, Shape>>, #parameters)
            -> ::core::result::Result<#output, #runtime::Error> #clause {
                let (tables, kind_of) = (<Token as #runtime::__private::Kind>::tables(), <Token as #runtime::__private::Classifies<#token>>::kind_of);
                #runtime::__private::ExternalParser::parse(tables, tokens, kind_of, #address, #runner)
            }
        }
    }
}

impl Scope {
    /// The way to the generated module.
    pub fn path(self) -> Option<TokenStream> {
        (self == Scope::Rule).then(|| quote!(super::))
    }
}

/// The states and the rule's own parameters, each with its type and whether it is a state.
fn parameters<'p>(
    context: &'p Context<'_>,
    signature: &'p Signature,
) -> impl Iterator<Item = (&'p Parameter, Type, bool)> {
    let states = context
        .input
        .states
        .iter()
        .map(|state| (state, Type::of_value(&state.ty), true));
    states.chain(
        signature
            .parameters
            .iter()
            .map(|parameter| (parameter, Type::new(&parameter.ty, Some("call")), false)),
    )
}

impl Context<'_> {
    pub(super) fn entries(&self, bridge: &mut Bridge) -> TokenStream {
        let starts = self.parts.grammar.starts.iter().enumerate();
        starts
            .filter_map(|(index, &id)| {
                Some(self.entry(
                    index,
                    id,
                    self.parts.grammar.written[id].signature.as_ref()?,
                    bridge,
                ))
            })
            .collect()
    }

    fn entry(
        &self,
        index: usize,
        id: NonterminalId,
        signature: &Signature,
        bridge: &mut Bridge,
    ) -> TokenStream {
        let (rule, entry) = (
            &self.input.rules[signature.declaration],
            Entry::new(self, index, signature, bridge),
        );
        bridge
            .implementations
            .extend(self.implementation(index, id, signature));
        // The signature can only show aliases of the user's types.
        let listed = parameters(self, signature).map(|(it, _, is_state)| {
            format!(
                "{}: {}{}",
                it.name.text,
                if is_state { "&mut " } else { "" },
                docs::tidy(&it.ty.text)
            )
        });
        let bounds = self
            .input
            .generics
            .iter()
            .map(|generic| docs::tidy(&generic.declaration.text));
        let listed: Vec<String> = bounds
            .chain(listed)
            .chain(
                signature
                    .ty
                    .iter()
                    .map(|ty| format!("-> {}", docs::tidy(&ty.text))),
            )
            .collect();
        let listed = (!listed.is_empty())
            .then(|| format!("\n# Types\n{}", docs::fenced(&listed.join("\n"))))
            .into_iter();
        let (own, table) = (
            docs::own_or(&rule.attributes, &format!("The rule `{}`.", rule.name.text)),
            &self.docs[signature.declaration],
        );
        let (visibility, lints) = (
            inner_visibility(rule.visibility.as_ref()),
            super::lints(&rule.attributes),
        );
        let summary = format!("More ways to read a `{}`.", rule.name.text);
        let (name, function, aliases, tools) =
            (entry.name, entry.function(), &entry.aliases, entry.tools());
        quote! {
            #own #table
            #(#[doc = #listed])*
            ///
            /// # Errors
            /// The first error in the input.
            #[allow(dead_code, non_snake_case, clippy::too_many_arguments)]
            #lints
            #visibility #function

            #[doc = #summary]
            #[allow(non_snake_case)]
            #visibility mod #name { #aliases #tools }
        }
    }

    /// The `impl` outside the module by which an entry calls its rule's function.
    fn implementation(
        &self,
        index: usize,
        id: NonterminalId,
        signature: &Signature,
    ) -> TokenStream {
        let mut lifetimes: Vec<String> = vec!["input".into(), "state".into(), "lexer".into()];
        let mut spell = |ty: Type| {
            lifetimes.extend(ty.lifetimes);
            ty.tokens
        };
        let types: Vec<TokenStream> = parameters(self, signature)
            .map(|(_, ty, is_state)| {
                let ty = spell(ty);
                if is_state {
                    quote!(&'state mut (#ty))
                } else {
                    ty
                }
            })
            .collect();
        let output = signature
            .ty
            .as_ref()
            .map_or(quote!(()), |ty| spell(Type::of_value(ty)));
        let cursor = self
            .input
            .external
            .as_ref()
            .map(|ty| spell(Type::of_value(ty)))
            .map_or(
                quote!(__Parser<'input>),
                |token| quote!(__ll1::ExternalParser<'lexer, #token>),
            );
        let names: Vec<Ident> = (0..types.len())
            .map(|index| format_ident!("argument{index}"))
            .collect();
        let (states, arguments) = names.split_at(self.input.states.len());
        let (declared, key, clause) = (
            self.generics.declared(&lifetimes),
            self.generics.key(),
            &self.generics.where_clause,
        );
        let address = number(
            self.parts
                .program
                .entries
                .get(index)
                .map_or(0, |entry| entry.index()),
        );
        let begin = self
            .needs_predictor
            .then(|| quote!(<__Rules<#key>>::__begin(#address, #(#states,)* p);));
        let (module, index, function) =
            (self.parts.module, number(index), &self.names.functions[id]);
        let (level, then) = (self.takes_level(id).then(|| quote!(0,)), self.then(id));
        quote! {
            #[doc(hidden)]
            impl #declared __ll1::Entered<#index, #key, #cursor, (#(#types,)*), #output> for #module::Rule #clause {
                #[inline(always)]
                fn run(p: &mut #cursor, (#(#names,)*): (#(#types,)*)) -> __ll1::Parsed<#output> {
                    #begin
                    <__Rules<#key>>::#function(#(#arguments,)* #level #(#states,)* p #then)
                }
            }
        }
    }
}

/// A rule's visibility, as an item of the generated module. `pub(self)` would leave it no user.
fn inner_visibility(written: Option<&TokenStream>) -> TokenStream {
    match written
        .map(|tokens| tokens.to_string().replace(' ', ""))
        .as_deref()
    {
        Some("pub") | None => quote!(pub),
        Some("pub(self)") => quote!(pub(super)),
        _ => quote!(#written),
    }
}
