//! Lets a repair insert and delete NEWLINE, INDENT and DEDENT.
//!
//! The text is not changed while a repair is searched for. So the stack of levels is changed instead,
//! in such a way that the later lines scan as they would after the edit.

use super::place::{Layout, Place};
use super::scanner::Scanner;
use crate::Span;
use crate::cactus::Top;
use ll1_format::{Indentation, TokenId};

impl Scanner<'_> {
    /// Lets a NEWLINE, INDENT or DEDENT that is not in the input take effect at `place`.
    pub(super) fn put_in_layout(
        &mut self,
        indentation: Indentation,
        place: &mut Place,
        token: TokenId,
    ) {
        let (line, mut levels) = self.line(*place);
        let mut new_line = Layout::Aligned;
        if token == indentation.indent {
            levels = self.push_layout(levels, Layout::InsertedLevel(self.blanks_of(levels)));
            new_line = Layout::Indented;
        } else if token == indentation.dedent {
            levels = self.close_level_early(line, levels);
        }
        place.layout = self.push_layout(levels, new_line);
    }

    /// What is left of `levels` after a DEDENT that the blanks of the `line` do not call for.
    fn close_level_early(&mut self, line: Layout, levels: Top) -> Top {
        let outer_levels = self.levels_after_dedent(levels).unwrap_or(Top::EMPTY);
        let Layout::Fresh(start) = line else {
            return outer_levels;
        };
        let blanks = self.leading_blanks(start);
        let outer_width = self.blanks_of(outer_levels).len();
        let inner_width = self.blanks_of(levels).len();
        // If this line stands between the two levels, more lines may do so.
        if outer_width < blanks.len() && blanks.len() < inner_width {
            return self.push_layout(outer_levels, Layout::DeletedLevel(blanks));
        }
        outer_levels
    }

    /// Does away with the empty token at `place`, as a change of the line's blanks would.
    pub fn take_out_layout(&mut self, indentation: Indentation, place: &mut Place, token: TokenId) {
        let (line, mut levels) = self.line(*place);
        let new_line = match line {
            Layout::Fresh(start) if token == indentation.indent => {
                levels = self.push_layout(levels, Layout::DeletedLevel(self.leading_blanks(start)));
                line
            }
            Layout::Fresh(start) if token == TokenId::MISALIGNED => {
                levels = self.with_both_widths(levels, self.leading_blanks(start));
                Layout::Aligned
            }
            _ if token == indentation.newline => Layout::Fresh(place.offset),
            _ => Layout::Aligned,
        };
        place.layout = self.push_layout(levels, new_line);
    }

    /// `levels`, with the innermost block open to lines with these `blanks` too. The first line of
    /// that block may have been the one that was wrong.
    fn with_both_widths(&mut self, levels: Top, blanks: Span) -> Top {
        let Some((Layout::Level(first_blanks), outer_levels)) = self.layout.peek(levels) else {
            return levels;
        };
        let line_blanks = &self.input.bytes[blanks];
        let outer_blanks = &self.input.bytes[self.blanks_of(outer_levels)];
        if line_blanks.len() <= outer_blanks.len() || !line_blanks.starts_with(outer_blanks) {
            return levels;
        }
        let levels = self.push_layout(outer_levels, Layout::Level(blanks));
        self.push_layout(levels, Layout::DeletedLevel(first_blanks))
    }
}
