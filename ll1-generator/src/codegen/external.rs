//! Calls the user's own lexing code: the patterns for the tokens of an external lexer, the
//! `#[extend]` functions, and the `#[when]` conditions that the scanner evaluates.

use super::blocks::Writer;
use super::patterns::TokenNumber;
use super::types::{Type, distinct_lifetimes};
use super::{Context, actions, names};
use crate::grammar::TokenId;
use crate::ids::with_ids;
use crate::plan::Var;
use crate::syntax::ast::{External, Matcher};
use crate::syntax::code::{Replacement, is_sign, replace};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

impl Context<'_> {
    /// The function `kind_of`, which maps a token of the external lexer to a token of the grammar.
    pub(super) fn kind_of(&self) -> TokenStream {
        let Some(lexer_token) = self.input.external.as_deref().map(Type::of_value) else {
            return TokenStream::new();
        };
        let mut arms = Vec::new();
        for (id, token) in with_ids(&self.parts.grammar.tokens) {
            if let Matcher::External(external) = &token.matcher {
                arms.push(self.kind_of_arm(id, external));
            }
        }
        let module = self.parts.module;
        let lifetimes = distinct_lifetimes(&lexer_token.lifetimes);
        let ty = lexer_token.tokens;
        quote! {
            #[doc(hidden)]
            impl<#(#lifetimes),*> __ll1::Classifies<#ty> for #module::Token {
                fn kind_of(token: &#ty, from: u16) -> __ll1::TokenId {
                    match token {
                        #(#arms)*
                        _ => __ll1::TokenId::UNKNOWN
                    }
                }
            }
        }
    }

    /// The arm of `kind_of` for `token`.
    ///
    /// Where tokens are ambiguous, an arm does not match if its token's number is less than `from`.
    /// The runtime finds the later candidates of a token by asking again with a larger `from`.
    fn kind_of_arm(&self, token: TokenId, external: &External) -> TokenStream {
        let number = self.token_number(token);
        let pattern = &external.pattern;
        // The user's guard begins with the word `if`.
        let condition: TokenStream = external.guard.clone().into_iter().skip(1).collect();
        let guard = match (self.has_ambiguous_tokens, condition.is_empty()) {
            (true, true) => quote!(if from <= __ll1::#number.0),
            (true, false) => quote!(if from <= __ll1::#number.0 && (#condition)),
            (false, true) => TokenStream::new(),
            (false, false) => quote!(if #condition),
        };
        quote!(#pattern #guard => __ll1::#number,)
    }

    /// The `impl` through which the scanner calls the `#[extend]` functions, and evaluates the
    /// `#[when]` conditions that name no state.
    pub(super) fn extend_function(&self) -> TokenStream {
        let source = &self.source;
        let text = if self.input.attributes.bytes {
            quote!(input.bytes)
        } else {
            quote!(input.text)
        };
        let extend_arms = self.extend_arms();
        let condition_arms = self.scanner_condition_arms();
        quote! {
            impl __ll1::LexerCode for __ll1::UserCode {
                fn extend(
                    &self,
                    token: __ll1::TokenId,
                    input: __ll1::Input<'_>,
                    matched: ::core::ops::Range<usize>
                ) -> ::core::option::Option<usize> {
                    let extend: ::core::option::Option<
                        fn(&#source, &#source) -> ::core::option::Option<usize>> =
                        match token {
                            #(#extend_arms)*
                            _ => __ll1::None
                        };
                    extend?(#text.get(matched.start..matched.end)?, #text.get(matched.end..)?)
                }

                fn holds<'input>(
                    &self,
                    token: __ll1::TokenId,
                    input: __ll1::Input<'input>,
                    matched: ::core::ops::Range<usize>
                ) -> bool {
                    let text = #text.get(matched).unwrap_or_default();
                    match token {
                        #(#condition_arms)*
                        _ => true
                    }
                }
            }
        }
    }

    /// An arm for each token that has an `#[extend]`, which gives the user's function.
    fn extend_arms(&self) -> Vec<TokenStream> {
        let mut arms = Vec::new();
        for (id, token) in with_ids(&self.parts.grammar.tokens) {
            if let Some(path) = &token.attributes.extend {
                let number = self.token_number(id);
                arms.push(quote!(__ll1::#number => __ll1::Some(#path),));
            }
        }
        arms
    }

    /// An arm for each token whose `#[when]` the scanner evaluates.
    fn scanner_condition_arms(&self) -> Vec<TokenStream> {
        let mut arms = Vec::new();
        let Some(lexer) = self.parts.lexer else {
            return arms;
        };
        for &id in &lexer.asked {
            let Some(condition) = self.parts.grammar.tokens[id].condition() else {
                continue;
            };
            let number = self.token_number(id);
            let condition = actions::with_variables(condition);
            arms.push(quote! {
                __ll1::#number => {
                    let holds: bool = #condition;
                    holds
                }
            });
        }
        arms
    }
}

impl Writer<'_> {
    /// The statements that match a token of the external lexer and define `value`.
    ///
    /// The value is the token's payload if it has one, or else its literal, or else the lexer's
    /// token itself.
    pub fn external_token(
        &self,
        external: &External,
        number: TokenNumber,
        value: Var,
    ) -> TokenStream {
        let matched = quote!(p.expect_token(__ll1::#number)?);
        if !self.is_live(value) {
            return self.define(value, matched);
        }
        let name = self.variables.binder(value);
        if let Some(payload) = &external.payload {
            let BoundPattern { pattern, variables } = bind_holes(&external.pattern);
            let ty = Type::value_tokens(payload);
            let span = names::near(payload.place.start);
            let payload = quote_spanned!(span=> (#(#variables),*));
            return quote! {
                let #name: #ty = match #matched {
                    #pattern => #payload,
                    _ => return __ll1::Err(__ll1::Failed)
                };
            };
        }
        if let Some(literal) = &external.literal {
            let text = String::from_utf8_lossy(literal);
            return quote! {
                #matched;
                let #name = #text;
            };
        }
        self.define(value, matched)
    }
}

/// A pattern in which a variable stands for each `_` that the user wrote.
struct BoundPattern {
    pattern: TokenStream,
    variables: Vec<Ident>,
}

/// Turns `Tok::Pair(_, _)` into `Tok::Pair(part0, part1)`. Each side of a `|` binds the same
/// variables.
fn bind_holes(pattern: &TokenStream) -> BoundPattern {
    let trees: Vec<TokenTree> = pattern.clone().into_iter().collect();
    let mut variables = Vec::new();
    let mut sides = Vec::new();
    for side in trees.split(|tree| is_sign(Some(tree), '|')) {
        variables.clear();
        let side = side.iter().cloned().collect();
        sides.push(replace(side, &mut |_, rest| match &rest[0] {
            TokenTree::Ident(hole) if hole == "_" => {
                let variable = format_ident!("part{}", variables.len());
                variables.push(variable.clone());
                Replacement::With(1, quote!(#variable))
            }
            _ => Replacement::Keep,
        }));
    }
    BoundPattern {
        pattern: quote!(#(#sides)|*),
        variables,
    }
}
