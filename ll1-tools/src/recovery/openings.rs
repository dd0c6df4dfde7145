//! Finds where a string that has lost its opening quote was meant to begin.
//!
//! Its text is read as tokens, and its closing quote opens another string. The sign of that is an odd count of quotes.

use super::Recovery;
use super::costs::Cost;
use super::race::{Candidate, Quotes, Race, with_opening};
use crate::spelling::Spell;
use alloc::vec::Vec;
use ll1_format::{Duty, TokenId};
use ll1_runtime::input::text::{is_line_break, is_word};

/// The tokens up to an error at which the string may begin, and the bytes in which its end is looked for.
const FARTHEST: usize = 6;
const LONGEST: usize = 3000;
const LEFT_OUT: Cost = 100;

impl Recovery<'_> {
    pub(super) fn enter_openings(&mut self, race: &mut Race) {
        let (tables, bytes) = (self.engine.tables, self.stream.scanner.input.bytes);
        let at = self.stream.span(race.error).start();
        // A quote right before a word opens a string.
        let ends_word = |end: &usize| bytes.get(*end).is_none_or(|&next| !is_word(next));
        for token in tables
            .recovery
            .tokens_by_name()
            .filter(|&token| tables.recovery.duty(token) == Duty::Value)
        {
            let Some(&[quote, closer]) = tables
                .lexicon
                .spellings
                .get(token.index())
                .map(|text| &**text)
            else {
                continue;
            };
            let quotes = [b'"', b'\'', b'`']
                .into_iter()
                .filter(|_| quote == closer && quote.is_ascii_punctuation());
            for end in quotes
                .filter_map(|quote| unpaired_end(bytes, at, quote))
                .filter(ends_word)
            {
                self.enter_beginnings(token, end, race);
            }
        }
    }

    /// Tries the text from each of the last few tokens up to `end` as the string `token`.
    fn enter_beginnings(&mut self, token: TokenId, end: usize, race: &mut Race) {
        let (tables, bytes) = (self.engine.tables, self.stream.scanner.input.bytes);
        let since = self.edits.last().map_or(0, |edit| edit.to.index);
        let leaves = self
            .stream
            .before(race.error + 1)
            .take_while(|&leaf| leaf >= since);
        for leaf in leaves.take(FARTHEST).collect::<Vec<usize>>() {
            let (start, mode) = (
                self.stream.span(leaf).start(),
                self.stream.leaves[leaf].mode,
            );
            self.steps += (end - start) / 16;
            let fits = |&count: &u8| {
                let text = with_opening(&bytes[start..end], count);
                tables.scans_as(&text, mode, token, text.len())
            };
            let Some(count) = (1..=3).find(fits) else {
                continue;
            };
            self.stream.scan_from_now_on(race.error);
            let Some(mut state) = self.state_at(leaf) else {
                continue;
            };
            self.peek(&mut state);
            if let Some(candidate) = self
                .ended_at(state, token, end)
                .filter(|_| state.cursor.offset() == start)
            {
                self.enter(
                    Candidate {
                        cost: LEFT_OUT + 10 * Cost::from(count),
                        quotes: Quotes::Opening(count),
                        ..candidate
                    },
                    race,
                );
            }
        }
    }
}

/// The offset after the next `quote` from `at` on, if its line has an odd count of them; or else after the next three in a
/// row, if they end their line.
fn unpaired_end(bytes: &[u8], at: usize, quote: u8) -> Option<usize> {
    let (before, after) = (
        &bytes[at.saturating_sub(LONGEST)..at],
        &bytes[at..bytes.len().min(at + LONGEST)],
    );
    let is_in_line = |byte: &&u8| !is_line_break(**byte);
    let line = before
        .iter()
        .rev()
        .take_while(is_in_line)
        .chain(after.iter().take_while(is_in_line));
    if line.filter(|&&byte| byte == quote).count() % 2 == 1 {
        let first = after
            .iter()
            .take_while(is_in_line)
            .position(|&byte| byte == quote)?;
        return Some(
            at + first
                + if after[first..].starts_with(&[quote; 3]) {
                    3
                } else {
                    1
                },
        );
    }
    let end = after.windows(3).position(|three| three == [quote; 3])? + 3;
    after
        .get(end)
        .is_none_or(|&byte| is_line_break(byte))
        .then_some(at + end)
}
