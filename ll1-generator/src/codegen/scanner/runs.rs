//! Writes the code that passes over a run of bytes, such as blanks or the rest of a name.
//!
//! A state that loops on some bytes becomes one call into the runtime, which tests many bytes at a
//! time against a few ranges.

use crate::codegen::patterns::byte;
use crate::codegen::{Context, number};
use crate::lexer::ByteSet;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// A run that would take more ranges than this reads a table of 256 bytes instead.
const MOST_RANGES: usize = 5;

/// A class of at most this many bytes, such as the blanks or the digits, is taken to have short runs.
const LARGEST_SMALL_CLASS: u32 = 16;

impl Context<'_> {
    /// An expression for the offset of the first byte, from `at` on, that is not in `class`.
    ///
    /// The runs of a small class are often empty or one byte long. A branch that the processor
    /// predicts takes less time than waiting for a vector, so those two cases are tested first.
    pub(super) fn end_of_run(&self, class: ByteSet) -> TokenStream {
        if class.len() > LARGEST_SMALL_CLASS {
            return self.run_call(class, quote!(at));
        }
        let run = self.run_call(class, quote!(at + 2));
        quote! {
            match bytes.get(at) {
                Some(#class) => match bytes.get(at + 1) {
                    Some(#class) => #run,
                    _ => at + 1
                },
                _ => at,
            }
        }
    }

    /// A call of the runtime that passes over the bytes of `class` from the offset `start`. It lists
    /// either the ranges inside the class or those outside it, whichever are cheaper to test.
    fn run_call(&self, class: ByteSet, start: TokenStream) -> TokenStream {
        let inside = class.ranges();
        let outside = class.complement().ranges();
        let lists_inside = comparisons(&inside) < comparisons(&outside);
        let ranges = if lists_inside { inside } else { outside };
        if ranges.len() > MOST_RANGES {
            let table: Vec<u8> = (0..=u8::MAX)
                .map(|byte| u8::from(class.contains(byte)))
                .collect();
            let table = Literal::byte_string(&table);
            return quote!(run_by_table(bytes, #start, #table));
        }
        let function = if self.parts.options.vectors {
            quote!(run)
        } else {
            quote!(run_by_words)
        };
        let count = number(ranges.len());
        let lows = ranges.iter().map(|&(low, _)| byte(low));
        let highs = ranges.iter().map(|&(_, high)| byte(high));
        quote!(#function::<#lists_inside, #count>(bytes, #start, [#((#lows, #highs)),*]))
    }
}

/// How many comparisons it takes to test a byte against all of `ranges`.
fn comparisons(ranges: &[(u8, u8)]) -> usize {
    ranges
        .iter()
        .map(|(low, high)| if low == high { 1 } else { 2 })
        .sum()
}
