//! Turns lines and their leading blanks into NEWLINE, INDENT and DEDENT.
//!
//! A line break is a token of the automaton, and is skipped where it ends no line. The other tokens are
//! empty, and stand before a line's first token. Levels are compared by their blanks, so a tab is never
//! taken for some number of spaces.

use super::place::{Layout, Place};
use super::scanner::Scanner;
use crate::Span;
use crate::cactus::Top;
use crate::input::text::is_line_break;
use ll1_format::{Indentation, Lexeme, Lexicon, TokenFlags, TokenId};

impl Scanner<'_> {
    /// The top entry, and those below it.
    #[inline(always)]
    fn line(&self, place: Place) -> (Layout, Top) {
        self.layout
            .peek(place.layout)
            .unwrap_or_else(|| (Layout::Fresh(self.start()), Top::EMPTY))
    }

    #[inline(always)]
    fn push_layout(&mut self, below: Top, entry: Layout) -> Top {
        let top = self.layout.push(below, entry);
        if self.keeps_places {
            self.layout.freeze(top);
        }
        top
    }

    /// The spaces and tabs that the line at `start` begins with. A form feed starts them anew.
    pub fn leading_blanks(&self, start: usize) -> Span {
        let (mut start, mut end) = (
            start,
            super::run::<true, 1>(self.input.bytes, start, [(b' ', b' ')]),
        );
        while let Some(byte @ (b' ' | b'\t' | b'\x0C')) = self.input.bytes.get(end) {
            end += 1;
            start = if *byte == b'\x0C' { end } else { start };
        }
        Span::new(start, end)
    }

    fn blanks_of(&self, levels: Top) -> Span {
        match self.layout.peek(levels) {
            Some((
                Layout::Level(blanks)
                | Layout::DeletedLevel(blanks)
                | Layout::InsertedLevel(blanks),
                _,
            )) => blanks,
            _ => Span::default(),
        }
    }

    #[inline]
    pub(super) fn is_newline_due(&self, place: Place) -> bool {
        matches!(self.layout.peek(place.layout), Some((Layout::Ended, _)))
    }

    /// Whether a token has been passed on this line. Most are in the middle of one, and need no more thought.
    #[inline(always)]
    pub(super) fn is_inside_line(&self, place: Place) -> bool {
        matches!(
            self.layout.peek(place.layout),
            Some((Layout::InLine | Layout::Bracket, _))
        )
    }

    /// Whether a line break at `place` is a NEWLINE. An LF is not, if a token has taken its CR.
    #[inline]
    pub(super) fn ends_line(&self, place: Place) -> bool {
        matches!(self.layout.peek(place.layout), Some((Layout::InLine, _)))
            && self
                .input
                .bytes
                .get(place.offset.wrapping_sub(1)..=place.offset)
                != Some(b"\r\n")
    }

    /// The empty token that has to come before the token at `place`, if one has to.
    #[inline(never)]
    pub(super) fn layout_token(
        &mut self,
        indentation: Indentation,
        place: &mut Place,
    ) -> Option<TokenId> {
        let is_at_end = place.offset == self.input.bytes.len() && !self.is_open_ended;
        match self.line(*place) {
            (Layout::InLine, _) if is_at_end => Some(indentation.newline),
            (Layout::Fresh(_) | Layout::Aligned | Layout::Indented, _) if is_at_end => {
                self.change_level(indentation, place, Span::default())
            }
            (Layout::Fresh(start), _) => {
                self.change_level(indentation, place, self.leading_blanks(start))
            }
            _ => None,
        }
    }

    /// The next token on the way from the innermost level to that of the blanks `own`.
    fn change_level(
        &mut self,
        indentation: Indentation,
        place: &mut Place,
        own: Span,
    ) -> Option<TokenId> {
        let bytes = self.input.bytes;
        loop {
            let (line, levels) = self.line(*place);
            let Some((level, outer)) = self.layout.peek(levels) else {
                return (!own.is_empty()).then_some(indentation.indent);
            };
            let inner = &bytes[self.blanks_of(levels)];
            match level {
                // The block that a repair has opened goes on in the lines that are indented.
                Layout::InsertedLevel(_)
                    if own.len() > inner.len() && bytes[own].starts_with(inner) =>
                {
                    let levels = self.push_layout(outer, Layout::Level(own));
                    place.layout = self.push_layout(levels, line);
                }
                Layout::InsertedLevel(_) => return Some(indentation.dedent),
                _ if bytes[own].starts_with(inner) => {
                    return (own.len() > inner.len()).then_some(indentation.indent);
                }
                Layout::DeletedLevel(_) => place.layout = self.push_layout(outer, line),
                _ if !bytes[self.blanks_of(outer)].starts_with(&bytes[own]) => {
                    return Some(TokenId::MISALIGNED);
                }

                _ => return Some(indentation.dedent),
            }
        }
    }

    /// Whether the misaligned line at `place` differs from the innermost level by more than its width.
    pub(super) fn mixes_blanks(&self, place: Place) -> bool {
        let (Layout::Fresh(start), levels) = self.line(place) else {
            return false;
        };
        !self.input.bytes[self.blanks_of(levels)]
            .starts_with(&self.input.bytes[self.leading_blanks(start)])
    }

    /// One copy, for all code that is not compiled for its grammar.
    #[inline(never)]
    pub(super) fn pass_in_any_layout(
        &mut self,
        indentation: Indentation,
        place: &mut Place,
        lexeme: Lexeme,
    ) {
        self.pass_in_layout(self.lexicon(), indentation, place, lexeme);
    }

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
            if !breaks_line(&self.input.bytes[place.offset..end]) {
                return;
            }
            place.layout = match line {
                Layout::InLine => self.push_layout(below, Layout::Ended),
                Layout::Fresh(_) | Layout::Aligned | Layout::Indented => {
                    self.push_layout(below, Layout::Fresh(end))
                }
                _ => return,
            };
        } else if token == indentation.newline {
            if line != Layout::Bracket
                && (line != Layout::InLine || end == place.offset || self.ends_line(*place))
            {
                place.layout = self.push_layout(below, Layout::Fresh(end));
            }
        } else if token == indentation.indent {
            let Layout::Fresh(start) = line else { return };
            let levels = self.push_layout(below, Layout::Level(self.leading_blanks(start)));
            place.layout = self.push_layout(levels, Layout::Indented);
        } else if token == indentation.dedent {
            let outer = self
                .layout
                .peek(below)
                .map_or(Top::EMPTY, |(_, outer)| outer);
            place.layout = self.push_layout(outer, line);
        } else if token == TokenId::MISALIGNED {
            place.layout = self.push_layout(below, Layout::Aligned);
        } else if token != self.tables.end() && token != TokenId::UNDECIDED {
            if matches!(line, Layout::Fresh(_) | Layout::Aligned | Layout::Indented) {
                place.layout = self.push_layout(below, Layout::InLine);
            }
            if lexicon.has(token, TokenFlags::OPENS) {
                place.layout = self.push_layout(place.layout, Layout::Bracket);
            } else if lexicon.has(token, TokenFlags::CLOSES) && line == Layout::Bracket {
                place.layout = below;
            }
        }
    }

    /// Whether the state of the line lets `token` come at `place`.
    pub(super) fn layout_allows(&self, place: Place, token: TokenId) -> bool {
        let Some(indentation) = self.lexicon().indentation else {
            return true;
        };
        let (line, levels) = self.line(place);
        let is_fresh = matches!(line, Layout::Fresh(_) | Layout::Aligned);
        match token {
            _ if token == indentation.newline => matches!(line, Layout::InLine | Layout::Ended),
            _ if token == indentation.indent => is_fresh,
            _ if token == indentation.dedent => is_fresh && self.innermost_block(levels).is_some(),
            _ if token == self.tables.end() => is_fresh && self.innermost_block(levels).is_none(),
            _ => line != Layout::Ended,
        }
    }

    /// The levels below the innermost that will get a DEDENT.
    fn innermost_block(&self, levels: Top) -> Option<Top> {
        let mut entries =
            core::iter::successors(self.layout.peek(levels), |entry| self.layout.peek(entry.1));
        entries
            .find(|entry| !matches!(entry.0, Layout::DeletedLevel(_)))
            .map(|entry| entry.1)
    }

    /// Lets a NEWLINE, INDENT or DEDENT that is not in the input take effect.
    pub(super) fn put_in_layout(
        &mut self,
        indentation: Indentation,
        place: &mut Place,
        token: TokenId,
    ) {
        let (line, mut levels) = self.line(*place);
        if token == indentation.indent {
            levels = self.push_layout(levels, Layout::InsertedLevel(self.blanks_of(levels)));
        } else if token == indentation.dedent {
            let inner = self.blanks_of(levels);
            levels = self.innermost_block(levels).unwrap_or(Top::EMPTY);
            // More lines may stand between the two levels, as this one does.
            if let Layout::Fresh(start) = line {
                let own = self.leading_blanks(start);
                if (self.blanks_of(levels).len() + 1..inner.len()).contains(&own.len()) {
                    levels = self.push_layout(levels, Layout::DeletedLevel(own));
                }
            }
        }
        let line = if token == indentation.indent {
            Layout::Indented
        } else {
            Layout::Aligned
        };
        place.layout = self.push_layout(levels, line);
    }

    /// Does away with the empty token at `place`, as a change of the line's blanks would.
    pub fn take_out_layout(&mut self, indentation: Indentation, place: &mut Place, token: TokenId) {
        place.layout = match self.line(*place) {
            (line @ Layout::Fresh(start), levels) if token == indentation.indent => {
                let levels =
                    self.push_layout(levels, Layout::DeletedLevel(self.leading_blanks(start)));
                self.push_layout(levels, line)
            }
            (Layout::Fresh(start), levels) if token == TokenId::MISALIGNED => {
                let levels = self
                    .with_both_widths(levels, self.leading_blanks(start))
                    .unwrap_or(levels);
                self.push_layout(levels, Layout::Aligned)
            }
            (_, levels) if token == indentation.newline => {
                self.push_layout(levels, Layout::Fresh(place.offset))
            }
            (_, levels) => self.push_layout(levels, Layout::Aligned),
        };
    }

    /// `levels` with the innermost open to lines with the blanks `own` too. Its first line may have been the wrong one.
    fn with_both_widths(&mut self, levels: Top, own: Span) -> Option<Top> {
        let (Layout::Level(first), outer) = self.layout.peek(levels)? else {
            return None;
        };
        let (bytes, around) = (self.input.bytes, self.blanks_of(outer));
        (own.len() > around.len() && bytes[own].starts_with(&bytes[around])).then(|| {
            let level = self.push_layout(outer, Layout::Level(own));
            self.push_layout(level, Layout::DeletedLevel(first))
        })
    }
}

/// Whether skipped text ends its line: it ends in a line break, and is not a `\` that joins two lines.
#[inline]
pub fn breaks_line(text: &[u8]) -> bool {
    let before = text
        .iter()
        .rposition(|&byte| !is_line_break(byte))
        .map_or(&[][..], |last| &text[..=last]);
    before.len() < text.len()
        && !(before.trim_ascii_start().starts_with(b"\\") && before.ends_with(b"\\"))
}
