//! Writes a second function for each rule: its *recognizer*, which runs no action.
//!
//! Trees and repairs run on the recognizers. Each does what the rule's instructions do in the table
//! parser, and about twice as fast. The numbers in it are those of the tables: tokens, addresses,
//! alternatives and labels. `item = NUM | "(" item ")";` becomes:
//!
//! ```text
//! fn __recognize_0(p: &mut impl Recognize) -> Parsed<()> {
//!     let start = p.mark();
//!     match p.token().0 {
//!         0 => { p.shift(3); p.close_over_token(1, start); }
//!         1 => { p.shift(7); p.descend()?; __recognize_0(p)?; p.ascend(); p.expect(2, 5)?; … }
//!         _ => return Err(Failed),
//!     }
//!     Ok(())
//! }
//! ```
//!
//! The functions are generic, so a program that asks for no tree or repair gets no machine code for
//! them. But every build checks their types, so they are kept short.

mod cases;
mod writer;

use super::{Context, number};
use crate::grammar::{Call, NonterminalId};
use crate::plan::Function;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

impl Context<'_> {
    /// An external lexer gets no recognizers, and neither does a grammar with an error.
    fn has_recognizers(&self) -> bool {
        self.parts.options.recognizers
            && self.parts.lexer.is_some()
            && !self.parts.program.ops.is_empty()
    }

    /// The recognizers of all rules that are in use.
    pub(super) fn recognizers(&self) -> TokenStream {
        if !self.has_recognizers() {
            return TokenStream::new();
        }
        let functions = self.parts.functions.iter();
        functions
            .filter(|function| self.parts.program.rules[function.rule].is_some())
            .map(|function| self.recognizer(function))
            .collect()
    }

    fn recognizer(&self, function: &Function) -> TokenStream {
        let name = name_of(function.rule);
        let level = function.takes_level.then(|| quote!(weakest: u16));
        let body = writer::body(self, function);
        quote! {
            #[allow(unused, clippy::all)]
            fn #name(p: &mut impl __ll1::Recognize, #level) -> __ll1::Parsed<()> {
                #body
                __ll1::Ok(())
            }
        }
    }

    /// The items of the grammar's `impl Recognizers`, which lead from an entry to its recognizer.
    pub(super) fn recognizer_entry(&self) -> Option<TokenStream> {
        if !self.has_recognizers() {
            return None;
        }
        let entries = self.parts.program.entries.iter();
        let addresses = entries.map(|entry| number(entry.index()));
        let starts = self.parts.grammar.starts.iter();
        let calls = starts.map(|&start| self.recognizer_call(&Call::new(start)));
        Some(quote! {
            const HAS_RECOGNIZERS: bool = true;

            #[inline(always)]
            fn recognize(entry: __ll1::Address, p: &mut impl __ll1::Recognize) -> __ll1::Parsed<()> {
                match entry.0 {
                    #(#addresses => #calls,)*
                    _ => __ll1::Err(__ll1::Failed),
                }
            }
        })
    }

    fn recognizer_call(&self, call: &Call) -> TokenStream {
        let name = name_of(call.callee);
        if self.takes_level(call.callee) {
            let level = number(call.level.into());
            quote!(#name(p, #level))
        } else {
            quote!(#name(p))
        }
    }
}

fn name_of(rule: NonterminalId) -> Ident {
    format_ident!("__recognize_{}", rule.0)
}
