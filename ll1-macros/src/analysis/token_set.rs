//! Sets of tokens, as bits.

use crate::collections::Gather;
use crate::grammar::TokenId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenSet(Vec<u64>);

impl TokenSet {
    /// An empty set with room for the tokens up to `end`.
    pub fn new(end: TokenId) -> Self {
        TokenSet(vec![0; end / 64 + 1])
    }

    pub fn of(end: TokenId, tokens: impl IntoIterator<Item = TokenId>) -> Self {
        let mut set = TokenSet::new(end);
        tokens.into_iter().for_each(|token| set.insert(token));
        set
    }

    pub fn insert(&mut self, token: TokenId) {
        self.0[token / 64] |= 1 << (token % 64);
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.0[token / 64] >> (token % 64) & 1 != 0
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    /// Adds `other`, and tells whether that changed anything.
    pub fn add(&mut self, other: &TokenSet) -> bool {
        let mut has_grown = false;
        for (word, more) in self.0.iter_mut().zip(&other.0) {
            has_grown |= more & !*word != 0;
            *word |= more;
        }
        has_grown
    }

    pub fn meets(&self, other: &TokenSet) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub fn and(&self, other: &TokenSet) -> TokenSet {
        TokenSet(self.0.iter().zip(&other.0).map(|(a, b)| a & b).gather())
    }

    pub fn without(&self, other: &TokenSet) -> TokenSet {
        TokenSet(self.0.iter().zip(&other.0).map(|(a, b)| a & !b).gather())
    }

    /// A bit for each token, by its number modulo 64.
    pub fn folded(&self) -> u64 {
        self.0.iter().fold(0, |bits, word| bits | word)
    }

    pub fn tokens(&self) -> Vec<TokenId> {
        let mut tokens = Vec::new();
        for (index, mut word) in self.0.iter().copied().enumerate() {
            while word != 0 {
                tokens.push(64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
        tokens
    }
}
