//! Refuses a comment that would swallow the rest of a text whose lines end in a lone CR.
//!
//! As in the `regex` crate, `.` matches every character but LF. So in a text that has no LF,
//! `skip r"//.*"` would take all later lines, and the parser would accept the text unread. The
//! scanner makes such a comment an unknown token, up to the CR at which it was meant to end.
//!
//! That happens only if the text has no LF at all. Elsewhere a stray CR is part of its comment.

use super::scanner::Scanner;
use super::stepper::Stepper;
use crate::Span;
use ll1_format::{ModeId, StateId};

impl Scanner<'_> {
    /// The offset of the line end that the trivia at `start` swallows, if there is one. The trivia
    /// must reach the end of the input.
    #[cold]
    #[inline(never)]
    pub(super) fn swallowed_line_end(&mut self, start: usize, mode: ModeId) -> Option<usize> {
        let bytes = self.input.bytes;
        if !bytes[start..].contains(&b'\r') || self.awaits_more() {
            return None;
        }
        let has_line_feed = self
            .has_line_feed
            .get_or_insert_with(|| bytes.contains(&b'\n'));
        if *has_line_feed {
            return None;
        }
        // Each later comment would run to the end of the input too, so the way is remembered.
        let stepper = self.stepper(start, mode);
        self.dead_ends.explore(stepper);
        self.line_end_swallowed_by(stepper, bytes.len())
    }

    /// Whether the token at `span` is what [`Scanner::swallowed_line_end`] has left of a comment.
    #[cold]
    pub(super) fn is_swallowing_comment(&self, span: Span, mode: ModeId) -> bool {
        let stepper = self.stepper(span.start(), mode);
        self.has_line_feed == Some(false)
            && self.line_end_swallowed_by(stepper, span.end()) == Some(span.end())
    }

    /// Whether a skipped pattern that starts with `\A` would swallow a line end.
    #[cold]
    pub(super) fn is_preamble_swallowing(&self) -> bool {
        let bytes = self.input.bytes;
        let stepper = self.stepper_at(self.preamble_start());
        self.line_end_swallowed_by(stepper, bytes.len()).is_some()
            && self.has_line_feed != Some(true)
            && !bytes.contains(&b'\n')
    }

    /// The offset of the first CR, up to `limit`, that `stepper` takes for an ordinary character.
    /// It counts only if more than blanks follow it, and the match is trivia that nothing ends.
    fn line_end_swallowed_by(&self, mut stepper: Stepper<'_>, limit: usize) -> Option<usize> {
        while stepper.step() && stepper.position.offset <= limit {
            let offset = stepper.position.offset;
            let rest = &self.input.bytes[offset..];
            if rest.first() == Some(&b'\r') && self.minds_only_line_feeds(stepper.position.state) {
                let is_harmful = !rest.trim_ascii_start().is_empty() && self.skips_rest(stepper);
                return is_harmful.then_some(offset);
            }
        }
        None
    }

    /// Whether `stepper` matches the rest of the input as trivia, and would take still more.
    fn skips_rest(&self, mut stepper: Stepper<'_>) -> bool {
        let lexicon = self.lexicon();
        let mut known_stop = None;
        while stepper.step_unless(|crossing| {
            known_stop = self
                .dead_ends
                .route_through(crossing)
                .map(|route| route.stop);
            known_stop.is_some()
        }) {}
        if let Some(stop) = known_stop {
            stepper.position = stop;
            // The route may date from before the last piece of a stream.
            while stepper.step() {}
        }
        let Some((token, _)) = stepper.accepted() else {
            return false;
        };
        let mut candidates = lexicon.candidates_of(&token).iter();
        stepper.is_at_end()
            && lexicon.can_go_on(stepper.position.state)
            && candidates.any(|&candidate| lexicon.is_skip(candidate))
    }

    /// Whether `state` takes a CR as it takes a letter, and an LF in another way.
    fn minds_only_line_feeds(&self, state: StateId) -> bool {
        let after = |byte: u8| self.lexicon().step(state, &[byte], 0);
        after(b'\r').is_some() && after(b'\r') == after(b'x') && after(b'\r') != after(b'\n')
    }
}
