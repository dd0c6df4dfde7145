//! Says what is wrong with a string or comment that is no token, and how far it reaches.
//!
//! Where the automaton dies inside a string, the offending stretch is dropped and the match goes on.
//! In `"a\qb" c` that stretch is `\q`, and the string ends after `b"`. So the error can name the bad
//! escape, and the words of the string are not taken for tokens.

use super::stepper::{Position, Stepper};
use crate::Span;
use crate::input::text::{is_line_break, width_at};
use alloc::vec::Vec;
use ll1_format::{Lexicon, StateId, TokenId};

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
    /// Whether its closing quote, or the like, was found.
    pub is_closed: bool,
}

/// A match that passes over what cannot stand in a string.
pub(super) struct LenientMatch {
    pub start: Position,
    pub position: Position,
    /// The first stretch that was dropped.
    illegal: Option<Span>,
    /// The text that was not dropped.
    kept: Vec<u8>,
    /// The last place inside the string, which the match goes back to when it dies.
    inside: Option<Inside>,
}

#[derive(Clone, Copy)]
struct Inside {
    position: Position,
    /// How many bytes had been kept there.
    kept_length: usize,
}

impl LenientMatch {
    pub fn new(position: Position) -> Self {
        LenientMatch {
            start: position,
            position,
            illegal: None,
            kept: Vec::new(),
            inside: None,
        }
    }

    /// Goes on to the token's end, to a line break that the token cannot hold, or to the end of the
    /// input. A match that dies before it is inside a string stops there. It can be run again once
    /// the input has grown.
    pub fn run(&mut self, lexicon: &Lexicon, bytes: &[u8]) {
        loop {
            let stepper = self.run_until_dead(lexicon, bytes);
            let Some(inside) = self.inside else {
                return;
            };
            let offset = self.position.offset;
            if stepper.accepted().is_some() || stepper.is_at_end() || is_line_break(bytes[offset]) {
                return;
            }
            self.drop_stretch(inside, offset + width_at(bytes, offset));
        }
    }

    fn run_until_dead<'a>(&mut self, lexicon: &'a Lexicon, bytes: &'a [u8]) -> Stepper<'a> {
        let mut stepper = Stepper::new(lexicon, bytes, self.position);
        while stepper.step() {
            let character = &bytes[self.position.offset..stepper.position.offset];
            self.kept.extend_from_slice(character);
            self.position = stepper.position;
            if stepper.is_in_body() {
                self.mark_inside();
            }
        }
        stepper
    }

    /// Drops the text since `inside`, after the automaton has died on the character that ends at
    /// `character_end`.
    fn drop_stretch(&mut self, inside: Inside, character_end: usize) {
        if self.illegal.is_none() {
            self.illegal = Some(Span::new(inside.position.offset, character_end));
        }
        // After a bad escape the character is read again. It may be fine, or the closing quote.
        if self.position.offset == inside.position.offset {
            self.position.offset = character_end;
        }
        self.position.state = inside.position.state;
        self.kept.truncate(inside.kept_length);
        self.mark_inside();
    }

    fn mark_inside(&mut self) {
        self.inside = Some(Inside {
            position: self.position,
            kept_length: self.kept.len(),
        });
    }

    /// What the match has found, unless it has never been inside a string.
    pub fn finish(mut self, lexicon: &Lexicon, bytes: &[u8]) -> Option<MalformedToken> {
        let inside = self.inside?;
        let accepted = Stepper::new(lexicon, bytes, self.position).accepted();
        let token = match accepted {
            Some((token, _)) => lexicon.candidates_of(&token)[0],
            None => {
                // An escape that has only begun is dropped too.
                self.position.state = inside.position.state;
                self.kept.truncate(inside.kept_length);
                *lexicon.tokens_ahead(self.position.state).first()?
            }
        };
        Some(MalformedToken {
            token,
            end: self.position.offset,
            illegal: self.illegal,
            kept: self.kept,
            state: self.position.state,
            is_closed: accepted.is_some(),
        })
    }
}
