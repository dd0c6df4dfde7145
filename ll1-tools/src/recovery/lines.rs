//! The lines of the input, and their indentation.

use super::edit::Edit;
use super::stream::Stream;
use ll1_format::{TokenId, TokenRole};
use ll1_runtime::Span;
use ll1_runtime::input::text::is_line_break;

/// No more blanks than this are counted before a token.
const WIDEST_INDENT: usize = 256;
/// The most tokens that are looked at on the way back to the line that has opened a block.
const LONGEST_BLOCK: usize = 1000;
const TAB_WIDTH: usize = 4;

/// A line that has a token.
pub(super) struct Line {
    /// The end of the last token before the line.
    pub offset: usize,
    pub indent: usize,
    pub token: TokenId,
}

impl Stream<'_> {
    /// Whether a line break lies between two offsets.
    pub(super) fn has_line_break(&self, start: usize, end: usize) -> bool {
        self.bytes()[start..end].iter().copied().any(is_line_break)
    }

    /// The offset at which the line around `offset` ends, or that of `longest` bytes further on.
    pub(super) fn line_end(&self, offset: usize, longest: usize) -> usize {
        let rest = self.bytes()[offset..].iter().take(longest);
        offset + rest.take_while(|&&byte| !is_line_break(byte)).count()
    }

    /// The blanks before the leaf, if it is the first token on its line.
    #[inline]
    fn leading_blanks(&self, leaf: usize) -> Option<Span> {
        let bytes = self.bytes();
        let end = self.leaves[leaf].start as usize;
        let mut start = end;
        while start > 0 && matches!(bytes[start - 1], b' ' | b'\t') && end - start < WIDEST_INDENT {
            start -= 1;
        }
        if start > 0 && !is_line_break(bytes[start - 1]) {
            return None;
        }
        Some(Span::new(start, end))
    }

    fn width(&self, blanks: Span) -> usize {
        let width = |&byte: &u8| if byte == b'\t' { TAB_WIDTH } else { 1 };
        self.bytes()[blanks].iter().map(width).sum()
    }

    /// The first line that starts among the leaves `*next..end`. Moves `next` past its first token.
    pub(super) fn next_line(&self, next: &mut usize, end: usize) -> Option<Line> {
        for leaf in (*next..end).filter(|&leaf| self.leaves[leaf].is_significant()) {
            if let Some(blanks) = self.leading_blanks(leaf) {
                *next = leaf + 1;
                let previous = self.before(leaf).next();
                return Some(Line {
                    offset: previous.map_or(0, |previous| self.span(previous).end()),
                    indent: self.width(blanks),
                    token: self.leaves[leaf].token,
                });
            }
        }
        None
    }

    /// If `edit` puts in a closer where the indentation shows that a block ends, the blanks for the closer's line.
    pub(super) fn closer_indent(&self, edit: &Edit) -> Option<Span> {
        let recovery = &self.scanner.tables.recovery;
        let is_closer = |token: TokenId| recovery.role(token) == TokenRole::Closer;
        let [closer] = edit.inserted[..] else {
            return None;
        };
        if !is_closer(closer) || edit.deletes() {
            return None;
        }
        let mut next = self.onwards(edit.from.index).next()?;
        // A separator or a terminator may follow the closer on its line.
        let follows_closer = matches!(
            recovery.role(self.kind(next)),
            TokenRole::Separator | TokenRole::Terminator
        );
        if follows_closer && self.leading_blanks(next).is_none() {
            next = self.onwards(next + 1).next()?;
        }
        let next_indent = self.width(self.leading_blanks(next)?);

        // Go back to the first line that is indented less than the line of the edit.
        let mut own_indent = None;
        let mut opens_block = false;
        let mut is_last_on_line = true;
        let mut unmatched = 0;
        for leaf in self.before(edit.from.index).take(LONGEST_BLOCK) {
            let opens = recovery.closer(self.kind(leaf)) == Some(closer);
            unmatched += i32::from(opens) - i32::from(self.kind(leaf) == closer);
            if own_indent.is_none() && unmatched > 0 {
                return None;
            }
            let blanks = self.leading_blanks(leaf);
            let is_word = recovery.role(self.kind(leaf)) == TokenRole::Keyword;
            opens_block |=
                opens && is_last_on_line || is_word && self.scanner.tables.is_word(closer);
            is_last_on_line = blanks.is_some();
            let Some(blanks) = blanks else { continue };
            let indent = self.width(blanks);
            if indent < *own_indent.get_or_insert(indent) {
                let is_due =
                    indent > next_indent || indent == next_indent && !is_closer(self.kind(next));
                return Some(blanks).filter(|_| opens_block && is_due);
            }
            opens_block = false;
        }
        None
    }
}
