//! Turns edits of tokens into leaves and into text, and checks that the text parses.

use super::spans::{EditSpans, original_offset};
use super::{Mistake, Recovery};
use crate::input::Input;
use crate::parsing::explain;
use crate::scanning::{Leaf, Place, Role, Scanner};
use crate::tools::writer::Writer;
use crate::{Fix, Span};
use alloc::vec::Vec;
use core::ops::Range;
use ll1_format::{ModeId, StateId};

/// How much of the following text is looked at to see whether two tokens run together.
const GLANCE: usize = 64;

pub(super) struct Written {
    pub leaves: Vec<Leaf>,
    pub text: Vec<u8>,
    pub spans: Vec<EditSpans>,
}

impl Recovery<'_> {
    /// The input's leaves with the edits made, and the range of them that each edit gave.
    pub(super) fn leaves(&mut self) -> (Vec<Leaf>, Vec<Range<usize>>) {
        let stream = &mut self.stream;
        let mut leaves = Vec::with_capacity(stream.leaves.len() + self.edits.len());
        let (mut ranges, mut cursor) = (Vec::new(), stream.first);
        leaves.extend_from_slice(&stream.leaves[..cursor.index]);
        for edit in &self.edits {
            stream.copy(cursor, edit.from, false, &mut leaves);
            let first = leaves.len();
            stream.copy(edit.from, edit.to, true, &mut leaves);
            cursor = edit.from.moved_to(edit.to);
            for &token in &edit.inserted {
                let role =
                    if stream.scanner.lexicon().is_skip(token) { Role::Skipped } else { Role::Missing };
                leaves.push(Leaf::new(cursor.offset(), token, role, stream.scanner.mode(cursor.place)));
                stream.put_in(&mut cursor, token);
            }
            ranges.push(first..leaves.len());
        }
        let end = stream.at_leaf(cursor, stream.leaves.len() - 1);
        stream.copy(cursor, end, false, &mut leaves);
        leaves.push(Leaf::new(end.offset(), self.engine.tables.end(), Role::Token, ModeId::MAIN));
        (leaves, ranges)
    }

    /// Writes the repaired text, and gives each error its fix.
    ///
    /// The search works on tokens, but an edit can change how the text around it scans. If the
    /// text does not parse for that reason, the repair gives up the input from there on.
    pub(super) fn write(&mut self) -> Written {
        let mut written = self.write_edits();
        for attempt in 0..4 {
            let input = Input::from_bytes(&written.text);
            if self.scans_as_planned(input, &written) {
                break;
            }
            let Some(error) = explain(self.engine.tables, self.entry, input) else { break };
            let offset = original_offset(&written.spans, error.span().start(), false);
            if attempt == 3 {
                // Even the preamble has to go, since it runs into whatever is put after it.
                let index = usize::from(self.stream.scanner.after_mark() > 0);
                self.stream.first = self.stream.at_leaf(self.stream.first, index);
                self.checkpoints[0].state.cursor = self.stream.first;
            }
            self.abandon_from([offset, offset / 2, 0, 0][attempt]);
            written = self.write_edits();
        }
        let original = self.stream.scanner.input.bytes;
        let mut next_edit = written.spans.len();
        for Mistake { error, first_edit } in self.mistakes.iter_mut().rev() {
            if let edits @ [first, ..] = &written.spans[*first_edit..next_edit] {
                let last = edits[edits.len() - 1];
                error.set_fix(fix(
                    original,
                    first.old.join(last.old),
                    &written.text[first.new.join(last.new).range()],
                    self.edits[*first_edit].mended.is_some(),
                ));
            }
            next_edit = *first_edit;
        }
        written
    }

    fn write_edits(&mut self) -> Written {
        let (leaves, ranges) = self.leaves();
        let (tables, original) = (self.engine.tables, self.stream.scanner.input.bytes);
        let (mut writer, mut spans, mut copied) = (Writer::new(tables), Vec::new(), 0);
        writer.text.reserve(original.len() + GLANCE);
        for (index, range) in ranges.iter().enumerate() {
            let span = Span::new(self.edits[index].from.offset(), self.edits[index].to.offset());
            if copied < span.start() {
                let last = leaves[range.start - 1];
                writer.text.extend_from_slice(&original[copied..span.start()]);
                let start = (writer.text.len() - (span.start() - last.start as usize)) as u32;
                writer.last = (range.start > self.stream.first.index).then_some(Leaf { start, ..last });
            }
            let start = writer.text.len();
            for leaf in &leaves[range.end - self.edits[index].inserted.len()..range.end] {
                match self.edits[index].mended.clone() {
                    Some(mended) => writer.push(leaf.token, leaf.mode, &mended),
                    None => writer.push(
                        leaf.token,
                        leaf.mode,
                        self.spelling(leaf.token, leaf.mode).unwrap_or_default(),
                    ),
                }
            }
            let kept_until = self.edits.get(index + 1).map_or(original.len(), |next| next.from.offset());
            if span.end() < kept_until {
                let next = leaves[range.end];
                let glance = leaves[range.end..]
                    .iter()
                    .map(|leaf| leaf.start as usize)
                    .find(|&at| at >= span.end() + GLANCE);
                let follows_word = writer.text.last().is_some_and(u8::is_ascii_alphanumeric)
                    && original[span.end()].is_ascii_alphanumeric();
                writer.separate(
                    next.token,
                    next.mode,
                    &original[span.end()..glance.unwrap_or(kept_until).min(kept_until)],
                    follows_word,
                );
            }
            spans.push(EditSpans { old: span, new: Span::new(start, writer.text.len()) });
            copied = span.end();
        }
        writer.text.extend_from_slice(&original[copied..]);
        let mut written = Written { leaves, text: writer.text, spans };
        self.keep_out_of_preamble(&mut written);
        written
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
        if let Some(longer) = tables.separators(ModeId::MAIN).iter().map(with).find(|longer| is_right(longer))
        {
            let shift = longer.len() - text.len();
            for (index, EditSpans { new, .. }) in spans.iter_mut().enumerate() {
                *new = Span::new(new.start() + if index == 0 { 0 } else { shift }, new.end() + shift);
            }
            *text = longer;
        }
    }

    /// Whether `input`, the repaired text, scans to the planned tokens.
    ///
    /// Far from every edit it must, unless there are modes or a match has run far and failed. So once
    /// the scan is back in step after an edit, it jumps to just before the next.
    fn scans_as_planned(&self, input: Input<'_>, Written { leaves, spans, .. }: &Written) -> bool {
        let mut scanner = Scanner::new(self.engine.tables, input);
        let (mut place, mut index) = (Place::at(scanner.start()), 0);
        if place.offset != self.stream.first.offset() {
            return false;
        }
        let can_jump = self.stream.is_fixed && !self.stream.scanner.is_in_dead_end(0);
        while let Some(leaf) = leaves.get(index) {
            index += 1;
            if !leaf.is_significant() {
                continue;
            }
            let (before, (token, end)) = scanner.take_token(&mut place);
            let span = Span::new(before.offset, end);
            if token != leaf.token {
                return false;
            }
            let (start, passed) =
                (leaf.start as usize, spans.partition_point(|edit| edit.new.start() <= span.start()));
            let is_in_step =
                spans[..passed].last().map_or(span.start() == start, |EditSpans { old, new }| {
                    span.start() >= new.end() && span.start() + old.end() == start + new.end()
                });
            let until = spans.get(passed).map_or(usize::MAX, |edit| edit.old.start().saturating_sub(GLANCE));
            if can_jump && is_in_step && leaf.role == Role::Token && start < until {
                let target = leaves.partition_point(|leaf| leaf.start as usize <= until) - 1;
                if target > index {
                    (index, place.offset) = (target, span.start() + (leaves[target].start as usize - start));
                }
            }
        }
        true
    }
}

/// The fix that puts `new` in place of `span`. In a mended token it is only what changed.
fn fix(original: &[u8], span: Span, new: &[u8], is_mended: bool) -> Fix {
    let old = &original[span];
    let is_boundary =
        |text: &[u8], at: usize| text.get(at).is_none_or(|&byte| !crate::input::text::is_continuation(byte));
    let mut head = if is_mended { old.iter().zip(new).take_while(|(a, b)| a == b).count() } else { 0 };
    while head > 0 && !(is_boundary(old, head) && is_boundary(new, head)) {
        head -= 1;
    }
    let mut tail = if is_mended {
        old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count()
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
