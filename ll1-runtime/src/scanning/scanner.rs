//! Finds the longest match at an offset, and follows lexer modes.
//!
//! The compiled automaton answers first. It gives up wherever it would have to go back, to decode a
//! character or to call an `#[extend]` function; the tables then answer.

use super::dead_ends::DeadEnds;
use super::place::{Layout, OpenMode, Place, Saved};
use crate::Span;
use crate::cactus::{Cactus, Top};
use crate::input::BYTE_ORDER_MARK;
use crate::input::text::{first_char, is_continuation};
use alloc::vec::Vec;
use ll1_format::{Input, Lexeme, Lexicon, ModeId, StateId, Tables, TokenFlags, TokenId};

/// A token that the lexer fell back to from a string or comment that ran to the end of the input, as
/// it does to the `/` of an unclosed `/*`.
#[derive(Clone, Copy, PartialEq)]
pub struct Runaway {
    pub span: Span,
    pub mode: ModeId,
}

pub struct Scanner<'a> {
    pub tables: &'a Tables,
    pub input: Input<'a>,
    modes: Cactus<OpenMode>,
    pub(super) layout: Cactus<Layout>,
    /// Whether more text is to come, so that the end of the input ends no line and no block.
    pub is_open_ended: bool,
    /// Whether every place stays valid, and not only the newest.
    pub keeps_places: bool,
    pub(super) dead_ends: DeadEnds,
    /// Few, since a dead end stops each later match that goes the same way.
    pub runaways: Vec<Runaway>,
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
        }
    }

    /// A scanner that can go on from the place of `saved`.
    #[inline]
    pub fn resume(tables: &'a Tables, input: Input<'a>, saved: Saved) -> (Self, Place) {
        (
            Scanner {
                modes: saved.modes,
                layout: saved.layout,
                ..Scanner::new(tables, input)
            },
            saved.place,
        )
    }

    #[inline]
    pub fn into_saved(self, place: Place) -> Saved {
        Saved {
            place,
            modes: self.modes,
            layout: self.layout,
        }
    }

    pub fn save(&self, place: Place) -> Saved {
        Saved {
            place,
            modes: self.modes.clone(),
            layout: self.layout.clone(),
        }
    }

    #[inline(always)]
    pub fn lexicon(&self) -> &'a Lexicon {
        &self.tables.lexicon
    }

    /// The offset of the first token.
    #[inline]
    pub fn start(&self) -> usize {
        if self.lexicon().preamble == StateId::DEAD {
            self.after_mark()
        } else {
            self.preamble().map_or(self.after_mark(), |found| found.1)
        }
    }

    /// The offset after any byte-order mark.
    #[inline]
    pub fn after_mark(&self) -> usize {
        let marked =
            self.lexicon().skips_byte_order_mark && self.input.bytes.starts_with(BYTE_ORDER_MARK);
        if marked { BYTE_ORDER_MARK.len() } else { 0 }
    }

    /// The longest match among the skipped tokens that start with `\A`.
    pub fn preamble(&self) -> Option<Lexeme> {
        let (lexicon, first) = (self.lexicon(), (self.lexicon().preamble, self.after_mark()));
        let steps = core::iter::successors(Some(first), |&(state, at)| {
            lexicon.step(state, self.input.bytes, at)
        });
        steps
            .filter_map(|(state, at)| Some((lexicon.accepted(state, self.input.bytes, at)?, at)))
            .last()
    }

    /// Whether a failed match has run past `at`, so that only the tables keep scanning linear.
    #[inline(always)]
    pub fn is_in_dead_end(&self, at: usize) -> bool {
        at < self.dead_ends.horizon()
    }

    /// How far past `at` a failed match has run.
    pub fn dead_end_length(&self, at: usize) -> usize {
        self.dead_ends.horizon().saturating_sub(at)
    }

    /// The longest match at `at`.
    #[inline(always)]
    pub fn scan(&mut self, at: usize, mode: ModeId) -> Lexeme {
        let lexeme = self.scan_with(self.tables.compiled_scan, true, at, mode);
        self.with_answers(self.lexicon(), at, lexeme)
    }

    /// The longest match at `at` before any condition is asked, by the grammar's `compiled` automaton.
    /// Unless that `backtracks`, there is no dead end.
    #[inline(always)]
    pub(super) fn scan_with(
        &mut self,
        compiled: fn(&[u8], usize, ModeId) -> Lexeme,
        backtracks: bool,
        at: usize,
        mode: ModeId,
    ) -> Lexeme {
        if !(backtracks && self.is_in_dead_end(at)) {
            let lexeme = compiled(self.input.bytes, at, mode);
            if lexeme.0 != TokenId::UNDECIDED {
                return lexeme;
            }
        }
        self.scan_by_tables(at, mode)
    }

    #[inline(never)]
    pub fn scan_by_tables(&mut self, at: usize, mode: ModeId) -> Lexeme {
        if at >= self.input.bytes.len() {
            return (self.tables.end(), at);
        }
        if self.dead_ends.is_unsettled(at) {
            return (TokenId::UNSETTLED, at + 1);
        }
        let (found, entered_body) = self.longest_match(at, mode);
        self.finish_match(found, entered_body, at, mode)
    }

    /// The token for what the automaton has `found` from `at` on: a keyword, an extended match, or unknown text.
    pub(super) fn finish_match(
        &self,
        found: Option<Lexeme>,
        entered_body: bool,
        at: usize,
        mode: ModeId,
    ) -> Lexeme {
        let (lexicon, bytes) = (self.lexicon(), self.input.bytes);
        let Some((token, end)) = found else {
            let flaw = if entered_body {
                self.broken_token(at, mode)
            } else {
                None
            };
            let width = first_char(&bytes[at..]).map_or(1, char::len_utf8);
            let width = if lexicon.is_bytes && self.starts_token(at + 1, at + width, mode) {
                1
            } else {
                width
            };
            return (TokenId::UNKNOWN, flaw.map_or(at + width, |flaw| flaw.end));
        };
        let token = self.keyword_or(token, Span::new(at, end), mode);
        if !lexicon.has(token, TokenFlags::EXTENDS) {
            return (token, end);
        }
        // A function is called only for a token that exists.
        if self.tables.is_ambiguous(token) {
            return (TokenId::UNSETTLED, end);
        }
        self.extended_end(token, at, end)
            .map_or((TokenId::UNKNOWN, bytes.len()), |end| (token, end))
    }

    /// The end of a match after its `#[extend]` function. A length that leaves the input or splits
    /// a character counts as no match.
    pub(super) fn extended_end(&self, token: TokenId, start: usize, end: usize) -> Option<usize> {
        let bytes = self.input.bytes;
        let end = end.checked_add(self.tables.code.extend(token, self.input, start..end)?)?;
        let splits_character =
            !self.lexicon().is_bytes && bytes.get(end).is_some_and(|&byte| is_continuation(byte));
        (end <= bytes.len() && !splits_character).then_some(end)
    }

    /// The keyword that a match of `token` spells, or else `token`.
    pub(super) fn keyword_or(&self, token: TokenId, span: Span, mode: ModeId) -> TokenId {
        if !self.lexicon().has(token, TokenFlags::HAS_KEYWORDS) {
            return token;
        }
        self.lexicon().modes[mode.index()].keywords.find(
            self.input.bytes,
            span.start(),
            span.end(),
            token,
        )
    }

    /// The state in which a match from `at` begins.
    #[inline]
    pub fn first_state(&self, at: usize, mode: ModeId) -> StateId {
        let mode = &self.lexicon().modes[mode.index()];
        if mode.line_start != mode.start && is_line_start(self.input.bytes, at) {
            mode.line_start
        } else {
            mode.start
        }
    }

    /// Whether one of the bytes in `from..to` can start a token.
    fn starts_token(&self, from: usize, to: usize, mode: ModeId) -> bool {
        (from..to).any(|at| {
            self.lexicon()
                .step(self.first_state(at, mode), self.input.bytes, at)
                .is_some()
        })
    }

    /// The longest match, and whether the automaton passed through the inside of a string.
    fn longest_match(&mut self, start: usize, mode: ModeId) -> (Option<Lexeme>, bool) {
        let (lexicon, bytes) = (self.lexicon(), self.input.bytes);
        let (mut state, mut at) = (self.first_state(start, mode), start);
        let (mut found, mut last_good, mut entered_body) = (None, (state, at), false);
        while let Some((next, after)) = lexicon.step(state, bytes, at) {
            if self.dead_ends.contains(next, at, after) {
                break;
            }
            (state, at) = (next, after);
            entered_body |= lexicon.is_body(state);
            if let Some(token) = lexicon.accepted(state, bytes, at) {
                (found, last_good) = (Some((token, at)), (state, at));
            }
        }
        self.dead_ends.record(lexicon, bytes, last_good, at);
        if let Some((token, end)) = found.filter(|_| entered_body && at == bytes.len()) {
            let runaway = Runaway {
                span: Span::new(start, end),
                mode,
            };
            if end < at && !lexicon.is_skip(token) && !self.runaways.contains(&runaway) {
                self.runaways.push(runaway);
            }
        }
        (found, entered_body)
    }

    /// The innermost mode.
    #[inline]
    pub fn open_mode(&self, place: Place) -> OpenMode {
        let outermost = OpenMode {
            mode: ModeId::MAIN,
            opener: Span::new(0, 0),
            depth: 0,
        };
        self.modes
            .peek(place.modes)
            .map_or(outermost, |(open, _)| open)
    }

    #[inline]
    pub fn mode(&self, place: Place) -> ModeId {
        self.open_mode(place).mode
    }

    /// Whether `token` can be scanned at `place`, or the input can end there.
    pub fn allows(&self, place: Place, token: TokenId) -> bool {
        let open = self.open_mode(place);
        if !self.layout_allows(place, token) {
            return false;
        }
        match self.lexicon().modes.get(open.mode.index()) {
            _ if token == self.tables.end() => open.depth == 0,
            Some(mode) => mode.switch(token).is_some(),
            None => true,
        }
    }

    /// Whether the same is open at both places.
    pub fn is_alike(&self, a: Place, b: Place) -> bool {
        self.modes.equal(a.modes, b.modes, |x, y| x.mode == y.mode)
            && self.layout.equal(a.layout, b.layout, |x, y| x == y)
    }

    /// Applies the push or pop of a token that starts at `place`. Popping the outermost mode leaves it.
    #[inline]
    pub(super) fn switch_mode(&mut self, place: &mut Place, (token, end): Lexeme) {
        if token >= self.tables.end() {
            return;
        }
        let open = self.open_mode(*place);
        let switch = self.lexicon().modes[open.mode.index()]
            .switch(token)
            .unwrap_or_default();
        let below = self
            .modes
            .peek(place.modes)
            .map_or(Top::EMPTY, |(_, below)| below);
        let opener = Span::new(place.offset, end);
        place.modes = match switch.pushes {
            Some(mode) if switch.pops => self.modes.push(
                below,
                OpenMode {
                    mode,
                    opener,
                    ..open
                },
            ),
            Some(mode) => self.modes.push(
                place.modes,
                OpenMode {
                    mode,
                    opener,
                    depth: open.depth + 1,
                },
            ),
            None if switch.pops && open.depth > 0 => below,
            None => return,
        };
        if self.keeps_places {
            self.modes.freeze(place.modes);
        }
    }

    /// Lets `read` scan on from `place`, which stays valid.
    pub fn aside<T>(&mut self, place: Place, read: impl FnOnce(&mut Self) -> T) -> T {
        let frozen = [self.modes.frozen(), self.layout.frozen()];
        self.modes.freeze(place.modes);
        self.layout.freeze(place.layout);
        let found = read(self);
        if !self.keeps_places {
            self.modes.thaw(frozen[0]);
            self.layout.thaw(frozen[1]);
        }
        found
    }
}

/// Whether `(?m)^` matches at `at`.
#[inline]
pub fn is_line_start(bytes: &[u8], at: usize) -> bool {
    match bytes.get(at.wrapping_sub(1)) {
        None | Some(b'\n') => true,
        Some(b'\r') => bytes.get(at) != Some(&b'\n'),
        Some(_) => &bytes[..at] == BYTE_ORDER_MARK,
    }
}
