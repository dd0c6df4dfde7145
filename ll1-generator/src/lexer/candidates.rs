//! Gives a token id to each list of candidates among which the parser has to choose.
//!
//! A state of the automaton accepts one id. Where a text may be either the contextual `"match"` or
//! an `ID`, that id is an *ambiguous token*, which stands for the list `["match", ID]`. The ids of
//! the grammar's tokens come first, then the end of the input, and then the ambiguous tokens.

use crate::collections::Numbering;
use crate::grammar::{Token, TokenId};

/// The ambiguous tokens of a lexer.
pub struct Candidates {
    /// The id of the first ambiguous token.
    first_ambiguous: usize,
    /// Finds the index of a list in `lists`.
    numbers: Numbering,
    /// For each ambiguous token, its candidates, the best first.
    pub lists: Vec<Vec<TokenId>>,
}

impl Candidates {
    /// Starts with no ambiguous token. `end` is the id of the end of the input.
    pub fn new(end: TokenId) -> Self {
        Candidates {
            first_ambiguous: end.0 + 1,
            numbers: Numbering::default(),
            lists: Vec::new(),
        }
    }

    /// The token that the automaton accepts for a text with these candidates, if it has any.
    ///
    /// A restricted token is ambiguous even alone, since the parser must say whether it exists.
    pub fn token(&mut self, candidates: &[TokenId], tokens: &[Token]) -> Option<TokenId> {
        match candidates {
            [] => None,
            [only] if !tokens[*only].is_restricted() => Some(*only),
            _ => Some(self.ambiguous(candidates)),
        }
    }

    /// The ambiguous token that stands for `candidates`, which is added if it is new.
    pub fn ambiguous(&mut self, candidates: &[TokenId]) -> TokenId {
        let key: Vec<usize> = candidates.iter().map(|token| token.0).collect();
        let index = self.numbers.number(&key);
        if index == self.lists.len() {
            self.lists.push(candidates.to_vec());
        }
        TokenId(self.first_ambiguous + index)
    }

    pub fn is_ambiguous(&self, token: TokenId) -> bool {
        token.0 >= self.first_ambiguous
    }

    /// The candidates of `token`, the best first. A token that is not ambiguous has only itself.
    pub fn of<'t>(&'t self, token: &'t TokenId) -> &'t [TokenId] {
        if self.is_ambiguous(*token) {
            &self.lists[token.0 - self.first_ambiguous]
        } else {
            std::slice::from_ref(token)
        }
    }
}
