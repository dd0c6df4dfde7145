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
    /// Past the next token: the productions that are still in question, in order.
    pub rivals: Vec<usize>,
    /// Whether some tokens leave several of them, so that the parser has to read on until one is left.
    pub is_open: bool,
}

impl Decision {
    pub(super) fn add_further(&mut self, token: TokenId, further: Decision, end: TokenId) {
        match self.further.iter_mut().find(|known| known.1 == further) {
            Some(known) => known.0.insert(token),
            None => self.further.push((TokenSet::of(end, [token]), further)),
        }
    }

    /// How many tokens it may look at; none if there is no limit.
    pub fn reach(&self) -> Option<usize> {
        let further = self
            .further
            .iter()
            .try_fold(0, |most, further| Some(further.1.reach()?.max(most)));
        further.filter(|_| !self.is_open).map(|count| count + 1)
    }
}
