//! Lays out the hash table of a mode's keywords, which the runtime's `Keywords::find` reads.
//!
//! A word's *head* is its first eight bytes as one number, and its hash is the head times a
//! multiplier. The table is open-addressed with linear probing, and at most a third full. Several
//! multipliers are tried, in the hope of one with which every lookup takes a single probe.

use super::{Keyword, Keywords};

/// The most multipliers that are tried for one table.
const MOST_ATTEMPTS: usize = 64;

/// The most slots in all attempts after the first. A large table gets fewer attempts.
const MOST_RETRIED_SLOTS: usize = 4096;

const SLOTS_PER_KEYWORD: usize = 3;

/// 2^64 divided by the golden ratio, as in Fibonacci hashing. Its powers are the multipliers.
const BASE_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

const HEAD_BYTES: usize = 8;

/// The bit that makes an ASCII letter lower case.
const LOWER_CASE_BIT: u8 = 0x20;

/// A filled slot of the table.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub keyword: &'a Keyword,
    /// Whether a search can end at this slot by comparing heads and lengths: the head is the whole
    /// keyword, and no other keyword was pushed past the slot.
    pub is_decisive: bool,
}

/// The table that one multiplier gives.
struct Attempt<'a> {
    multiplier: u64,
    slots: Vec<Option<Entry<'a>>>,
    /// How many filled slots the keywords were pushed past, all together.
    collisions: usize,
}

impl Keywords {
    /// The slots of the table with the fewest collisions, and the multiplier of that table.
    pub fn table(&self) -> (Vec<Option<Entry<'_>>>, u64) {
        let size = (SLOTS_PER_KEYWORD * self.all.len())
            .next_power_of_two()
            .max(2);
        let heads: Vec<u64> = self.all.iter().map(Keyword::head).collect();
        let ignores_case = self.ignores_case();
        let attempt_with = |multiplier: u64| {
            let mut attempt = Attempt {
                multiplier,
                slots: vec![None; size],
                collisions: 0,
            };
            for (keyword, &head) in self.all.iter().zip(&heads) {
                attempt.insert(
                    keyword,
                    ll1_format::keyword::hash(head, ignores_case, multiplier),
                );
            }
            attempt
        };

        let attempt_count = MOST_ATTEMPTS.min(1 + MOST_RETRIED_SLOTS / size);
        let mut best = attempt_with(BASE_MULTIPLIER);
        for exponent in 2..=attempt_count {
            if best.collisions == 0 {
                break;
            }
            let attempt = attempt_with(BASE_MULTIPLIER.wrapping_pow(exponent as u32));
            if attempt.collisions < best.collisions {
                best = attempt;
            }
        }
        (best.slots, best.multiplier)
    }
}

impl<'a> Attempt<'a> {
    /// Puts `keyword` in the first free slot at or after the one that `hash` names.
    fn insert(&mut self, keyword: &'a Keyword, hash: usize) {
        let size = self.slots.len();
        let mut index = hash % size;
        while let Some(occupant) = &mut self.slots[index] {
            occupant.is_decisive = false;
            self.collisions += 1;
            index = (index + 1) % size;
        }
        self.slots[index] = Some(Entry {
            keyword,
            is_decisive: keyword.text.len() <= HEAD_BYTES,
        });
    }
}

impl Keyword {
    /// The first eight bytes as a number, in lower case if the keyword ignores case.
    pub fn head(&self) -> u64 {
        ll1_format::keyword::head(&self.text) | self.fold()
    }

    /// The bits to set in a word's head before it is compared with this keyword's. They turn the
    /// letters whose case is ignored into lower case.
    pub fn fold(&self) -> u64 {
        let mut bits = Vec::new();
        for byte in &self.text {
            let is_folded = self.ignores_case && byte.is_ascii_alphabetic();
            bits.push(if is_folded { LOWER_CASE_BIT } else { 0 });
        }
        ll1_format::keyword::head(&bits)
    }
}
