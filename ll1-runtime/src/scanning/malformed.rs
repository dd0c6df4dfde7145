//! Says what is wrong with a string or comment that is no token, and how far it reaches.
//!
//! Where the automaton dies inside a string, the offending stretch is dropped and the match goes on.
//! In `"a\qb" c` that stretch is `\q`, and the string ends after `b"`. So the error can name the bad
//! escape, and the words of the string are not taken for tokens.

use super::scanner::Scanner;
use super::stepper::{Position, Stepper};
use crate::Span;
use crate::input::text::{is_line_break, width_at};
use alloc::vec::Vec;
use ll1_format::{ModeId, StateId, TokenFlags, TokenId};

/// What opens a string or a comment is taken to be no longer than this many bytes.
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
    /// Whether its closing quote, or the like, was found.
    pub is_closed: bool,
}

/// A match that passes over what cannot stand in a string.
struct LenientMatch {
    position: Position,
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
    fn new(position: Position) -> Self {
        LenientMatch {
            position,
            illegal: None,
            kept: Vec::new(),
            inside: None,
        }
    }

    /// Goes on to the token's end, to a line break that the token cannot hold, or to the end of the
    /// input. A match that dies before it is inside a string stops there.
    fn run(&mut self, scanner: &Scanner<'_>) {
        let bytes = scanner.input.bytes;
        loop {
            let stepper = self.run_until_dead(scanner);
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

    fn run_until_dead<'a>(&mut self, scanner: &Scanner<'a>) -> Stepper<'a> {
        let mut stepper = scanner.stepper_at(self.position);
        while stepper.step() {
            let character = &scanner.input.bytes[self.position.offset..stepper.position.offset];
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
    fn finish(mut self, scanner: &Scanner<'_>) -> Option<MalformedToken> {
        let lexicon = scanner.lexicon();
        let inside = self.inside?;
        let accepted = scanner.stepper_at(self.position).accepted();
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

impl Scanner<'_> {
    /// The malformed token at `start`, if there is one: a string or comment that has gone wrong,
    /// or a token whose `#[extend]` function finds no end.
    #[cold]
    pub fn malformed_token(&self, start: usize, mode: ModeId) -> Option<MalformedToken> {
        let mut stepper = self.stepper(start, mode);
        let mut longest = None;
        let mut has_body = false;
        loop {
            // Without this test, each byte of a long run that is no token would read all the rest.
            let is_hopeless = !has_body && stepper.position.offset > start + LONGEST_OPENER;
            let mut is_dead_end = false;
            let has_stepped = stepper.step_unless(|crossing| {
                is_dead_end = is_hopeless && self.dead_ends.contains(crossing);
                is_dead_end
            });
            if is_dead_end {
                return None;
            }
            if !has_stepped {
                break;
            }
            has_body |= stepper.is_in_body();
            if let Some((token, _)) = stepper.accepted() {
                longest = Some((token, stepper.position));
            }
        }

        let Some((token, end)) = longest else {
            return self.malformed_string(start, mode);
        };
        if self.lexicon().has(token, TokenFlags::EXTENDS) {
            return self.unclosed_extension(token, start, end);
        }
        // A shorter match hides a malformed token, unless that is still open at the end of the input.
        if stepper.is_at_end() && stepper.accepted().is_none() {
            return self.malformed_string(start, mode);
        }
        None
    }

    /// The match of `token` from `start` to `end`, if its `#[extend]` function finds no end.
    fn unclosed_extension(
        &self,
        token: TokenId,
        start: usize,
        end: Position,
    ) -> Option<MalformedToken> {
        let lexicon = self.lexicon();
        let mut candidates = lexicon.candidates_of(&token).iter().copied();
        let token = candidates.find(|&candidate| lexicon.has(candidate, TokenFlags::EXTENDS))?;
        let opener = Span::new(start, end.offset);
        if self.extended_end(token, opener).is_some() {
            return None;
        }
        Some(MalformedToken {
            token,
            end: self.input.bytes.len(),
            illegal: None,
            kept: self.input.bytes[start..].to_vec(),
            state: end.state,
            is_closed: false,
        })
    }

    /// The string or comment at `start`, read past all that cannot stand in it.
    #[cold]
    pub(super) fn malformed_string(&self, start: usize, mode: ModeId) -> Option<MalformedToken> {
        let mut lenient = LenientMatch::new(self.stepper(start, mode).position);
        lenient.run(self);
        lenient.finish(self)
    }
}
