//! Turns lines and their leading blanks into NEWLINE, INDENT and DEDENT.
//!
//! A line break is a token of the automaton, and is skipped where it ends no line. INDENT and DEDENT
//! are empty, and stand right before a line's first token. Levels are compared by their very blanks,
//! so a tab is never taken for some number of spaces.
//!
//! All state is in one stack of [`Layout`] entries. For the text `a:␊  b(c`, it goes through these:
//!
//! | After | The stack, from the bottom up |
//! |---|---|
//! | `a` | `InLine` |
//! | NEWLINE | `Fresh(3)` |
//! | INDENT | `Level(3..5)`, `Indented` |
//! | `b` | `Level(3..5)`, `InLine` |
//! | `(` | `Level(3..5)`, `InLine`, `Bracket` |

use super::awaiting::CutOff;
use super::place::{Layout, Place};
use super::scanner::Scanner;
use super::vectors::run;
use crate::Span;
use crate::cactus::Top;
use crate::input::text::is_line_break;
use ll1_format::{Indentation, Lexeme, Lexicon, StateId, TokenFlags, TokenId};

const FORM_FEED: u8 = 0x0C;

impl Scanner<'_> {
    /// The top entry at `place`, and the stack below it. Outside brackets, those are the state of
    /// the line and the open levels.
    #[inline(always)]
    pub(super) fn line(&self, place: Place) -> (Layout, Top) {
        match self.layout.peek(place.layout) {
            Some(top) => top,
            None => (Layout::Fresh(self.start()), Top::EMPTY),
        }
    }

    #[inline(always)]
    pub(super) fn push_layout(&mut self, below: Top, entry: Layout) -> Top {
        let top = self.layout.push(below, entry);
        if self.keeps_places {
            self.layout.freeze(top);
        }
        top
    }

    /// The spaces and tabs that the line at `start` begins with. A form feed starts them anew.
    pub fn leading_blanks(&self, mut start: usize) -> Span {
        let bytes = self.input.bytes;
        let mut end = run::<true, 1>(bytes, start, [(b' ', b' ')]);
        while let Some(&byte @ (b' ' | b'\t' | FORM_FEED)) = bytes.get(end) {
            end += 1;
            if byte == FORM_FEED {
                start = end;
            }
        }
        Span::new(start, end)
    }

    /// The blanks of the innermost of `levels`. With no open level they are empty.
    pub(super) fn blanks_of(&self, levels: Top) -> Span {
        match self.layout.peek(levels) {
            Some((level, _)) => level.blanks(),
            None => Span::default(),
        }
    }

    /// Whether trivia has taken the line break, so that an empty NEWLINE comes next.
    #[inline]
    pub(super) fn is_newline_due(&self, place: Place) -> bool {
        matches!(self.layout.peek(place.layout), Some((Layout::Ended, _)))
    }

    /// Whether this line has had a token. No INDENT or DEDENT can come then.
    #[inline(always)]
    pub(super) fn is_inside_line(&self, place: Place) -> bool {
        matches!(
            self.layout.peek(place.layout),
            Some((Layout::InLine | Layout::Bracket, _))
        )
    }

    /// Whether a line break at `place` is a NEWLINE.
    #[inline]
    pub(super) fn ends_line(&self, place: Place) -> bool {
        match self.layout.peek(place.layout) {
            Some((Layout::InLine, _)) => true,
            Some((Layout::Joined, _)) => {
                let around = place.offset.wrapping_sub(1)..=place.offset;
                self.input.bytes.get(around) != Some(b"\r\n")
            }
            _ => false,
        }
    }

    /// The empty token that has to come before the token at `place`, if there is one.
    #[inline(never)]
    pub(super) fn layout_token(
        &mut self,
        indentation: Indentation,
        place: &mut Place,
    ) -> Option<TokenId> {
        if self.cut_off() != CutOff::Nothing {
            // Measuring the line's blanks again for each piece of a stream would not be linear.
            self.note_cut_off(CutOff::Token);
            return None;
        }
        let is_at_end = place.offset == self.input.bytes.len() && !self.is_open_ended;
        let (line, _) = self.line(*place);
        let blanks = match line {
            Layout::InLine | Layout::Joined if is_at_end => return Some(indentation.newline),
            // The end of the input closes all levels, as a line without blanks would.
            _ if is_at_end && line.awaits_token() => Span::default(),
            Layout::Fresh(start) => self.leading_blanks(start),
            _ => return None,
        };
        self.change_level(indentation, place, blanks)
    }

    /// The next token on the way from the innermost level to the level of a line with `blanks`.
    fn change_level(
        &mut self,
        indentation: Indentation,
        place: &mut Place,
        blanks: Span,
    ) -> Option<TokenId> {
        let bytes = self.input.bytes;
        let line_blanks = &bytes[blanks];
        loop {
            let (line, levels) = self.line(*place);
            let Some((level, outer_levels)) = self.layout.peek(levels) else {
                return (!blanks.is_empty()).then_some(indentation.indent);
            };
            let level_blanks = &bytes[level.blanks()];
            let is_within = line_blanks.starts_with(level_blanks);
            let is_deeper = is_within && line_blanks.len() > level_blanks.len();
            match level {
                // A block that a repair has opened goes on in the lines that are indented.
                Layout::InsertedLevel(_) if is_deeper => {
                    let levels = self.push_layout(outer_levels, Layout::Level(blanks));
                    place.layout = self.push_layout(levels, line);
                }
                Layout::InsertedLevel(_) => return Some(indentation.dedent),
                _ if is_deeper => return Some(indentation.indent),
                _ if is_within => return None,
                Layout::DeletedLevel(_) => place.layout = self.push_layout(outer_levels, line),
                _ if bytes[self.blanks_of(outer_levels)].starts_with(line_blanks) => {
                    return Some(indentation.dedent);
                }
                _ => return Some(TokenId::MISALIGNED),
            }
        }
    }

    /// Whether the misaligned line at `place` differs from the innermost level by more than its width.
    pub(super) fn mixes_blanks(&self, place: Place) -> bool {
        let (Layout::Fresh(start), levels) = self.line(place) else {
            return false;
        };
        let level_blanks = &self.input.bytes[self.blanks_of(levels)];
        let line_blanks = &self.input.bytes[self.leading_blanks(start)];
        !level_blanks.starts_with(line_blanks)
    }

    /// One copy of [`Scanner::pass_in_layout`], for all code that is not compiled for its grammar.
    #[inline(never)]
    pub(super) fn pass_in_any_layout(
        &mut self,
        indentation: Indentation,
        place: &mut Place,
        lexeme: Lexeme,
    ) {
        self.pass_in_layout(self.lexicon(), indentation, place, lexeme);
    }

    /// Brings the stack of `place` up to date with the token or trivia that starts there.
    #[inline(always)]
    pub(super) fn pass_in_layout(
        &mut self,
        lexicon: &Lexicon,
        indentation: Indentation,
        place: &mut Place,
        (token, end): Lexeme,
    ) {
        let token = lexicon.candidates_of(&token)[0];
        let (line, below) = self.line(*place);
        if lexicon.is_skip(token) {
            self.pass_trivia(lexicon, place, end, (line, below));
        } else if token == indentation.newline {
            if line == Layout::Joined && end > place.offset && !self.ends_line(*place) {
                place.layout = self.push_layout(below, Layout::InLine);
            } else if line != Layout::Bracket {
                place.layout = self.push_layout(below, Layout::Fresh(end));
            }
        } else if token == indentation.indent {
            if let Layout::Fresh(start) = line {
                let levels = self.push_layout(below, Layout::Level(self.leading_blanks(start)));
                place.layout = self.push_layout(levels, Layout::Indented);
            }
        } else if token == indentation.dedent {
            let outer_levels = match self.layout.peek(below) {
                Some((_, outer_levels)) => outer_levels,
                None => Top::EMPTY,
            };
            place.layout = self.push_layout(outer_levels, line);
        } else if token == TokenId::MISALIGNED {
            place.layout = self.push_layout(below, Layout::Aligned);
        } else if token != self.tables.end() && token != TokenId::UNDECIDED {
            if line.awaits_token() || line == Layout::Joined {
                place.layout = self.push_layout(below, Layout::InLine);
            }
            if lexicon.has(token, TokenFlags::OPENS) {
                place.layout = self.push_layout(place.layout, Layout::Bracket);
            } else if lexicon.has(token, TokenFlags::CLOSES) && line == Layout::Bracket {
                place.layout = below;
            }
        }
    }

    /// Brings the stack of `place` up to date with the trivia from there to `end`. The last
    /// argument is what [`Scanner::line`] gives for `place`.
    #[inline(always)]
    fn pass_trivia(
        &mut self,
        lexicon: &Lexicon,
        place: &mut Place,
        end: usize,
        (line, below): (Layout, Top),
    ) {
        let text = &self.input.bytes[place.offset..end];
        let new_line = match line {
            Layout::InLine | Layout::Joined if breaks_line(text) => Layout::Ended,
            Layout::InLine | Layout::Joined if text.ends_with(b"\r") => Layout::Joined,
            Layout::Joined => Layout::InLine,
            _ if line.awaits_token() && breaks_line(text) => Layout::Fresh(end),
            // The start of the first line is written down, so that a preamble is not read again.
            _ if lexicon.preamble != StateId::DEAD && place.layout == Top::EMPTY => line,
            _ => return,
        };
        place.layout = self.push_layout(below, new_line);
    }

    /// Whether the state of the line lets `token` come at `place`.
    pub(super) fn layout_allows(&self, place: Place, token: TokenId) -> bool {
        let Some(indentation) = self.lexicon().indentation else {
            return true;
        };
        let (line, levels) = self.line(place);
        let is_line_empty = matches!(line, Layout::Fresh(_) | Layout::Aligned);
        if token == indentation.newline {
            matches!(line, Layout::InLine | Layout::Joined | Layout::Ended)
        } else if token == indentation.indent {
            is_line_empty
        } else if token == indentation.dedent {
            is_line_empty && self.levels_after_dedent(levels).is_some()
        } else if token == self.tables.end() {
            is_line_empty && self.levels_after_dedent(levels).is_none()
        } else {
            line != Layout::Ended
        }
    }

    /// What is left of `levels` after the next DEDENT, or `None` if no level is waiting for one.
    pub(super) fn levels_after_dedent(&self, mut levels: Top) -> Option<Top> {
        loop {
            let (level, outer_levels) = self.layout.peek(levels)?;
            if !matches!(level, Layout::DeletedLevel(_)) {
                return Some(outer_levels);
            }
            levels = outer_levels;
        }
    }
}

