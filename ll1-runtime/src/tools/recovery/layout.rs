//! What indentation tells of which tokens belong together. Text without any tells nothing.

use super::stream::Stream;
use crate::input::text::is_line_break;

/// Blanks past this many are not counted, so that a token takes constant time.
const WIDEST_INDENT: usize = 256;

impl Stream<'_> {
    /// Whether the leaf `later` looks like the end of a block that began after the leaf `earlier`:
    /// it starts a line, and between them a line indented no more than it precedes one indented more.
    pub(super) fn ends_later_block(&self, earlier: usize, later: usize) -> bool {
        // The end of the input closes every block, wherever it began.
        if later + 1 >= self.leaves.len() {
            return false;
        }
        let Some(own) = self.indent(later) else { return false };
        let mut has_body = false;
        (earlier + 1..later).rev().filter_map(|leaf| self.indent(leaf)).any(|indent| {
            has_body |= indent > own;
            has_body && indent <= own
        })
    }

    /// The blanks before a token that is the first thing on its line.
    fn indent(&self, leaf: usize) -> Option<usize> {
        let leaf = Some(self.leaves[leaf]).filter(|leaf| leaf.is_significant())?;
        let before = &self.scanner.input.bytes[..leaf.start as usize];
        let blanks = before.iter().rev().take(WIDEST_INDENT).take_while(|byte| b" \t".contains(byte)).count();
        before[..before.len() - blanks].last().copied().is_some_and(is_line_break).then_some(blanks)
    }
}
