//! The hash of the table of keywords.

/// The bit that makes an ASCII letter lower case, in each byte of a word.
pub const LOWER_CASE: u64 = u64::from_le_bytes([0x20; 8]);

/// The first eight bytes of `text` as a number.
pub fn head(text: &[u8]) -> u64 {
    text.iter()
        .take(8)
        .rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// Where the search for a word begins, before it is cut to the table's size.
#[inline(always)]
pub const fn hash(head: u64, ignores_case: bool, multiplier: u64) -> usize {
    ((if ignores_case {
        head | LOWER_CASE
    } else {
        head
    })
    .wrapping_mul(multiplier)
        >> 50) as usize
}
