//! Lines and columns for any offset, without a scan of the text.

use super::BYTE_ORDER_MARK;
use alloc::vec;
use alloc::vec::Vec;

/// An index of a text's lines. Building it reads the text once; each question is then a binary search.
///
/// It counts as an [`Error`](crate::Error) does: from 1, with lines that end at LF, CRLF or a lone CR. An offset
/// past the end stands for the end, and one inside a character for its start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lines {
    /// Where each line starts, and where it ends before its line break.
    lines: Vec<[usize; 2]>,
    wide: Vec<Wide>,
}

/// A character of several bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Wide {
    start: usize,
    after: Counts,
}

/// The length of the text up to some place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Counts {
    bytes: usize,
    characters: usize,
    utf16: usize,
}

impl Counts {
    /// After so many more characters of one byte.
    fn plus(self, count: usize) -> Counts {
        Counts {
            bytes: self.bytes + count,
            characters: self.characters + count,
            utf16: self.utf16 + count,
        }
    }
}

impl Lines {
    /// Indexes `text`. A byte that is not UTF-8 takes one column.
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        let bytes = text.as_ref();
        let mut lines = vec![[
            if bytes.starts_with(BYTE_ORDER_MARK) {
                BYTE_ORDER_MARK.len()
            } else {
                0
            },
            bytes.len(),
        ]];
        for (at, &byte) in bytes.iter().enumerate() {
            if byte == b'\n' || byte == b'\r' && bytes.get(at + 1) != Some(&b'\n') {
                let last = lines.len() - 1;
                lines[last][1] = at - usize::from(byte == b'\n' && bytes[..at].ends_with(b"\r"));
                lines.push([at + 1, bytes.len()]);
            }
        }
        let (mut wide, mut counts) = (Vec::new(), Counts::default());
        for chunk in bytes.utf8_chunks() {
            for c in chunk.valid().chars() {
                let start = counts.bytes;
                counts = Counts {
                    bytes: start + c.len_utf8(),
                    characters: counts.characters + 1,
                    utf16: counts.utf16 + c.len_utf16(),
                };
                wide.extend((!c.is_ascii()).then_some(Wide {
                    start,
                    after: counts,
                }));
            }
            counts = counts.plus(chunk.invalid().len());
        }
        Lines { lines, wide }
    }

    /// The line that holds the byte at `offset`.
    pub fn line(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line[0] <= offset).max(1)
    }

    /// The column of `offset`, in characters.
    pub fn column(&self, offset: usize) -> usize {
        1 + self
            .counts(offset)
            .characters
            .saturating_sub(self.line_start(offset).characters)
    }

    /// The column of `offset`, in the UTF-16 units that a language server counts in.
    pub fn utf16_column(&self, offset: usize) -> usize {
        1 + self
            .counts(offset)
            .utf16
            .saturating_sub(self.line_start(offset).utf16)
    }

    /// The offset of a place. A column past its line stands for the line's end, and a line past the last for the text's.
    pub fn offset(&self, line: usize, utf16_column: usize) -> usize {
        let Some(&[start, end]) = self.lines.get(line.saturating_sub(1)) else {
            return self.len();
        };
        let goal = self
            .counts(start)
            .utf16
            .saturating_add(utf16_column.saturating_sub(1));
        let (before, next) = self.around(|wide| wide.after.utf16 <= goal);
        before
            .bytes
            .saturating_add(goal - before.utf16)
            .min(next)
            .min(end)
    }

    fn len(&self) -> usize {
        self.lines[self.lines.len() - 1][1]
    }

    fn line_start(&self, offset: usize) -> Counts {
        self.counts(self.lines[self.line(offset) - 1][0])
    }

    fn counts(&self, offset: usize) -> Counts {
        let (before, next) = self.around(|wide| wide.after.bytes <= offset);
        before.plus(offset.min(next) - before.bytes)
    }

    /// The counts after the last wide character that `is_before`, and where the next starts.
    fn around(&self, is_before: impl Fn(&Wide) -> bool) -> (Counts, usize) {
        let (before, after) = self.wide.split_at(self.wide.partition_point(is_before));
        (
            before.last().map_or(Counts::default(), |wide| wide.after),
            after.first().map_or(self.len(), |wide| wide.start),
        )
    }
}