/// Whether skipped text ends its line: it ends in a line break, and is not a `\` that joins two lines.
#[inline]
pub fn breaks_line(text: &[u8]) -> bool {
    let before_breaks = match text.iter().rposition(|&byte| !is_line_break(byte)) {
        Some(last) => &text[..=last],
        None => &[],
    };
    if before_breaks.len() == text.len() {
        return false;
    }
    // A comment that happens to end in a backslash joins nothing.
    let joins_lines =
        before_breaks.trim_ascii_start().starts_with(b"\\") && before_breaks.ends_with(b"\\");
    !joins_lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scanning::testing::{scanner, tables};
    use Layout::*;
    use alloc::vec::Vec;

    const TOKENS: &str = r#"
        #[not_inside("(" ")")] indentation NEWLINE, INDENT, DEDENT;
        skip r" |\\[\r\n]|;.*\n";
        token ID = r"[a-z]";
        pub s = (ID | "(" ")" | NEWLINE | INDENT | DEDENT)*;
    "#;

    /// The stack from the bottom up, where each token starts.
    fn stacks(text: &str) -> Vec<Vec<Layout>> {
        let tables = tables(TOKENS);
        let mut scanner = scanner(&tables, text);
        scanner.keeps_places = true;
        let mut place = Place::at(0);
        let mut stacks = Vec::new();
        loop {
            let (start, (token, _)) = scanner.take_token(&mut place);
            let mut stack = Vec::new();
            let mut top = start.layout;
            while let Some((entry, below)) = scanner.layout.peek(top) {
                stack.insert(0, entry);
                top = below;
            }
            stacks.push(stack);
            if token == tables.end() {
                return stacks;
            }
        }
    }

    #[test]
    fn levels_lie_below_the_line_and_brackets_above_it() {
        let level = Level(Span::new(2, 4));
        let expected: [&[Layout]; 11] = [
            &[],                       // a
            &[InLine],                 // NEWLINE
            &[Fresh(2)],               // INDENT
            &[level, Indented],        // b
            &[level, InLine],          // (
            &[level, InLine, Bracket], // )
            &[level, Ended],           // NEWLINE, after a comment that has taken the break
            &[level, Fresh(10)],       // DEDENT
            &[Fresh(10)],              // c
            &[InLine],                 // NEWLINE, at the end of the input
            &[Fresh(11)],              // the end of the input
        ];
        assert_eq!(stacks("a\n  b(\n);\nc"), expected);
    }

    #[test]
    fn a_backslash_joins_two_lines_whatever_ends_them() {
        for text in ["a\\\n b", "a\\\r\n b", "a\\\r b"] {
            let expected: [&[Layout]; 4] = [&[], &[InLine], &[InLine], &[Fresh(text.len())]];
            assert_eq!(stacks(text), expected, "{text:?}");
        }
    }
}
