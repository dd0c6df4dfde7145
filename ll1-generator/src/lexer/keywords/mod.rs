//! Keeps keywords out of the automaton.
//!
//! Beside `[a-z]+`, the literal `"while"` would cost the automaton a state for each letter, and
//! every name would have to walk through such states. Instead the automaton matches only the
//! *identifier pattern* `[a-z]+`, and the matched text is then looked up in a hash table.
//!
//! `extraction` decides which literals can be treated so, and `table` lays out the hash table.

mod extraction;
mod table;

pub use table::Entry;

use crate::grammar::TokenId;

/// A literal that is found by lookup, after an identifier pattern has matched its text.
pub struct Keyword {
    /// The literal's own token.
    pub literal: TokenId,
    /// What the lookup gives: `literal`, or an ambiguous token that has it as a candidate.
    pub token: TokenId,
    /// The literal's text, which is ASCII and at least two bytes long.
    pub text: Vec<u8>,
    pub ignores_case: bool,
}

/// The keywords of one mode.
#[derive(Default)]
pub struct Keywords {
    /// The keywords, in the order of their literals' ids.
    pub all: Vec<Keyword>,
    /// What the automaton accepts for the text of a keyword: identifier patterns, or ambiguous
    /// tokens whose candidates are identifier patterns.
    pub identifiers: Vec<TokenId>,
}

impl Keywords {
    /// The token of the keyword that `text` spells, if there is one.
    pub fn find(&self, text: &[u8]) -> Option<TokenId> {
        for keyword in &self.all {
            if keyword.text == text
                || (keyword.ignores_case && keyword.text.eq_ignore_ascii_case(text))
            {
                return Some(keyword.token);
            }
        }
        None
    }

    /// Whether any of the keywords ignores case.
    pub fn ignores_case(&self) -> bool {
        self.all.iter().any(|keyword| keyword.ignores_case)
    }
}
