//! Turns edits of tokens into leaves and into text, and checks that the text parses.

use super::spans::{EditSpans, original_offset, with_patches};
use super::{Mistake, Recovery, State};
use crate::sample::short_sample;
use crate::spelling::Spell;
use crate::writer::{Patch, Spacing, Writer, line_break_of, patched};
use alloc::vec::Vec;
use core::ops::Range;
use ll1_format::{Duty, Input, ModeId, StateId, TokenId};
use ll1_runtime::parsing::{Config, explain};
use ll1_runtime::scanning::{Leaf, Place, Role, Scanner};
use ll1_runtime::{ErrorKind, Fix, Span};

/// How much of the following text is looked at to see whether two tokens run together.
const GLANCE: usize = 64;

pub(super) struct Written {
    pub leaves: Vec<Leaf>,
    pub text: Vec<u8>,
    pub spans: Vec<EditSpans>,
}

impl Recovery<'_> {
    /// The input's leaves with the edits made, and the range of them that each edit gave.
    pub(crate) fn leaves(&mut self) -> (Vec<Leaf>, Vec<Range<usize>>) {
        let Recovery { stream, engine, .. } = self;
        let mut leaves = Vec::with_capacity(stream.leaves.len() + self.edits.len());
        let (mut ranges, mut state) = (
            Vec::new(),
            State {
                config: Config::new(self.entry),
                cursor: stream.first,
            },
        );
        leaves.extend_from_slice(&stream.leaves[..state.cursor.index]);
        for edit in &self.edits {
            stream.copy(engine, &mut state, edit.from, false, &mut leaves);
            let first = leaves.len();
            state.cursor = edit.from;
            if edit.mended.is_some() && !stream.is_fixed {
                leaves.push(Leaf::new(
                    edit.from.offset(),
                    TokenId::UNKNOWN,
                    Role::Error,
                    stream.scanner.mode(edit.from.place),
                ));
            } else {
                stream.copy(engine, &mut state, edit.to, true, &mut leaves);
            }
            // Dropping all the rest closes nothing.
            let open = if stream.is_at_end(edit.to) {
                edit.from
            } else {
                state.cursor
            };
            state.cursor = open.moved_to(edit.to);
            for &token in &edit.inserted {
                let (place, lexicon) = (&mut state.cursor.place, stream.scanner.lexicon());
                let role = if lexicon.is_skip(token) {
                    Role::Skipped
                } else {
                    Role::Missing
                };
                leaves.push(Leaf::new(
                    place.offset,
                    token,
                    role,
                    stream.scanner.mode(*place),
                ));
                stream.scanner.put_in(place, token);
                if !lexicon.has_fixed_boundaries {
                    state.config = engine.after(state.config, token).unwrap_or(state.config);
                }
            }
            ranges.push(first..leaves.len());
        }
        let end = stream.at_end(state.cursor);
        stream.copy(engine, &mut state, end, false, &mut leaves);
        leaves.push(Leaf::new(
            end.offset(),
            engine.tables.end(),
            Role::Token,
            ModeId::MAIN,
        ));
        (leaves, ranges)
    }

    /// Writes the repaired text, and gives each error its fix.
    ///
    /// The search works on tokens, but an edit can change how the text around it scans. If the
    /// text does not parse for that reason, the repair gives up the input from there on.
    pub(super) fn write(&mut self) -> Written {
        let (mut written, tables) = (self.write_edits(), self.engine.tables);
        for attempt in 0..5 {
            let input = Input::from_bytes(&written.text);
            if self.stream.is_fixed && self.scans_as_planned(input, &written)
                || (self.stream.accepts)(tables, self.entry, input)
            {
                break;
            }
            let Some(error) = explain(tables, self.entry, input) else {
                break;
            };
            let offset = original_offset(&written.spans, error.span().start(), false);
            if attempt == 3 {
                // Even the preamble has to go, since it runs into whatever is put after it.
                let index = usize::from(self.stream.scanner.after_mark() > 0);
                self.stream.first = self.stream.at_leaf(self.stream.first, index);
                self.checkpoints[0].state.cursor = self.stream.first;
            }
            if let (4, [only]) = (attempt, &mut written.spans[..]) {
                // In the shortest sentence one token hides another.
                written
                    .text
                    .splice(only.new.range(), short_sample(tables, self.entry));
                only.new = Span::new(only.new.start(), written.text.len());
                break;
            }
            self.abandon_from([offset, offset / 2, 0, 0, 0][attempt]);
            written = self.write_edits();
        }
        let (original, mut spans) = (self.stream.scanner.input.bytes, &written.spans[..]);
        for Mistake { error, first_edit } in self.mistakes.iter_mut().rev() {
            let own;
            (spans, own) = spans.split_at(spans.partition_point(|spans| spans.edit < *first_edit));
            if let (Some(first), Some(last)) = (own.first(), own.last()) {
                let new = &written.text[first.new.join(last.new).range()];
                error.set_fix(fix(
                    original,
                    first.old.join(last.old),
                    new,
                    self.edits[first.edit].mended.is_some(),
                ));
            }
        }
        // An error whose edit touches that of the one before has become a part of that fix.
        let mut is_first = true;
        self.mistakes.retain(|it| {
            core::mem::take(&mut is_first)
                || it.error.fix().is_some()
                || it.error.kind() == ErrorKind::TooManyErrors
        });
        written
    }

    fn write_edits(&mut self) -> Written {
        let (leaves, ranges) = self.leaves();
        let (tables, original) = (self.engine.tables, self.stream.scanner.input.bytes);
        let (mut writer, mut spans, mut copied) = (Writer::new(tables), Vec::new(), 0);
        let mut patches: Vec<Patch> = Vec::new();
        writer.text.reserve(original.len() + GLANCE);
        writer.line_break = line_break_of(original);
        for (index, range) in ranges.iter().enumerate() {
            let span = Span::new(
                self.edits[index].from.offset(),
                self.edits[index].to.offset(),
            );
            writer.copy(original, &leaves[copied..range.start], span.start());
            writer.last = writer
                .last
                .filter(|_| range.start > self.stream.first.index);
            let start = writer.text.len();
            for leaf in &leaves[range.end - self.edits[index].inserted.len()..range.end] {
                if let Some(blanks) = self.stream.own_line(&self.edits[index], leaf.token) {
                    writer.start_line(leaf.mode, &original[blanks]);
                }
                match self.edits[index].mended.clone() {
                    Some(mended) => writer.push_mended(leaf.token, leaf.mode, &mended),
                    None => writer.push(
                        leaf.token,
                        leaf.mode,
                        &self.as_the_author_spells(*leaf, self.edits[index].from.index),
                    ),
                }
            }
            let kept_until = self
                .edits
                .get(index + 1)
                .map_or(original.len(), |next| next.from.offset());
            if span.end() < kept_until {
                let next = leaves[range.end];
                let glance = leaves[range.end..]
                    .iter()
                    .map(|leaf| leaf.start as usize)
                    .find(|&at| at >= span.end() + GLANCE);

                writer.separate(
                    next.token,
                    next.mode,
                    &original[span.end()..glance.unwrap_or(kept_until).min(kept_until)],
                );
                patches.extend(surplus_blank(&writer, original, span, start, next));
            }
            spans.push(EditSpans {
                old: span,
                new: Span::new(start, writer.text.len()),
                edit: index,
            });
            copied = range.end;
        }
        writer.copy(original, &leaves[copied..leaves.len() - 1], original.len());
        patches.extend(writer.realignment());
        patches.sort_by_key(|patch| patch.span);
        let mut written = Written {
            leaves,
            text: patched(writer.text, &patches),
            spans: with_patches(spans, &patches),
        };
        self.keep_out_of_preamble(&mut written);
        written
    }

    /// The text of a token that is put in at the leaf `index`. Where case is free, it has that of a keyword nearby.
    fn as_the_author_spells(&mut self, Leaf { token, mode, .. }: Leaf, index: usize) -> Vec<u8> {
        let text = self.spelling(token, mode).unwrap_or_default().to_vec();
        let (stream, tables) = (&self.stream, self.engine.tables);
        let mut near = stream
            .before(index)
            .take(GLANCE)
            .chain(stream.onwards(index).take(GLANCE));
        let model = near
            .find(|&leaf| tables.recovery.duty(stream.kind(leaf)) == Duty::Keyword)
            .filter(|_| tables.literal(token).is_some());
        let cased = model.map(|leaf| {
            if stream.text(leaf).iter().any(u8::is_ascii_lowercase) {
                text.to_ascii_lowercase()
            } else {
                text.to_ascii_uppercase()
            }
        });
        cased
            .filter(|cased| *cased != text && tables.scans_as(cased, mode, token, cased.len()))
            .unwrap_or(text)
    }

    /// An edit at the very start must not make its text a preamble, or a part of one.
    fn keep_out_of_preamble(&self, Written { text, spans, .. }: &mut Written) {
        let (tables, start) = (self.engine.tables, self.stream.first.offset());
        let is_right = |text: &[u8]| Scanner::new(tables, Input::from_bytes(text)).start() == start;
        if tables.lexicon.preamble == StateId::DEAD
            || spans.first().is_none_or(|first| first.old.start() != start)
            || is_right(text)
        {
            return;
        }
        let with = |separator: &Vec<u8>| [&text[..start], separator, &text[start..]].concat();
        if let Some(longer) = tables
            .separators(ModeId::MAIN)
            .iter()
            .map(with)
            .find(|longer| is_right(longer))
        {
            let shift = longer.len() - text.len();
            for (index, EditSpans { new, .. }) in spans.iter_mut().enumerate() {
                *new = Span::new(
                    new.start() + if index == 0 { 0 } else { shift },
                    new.end() + shift,
                );
            }
            *text = longer;
        }
    }

    /// Gives each error a fix in words, since an external lexer's tokens cannot be written.
    pub(super) fn describe_edits(&mut self) {
        let (tables, original) = (self.engine.tables, self.stream.scanner.input.bytes);
        for Mistake { error, first_edit } in &mut self.mistakes {
            let Some(edit) = self.edits.get(*first_edit) else {
                continue;
            };
            let inserted: Vec<_> = edit
                .inserted
                .iter()
                .map(|token| &tables.terminals[token.index()])
                .collect();
            error.set_fix(Fix::of_tokens(
                original,
                Span::new(edit.from.offset(), edit.to.offset()),
                &inserted,
            ));
        }
    }

    /// Whether `input`, the repaired text, scans to the planned tokens.
    ///
    /// Far from every edit it must, unless a match has run far and failed. So once
    /// the scan is back in step after an edit, it jumps to just before the next.
    fn scans_as_planned(&self, input: Input<'_>, Written { leaves, spans, .. }: &Written) -> bool {
        let mut scanner = Scanner::new(self.engine.tables, input);
        let (mut place, mut index) = (Place::at(scanner.start()), 0);
        if place.offset != self.stream.first.offset() {
            return false;
        }
        let can_jump = !self.stream.scanner.is_in_dead_end(0);
        while let Some(leaf) = leaves.get(index) {
            index += 1;
            if !leaf.is_significant() {
                continue;
            }
            let (before, (token, end)) = scanner.take_token(&mut place);
            let span = Span::new(before.offset, end);
            if token != leaf.token && scanner.lexicon().candidates_of(&token)[0] != leaf.token {
                return false;
            }
            let (start, passed) = (
                leaf.start as usize,
                spans.partition_point(|edit| edit.new.start() <= span.start()),
            );
            let is_in_step = spans[..passed].last().map_or(
                span.start() == start,
                |EditSpans { old, new, .. }| {
                    span.start() >= new.end() && span.start() + old.end() == start + new.end()
                },
            );
            let until = spans
                .get(passed)
                .map_or(usize::MAX, |edit| edit.old.start().saturating_sub(GLANCE));
            if can_jump && is_in_step && leaf.role == Role::Token && start < until {
                let target = leaves.partition_point(|leaf| leaf.start as usize <= until) - 1;
                if target > index {
                    (index, place.offset) = (
                        target,
                        span.start() + (leaves[target].start as usize - start),
                    );
                }
            }
        }
        true
    }
}

