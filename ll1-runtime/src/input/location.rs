//! Turns offsets into lines and columns.

use crate::input::BYTE_ORDER_MARK;

/// All three count from 1, and are 0 in an error that has not seen its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    pub line: usize,
    pub column: usize,
    pub utf16_column: usize,
}

/// Goes on from the last offset asked for, so that a file's errors cost one pass together.
pub struct Locator<'a> {
    pub bytes: &'a [u8],
    offset: usize,
    location: Location,
    /// The offset and the location that it started from.
    first: (usize, Location),
}

impl<'a> Locator<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let offset = if bytes.starts_with(BYTE_ORDER_MARK) {
            BYTE_ORDER_MARK.len()
        } else {
            0
        };
        let location = Location {
            line: 1,
            column: 1,
            utf16_column: 1,
        };
        Locator {
            bytes,
            offset,
            location,
            first: (offset, location),
        }
    }

    /// For `bytes` that are a later part of a text, and start at `location`.
    pub fn resumed(bytes: &'a [u8], location: Location) -> Self {
        Locator {
            bytes,
            offset: 0,
            location,
            first: (0, location),
        }
    }

    /// A line ends at LF, CRLF or a lone CR. A byte that is not UTF-8 takes one column.
    pub fn locate(&mut self, offset: usize) -> Location {
        if offset < self.offset {
            (self.offset, self.location) = self.first;
        }
        let offset = offset.min(self.bytes.len()).max(self.offset);
        let passed = &self.bytes[self.offset..offset];
        // Sums in one byte are what the compiler turns into vector code.
        let count_in = |chunk: &[u8], sign: u8| {
            usize::from(
                chunk
                    .iter()
                    .fold(0u8, |sum, &byte| sum.wrapping_add((byte == sign).into())),
            )
        };
        let count = |sign: u8| {
            passed
                .chunks(128)
                .map(|chunk| count_in(chunk, sign))
                .sum::<usize>()
        };
        let mut breaks = count(b'\n');
        let ends_line = |at: &usize| match self.bytes[*at] {
            b'\r' => self.bytes.get(at + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        if count(b'\r') > 0 {
            breaks = (self.offset..offset).filter(ends_line).count();
        }
        if let Some(last_break) = (self.offset..offset).rfind(ends_line) {
            self.offset = last_break + 1;
            self.location = Location {
                line: self.location.line + breaks,
                column: 1,
                utf16_column: 1,
            };
        }
        for chunk in self.bytes[self.offset..offset].utf8_chunks() {
            for c in chunk.valid().chars() {
                self.location.column += 1;
                self.location.utf16_column += c.len_utf16();
            }
            self.location.column += chunk.invalid().len();
            self.location.utf16_column += chunk.invalid().len();
        }
        self.offset = offset;
        self.location
    }
}
