//! Proposes to correct the text of a token: its spelling, its blanks, or a character that only looks right.

use super::NEAR;
use crate::recovery::Recovery;
use crate::recovery::costs::{self, Cost};
use crate::recovery::letters::{starts_with_letter, word_length};
use crate::recovery::race::Race;
use crate::recovery::step::Step;
use crate::spelling::first_token;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{TokenId, TokenRole};
use ll1_runtime::Span;
use ll1_runtime::input::text::{first_char, is_continuation};

/// A keyword with fewer bytes than this is near many other words by chance.
const SHORTEST_TELLING: usize = 4;
/// How many tokens before an error signs are corrected, and tokens are joined.
const NEAREST: usize = 2;
/// The most bytes after a look-alike that can belong to its token.
const LONGEST_REST: usize = 100;

/// How a text differs from a literal, if it is one slip of the finger from it.
#[derive(Clone, Copy, PartialEq)]
enum Typo {
    /// Only the case differs, a character is doubled or not doubled, or two characters are swapped.
    Slight,
    /// One character is missing, stray or wrong.
    Other,
}

fn typo(typed: &[u8], meant: &[u8]) -> Option<Typo> {
    if typed.len().abs_diff(meant.len()) > 1 || typed == meant {
        return None;
    }
    let is_alike = |(a, b): &(&u8, &u8)| a.eq_ignore_ascii_case(b);
    let head = typed.iter().zip(meant).take_while(is_alike).count();
    let from_end = typed[head..].iter().rev().zip(meant[head..].iter().rev());
    let tail = from_end.take_while(is_alike).count();
    match (
        &typed[head..typed.len() - tail],
        &meant[head..meant.len() - tail],
    ) {
        ([], []) => Some(Typo::Slight),
        ([], [extra]) | ([extra], []) if typed[..head].last() == Some(extra) => Some(Typo::Slight),
        (&[a, b], swapped) if [b, a].eq_ignore_ascii_case(swapped) => Some(Typo::Slight),
        ([] | [_], [] | [_]) if head + tail > 0 && meant.is_ascii() => Some(Typo::Other),
        _ => None,
    }
}

/// The ASCII character that `character` is mistaken for, in print and by word processors.
pub(super) fn look_alike(character: char) -> char {
    match character {
        '\u{2010}'..='\u{2015}' | '−' => '-',
        '‘' | '’' | '‚' | '′' | '´' => '\'',
        '“' | '”' | '„' | '″' | '«' | '»' => '"',
        '×' | '∗' => '*',
        '÷' | '∕' => '/',
        '\u{37e}' => ';',
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => ' ',
        // The full-width forms are in the order of ASCII.
        '！'..='～' => char::from((character as u32 - '！' as u32) as u8 + b'!'),
        _ => character,
    }
}

impl<'a> Recovery<'a> {
    pub(super) fn propose_words(&mut self, race: &mut Race, steps: &[Step]) {
        let tables = self.tables;
        let with_text = |&token: &TokenId| Some((token, tables.literal(token)?.as_bytes()));
        let literals = self.omissions.likeliest.iter().filter_map(with_text);
        let (keywords, signs): (Vec<_>, Vec<_>) =
            literals.partition(|(_, text)| starts_with_letter(text));

        for (back, (index, step)) in steps.iter().enumerate().rev().enumerate() {
            if step.span.is_empty() {
                continue;
            }
            let is_word = starts_with_letter(self.text_of(step));
            if is_word && (back <= NEAR || self.role_of(step) == TokenRole::Value) {
                self.propose_keywords(race, steps, index, &keywords);
            }
            if back > NEAREST {
                continue;
            }
            let distance = self.distance_cost(steps, index);
            if !is_word && self.role_of(step) != TokenRole::Value {
                self.propose_signs(race, steps, index, &signs);
            }
            if !self.stream.is_external() {
                self.propose_joined(race, step, distance);
                self.propose_look_alike(race, step);
                if self.role_of(step) == TokenRole::Keyword {
                    let name = [self.text_of(step), b"_"].concat();
                    self.propose_text(
                        race,
                        step,
                        step.span.end(),
                        &name,
                        distance + costs::RESERVED_WORD,
                    );
                }
            }
        }
        let is_word = starts_with_letter(self.text_of(&race.error));
        if is_word && race.error.token == TokenId::UNKNOWN && !self.stream.is_external() {
            self.propose_split(race);
        }
    }

