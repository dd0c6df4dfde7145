//! Finds the longest match at an offset, and follows lexer modes.
//!
//! The compiled automaton answers first. It gives up with [`RETRY`] wherever it would have to go
//! back, to decode a character or to call an `#[extend]` function; the tables then answer.

mod automaton;
mod dead_ends;
mod flaw;
mod keywords;
mod spelling;
mod tokens;

pub(crate) use flaw::Flaw;
pub use keywords::{Keyword, Keywords, NO_KEYWORD};
pub use tokens::{Tokens, tokens};

use crate::Span;
use crate::cactus::{Cactus, Top};
use crate::parser::Compiled;
use crate::source::{BYTE_ORDER_MARK, Input};
use crate::tables::{Lexicon, Tables};
use crate::text::first_char;
use alloc::vec::Vec;
use dead_ends::DeadEnds;
use flaw::Runaway;

/// The compiled automaton's answer where the tables have to decide.
pub const RETRY: u16 = u16::MAX - 1;
pub const UNDECIDED: Lexeme = (RETRY, 0);
/// Text that is no token.
pub(crate) const UNKNOWN: u16 = u16::MAX;

/// A token and the offset after it.
pub type Lexeme = (u16, usize);

/// A mode that has been pushed, and the token that pushed it.
#[derive(Clone, Copy)]
pub(crate) struct OpenMode {
    pub mode: u8,
    pub opener: Span,
    /// The outermost mode has depth 0, also after a token has replaced it.
    pub depth: u32,
}

pub(crate) struct Scanner<'a> {
    pub tables: &'static Tables,
    pub input: Input<'a>,
    pub modes: Cactus<OpenMode>,
    dead_ends: DeadEnds,
    /// Few, since a dead end stops each later match that goes the same way.
    pub runaways: Vec<Runaway>,
}

impl<'a> Scanner<'a> {
    #[inline]
    pub fn new(tables: &'static Tables, input: Input<'a>) -> Self {
        Scanner { tables, input, modes: Cactus::new(), dead_ends: DeadEnds::new(), runaways: Vec::new() }
    }

