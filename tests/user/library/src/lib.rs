//! A `no_std` crate that knows ll1 by another name, and passes it on.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs)]

pub use parsing::grammar as make_parser;

/// A value that other crates cannot make.
pub struct Total(u32);

impl Total {
    /// The number.
    pub fn get(&self) -> u32 {
        self.0
    }
}

parsing::grammar! {
    pub mod sums;
    token NUM = r"[0-9]+";
    pub sum -> Total = all:(n:NUM try { n.parse::<u32>()? }) ++ "+" { Total(all.iter().sum()) };
}
