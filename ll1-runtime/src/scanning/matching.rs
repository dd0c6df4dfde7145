//! Finds the longest match at an offset, without asking the parser.
//!
//! The compiled automaton answers first. It gives up wherever it would have to go back, to decode a
//! character or to call an `#[extend]` function. The tables then answer.

use super::awaiting::CutOff;
use super::scanner::{Runaway, Scanner};
use super::stepper::{BLOCK, Position, Stepper};
use super::vectors::char_width;
use crate::Span;
use crate::input::text::{is_continuation, is_last_of_line, width_at};
use crate::input::{BYTE_ORDER_MARK, byte_order_mark_length};
use ll1_format::{Lexeme, ModeId, StateId, TokenFlags, TokenId};

/// What the tables have found from one offset on.
struct LongestMatch {
    /// A keyword still looks like a name here, and no `#[extend]` function has been called.
    lexeme: Option<Lexeme>,
    /// Whether the automaton has been inside a string or comment.
    has_body: bool,
    /// Where the automaton has died, or the input has ended.
    stop: Position,
}

impl<'a> Scanner<'a> {
    /// The offset of the first token, after any byte-order mark and preamble.
    #[inline]
    pub fn start(&self) -> usize {
        if self.lexicon().preamble != StateId::DEAD {
            if let Some((_, end)) = self.preamble() {
                return end;
            }
        }
        self.after_mark()
    }

    /// The offset after any byte-order mark.
    #[inline]
    pub fn after_mark(&self) -> usize {
        if self.lexicon().skips_byte_order_mark {
            byte_order_mark_length(self.input.bytes)
        } else {
            0
        }
    }

    /// The preamble: the longest match among the skipped patterns that start with `\A`.
    pub fn preamble(&self) -> Option<Lexeme> {
        let mut stepper = self.stepper_at(self.preamble_start());
        let mut longest = stepper.accepted();
        while stepper.step() {
            longest = stepper.accepted().or(longest);
        }
        if longest.is_some() && stepper.is_at_end() && self.is_preamble_swallowing() {
            return None;
        }
        longest
    }

    pub(super) fn preamble_start(&self) -> Position {
        Position {
            state: self.lexicon().preamble,
            offset: self.after_mark(),
        }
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

    /// Begins a match at `start`.
    #[inline]
    pub(super) fn stepper(&self, start: usize, mode: ModeId) -> Stepper<'a> {
        self.stepper_at(Position {
            state: self.first_state(start, mode),
            offset: start,
        })
    }

