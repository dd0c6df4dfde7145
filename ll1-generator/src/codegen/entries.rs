//! What each `pub` rule gets: its entry function, and a module of the same name for the rest.

use super::types::{Type, Types, generics};
use super::{Context, docs, names, number};
use crate::grammar::NonterminalId;
use crate::syntax::ast::{Detail, Parameter};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

/// The type aliases in a rule's module.
struct Aliases<'a> {
    types: &'a mut Types,
    runtime: &'a TokenStream,
    items: TokenStream,
    lifetimes: Vec<String>,
}

impl Aliases<'_> {
    /// Declares an alias, and gives it with its lifetimes.
    fn add(&mut self, name: &str, ty: Type, attribute: TokenStream) -> TokenStream {
        let (name, lifetimes) = (Ident::new(name, Span::call_site()), generics(&ty.lifetimes));
        self.lifetimes.extend_from_slice(&ty.lifetimes);
        let target = self.types.import(ty, self.runtime);
        self.items.extend(quote!(#attribute pub type #name<#(#lifetimes),*> = #target;));
        quote!(#name<#(#lifetimes),*>)
    }
}

impl Context<'_> {
    pub(super) fn entries(&self, types: &mut Types) -> TokenStream {
        let (runtime, starts) = (self.runtime, self.parts.grammar.starts.iter().enumerate());
        let entry = |(index, &rule): (usize, &NonterminalId)| {
            let address = number(self.parts.program.entries.get(index).map_or(0, |entry| entry.index()));
            self.entry(rule, address, types)
        };
        let entries: TokenStream = starts.map(entry).collect();
        let texts = self.input.rules.iter().map(|rule| {
            let (name, alternatives) = (
                &rule.name.text,
                rule.alternatives.iter().map(|alternative| alternative.text(Detail::Symbols)),
            );
            quote!(#runtime::__private::RuleText { name: #name, alternatives: &[#(#alternatives),*] })
        });
        quote! {
            #entries
            pub(super) static __RULES: &[#runtime::__private::RuleText] = &[#(#texts),*];
        }
    }

    fn entry(&self, id: NonterminalId, address: Literal, types: &mut Types) -> TokenStream {
        let Context { runtime, source, .. } = self;
        let entry = quote!(#runtime::__private::Address(#address));
        let Some(signature) = &self.parts.grammar.written[id].signature else { return TokenStream::new() };
        let (rule, name, docs) = (
            &self.input.rules[signature.declaration],
            &self.names.rules[signature.declaration],
            &self.docs[signature.declaration],
        );
        let mut aliases =
            Aliases { types, runtime, items: TokenStream::new(), lifetimes: vec!["input".into()] };
        let output = signature.ty.as_ref().map_or(quote!(()), |ty| {
            let doc = format!("The rule's value:\n\n{}", docs::fenced(&docs::tidy(&ty.text)));
            let alias = aliases.add("Output", Type::of_value(ty), quote!(#[doc = #doc]));
            quote!(#name::#alias)
        });
        let (mut parameters, mut passed, mut listed) = (Vec::new(), [Vec::new(), Vec::new()], Vec::new());
        for (index, parameter) in self.input.states.iter().chain(&signature.parameters).enumerate() {
            let is_state = index < self.input.states.len();
            let ty = Type::new(&parameter.ty, Some(if is_state { "input" } else { "call" }));
            let alias = aliases.add(
                &format!("{}{index}", names::spell_out(parameter.name.text.as_bytes())),
                ty,
                quote!(#[doc(hidden)]),
            );
            let variable = self.parameter_name(parameter, index);
            parameters.push(if is_state {
                quote!(#variable: &mut #name::#alias)
            } else {
                quote!(#variable: #name::#alias)
            });
            passed[usize::from(is_state)].push(variable);
            listed.push(format!(
                "{}: {}{}",
                parameter.name.text,
                if is_state { "&mut " } else { "" },
                docs::tidy(&parameter.ty.text)
            ));
        }
        let ([arguments, states], level) = (passed, self.takes_level(id).then(|| quote!(0,)));
        let then = self.then(id);
        let call = quote!(__Rules::#name(#(#arguments,)* #level #(#states,)* p #then));
        let call = if self.is_guided {
            quote!(|p| { __Rules::__begin(#address, #(#states,)* p); #call })
        } else {
            quote!(|p| #call)
        };
        let (input, shape, parse, tools) = match &self.input.external {
            None => {
                let parse = quote!(#runtime::__private::Parser::<__Rules>::parse(text, #entry, #call));
                (quote!(text: &'input #source), None, parse, self.tools(name, &entry))
            }
            Some(ty) => {
                let ty = Type::of_value(ty);
                let lifetimes = generics(&ty.lifetimes);
                let alias = aliases.add("LexerToken", ty, quote!(#[doc(hidden)]));
                let items = |path: TokenStream| quote!(impl ::core::iter::IntoIterator<Item: #runtime::TokenItem<#path #alias, Shape>>);
                let tables = quote!(<Token as #runtime::__private::Kind>::tables());
                let parse = quote!(#runtime::__private::ExternalParser::parse(#tables, tokens, __Rules::__kind_of, #entry, #call));
                let (outer, inner) = (items(quote!(#name::)), items(TokenStream::new()));
                (
                    quote!(tokens: #outer),
                    Some(quote!(Shape)),
                    parse,
                    self.external_tools(name, &entry, quote!(#(#lifetimes,)* Shape), inner),
                )
            }
        };
        let (lifetimes, items, lints) =
            (generics(&aliases.lifetimes), aliases.items, super::lints(&rule.attributes));
        // The signature can only show aliases of the user's types.
        listed.extend(signature.ty.iter().map(|ty| format!("-> {}", docs::tidy(&ty.text))));
        let listed = (!listed.is_empty())
            .then(|| format!("\n# Types\n{}", docs::fenced(&listed.join("\n"))))
            .into_iter();
        let visibility = inner_visibility(rule.visibility.as_ref());
        let summary = format!("More ways to read a `{}`. None of them runs an action.", rule.name.text);
        quote! {
            #docs
            #(#[doc = #listed])*
            ///
            /// # Errors
            /// The first error in the input.
            #lints
            #visibility fn #name<#(#lifetimes,)* #shape>(#input, #(#parameters),*) -> ::core::result::Result<#output, #runtime::Error> {
                #parse
            }

            #[doc = #summary]
            #visibility mod #name { #items #tools }
        }
    }

    /// After an error two of the user's names may be the same.
    fn parameter_name(&self, parameter: &Parameter, index: usize) -> Ident {
        if self.parts.functions.is_empty() {
            format_ident!("argument{index}")
        } else {
            parameter.name.ident.clone()
        }
    }

    fn tools(&self, name: &Ident, entry: &TokenStream) -> TokenStream {
        let Context { runtime, source, .. } = self;
        let (private, tables) =
            (quote!(#runtime::__private), quote!(<super::Token as #runtime::__private::Kind>::tables()));
        let owned =
            if self.input.attributes.bytes { quote!(#private::Vec<u8>) } else { quote!(#private::String) };
        quote! {
            /// The lossless syntax tree of any input, with its errors.
            #[inline]
            pub fn tree(text: &#source) -> #runtime::Tree<'_, super::Rule> {
                #private::tree::<_, super::__Rules>(super::Rule::#name, #entry, text)
            }

            /// Every error with its fix, and a nearby input that has no syntax error.
            #[inline]
            pub fn repair(text: &#source) -> #runtime::Repair<'_, #source> {
                #private::repair::<super::__Rules>(#entry, text)
            }

            /// The tokens that may come at the byte `offset`, or finish the one that is half typed there.
            #[inline]
            pub fn complete(text: &#source, offset: usize) -> #private::Vec<super::Token> {
                #private::complete::<_, super::__Rules>(#entry, #runtime::Source::input(text), offset)
            }

            /// A random sentence of bounded size. The same seed gives the same sentence.
            #[inline]
            pub fn sample(seed: u64) -> #owned {
                #private::sample::<#source>(#tables, #entry, seed)
            }

            /// The parser's steps, and the leftmost derivation.
            #[inline]
            pub fn trace(text: &#source) -> #runtime::Trace {
                #private::trace(&tree(text), super::__RULES)
            }
        }
    }

    fn external_tools(
        &self,
        name: &Ident,
        entry: &TokenStream,
        generics: TokenStream,
        tokens: TokenStream,
    ) -> TokenStream {
        let runtime = self.runtime;
        let (private, kind_of) = (quote!(#runtime::__private), quote!(super::__Rules::__kind_of));
        quote! {
            /// The lossless syntax tree of any tokens of `text`, with its errors.
            pub fn tree<'text, #generics>(text: &'text str, tokens: #tokens) -> #runtime::Tree<'text, super::Rule> {
                #private::tree_external(super::Rule::#name, #entry, text, tokens, #kind_of)
            }

            /// The tokens that may come at the byte `offset`, or in place of the token around it.
            pub fn complete<#generics>(text: &str, tokens: #tokens, offset: usize) -> #private::Vec<super::Token> {
                #private::complete_external(#entry, text, tokens, #kind_of, offset)
            }

            /// The parser's steps, and the leftmost derivation.
            pub fn trace<#generics>(text: &str, tokens: #tokens) -> #runtime::Trace {
                #private::trace(&tree(text, tokens), super::__RULES)
            }
        }
    }
}

/// A rule's visibility, as an item of the generated module. `pub(self)` would leave it no user.
fn inner_visibility(written: Option<&TokenStream>) -> TokenStream {
    match written.map(|tokens| tokens.to_string().replace(' ', "")).as_deref() {
        Some("pub") | None => quote!(pub),
        Some("pub(self)") => quote!(pub(super)),
        _ => quote!(#written),
    }
}
