//! Leaves an automaton's self-loop many bytes at a time. All of the runtime's `unsafe` is here.
//!
//! A *self-loop* is a state that leads to itself, such as the inside of a string. It is given as
//! constant ranges of bytes, each with its lowest and its highest byte. If `STAY` is true, those are
//! the bytes that stay in the loop, and otherwise the bytes that end it. Each function returns the
//! offset of the first byte that ends the loop, or of the input's end.

/// Runs a self-loop 16 bytes at a time, or 8 where the target has no vectors.
#[inline(always)]
pub fn run<const STAY: bool, const N: usize>(
    bytes: &[u8],
    mut at: usize,
    ranges: [(u8, u8); N],
) -> usize {
    if BITS_PER_BYTE == 0 {
        return run_by_words::<STAY, N>(bytes, at, ranges);
    }
    // Without the `max`, the compiler would refuse the division below on a target with no vectors.
    let bits_per_byte = BITS_PER_BYTE.max(1);
    while at < bytes.len().saturating_sub(15) {
        ll1_format::steps::count(1);
        // SAFETY: `at + 15` has just been found to be an index of `bytes`. A checked slice would test it twice more.
        let block: &[u8; 16] = unsafe { &*bytes.as_ptr().add(at).cast() };
        let inside = within(block, ranges);
        let ends = if STAY {
            inside ^ (u64::MAX >> (64 - 16 * bits_per_byte))
        } else {
            inside
        };
        if ends != 0 {
            return at + ends.trailing_zeros() as usize / bits_per_byte;
        }
        at += 16;
    }
    run_by_bytes(bytes, at, STAY, packed(ranges), N)
}

// Each target's `within` sets `BITS_PER_BYTE` bits for each byte of a block that lies in one of the ranges.
// It tests `low <= byte && byte <= high` by one comparison, as `byte - low <= high - low` with wrapping.
use target::{BITS_PER_BYTE, within};

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod target {
    use core::arch::x86_64::*;

    pub const BITS_PER_BYTE: usize = 1;

    #[inline(always)]
    pub fn within<const N: usize>(block: &[u8; 16], ranges: [(u8, u8); N]) -> u64 {
        // SAFETY: this module is compiled only where SSE2 is enabled. The load reads the 16 bytes of `block`, and
        // needs no alignment. The rest works on registers.
        unsafe {
            let block = _mm_loadu_si128(block.as_ptr().cast());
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
            u64::from(_mm_movemask_epi8(inside) as u32)
        }
    }
}

#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
mod target {
    use core::arch::aarch64::*;

    /// NEON cannot gather one bit of each byte, but a narrowing shift keeps four.
    pub const BITS_PER_BYTE: usize = 4;

    #[inline(always)]
    pub fn within<const N: usize>(block: &[u8; 16], ranges: [(u8, u8); N]) -> u64 {
        // SAFETY: this module is compiled only where NEON is enabled. The load reads the 16 bytes of `block`, and
        // needs no alignment. The rest works on registers.
        unsafe {
            let block = vld1q_u8(block.as_ptr());
            let mut inside = vdupq_n_u8(0);
            for (low, high) in ranges {
                let above = vsubq_u8(block, vdupq_n_u8(low));
                inside = vorrq_u8(inside, vcleq_u8(above, vdupq_n_u8(high.wrapping_sub(low))));
            }
            vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(
                inside,
            ))))
        }
    }
}

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod target {
    use core::arch::wasm32::*;

    pub const BITS_PER_BYTE: usize = 1;

    #[inline(always)]
    pub fn within<const N: usize>(block: &[u8; 16], ranges: [(u8, u8); N]) -> u64 {
        // SAFETY: the load reads the 16 bytes of `block`, and needs no alignment.
        let block = unsafe { v128_load(block.as_ptr().cast()) };
        let mut inside = u8x16_splat(0);
        for (low, high) in ranges {
            let above = u8x16_sub(block, u8x16_splat(low));
            inside = v128_or(inside, u8x16_le(above, u8x16_splat(high.wrapping_sub(low))));
        }
        u8x16_bitmask(inside).into()
    }
}

#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    ),
    all(target_arch = "wasm32", target_feature = "simd128"),
)))]
mod target {
    pub const BITS_PER_BYTE: usize = 0;

    pub fn within<const N: usize>(_: &[u8; 16], _: [(u8, u8); N]) -> u64 {
        0
    }
}

/// The lowest bit of each byte of a word.
const ONES: u64 = u64::from_le_bytes([1; 8]);
/// The highest bit of each byte of a word.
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
        // The high bit of each byte says whether the byte lies in a range. The part of a range below
        // 0x80 is tested apart from the part above.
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

/// Runs a self-loop over the last few bytes of the input. It is out of line, so that the loops above
/// stay small. `ranges` holds `count` ranges, as [`packed`] gives them.
#[cold]
#[inline(never)]
fn run_by_bytes(bytes: &[u8], mut at: usize, stay: bool, ranges: u128, count: usize) -> usize {
    let bounds = ranges.to_le_bytes();
    let is_inside = |byte: &u8| {
        let mut pairs = bounds.chunks_exact(2).take(count);
        pairs.any(|pair| (pair[0]..=pair[1]).contains(byte))
    };
    while bytes.get(at).is_some_and(|byte| is_inside(byte) == stay) {
        at += 1;
    }
    at
}

/// Runs a self-loop of too many ranges for [`run`]: `stays` is not 0 for the bytes that stay.
#[inline(always)]
pub fn run_by_table(bytes: &[u8], mut at: usize, stays: &[u8; 256]) -> usize {
    while bytes
        .get(at)
        .is_some_and(|&byte| stays[usize::from(byte)] != 0)
    {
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
    use alloc::vec::Vec;
    use fastrand::Rng;

    /// Compares all three ways with a plain loop, from every offset of random texts.
    fn check<const STAY: bool, const N: usize>(rng: &mut Rng) {
        let ranges: [(u8, u8); N] = core::array::from_fn(|_| {
            let low = rng.u8(..);
            let high = if rng.bool() { low } else { rng.u8(low..) };
            (low, high)
        });
        let stays = |byte: &u8| {
            let is_inside = ranges.iter().any(|(low, high)| low <= byte && byte <= high);
            is_inside == STAY
        };
        let table: [u8; 256] = core::array::from_fn(|byte| stays(&(byte as u8)).into());
        let staying: Vec<u8> = (0..=u8::MAX).filter(stays).collect();

        let mut bytes = Vec::new();
        for _ in 0..rng.usize(..70) {
            let is_arbitrary = staying.is_empty() || rng.u8(..20) == 0;
            bytes.push(if is_arbitrary {
                rng.u8(..)
            } else {
                staying[rng.usize(..staying.len())]
            });
        }
        for at in 0..=bytes.len() {
            let expected = at + bytes[at..].iter().take_while(|byte| stays(byte)).count();
            assert_eq!(run::<STAY, N>(&bytes, at, ranges), expected);
            assert_eq!(run_by_words::<STAY, N>(&bytes, at, ranges), expected);
            assert_eq!(run_by_table(&bytes, at, &table), expected);
        }
    }

    #[test]
    fn every_way_agrees_with_a_loop_over_bytes() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..300 {
            check::<true, 1>(&mut rng);
            check::<true, 8>(&mut rng);
            check::<false, 1>(&mut rng);
            check::<false, 5>(&mut rng);
        }
    }

    #[test]
    fn the_first_byte_tells_the_width_of_a_character() {
        for text in ["\0", "\x7F", "é", "€", "😀"] {
            assert_eq!(char_width(text.as_bytes()[0]), text.len());
        }
    }
}