    #[inline]
    pub(super) fn stepper_at(&self, position: Position) -> Stepper<'a> {
        Stepper::new(self.lexicon(), self.input.bytes, position)
    }

    /// Whether a match that was thrown away has run past `at`. Only the tables keep scanning linear
    /// there.
    #[inline(always)]
    pub fn is_in_dead_end(&self, at: usize) -> bool {
        at < self.dead_ends.horizon()
    }

    /// How far past `at` a match that was thrown away has run.
    pub fn dead_end_length(&self, at: usize) -> usize {
        self.dead_ends.horizon().saturating_sub(at)
    }

    /// The longest match at `at`, without the candidates whose conditions the scanner finds false.
    #[inline(always)]
    pub fn scan(&mut self, at: usize, mode: ModeId) -> Lexeme {
        let lexeme = if self.awaits_more() {
            self.scan_cautiously(at, mode)
        } else if self.is_in_dead_end(at) {
            self.scan_by_tables(at, mode)
        } else {
            self.scan_compiled(self.tables.compiled_scan, at, mode)
        };
        self.with_answers(self.lexicon(), at, lexeme)
    }

    /// The longest match at `at` by the `compiled` automaton, or by the tables where that gives up.
    #[inline(always)]
    pub(super) fn scan_compiled(
        &mut self,
        compiled: fn(&[u8], usize, ModeId) -> Lexeme,
        at: usize,
        mode: ModeId,
    ) -> Lexeme {
        let (token, end) = compiled(self.input.bytes, at, mode);
        if token != TokenId::UNDECIDED {
            return (token, end);
        }
        self.scan_by_tables(at, mode)
    }

    /// The longest match at `at`, before any condition is asked.
    #[inline(never)]
    pub fn scan_by_tables(&mut self, at: usize, mode: ModeId) -> Lexeme {
        if at >= self.input.bytes.len() {
            return (self.tables.end(), at);
        }
        let longest = self.longest_match(at, mode);
        if self.is_waiting(longest.stop) {
            if self.lexicon().has_fixed_boundaries {
                return self.wait_at(at);
            }
            // The token that is cut off may not exist here, and a scan in context finds that out.
            return (TokenId::UNSETTLED, longest.stop.offset);
        }
        match longest.lexeme {
            Some((token, end)) => {
                let span = Span::new(at, end);
                self.extend_match(self.keyword_or(token, span, mode), span)
            }
            None if longest.has_body => self.unknown_string(at, mode),
            None => self.unknown_character(at, mode),
        }
    }

    fn longest_match(&mut self, start: usize, mode: ModeId) -> LongestMatch {
        let mut stepper = self.stepper(start, mode);
        let mut lexeme = None;
        let mut has_body = false;
        let mut is_in_dead_end = false;
        while stepper.step_unless(|crossing| {
            is_in_dead_end = self.dead_ends.route_through(crossing).is_some();
            is_in_dead_end
        }) {
            has_body |= stepper.is_in_body();
            lexeme = stepper.accepted().or(lexeme);
        }
        if has_body && stepper.is_at_end() {
            if let Some(lexeme) = lexeme {
                self.note_runaway(start, lexeme, mode);
            }
        }

        // The text up to this offset will not be scanned again.
        let stop = stepper.position;
        let used_up = match lexeme {
            Some((_, end)) if !self.is_waiting(stop) => end,
            _ => start,
        };
        if is_in_dead_end || stop.offset - used_up > BLOCK {
            return self.longest_match_in_dead_end(start, mode);
        }
        LongestMatch {
            lexeme,
            has_body,
            stop,
        }
    }

    /// The longest match from `start`, on a way that has been remembered or is worth remembering.
    #[inline(never)]
    fn longest_match_in_dead_end(&mut self, start: usize, mode: ModeId) -> LongestMatch {
        let route = self.dead_ends.explore(self.stepper(start, mode));
        let match_at_stop = self.stepper_at(route.stop).accepted();
        LongestMatch {
            lexeme: match_at_stop.or(route.matches.last().copied()),
            has_body: route.last_in_body.is_some(),
            stop: route.stop,
        }
    }

    /// Notes that the match at `start` is what is left of a string or comment that never ended.
    fn note_runaway(&mut self, start: usize, (token, end): Lexeme, mode: ModeId) {
        if end == self.input.bytes.len() || self.lexicon().is_skip(token) {
            return;
        }
        let span = Span::new(start, end);
        let runaway = Runaway { span, mode };
        if !self.runaways.contains(&runaway) {
            self.runaways.push(runaway);
        }
    }

    /// The keyword that a match of `token` spells, or else `token`.
    #[inline]
    pub(super) fn keyword_or(&self, token: TokenId, span: Span, mode: ModeId) -> TokenId {
        if !self.lexicon().has(token, TokenFlags::HAS_KEYWORDS) {
            return token;
        }
        let keywords = &self.lexicon().modes[mode.index()].keywords;
        keywords.find(self.input.bytes, span.start(), span.end(), token)
    }

    /// The match of `token` at `span`, made longer by its `#[extend]` function if it has one. If
    /// that function finds no end, the rest of the input is one unknown token.
    #[inline]
    pub(super) fn extend_match(&mut self, token: TokenId, span: Span) -> Lexeme {
        if !self.lexicon().has(token, TokenFlags::EXTENDS) {
            return (token, span.end());
        }
        // The function is called only once its token is known to exist.
        if self.tables.is_ambiguous(token) {
            return (TokenId::UNSETTLED, span.end());
        }
        let length = self.input.bytes.len();
        let (token, end) = match self.extended_end(token, span) {
            Some(end) => (token, end),
            None => (TokenId::UNKNOWN, length),
        };
        if end == length && self.awaits_more() {
            return self.wait_at(span.start());
        }
        (token, end)
    }

    /// The end of a match after its `#[extend]` function. A length that leaves the input or splits
    /// a character counts as no end.
    pub(super) fn extended_end(&self, token: TokenId, span: Span) -> Option<usize> {
        let length = self.tables.code.extend(token, self.input, span.range())?;
        let end = span.end().checked_add(length)?;
        let rest = self.input.bytes.get(end..)?;
        if !self.lexicon().is_bytes && rest.first().copied().is_some_and(is_continuation) {
            return None;
        }
        Some(end)
    }

    /// The unknown token for a string or comment at `at` that has gone wrong. It reaches as far as
    /// the string was meant to.
    pub(super) fn unknown_string(&mut self, at: usize, mode: ModeId) -> Lexeme {
        (TokenId::UNKNOWN, self.end_of_malformed_string(at, mode))
    }

    /// The unknown token for the character at `at`. Under `#[bytes]` it is only the first byte, if
    /// a later byte of the character can start a token.
    pub(super) fn unknown_character(&mut self, at: usize, mode: ModeId) -> Lexeme {
        let bytes = self.input.bytes;
        if is_part_of_character(&bytes[at..]) {
            self.note_cut_off(CutOff::Error);
        }
        let end = at + width_at(bytes, at);
        let starts_token = |later: usize| self.stepper(later, mode).step();
        if self.lexicon().is_bytes && (at + 1..end).any(starts_token) {
            return (TokenId::UNKNOWN, at + 1);
        }
        (TokenId::UNKNOWN, end)
    }
}

/// Whether `bytes` are the first bytes of one character, and not all of them.
fn is_part_of_character(bytes: &[u8]) -> bool {
    bytes.len() < char_width(bytes[0]) && bytes[1..].iter().copied().all(is_continuation)
}

/// Whether `(?m)^` matches at `at`.
#[inline]
pub fn is_line_start(bytes: &[u8], at: usize) -> bool {
    if at == 0 || at > bytes.len() {
        return true;
    }
    is_last_of_line(bytes, at - 1) || &bytes[..at] == BYTE_ORDER_MARK
}
