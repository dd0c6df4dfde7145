//! The input as tokens, which a repair can read again from any place and in any mode.
//!
//! The input is scanned once without any repair, into leaves. Where a cursor stands at the start of a leaf, and
//! no edit can change how the text scans, tokens are read from the leaves. Anywhere else the text is scanned again.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use ll1_format::{Address, Input, Lexeme, ModeId, Tables, TokenId};
use ll1_runtime::Span;
use ll1_runtime::error::ActionError;
use ll1_runtime::input::text::is_line_break;
use ll1_runtime::parsing::{Config, Engine, Text, UNKNOWN_CONDITIONS};
use ll1_runtime::scanning::{Automaton, Leaf, Linked, Place, Role, Scanner};

/// A match of this many bytes is remembered.
const LONG_MATCH: usize = 256;

/// A place between two tokens.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    /// The first leaf that does not start before the place.
    pub index: usize,
    pub place: Place,
    /// How many of the empty tokens of `indentation` lie before the cursor at its offset.
    empties: u32,
}

impl Cursor {
    #[inline(always)]
    pub fn offset(self) -> usize {
        self.place.offset
    }

    /// A key that orders cursors, also where tokens are empty.
    pub fn position(self) -> impl Ord {
        (self.offset(), self.index, self.empties)
    }

    /// The cursor where `other` is, as if the tokens between the two were not there.
    #[inline(always)]
    pub fn moved_to(self, other: Cursor) -> Cursor {
        Cursor {
            place: self.place.moved_to(other.place),
            ..other
        }
    }
}

/// The state of the parser and of the input between two tokens.
#[derive(Clone, Copy)]
pub(crate) struct State {
    pub config: Config,
    pub cursor: Cursor,
}

/// The lexer's automaton with a memory, so that the many edits before a long token do not each scan it.
#[derive(Default)]
struct Remembering {
    long_matches: BTreeMap<(usize, ModeId), Lexeme>,
    scanned_bytes: usize,
}

impl Automaton for Remembering {
    fn scan(&mut self, scanner: &mut Scanner<'_>, at: usize, mode: ModeId) -> Lexeme {
        if let Some(&lexeme) = self.long_matches.get(&(at, mode)) {
            return lexeme;
        }
        let (token, end) = scanner.scan(at, mode);
        self.scanned_bytes += end - at;
        if end - at >= LONG_MATCH {
            self.long_matches.insert((at, mode), (token, end));
        }
        (token, end)
    }
}

pub(crate) struct Stream<'a> {
    pub scanner: Scanner<'a>,
    /// The input as it scans with no repair. The last leaf is empty, and stands at the end of the input.
    pub leaves: Vec<Leaf>,
    /// Whether the text from an offset on always scans to the same tokens, whatever came before it.
    pub is_context_free: bool,
    /// The cursor after the byte-order mark and the preamble, which no edit may move.
    pub first: Cursor,
    automaton: Remembering,
    /// An external lexer's errors, each with the index of its leaf.
    pub lexer_errors: BTreeMap<usize, Option<ActionError>>,
    /// The candidates of an external lexer's ambiguous tokens.
    pub own_candidates: Vec<Vec<TokenId>>,
    /// The grammar's quickest way to tell whether another text is a sentence.
    pub accepts: fn(&Tables, Address, Input<'_>) -> bool,
}

impl<'a> Stream<'a> {
    /// A stream with no leaves, and with room for those of `size` bytes.
    pub(super) fn new(tables: &'a Tables, input: Input<'a>, size: usize) -> Self {
        let lexicon = &tables.lexicon;
        Stream {
            scanner: Scanner::new(tables, input),
            leaves: Vec::with_capacity(size / 3 + 4),
            is_context_free: !lexicon.has_modes()
                && lexicon.has_fixed_boundaries
                && lexicon.indentation.is_none(),
            first: Cursor {
                index: 0,
                place: Place::at(0),
                empties: 0,
            },
            automaton: Remembering::default(),
            lexer_errors: BTreeMap::new(),
            own_candidates: Vec::new(),
            accepts: |_, _, _| false,
        }
    }

    /// Adds the leaves of the byte-order mark and of the preamble.
    pub(super) fn pass_preamble(&mut self) {
        let after_mark = self.scanner.after_mark();
        if after_mark > 0 {
            let mark = Leaf::new(0, TokenId::UNKNOWN, Role::Ignored, ModeId::MAIN);
            self.leaves.push(mark);
        }
        if let Some((token, _)) = self.scanner.preamble() {
            let preamble = Leaf::new(after_mark, token, Role::Skipped, ModeId::MAIN);
            self.leaves.push(preamble);
        }
        self.first.index = self.leaves.len();
        self.first.place = Place::at(self.scanner.start());
    }

    /// Prepares for a repair, once all leaves are there.
    pub(super) fn prepare_for_edits(&mut self) {
        self.scanner.keeps_places = true;
        let lexicon = self.scanner.lexicon();
        if lexicon.indentation.is_none() {
            return;
        }
        // The tokens of `indentation` depend on every bracket before them, so the leaves do without them.
        let bytes = self.bytes();
        self.leaves.retain_mut(|leaf| {
            if !lexicon.is_layout(leaf.token) {
                return true;
            }
            leaf.role = Role::Skipped;
            let first_byte = bytes.get(leaf.start as usize);
            first_byte.is_some_and(|&byte| is_line_break(byte))
        });
    }

