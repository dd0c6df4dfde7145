//! Sets of tokens, with one bit for each token.
//!
//! The macro runs unoptimised, where an iterator costs a call for each step. So the loops that run
//! most often are written with `while`.

use crate::grammar::TokenId;

const WORD_BITS: usize = u64::BITS as usize;

/// A set of tokens. Two sets can only be combined if they were made with the same `end`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenSet {
    /// Token `n` is bit `n % WORD_BITS` of word `n / WORD_BITS`.
    words: Box<[u64]>,
}

impl TokenSet {
    /// An empty set with room for the tokens up to and including `end`.
    pub fn new(end: TokenId) -> Self {
        TokenSet {
            words: vec![0; end.0 / WORD_BITS + 1].into(),
        }
    }

    /// The set of `tokens`, with room for the tokens up to and including `end`.
    pub fn of(end: TokenId, tokens: impl IntoIterator<Item = TokenId>) -> Self {
        let mut set = TokenSet::new(end);
        for token in tokens {
            set.insert(token);
        }
        set
    }

    /// The set of every token and the end of the input.
    pub fn all(end: TokenId) -> Self {
        TokenSet::of(end, (0..=end.0).map(TokenId))
    }

    /// The tokens that are in more than one of `sets`.
    pub(crate) fn in_several<'s>(
        end: TokenId,
        sets: impl IntoIterator<Item = &'s TokenSet>,
    ) -> Self {
        let mut seen = TokenSet::new(end);
        let mut shared = TokenSet::new(end);
        for set in sets {
            shared.add(&seen.and(set));
            seen.add(set);
        }
        shared
    }

    pub fn insert(&mut self, token: TokenId) {
        self.words[token.0 / WORD_BITS] |= 1 << (token.0 % WORD_BITS);
    }

    pub fn contains(&self, token: TokenId) -> bool {
        let bit = 1 << (token.0 % WORD_BITS);
        self.words[token.0 / WORD_BITS] & bit != 0
    }

    pub fn is_empty(&self) -> bool {
        self.folded() == 0
    }

    /// Adds the tokens of `other`, and tells whether any of them was new.
    pub fn add(&mut self, other: &TokenSet) -> bool {
        self.update(other, |word, other_word| word | other_word)
    }

    /// Whether the two sets have a token in common.
    pub fn meets(&self, other: &TokenSet) -> bool {
        let mut index = 0;
        while index < self.words.len() {
            if self.words[index] & other.words[index] != 0 {
                return true;
            }
            index += 1;
        }
        false
    }

    /// The tokens that are in both sets.
    pub fn and(&self, other: &TokenSet) -> TokenSet {
        let mut set = self.clone();
        set.update(other, |word, other_word| word & other_word);
        set
    }

    /// The tokens that are in this set and not in `other`.
    pub fn without(&self, other: &TokenSet) -> TokenSet {
        let mut set = self.clone();
        set.update(other, |word, other_word| word & !other_word);
        set
    }

    /// Combines each word with the matching word of `other`, and tells whether any word changed.
    fn update(&mut self, other: &TokenSet, combine: fn(u64, u64) -> u64) -> bool {
        let mut has_changed = false;
        let mut index = 0;
        while index < self.words.len() {
            let word = combine(self.words[index], other.words[index]);
            has_changed |= word != self.words[index];
            self.words[index] = word;
            index += 1;
        }
        has_changed
    }

    /// The set folded into one word, in which token `n` sets bit `n % 64`. A clear bit proves that
    /// a token is absent, but a set bit may be due to another token.
    pub fn folded(&self) -> u64 {
        let mut bits = 0;
        let mut words = &self.words[..];
        while let [word, rest @ ..] = words {
            bits |= *word;
            words = rest;
        }
        bits
    }

    /// The tokens of the set, in ascending order.
    pub fn tokens(&self) -> Vec<TokenId> {
        let mut tokens = Vec::new();
        for (index, mut word) in self.words.iter().copied().enumerate() {
            while word != 0 {
                let lowest_bit = word.trailing_zeros() as usize;
                tokens.push(TokenId(index * WORD_BITS + lowest_bit));
                word &= !(1 << lowest_bit);
            }
        }
        tokens
    }
}
