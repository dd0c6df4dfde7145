//! The lists that the tables are made of.

use alloc::borrow::Cow;
use alloc::vec::Vec;

/// A list that generated code borrows from a `static`, and that a loaded grammar owns.
pub type List<T> = Cow<'static, [T]>;

/// A string that generated code borrows from a `static`, and that a loaded grammar owns.
pub type Text = Cow<'static, str>;

/// A list of 16-bit numbers, kept as little-endian bytes.
///
/// The macro prints it as one byte string, which costs the compiler one token however long it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct U16s(pub List<u8>);

impl U16s {
    /// The number at `index`, which must be less than the length.
    #[inline(always)]
    pub fn get(&self, index: usize) -> u16 {
        let pair = &self.0[2 * index..2 * index + 2];
        u16::from_le_bytes([pair[0], pair[1]])
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.len() / 2
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = u16> + '_ {
        (0..self.len()).map(|index| self.get(index))
    }
}

impl FromIterator<u16> for U16s {
    fn from_iter<I: IntoIterator<Item = u16>>(numbers: I) -> Self {
        let mut bytes: Vec<u8> = Vec::new();
        for number in numbers {
            bytes.extend_from_slice(&number.to_le_bytes());
        }
        U16s(Cow::Owned(bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_number_comes_back() {
        let list: U16s = (0..=u16::MAX).rev().collect();
        assert_eq!(list.len(), 1 << 16);
        assert_eq!(list.get(1), u16::MAX - 1);
        assert!(list.iter().eq((0..=u16::MAX).rev()));
        assert!(U16s::default().is_empty());
    }

    /// The macro may run on another machine than the parser does.
    #[test]
    fn the_bytes_are_little_endian_everywhere() {
        let list: U16s = [0x1234, 1].into_iter().collect();
        assert_eq!(*list.0, [0x34, 0x12, 1, 0]);
    }
}
