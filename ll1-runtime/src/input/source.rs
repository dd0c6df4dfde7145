//! The two kinds of input, text and bytes.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use ll1_format::Input;

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// What a parser reads: `str`, or `[u8]` under `#[bytes]`. It cannot be implemented elsewhere.
pub trait Source: sealed::Sealed + ToOwned + AsRef<[u8]> + 'static {
    #[doc(hidden)]
    fn input(&self) -> Input<'_>;
    #[doc(hidden)]
    fn slice(&self, start: usize, end: usize) -> &Self;
    #[doc(hidden)]
    fn from_bytes(bytes: Vec<u8>) -> Self::Owned;
    /// Appends as much of `bytes` as is valid, and gives the rest.
    #[doc(hidden)]
    fn append<'b>(buffer: &mut Self::Owned, bytes: &'b [u8]) -> &'b [u8];
    #[doc(hidden)]
    fn drop_front(buffer: &mut Self::Owned, length: usize);
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for str {}
    impl Sealed for [u8] {}
}

// `slice` has no panicking path, so that the compiler drops it where the text is unused.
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
        String::from_utf8(bytes).unwrap_or_else(|e| String::from_utf8_lossy(e.as_bytes()).into())
    }

    fn append<'b>(buffer: &mut String, bytes: &'b [u8]) -> &'b [u8] {
        let valid = core::str::from_utf8(bytes)
            .or_else(|error| core::str::from_utf8(&bytes[..error.valid_up_to()]))
            .unwrap_or("");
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
