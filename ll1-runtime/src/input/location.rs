//! Turns offsets into lines and columns, in one pass over the text and with no index.

use super::byte_order_mark_length;
use super::text::is_last_of_line;

/// A line and a column. All fields count from 1, and are 0 in an error that has not seen its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    pub line: usize,
    /// The column in characters.
    pub column: usize,
    /// The column in UTF-16 units.
    pub utf16_column: usize,
}

impl Location {
    fn start_of_line(line: usize) -> Location {
        Location {
            line,
            column: 1,
            utf16_column: 1,
        }
    }

    /// Moves past `text`, which has no end of a line. A byte that is not UTF-8 takes one column.
    fn pass_columns(&mut self, text: &[u8]) {
        ll1_format::steps::count(text.len());
        for chunk in text.utf8_chunks() {
            for character in chunk.valid().chars() {
                self.column += 1;
                self.utf16_column += character.len_utf16();
            }
            self.column += chunk.invalid().len();
            self.utf16_column += chunk.invalid().len();
        }
    }
}

/// An offset whose location is known.
#[derive(Clone, Copy)]
struct Located {
    offset: usize,
    location: Location,
}

/// Locates offsets in a text. It goes on from the last offset that it was asked for, so the errors
/// of a file cost one pass together if they come in order.
pub struct Locator<'a> {
    pub bytes: &'a [u8],
    /// Where it starts, and starts again for an offset before `latest`.
    origin: Located,
    latest: Located,
}

impl<'a> Locator<'a> {
    /// A locator for a whole text. A byte-order mark takes no column.
    pub fn new(bytes: &'a [u8]) -> Self {
        let origin = Located {
            offset: byte_order_mark_length(bytes),
            location: Location::start_of_line(1),
        };
        Locator::with_origin(bytes, origin)
    }

    /// A locator for `bytes` that are a later part of a text, and start at `location`.
    pub fn resumed(bytes: &'a [u8], location: Location) -> Self {
        let origin = Located {
            offset: 0,
            location,
        };
        Locator::with_origin(bytes, origin)
    }

    fn with_origin(bytes: &'a [u8], origin: Located) -> Self {
        Locator {
            bytes,
            origin,
            latest: origin,
        }
    }

    /// The location of `offset`. A line ends at LF, CRLF or a lone CR.
    pub fn locate(&mut self, offset: usize) -> Location {
        if offset < self.latest.offset {
            self.latest = self.origin;
        }
        let mut from = self.latest.offset;
        let mut location = self.latest.location;
        let offset = offset.clamp(from, self.bytes.len());

        if let Some(last_break) = (from..offset).rfind(|&at| is_last_of_line(self.bytes, at)) {
            location = Location::start_of_line(location.line + self.count_lines(from, offset));
            from = last_break + 1;
        }
        location.pass_columns(&self.bytes[from..offset]);
        self.latest = Located { offset, location };
        location
    }

    /// How many lines end between two offsets.
    fn count_lines(&self, from: usize, to: usize) -> usize {
        let passed = &self.bytes[from..to];
        if count_byte(passed, b'\r') == 0 {
            return count_byte(passed, b'\n');
        }
        (from..to)
            .filter(|&at| is_last_of_line(self.bytes, at))
            .count()
    }
}

/// How often `wanted` occurs in `bytes`.
fn count_byte(bytes: &[u8], wanted: u8) -> usize {
    ll1_format::steps::count(bytes.len() / 16);
    // The compiler turns a sum of single bytes into vector code. The sum of a chunk fits in a byte.
    const CHUNK: usize = 128;
    let mut total = 0;
    for chunk in bytes.chunks(CHUNK) {
        let mut sum = 0u8;
        for &byte in chunk {
            sum = sum.wrapping_add(u8::from(byte == wanted));
        }
        total += usize::from(sum);
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_line_breaks_than_a_byte_can_count() {
        assert_eq!(Locator::new(&[b'\n'; 1000]).locate(999).line, 1000);
        assert_eq!(Locator::new(&[b'\r'; 1000]).locate(5000).line, 1001);
    }

    #[test]
    fn a_later_part_goes_on_from_its_location() {
        let start = Locator::new("a\n😀".as_bytes()).locate(6);
        let mut locator = Locator::resumed(b"bc\r\nd", start);
        assert_eq!(locator.locate(4), Location::start_of_line(3));
        let expected = Location {
            line: 2,
            column: 3,
            utf16_column: 4,
        };
        assert_eq!(locator.locate(1), expected);
    }
}
