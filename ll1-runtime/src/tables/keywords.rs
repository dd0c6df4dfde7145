//! Tells keywords from the names that they look like, by one hash and one comparison.
//!
//! A literal that a pattern also matches is left out of the automaton, which would otherwise need
//! a state for each of its letters.

use ll1_format::{TokenId, keyword};

/// An entry of the table. An empty one has no text.
pub struct Keyword {
    /// The first eight bytes, with `fold` set.
    pub head: u64,
    /// The bit that makes a letter lower case, for each letter of `head` whose case is ignored.
    pub fold: u64,
    pub text: &'static [u8],
    pub ignores_case: bool,
    /// Whether `head` is all of its text, and no other keyword has had to move past this entry.
    pub is_decisive: bool,
    pub token: TokenId,
}

pub const NO_KEYWORD: Keyword = Keyword {
    head: 0,
    fold: 0,
    text: &[],
    ignores_case: false,
    is_decisive: true,
    token: TokenId::UNKNOWN,
};

/// An open-addressed table, whose multiplier the macro chose for few collisions.
pub struct Keywords {
    /// A power of two of them, at least two, some empty.
    pub entries: &'static [Keyword],
    pub multiplier: u64,
    /// Whether the case of any is ignored.
    pub ignores_case: bool,
}

/// The bits of so many first bytes of a word.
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
        let mut index = keyword::hash(head, self.ignores_case, self.multiplier);
        loop {
            let entry = &self.entries[index & (self.entries.len() - 1)];
            // Whether a word is a keyword cannot be foreseen, so the usual way has no branch on it.
            let is_alike = (entry.head
                == if self.ignores_case {
                    head | entry.fold
                } else {
                    head
                })
                & (entry.text.len() == length);
            if entry.is_decisive {
                return if is_alike { entry.token } else { otherwise };
            }
            if is_alike && entry.starts_with(&bytes[start..end]) {
                return entry.token;
            }
            index += 1;
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &'static Keyword> + use<> {
        self.entries.iter().filter(|entry| !entry.text.is_empty())
    }
}

impl Keyword {
    pub(crate) fn starts_with(&self, text: &[u8]) -> bool {
        let head = self.text.get(..text.len());
        head.is_some_and(|head| {
            head == text || self.ignores_case && head.eq_ignore_ascii_case(text)
        })
    }
}

#[cold]
fn last_word(bytes: &[u8], start: usize) -> u64 {
    keyword::head(&bytes[start..])
}
