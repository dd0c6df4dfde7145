//! Says what is wrong with a string or comment that is no token, and how far it reaches.

use super::scanner::Scanner;
use crate::Span;
use crate::input::text::{first_char, is_line_break};
use alloc::vec::Vec;
use ll1_format::{ModeId, StateId, TokenFlags, TokenId};

/// What opens a string or a comment is no longer than this.
const LONGEST_OPENER: usize = 64;

/// A token that began well and went wrong.
pub struct MalformedToken {
    /// The token that it was going to be.
    pub token: TokenId,
    pub end: usize,
    /// The first stretch that cannot stand in it, such as a bad escape.
    pub illegal: Option<Span>,
    /// Its text without the illegal stretches.
    pub kept: Vec<u8>,
    /// The automaton's state after `kept`.
    pub state: StateId,
    pub is_closed: bool,
}

/// The last place inside a string, and how much had been kept then.
#[derive(Clone, Copy)]
struct Inside {
    state: StateId,
    at: usize,
    kept_length: usize,
}

impl Scanner<'_> {
    /// The flaw of the text at `start`: an `#[extend]` that found no end, or a broken token.
    #[cold]
    pub fn malformed_token(&self, start: usize, mode: ModeId) -> Option<MalformedToken> {
        let (lexicon, bytes) = (self.lexicon(), self.input.bytes);
        let (mut state, mut at, mut longest) = (self.first_state(start, mode), start, None);
        let mut has_body = false;
        while let Some(step) = lexicon.step(state, bytes, at) {
            // Else each byte of a long run that is no token would go through all the rest.
            if !has_body
                && at > start + LONGEST_OPENER
                && self.dead_ends.contains(step.0, at, step.1)
            {
                return None;
            }
            (state, at) = step;
            has_body |= lexicon.is_body(state);
            longest = lexicon
                .accepted(state, bytes, at)
                .map(|token| (token, state, at))
                .or(longest);
        }
        match longest {
            Some((token, state, end)) if lexicon.has(token, TokenFlags::EXTENDS) => {
                let token = *lexicon
                    .candidates_of(&token)
                    .iter()
                    .find(|&&candidate| lexicon.has(candidate, TokenFlags::EXTENDS))?;
                let is_unclosed = self.extended_end(token, start, end).is_none();
                let kept = bytes[start..].to_vec();
                is_unclosed.then_some(MalformedToken {
                    token,
                    end: bytes.len(),
                    illegal: None,
                    kept,
                    state,
                    is_closed: false,
                })
            }
            Some(_) if at < bytes.len() || lexicon.accepted(state, bytes, at).is_some() => None,
            _ => self.broken_token(start, mode),
        }
    }

    /// Runs the automaton, and where it dies inside a string, drops the offending stretch and goes
    /// on. It stops at the token's end, or unclosed at a line break that the token cannot hold.
    #[cold]
    pub(super) fn broken_token(&self, start: usize, mode: ModeId) -> Option<MalformedToken> {
        let (lexicon, bytes) = (self.lexicon(), self.input.bytes);
        let (mut state, mut at) = (self.first_state(start, mode), start);
        let (mut kept, mut illegal) = (Vec::new(), None);
        let mut body: Option<Inside> = None;
        loop {
            while let Some((next, after)) = lexicon.step(state, bytes, at) {
                kept.extend_from_slice(&bytes[at..after]);
                (state, at) = (next, after);
                if lexicon.is_body(state) {
                    body = Some(Inside {
                        state,
                        at,
                        kept_length: kept.len(),
                    });
                }
            }
            let Inside {
                state: body_state,
                at: body_end,
                kept_length,
            } = body?;
            if let Some(token) = lexicon.accepted(state, bytes, at) {
                let token = lexicon.candidates_of(&token)[0];
                return Some(MalformedToken {
                    token,
                    end: at,
                    illegal,
                    kept,
                    state,
                    is_closed: true,
                });
            }
            state = body_state;
            kept.truncate(kept_length);
            if bytes.get(at).is_none_or(|&byte| is_line_break(byte)) {
                let token = *lexicon.tokens_ahead(state).first()?;
                return Some(MalformedToken {
                    token,
                    end: at,
                    illegal,
                    kept,
                    state,
                    is_closed: false,
                });
            }
            let after = at + first_char(&bytes[at..]).map_or(1, char::len_utf8);
            illegal = illegal.or(Some(Span::new(body_end, after)));
            // After a bad escape the character itself may be fine, or the closing quote.
            if at == body_end {
                at = after;
            }
            body = Some(Inside {
                state,
                at,
                kept_length: kept.len(),
            });
        }
    }
}
