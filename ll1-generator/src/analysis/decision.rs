//! The table by which one nonterminal chooses among its productions.
//!
//! A decision looks at one token. Where that is not enough, it holds further decisions, which look
//! at the token after it. For `#[lookahead(2)] s = "a" "b" | "c" | "a" "c";` the table is:
//!
//! ```text
//! "c" → production 1
//! "a" → further: "b" → production 0
//!                "c" → production 2
//! ```

use crate::grammar::TokenId;
use crate::sets::TokenSet;

/// What to do on the token at some distance ahead. Productions are known by their indices.
///
/// A nonterminal with nothing to choose has the default value, in which every list is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decision {
    /// For each production, the tokens that select it.
    pub selects: Vec<TokenSet>,
    /// Tokens that leave the choice to the token after them, with the decision on that token.
    pub further: Vec<(TokenSet, Decision)>,
    /// The nullable production. It takes every other token, and leaves the error to what follows.
    pub default: Option<usize>,
    /// The productions that are still in question, in order. Only a further decision lists them.
    pub rivals: Vec<usize>,
    /// Whether some tokens leave several rivals, so that the parser has to read on until only one
    /// is left.
    pub is_open: bool,
}

impl Decision {
    /// Leaves the choice on `token` to `next`. Tokens with equal further decisions share an entry.
    pub(super) fn add_further(&mut self, token: TokenId, next: Decision, end: TokenId) {
        for (tokens, decision) in &mut self.further {
            if *decision == next {
                tokens.insert(token);
                return;
            }
        }
        self.further.push((TokenSet::of(end, [token]), next));
    }

    /// How many tokens this decision may look at, or `None` if there is no limit.
    pub fn reach(&self) -> Option<usize> {
        if self.is_open {
            return None;
        }
        let mut furthest = 0;
        for (_, decision) in &self.further {
            furthest = furthest.max(decision.reach()?);
        }
        Some(furthest + 1)
    }
}
