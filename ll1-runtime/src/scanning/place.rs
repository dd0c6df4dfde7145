//! A place in the input, and what the tokens before it have left open.

use crate::Span;
use crate::cactus::{Cactus, Top};
use ll1_format::ModeId;

/// An offset between two tokens, and all that the tokens before it have left open. It stays valid
/// as long as the scanner keeps its stacks.
#[derive(Clone, Copy)]
pub struct Place {
    pub offset: usize,
    pub(super) modes: Top,
    pub(super) layout: Top,
}

impl Place {
    #[inline(always)]
    pub const fn at(offset: usize) -> Place {
        Place {
            offset,
            modes: Top::EMPTY,
            layout: Top::EMPTY,
        }
    }

    /// The same offset as `other`, as if the text between were not there.
    #[inline(always)]
    pub fn moved_to(self, other: Place) -> Place {
        Place {
            offset: other.offset,
            ..self
        }
    }
}

/// A mode that has been pushed, and the token that pushed it.
#[derive(Clone, Copy)]
pub struct OpenMode {
    pub mode: ModeId,
    pub opener: Span,
    /// The outermost mode has depth 0, also after a token has replaced it.
    pub depth: u32,
}

/// An entry of the stack for `indentation`. The open levels lie at the bottom, then one entry that says how
/// far the line has got, then its open brackets. The empty stack is a fresh first line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// A block, and the blanks that its lines start with.
    Level(Span),
    /// Blanks whose INDENT a repair has taken out. They get no DEDENT either.
    DeletedLevel(Span),
    /// A block of one line, whose INDENT a repair has put in. It has the blanks of the block around it.
    InsertedLevel(Span),
    /// The line that starts at this offset has had no token yet.
    Fresh(usize),
    /// The same, but a repair has decided that it belongs to the innermost block.
    Aligned,
    /// The line has had its INDENT, and needs a token.
    Indented,
    /// The line's break was the end of a comment, and its NEWLINE is due.
    Ended,
    InLine,
    Bracket,
}

/// A place with its own stacks, which outlives the scanner and its input.
#[derive(Clone)]
pub struct Saved {
    pub place: Place,
    pub(super) modes: Cactus<OpenMode>,
    pub(super) layout: Cactus<Layout>,
}

impl Saved {
    pub const fn at(offset: usize) -> Saved {
        Saved {
            place: Place::at(offset),
            modes: Cactus::new(),
            layout: Cactus::new(),
        }
    }

    /// The first offset that what is open here refers to.
    pub fn earliest(&self) -> usize {
        let line = match self.layout.peek(self.place.layout) {
            Some((Layout::Fresh(start), Top::EMPTY)) => start,
            Some((Layout::InLine | Layout::Ended, Top::EMPTY)) | None => self.place.offset,
            Some(_) => 0,
        };
        if self
            .modes
            .peek(self.place.modes)
            .is_some_and(|(open, _)| open.depth > 0)
        {
            0
        } else {
            line
        }
    }

    /// After `count` bytes, no more than `earliest`, have been dropped from the front of the input.
    pub fn shift(&mut self, count: usize) {
        self.place.offset -= count;
        if let Some((Layout::Fresh(start), _)) = self.layout.peek(self.place.layout) {
            self.layout
                .set(self.place.layout, Layout::Fresh(start - count));
        }
    }
}
