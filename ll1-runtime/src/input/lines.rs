//! Lines and columns for any offset, without a scan of the text.
//!
//! The index lists the lines, and the characters that take several bytes. Between two such *wide*
//! characters, bytes, characters and UTF-16 units all count alike. So a question is a binary search
//! in each list, and a subtraction.

use super::byte_order_mark_length;
use super::text::is_last_of_line;
use alloc::vec::Vec;

/// An index of a text's lines. Building it reads the text once; each question is then a binary search.
///
/// It counts as an [`Error`](crate::Error) does: from 1, with lines that end at LF, CRLF or a lone CR. An offset
/// past the end stands for the end, and an offset inside a character for the character's start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lines {
    /// There is at least one line.
    lines: Vec<Line>,
    wide_characters: Vec<WideCharacter>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Line {
    start: usize,
    /// The offset of its line break, or of the end of the text.
    end: usize,
}

/// A character of several bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct WideCharacter {
    start: usize,
    /// The length of the text up to the character's end.
    after: Counts,
}

/// The length of the text up to some place, in three units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Counts {
    bytes: usize,
    characters: usize,
    utf16: usize,
}

impl Counts {
    /// The length after `count` more characters of one byte each.
    fn plus(self, count: usize) -> Counts {
        Counts {
            bytes: self.bytes + count,
            characters: self.characters + count,
            utf16: self.utf16 + count,
        }
    }
}

/// A stretch of the text that has no wide character. It may be empty.
struct NarrowStretch {
    /// The length of the text before it.
    start: Counts,
    /// The offset of the next wide character, or of the end of the text.
    end: usize,
}

impl Lines {
    /// Indexes `text`. A byte that is not UTF-8 takes one column.
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        let bytes = text.as_ref();
        Lines {
            lines: find_lines(bytes),
            wide_characters: find_wide_characters(bytes),
        }
    }

    /// The line that holds the byte at `offset`.
    pub fn line(&self, offset: usize) -> usize {
        let begun = self.lines.partition_point(|line| line.start <= offset);
        // The first line starts after any byte-order mark.
        begun.max(1)
    }

    /// The column of `offset`, in characters.
    pub fn column(&self, offset: usize) -> usize {
        let line_start = self.counts_before_line(offset).characters;
        1 + self.counts(offset).characters.saturating_sub(line_start)
    }

    /// The column of `offset`, in the UTF-16 units that a language server counts in.
    pub fn utf16_column(&self, offset: usize) -> usize {
        let line_start = self.counts_before_line(offset).utf16;
        1 + self.counts(offset).utf16.saturating_sub(line_start)
    }

    /// The offset of a place. A column past its line stands for the end of the line, and a line
    /// past the last for the end of the text.
    pub fn offset(&self, line: usize, utf16_column: usize) -> usize {
        let Some(line) = self.lines.get(line.saturating_sub(1)) else {
            return self.text_length();
        };
        let units_before_line = self.counts(line.start).utf16;
        let goal = units_before_line.saturating_add(utf16_column.saturating_sub(1));
        let stretch = self.stretch_after(|wide| wide.after.utf16 <= goal);
        let distance = goal - stretch.start.utf16;
        let offset = stretch.start.bytes.saturating_add(distance);
        offset.min(stretch.end).min(line.end)
    }

    fn text_length(&self) -> usize {
        self.lines[self.lines.len() - 1].end
    }

    /// The length of the text before the line that holds `offset`.
    fn counts_before_line(&self, offset: usize) -> Counts {
        self.counts(self.lines[self.line(offset) - 1].start)
    }

    /// The length of the text before the character that holds `offset`.
    fn counts(&self, offset: usize) -> Counts {
        let stretch = self.stretch_after(|wide| wide.after.bytes <= offset);
        let distance = offset.min(stretch.end) - stretch.start.bytes;
        stretch.start.plus(distance)
    }

    /// The stretch after the last wide character for which `is_passed` is true.
    fn stretch_after(&self, is_passed: impl Fn(&WideCharacter) -> bool) -> NarrowStretch {
        let passed_count = self.wide_characters.partition_point(is_passed);
        let (passed, ahead) = self.wide_characters.split_at(passed_count);
        NarrowStretch {
            start: passed.last().map_or(Counts::default(), |wide| wide.after),
            end: ahead.first().map_or(self.text_length(), |wide| wide.start),
        }
    }
}

fn find_lines(bytes: &[u8]) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut start = byte_order_mark_length(bytes);
    for at in 0..bytes.len() {
        if is_last_of_line(bytes, at) {
            let is_crlf = bytes[..=at].ends_with(b"\r\n");
            let end = if is_crlf { at - 1 } else { at };
            lines.push(Line { start, end });
            start = at + 1;
        }
    }
    let end = bytes.len();
    lines.push(Line { start, end });
    lines
}

fn find_wide_characters(bytes: &[u8]) -> Vec<WideCharacter> {
    let mut wide_characters = Vec::new();
    let mut counts = Counts::default();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            let start = counts.bytes;
            counts.bytes += character.len_utf8();
            counts.characters += 1;
            counts.utf16 += character.len_utf16();
            if !character.is_ascii() {
                wide_characters.push(WideCharacter {
                    start,
                    after: counts,
                });
            }
        }
        counts = counts.plus(chunk.invalid().len());
    }
    wide_characters
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::{BYTE_ORDER_MARK, Location, Locator};
    use fastrand::Rng;

    /// The index and the locator share no algorithm, so each checks the other.
    #[test]
    fn the_index_agrees_with_the_locator() {
        let parts: [&[u8]; 8] = [
            b"a",
            b"\n",
            b"\r",
            b"\r\n",
            b"\xFF",
            "é".as_bytes(),
            "😀".as_bytes(),
            BYTE_ORDER_MARK,
        ];
        for seed in 0..500 {
            let mut rng = Rng::with_seed(seed);
            let mut text = Vec::new();
            let mut offsets = alloc::vec![0];
            for _ in 0..rng.usize(..20) {
                text.extend_from_slice(parts[rng.usize(..parts.len())]);
                offsets.push(text.len());
            }
            rng.shuffle(&mut offsets);

            let lines = Lines::new(&text);
            let mut locator = Locator::new(&text);
            for offset in offsets {
                let indexed = Location {
                    line: lines.line(offset),
                    column: lines.column(offset),
                    utf16_column: lines.utf16_column(offset),
                };
                assert_eq!(indexed, locator.locate(offset), "{offset} in {text:?}");
            }
        }
    }

    #[test]
    fn a_place_that_the_text_lacks_stands_for_the_nearest() {
        let lines = Lines::new("a😀\r\nb");
        assert_eq!(lines.column(3), 2, "inside a character");
        assert_eq!(lines.offset(1, 3), 1, "between two UTF-16 units");
        assert_eq!(lines.offset(1, usize::MAX), 5, "past the line");
        assert_eq!(lines.offset(3, 1), 8, "past the last line");
        assert_eq!(lines.line(usize::MAX), 2, "past the text");
    }
}
