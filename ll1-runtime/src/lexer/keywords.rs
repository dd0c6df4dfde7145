//! Tells keywords from the names that they look like, by one hash and one comparison.
//!
//! A literal that a pattern also matches is left out of the automaton, which would otherwise need
//! a state for each of its letters.

/// A slot of the table. An empty slot has no text.
pub struct Keyword {
    /// The first eight bytes, with `fold` set.
    pub head: u64,
    /// The bit that makes a letter lower case, for each letter of `head` whose case is ignored.
    pub fold: u64,
    pub text: &'static [u8],
    pub ignores_case: bool,
    /// Whether `head` is all of its text, and no other keyword has had to move past this slot.
    pub is_decisive: bool,
    pub token: u16,
}

pub const NO_KEYWORD: Keyword =
    Keyword { head: 0, fold: 0, text: &[], ignores_case: false, is_decisive: true, token: 0 };

/// An open-addressed table, whose multiplier the macro chose for few collisions.
pub struct Keywords {
    /// A power of two of them, at least two, some empty.
    pub slots: &'static [Keyword],
    pub multiplier: u64,
}

impl Keywords {
    /// The keyword that `bytes[start..end]` spells, or else `otherwise`.
    #[inline(always)]
    pub fn find(&self, bytes: &[u8], start: usize, end: usize, otherwise: u16) -> u16 {
        let length = end - start;
        let word = match bytes.get(start..).and_then(<[u8]>::first_chunk) {
            Some(block) => u64::from_le_bytes(*block),
            None => last_word(bytes, start),
        };
        let head = word & u64::MAX >> (64 - 8 * length.clamp(1, 8));
        let key = (head | u64::from_le_bytes([0x20; 8])).wrapping_add(length as u64);
        let mut index = (key.wrapping_mul(self.multiplier) >> 40) as usize;
        loop {
            let slot = &self.slots[index & (self.slots.len() - 1)];
            // Whether a word is a keyword cannot be foreseen, so the usual way has no branch on it.
            let is_alike = (slot.head == head | slot.fold) & (slot.text.len() == length);
            if slot.is_decisive {
                return if is_alike { slot.token } else { otherwise };
            }
            if is_alike && slot.starts_with(&bytes[start..end]) {
                return slot.token;
            }
            index += 1;
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &'static Keyword> + use<> {
        self.slots.iter().filter(|slot| !slot.text.is_empty())
    }
}

impl Keyword {
    pub(crate) fn starts_with(&self, text: &[u8]) -> bool {
        let head = self.text.get(..text.len());
        head.is_some_and(|head| head == text || self.ignores_case && head.eq_ignore_ascii_case(text))
    }
}

#[cold]
fn last_word(bytes: &[u8], start: usize) -> u64 {
    bytes[start..].iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}
