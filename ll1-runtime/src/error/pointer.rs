//! Works out how `miette` can show the places of an error.
//!
//! The user attaches the text and the file's name to a report, and miette shows the lines around
//! each place. That goes wrong for some texts. miette panics on a column past 65,535, misplaces the
//! caret after a byte that is not UTF-8, takes a lone CR for part of a line, and sends control
//! characters to the terminal. For such a text the error keeps excerpts of its own, which miette
//! shows in place of the attached text. The name is part of the attached text, so miette cannot show
//! it beside an excerpt. That is why excerpts are kept only where they are needed.

use super::Label;
use super::excerpt::{Excerpt, length_of_line};
use crate::Span;
use crate::input::text::{is_continuation, is_line_break};
use crate::input::{Location, Locator};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

/// The longest line, in bytes, that miette is left to show. A longer line fills a whole screen, and
/// each error has to read a few such lines. A line of tabs, which are four columns wide, must also stay
/// within the 65,535 columns that miette can handle.
const LONGEST_LINE: usize = 4_000;

/// What an error has learnt from its text.
#[derive(Clone)]
pub(super) enum Pointer {
    /// The error has not seen its text.
    Unlocated,
    /// miette can show the text that the user attaches.
    IntoAttachedText(TextEnd),
    /// miette has to be given excerpts.
    IntoExcerpts(Excerpts),
}

impl Pointer {
    /// For an error at `span` with `labels`, in the text of `locator`.
    pub fn new(locator: &mut Locator<'_>, span: Span, labels: &[Label]) -> Self {
        let text = locator.bytes;
        let mut places = vec![Place::new(locator, span, None)];
        for (index, label) in labels.iter().enumerate() {
            if !label.is_before_text(span) {
                places.push(Place::new(locator, label.span(), Some(index)));
            }
        }
        places.sort_by_key(|place| place.span.start());

        if is_fit_for_miette(text, &places) {
            Pointer::IntoAttachedText(TextEnd::new(text))
        } else {
            Pointer::IntoExcerpts(Excerpts::new(text, &places))
        }
    }

    /// Follows the error, which moves from the offset `from` to the offset `to`.
    pub fn shift(&mut self, from: usize, to: usize) {
        let shifted = |offset: usize| offset.saturating_add(to).saturating_sub(from);
        match self {
            Pointer::Unlocated => {}
            Pointer::IntoAttachedText(end) => end.offset = shifted(end.offset),
            Pointer::IntoExcerpts(excerpts) => {
                for piece in &mut excerpts.pieces {
                    piece.offset = shifted(piece.offset);
                }
            }
        }
    }
}

/// The span of an error or of one of its labels.
struct Place {
    span: Span,
    location: Location,
    /// The index of the label; none for the error itself.
    label: Option<usize>,
}

impl Place {
    fn new(locator: &mut Locator<'_>, span: Span, label: Option<usize>) -> Self {
        let start = span.start().min(locator.bytes.len());
        Place {
            span: Span::new(start, span.end()),
            location: locator.locate(start),
            label,
        }
    }
}

/// Whether miette shows `places` of `text` correctly. They are in order, and there is at least one.
fn is_fit_for_miette(text: &[u8], places: &[Place]) -> bool {
    for place in places {
        // A stream may have dropped the start of the line, so only the column tells its length.
        let before = place.location.column - 1;
        if before > LONGEST_LINE {
            return false;
        }
        let after = length_of_line(text[place.span.start()..].iter(), LONGEST_LINE + 1);
        if before + after > LONGEST_LINE {
            return false;
        }
    }

    // miette shows one line before the first place and one after the last, and may show all between.
    let first = places[0].span.start();
    let last = places[places.len() - 1].span.start();
    let mut from = first - length_of_two_lines(text[..first].iter().rev());
    while from > 0 && from < first && is_continuation(text[from]) {
        from += 1;
    }
    let to = last + length_of_two_lines(text[last..].iter());
    core::str::from_utf8(&text[from..last]).is_ok() && !has_control_character(&text[from..to])
}