    #[inline(always)]
    pub fn lexicon(&self) -> &'static Lexicon {
        &self.tables.lexicon
    }

    /// The offset of the first token.
    #[inline]
    pub fn start(&self) -> usize {
        if self.lexicon().preamble == 0 {
            self.after_mark()
        } else {
            self.preamble().map_or(self.after_mark(), |found| found.1)
        }
    }

    /// The offset after any byte-order mark.
    #[inline]
    pub fn after_mark(&self) -> usize {
        let marked = self.lexicon().skips_byte_order_mark && self.input.bytes.starts_with(BYTE_ORDER_MARK);
        if marked { BYTE_ORDER_MARK.len() } else { 0 }
    }

    /// The longest match among the skipped tokens that start with `\A`.
    pub fn preamble(&self) -> Option<Lexeme> {
        let (lexicon, first) = (self.lexicon(), (self.lexicon().preamble, self.after_mark()));
        let steps =
            core::iter::successors(Some(first), |&(state, at)| lexicon.step(state, self.input.bytes, at));
        steps.filter_map(|(state, at)| Some((lexicon.accepted(state)?, at))).last()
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

    #[inline(always)]
    pub fn scan(&mut self, at: usize, mode: u8) -> Lexeme {
        if !self.is_in_dead_end(at) {
            let lexeme = (self.lexicon().compiled)(self.input.bytes, at, mode);
            if lexeme.0 != RETRY {
                return lexeme;
            }
        }
        self.scan_by_tables(at, mode)
    }

    /// The same, with the automaton inlined.
    #[inline(always)]
    pub fn scan_compiled<G: Compiled>(&mut self, at: usize, mode: u8) -> Lexeme {
        if !(G::BACKTRACKS && self.is_in_dead_end(at)) {
            let lexeme = G::scan(self.input.bytes, at, mode);
            if lexeme.0 != RETRY {
                return lexeme;
            }
        }
        self.scan_by_tables(at, mode)
    }

    #[inline(never)]
    pub fn scan_by_tables(&mut self, at: usize, mode: u8) -> Lexeme {
        let (lexicon, bytes) = (self.lexicon(), self.input.bytes);
        if at >= bytes.len() {
            return (self.tables.end(), at);
        }
        let (found, entered_body) = self.longest_match(at, mode);
        let Some((mut token, end)) = found else {
            let flaw = if entered_body { self.broken_token(at, mode) } else { None };
            let width = first_char(&bytes[at..]).map_or(1, char::len_utf8);
            let width =
                if lexicon.is_bytes && self.starts_token(at + 1, at + width, mode) { 1 } else { width };
            return (UNKNOWN, flaw.map_or(at + width, |flaw| flaw.end));
        };
        if lexicon.has(token, Lexicon::HAS_KEYWORDS) {
            token = lexicon.modes[usize::from(mode)].keywords.find(bytes, at, end, token);
        }
        if !lexicon.has(token, Lexicon::EXTENDS) {
            return (token, end);
        }
        match lexicon.extended_end(token, self.input, at, end) {
            Some(end) => (token, end),
            None => (UNKNOWN, bytes.len()),
        }
    }

    /// Whether one of the bytes in `from..to` can start a token.
    fn starts_token(&self, from: usize, to: usize, mode: u8) -> bool {
        let start = self.lexicon().modes[usize::from(mode)].start;
        (from..to).any(|at| self.lexicon().step(start, self.input.bytes, at).is_some())
    }

    /// The longest match, and whether the automaton passed through the inside of a string.
    fn longest_match(&mut self, start: usize, mode: u8) -> (Option<Lexeme>, bool) {
        let (lexicon, bytes) = (self.lexicon(), self.input.bytes);
        let (mut state, mut at) = (lexicon.modes[usize::from(mode)].start, start);
        let (mut found, mut last_good, mut entered_body) = (None, (state, at), false);
        while let Some((next, after)) = lexicon.step(state, bytes, at) {
            if self.dead_ends.contains(next, at, after) {
                break;
            }
            (state, at) = (next, after);
            entered_body |= lexicon.is_body(state);
            if let Some(token) = lexicon.accepted(state) {
                (found, last_good) = (Some((token, at)), (state, at));
            }
        }
        self.dead_ends.record(lexicon, bytes, last_good, at);
        if let Some((token, end)) = found.filter(|_| entered_body && at == bytes.len()) {
            let runaway = Runaway { span: Span::new(start, end), mode };
            if end < at && !lexicon.is_skip(token) && !self.runaways.contains(&runaway) {
                self.runaways.push(runaway);
            }
        }
        (found, entered_body)
    }

    /// The innermost mode on the stack `modes`.
    #[inline]
    pub fn open_mode(&self, modes: Top) -> OpenMode {
        let outermost = OpenMode { mode: 0, opener: Span::new(0, 0), depth: 0 };
        self.modes.peek(modes).map_or(outermost, |(open, _)| open)
    }

    /// Whether `token` can be scanned, or the input can end, with `modes` open.
    pub fn allows(&self, modes: Top, token: u16) -> bool {
        let open = self.open_mode(modes);
        match self.lexicon().modes.get(usize::from(open.mode)) {
            _ if token == self.tables.end() => open.depth == 0,
            Some(mode) => mode.switches.get(usize::from(token)) != 0,
            None => true,
        }
    }

    /// The stack of modes after `token`. Popping the outermost mode leaves it in place.
    #[inline]
    pub fn switch(&mut self, modes: Top, token: u16, span: Span) -> Top {
        let all = self.lexicon().modes;
        if all.len() < 2 || token >= self.tables.end() {
            return modes;
        }
        let open = self.open_mode(modes);
        let switch = all[usize::from(open.mode)].switches.get(usize::from(token));
        let below = self.modes.peek(modes).map_or(Top::EMPTY, |(_, below)| below);
        let (pops, pushes) = (switch & 2 != 0, (switch >> 2).checked_sub(1));
        match pushes.map(|mode| mode as u8) {
            Some(mode) if pops => self.modes.push(below, OpenMode { mode, opener: span, ..open }),
            Some(mode) => self.modes.push(modes, OpenMode { mode, opener: span, depth: open.depth + 1 }),
            None if pops && open.depth > 0 => below,
            None => modes,
        }
    }

    /// Significant token number `count` from `at` on, from 1. It leaves every stack of modes as it is.
    pub fn token_ahead(&mut self, at: usize, mut modes: Top, count: usize) -> u16 {
        let frost = self.modes.frost();
        self.modes.freeze(modes);
        let (mut token, mut span) = (UNKNOWN, Span::new(at, at));
        for _ in 0..count {
            modes = self.switch(modes, token, span);
            (token, span) = self.next_significant(span.end(), &mut modes);
        }
        self.modes.thaw(frost);
        token
    }

    /// The first token from `at` on that is not skipped. `modes` follows the skipped ones. An end
    /// of the input inside a mode is [`UNKNOWN`].
    pub fn next_significant(&mut self, mut at: usize, modes: &mut Top) -> (u16, Span) {
        loop {
            let open = self.open_mode(*modes);
            let (token, end) = self.scan(at, open.mode);
            if !self.lexicon().is_skip(token) {
                let is_unclosed = token == self.tables.end() && open.depth > 0;
                return (if is_unclosed { UNKNOWN } else { token }, Span::new(at, end));
            }
            *modes = self.switch(*modes, token, Span::new(at, end));
            at = end;
        }
    }
}
