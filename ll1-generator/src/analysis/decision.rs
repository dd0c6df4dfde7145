//! The table of one decision.

use crate::grammar::TokenId;
use crate::sets::TokenSet;

/// What to do on the token at some distance ahead.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decision {
    /// For each production, the tokens that select it.
    pub selects: Vec<TokenSet>,
    /// Tokens that leave the choice to the token after them.
    pub further: Vec<(TokenSet, Decision)>,
    /// The nullable production. It takes every other token, and leaves the error to what follows.
    pub default: Option<usize>,
}

impl Decision {
    pub(super) fn add_further(&mut self, token: TokenId, further: Decision, end: TokenId) {
        match self.further.iter_mut().find(|known| known.1 == further) {
            Some(known) => known.0.insert(token),
            None => self.further.push((TokenSet::of(end, [token]), further)),
        }
    }

    /// Whether some tokens further on select this production.
    pub fn can_select(&self, index: usize) -> bool {
        !self.selects[index].is_empty() || self.further.iter().any(|further| further.1.can_select(index))
    }
}