/// How many of `bytes` lie within the first two lines, counting no further than two long lines.
fn length_of_two_lines<'a>(bytes: impl Iterator<Item = &'a u8>) -> usize {
    let mut length = 0;
    let mut line_feeds = 0;
    for &byte in bytes.take(2 * LONGEST_LINE) {
        length += 1;
        line_feeds += usize::from(byte == b'\n');
        if line_feeds == 2 {
            break;
        }
    }
    length
}

/// Whether `bytes` have a character that a terminal would obey, other than a tab, a form feed, LF and
/// CRLF.
fn has_control_character(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    text.char_indices().any(|(offset, c)| match c {
        '\t' | '\n' | '\x0c' => false,
        '\r' => !text[offset..].starts_with("\r\n"),
        // These reorder the line.
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => true,
        _ => c.is_control(),
    })
}

/// The end of the attached text. miette draws no caret there, so a place at the end is shown a
/// little earlier.
#[derive(Clone, Copy)]
pub(super) struct TextEnd {
    pub offset: usize,
    /// How many bytes of line breaks end the text.
    line_breaks: usize,
    /// The length in bytes of the last character.
    last_character: usize,
}

impl TextEnd {
    fn new(text: &[u8]) -> Self {
        let backwards = || text.iter().rev().take(LONGEST_LINE);
        let continuations = backwards().take_while(|&&byte| is_continuation(byte));
        TextEnd {
            offset: text.len(),
            line_breaks: backwards().take_while(|&&byte| is_line_break(byte)).count(),
            last_character: (continuations.count() + 1).min(text.len()),
        }
    }

    /// The span that miette is given for `span`. A span at the end of the text becomes the end of
    /// the last line that has text, or the last character if no line break follows that.
    pub fn shown_span(self, span: Span) -> Span {
        if span.start() < self.offset {
            return Span::new(span.start(), span.end().min(self.offset));
        }
        if self.line_breaks > 0 {
            let end_of_line = self.offset.saturating_sub(self.line_breaks);
            return Span::new(end_of_line, end_of_line);
        }
        Span::new(self.offset.saturating_sub(self.last_character), self.offset)
    }
}

/// An excerpt for each place of an error, in the order of the text.
#[derive(Clone)]
pub(super) struct Excerpts {
    pieces: Vec<Piece>,
}

#[derive(Clone)]
struct Piece {
    /// The index of the label; none for the error itself.
    label: Option<usize>,
    location: Location,
    text: String,
    /// The part of `text` that the place covers.
    marked: Span,
    /// The offset at which miette takes `text` to start. No two pieces overlap. Where that allows,
    /// the marked part starts at the true offset of the place.
    offset: usize,
}

impl Excerpts {
    fn new(text: &[u8], places: &[Place]) -> Self {
        let mut pieces = Vec::new();
        let mut first_free_offset = 0;
        for place in places {
            let Excerpt {
                start,
                before,
                marked,
                after,
            } = Excerpt::new(text, place.span);
            let piece = Piece {
                label: place.label,
                location: place.location,
                // The blank gives miette a place for a caret at the end of the line.
                text: format!("{before}{marked}{after} "),
                marked: Span::new(before.len(), before.len() + marked.len()),
                offset: start.saturating_sub(before.len()).max(first_free_offset),
            };
            first_free_offset = piece.offset + piece.text.len() + 1;
            pieces.push(piece);
        }
        Excerpts { pieces }
    }

    /// The span that miette is given for the label with this index, or for the error itself. A label
    /// that was added after the error was located has no excerpt, and so no span.
    pub fn shown_span(&self, label: Option<usize>) -> Option<Span> {
        let piece = self.pieces.iter().find(|piece| piece.label == label)?;
        let start = piece.offset + piece.marked.start();
        Some(Span::new(start, start + piece.marked.len()))
    }
}

impl SourceCode for Excerpts {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        for piece in &self.pieces {
            let end = piece.offset + piece.text.len();
            if piece.offset <= span.offset() && span.offset() + span.len() <= end {
                let line_count = 1;
                return Ok(Box::new(MietteSpanContents::new(
                    piece.text.as_bytes(),
                    SourceSpan::from(piece.offset..end),
                    piece.location.line - 1,
                    piece.location.column - 1,
                    line_count,
                )));
            }
        }
        // miette asks for a span over two pieces to see whether it can join them.
        Err(MietteError::OutOfBounds)
    }
}
