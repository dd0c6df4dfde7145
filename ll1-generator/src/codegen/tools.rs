//! The functions in the module of a `pub` rule, such as `prefix`, `stream`, `tree` and `repair`.
//!
//! Each is a thin wrapper that gives the runtime the grammar's types and the entry's address.

use super::entry_signature::{Entry, Scope};
use super::types::{Type, distinct_lifetimes};
use proc_macro2::TokenStream;
use quote::quote;

impl Entry<'_> {
    /// All the tools for this rule. A grammar with an external lexer has fewer of them.
    pub(super) fn tools(&self) -> TokenStream {
        if let Some(token) = self.lexer_token(Scope::Rule) {
            return self.external_tools(token);
        }
        let with_actions = self.tools_with_actions();
        let without_actions = self.tools_without_actions();
        quote!(#with_actions #without_actions)
    }

    /// `prefix` and `stream`, which run the rule's actions on a part of a text.
    fn tools_with_actions(&self) -> TokenStream {
        let runtime = self.context.runtime;
        let source = &self.context.source;
        let address = &self.address;
        let generics = self.generics();
        let parameters = self.parameters(Scope::Rule);
        let output = self.output(Scope::Rule);
        let where_clause = self.where_clause(Scope::Rule);
        let arguments = self.arguments_and_functions();
        quote! {
            /// The rule as far as it goes, and the text after its last token.
            ///
            /// # Errors
            /// If the rule cannot end where it stops.
            #[inline]
            pub fn prefix<#generics>(
                text: &'input #source,
                #parameters
            ) -> ::core::result::Result<(#output, &'input #source), #runtime::Error>
            #where_clause
            {
                #runtime::__private::prefix::<super::Token, _, _>(text, #address, #arguments)
            }

            /// A parser for a row of this rule, in a text that arrives in pieces.
            #[inline]
            pub fn stream() -> Stream {
                Stream(#runtime::__private::Stream::new(#address))
            }

            /// What [`stream`] gives. It does no input or output of its own.
            pub struct Stream(#runtime::__private::Stream<super::Token>);

            impl Stream {
                /// Makes an item of more than so many bytes an error. The default is 16 MiB.
                #[inline]
                #[must_use]
                pub fn max_item_size(mut self, bytes: usize) -> Self {
                    self.0.pieces.largest_item = bytes;
                    self
                }

                /// Adds a piece, which may end anywhere.
                #[inline]
                pub fn push(&mut self, piece: &[u8]) {
                    self.0.pieces.push(piece);
                }

                /// Says that no more will come.
                #[inline]
                pub fn finish(&mut self) {
                    self.0.pieces.finish();
                }

                /// The next item, once no further text can change it. After `finish`, none is the end.
                ///
                /// # Errors
                /// The first error in the text, from then on.
                #[inline]
                pub fn next_item<#generics>(
                    &'input mut self,
                    #parameters
                ) -> ::core::result::Result<::core::option::Option<#output>, #runtime::Error>
                #where_clause
                {
                    self.0.next_item(#arguments)
                }
            }

            impl ::core::fmt::Debug for Stream {
                #[inline]
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.write_str("Stream { .. }")
                }
            }
        }
    }

    /// The tools that run on the grammar's tables alone, and so take no states or parameters.
    fn tools_without_actions(&self) -> TokenStream {
        let runtime = self.context.runtime;
        let source = &self.context.source;
        let name = self.name;
        let address = &self.address;
        let private = quote!(#runtime::__private);
        let owned_source = if self.context.input.attributes.bytes {
            quote!(#private::Vec<u8>)
        } else {
            quote!(#private::String)
        };
        quote! {
            /// The lossless syntax tree of any input, with its errors.
            #[inline]
            pub fn tree(text: &#source) -> #runtime::Tree<'_, super::Rule> {
                #private::tree::<_, super::Token>(super::Rule::#name, #address, text)
            }

            /// Every error with its fix, and a nearby input that has no syntax error.
            #[inline]
            pub fn repair(text: &#source) -> #runtime::Repair<'_, #source> {
                #private::repair::<super::Token>(#address, text)
            }

            /// The tokens that may come at the byte `offset`, or finish the one that is half typed there.
            #[inline]
            pub fn complete(text: &#source, offset: usize) -> #private::Vec<super::Token> {
                #private::complete::<_, super::Token>(
                    #address, #runtime::Source::input(text), offset
                )
            }

            /// A random sentence of bounded size. The same seed gives the same sentence.
            #[inline]
            pub fn sample(seed: u64) -> #owned_source {
                #private::sample::<super::Token>(#address, seed)
            }

            /// The parser's steps, and the leftmost derivation.
            #[inline]
            pub fn trace(text: &#source) -> #runtime::Trace {
                #private::trace(&tree(text))
            }
        }
    }

    /// The tools of a grammar with an external lexer, whose tokens have the type `token`.
    fn external_tools(&self, token: TokenStream) -> TokenStream {
        let runtime = self.context.runtime;
        let name = self.name;
        let address = &self.address;
        let private = quote!(#runtime::__private);
        let lifetimes = match &self.context.input.external {
            Some(ty) => distinct_lifetimes(&Type::of_value(ty).lifetimes),
            None => Vec::new(),
        };
        let generics = quote!(#(#lifetimes,)* Shape);
        let tokens =
            quote!(impl ::core::iter::IntoIterator<Item: #runtime::TokenItem<#token, Shape>>);
        let kind_of = quote!(<super::Token as #private::Classifies<#token>>::kind_of);
        quote! {
            /// The lossless syntax tree of any tokens of `text`, with its errors.
            pub fn tree<'text, #generics>(
                text: &'text str,
                tokens: #tokens
            ) -> #runtime::Tree<'text, super::Rule> {
                #private::tree_external(super::Rule::#name, #address, text, tokens, #kind_of)
            }

            /// The tokens that may come at the byte `offset`, or in place of the token around it.
            pub fn complete<#generics>(
                text: &str,
                tokens: #tokens,
                offset: usize
            ) -> #private::Vec<super::Token> {
                #private::complete_external(#address, text, tokens, #kind_of, offset)
            }

            /// The parser's steps, and the leftmost derivation.
            pub fn trace<#generics>(text: &str, tokens: #tokens) -> #runtime::Trace {
                #private::trace(&tree(text, tokens))
            }
        }
    }
}
