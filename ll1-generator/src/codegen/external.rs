//! The bridge to the user's own code in lexing: an external lexer's tokens, and `#[extend]` functions.

use super::Context;
use super::blocks::Writer;
use super::patterns::TokenNumber;
use super::types::{Type, generics};
use crate::ids::with_ids;
use crate::plan::Var;
use crate::syntax::ast::{External, Matcher};
use crate::syntax::code::{Replacement, is_sign, replace};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

impl Context<'_> {
    /// The function that tells which token of the grammar one of the lexer's is.
    pub(super) fn kind_of(&self) -> TokenStream {
        let Some(Type {
            tokens: ty,
            lifetimes,
        }) = self.input.external.as_deref().map(Type::of_value)
        else {
            return TokenStream::new();
        };
        let cases = with_ids(&self.parts.grammar.tokens).filter_map(|(id, token)| match &token.matcher {
            Matcher::External(External { pattern, guard, .. }) => {
                let number = self.token_number(id);
                // A contextual token's later rivals are found by starting further down.
                let guard: TokenStream = guard.clone().into_iter().skip(1).collect();
                Some(match (self.has_ambiguous_tokens, guard.is_empty()) {
                    (true, true) => quote!(#pattern if from <= __ll1::#number.0 => __ll1::#number,),
                    (true, false) => {
                        quote!(#pattern if from <= __ll1::#number.0 && (#guard) => __ll1::#number,)
                    }
                    (false, true) => quote!(#pattern => __ll1::#number,),
                    (false, false) => quote!(#pattern if #guard => __ll1::#number,),
                })
            }
            _ => None,
        });
        let (lifetimes, module) = (generics(&lifetimes), self.parts.module);
        quote! {
            #[doc(hidden)]
            impl<#(#lifetimes),*> __ll1::Classifies<#ty> for #module::Token {
                fn kind_of(token: &#ty, from: u16) -> __ll1::TokenId {
                    match token { #(#cases)* _ => __ll1::TokenId::UNKNOWN }
                }
            }
        }
    }

    pub(super) fn extend_function(&self) -> TokenStream {
        let source = &self.source;
        let text = if self.input.attributes.bytes {
            quote!(input.bytes)
        } else {
            quote!(input.text)
        };
        let cases = with_ids(&self.parts.grammar.tokens).filter_map(|(id, token)| {
            let (number, path) = (self.token_number(id), token.attributes.extend.as_ref()?);
            Some(quote!(__ll1::#number => __ll1::Some(#path),))
        });
        let asked = self.parts.lexer.iter().flat_map(|lexer| &lexer.asked);
        let conditions = asked.filter_map(|&id| {
            let number = self.token_number(id);
            let condition =
                super::actions::with_variables(self.parts.grammar.tokens[id].condition()?);
            Some(quote!(__ll1::#number => { let holds: bool = #condition; holds }))
        });
        quote! {
            impl __ll1::LexerCode for __ll1::UserCode {
                fn extend(&self, token: __ll1::TokenId, input: __ll1::Input<'_>, matched: ::core::ops::Range<usize>) -> ::core::option::Option<usize> {
                    let extend: ::core::option::Option<fn(&#source, &#source) -> ::core::option::Option<usize>> = match token { #(#cases)* _ => __ll1::None };
                    extend?(#text.get(matched.start..matched.end)?, #text.get(matched.end..)?)
                }
                fn holds<'input>(&self, token: __ll1::TokenId, input: __ll1::Input<'input>, matched: ::core::ops::Range<usize>) -> bool {
                    let text = #text.get(matched).unwrap_or_default();
                    match token { #(#conditions)* _ => true }
                }
            }
        }
    }
}

impl Writer<'_> {
    /// The value of an external token is its payload, or else its literal, or else the token itself.
    pub fn external_token(
        &self,
        external: &External,
        number: TokenNumber,
        value: Var,
    ) -> TokenStream {
        let (matched, name) = (
            quote!(p.expect_token(__ll1::#number)?),
            self.variables.binder(value),
        );
        match (&external.payload, &external.literal) {
            (Some(payload), _) if self.is_live(value) => {
                let ((pattern, parts), ty) =
                    (bind_holes(&external.pattern), Type::value_tokens(payload));
                let whole = quote_spanned!(crate::names::near(payload.place.start)=> (#(#parts),*));
                quote!(let #name: #ty = match #matched { #pattern => #whole, _ => return __ll1::Err(__ll1::Failed) };)
            }
            (None, Some(literal)) if self.is_live(value) => {
                let text = String::from_utf8_lossy(literal);
                quote!(#matched; let #name = #text;)
            }
            _ => self.define(value, matched),
        }
    }
}

/// `pattern` with a variable for each `_`, and those variables. Each side of a `|` binds the same ones.
fn bind_holes(pattern: &TokenStream) -> (TokenStream, Vec<Ident>) {
    let mut parts: Vec<Ident> = Vec::new();
    let trees: Vec<TokenTree> = pattern.clone().into_iter().collect();
    let bind = |side: &[TokenTree]| {
        parts.clear();
        replace(
            side.iter().cloned().collect(),
            &mut |_, trees| match &trees[0] {
                TokenTree::Ident(hole) if hole == "_" => {
                    let part = format_ident!("part{}", parts.len());
                    parts.push(part.clone());
                    Replacement::With(1, quote!(#part))
                }
                _ => Replacement::Keep,
            },
        )
    };
    let sides: Vec<TokenStream> = trees
        .split(|tree| is_sign(Some(tree), '|'))
        .map(bind)
        .collect();
    (quote!(#(#sides)|*), parts)
}