/// The blank that a deletion has left beside another, or before a token that takes none. `start` is where the edit
/// begins in the text that is written, and `next` the leaf after it.
fn surplus_blank(
    writer: &Writer,
    original: &[u8],
    deleted: Span,
    start: usize,
    next: Leaf,
) -> Option<Patch> {
    let is_deletion = !deleted.is_empty() && writer.text.len() == start;
    let is_after_blank = writer.last.is_some_and(|last| last.role == Role::Skipped)
        && matches!(writer.text[..], [.., before, b' '] if !before.is_ascii_whitespace());
    let is_tight = Spacing::of(writer.tables, writer.tables.kind(next.token)).is_tight_before
        && b",;)]}".contains(&original[deleted.end()]);
    let is_before_blank =
        next.role == Role::Skipped && original[deleted.end()].is_ascii_whitespace();
    (is_deletion && is_after_blank && (is_before_blank || is_tight)).then(|| Patch {
        span: Span::new(start - 1, start),
        text: Vec::new(),
        is_early: false,
    })
}

/// The fix that puts `new` in place of `span`. In a mended token it is only what changed.
fn fix(original: &[u8], span: Span, new: &[u8], is_mended: bool) -> Fix {
    let old = &original[span];
    let is_boundary = |text: &[u8], at: usize| {
        text.get(at)
            .is_none_or(|&byte| !ll1_runtime::input::text::is_continuation(byte))
    };
    let mut head = if is_mended {
        old.iter().zip(new).take_while(|(a, b)| a == b).count()
    } else {
        0
    };
    while head > 0 && !(is_boundary(old, head) && is_boundary(new, head)) {
        head -= 1;
    }
    let mut tail = if is_mended {
        old[head..]
            .iter()
            .rev()
            .zip(new[head..].iter().rev())
            .take_while(|(a, b)| a == b)
            .count()
    } else {
        0
    };
    while !is_boundary(old, old.len() - tail) {
        tail -= 1;
    }
    Fix::new(
        original,
        Span::new(span.start() + head, span.end() - tail),
        new[head..new.len() - tail].to_vec(),
    )
}
