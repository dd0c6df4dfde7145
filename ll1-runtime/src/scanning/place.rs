//! A place in the input, and what the tokens before it have left open.

use crate::Span;
use crate::cactus::{Cactus, Top};
use ll1_format::ModeId;

/// An offset between two tokens, and all that the tokens before it have left open. It refers to the
/// stacks of one scanner.
#[derive(Clone, Copy)]
pub struct Place {
    pub offset: usize,
    pub(super) modes: Top,
    pub(super) layout: Top,
}

impl Place {
    /// The place at `offset` where nothing is open.
    #[inline(always)]
    pub const fn at(offset: usize) -> Place {
        Place {
            offset,
            modes: Top::EMPTY,
            layout: Top::EMPTY,
        }
    }

    /// This place at the offset of `other`, as if the text between the two were not there.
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

/// An entry of the stack for `indentation`. The open levels lie at the bottom. Then comes one entry
/// that says how far the line has got, and then the line's open brackets. The empty stack stands for
/// a first line that has had no token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Layout {
    /// A block, and the blanks that its lines start with.
    Level(Span),
    /// Blanks whose INDENT a repair has taken out. They get no DEDENT either.
    DeletedLevel(Span),
    /// A block of one line, whose INDENT a repair has put in. It has the blanks of the block around it.
    InsertedLevel(Span),
    /// The line that starts at this offset has had no token yet.
    Fresh(usize),
    /// The line has had no token yet, and a repair has decided that it belongs to the innermost block.
    Aligned,
    /// The line has had its INDENT, and needs a token.
    Indented,
    /// The line's break was the end of a comment, and its NEWLINE is due.
    Ended,
    /// The line has had a token.
    InLine,
    /// The line has had a token, and then a skipped `\` and CR. An LF right after those is the
    /// second half of the line break that was skipped.
    Joined,
    /// An open bracket, inside which lines do not count.
    Bracket,
}

impl Layout {
    /// Whether this is the state of a line that has had no token with text.
    #[inline(always)]
    pub fn awaits_token(self) -> bool {
        matches!(self, Layout::Fresh(_) | Layout::Aligned | Layout::Indented)
    }

    /// The blanks of a level. Other entries have none.
    #[inline]
    pub fn blanks(self) -> Span {
        match self {
            Layout::Level(blanks)
            | Layout::DeletedLevel(blanks)
            | Layout::InsertedLevel(blanks) => blanks,
            _ => Span::default(),
        }
    }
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
}
