//! Proposes edits of quotes, and mends malformed tokens.
//!
//! A string that has lost its closing quote takes in the rest of its line, or all up to the next string. So each
//! odd string near the error is tried with an end at each place, and without its opening quote. The text after
//! that is scanned anew. Which characters are quotes, and how a string ends, is read off the lexer's automaton.

use super::words::look_alike;
use crate::recovery::Recovery;
use crate::recovery::costs::{self, Cost};
use crate::recovery::edit::Edit;
use crate::recovery::letters::{ends_with_letter, starts_with_letter, word_length};
use crate::recovery::race::Race;
use crate::recovery::step::Step;
use crate::spelling::{self, Quotes};
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{StateId, TokenFlags, TokenId, TokenRole};
use ll1_runtime::Span;
use ll1_runtime::input::text::{first_char, is_continuation, is_line_break};

/// The tokens before an error that are looked at, and the most strings among them that are tried.
const FARTHEST: usize = 40;
const MOST_STRINGS: usize = 6;
/// How many tokens before an error a string may begin that has no opening quote, or that ends on a later line.
const NEAREST: usize = 6;
/// The most bytes of one line, and of a string of several lines.
const LONGEST_LINE: usize = 400;
const LONGEST_STRING: usize = 3000;
/// A quote comes after a prefix of at most this many letters, and is repeated at most this often.
const LONGEST_OPENER: usize = 3;

