//! The two kinds of input, text and bytes.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use ll1_format::Input;

/// The character that some editors put at the start of a file, in UTF-8.
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The length of the byte-order mark that `bytes` start with, or 0.
#[inline]
pub(crate) fn byte_order_mark_length(bytes: &[u8]) -> usize {
    if bytes.starts_with(BYTE_ORDER_MARK) {
        BYTE_ORDER_MARK.len()
    } else {
        0
    }
}

/// What a parser reads: `str`, or `[u8]` under `#[bytes]`. It cannot be implemented elsewhere.
pub trait Source: sealed::Sealed + ToOwned + AsRef<[u8]> + 'static {
    #[doc(hidden)]
    fn input(&self) -> Input<'_>;

    /// The part from `start` to `end`, or nothing if there is no such part. It never panics, so the
    /// compiler can drop the call where the result is unused.
    #[doc(hidden)]
    fn slice(&self, start: usize, end: usize) -> &Self;

    /// Takes over `bytes`. In a string, U+FFFD replaces what is not UTF-8.
    #[doc(hidden)]
    fn from_bytes(bytes: Vec<u8>) -> Self::Owned;

    /// Appends as much of `bytes` as is valid, and returns the rest.
    #[doc(hidden)]
    fn append<'b>(buffer: &mut Self::Owned, bytes: &'b [u8]) -> &'b [u8];

    /// Removes the first `length` bytes, which must be whole characters.
    #[doc(hidden)]
    fn drop_front(buffer: &mut Self::Owned, length: usize);
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for str {}
    impl Sealed for [u8] {}
}

impl Source for str {
    #[inline]
    fn input(&self) -> Input<'_> {
        Input {
            bytes: self.as_bytes(),
            text: self,
        }
    }

    #[inline(always)]
    fn slice(&self, start: usize, end: usize) -> &str {
        self.get(start..end).unwrap_or("")
    }

    fn from_bytes(bytes: Vec<u8>) -> String {
        match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => String::from_utf8_lossy(error.as_bytes()).into(),
        }
    }

    fn append<'b>(buffer: &mut String, bytes: &'b [u8]) -> &'b [u8] {
        let valid = match core::str::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => core::str::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or(""),
        };
        buffer.push_str(valid);
        &bytes[valid.len()..]
    }

    fn drop_front(buffer: &mut String, length: usize) {
        buffer.drain(..length);
    }
}

impl Source for [u8] {
    #[inline]
    fn input(&self) -> Input<'_> {
        Input {
            bytes: self,
            text: "",
        }
    }

    #[inline(always)]
    fn slice(&self, start: usize, end: usize) -> &[u8] {
        self.get(start..end).unwrap_or(&[])
    }

    fn from_bytes(bytes: Vec<u8>) -> Vec<u8> {
        bytes
    }

    fn append<'b>(buffer: &mut Vec<u8>, bytes: &'b [u8]) -> &'b [u8] {
        buffer.extend_from_slice(bytes);
        &[]
    }

    fn drop_front(buffer: &mut Vec<u8>, length: usize) {
        buffer.drain(..length);
    }
}
