//! The functions in the module of a `pub` rule.

use super::Context;
use super::entries::{Entry, Scope};
use super::types::{Type, generics};
use proc_macro2::TokenStream;
use quote::quote;

impl Entry<'_> {
    pub(super) fn tools(&self) -> TokenStream {
        match &self.lexer_token {
            Some(token) => self.external_tools(self.ty(token, Scope::Rule)),
            None => [self.parts_of_texts(), self.without_actions()]
                .into_iter()
                .collect(),
        }
    }

    fn parts_of_texts(&self) -> TokenStream {
        let (
            Context {
                runtime, source, ..
            },
            address,
            scope,
        ) = (self.context, &self.address, Scope::Rule);
        let (generics, parameters, output) =
            (self.generics(), self.parameters(scope), self.output(scope));
        let (clause, runner) = (self.where_clause(scope), self.runner(scope));
        quote! {
            /// The rule as far as it goes, and the text after its last token.
            ///
            /// # Errors
            /// If the rule cannot end where it stops.
            #[inline]
            pub fn prefix<#generics>(text: &'input #source, #parameters) -> ::core::result::Result<(#output, &'input #source), #runtime::Error> #clause {
                #runtime::__private::prefix::<super::Token, _>(text, #address, #runner)
            }

            /// A parser for a row of this rule, in a text that arrives in pieces.
            #[inline]
            pub fn stream() -> Stream { Stream(#runtime::__private::Stream::new(#address)) }

            /// What [`stream`] gives. It does no input or output of its own.
            pub struct Stream(#runtime::__private::Stream<super::Token>);

            impl Stream {
                /// Makes an item of more than so many bytes an error. The default is 16 MiB.
                #[inline]
                #[must_use]
                pub fn max_item_size(mut self, bytes: usize) -> Self { self.0.pieces.largest_item = bytes; self }

                /// Adds a piece, which may end anywhere.
                #[inline]
                pub fn push(&mut self, piece: &[u8]) { self.0.pieces.push(piece); }

                /// Says that no more will come.
                #[inline]
                pub fn finish(&mut self) { self.0.pieces.finish(); }

                /// The next item, once no further text can change it. After `finish`, none is the end.
                ///
                /// # Errors
                /// The first error in the text, from then on.
                #[inline]
                pub fn next_item<#generics>(&'input mut self, #parameters) -> ::core::result::Result<::core::option::Option<#output>, #runtime::Error> #clause {
                    self.0.next_item(#runner)
                }
            }

            impl ::core::fmt::Debug for Stream {
                #[inline]
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { f.write_str("Stream { .. }") }
            }
        }
    }

    fn without_actions(&self) -> TokenStream {
        let (
            Context {
                runtime,
                source,
                input,
                ..
            },
            name,
            entry,
        ) = (self.context, self.name, &self.address);
        let private = quote!(#runtime::__private);
        let owned = if input.attributes.bytes {
            quote!(#private::Vec<u8>)
        } else {
            quote!(#private::String)
        };
        quote! {
            /// The lossless syntax tree of any input, with its errors.
            #[inline]
            pub fn tree(text: &#source) -> #runtime::Tree<'_, super::Rule> {
                #private::tree::<_, super::Token>(super::Rule::#name, #entry, text)
            }

            /// Every error with its fix, and a nearby input that has no syntax error.
            #[inline]
            pub fn repair(text: &#source) -> #runtime::Repair<'_, #source> {
                #private::repair::<super::Token>(#entry, text)
            }

            /// The tokens that may come at the byte `offset`, or finish the one that is half typed there.
            #[inline]
            pub fn complete(text: &#source, offset: usize) -> #private::Vec<super::Token> {
                #private::complete::<_, super::Token>(#entry, #runtime::Source::input(text), offset)
            }

            /// A random sentence of bounded size. The same seed gives the same sentence.
            #[inline]
            pub fn sample(seed: u64) -> #owned {
                #private::sample::<super::Token>(#entry, seed)
            }

            /// The parser's steps, and the leftmost derivation.
            #[inline]
            pub fn trace(text: &#source) -> #runtime::Trace {
                #private::trace(&tree(text))
            }
        }
    }

    fn external_tools(&self, token: TokenStream) -> TokenStream {
        let (runtime, name, entry) = (self.context.runtime, self.name, &self.address);
        let lifetimes = generics(
            &self
                .context
                .input
                .external
                .as_deref()
                .map(Type::of_value)
                .map(|ty| ty.lifetimes)
                .unwrap_or_default(),
        );
        let (private, generics) = (quote!(#runtime::__private), quote!(#(#lifetimes,)* Shape));
        let tokens =
            quote!(impl ::core::iter::IntoIterator<Item: #runtime::TokenItem<#token, Shape>>);
        let kind_of = quote!(<super::Token as #private::Classifies<#token>>::kind_of);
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
            pub fn trace<#generics>(text: &str, tokens: #tokens) -> #runtime::Trace { #private::trace(&tree(text, tokens)) }
        }
    }
}
