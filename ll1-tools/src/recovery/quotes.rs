//! Finds where a string that has lost its closing quote was meant to end.
//!
//! Such a string takes in the rest of its line, or all up to the next string's opening quote. So each string near
//! the error is tried with an end at each place, and without its opening quote. The text after that is scanned anew.

use super::costs::Cost;
use super::habits::Gap;
use super::race::{Candidate, Quotes, Race};
use super::{Recovery, State, costs};
use crate::spelling::{Spell, Walk};
use alloc::vec::Vec;
use ll1_format::UNREACHABLE;
use ll1_format::{Duty, ModeId, StateId, TokenId};
use ll1_runtime::Span;
use ll1_runtime::input::text::{is_continuation, is_line_break, is_word};
use ll1_runtime::scanning::{Automaton, Linked};

/// The tokens before an error that are looked at, the strings among them that are tried, and the bytes of each.
const FARTHEST: usize = 40;
const MOST_STRINGS: usize = 6;
const LONGEST: usize = 400;
/// The same tokens for a string that is made for several lines.
const AFTER_LONG: usize = 4;
const LEFT_OUT: Cost = 60;
const STRAY: Cost = 500;
/// The bytes of a string that is made for several lines, and the cost of each further line.
const LONGEST_OF_LINES: usize = 3000;
const LATER_LINE: Cost = 10;
/// The cost of a name or a string that stands elsewhere too.
const KNOWN: Cost = 80;

/// A token with a body, or text that began as one.
#[derive(Clone, Copy)]
struct Quoted {
    leaf: usize,
    token: TokenId,
    span: Span,
    mode: ModeId,
}

