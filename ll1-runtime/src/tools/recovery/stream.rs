//! The input as tokens, which a repair can read again from any place and in any mode.

use crate::error::ActionError;
use crate::input::Input;
use crate::parsing::{Classified, Found};
use crate::scanning::{Automaton, Leaf, Lexeme, Linked, Place, Role, Scanner};
use crate::tables::Tables;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use ll1_format::{ModeId, TokenId};

/// A match of this many bytes is remembered.
const LONG_MATCH: usize = 256;

#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    /// The first leaf of the straight run that does not start before the place.
    pub index: usize,
    pub place: Place,
}

impl Cursor {
    #[inline(always)]
    pub fn offset(self) -> usize {
        self.place.offset
    }

    /// Where `other` is, as if the tokens between were not there.
    #[inline(always)]
    pub fn moved_to(self, other: Cursor) -> Cursor {
        Cursor { index: other.index, place: self.place.moved_to(other.place) }
    }
}

/// The automaton with a memory, so that the many edits before a long token do not each scan it.
#[derive(Default)]
struct Remembering(BTreeMap<(usize, ModeId), Lexeme>);

impl Automaton for Remembering {
    fn scan(&mut self, scanner: &mut Scanner<'_>, at: usize, mode: ModeId) -> Lexeme {
        self.0.get(&(at, mode)).copied().unwrap_or_else(|| {
            let lexeme = scanner.scan(at, mode);
            if lexeme.1 - at >= LONG_MATCH {
                self.0.insert((at, mode), lexeme);
            }
            lexeme
        })
    }
}

pub(crate) struct Stream<'a> {
    pub scanner: Scanner<'a>,
    /// The straight run: the input scanned with no repair.
    pub leaves: Vec<Leaf>,
    /// Whether no edit can change the tokens after it, so that they are read from `leaves`. Otherwise
    /// they are scanned again, and the leaves only measure how far a parse has got.
    pub is_fixed: bool,
    /// After the byte-order mark and the preamble, which no edit may move.
    pub first: Cursor,
    automaton: Remembering,
    /// An external lexer's errors, by leaf.
    pub lexer_errors: Vec<(usize, Option<ActionError>)>,
}

