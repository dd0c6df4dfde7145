//! Tells keywords from the names that they look like, by one hash and one comparison.
//!
//! A literal that a pattern also matches is left out of the automaton, which would otherwise need
//! a state for each of its letters. After a match of such an identifier pattern, the lexer looks
//! the text up here.
//!
//! The *head* of a text is its first eight bytes, read as one number. The table is hashed by heads,
//! and most keywords are no longer than a head. So a lookup is usually one load, one multiplication
//! and one comparison.

use crate::{List, TokenId};
use alloc::borrow::Cow;

/// How many bytes a head holds.
const HEAD_LENGTH: usize = 8;

/// A hash is this many of a product's high bits, which are the best mixed.
const HASH_BITS: u32 = 14;

/// The bit that makes an ASCII letter lower case, in each byte of a head.
pub const LOWER_CASE: u64 = u64::from_le_bytes([0x20; HEAD_LENGTH]);

/// The first eight bytes of `text` as a number. A shorter text is padded with zeros.
pub fn head(text: &[u8]) -> u64 {
    let mut bytes = [0; HEAD_LENGTH];
    let length = text.len().min(HEAD_LENGTH);
    bytes[..length].copy_from_slice(&text[..length]);
    u64::from_le_bytes(bytes)
}

/// Where the search for a head begins, before the index is cut to the table's size.
#[inline(always)]
pub const fn hash(head: u64, ignores_case: bool, multiplier: u64) -> usize {
    let folded = if ignores_case {
        head | LOWER_CASE
    } else {
        head
    };
    (folded.wrapping_mul(multiplier) >> (u64::BITS - HASH_BITS)) as usize
}

/// An entry of the table. An empty entry has no text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keyword {
    /// The first eight bytes, with the bits of `fold` set.
    pub head: u64,
    /// The bit that makes a letter lower case, for each letter of `head` whose case is ignored.
    pub fold: u64,
    pub text: List<u8>,
    pub ignores_case: bool,
    /// Whether a search can end at this entry: `head` is all of its text, and no other keyword has
    /// had to move past it.
    pub is_decisive: bool,
    pub token: TokenId,
}

/// The empty entry, which ends a search.
pub const NO_KEYWORD: Keyword = Keyword {
    head: 0,
    fold: 0,
    text: Cow::Borrowed(&[]),
    ignores_case: false,
    is_decisive: true,
    token: TokenId::UNKNOWN,
};

/// A hash table with open addressing. The generator chose its multiplier for few collisions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keywords {
    /// The number of entries is a power of two, and at least two. Some entries are empty.
    pub entries: List<Keyword>,
    pub multiplier: u64,
    /// Whether the case of any keyword is ignored.
    pub ignores_case: bool,
}

/// For each length up to eight, the bits of so many first bytes of a head.
const HEAD_MASKS: [u64; HEAD_LENGTH + 1] = [
    0,
    !0 >> 56,
    !0 >> 48,
    !0 >> 40,
    !0 >> 32,
    !0 >> 24,
    !0 >> 16,
    !0 >> 8,
    !0,
];

impl Keywords {
    /// The keyword that `bytes[start..end]` spells, or else `otherwise`.
    #[inline(always)]
    pub fn find(&self, bytes: &[u8], start: usize, end: usize, otherwise: TokenId) -> TokenId {
        let length = end - start;
        let head = eight_bytes_at(bytes, start) & HEAD_MASKS[length.min(HEAD_LENGTH)];
        let mut index = hash(head, self.ignores_case, self.multiplier);
        loop {
            let entry = &self.entries[index & (self.entries.len() - 1)];
            let folded = if self.ignores_case {
                head | entry.fold
            } else {
                head
            };
            // The processor cannot predict whether a word is a keyword, so `&` avoids a branch.
            let is_alike = (entry.head == folded) & (entry.text.len() == length);
            if entry.is_decisive {
                return if is_alike { entry.token } else { otherwise };
            }
            if is_alike && entry.starts_with(&bytes[start..end]) {
                return entry.token;
            }
            index += 1;
        }
    }