impl Recovery<'_> {
    /// The states of the automaton after each character of `span`, with the offsets.
    fn states_in(
        &self,
        span: Span,
        mode: ModeId,
    ) -> impl Iterator<Item = (StateId, usize)> + use<'_> {
        let scanner = &self.stream.scanner;
        let first = (scanner.first_state(span.start(), mode), span.start());
        core::iter::successors(Some(first), |&(state, at)| {
            scanner.lexicon().step(state, scanner.input.bytes, at)
        })
        .skip(1)
        .take_while(move |step| step.1 <= span.end())
    }

    fn as_quoted(&self, leaf: usize) -> Option<Quoted> {
        let (tables, span, mode) = (
            self.engine.tables,
            self.stream.span(leaf),
            self.stream.leaves[leaf].mode,
        );
        let token = match self.stream.kind(leaf) {
            TokenId::UNKNOWN => {
                self.stream
                    .scanner
                    .malformed_token(span.start(), mode)
                    .filter(|flaw| !flaw.is_closed && flaw.illegal.is_none())?
                    .token
            }
            token => token,
        };
        // A quote comes after a prefix of a few letters at most.
        let has_quote = self
            .stream
            .text(leaf)
            .iter()
            .take(4)
            .any(|&byte| !is_word(byte));
        let has_body = || {
            has_quote
                && self
                    .states_in(span, mode)
                    .take(4)
                    .any(|step| tables.lexicon.is_body(step.0))
        };
        (tables.recovery.duty(token) == Duty::Value && !tables.lexicon.is_skip(token) && has_body())
            .then_some(Quoted {
                leaf,
                token,
                span,
                mode,
            })
    }

    /// The strings that may lack a quote, if there is a sign that one does: text that is no token, a string over
    /// several lines, or a word right after a string.
    fn suspects(&self, error: usize) -> Vec<Quoted> {
        let (stream, bytes) = (&self.stream, self.stream.scanner.input.bytes);
        let since = self.edits.last().map_or(0, |edit| edit.to.index);
        let is_on_one_line =
            |from: usize, to: usize| !bytes[from..to].iter().any(|&byte| is_line_break(byte));
        let at = stream.span(error).start();
        let leaves = stream
            .before(error + 1)
            .take_while(|&leaf| leaf >= since)
            .take(FARTHEST);
        // What has been taken for the text after a string of three quotes would not have parsed for long.
        let may_be_meant = |back: usize, it: &Quoted| back > AFTER_LONG && self.is_long(*it);
        let quoted = leaves
            .enumerate()
            .filter_map(|(back, leaf)| self.as_quoted(leaf).filter(|it| !may_be_meant(back, it)));
        let mut quoted: Vec<Quoted> = quoted.take(MOST_STRINGS).collect();
        let is_odd = |it: &Quoted| {
            stream.kind(it.leaf) == TokenId::UNKNOWN
                || !is_on_one_line(it.span.start(), it.span.end())
                || bytes.get(it.span.end()).is_some_and(|&byte| is_word(byte))
        };
        let mut later = stream
            .onwards(error)
            .take(FARTHEST)
            .take_while(|&leaf| is_on_one_line(at, stream.span(leaf).start()));
        let has_flaw = later
            .any(|leaf| stream.kind(leaf) == TokenId::UNKNOWN && self.as_quoted(leaf).is_some());
        let Some(odd) = quoted
            .iter()
            .rfind(|it| is_odd(it))
            .map(|it| it.span.start())
            .or(has_flaw.then_some(at))
        else {
            return Vec::new();
        };
        quoted.retain(|it| it.span.start() >= odd || is_on_one_line(it.span.start(), odd));
        quoted
    }

    /// Whether `edit` closes a string at the last place where it could end.
    pub(super) fn lacks_quote(&self, edit: &super::Edit) -> bool {
        self.stream.kind(edit.from.index) == TokenId::UNKNOWN
            && self.as_quoted(edit.from.index).is_some()
    }

    pub(super) fn enter_quotes(&mut self, race: &mut Race) {
        let suspects = if self.stream.is_external() {
            Vec::new()
        } else {
            self.suspects(race.error)
        };
        let Some(line_start) = suspects.last().map(|first| first.span.start()) else {
            return;
        };
        self.stream.scan_from_now_on(race.error);
        race.convincing = Race::new(&self.stream, race.error).convincing;
        let bytes = self.stream.scanner.input.bytes;
        let line_end = |from: usize| {
            from + bytes[from..]
                .iter()
                .take(LONGEST)
                .take_while(|&&byte| !is_line_break(byte))
                .count()
        };
        let line = Span::new(line_start, line_end(suspects[0].span.start()));
        self.habits_at(race.error);
        let known = &mut alloc::vec![None; line.len()];
        let as_written = self.cost_of_text(line, suspects[0].mode, None, known);
        for quoted in suspects {
            let Some(mut state) = self.state_at(quoted.leaf) else {
                continue;
            };
            self.peek(&mut state);
            let start = quoted.span.start();
            if let Some(candidate) = self
                .without_quote(state, quoted)
                .filter(|it| self.takes_next(it.state))
            {
                let rest = [
                    Span::new(line.start(), start),
                    Span::new(start + 1, line.end()),
                ];
                let cost: Cost = rest
                    .iter()
                    .map(|&part| {
                        self.cost_of_text(
                            part,
                            quoted.mode,
                            None,
                            &mut known[part.start() - line.start()..],
                        )
                    })
                    .sum();
                self.enter(
                    Candidate {
                        cost: STRAY + cost - as_written,
                        ..candidate
                    },
                    race,
                );
            }
            for (end, later_lines) in self.ends(quoted, line_end(start)) {
                let Some(mut candidate) = self
                    .ended_at(state, quoted.token, end)
                    .filter(|_| state.cursor.offset() == start)
                else {
                    continue;
                };
                if self.takes_next(candidate.state) {
                    let own = Some((quoted.token, Span::new(start, end)));
                    candidate.cost = LEFT_OUT
                        + LATER_LINE * later_lines
                        + self.cost_of_text(line, quoted.mode, own, known)
                        - as_written;
                    self.enter(candidate, race);
                }
            }
        }
    }

    /// The offset of the last quote of a string's opener, which may have three.
    fn last_quote(&self, quoted: Quoted) -> usize {
        let text = &self.stream.scanner.input.bytes[quoted.span];
        let first = text.iter().position(|&byte| !is_word(byte)).unwrap_or(0);
        let is_triple = text
            .get(first..first + 3)
            .is_some_and(|quotes| quotes == [text[first]; 3]);
        quoted.span.start() + first + if is_triple { 2 } else { 0 }
    }

    /// Whether it opens with three quotes, and so is made for several lines.
    fn is_long(&self, quoted: Quoted) -> bool {
        let up_to_last =
            &self.stream.scanner.input.bytes[quoted.span.start()..=self.last_quote(quoted)];
        matches!(up_to_last, [.., a, b] if a == b)
    }

    /// Where a string could end, each with the count of lines after its first. A long one may end with any line.
    fn ends(&self, quoted: Quoted, line_end: usize) -> Vec<(usize, Cost)> {
        let (bytes, lexicon) = (self.stream.scanner.input.bytes, &self.engine.tables.lexicon);
        let (start, last_quote) = (quoted.span.start(), self.last_quote(quoted));
        let limit = if self.is_long(quoted) {
            start + LONGEST_OF_LINES
        } else {
            line_end
        };
        let (mut ends, mut later_lines) = (Vec::new(), 0);
        for (state, at) in
            self.states_in(Span::new(start, quoted.span.end().min(limit)), quoted.mode)
        {
            let is_place = match bytes.get(at) {
                None => at <= line_end,
                Some(&next) if at > line_end => {
                    is_line_break(next) && !is_line_break(bytes[at - 1])
                }
                Some(&next) => !(is_continuation(next) || is_word(next) && is_word(bytes[at - 1])),
            };
            later_lines += Cost::from(is_place && at > line_end);
            if is_place && at > last_quote && lexicon.accepted(state, bytes, at).is_none() {
                ends.push((at, later_lines));
            }
        }
        ends
    }

    /// Most edits of a string are wrong at once, and are not worth weighing.
    fn takes_next(&mut self, mut state: State) -> bool {
        let (next, _) = self.peek(&mut state);
        self.engine.after(state.config, next).is_ok()
    }

    /// The edit that takes out the quote alone, if one begins the text after `state`.
    fn without_quote(&mut self, state: State, quoted: Quoted) -> Option<Candidate> {
        let (start, mut edited) = (quoted.span.start(), state);
        let is_lone_quote = self.last_quote(quoted) == start
            && !is_line_break(self.stream.scanner.input.bytes[start]);
        (is_lone_quote && state.cursor.offset() == start).then_some(())?;
        edited.cursor = self.stream.at_offset(state.cursor, start + 1);
        Some(Candidate {
            state: edited,
            edited,
            is_weighed: true,
            ..Candidate::new(state, 0)
        })
    }

    pub(super) fn ended_at(
        &mut self,
        state: State,
        token: TokenId,
        end: usize,
    ) -> Option<Candidate> {
        let mut candidate = self.put_in(Candidate::new(state, 0), token)?;
        candidate.edited.cursor = self.stream.at_offset(candidate.edited.cursor, end);
        Some(Candidate {
            state: candidate.edited,
            quotes: Quotes::Closing,
            is_weighed: true,
            ..candidate
        })
    }

    /// The text of `span`, which begins `token`, with the shortest ending.
    pub(super) fn with_quote(&self, token: TokenId, span: Span, mode: ModeId) -> Vec<u8> {
        let (lexicon, mut text) = (
            &self.engine.tables.lexicon,
            self.stream.scanner.input.bytes[span].to_vec(),
        );
        let distances = lexicon.distances_to(token);
        if let Some((state, _)) = self
            .states_in(span, mode)
            .last()
            .filter(|step| distances[step.0.index()] != UNREACHABLE)
        {
            lexicon.walk(state, &distances, &mut text, 0, &mut |_| 0);
        }
        text
    }

    /// The text of `span` as the string `token`, if it is a word that has no meaning without quotes.
    pub(super) fn in_quotes(
        &self,
        span: Span,
        old_token: TokenId,
        token: TokenId,
    ) -> Option<Vec<u8>> {
        let (tables, word) = (self.engine.tables, &self.stream.scanner.input.bytes[span]);
        let [open, close] = **tables.lexicon.spellings.get(token.index())? else {
            return None;
        };
        let is_bare = old_token == TokenId::UNKNOWN
            && word.len() > 1
            && word.iter().all(|&byte| is_word(byte));
        (is_bare && open == close && !is_word(open) && !tables.lexicon.has_modes())
            .then(|| [&[open], word, &[close]].concat())
            .filter(|text| tables.scans_as(text, ModeId::MAIN, token, text.len()))
    }

    /// What it costs to take `line` for the tokens that it scans to, with `string` as one of them. `known` remembers
    /// for each of its offsets whether the value there stands elsewhere too.
    fn cost_of_text(
        &mut self,
        line: Span,
        mode: ModeId,
        string: Option<(TokenId, Span)>,
        known: &mut [Option<bool>],
    ) -> Cost {
        let (tables, bytes) = (self.engine.tables, self.stream.scanner.input.bytes);
        let (mut at, mut cost) = (line.start(), 0);
        // The last token, and its end.
        let mut last: Option<(TokenId, usize)> = None;
        while at < line.end() {
            self.steps += 4;
            let own = string.filter(|string| string.1.start() == at);
            let (token, end) = own.map_or_else(
                || Linked.scan(&mut self.stream.scanner, at, mode),
                |(token, span)| (token, span.end()),
            );
            let (text, kind) = (
                &bytes[at..end.clamp(at + 1, line.end())],
                tables.kind(token),
            );
            if let (Some((previous, end)), Some(habits), false) =
                (last, &self.habits, tables.lexicon.is_skip(kind))
            {
                // The grammar takes it, so it is never as unlikely as a short text would say.
                let most = if costs::is_everyday(tables.recovery.duty(kind)) {
                    20
                } else {
                    55
                };
                cost += costs::of_ratio(habits.of_pair(previous, kind)).min(most);
                cost +=
                    costs::of_ratio(habits.of_gap(previous, Gap::of(&bytes[end..at]), kind, false));
            }
            cost += match tables.recovery.duty(kind) {
                // Blanks at the end of a line are rarer than in a string.
                _ if tables.lexicon.is_skip(kind) && at + text.len() == line.end() => {
                    as_prose(text) + 10
                }
                _ if tables.lexicon.is_skip(kind) => as_prose(text.trim_ascii()),
                _ if own.is_some() && self.stream.is_known(&[text, &text[..1]].concat(), at) => {
                    KNOWN.min(as_prose(&text[1..]))
                }
                _ if own.is_some() || kind == TokenId::UNKNOWN => as_prose(&text[1..]),
                Duty::Value
                    if *known[at - line.start()]
                        .get_or_insert_with(|| self.stream.is_known(text, at)) =>
                {
                    KNOWN.min(as_prose(text))
                }
                Duty::Value if text[0].is_ascii_digit() => as_prose(text),
                Duty::Value if is_word(text[0]) => as_prose(text) + KNOWN / 2,
                Duty::Value => as_prose(text.get(1..text.len() - 1).unwrap_or_default()),
                _ => 0,
            };
            at += text.len();
            last = if tables.lexicon.is_skip(kind) {
                last
            } else {
                Some((kind, at))
            };
        }
        cost
    }
}

/// The cost of `text` inside a string. Brackets mostly pair up there, and a comma seldom ends it.
fn as_prose(text: &[u8]) -> Cost {
    let count = |signs: &[u8]| text.iter().filter(|byte| signs.contains(byte)).count() as Cost;
    let cost = |byte: &u8| {
        if *byte == b' ' || is_word(*byte) {
            25
        } else if *byte == b',' {
            60
        } else {
            45
        }
    };
    text.iter().map(cost).sum::<Cost>()
        + 50 * ((count(b"([{") - count(b")]}")).abs()
            + Cost::from(text.trim_ascii_end().ends_with(b",")))
}