impl<'a> Stream<'a> {
    /// `size` is how much of the input the leaves are to have room for.
    pub(super) fn new(tables: &'static Tables, input: Input<'a>, size: usize) -> Self {
        Stream {
            scanner: Scanner::new(tables, input),
            leaves: Vec::with_capacity(size / 3 + 4),
            is_fixed: !tables.lexicon.has_modes(),
            first: Cursor { index: 0, place: Place::at(0) },
            automaton: Remembering::default(),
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
        for Classified { token, span, value } in tokens {
            let fit = |at: usize| {
                (covered..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(covered)
            };
            let (start, end) = (fit(span.start()), fit(span.end()));
            if start > covered {
                stream.leaves.push(Leaf::new(covered, TokenId::UNKNOWN, Role::Ignored, ModeId::MAIN));
            }
            if let Err(error) = value {
                stream.lexer_errors.push((stream.leaves.len(), error));
            }
            stream.leaves.push(Leaf::new(start, token, Role::Token, ModeId::MAIN));
            covered = end;
        }
        if covered < text.len() {
            stream.leaves.push(Leaf::new(covered, TokenId::UNKNOWN, Role::Ignored, ModeId::MAIN));
        }
        stream.leaves.push(Leaf::new(text.len(), tables.end(), Role::Token, ModeId::MAIN));
        stream
    }

    pub fn is_external(&self) -> bool {
        self.scanner.lexicon().modes.is_empty()
    }

    /// Whether `cursor` stands before `other`. An external lexer's tokens can be empty.
    pub fn is_before(&self, cursor: Cursor, other: Cursor) -> bool {
        if self.is_fixed { cursor.index < other.index } else { cursor.offset() < other.offset() }
    }

    #[inline(always)]
    pub fn is_at_end(&self, cursor: Cursor) -> bool {
        cursor.index + 1 == self.leaves.len() && cursor.offset() == self.scanner.input.bytes.len()
    }

    /// `cursor` at the start of a leaf.
    #[inline(always)]
    pub fn at_leaf(&self, mut cursor: Cursor, index: usize) -> Cursor {
        cursor.place.offset = self.leaves[index].start as usize;
        Cursor { index, ..cursor }
    }

    /// `cursor` at `offset`, or with fixed leaves at the first that does not start before it.
    pub fn at_offset(&self, mut cursor: Cursor, offset: usize) -> Cursor {
        cursor.place.offset = offset;
        self.measure(&mut cursor);
        if self.is_fixed { self.at_leaf(cursor, cursor.index) } else { cursor }
    }

    /// Brings the index up to the place. That is seldom more than a few leaves.
    fn measure(&self, cursor: &mut Cursor) {
        let is_passed = |leaf: &Leaf| (leaf.start as usize) < cursor.place.offset;
        let rest = &self.leaves[cursor.index..];
        let near = rest.iter().take(4).position(|leaf| !is_passed(leaf));
        cursor.index += near.unwrap_or_else(|| rest.partition_point(is_passed));
    }

    /// Moves `cursor` to the next token. Gives it, and the cursor after it.
    #[inline(always)]
    pub fn peek(&mut self, cursor: &mut Cursor) -> (TokenId, Cursor) {
        if !self.is_fixed {
            return self.scan_again(cursor, None);
        }
        let mut index = cursor.index;
        while !self.leaves[index].is_significant() {
            index += 1;
        }
        *cursor = self.at_leaf(*cursor, index);
        (self.leaves[index].token, self.at_leaf(*cursor, (index + 1).min(self.leaves.len() - 1)))
    }

    #[inline(never)]
    fn scan_again(&mut self, cursor: &mut Cursor, skipped: Option<&mut Vec<Leaf>>) -> (TokenId, Cursor) {
        let lexeme = self.scanner.next_token(&mut self.automaton, &mut cursor.place, skipped);
        self.measure(cursor);
        let mut after = *cursor;
        self.scanner.pass(&Linked, &mut after.place, lexeme);
        self.measure(&mut after);
        (lexeme.0, after)
    }

    /// Lets a token that is not in the input push or pop a mode.
    #[inline(always)]
    pub fn put_in(&mut self, cursor: &mut Cursor, token: TokenId) {
        let offset = cursor.offset();
        self.scanner.pass(&Linked, &mut cursor.place, (token, offset));
    }

    /// Appends the leaves between two cursors. With `are_deleted` the tokens are errors, and open nothing.
    pub fn copy(&mut self, mut from: Cursor, to: Cursor, are_deleted: bool, leaves: &mut Vec<Leaf>) {
        let first = leaves.len();
        if self.is_fixed {
            leaves.extend_from_slice(&self.leaves[from.index..to.index]);
        }
        while !self.is_fixed && from.offset() < to.offset() {
            let start = from;
            let (token, after) = self.scan_again(&mut from, Some(leaves));
            leaves.push(Leaf::new(from.offset(), token, Role::Token, self.scanner.mode(from.place)));
            from = if are_deleted { start.moved_to(after) } else { after };
        }
        while !self.is_fixed && leaves[first..].last().is_some_and(|leaf| leaf.start as usize >= to.offset())
        {
            leaves.pop();
        }
        if are_deleted {
            leaves[first..]
                .iter_mut()
                .filter(|leaf| leaf.is_significant())
                .for_each(|leaf| leaf.role = Role::Error);
        }
    }

    /// The next significant token, as errors describe it.
    pub fn found(&mut self, mut cursor: Cursor, since: usize) -> Found {
        let (token, after) = self.peek(&mut cursor);
        Found { token, place: cursor.place, end: after.offset(), since }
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
