//! The scanner's state, and the ways to save it and to go back to it.
//!
//! A scanner does not know where the parser stands. Its methods take a [`Place`], which is small and
//! can be copied, because the stacks of open modes and indentation levels live in the scanner.

use super::awaiting::Awaiting;
use super::dead_ends::DeadEnds;
use super::place::{Layout, OpenMode, Place, Saved};
use crate::Span;
use crate::cactus::Cactus;
use alloc::boxed::Box;
use alloc::vec::Vec;
use ll1_format::{Input, Lexicon, ModeId, Tables, TokenId};

/// A token that the scanner fell back to from a string or comment that ran to the end of the input.
/// The `/` of an unclosed `/*` is an example. It may be the real cause of a later syntax error.
#[derive(Clone, Copy, PartialEq)]
pub struct Runaway {
    pub span: Span,
    pub mode: ModeId,
}

/// Scans one input by the tables of one grammar.
pub struct Scanner<'a> {
    pub tables: &'a Tables,
    pub input: Input<'a>,
    pub(super) modes: Cactus<OpenMode>,
    pub(super) layout: Cactus<Layout>,
    /// Whether more text is to come, so that the end of the input ends no line and no block.
    pub is_open_ended: bool,
    /// Whether every place stays valid. Otherwise moving one place on can spoil the copies of it.
    pub keeps_places: bool,
    pub(super) dead_ends: DeadEnds,
    /// The list stays short, since each later match that goes the same way meets a dead end.
    pub runaways: Vec<Runaway>,
    /// Present while the end of the input can cut a token off.
    pub(super) awaiting: Option<Box<Awaiting>>,
    /// Whether the text has an LF, once that is known. A stream may have dropped it from the input.
    pub(super) has_line_feed: Option<bool>,
}

impl<'a> Scanner<'a> {
    #[inline]
    pub fn new(tables: &'a Tables, input: Input<'a>) -> Self {
        Scanner {
            tables,
            input,
            modes: Cactus::new(),
            layout: Cactus::new(),
            is_open_ended: false,
            keeps_places: false,
            dead_ends: DeadEnds::new(),
            runaways: Vec::new(),
            awaiting: None,
            has_line_feed: None,
        }
    }

    /// A scanner with the stacks of `saved`, and the place from which it can go on.
    #[inline]
    pub fn resume(tables: &'a Tables, input: Input<'a>, saved: Saved) -> (Self, Place) {
        let scanner = Scanner {
            modes: saved.modes,
            layout: saved.layout,
            ..Scanner::new(tables, input)
        };
        (scanner, saved.place)
    }

    #[inline(always)]
    pub fn lexicon(&self) -> &'a Lexicon {
        &self.tables.lexicon
    }

    /// Whether the mode and the state of the line let `token` come at `place`. The token may be the
    /// end of the input.
    pub fn allows(&self, place: Place, token: TokenId) -> bool {
        self.layout_allows(place, token) && self.mode_allows(place, token)
    }

    /// Whether two places have the same modes, indentation levels and brackets open.
    pub fn is_alike(&self, a: Place, b: Place) -> bool {
        self.modes.equal(a.modes, b.modes, |x, y| x.mode == y.mode)
            && self.layout.equal(a.layout, b.layout, |x, y| x == y)
    }

    /// Lets `read` scan ahead from a copy of `place`, and keeps `place` valid.
    pub fn aside<T>(&mut self, place: Place, read: impl FnOnce(&mut Self) -> T) -> T {
        let frozen_modes = self.modes.frozen();
        let frozen_layout = self.layout.frozen();
        self.modes.freeze(place.modes);
        self.layout.freeze(place.layout);
        let result = read(self);
        if !self.keeps_places {
            self.modes.thaw(frozen_modes);
            self.layout.thaw(frozen_layout);
        }
        result
    }
}
