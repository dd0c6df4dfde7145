//! Writes bytes and tokens in the form in which generated code matches on them.
//!
//! They are the commonest pieces of an expansion. Each nested `TokenStream` costs several calls into
//! the compiler, so the types here append their tokens straight to the stream around them.

use super::{Context, number};
use crate::grammar::TokenId;
use crate::lexer::ByteSet;
use proc_macro2::{Ident, Literal, Punct, Spacing, Span, TokenStream};
use quote::{ToTokens, TokenStreamExt, quote};

/// A literal for a byte: `b'a'` if it is ASCII, and a number otherwise.
pub fn byte(value: u8) -> Literal {
    if value.is_ascii() {
        Literal::byte_character(value)
    } else {
        Literal::u8_unsuffixed(value)
    }
}

/// Appends an operator that is spelt with the characters `signs`, such as `..=`.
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

/// A set of bytes is written as a pattern, such as `b'_' | b'a'..=b'z'`.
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

/// The `TokenId` of a token, as a pattern or an expression inside the module `__ll1`.
pub enum TokenNumber {
    /// A token of the grammar or the end of the input, which has a constant: `token::NAME`.
    Named(Ident),
    /// A token that stands for several candidates, and has only a number: `TokenId(7)`.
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
                let index = number(index);
                tokens.extend(quote!(TokenId(#index)));
            }
        }
    }
}

impl Context<'_> {
    /// How generated code refers to `token`.
    pub(super) fn token_number(&self, token: TokenId) -> TokenNumber {
        if token > self.parts.grammar.end() {
            return TokenNumber::Ambiguous(token.0);
        }
        match self.names.constants.get(token.0) {
            Some(name) => TokenNumber::Named(name.clone()),
            None => TokenNumber::Named(Ident::new("__END", Span::call_site())),
        }
    }
}
