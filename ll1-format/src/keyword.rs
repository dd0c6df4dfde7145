//! Tells keywords from the names that they look like, by one hash and one comparison.
//!
//! A literal that a pattern also matches is left out of the automaton, which would otherwise need
//! a state for each of its letters. After a match of such a pattern, the lexer looks the text up here.

use crate::{List, TokenId};
use alloc::borrow::Cow;

/// The bit that makes an ASCII letter lower case, in each byte of a word.
pub const LOWER_CASE: u64 = u64::from_le_bytes([0x20; 8]);

/// The first eight bytes of `text` as a number.
pub fn head(text: &[u8]) -> u64 {
    let mut bytes = [0; 8];
    let length = text.len().min(8);
    bytes[..length].copy_from_slice(&text[..length]);
    u64::from_le_bytes(bytes)
}

/// Where the search for a word begins, before it is cut to the table's size.
#[inline(always)]
pub const fn hash(head: u64, ignores_case: bool, multiplier: u64) -> usize {
    let folded = if ignores_case {
        head | LOWER_CASE
    } else {
        head
    };
    (folded.wrapping_mul(multiplier) >> 50) as usize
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
    /// Whether `head` is all of its text, and no other keyword has had to move past this entry.
    pub is_decisive: bool,
    pub token: TokenId,
}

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
    /// Their count is a power of two, and at least two. Some are empty.
    pub entries: List<Keyword>,
    pub multiplier: u64,
    /// Whether the case of any keyword is ignored.
    pub ignores_case: bool,
}

/// For each length up to eight, the bits of so many first bytes of a word.
const HEAD_MASKS: [u64; 9] = [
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
        let word = match bytes
            .get(start..start.wrapping_add(8))
            .and_then(<[u8]>::first_chunk)
        {
            Some(block) => u64::from_le_bytes(*block),
            None => last_word(bytes, start),
        };
        let head = word & HEAD_MASKS[length.min(8)];
        let mut index = hash(head, self.ignores_case, self.multiplier);
        loop {
            let entry = &self.entries[index & (self.entries.len() - 1)];
            let folded = if self.ignores_case {
                head | entry.fold
            } else {
                head
            };
            // Whether a word is a keyword cannot be predicted, so the usual way has no branch on it.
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

/// The word at `start`, where fewer than eight bytes of input are left.
#[cold]
fn last_word(bytes: &[u8], start: usize) -> u64 {
    head(&bytes[start..])
}
