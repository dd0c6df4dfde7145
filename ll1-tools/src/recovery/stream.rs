//! The input as tokens, which a repair can read again from any place and in any mode.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use ll1_format::{Address, Indentation, Input, Lexeme, ModeId, Tables, TokenId};
use ll1_runtime::error::ActionError;
use ll1_runtime::input::text::{is_line_break, is_word};
use ll1_runtime::parsing::{
    Classified, Config, Engine, KindOf, Text, UNKNOWN_CONDITIONS, with_other_candidates,
};
use ll1_runtime::scanning::{Automaton, Leaf, Linked, Place, Role, Scanner};

/// A match of this many bytes is remembered.
const LONG_MATCH: usize = 256;
const LONGEST_WORD: usize = 24;

#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    /// The first leaf of the straight run that does not start before the place.
    pub index: usize,
    pub place: Place,
    /// How many empty tokens at this offset lie before it.
    empties: u32,
}

impl Cursor {
    #[inline(always)]
    pub fn offset(self) -> usize {
        self.place.offset
    }

    /// Where `other` is, as if the tokens between were not there.
    #[inline(always)]
    pub fn moved_to(self, other: Cursor) -> Cursor {
        Cursor {
            place: self.place.moved_to(other.place),
            ..other
        }
    }
}

/// The parser and the input, right after a token.
#[derive(Clone, Copy)]
pub(crate) struct State {
    pub config: Config,
    pub cursor: Cursor,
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
    /// The candidates of an external lexer's ambiguous tokens.
    pub own_candidates: Vec<Vec<TokenId>>,
    /// The grammar's quickest way to tell whether another text is a sentence.
    pub accepts: fn(&Tables, Address, Input<'_>) -> bool,
}

impl<'a> Stream<'a> {
    /// `size` is how much of the input the leaves are to have room for.
    pub(super) fn new(tables: &'a Tables, input: Input<'a>, size: usize) -> Self {
        Stream {
            scanner: Scanner::new(tables, input),
            leaves: Vec::with_capacity(size / 3 + 4),
            is_fixed: !tables.lexicon.has_modes()
                && tables.lexicon.has_fixed_boundaries
                && tables.lexicon.indentation.is_none(),
            first: Cursor {
                index: 0,
                place: Place::at(0),
                empties: 0,
            },
            automaton: Remembering::default(),
            lexer_errors: Vec::new(),
            own_candidates: Vec::new(),
            accepts: |_, _, _| false,
        }
    }

    /// Adds the leaves of the byte-order mark and the preamble.
    pub(super) fn after_preamble(mut self) -> Self {
        let after_mark = self.scanner.after_mark();
        self.leaves.extend(
            (after_mark > 0).then(|| Leaf::new(0, TokenId::UNKNOWN, Role::Ignored, ModeId::MAIN)),
        );
        self.leaves.extend(
            self.scanner
                .preamble()
                .map(|(token, _)| Leaf::new(after_mark, token, Role::Skipped, ModeId::MAIN)),
        );
        self.first = Cursor {
            index: self.leaves.len(),
            place: Place::at(self.scanner.start()),
            empties: 0,
        };
        self
    }

