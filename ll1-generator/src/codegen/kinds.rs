//! The `Token` and `Rule` enums.

use super::{Context, docs, lints, number};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Context<'_> {
    pub(super) fn kinds(&self) -> TokenStream {
        let Context {
            runtime,
            source,
            names,
            docs: rule_docs,
            ..
        } = self;
        let (tokens, rules) = (&names.tokens, &names.rules);
        let attributes = self.parts.grammar.tokens.iter().map(|token| {
            [docs::token(token), lints(&token.attributes)]
                .into_iter()
                .collect::<TokenStream>()
        });
        let rule_docs = self.input.rules.iter().zip(rule_docs).map(|(rule, table)| {
            // The examples of a `pub` rule are run on its entry.
            let own = if rule.visibility.is_some() {
                docs::without_examples(&rule.attributes)
            } else {
                docs::own_or(&rule.attributes, &format!("The rule `{}`.", rule.name.text))
            };
            quote!(#own #table)
        });
        let scan = self.input.external.is_none().then(|| {
            quote! {
                impl Token {
                    /// Runs the lexer alone. Skipped tokens are left out.
                    pub fn scan(text: &#source) -> #runtime::Tokens<'_, Token> {
                        #runtime::__private::tokens(#runtime::Source::input(text))
                    }
                }
            }
        });
        quote! {
            /// The kinds of tokens. Each displays as errors name it.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #[allow(dead_code, non_camel_case_types, clippy::upper_case_acronyms, clippy::enum_variant_names)]
            pub enum Token { #(#attributes #tokens,)* }
            #scan

            /// The rules. Each displays as its name.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #[allow(dead_code, non_camel_case_types, clippy::upper_case_acronyms, clippy::enum_variant_names)]
            pub enum Rule { #(#rule_docs #rules,)* }
        }
    }

    pub(super) fn kind_impls(&self) -> TokenStream {
        let Context {
            runtime,
            source,
            names,
            ..
        } = self;
        let module = self.parts.module;
        let token = kind_impl(
            quote!(#module::Token),
            &names.tokens,
            quote!(&#runtime::TokenKind::terminal(*self)),
        );
        let rule = kind_impl(
            quote!(#module::Rule),
            &names.rules,
            quote!(&*__ll1::NODES.rules[__ll1::Kind::index(*self) as usize].name),
        );
        quote! {
            #token
            #rule
            impl #runtime::TokenKind for #module::Token {}
            impl #runtime::RuleKind for #module::Rule {
                type Token = #module::Token;
                type Source = #source;
                #[inline]
                fn nodes() -> &'static __ll1::NodeTables { &__ll1::NODES }
            }
        }
    }

    /// The tokens as the cursor numbers them.
    pub(super) fn token_numbers(&self) -> TokenStream {
        let (names, numbers) = (
            &self.names.constants,
            (0..self.names.tokens.len()).map(number),
        );
        let end = number(names.len());
        quote! {
            pub mod token {
                #(pub const #names: super::TokenId = super::TokenId(#numbers);)*
                pub const __END: super::TokenId = super::TokenId(#end);
            }
        }
    }
}

fn kind_impl(ty: TokenStream, variants: &[Ident], shown: TokenStream) -> TokenStream {
    let index = if variants.is_empty() {
        quote!(match self {})
    } else {
        quote!(self as u16)
    };
    quote! {
        impl __ll1::Kind for #ty {
            #[inline]
            fn from_index(index: u16) -> ::core::option::Option<Self> {
                let all: &[Self] = &[#(Self::#variants),*];
                all.get(index as usize).copied()
            }
            #[inline]
            fn index(self) -> u16 {
                #index
            }
            #[inline]
            fn tables() -> &'static __ll1::Tables {
                &__ll1::TABLES
            }
        }
        impl ::core::fmt::Display for #ty {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(#shown, f)
            }
        }
    }
}
