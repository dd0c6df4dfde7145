//! Tells the runtime's cursor what this grammar needs of it, so that the rest compiles to nothing.

use super::Context;
use crate::lexer::{ByteSet, Lexer};
use crate::plan::{Function, Statement};
use crate::syntax::ast::Layout;
use proc_macro2::TokenStream;
use quote::quote;

impl Context<'_> {
    /// The type that the rule functions read from.
    pub(super) fn cursor(&self) -> TokenStream {
        if self.input.external.is_some() {
            return TokenStream::new();
        }
        let (Context { source, .. }, grammar, module) =
            (self, self.parts.grammar, self.parts.module);
        let (backtracks, has_modes) = (
            self.parts.lexer.is_some_and(Lexer::backtracks),
            grammar.modes.len() > 1,
        );
        let blanks = self.facts.as_ref().map(|facts| facts.blanks);
        let skipped = self
            .facts
            .iter()
            .flat_map(|facts| facts.first_bytes.iter().zip(&grammar.tokens))
            .filter(|pair| pair.1.is_skip);
        let others = skipped
            .fold(ByteSet::default(), |all, pair| all.or(*pair.0))
            .and(blanks.unwrap_or_default().complement());
        let always_scans = has_modes
            || self.has_ambiguous_tokens
            || grammar.layout_token(Layout::Newline).is_some()
            || self.parts.lexer.is_some_and(Lexer::has_line_starts);
        let has_conditions = self.has_conditions();
        let has_rivals = self.needs_predictor
            || self
                .parts
                .analysis
                .decisions
                .iter()
                .any(|it| !it.further.is_empty());
        let walk = self.recognizer_entry();
        let may_skip = match always_scans || others.is_empty() {
            true => quote!(#always_scans),
            false => quote!(::core::matches!(bytes.get(at), __ll1::Some(#others))),
        };
        let keeps_marks = |function: &Function| {
            function.body.has(
                &|statement| matches!(statement, Statement::Mark(mark) if function.is_live[*mark]),
            )
        };
        let keeps_marks = self.parts.functions.iter().any(keeps_marks);
        let peeks_tokens = self.byte_dispatch().is_none()
            || self
                .parts
                .analysis
                .decisions
                .iter()
                .any(|decision| self.first_bytes(decision).is_none());
        let blank_token = self
            .facts
            .as_ref()
            .and_then(|facts| facts.blank_token)
            .map(|token| self.token_number(token));
        let blank_token = blank_token.map_or(quote!(None), |token| quote!(Some(__ll1::#token)));
        quote! {
            type __Parser<'input> = __ll1::Parser<'input, #module::Token>;
            #[doc(hidden)]
            impl __ll1::Compiled for #module::Token {
                type Source = #source;
                const BACKTRACKS: bool = #backtracks;

                const KEEPS_MARKS: bool = #keeps_marks;
                const PEEKS_TOKENS: bool = #peeks_tokens;
                const HAS_CONDITIONS: bool = #has_conditions;
                const HAS_RIVALS: bool = #has_rivals;
                const BLANK_TOKEN: ::core::option::Option<__ll1::TokenId> = __ll1::#blank_token;
                #[inline(always)]
                fn scan(bytes: &[u8], at: usize, mode: __ll1::ModeId) -> __ll1::Lexeme { __ll1::scan(bytes, at, mode) }
                #[inline(always)]
                fn tables() -> &'static __ll1::Tables { &__ll1::TABLES }
                #[inline(always)]
                fn blanks(bytes: &[u8], at: usize) -> usize { __ll1::blanks(bytes, at) }
                #[inline(always)]
                fn may_skip(bytes: &[u8], at: usize) -> bool { #may_skip }
            }
            #[doc(hidden)]
            impl __ll1::Recognizers for #module::Token { #walk }
        }
    }
}
