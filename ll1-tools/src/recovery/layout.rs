//! What indentation tells of which tokens belong together. Text without any tells nothing.

use super::Edit;
use super::stream::Stream;
use alloc::vec::Vec;
use ll1_format::{Duty, TokenId};
use ll1_runtime::Span;
use ll1_runtime::input::text::is_line_break;

/// Blanks past this many are not counted, so that a token takes constant time.
const WIDEST_INDENT: usize = 256;

/// The leaves before an error in which brackets are matched, and the most closers that are found due there.
const MOST_MATCHED: usize = 20_000;
const MOST_DUE: usize = 2;
pub(super) const MOST_OUTER: usize = 3;

/// A bracket that is still open at a line which is indented no further than its own.
#[derive(Clone, Copy)]
pub(super) struct Due {
    pub opener: usize,
    pub closer: TokenId,
    /// The first token of that line.
    pub leaf: usize,
    /// The closers of the brackets around it whose lines are indented as far, the innermost first.
    pub outer: [Option<TokenId>; MOST_OUTER],
}

struct Open {
    opener: usize,
    closer: TokenId,
    indent: usize,
    due: Option<usize>,
}

impl Stream<'_> {
    /// The brackets among the leaves `since..=error` whose indentation says that they have not been closed in time.
    pub(super) fn due_closers(&self, since: usize, error: usize) -> Vec<Due> {
        let (tables, mut open, mut found) = (self.scanner.tables, Vec::<Open>::new(), Vec::new());
        let as_due = |bracket: &Open| {
            Some(Due {
                opener: bracket.opener,
                closer: bracket.closer,
                leaf: bracket.due?,
                outer: [None; MOST_OUTER],
            })
        };
        let (mut indent, mut is_indented) = (0, false);
        for leaf in self
            .onwards(since.max(error.saturating_sub(MOST_MATCHED)))
            .take_while(|&leaf| leaf <= error)
        {
            let kind = self.kind(leaf);
            if let Some(own) = self.indent(leaf) {
                (indent, is_indented) = (own, is_indented || own > 0);
                let is_in_time = |bracket: &Open| {
                    own > bracket.indent
                        || own == bracket.indent
                            && matches!(tables.recovery.duty(kind), Duty::Closer | Duty::Ender)
                };
                if let Some(bracket) = open.last_mut().filter(|bracket| !is_in_time(bracket)) {
                    bracket.due.get_or_insert(leaf);
                }
            }
            if let Some(closer) = tables.recovery.closer(kind) {
                open.push(Open {
                    opener: leaf,
                    closer,
                    indent,
                    due: None,
                });
            } else if tables.recovery.duty(kind) == Duty::Closer && leaf < error {
                // If it has taken the closer of a bracket further out, that one is not to blame.
                if let Some(due) = open
                    .pop()
                    .filter(|bracket| indent < bracket.indent)
                    .as_ref()
                    .and_then(as_due)
                {
                    found.push(due);
                    if open
                        .last()
                        .is_some_and(|outer| (outer.closer, outer.indent) == (kind, indent))
                    {
                        open.pop();
                    }
                }
            }
        }
        for (index, bracket) in open.iter().enumerate() {
            let mut around = open[..index]
                .iter()
                .rev()
                .take_while(|outer| outer.indent >= bracket.indent);
            found.extend(as_due(bracket).map(|due| Due {
                outer: due.outer.map(|_| around.next().map(|it| it.closer)),
                ..due
            }));
        }
        found.retain(|_| is_indented);
        found.sort_by_key(|due| core::cmp::Reverse(due.opener));
        found.truncate(MOST_DUE);
        found
    }

    /// Whether the leaf `later` looks like the end of a block that began after the leaf `earlier`:
    /// it starts a line, and between them a line indented no more than it precedes one indented more.
    pub(super) fn ends_later_block(&self, earlier: usize, later: usize) -> bool {
        // The end of the input closes every block, wherever it began.
        if later + 1 >= self.leaves.len() {
            return false;
        }
        let Some(own) = self.indent(later) else {
            return false;
        };
        let mut has_body = false;
        (earlier + 1..later)
            .rev()
            .filter_map(|leaf| self.indent(leaf))
            .any(|indent| {
                has_body |= indent > own;
                has_body && indent <= own
            })
    }

    /// The blanks for a line of its own, if `edit` only puts in `closer`, at the end of a line, and its opener ends an
    /// earlier one.
    pub(super) fn own_line(&self, edit: &Edit, closer: TokenId) -> Option<Span> {
        let (tables, bytes) = (self.scanner.tables, self.scanner.input.bytes);
        let ends_line = |leaf: usize| {
            self.onwards(leaf)
                .next()
                .is_some_and(|next| self.indent(next).is_some())
        };
        let is_last_on_line = bytes[edit.from.offset()..]
            .iter()
            .find(|byte| !b",;".contains(byte))
            .copied()
            .is_some_and(is_line_break);
        if tables.recovery.duty(closer) != Duty::Closer
            || edit.inserted.len() > 1
            || self.is_before(edit.from, edit.to)
            || !is_last_on_line
        {
            return None;
        }
        let mut depth = 0;
        let opener = self
            .before(edit.from.index)
            .take(MOST_MATCHED)
            .find(|&leaf| {
                depth += i32::from(self.kind(leaf) == closer)
                    - i32::from(tables.recovery.closer(self.kind(leaf)) == Some(closer));
                depth < 0
            });
        let before = &bytes[..self
            .span(opener.filter(|&leaf| ends_line(leaf + 1))?)
            .start()];
        Some(
            self.scanner.leading_blanks(
                before
                    .iter()
                    .rposition(|&byte| is_line_break(byte))
                    .map_or(0, |at| at + 1),
            ),
        )
    }

    /// The blanks before a token that is the first thing on its line.
    pub(super) fn indent(&self, leaf: usize) -> Option<usize> {
        let leaf = Some(self.leaves[leaf]).filter(|leaf| leaf.is_significant())?;
        let before = &self.scanner.input.bytes[..leaf.start as usize];
        let blanks = before
            .iter()
            .rev()
            .take(WIDEST_INDENT)
            .take_while(|byte| b" \t".contains(byte))
            .count();
        before[..before.len() - blanks]
            .last()
            .copied()
            .is_some_and(is_line_break)
            .then_some(blanks)
    }
}
