//! The input as tokens, which a repair can read again from any place and in any mode.

use crate::Span;
use crate::cactus::Top;
use crate::engine::Found;
use crate::external::Classified;
use crate::lexer::{Lexeme, Scanner, UNKNOWN};
use crate::parser::ActionError;
use crate::source::Input;
use crate::tables::Tables;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// A piece of the input, up to the start of the next. A list of them ends with an empty one for
/// the end of the input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leaf {
    pub start: u32,
    pub token: u16,
    pub role: Role,
    pub mode: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Token,
    /// Put in by a repair, and empty.
    Missing,
    Skipped,
    /// Taken out by a repair.
    Error,
    /// A byte-order mark, or what an external lexer passed over.
    Ignored,
}

impl Leaf {
    pub fn new(start: usize, token: u16, role: Role, mode: u8) -> Self {
        Leaf { start: start as u32, token, role, mode }
    }

    /// Whether the parser sees it.
    #[inline(always)]
    pub fn is_significant(self) -> bool {
        self.role <= Role::Missing
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    /// The first leaf of the straight run that does not start before `offset`.
    pub index: usize,
    pub offset: usize,
    pub modes: Top,
}

impl Cursor {
    pub const START: Cursor = Cursor { index: 0, offset: 0, modes: Top::EMPTY };
}

pub(crate) struct Stream<'a> {
    pub scanner: Scanner<'a>,
    /// The input scanned straight through, with no repair.
    pub leaves: Vec<Leaf>,
    /// After the byte-order mark and the preamble, which no edit may move.
    pub first: Cursor,
    /// Matches at other places or in other modes, so that no long token is scanned twice.
    detours: BTreeMap<(usize, u8), Lexeme>,
    /// An external lexer's errors, by leaf.
    pub lexer_errors: Vec<(usize, Option<ActionError>)>,
}

impl<'a> Stream<'a> {
    /// `size` is how much of the input the leaves are to have room for.
    pub(super) fn new(tables: &'static Tables, input: Input<'a>, size: usize) -> Self {
        let leaves = Vec::with_capacity(size / 3 + 4);
        Stream {
            scanner: Scanner::new(tables, input),
            leaves,
            first: Cursor::START,
            detours: BTreeMap::new(),
            lexer_errors: Vec::new(),
        }
    }

    /// Takes an external lexer's tokens. Spans are cut to the text and to what is not yet covered.
    pub fn external<T>(
        tables: &'static Tables,
        text: &'a str,
        tokens: impl Iterator<Item = Classified<T>>,
    ) -> Self {
        let mut stream = Stream::new(tables, Input { bytes: text.as_bytes(), text }, text.len());
        let mut covered = 0;
        for (token, span, value) in tokens {
            let fit = |at: usize| {
                (covered..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(covered)
            };
            let (start, end) = (fit(span.start()), fit(span.end()));
            if start > covered {
                stream.leaves.push(Leaf::new(covered, UNKNOWN, Role::Ignored, 0));
            }
            if let Err(error) = value {
                stream.lexer_errors.push((stream.leaves.len(), error));
            }
            stream.leaves.push(Leaf::new(start, token, Role::Token, 0));
            covered = end;
        }
        if covered < text.len() {
            stream.leaves.push(Leaf::new(covered, UNKNOWN, Role::Ignored, 0));
        }
        stream.leaves.push(Leaf::new(text.len(), tables.end(), Role::Token, 0));
        stream
    }

    pub fn is_external(&self) -> bool {
        self.scanner.lexicon().modes.is_empty()
    }

    #[inline(always)]
    pub fn has_modes(&self) -> bool {
        self.scanner.lexicon().modes.len() > 1
    }

    /// Whether `cursor` stands before `other`. An external lexer's tokens can be empty.
    pub fn is_before(&self, cursor: Cursor, other: Cursor) -> bool {
        if self.has_modes() { cursor.offset < other.offset } else { cursor.index < other.index }
    }

    #[inline(always)]
    pub fn is_at_end(&self, cursor: Cursor) -> bool {
        cursor.index + 1 == self.leaves.len() && cursor.offset == self.scanner.input.bytes.len()
    }

    /// The leaf at `cursor`, and the cursor after it, with the same modes.
    #[inline(always)]
    pub fn read(&mut self, cursor: Cursor) -> (Leaf, Cursor) {
        let leaf = self.leaves[cursor.index];
        match self.leaves.get(cursor.index + 1) {
            Some(next) if !self.has_modes() || self.is_straight(leaf, cursor) => {
                (leaf, Cursor { index: cursor.index + 1, offset: next.start as usize, ..cursor })
            }
            _ => self.read_again(cursor),
        }
    }

    fn is_straight(&self, leaf: Leaf, cursor: Cursor) -> bool {
        let is_same_mode = leaf.mode == self.scanner.open_mode(cursor.modes).mode;
        leaf.start as usize == cursor.offset && (is_same_mode || leaf.role == Role::Ignored)
    }

    #[cold]
    fn read_again(&mut self, cursor: Cursor) -> (Leaf, Cursor) {
        let (at, open) = (cursor.offset, self.scanner.open_mode(cursor.modes));
        if self.is_at_end(cursor) {
            let token = if open.depth == 0 { self.scanner.tables.end() } else { UNKNOWN };
            return (Leaf::new(at, token, Role::Token, open.mode), cursor);
        }
        let (token, end) =
            *self.detours.entry((at, open.mode)).or_insert_with(|| self.scanner.scan(at, open.mode));
        let index = self.leaves.partition_point(|leaf| (leaf.start as usize) < end);
        let role = if self.scanner.lexicon().is_skip(token) { Role::Skipped } else { Role::Token };
        (Leaf::new(at, token, role, open.mode), Cursor { index, offset: end, ..cursor })
    }

    /// Applies a token's push or pop. Every stack of modes is kept, since any may have been saved.
    #[inline(always)]
    pub fn switch(&mut self, cursor: &mut Cursor, token: u16, span: Span) {
        if self.has_modes() {
            cursor.modes = self.scanner.switch(cursor.modes, token, span);
            self.scanner.modes.freeze(cursor.modes);
        }
    }

    /// Moves `cursor` to the next significant token. Gives it, and the cursor after it.
    #[inline(always)]
    pub fn peek(&mut self, cursor: &mut Cursor) -> (u16, Cursor) {
        loop {
            let (leaf, mut after) = self.read(*cursor);
            if leaf.is_significant() {
                return (leaf.token, after);
            }
            let span = Span::new(cursor.offset, after.offset);
            self.switch(&mut after, leaf.token, span);
            *cursor = after;
        }
    }

    /// The next significant token, as errors describe it.
    pub fn found(&mut self, mut cursor: Cursor, since: usize) -> Found {
        let (token, after) = self.peek(&mut cursor);
        Found { token, span: Span::new(cursor.offset, after.offset), modes: cursor.modes, since }
    }

    /// The index after `count` significant leaves of the straight run from `index` on.
    pub fn ahead(&self, mut index: usize, mut count: usize) -> usize {
        while let Some(leaf) = self.leaves.get(index).filter(|_| count > 0) {
            count -= usize::from(leaf.is_significant());
            index += 1;
        }
        index
    }
}
