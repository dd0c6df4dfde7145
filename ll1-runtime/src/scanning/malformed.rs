//! Finds out whether some text that is no token is a malformed string or comment.

use super::awaiting::CutOff;
use super::lenient::{LenientMatch, MalformedToken};
use super::scanner::Scanner;
use super::stepper::Position;
use crate::Span;
use ll1_format::{ModeId, TokenFlags, TokenId};

/// What opens a string or a comment is taken to be no longer than this many bytes.
const LONGEST_OPENER: usize = 64;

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
            let may_give_up = !has_body && stepper.position.offset > start + LONGEST_OPENER;
            let mut is_hopeless = false;
            let has_stepped = stepper.step_unless(|crossing| {
                is_hopeless = may_give_up && self.leads_nowhere(crossing);
                is_hopeless
            });
            if is_hopeless {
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

    /// Whether a match that enters a block at `crossing` is known to meet no token and no string.
    fn leads_nowhere(&self, crossing: Position) -> bool {
        let Some(route) = self.dead_ends.route_through(crossing) else {
            return false;
        };
        !route.has_match_from(crossing.offset)
            && !route.is_in_body_from(crossing.offset)
            && self.stepper_at(route.stop).accepted().is_none()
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
    fn malformed_string(&self, start: usize, mode: ModeId) -> Option<MalformedToken> {
        let mut lenient = LenientMatch::new(self.stepper(start, mode).position);
        lenient.run(self.lexicon(), self.input.bytes);
        lenient.finish(self.lexicon(), self.input.bytes)
    }

    /// Where the malformed string or comment at `start` ends. In a stream, it is read on from
    /// where the last piece had cut it off.
    #[cold]
    pub(super) fn end_of_malformed_string(&mut self, start: usize, mode: ModeId) -> usize {
        let first = self.stepper(start, mode).position;
        let half_read = match &mut self.awaiting {
            Some(awaiting) => awaiting.malformed.take_if(|lenient| lenient.start == first),
            None => None,
        };
        let mut lenient = half_read.unwrap_or_else(|| LenientMatch::new(first));
        lenient.run(self.lexicon(), self.input.bytes);
        let end = lenient.position.offset;
        if end == self.input.bytes.len() {
            self.note_cut_off(CutOff::Error);
        }
        if let Some(awaiting) = &mut self.awaiting {
            awaiting.malformed = Some(lenient);
        }
        end
    }
}
