//! Says what is wrong with a string or comment that is no token, and how far it reaches.

use super::Scanner;
use crate::Span;
use crate::tables::Lexicon;
use crate::text::{first_char, is_line_break};
use alloc::vec::Vec;

/// A token that began well and went wrong.
pub(crate) struct Flaw {
    /// The token that it was going to be.
    pub token: u16,
    pub end: usize,
    /// The first stretch that cannot stand in it, such as a bad escape.
    pub illegal: Option<Span>,
    /// Its text without the illegal stretches.
    pub kept: Vec<u8>,
    /// The automaton's state after `kept`.
    pub state: u16,
    pub is_closed: bool,
}

/// A token that the lexer fell back to from a string or comment that ran to the end of the input, as
/// it does to the `/` of an unclosed `/*`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Runaway {
    pub span: Span,
    pub mode: u8,
}

impl Scanner<'_> {
    /// The flaw of the text at `start`: an `#[extend]` that found no end, or a broken token.
    #[cold]
    pub(crate) fn flaw(&self, start: usize, mode: u8) -> Option<Flaw> {
        let (lexicon, bytes) = (self.lexicon(), self.input.bytes);
        let (mut state, mut at, mut longest) = (lexicon.modes[usize::from(mode)].start, start, None);
        while let Some(step) = lexicon.step(state, bytes, at) {
            (state, at) = step;
            longest = lexicon.accepted(state).map(|token| (token, state, at)).or(longest);
        }
        match longest {
            Some((token, state, end)) if lexicon.has(token, Lexicon::EXTENDS) => {
                let is_unclosed = lexicon.extended_end(token, self.input, start, end).is_none();
                let kept = bytes[start..].to_vec();
                is_unclosed.then_some(Flaw {
                    token,
                    end: bytes.len(),
                    illegal: None,
                    kept,
                    state,
                    is_closed: false,
                })
            }
            Some(_) if at < bytes.len() || lexicon.accepted(state).is_some() => None,
            _ => self.broken_token(start, mode),
        }
    }

    /// Runs the automaton, and where it dies inside a string, drops the offending stretch and goes
    /// on. It stops at the token's end, or unclosed at a line break that the token cannot hold.
    #[cold]
    pub(super) fn broken_token(&self, start: usize, mode: u8) -> Option<Flaw> {
        let (lexicon, bytes) = (self.lexicon(), self.input.bytes);
        let (mut state, mut at) = (lexicon.modes[usize::from(mode)].start, start);
        let (mut kept, mut illegal) = (Vec::new(), None);
        // The last state inside the string, its offset, and how much had been kept then.
        let mut body: Option<(u16, usize, usize)> = None;
        loop {
            while let Some((next, after)) = lexicon.step(state, bytes, at) {
                kept.extend_from_slice(&bytes[at..after]);
                (state, at) = (next, after);
                if lexicon.is_body(state) {
                    body = Some((state, at, kept.len()));
                }
            }
            let (body_state, body_end, kept_length) = body?;
            if let Some(token) = lexicon.accepted(state) {
                return Some(Flaw { token, end: at, illegal, kept, state, is_closed: true });
            }
            state = body_state;
            kept.truncate(kept_length);
            if bytes.get(at).is_none_or(|&byte| is_line_break(byte)) {
                let token = *lexicon.tokens_ahead(state).first()?;
                return Some(Flaw { token, end: at, illegal, kept, state, is_closed: false });
            }
            let after = at + first_char(&bytes[at..]).map_or(1, char::len_utf8);
            illegal = illegal.or(Some(Span::new(body_end, after)));
            // After a bad escape the character itself may be fine, or the closing quote.
            if at == body_end {
                at = after;
            }
            body = Some((state, at, kept.len()));
        }
    }
}