    pub fn bytes(&self) -> &'a [u8] {
        self.scanner.input.bytes
    }

    /// How many bytes have been scanned again.
    pub fn scanned_bytes(&self) -> usize {
        self.automaton.scanned_bytes
    }

    pub fn is_external(&self) -> bool {
        self.scanner.lexicon().modes.is_empty()
    }

    /// Whether the tokens from `cursor` on are those of the leaves.
    #[inline(always)]
    pub fn is_on_leaves(&self, cursor: Cursor) -> bool {
        self.is_context_free && self.leaves[cursor.index].start as usize == cursor.offset()
    }

    #[inline(always)]
    pub fn is_at_end(&self, cursor: Cursor) -> bool {
        cursor.index + 1 == self.leaves.len() && cursor.offset() == self.bytes().len()
    }

    /// `cursor`, moved to the start of the leaf `index`.
    #[inline(always)]
    pub fn at_leaf(&self, mut cursor: Cursor, index: usize) -> Cursor {
        cursor.place.offset = self.leaves[index].start as usize;
        cursor.index = index;
        cursor.empties = 0;
        cursor
    }

    /// `cursor`, moved on to `offset`.
    pub fn at_offset(&self, mut cursor: Cursor, offset: usize) -> Cursor {
        cursor.place.offset = offset;
        cursor.empties = 0;
        self.update_index(&mut cursor);
        cursor
    }

    /// `cursor`, moved past all of the input and past the empty tokens at its end.
    pub fn at_end(&self, cursor: Cursor) -> Cursor {
        Cursor {
            empties: u32::MAX / 2,
            ..self.at_leaf(cursor, self.leaves.len() - 1)
        }
    }

    /// Brings the index of `cursor` up to its offset. That is seldom more than a few leaves.
    fn update_index(&self, cursor: &mut Cursor) {
        let is_passed = |leaf: &Leaf| (leaf.start as usize) < cursor.place.offset;
        let rest = &self.leaves[cursor.index..];
        let near = rest.iter().take(4).position(|leaf| !is_passed(leaf));
        cursor.index += near.unwrap_or_else(|| rest.partition_point(is_passed));
    }

    /// Moves `state` to the start of its next token. Gives that token, and the cursor after it.
    #[inline(always)]
    pub fn peek(&mut self, engine: &mut Engine, state: &mut State) -> (TokenId, Cursor) {
        if !self.is_on_leaves(state.cursor) {
            return self.scan(engine, state, None);
        }
        let mut index = state.cursor.index;
        while !self.leaves[index].is_significant() {
            index += 1;
        }
        state.cursor = self.at_leaf(state.cursor, index);
        let next = (index + 1).min(self.leaves.len() - 1);
        (self.leaves[index].token, self.at_leaf(state.cursor, next))
    }

    /// Does what `peek` does by scanning the text. The trivia on the way go into `trivia`, if that is given.
    #[inline(never)]
    pub fn scan(
        &mut self,
        engine: &mut Engine,
        State { config, cursor }: &mut State,
        trivia: Option<&mut Vec<Leaf>>,
    ) -> (TokenId, Cursor) {
        let start = cursor.offset();
        let text = Text {
            scanner: &mut self.scanner,
            automaton: &mut self.automaton,
            place: &mut cursor.place,
            conditions: UNKNOWN_CONDITIONS,
        };
        let (token, end) = if text.scanner.lexicon().has_fixed_boundaries {
            text.scanner.next_token(text.automaton, text.place, trivia)
        } else {
            engine.read(*config, text, trivia)
        };
        if cursor.offset() > start {
            cursor.empties = 0;
        }
        self.update_index(cursor);

        let mut after = *cursor;
        after.empties = if end == cursor.offset() {
            cursor.empties + 1
        } else {
            0
        };
        self.scanner.pass(&Linked, &mut after.place, (token, end));
        self.update_index(&mut after);
        (token, after)
    }

    /// The cursor past the `token` that lies between `cursor` and `after`, as if the token were not there.
    pub fn take_out(&mut self, cursor: Cursor, token: TokenId, after: Cursor) -> Cursor {
        let mut past = cursor.moved_to(after);
        if let Some(indentation) = self.scanner.lexicon().indentation {
            if after.offset() == cursor.offset() {
                self.scanner
                    .take_out_layout(indentation, &mut past.place, token);
            }
        }
        past
    }

    /// The indices of the leaves before `index` that the parser sees, the nearest first.
    pub fn before(&self, index: usize) -> impl Iterator<Item = usize> {
        let indices = (0..index).rev();
        indices.filter(|&leaf| self.leaves[leaf].is_significant())
    }

    /// The indices of the leaves from `index` on that the parser sees.
    pub fn onwards(&self, index: usize) -> impl Iterator<Item = usize> {
        (index..self.leaves.len()).filter(|&leaf| self.leaves[leaf].is_significant())
    }

    /// The token of a leaf. An ambiguous token is replaced by its most general candidate.
    pub fn kind(&self, leaf: usize) -> TokenId {
        self.scanner.tables.kind(self.leaves[leaf].token)
    }

    pub fn span(&self, leaf: usize) -> Span {
        let next = self.leaves.get(leaf + 1).unwrap_or(&self.leaves[leaf]);
        Span::new(self.leaves[leaf].start as usize, next.start as usize)
    }
}
