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