    /// Proposes the keywords that the word at `steps[index]` is near to, or starts with.
    fn propose_keywords(
        &mut self,
        race: &mut Race,
        steps: &[Step],
        index: usize,
        keywords: &[(TokenId, &[u8])],
    ) {
        let step = &steps[index];
        let span = Span::new(step.span.start(), self.word_end(step.span));
        let word = &self.stream.bytes()[span];
        let is_near = index + NEAR >= steps.len();
        for &(token, keyword) in keywords {
            // One slip leaves the first or the last letter as it is.
            let starts_alike = word[0].eq_ignore_ascii_case(&keyword[0]);
            if !starts_alike && word.last() != keyword.last() {
                continue;
            }
            let is_short = keyword.len() < SHORTEST_TELLING;
            let (end, mut cost) = match typo(word, keyword) {
                _ if token == self.tables.kind(step.token) && span == step.span => continue,
                Some(Typo::Other) if is_short && !is_near => continue,
                Some(Typo::Other) if is_short => (span.end(), costs::MISSPELT + costs::SHORT_WORD),
                Some(_) => (span.end(), costs::MISSPELT),
                None if word.len() > keyword.len()
                    && word.starts_with(keyword)
                    && !self.stream.is_external() =>
                {
                    (span.start() + keyword.len(), costs::RUN_TOGETHER)
                }
                None => continue,
            };
            let Some(edit) = self.retype(step, end, token, keyword) else {
                continue;
            };
            if self.role_of(step) == TokenRole::Keyword && span == step.span {
                cost += costs::OTHER_KEYWORD;
            } else if !word.eq_ignore_ascii_case(keyword)
                && race.habits.is_familiar(&self.stream, word, span.start())
            {
                cost += costs::FAMILIAR_WORD;
            }
            self.enter(race, edit, cost + self.distance_cost(steps, index));
        }
    }

    /// Proposes the signs that the sign at `steps[index]` is near to. If another sign touches it, also proposes to
    /// delete both, and the signs that both together are near to.
    fn propose_signs(
        &mut self,
        race: &mut Race,
        steps: &[Step],
        index: usize,
        signs: &[(TokenId, &[u8])],
    ) {
        let bytes = self.stream.bytes();
        let step = &steps[index];
        let distance = self.distance_cost(steps, index);
        for &(token, sign) in signs {
            let cost = match typo(&bytes[step.span], sign) {
                Some(Typo::Slight) => costs::MISTYPED_SIGN,
                Some(Typo::Other) => costs::MISREAD_SIGN,
                None => continue,
            };
            if let Some(edit) = self.retype(step, step.span.end(), token, sign) {
                self.enter(race, edit, distance + cost);
            }
        }

        let is_operator = |role| matches!(role, TokenRole::Operator | TokenRole::Punctuation);
        let Some(first) = self
            .deletion(step)
            .filter(|_| is_operator(self.role_of(step)))
        else {
            return;
        };
        let (next, _) = self.next_step(first.after);
        let is_sign =
            is_operator(self.role_of(&next)) && !self.tables.lexicon.is_layout(next.token);
        if !is_sign || !next.gap().is_empty() || next.token == TokenId::UNKNOWN {
            return;
        }
        let Some(both) = self.take_out(&first) else {
            return;
        };
        for &(token, sign) in signs {
            if typo(&bytes[both.span()], sign) == Some(Typo::Slight) {
                if let Some(edit) = self.retype(step, next.span.end(), token, sign) {
                    self.enter(race, edit, distance + costs::MISTYPED_SIGNS);
                }
            }
        }
        let cost = costs::stray(self.tables, step.token, &bytes[step.span]) + costs::TOUCHING;
        self.enter(race, both, distance + cost);
    }

