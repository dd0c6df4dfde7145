//! Checks `complete`: "the tokens that may come at a byte offset, or that finish the one half typed there".
//!
//! After a blank that can be no part of a token, that is exactly the expected set. Elsewhere it depends on
//! what counts as half typed, so the oracle gives a set that has to be offered and a set that may be.

use super::{Checker, Verdict, any_of, ensure};
use crate::model::TokenId;
use crate::oracle::{Found, Reading, Set, Until};
use crate::subject::{Completion, Observation};

/// A token that all the text from some earlier token's start on could be the beginning of.
struct Begun {
    token: TokenId,
    start: usize,
    /// Whether the parser can take the token at that start.
    fits: bool,
}

impl Checker<'_> {
    pub(super) fn completions(&mut self, text: &[u8], seen: &Observation) -> Verdict {
        for completion in &seen.completions {
            let readings = self.oracle.read(&text[..completion.offset], Until::Cursor);
            match readings {
                Ok(readings) if !self.model.has_state_condition() => {
                    any_of(
                        readings
                            .iter()
                            .map(|reading| self.completion(reading, completion)),
                    )?;
                }
                _ => self.tally.count("completion: open, as the reading is"),
            }
        }
        Ok(())
    }

    fn completion(&mut self, reading: &Reading<'_>, completion: &Completion) -> Verdict {
        let lexer = &reading.lexer;
        let begun = self.begun(reading);
        let is_at_cursor = lexer.offset == lexer.text.len();
        let is_after_indentation = lexer.is_at_line_start() && !lexer.text.is_empty();
        if !is_at_cursor && begun.is_empty()
            || is_after_indentation
            || reading.found == Found::Misaligned
        {
            self.tally
                .count("completion: open, after an error or in a line's indentation");
            return Ok(());
        }
        let mut next = reading.expected();
        next.remove(&self.model.tokens.len());

        let mut required = Set::new();
        let mut place = "at";
        let is_blank =
            |begun: &Begun| self.is_only_blanks(begun.token) && lexer.text[begun.start] == b' ';
        let is_after_blank =
            lexer.text.is_empty() || lexer.text.ends_with(b" ") && !begun.is_empty();
        if self.model.is_external || is_at_cursor && is_after_blank && begun.iter().all(is_blank) {
            self.tally.count("completion: exact");
            // A token that starts with a blank could become a part of the blank before it.
            required.extend(next.iter().filter(|&&token| !self.starts_with_blank(token)));
        } else {
            place = "in a half-typed token at";
            required = self.half_typed_literals(&begun, lexer.text.len());
            self.tally.count(match required.len() {
                0 => "completion: bounded",
                _ => "completion: bounded, with a half-typed literal",
            });
        }
        let required = self.names(required);
        let offered = &completion.offered;
        let offset = completion.offset;
        ensure(offered.is_superset(&required), || {
            format!("{place} {offset}, {offered:?} lacks some of {required:?}")
        })?;
        if !is_at_cursor {
            return Ok(());
        }
        let finishing = begun
            .iter()
            .filter(|begun| begun.fits)
            .map(|begun| begun.token);
        let allowed = self.names(next.into_iter().chain(finishing));
        ensure(offered.is_subset(&allowed), || {
            format!("at {offset}, {offered:?} has more than {allowed:?}")
        })
    }

    /// The literals that fit and are half typed at `cursor`, if there is no doubt where they start.
    fn half_typed_literals(&self, begun: &[Begun], cursor: usize) -> Set {
        let mut literals = Set::new();
        if begun.iter().any(|other| other.start != begun[0].start) {
            return literals;
        }
        for begun in begun {
            let length = self.model.tokens[begun.token].literal().map_or(0, str::len);
            if begun.fits && begun.start + length > cursor {
                literals.insert(begun.token);
            }
        }
        literals
    }

    /// Whether a token is skipped, and cannot go on from a blank to anything else.
    fn is_only_blanks(&self, token: TokenId) -> bool {
        let token = &self.model.tokens[token];
        token.is_skip && !(b'!'..=b'~').any(|byte| token.can_start_with(&[b' ', byte], 0))
    }

    fn starts_with_blank(&self, token: TokenId) -> bool {
        let token = &self.model.tokens[token];
        token.can_start_with(b" ", 0) || token.can_start_with(b"\n", 0)
    }

    fn begun(&self, reading: &Reading<'_>) -> Vec<Begun> {
        let lexer = &reading.lexer;
        let mut starts = lexer.starts.clone();
        starts.push((lexer.offset, lexer.mode()));
        let mut begun = Vec::new();
        for (start, mode) in starts {
            for (id, token) in self.model.tokens.iter().enumerate() {
                let is_begun = start < lexer.text.len() && token.can_start_with(lexer.text, start);
                if is_begun && token.modes.contains(&mode) && !self.model.is_external {
                    begun.push(Begun {
                        token: id,
                        start,
                        fits: reading.could_take_at(start, id),
                    });
                }
            }
        }
        begun
    }
}