    /// All keywords, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = &Keyword> {
        self.entries.iter().filter(|entry| !entry.text.is_empty())
    }
}

impl Keyword {
    /// Whether the keyword begins with `text`, in any case if it ignores case.
    #[inline]
    pub fn starts_with(&self, text: &[u8]) -> bool {
        match self.text.get(..text.len()) {
            Some(start) => start == text || (self.ignores_case && start.eq_ignore_ascii_case(text)),
            None => false,
        }
    }
}

/// The eight bytes from `start` on as a number, padded with zeros at the end of the input.
#[inline(always)]
fn eight_bytes_at(bytes: &[u8], start: usize) -> u64 {
    let block = bytes.get(start..start.wrapping_add(HEAD_LENGTH));
    match block.and_then(<[u8]>::first_chunk) {
        Some(block) => u64::from_le_bytes(*block),
        None => last_bytes(bytes, start),
    }
}

/// The bytes from `start` on as a number, where fewer than eight are left.
#[cold]
fn last_bytes(bytes: &[u8], start: usize) -> u64 {
    head(&bytes[start..])
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::format;
    use alloc::vec;

    const NAME: TokenId = TokenId(99);
    const WORDS: [&str; 6] = ["if", "in", "continue", "continues", "continued", "a_1"];

    /// A table in which each of `WORDS` is the token with its index.
    fn table(multiplier: u64, ignores_case: bool) -> Keywords {
        let mut entries = vec![NO_KEYWORD; 16];
        for (number, word) in WORDS.iter().enumerate() {
            let mut fold = 0;
            for (place, byte) in word.bytes().take(HEAD_LENGTH).enumerate() {
                if ignores_case && byte.is_ascii_alphabetic() {
                    fold |= 0x20 << (8 * place);
                }
            }
            let head = head(word.as_bytes());
            let mut index = hash(head, ignores_case, multiplier) % entries.len();
            while !entries[index].text.is_empty() {
                entries[index].is_decisive = false;
                index = (index + 1) % entries.len();
            }
            entries[index] = Keyword {
                head,
                fold,
                text: word.as_bytes().into(),
                ignores_case,
                is_decisive: word.len() <= HEAD_LENGTH,
                token: TokenId(number as u16),
            };
        }
        Keywords {
            entries: entries.into(),
            multiplier,
            ignores_case,
        }
    }

    /// Looks `word` up at the end of an input, and in the middle of one.
    fn find(keywords: &Keywords, word: &str) -> TokenId {
        let end = 1 + word.len();
        let at_end = keywords.find(format!("x{word}").as_bytes(), 1, end, NAME);
        let inside = keywords.find(format!("x{word}stuvwxyz").as_bytes(), 1, end, NAME);
        assert_eq!(at_end, inside, "{word}");
        inside
    }

    /// With the multiplier 0 all keywords collide.
    const MULTIPLIERS: [u64; 2] = [0, 0x9E37_79B9_7F4A_7C15];

    #[test]
    fn only_whole_keywords_are_found() {
        for multiplier in MULTIPLIERS {
            let keywords = table(multiplier, false);
            assert_eq!(keywords.iter().count(), WORDS.len());
            for (number, word) in WORDS.iter().enumerate() {
                assert_eq!(find(&keywords, word), TokenId(number as u16));
            }
            for word in [
                "i",
                "iff",
                "if\0",
                "If",
                "continu",
                "continuer",
                "continuess",
            ] {
                assert_eq!(find(&keywords, word), NAME, "{word}");
            }
        }
    }

    #[test]
    fn only_letters_have_a_case_to_ignore() {
        for multiplier in MULTIPLIERS {
            let keywords = table(multiplier, true);
            for (number, word) in WORDS.iter().enumerate() {
                assert_eq!(
                    find(&keywords, &word.to_uppercase()),
                    TokenId(number as u16)
                );
            }
            // These differ from `_` and `1` only in the bit that tells a letter's case.
            assert_eq!(find(&keywords, "a\x7F1"), NAME);
            assert_eq!(find(&keywords, "a_\x11"), NAME);
        }
    }
}
