//! A set of bytes, held in 256 bits.

/// The byte `b` is the bit `b % 64` of the word `b / 64`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct ByteSet {
    words: [u64; 4],
}

impl ByteSet {
    /// The bytes from 0x80 up, which in UTF-8 make up the characters that are not ASCII.
    pub const WIDE: ByteSet = ByteSet {
        words: [0, 0, u64::MAX, u64::MAX],
    };

    pub fn insert(&mut self, byte: u8) {
        self.words[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    pub fn contains(self, byte: u8) -> bool {
        self.words[usize::from(byte / 64)] & (1 << (byte % 64)) != 0
    }

    pub fn is_empty(self) -> bool {
        self == ByteSet::default()
    }

    pub fn len(self) -> u32 {
        self.words.iter().map(|word| word.count_ones()).sum()
    }

    /// The union of the two sets.
    pub fn or(self, other: ByteSet) -> ByteSet {
        let a = self.words;
        let b = other.words;
        ByteSet {
            words: [a[0] | b[0], a[1] | b[1], a[2] | b[2], a[3] | b[3]],
        }
    }

    /// The intersection of the two sets.
    pub fn and(self, other: ByteSet) -> ByteSet {
        let a = self.words;
        let b = other.words;
        ByteSet {
            words: [a[0] & b[0], a[1] & b[1], a[2] & b[2], a[3] & b[3]],
        }
    }

    pub fn complement(self) -> ByteSet {
        ByteSet {
            words: self.words.map(|word| !word),
        }
    }

    /// The first and the last byte of each run of consecutive bytes, in ascending order.
    pub fn ranges(self) -> Vec<(u8, u8)> {
        let mut ranges: Vec<(u8, u8)> = Vec::new();
        for (index, mut word) in self.words.into_iter().enumerate() {
            while word != 0 {
                let byte = (64 * index) as u8 + word.trailing_zeros() as u8;
                match ranges.last_mut() {
                    Some((_, last)) if *last + 1 == byte => *last = byte,
                    _ => ranges.push((byte, byte)),
                }
                // Clear the lowest bit, which was `byte`.
                word &= word - 1;
            }
        }
        ranges
    }
}
