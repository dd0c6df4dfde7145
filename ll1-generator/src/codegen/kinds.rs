//! Writes the enums `Token` and `Rule`, their `impl`s, and the constants that number the tokens.

use super::{Context, docs, lints, number};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Context<'_> {
    /// The two enums, for the generated module.
    pub(super) fn kinds(&self) -> TokenStream {
        let attributes = quote! {
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #[allow(
                dead_code,
                non_camel_case_types,
                clippy::upper_case_acronyms,
                clippy::enum_variant_names
            )]
        };
        let token_variants = self.token_variants();
        let scan_method = self.scan_method();
        let rule_variants = self.rule_variants();
        quote! {
            /// The kinds of tokens. Each displays as errors name it.
            #attributes
            pub enum Token {
                #(#token_variants,)*
            }

            #scan_method

            /// The rules. Each displays as its name.
            #attributes
            pub enum Rule {
                #(#rule_variants,)*
            }
        }
    }

    fn token_variants(&self) -> Vec<TokenStream> {
        let mut variants = Vec::new();
        for (token, name) in self.parts.grammar.tokens.iter().zip(&self.names.tokens) {
            let docs = docs::token(token);
            let lints = lints(&token.attributes);
            variants.push(quote!(#docs #lints #name));
        }
        variants
    }

    fn rule_variants(&self) -> Vec<TokenStream> {
        let mut variants = Vec::new();
        for (index, rule) in self.input.rules.iter().enumerate() {
            // The examples of a `pub` rule are run as tests of its entry, and must not run twice.
            let user_docs = if rule.visibility.is_some() {
                docs::without_examples(&rule.attributes)
            } else {
                docs::own_or(&rule.attributes, &format!("The rule `{}`.", rule.name.text))
            };
            let generated_docs = &self.docs[index];
            let name = &self.names.rules[index];
            variants.push(quote!(#user_docs #generated_docs #name));
        }
        variants
    }

    /// `Token::scan`, unless the grammar has an external lexer.
    fn scan_method(&self) -> Option<TokenStream> {
        if self.input.external.is_some() {
            return None;
        }
        let runtime = self.runtime;
        let source = &self.source;
        Some(quote! {
            impl Token {
                /// Runs the lexer alone. Skipped tokens are left out.
                pub fn scan(text: &#source) -> #runtime::Tokens<'_, Token> {
                    #runtime::__private::tokens(#runtime::Source::input(text))
                }
            }
        })
    }

    /// The runtime's traits for the two enums. These stand outside the module, where the tables are.
    pub(super) fn kind_impls(&self) -> TokenStream {
        let runtime = self.runtime;
        let source = &self.source;
        let module = self.parts.module;
        let token_impls = shared_impls(
            quote!(#module::Token),
            &self.names.tokens,
            quote!(&#runtime::TokenKind::terminal(*self)),
        );
        let rule_impls = shared_impls(
            quote!(#module::Rule),
            &self.names.rules,
            quote!(&*__ll1::NODES.rules[__ll1::Kind::index(*self) as usize].name),
        );
        quote! {
            #token_impls
            #rule_impls

            impl #runtime::TokenKind for #module::Token {}

            impl #runtime::RuleKind for #module::Rule {
                type Token = #module::Token;
                type Source = #source;

                #[inline]
                fn nodes() -> &'static __ll1::NodeTables {
                    &__ll1::NODES
                }
            }
        }
    }

    /// The module `token`, with a constant for the number by which the cursor knows each token.
    pub(super) fn token_numbers(&self) -> TokenStream {
        let names = &self.names.constants;
        let numbers = (0..names.len()).map(number);
        let end = number(names.len());
        quote! {
            pub mod token {
                #(pub const #names: super::TokenId = super::TokenId(#numbers);)*
                pub const __END: super::TokenId = super::TokenId(#end);
            }
        }
    }
}

/// The `impl`s of `Kind` and `Display` for the enum `ty`. `displayed` is an expression for what the
/// variant `self` displays as.
fn shared_impls(ty: TokenStream, variants: &[Ident], displayed: TokenStream) -> TokenStream {
    // An enum without variants cannot be cast to a number.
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
                ::core::fmt::Display::fmt(#displayed, f)
            }
        }
    }
}