    pub(super) fn ready_for_edits(
        mut self,
        accepts: fn(&Tables, Address, Input<'_>) -> bool,
    ) -> Self {
        // An empty token is no measure of how far a parse has got.
        if let Some(Indentation { newline, .. }) = self.scanner.lexicon().indentation {
            let (lexicon, bytes) = (self.scanner.lexicon(), self.scanner.input.bytes);
            let is_break = |leaf: &Leaf| {
                leaf.token == newline
                    && bytes
                        .get(leaf.start as usize)
                        .is_some_and(|&byte| is_line_break(byte))
            };
            self.leaves
                .retain(|leaf| !lexicon.is_layout(leaf.token) || is_break(leaf));
            // Inside a bracket that is never closed, every line break has been skipped.
            self.leaves
                .iter_mut()
                .filter(|leaf| leaf.token == newline)
                .for_each(|leaf| leaf.role = Role::Skipped);
        }
        self.scanner.keeps_places = true;
        Stream { accepts, ..self }
    }

    /// Takes an external lexer's tokens. Spans are cut to the text and to what is not yet covered.
    pub fn external<T>(
        tables: &'a Tables,
        text: &'a str,
        tokens: impl Iterator<Item = Classified<T>>,
        kind_of: impl KindOf<T>,
    ) -> Self {
        let mut stream = Stream::new(
            tables,
            Input {
                bytes: text.as_bytes(),
                text,
            },
            text.len(),
        );
        let mut covered = 0;
        for item in tokens {
            let token = with_other_candidates(tables, &item, &kind_of, &mut stream.own_candidates);
            let Classified { span, value, .. } = item;
            let fit = |at: usize| {
                (covered..=at.min(text.len()))
                    .rfind(|&at| text.is_char_boundary(at))
                    .unwrap_or(covered)
            };
            let (start, end) = (fit(span.start()), fit(span.end()));
            if start > covered {
                stream.leaves.push(Leaf::new(
                    covered,
                    TokenId::UNKNOWN,
                    Role::Ignored,
                    ModeId::MAIN,
                ));
            }
            if let Err(error) = value {
                stream.lexer_errors.push((stream.leaves.len(), error));
            }
            stream
                .leaves
                .push(Leaf::new(start, token, Role::Token, ModeId::MAIN));
            covered = end;
        }
        if covered < text.len() {
            stream.leaves.push(Leaf::new(
                covered,
                TokenId::UNKNOWN,
                Role::Ignored,
                ModeId::MAIN,
            ));
        }
        stream.leaves.push(Leaf::new(
            text.len(),
            tables.end(),
            Role::Token,
            ModeId::MAIN,
        ));
        stream
    }

    /// Makes ready for edits after which the text scans in another way. From the leaf `index` on, one of text that
    /// is no token is cut into words, so that it still measures how far a parse has got.
    pub(super) fn scan_from_now_on(&mut self, index: usize) {
        self.is_fixed = false;
        let last = self.leaves.len() - 1;
        let Some(leaf) = (index..last)
            .last()
            .filter(|&leaf| self.leaves[leaf].token == TokenId::UNKNOWN)
        else {
            return;
        };
        let (whole, bytes) = (self.leaves[leaf], self.scanner.input.bytes);
        let starts = (whole.start as usize + 1..bytes.len())
            .filter(|&at| bytes[at - 1].is_ascii_whitespace() && !bytes[at].is_ascii_whitespace());
        self.leaves.splice(
            last..last,
            starts.map(|start| Leaf {
                start: start as u32,
                token: TokenId::UNSETTLED,
                ..whole
            }),
        );
    }

    pub fn is_external(&self) -> bool {
        self.scanner.lexicon().modes.is_empty()
    }

    /// Whether `cursor` stands before `other`. An external lexer's tokens can be empty.
    pub fn is_before(&self, cursor: Cursor, other: Cursor) -> bool {
        if self.is_fixed {
            cursor.index < other.index
        } else {
            (cursor.offset(), cursor.empties) < (other.offset(), other.empties)
        }
    }

    #[inline(always)]
    pub fn is_at_end(&self, cursor: Cursor) -> bool {
        cursor.index + 1 == self.leaves.len() && cursor.offset() == self.scanner.input.bytes.len()
    }

    /// `cursor` at the start of a leaf.
    #[inline(always)]
    pub fn at_leaf(&self, mut cursor: Cursor, index: usize) -> Cursor {
        cursor.place.offset = self.leaves[index].start as usize;
        Cursor {
            index,
            empties: 0,
            ..cursor
        }
    }

    /// `cursor` at `offset`, or with fixed leaves at the first that does not start before it.
    pub fn at_offset(&self, mut cursor: Cursor, offset: usize) -> Cursor {
        (cursor.place.offset, cursor.empties) = (offset, 0);
        self.measure(&mut cursor);
        if self.is_fixed {
            self.at_leaf(cursor, cursor.index)
        } else {
            cursor
        }
    }

    /// Brings the index up to the place. That is seldom more than a few leaves.
    fn measure(&self, cursor: &mut Cursor) {
        let is_passed = |leaf: &Leaf| (leaf.start as usize) < cursor.place.offset;
        let rest = &self.leaves[cursor.index..];
        let near = rest.iter().take(4).position(|leaf| !is_passed(leaf));
        cursor.index += near.unwrap_or_else(|| rest.partition_point(is_passed));
    }

    /// Moves `cursor` to the token that comes next for `config`. Gives it, and the cursor after it.
    #[inline(always)]
    pub fn peek(
        &mut self,
        engine: &mut Engine,
        config: Config,
        cursor: &mut Cursor,
    ) -> (TokenId, Cursor) {
        if !self.is_fixed {
            return self.scan_again(engine, config, cursor, None);
        }
        let mut index = cursor.index;
        while !self.leaves[index].is_significant() {
            index += 1;
        }
        *cursor = self.at_leaf(*cursor, index);
        (
            self.leaves[index].token,
            self.at_leaf(*cursor, (index + 1).min(self.leaves.len() - 1)),
        )
    }

    #[inline(never)]
    fn scan_again(
        &mut self,
        engine: &mut Engine,
        config: Config,
        cursor: &mut Cursor,
        skipped: Option<&mut Vec<Leaf>>,
    ) -> (TokenId, Cursor) {
        let (
            Stream {
                scanner, automaton, ..
            },
            start,
        ) = (&mut *self, cursor.offset());
        let place = &mut cursor.place;
        let lexeme = if scanner.lexicon().has_fixed_boundaries {
            scanner.next_token(automaton, place, skipped)
        } else {
            engine.read(
                config,
                Text {
                    scanner,
                    automaton,
                    place,
                    conditions: UNKNOWN_CONDITIONS,
                },
                skipped,
            )
        };
        cursor.empties = if cursor.offset() == start {
            cursor.empties
        } else {
            0
        };
        self.measure(cursor);
        let mut after = Cursor {
            empties: if lexeme.1 == cursor.offset() {
                cursor.empties + 1
            } else {
                0
            },
            ..*cursor
        };
        self.scanner.pass(&Linked, &mut after.place, lexeme);
        self.measure(&mut after);
        (lexeme.0, after)
    }

    /// The cursor past the `token` that lies between `cursor` and `after`, as if that were not there.
    #[inline]
    pub fn take_out(&mut self, cursor: Cursor, token: TokenId, after: Cursor) -> Cursor {
        let mut past = cursor.moved_to(after);
        if let Some(indentation) = self
            .scanner
            .lexicon()
            .indentation
            .filter(|_| after.offset() == cursor.offset())
        {
            self.scanner
                .take_out_layout(indentation, &mut past.place, token);
        }
        past
    }

    /// Text that is no token is scanned a character at a time. This moves `cursor`, which is after a token, over such
    /// a rest of its word, unless that is long. Gives the count of characters that it has passed.
    pub fn finish_word(
        &mut self,
        engine: &mut Engine,
        config: Config,
        cursor: &mut Cursor,
    ) -> usize {
        let bytes = self.scanner.input.bytes;
        let is_inside = |at: usize| {
            bytes
                .get(at.wrapping_sub(1)..=at)
                .is_some_and(|pair| pair.iter().all(|&byte| is_word(byte)))
        };
        let mut count = 0;
        while count < LONGEST_WORD && is_inside(cursor.offset()) {
            let (token, after) = self.peek(engine, config, &mut { *cursor });
            if token != TokenId::UNKNOWN {
                break;
            }
            (*cursor, count) = (self.take_out(*cursor, token, after), count + 1);
        }
        count
    }

    /// Appends the leaves from `state` up to `to`, and moves it there. With `are_deleted` the tokens are errors,
    /// and open nothing.
    pub fn copy(
        &mut self,
        engine: &mut Engine,
        state: &mut State,
        to: Cursor,
        are_deleted: bool,
        leaves: &mut Vec<Leaf>,
    ) {
        let (first, cursor) = (leaves.len(), &mut state.cursor);
        if self.is_fixed {
            leaves.extend_from_slice(&self.leaves[cursor.index..to.index]);
        }
        while !self.is_fixed && self.is_before(*cursor, to) {
            let (token, after) = self.scan_again(engine, state.config, cursor, Some(leaves));
            // At the end a DEDENT that is taken out would only come again.
            if !self.is_before(*cursor, to)
                || self.is_at_end(*cursor)
                    && (are_deleted || !self.scanner.lexicon().is_layout(token))
            {
                leaves.truncate(
                    first
                        + leaves[first..].partition_point(|leaf| {
                            (leaf.start as usize) < to.offset() || leaf.is_significant()
                        }),
                );
                break;
            }
            leaves.push(Leaf::new(
                cursor.offset(),
                token,
                Role::Token,
                self.scanner.mode(cursor.place),
            ));
            *cursor = if are_deleted {
                self.take_out(*cursor, token, after)
            } else {
                after
            };
            if !are_deleted && !self.scanner.lexicon().has_fixed_boundaries {
                state.config = engine.after(state.config, token).unwrap_or(state.config);
            }
        }
        if are_deleted {
            leaves[first..]
                .iter_mut()
                .filter(|leaf| leaf.is_significant())
                .for_each(|leaf| leaf.role = Role::Error);
        }
    }

    /// `cursor` after all of the input, and after its last empty tokens.
    pub fn at_end(&self, cursor: Cursor) -> Cursor {
        Cursor {
            empties: u32::MAX / 2,
            ..self.at_leaf(cursor, self.leaves.len() - 1)
        }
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