impl Recovery<'_> {
    /// The edit for a comment that is never closed, or for a token with a character that cannot stand in it.
    /// No other edit is worth trying for those.
    pub(super) fn mend_malformed_token(&mut self, error: &Step) -> Option<Edit> {
        if self.stream.is_external() {
            return None;
        }
        self.steps += self.stream.scanner.dead_end_length(error.span.start()) / 16;
        let (start, malformed) = self.found(error).malformed_token(&self.stream.scanner)?;
        let step = self.steps_until(start, 1)[0];
        let step = if start == error.span.start() {
            *error
        } else {
            step
        };
        let token = malformed.token;
        let is_certain = self.tables.lexicon.is_skip(token) || malformed.illegal.is_some();
        // After an edit that changed the mode, the text may no longer scan as it did.
        if !is_certain || step.span.start() != start {
            return None;
        }
        let mode = self.stream.scanner.mode(step.cursor.place);
        let distances = self.tables.lexicon.distances_to(token);
        self.steps += self.tables.lexicon.transitions.len() / 16;
        let text = spelling::close(
            self.tables,
            malformed.kept,
            malformed.state,
            &distances,
            token,
            mode,
        )?;
        let mut edit = self.retype(&step, malformed.end, token, &text)?;
        edit.is_guess = true;
        Some(edit)
    }

    pub(super) fn propose_quotes(&mut self, race: &mut Race, steps: &[Step]) {
        if self.stream.is_external() {
            return;
        }
        self.propose_string_ends(race, &steps[steps.len().saturating_sub(FARTHEST)..]);
        let mode = self.stream.scanner.mode(race.error.cursor.place);
        for quotes in spelling::quotes(self.tables, mode) {
            self.propose_string_starts(race, steps, &quotes);
            self.propose_quoted(race, &quotes);
        }
    }

    /// Proposes `quotes` around a word that is no token, or in place of quotes that the grammar does not have.
    fn propose_quoted(&mut self, race: &mut Race, quotes: &Quotes) {
        let step = race.error;
        let start = step.span.start();
        let bytes = self.stream.bytes();
        let line = &bytes[start..self.stream.line_end(start, LONGEST_LINE)];
        let Some(chunk) = line
            .utf8_chunks()
            .next()
            .filter(|_| step.token == TokenId::UNKNOWN)
        else {
            return;
        };
        let mut characters = chunk.valid().char_indices();
        let Some((_, first)) = characters.next() else {
            return;
        };
        let quoted = |inside: &[u8]| [&quotes.open[..], inside, &quotes.close].concat();
        if matches!(look_alike(first), '"' | '\'' | '`') {
            if let Some((end, last)) =
                characters.find(|&(_, next)| look_alike(next) == look_alike(first))
            {
                let is_alike = quotes.open == [look_alike(first) as u8];
                let cost = costs::LOOK_ALIKE + if is_alike { 0 } else { costs::OTHER_QUOTES };
                let text = quoted(&line[first.len_utf8()..end]);
                self.propose_text(race, &step, start + end + last.len_utf8(), &text, cost);
            }
        } else if starts_with_letter(line) {
            let end = self.word_end(step.span);
            self.propose_text(
                race,
                &step,
                end,
                &quoted(&bytes[start..end]),
                costs::NO_QUOTES,
            );
        }
    }

    /// Proposes an opening quote before each of the last few tokens, if a closing quote after them has no partner.
    fn propose_string_starts(&mut self, race: &mut Race, steps: &[Step], quotes: &Quotes) {
        let bytes = self.stream.bytes();
        let Some(end) = self.unpaired_quote_end(race.error.span.start(), quotes) else {
            return;
        };
        for (back, step) in steps.iter().rev().take(NEAREST).enumerate() {
            for count in 1..=LONGEST_OPENER {
                let text = [&quotes.open.repeat(count), &bytes[step.span.start()..end]].concat();
                self.steps += text.len() / 16;
                let cost = costs::NO_OPENING_QUOTE + costs::DISTANT * (back + count) as Cost;
                if !step.span.is_empty() {
                    self.propose_text(race, step, end, &text, cost);
                }
            }
        }
    }

    /// The end of the next closing quote from `start` on, if its line has an odd count of quotes. Otherwise the
    /// end of the next row of closing quotes that is as long as an opener can be, and ends its line.
    fn unpaired_quote_end(&self, start: usize, quotes: &Quotes) -> Option<usize> {
        let bytes = self.stream.bytes();
        let row = quotes.close.repeat(LONGEST_OPENER);
        let find = |text: &[u8], end: usize| {
            let mut windows = bytes[start..end.min(bytes.len())].windows(text.len());
            Some(start + windows.position(|window| window[0] == text[0] && window == text)?)
        };
        if self.count_on_line(start, quotes) % 2 == 0 {
            let end = find(&row, start + LONGEST_STRING)? + row.len();
            return Some(end).filter(|&end| self.stream.line_end(end, 1) == end);
        }
        let first = find(&quotes.close, self.stream.line_end(start, LONGEST_LINE))?;
        let is_row = bytes[first..].starts_with(&row);
        let end = first
            + if is_row {
                row.len()
            } else {
                quotes.close.len()
            };
        // A quote right before a word opens a string.
        Some(end).filter(|&end| !starts_with_letter(&bytes[end..]))
    }

    /// How many opening and closing quotes the line around `offset` has.
    fn count_on_line(&self, offset: usize, quotes: &Quotes) -> usize {
        let bytes = self.stream.bytes();
        let before = bytes[..offset].iter().rev().take(LONGEST_LINE);
        let start = offset - before.take_while(|&&byte| !is_line_break(byte)).count();
        let is_quote = |at: &usize| {
            bytes[*at..].starts_with(&quotes.open) || bytes[*at..].starts_with(&quotes.close)
        };
        (start..self.stream.line_end(offset, LONGEST_LINE))
            .filter(is_quote)
            .count()
    }

    /// The states of the automaton after each character of `span`, each with its offset.
    fn states_in(&self, step: &Step, end: usize) -> Vec<(StateId, usize)> {
        let scanner = &self.stream.scanner;
        let mut at = step.span.start();
        let mut state = scanner.first_state(at, scanner.mode(step.cursor.place));
        let mut states = Vec::new();
        while let Some(next) = scanner
            .lexicon()
            .step(state, &scanner.input.bytes[..end], at)
        {
            (state, at) = next;
            states.push(next);
        }
        states
    }

    /// The string that the token of `step` is or began as, and its opener, if the string may lack a quote.
    fn odd_string(&self, step: &Step) -> Option<(TokenId, Span)> {
        let scanner = &self.stream.scanner;
        let text = self.text_of(step);
        let prefix = word_length(text, LONGEST_OPENER + 1);
        if prefix > LONGEST_OPENER || prefix == text.len() {
            return None;
        }
        let mut token = self.tables.kind(step.token);
        if token == TokenId::UNKNOWN {
            let mode = scanner.mode(step.cursor.place);
            token = scanner.malformed_token(step.span.start(), mode)?.token;
        }
        let states = self.states_in(
            step,
            step.span.end().min(step.span.start() + LONGEST_LINE / 4),
        );
        if step.token == TokenId::UNKNOWN && scanner.lexicon().has(token, TokenFlags::EXTENDS) {
            let mut matches = states.iter().rev();
            let opener = matches.find(|(state, _)| scanner.lexicon().can_accept(*state, token))?;
            return Some((token, Span::new(step.span.start(), opener.1)));
        }
        let mut first_states = states.iter().take(2 * LONGEST_OPENER);
        let has_body = first_states.any(|(state, _)| scanner.lexicon().is_body(*state));
        if !has_body || self.tables.recovery.role(token) != TokenRole::Value {
            return None;
        }
        let quote = &text[prefix..prefix + first_char(&text[prefix..]).map_or(1, char::len_utf8)];
        let quotes = Quotes {
            open: quote.to_vec(),
            close: quote.to_vec(),
        };
        let is_odd = step.token == TokenId::UNKNOWN
            || self
                .stream
                .has_line_break(step.span.start(), step.span.end())
            || starts_with_letter(&self.stream.bytes()[step.span.end()..])
            || self.count_on_line(step.span.start(), &quotes) % 2 == 1;
        let opener = Span::new(step.span.start(), step.span.start() + prefix + quote.len());
        is_odd.then_some((token, opener))
    }

    /// Proposes other ends for the odd strings among `steps`. The ends are priced against one another by how
    /// plausible they make the text.
    fn propose_string_ends(&mut self, race: &mut Race, steps: &[Step]) {
        let with_string =
            |(back, step): (usize, &Step)| Some((back, *step, self.odd_string(step)?));
        let strings = steps.iter().rev().enumerate().filter_map(with_string);
        let strings: Vec<_> = strings.take(MOST_STRINGS).collect();
        let (Some((_, last, _)), Some((_, first, _))) = (strings.first(), strings.last()) else {
            return;
        };
        let text = Span::new(
            first.span.start(),
            self.stream.line_end(last.span.start(), LONGEST_LINE),
        );

        let mut priced: Vec<(Edit, Cost)> = Vec::new();
        for &(back, step, (token, opener)) in &strings {
            let before = self.cost_as_code(race, &step, text.start(), opener.start());
            let without_opener = self.cut(&step, opener.end());
            if self.gets_past(without_opener.after, opener.end()) {
                let after = self.cost_as_code(race, &step, opener.end(), text.end());
                priced.push((without_opener, costs::STRAY_QUOTE + before + after));
            }
            let longest = if back < NEAREST { LONGEST_STRING } else { 0 };
            for (edit, later_lines) in self.closings(&step, token, opener, longest) {
                let end = edit
                    .span()
                    .end()
                    .min(self.stream.line_end(opener.end(), LONGEST_LINE));
                let inside = self.cost_as_string(race, Span::new(opener.start(), end), opener);
                let after = self.cost_as_code(race, &step, end, text.end());
                priced.push((
                    edit,
                    before + inside + after + costs::FURTHER_LINE * later_lines,
                ));
            }
        }
        let least = priced.iter().map(|(_, cost)| *cost).min().unwrap_or(0);
        for (edit, cost) in priced {
            // The text costs much more as a whole than any one slip does.
            self.enter_priced(
                race,
                vec![edit],
                costs::NO_CLOSING_QUOTE + (cost - least) * costs::TEXT_PERCENT / 100,
            );
        }
    }

    /// The edits that close the string of `step` and let the parse go on, each with the count of its later lines.
    /// On its first line the string may end after any word or sign. For `longest` bytes it may end with any line.
    fn closings(
        &mut self,
        step: &Step,
        token: TokenId,
        opener: Span,
        longest: usize,
    ) -> Vec<(Edit, Cost)> {
        let bytes = self.stream.bytes();
        let lexicon = &self.tables.lexicon;
        let mode = self.stream.scanner.mode(step.cursor.place);
        let line_end = self.stream.line_end(opener.end(), LONGEST_LINE);
        let limit = step.span.end().min(line_end + longest);
        let states = self.states_in(step, limit);
        let distances = lexicon.distances_to(token);
        self.steps += lexicon.transitions.len() / 16;
        let is_extended = lexicon.has(token, TokenFlags::EXTENDS);

        let mut closings = Vec::new();
        let mut later_lines = 0;
        // However long a malformed token is, it may be closed at its end.
        let own_end =
            Some(step.span.end()).filter(|&end| end > limit && step.token == TokenId::UNKNOWN);
        for end in (opener.end()..=limit).chain(own_end) {
            let is_place = match bytes.get(end) {
                None => true,
                Some(&next) if end > line_end || is_extended => {
                    is_line_break(next) && !is_line_break(bytes[end - 1])
                }
                Some(&next) => {
                    !(is_continuation(next)
                        || starts_with_letter(&bytes[end..]) && ends_with_letter(&bytes[..end]))
                }
            };
            if !is_place {
                continue;
            }
            later_lines += Cost::from(end > line_end);
            let Some(mut edit) = self.put_in(&self.cut(step, end), token) else {
                break;
            };
            let is_last_chance = end == step.span.end() && step.token == TokenId::UNKNOWN;
            if !is_last_chance && !self.takes_next(edit.after) {
                continue;
            }
            let known = states.partition_point(|&(_, offset)| offset <= end);
            let mut state = states[known.saturating_sub(1)].0;
            if Some(end) == own_end {
                state = self
                    .states_in(step, end)
                    .pop()
                    .map_or(state, |(last, _)| last);
            }
            let kept = bytes[step.span.start()..end].to_vec();
            let length = kept.len();
            self.steps += length / 8;
            edit.retyped = spelling::close(self.tables, kept, state, &distances, token, mode);
            if edit
                .retyped
                .as_ref()
                .is_some_and(|text| text.len() > length)
            {
                closings.push((edit, later_lines));
            }
        }
        closings
    }

    /// The cost of the text `string`, if it is a string that lacks only its closing quote.
    fn cost_as_string(&self, race: &Race, string: Span, opener: Span) -> Cost {
        let bytes = self.stream.bytes();
        let cost = self.cost_as_prose(&bytes[opener.end()..string.end()]);
        let closed = [&bytes[string], &bytes[opener.end() - 1..opener.end()]].concat();
        if race
            .habits
            .is_familiar(&self.stream, &closed, string.start())
        {
            return cost.min(costs::FAMILIAR_VALUE);
        }
        cost
    }

    /// The cost of the text `start..end`, if it is the tokens that it scans to in the mode of `step`.
    fn cost_as_code(&mut self, race: &Race, step: &Step, mut start: usize, end: usize) -> Cost {
        let mode = self.stream.scanner.mode(step.cursor.place);
        let end = end.min(start + LONGEST_STRING);
        let mut cost = 0;
        while start < end {
            self.steps += 4;
            let (token, token_end) = self.stream.scanner.scan(start, mode);
            let token = self.tables.kind(token);
            let text = &self.stream.bytes()[start..token_end.clamp(start + 1, end)];
            let as_prose = self.cost_as_prose(text.trim_ascii());
            cost += match self.tables.recovery.role(token) {
                // Blanks at the end of a line are rarer than blanks in a string.
                _ if self.tables.lexicon.is_skip(token) && token_end >= end => {
                    self.cost_as_prose(text) + costs::LETTER / 2
                }
                _ if self.tables.lexicon.is_skip(token) || token == TokenId::UNKNOWN => as_prose,
                TokenRole::Value if race.habits.is_familiar(&self.stream, text, start) => {
                    costs::CODE_TOKEN + as_prose.min(costs::FAMILIAR_VALUE)
                }
                TokenRole::Value if text[0].is_ascii_digit() => costs::CODE_TOKEN + as_prose,
                TokenRole::Value if starts_with_letter(text) => {
                    costs::CODE_TOKEN + costs::NEW_NAME + as_prose
                }
                TokenRole::Value => {
                    costs::CODE_TOKEN + self.cost_as_prose(&text[1..text.len().max(2) - 1])
                }
                _ if costs::is_everyday(self.tables, token) => costs::CODE_TOKEN / 2,
                _ => costs::CODE_TOKEN,
            };
            start += text.len();
        }
        cost
    }

    /// The cost of `text` inside a string. Brackets mostly pair up there, and a separator seldom ends it.
    fn cost_as_prose(&self, text: &[u8]) -> Cost {
        let mut cost = 0;
        let mut depth: Cost = 0;
        let mut ends_in_separator = false;
        for (index, &byte) in text.iter().enumerate() {
            if byte == b' ' || byte.is_ascii_alphanumeric() || is_continuation(byte) {
                cost += costs::LETTER;
                ends_in_separator &= byte == b' ';
                continue;
            }
            let starts_here = |token: &&TokenId| {
                let literal = self.tables.literal(**token);
                literal.is_some_and(|sign| text[index..].starts_with(sign.as_bytes()))
            };
            let sign = self.omissions.likeliest.iter().find(starts_here);
            let role = sign.map(|&token| self.tables.recovery.role(token));
            depth += Cost::from(role == Some(TokenRole::Opener))
                - Cost::from(role == Some(TokenRole::Closer));
            ends_in_separator = matches!(role, Some(TokenRole::Separator | TokenRole::Terminator));
            cost += if ends_in_separator {
                costs::SEPARATOR_IN_STRING
            } else {
                costs::SIGN_IN_STRING
            };
        }
        cost + costs::UNBALANCED * (depth.abs() + Cost::from(ends_in_separator))
    }
}
