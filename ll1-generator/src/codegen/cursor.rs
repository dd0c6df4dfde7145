//! Fits the runtime's cursor to one grammar.
//!
//! The rule functions read tokens from a cursor that is generic over the trait `Compiled`. The
//! constants of that trait say which of the cursor's features the grammar needs, so that the code
//! for the other features compiles to nothing.

use super::Context;
use crate::lexer::{ByteSet, Lexer};
use crate::plan::Statement;
use crate::syntax::ast::Layout;
use proc_macro2::TokenStream;
use quote::quote;

impl Context<'_> {
    /// The type `__Parser`, from which the rule functions read, and the `impl`s that it needs. An
    /// external lexer has a cursor of another type, which needs none of this.
    pub(super) fn cursor(&self) -> TokenStream {
        if self.input.external.is_some() {
            return TokenStream::new();
        }
        let module = self.parts.module;
        let source = &self.source;
        let backtracks = self.parts.lexer.is_some_and(Lexer::backtracks);
        let keeps_marks = self.keeps_marks();
        let peeks_tokens = self.peeks_tokens();
        let has_conditions = self.has_conditions();
        let has_rivals = self.has_rivals();
        let blank_token = self.blank_token();
        let may_skip = self.may_skip();
        let recognizer_entry = self.recognizer_entry();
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
                const BLANK_TOKEN: ::core::option::Option<__ll1::TokenId> = #blank_token;

                #[inline(always)]
                fn scan(bytes: &[u8], at: usize, mode: __ll1::ModeId) -> __ll1::Lexeme {
                    __ll1::scan(bytes, at, mode)
                }

                #[inline(always)]
                fn tables() -> &'static __ll1::Tables {
                    &__ll1::TABLES
                }

                #[inline(always)]
                fn blanks(bytes: &[u8], at: usize) -> usize {
                    __ll1::blanks(bytes, at)
                }

                #[inline(always)]
                fn may_skip(bytes: &[u8], at: usize) -> bool {
                    #may_skip
                }
            }

            #[doc(hidden)]
            impl __ll1::Recognizers for #module::Token {
                #recognizer_entry
            }
        }
    }

    /// Whether some rule needs to know a position in the input, as it does to make a span.
    fn keeps_marks(&self) -> bool {
        self.parts.functions.iter().any(|function| {
            function.body.has(&|statement| match statement {
                Statement::Mark(mark) => function.is_live[*mark],
                _ => false,
            })
        })
    }

    /// Whether some decision looks at a whole token, and not just at the next byte.
    fn peeks_tokens(&self) -> bool {
        let mut decisions = self.parts.analysis.decisions.iter();
        self.byte_dispatch().is_none()
            || decisions.any(|decision| self.first_bytes(decision).is_none())
    }

    /// Whether the grammar needs the predictor, or some decision looks past the next token.
    fn has_rivals(&self) -> bool {
        let mut decisions = self.parts.analysis.decisions.iter();
        self.needs_predictor || decisions.any(|decision| !decision.further.is_empty())
    }

    /// The value of `BLANK_TOKEN`: the skipped token that a run of blanks is, if there is one.
    fn blank_token(&self) -> TokenStream {
        match self.facts.as_ref().and_then(|facts| facts.blank_token) {
            Some(token) => {
                let number = self.token_number(token);
                quote!(__ll1::Some(__ll1::#number))
            }
            None => quote!(__ll1::None),
        }
    }

    /// The body of `may_skip`, which says whether the cursor has to run the scanner after the
    /// blanks, because a comment or some other skipped token may start there.
    fn may_skip(&self) -> TokenStream {
        let grammar = self.parts.grammar;
        let always_scans = grammar.modes.len() > 1
            || self.has_ambiguous_tokens
            || grammar.layout_token(Layout::Newline).is_some()
            || self.parts.lexer.is_some_and(Lexer::has_line_starts);
        if always_scans {
            return quote!(true);
        }
        let first_bytes = self.first_bytes_of_other_trivia();
        if first_bytes.is_empty() {
            return quote!(false);
        }
        quote!(::core::matches!(bytes.get(at), __ll1::Some(#first_bytes)))
    }

    /// The bytes that can start a skipped token, apart from the blanks.
    fn first_bytes_of_other_trivia(&self) -> ByteSet {
        let mut bytes = ByteSet::default();
        let Some(facts) = &self.facts else {
            return bytes;
        };
        for (token, first_bytes) in self.parts.grammar.tokens.iter().zip(&facts.first_bytes) {
            if token.is_skip {
                bytes = bytes.or(*first_bytes);
            }
        }
        bytes.and(facts.blanks.complement())
    }
}