    /// Proposes to join the token of `step` with the word or sign after it, as in `size of`.
    fn propose_joined(&mut self, race: &mut Race, step: &Step, distance: Cost) {
        let bytes = self.stream.bytes();
        let first_end = self.word_end(step.span);
        let [b' ', rest @ ..] = &bytes[first_end..] else {
            return;
        };
        let Some(next) = first_char(rest).filter(|next| !next.is_whitespace()) else {
            return;
        };
        let length = word_length(rest, LONGEST_REST);
        let second = first_end + 1..first_end + 1 + length.max(next.len_utf8());
        let joined = [&bytes[step.span.start()..first_end], &bytes[second.clone()]].concat();
        let (token, _) = first_token(
            self.tables,
            &joined,
            self.stream.scanner.mode(step.cursor.place),
        );
        let is_literal = self.tables.literal(self.tables.kind(token)).is_some();
        let are_words = word_length(&joined, LONGEST_REST) == joined.len();
        if is_literal || are_words && race.habits.is_familiar(&self.stream, &joined, usize::MAX) {
            self.propose_text(
                race,
                step,
                second.end,
                &joined,
                distance + costs::SPLIT_LITERAL,
            );
        } else if are_words && self.role_of(step) == TokenRole::Value {
            self.propose_text(
                race,
                step,
                second.end,
                &joined,
                distance + costs::SPLIT_VALUE,
            );
        }
    }

    /// Proposes to part a word that is no token after its first token, with or without an operator, as in `2n`.
    fn propose_split(&mut self, race: &mut Race) {
        let step = race.error;
        let word = &self.stream.bytes()[step.span.start()..self.word_end(step.span)];
        let mode = self.stream.scanner.mode(step.cursor.place);
        let lengths = (1..word.len().min(LONGEST_REST)).rev();
        for length in lengths.filter(|&length| !is_continuation(word[length])) {
            let (token, end) = first_token(self.tables, &word[..length], mode);
            if token >= self.tables.end() || end < length {
                continue;
            }
            let Some(edit) = self.retype(&step, step.span.start() + length, token, &word[..length])
            else {
                return;
            };
            for operator in self.omissions.likeliest.clone() {
                if self.tables.recovery.role(operator) == TokenRole::Operator {
                    if let Some(longer) = self.put_in(&edit, operator) {
                        let cost = costs::NO_SIGN_IN_WORD + costs::rarity(self.tables, operator);
                        self.enter_priced(race, vec![longer], cost);
                    }
                }
            }
            return self.enter_priced(race, vec![edit], costs::NO_SIGN_IN_WORD);
        }
    }

    /// Proposes the ASCII sign for a character that is no token, as in `−5`.
    fn propose_look_alike(&mut self, race: &mut Race, step: &Step) {
        let Some(typed) = first_char(self.text_of(step)) else {
            return;
        };
        if step.token != TokenId::UNKNOWN || look_alike(typed) == typed {
            return;
        }
        let rest_start = step.span.start() + typed.len_utf8();
        let rest = &self.stream.bytes()[rest_start..self.stream.line_end(rest_start, LONGEST_REST)];
        let text = [&[look_alike(typed) as u8], rest].concat();
        let (_, length) = first_token(
            self.tables,
            &text,
            self.stream.scanner.mode(step.cursor.place),
        );
        self.propose_text(
            race,
            step,
            rest_start + length - 1,
            &text[..length],
            costs::LOOK_ALIKE,
        );
    }

    /// Proposes `text` in place of the text from the token of `step` up to `end`, if `text` is one token.
    pub(super) fn propose_text(
        &mut self,
        race: &mut Race,
        step: &Step,
        end: usize,
        text: &[u8],
        cost: Cost,
    ) {
        let (token, length) = first_token(
            self.tables,
            text,
            self.stream.scanner.mode(step.cursor.place),
        );
        if length < text.len() {
            return;
        }
        for &candidate in self.tables.lexicon.candidates_of(&token) {
            if candidate < self.tables.end() {
                if let Some(edit) = self.retype(step, end, candidate, text) {
                    self.enter_priced(race, vec![edit], cost);
                }
            }
        }
    }
}
