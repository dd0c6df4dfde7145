//! The arms of a `match` in a recognizer, written as briefly as they can be.
//!
//! A recognizer needs no values, so the alternatives of `("+" | "-" | "*")` all have the same code.
//! They become one arm.

use crate::codegen::number;
use ll1_format::Address;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// An arm of a `match`.
pub struct Case {
    /// The numbers that its pattern matches.
    pub selectors: Vec<usize>,
    /// If the arm starts by shifting the token that selects it, this is the instruction after that
    /// shift. Arms that go on at the same instruction do the same.
    pub after_shift: Option<Address>,
    /// All that follows its pattern.
    pub rest: TokenStream,
}

impl Case {
    /// Adds this arm to `cases`, unless nothing selects it or an earlier arm can do its work.
    pub fn add_to(self, cases: &mut Vec<Case>) {
        if self.after_shift.is_some() {
            let does_the_same = |other: &&mut Case| other.after_shift == self.after_shift;
            if let Some(earlier) = cases.iter_mut().find(does_the_same) {
                earlier.selectors.extend(self.selectors);
                return;
            }
        }
        if !self.selectors.is_empty() {
            cases.push(self);
        }
    }
}

impl ToTokens for Case {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        // Ranges would be shorter, but rustc compiles them to comparisons and not to a jump table.
        let selectors = self.selectors.iter().copied().map(number);
        let rest = &self.rest;
        tokens.extend(quote!(#(#selectors)|* #rest));
    }
}
