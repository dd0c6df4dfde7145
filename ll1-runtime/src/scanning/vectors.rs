//! Leaves an automaton's self-loop many bytes at a time. All of the runtime's `unsafe` is here.
//!
//! A loop is given as constant byte ranges: those that stay in it if `STAY`, else those that end
//! it. Each function returns the offset of the first byte that ends it, or of the input's end.

/// Runs a self-loop 16 bytes at a time.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub fn run<const STAY: bool, const N: usize>(bytes: &[u8], mut at: usize, ranges: [(u8, u8); N]) -> usize {
    while let Some(inside) = sse2::within(bytes, at, ranges) {
        let ends = if STAY { inside ^ 0xFFFF } else { inside };
        if ends != 0 {
            return at + ends.trailing_zeros() as usize;
        }
        at += 16;
    }
    run_by_bytes(bytes, at, STAY, packed(ranges), N)
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub use run_by_words as run;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use core::arch::x86_64::*;

    /// A bit for each of the 16 bytes from `at` on that lies in one of `ranges`; none if fewer are left.
    #[inline(always)]
    pub fn within<const N: usize>(bytes: &[u8], at: usize, ranges: [(u8, u8); N]) -> Option<u32> {
        if at >= bytes.len().saturating_sub(15) {
            return None;
        }
        // SAFETY: this module is compiled only where SSE2 is enabled. The load needs no alignment, and
        // `at + 15` has just been found to be an index of `bytes`. The rest works on registers.
        unsafe {
            let block = _mm_loadu_si128(bytes.as_ptr().add(at).cast());
            let mut inside = _mm_setzero_si128();
            for (low, high) in ranges {
                let found = if low == high {
                    _mm_cmpeq_epi8(block, _mm_set1_epi8(low as i8))
                } else {
                    let above = _mm_sub_epi8(block, _mm_set1_epi8(low as i8));
                    let width = _mm_set1_epi8(high.wrapping_sub(low) as i8);
                    _mm_cmpeq_epi8(_mm_min_epu8(above, width), above)
                };
                inside = _mm_or_si128(inside, found);
            }
            Some(_mm_movemask_epi8(inside) as u32)
        }
    }
}

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = ONES * 0x80;

/// The portable twin of [`run`]: 8 bytes at a time, in an ordinary register.
#[inline(always)]
pub fn run_by_words<const STAY: bool, const N: usize>(
    bytes: &[u8],
    mut at: usize,
    ranges: [(u8, u8); N],
) -> usize {
    while let Some(block) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*block);
        let mut inside = 0;
        for (low, high) in ranges {
            if low < 0x80 {
                inside |= low_bits_within(word, low, high.min(0x7F)) & !word;
            }
            if high >= 0x80 {
                inside |= low_bits_within(word, low.max(0x80) - 0x80, high - 0x80) & word;
            }
        }
        let ends = if STAY { !inside } else { inside } & HIGH_BITS;
        if ends != 0 {
            return at + ends.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    run_by_bytes(bytes, at, STAY, packed(ranges), N)
}

/// Sets the high bit of each byte whose low seven bits lie in `low..=high`. No sum carries.
#[inline(always)]
fn low_bits_within(word: u64, low: u8, high: u8) -> u64 {
    let word = word & !HIGH_BITS;
    (word + ONES * u64::from(0x80 - low)) & !(word + ONES * u64::from(0x7F - high))
}

/// Up to eight ranges as a constant, since an array would be written to memory before every loop.
#[inline(always)]
fn packed<const N: usize>(ranges: [(u8, u8); N]) -> u128 {
    const { assert!(N <= 8) };
    let mut packed = 0;
    for (low, high) in ranges {
        packed = packed << 16 | u128::from(u16::from_le_bytes([low, high]));
    }
    packed
}

/// The last few bytes of the input, kept out of line so that the loops above stay small.
#[cold]
#[inline(never)]
fn run_by_bytes(bytes: &[u8], mut at: usize, stay: bool, ranges: u128, count: usize) -> usize {
    let ranges = ranges.to_le_bytes();
    let inside =
        |byte: &u8| ranges.chunks_exact(2).take(count).any(|range| (range[0]..=range[1]).contains(byte));
    while bytes.get(at).is_some_and(|byte| inside(byte) == stay) {
        at += 1;
    }
    at
}

/// Runs a self-loop of too many ranges for [`run`]: `stays` is not 0 for the bytes that stay.
#[inline(always)]
pub fn run_by_table(bytes: &[u8], mut at: usize, stays: &[u8; 256]) -> usize {
    while bytes.get(at).is_some_and(|&byte| stays[usize::from(byte)] != 0) {
        at += 1;
    }
    at
}

/// The length of the UTF-8 character that starts with `byte`.
#[inline(always)]
pub fn char_width(byte: u8) -> usize {
    byte.leading_ones().max(1) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agree<const STAY: bool, const N: usize>(ranges: [(u8, u8); N]) {
        let stays = |byte: u8| ranges.iter().any(|r| r.0 <= byte && byte <= r.1) == STAY;
        let filler = (0..=255).rev().find(|&byte| stays(byte)).unwrap();
        for probe in 0..=255 {
            for place in 0..35 {
                let mut bytes = [filler; 35];
                bytes[place] = probe;
                let expected = if stays(probe) { 35 } else { place };
                assert_eq!(run::<STAY, N>(&bytes, 0, ranges), expected);
                assert_eq!(run_by_words::<STAY, N>(&bytes, 0, ranges), expected);
            }
        }
    }

    #[test]
    fn both_twins_stop_at_every_byte_in_every_place() {
        agree::<true, 1>([(b'0', b'9')]);
        agree::<true, 2>([(0, 0), (0x7E, 0x81)]);
        agree::<false, 3>([(0, 0x1F), (b'"', b'"'), (0xF0, 0xFF)]);
        agree::<false, 0>([]);
    }
}
