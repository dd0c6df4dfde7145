//! Indents the lines of a written text so that it has just the INDENT and DEDENT tokens that were written.
//!
//! Those tokens have no text. Putting one in or taking one out means changing the blanks of some lines, and that
//! is done here, once the whole text is known. A line whose blanks fit already keeps them.

use super::Writer;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::Input;
use ll1_runtime::Span;
use ll1_runtime::input::text::is_line_break;
use ll1_runtime::scanning::{Scanner, breaks_line};

/// The lines of a block among which its second and third line are looked for.
const MOST_COMPARED: usize = 100;

/// New blanks for a line that has been written.
pub(crate) struct Patch {
    pub span: Span,
    pub text: Vec<u8>,
    /// Whether it belongs to the edit after it, and not to the edit before it.
    pub is_early: bool,
}

impl Patch {
    /// How many bytes longer it makes the text.
    pub fn growth(&self) -> isize {
        self.text.len() as isize - self.span.len() as isize
    }
}

/// A line that has a token.
struct Line {
    blanks: Span,
    /// The count of the blocks around it.
    depth: usize,
    /// Whether it is the first line of a block.
    opens: bool,
}

impl Writer<'_> {
    /// The patches that give each line the blanks of its block, in order.
    pub fn realignment(&self) -> Vec<Patch> {
        let lines = self.lines();
        let mut patches = Vec::new();
        // The blanks of each open block.
        let mut levels: Vec<Vec<u8>> = vec![Vec::new()];
        for (index, line) in lines.iter().enumerate() {
            let blanks = &self.text[line.blanks.range()];
            let mut is_early = false;
            levels.truncate(line.depth + usize::from(!line.opens));
            if line.opens {
                let outer = &levels[levels.len() - 1];
                let is_deeper =
                    |inner: &&[u8]| inner.len() > outer.len() && inner.starts_with(outer);
                let fitting = [self.blanks_of_block(&lines[index..]), blanks]
                    .into_iter()
                    .find(is_deeper);
                is_early = fitting.is_some();
                levels.push(match fitting {
                    Some(fitting) => fitting.to_vec(),
                    None if outer.ends_with(b"\t") => [outer, &b"\t"[..]].concat(),
                    None => [outer, &b"    "[..]].concat(),
                });
            }
            let level = &levels[levels.len() - 1];
            if level != blanks {
                patches.push(Patch {
                    span: line.blanks,
                    text: level.clone(),
                    is_early,
                });
            }
        }
        patches
    }

    /// The lines that have a token, each as deep as the INDENT and DEDENT tokens before it make it.
    fn lines(&self) -> Vec<Line> {
        let Some(indentation) = self.tables.lexicon.indentation else {
            return Vec::new();
        };
        let bytes = &self.text[..];
        let scanner = Scanner::new(self.tables, Input { bytes, text: "" });
        let mut lines: Vec<Line> = Vec::new();
        // The start of the line, until the line has had a token.
        let mut line_start = Some(scanner.after_mark());
        let mut depth: usize = 0;
        let mut opens = false;
        for (index, leaf) in self.leaves.iter().enumerate() {
            let start = leaf.start as usize;
            let end = self
                .leaves
                .get(index + 1)
                .map_or(bytes.len(), |next| next.start as usize);
            if !leaf.is_significant() {
                if line_start.is_some() && breaks_line(&bytes[start..end]) {
                    line_start = Some(end);
                }
            } else if leaf.token == indentation.newline {
                let line_break = bytes[start..end]
                    .iter()
                    .take_while(|&&byte| is_line_break(byte));
                line_start = Some(start + line_break.count());
            } else if leaf.token == indentation.indent {
                opens = true;
            } else if leaf.token == indentation.dedent {
                depth = depth.saturating_sub(1);
            } else if let Some(start) = line_start.take() {
                let blanks = scanner.leading_blanks(start);
                if lines
                    .last()
                    .is_none_or(|last| last.blanks.end() < blanks.start())
                {
                    depth += usize::from(opens);
                    lines.push(Line {
                        blanks,
                        depth,
                        opens,
                    });
                    opens = false;
                }
            }
        }
        lines
    }

    /// The blanks that the block at the start of `lines` was meant to have. They are those of its first line,
    /// unless the next two lines agree on fewer.
    fn blanks_of_block(&self, lines: &[Line]) -> &[u8] {
        let depth = lines[0].depth;
        let inside = lines
            .iter()
            .take(MOST_COMPARED)
            .take_while(|line| line.depth >= depth);
        let own_lines = inside.filter(|line| line.depth == depth);
        let blanks: Vec<&[u8]> = own_lines
            .take(3)
            .map(|line| &self.text[line.blanks.range()])
            .collect();
        match blanks[..] {
            [first, second, third] if second == third && !second.starts_with(first) => second,
            _ => blanks[0],
        }
    }
}

/// `text` with `patches` made, which are in order.
pub(crate) fn patched(text: Vec<u8>, patches: &[Patch]) -> Vec<u8> {
    if patches.is_empty() {
        return text;
    }
    let mut new = Vec::with_capacity(text.len());
    let mut copied = 0;
    for patch in patches {
        new.extend_from_slice(&text[copied..patch.span.start()]);
        new.extend_from_slice(&patch.text);
        copied = patch.span.end();
    }
    new.extend_from_slice(&text[copied..]);
    new
}
