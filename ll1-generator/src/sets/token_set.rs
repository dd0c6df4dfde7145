//! Sets of tokens, as bits.
//!
//! The macro runs unoptimised, where an iterator costs a call for each step. So these loops index.

use crate::grammar::TokenId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenSet(Box<[u64]>);

impl TokenSet {
    /// An empty set with room for the tokens up to `end`.
    pub fn new(end: TokenId) -> Self {
        TokenSet(vec![0; end.0 / 64 + 1].into())
    }

    pub fn of(end: TokenId, tokens: impl IntoIterator<Item = TokenId>) -> Self {
        let mut set = TokenSet::new(end);
        for token in tokens {
            set.insert(token);
        }
        set
    }

    /// Every token, and the end of the input.
    pub fn all(end: TokenId) -> Self {
        TokenSet::of(end, (0..=end.0).map(TokenId))
    }

    pub fn insert(&mut self, token: TokenId) {
        self.0[token.0 / 64] |= 1 << (token.0 % 64);
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.0[token.0 / 64] >> (token.0 % 64) & 1 != 0
    }

    pub fn is_empty(&self) -> bool {
        self.folded() == 0
    }

    /// Adds `other`, and tells whether that changed anything.
    pub fn add(&mut self, other: &TokenSet) -> bool {
        self.update(other, |own, other| own | other)
    }

    pub fn meets(&self, other: &TokenSet) -> bool {
        let mut index = 0;
        while index < self.0.len() && self.0[index] & other.0[index] == 0 {
            index += 1;
        }
        index < self.0.len()
    }

    pub fn and(&self, other: &TokenSet) -> TokenSet {
        let mut set = self.clone();
        set.update(other, |own, other| own & other);
        set
    }

    pub fn without(&self, other: &TokenSet) -> TokenSet {
        let mut set = self.clone();
        set.update(other, |own, other| own & !other);
        set
    }

    fn update(&mut self, other: &TokenSet, combine: fn(u64, u64) -> u64) -> bool {
        let (mut index, mut has_changed) = (0, false);
        while index < self.0.len() {
            let word = combine(self.0[index], other.0[index]);
            has_changed |= word != self.0[index];
            self.0[index] = word;
            index += 1;
        }
        has_changed
    }

    /// A bit for each token, by its number modulo 64.
    pub fn folded(&self) -> u64 {
        let (mut bits, mut words) = (0, &self.0[..]);
        while let [word, rest @ ..] = words {
            (bits, words) = (bits | word, rest);
        }
        bits
    }

    pub fn tokens(&self) -> Vec<TokenId> {
        let mut tokens = Vec::new();
        for (index, mut word) in self.0.iter().copied().enumerate() {
            while word != 0 {
                tokens.push(TokenId(64 * index + word.trailing_zeros() as usize));
                word &= word - 1;
            }
        }
        tokens
    }
}
