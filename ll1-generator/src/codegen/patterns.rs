//! Bytes and tokens, as generated code matches on them.
//!
//! They are the commonest pieces of an expansion. Each nested `TokenStream` costs several calls into
//! the compiler, so these write themselves straight into the stream around them.

use super::Context;
use crate::grammar::TokenId;
use crate::lexer::ByteSet;
use proc_macro2::{Ident, Literal, Punct, Spacing, Span, TokenStream};
use quote::{ToTokens, TokenStreamExt};

pub fn byte(value: u8) -> Literal {
    if value.is_ascii() {
        Literal::byte_character(value)
    } else {
        Literal::u8_unsuffixed(value)
    }
}

fn append_signs(tokens: &mut TokenStream, signs: &[u8]) {
    for (index, &sign) in signs.iter().enumerate() {
        let spacing = if index + 1 < signs.len() {
            Spacing::Joint
        } else {
            Spacing::Alone
        };
        tokens.append(Punct::new(sign.into(), spacing));
    }
}

/// As a pattern: `b'_' | b'a'..=b'z'`.
impl ToTokens for ByteSet {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        for (index, (low, high)) in self.ranges().into_iter().enumerate() {
            if index > 0 {
                append_signs(tokens, b"|");
            }
            tokens.append(byte(low));
            if low < high {
                append_signs(tokens, b"..=");
                tokens.append(byte(high));
            }
        }
    }
}

/// A token's constant, from inside the module `__ll1`.
pub enum TokenNumber {
    Named(Ident),
    Ambiguous(usize),
}

impl ToTokens for TokenNumber {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            TokenNumber::Named(name) => {
                tokens.append(Ident::new("token", Span::call_site()));
                append_signs(tokens, b"::");
                name.to_tokens(tokens);
            }
            &TokenNumber::Ambiguous(index) => {
                let index = super::number(index);
                tokens.extend(quote::quote!(TokenId(#index)))
            }
        }
    }
}

impl Context<'_> {
    pub(super) fn token_number(&self, token: TokenId) -> TokenNumber {
        if token > self.parts.grammar.end() {
            return TokenNumber::Ambiguous(token.0);
        }
        let name = self.names.constants.get(token.0).cloned();
        TokenNumber::Named(name.unwrap_or_else(|| Ident::new("__END", Span::call_site())))
    }
}
