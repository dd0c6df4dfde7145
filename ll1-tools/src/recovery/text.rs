//! Writes the repaired text, checks that it parses, and gives each error its fix.
//!
//! The search works on tokens, but an edit can change how the text around it scans. If the text does not parse
//! for that reason, the repair gives up the input from there on.

use super::Recovery;
use super::edit::Edit;
use super::leaves::EditedLeaves;
use super::reader::first_error;
use super::spans::{Change, Side, original_offset, shift_by_patches, with_patches};
use crate::sample::short_sample;
use crate::spelling::{scans_as, separators};
use crate::writer::{Writer, patched};
use alloc::vec::Vec;
use ll1_format::{Input, ModeId, StateId, TokenRole};
use ll1_runtime::scanning::{Leaf, Place, Scanner};
use ll1_runtime::{ErrorKind, Fix, Span};

/// How many bytes after an edit are looked at to see whether two tokens run together, and how many tokens on
/// each side of it to see how the author writes keywords.
const GLANCE: usize = 64;

/// The repaired input.
pub(super) struct Written {
    pub leaves: Vec<Leaf>,
    pub text: Vec<u8>,
    pub changes: Vec<Change>,
    /// The stretches of `text` that nobody wrote, in order.
    pub invented: Vec<Span>,
}

/// How much of the input is given up if the repaired text does not parse.
#[derive(Clone, Copy, PartialEq)]
enum Sacrifice {
    FromError,
    FromHalfway,
    All,
    /// Even the preamble, which runs into whatever is put after it.
    Preamble,
    /// In the shortest sentence one token hides another, so the text becomes a sample.
    ShortestSentence,
}

impl Recovery<'_> {
    pub(super) fn write(&mut self) -> Written {
        use Sacrifice::*;
        let mut written = self.write_edits();
        for sacrifice in [FromError, FromHalfway, All, Preamble, ShortestSentence] {
            let input = Input::from_bytes(&written.text);
            if self.scans_as_planned(input, &written)
                || (self.stream.accepts)(self.tables, self.entry, input)
            {
                break;
            }
            // With no mistake there is no edit to blame, and the caller reports the limit that the parser has met.
            if self.mistakes.list.is_empty() {
                break;
            }
            let Some(error) = first_error(self.tables, self.entry, input) else {
                break;
            };
            let offset = original_offset(&written.changes, error.span().start(), Side::Start);
            match (sacrifice, &mut written.changes[..]) {
                (FromError, _) => self.abandon_from(offset),
                (FromHalfway, _) => self.abandon_from(offset / 2),
                (ShortestSentence, [only]) => {
                    let sample = short_sample(self.tables, self.entry);
                    written.text.splice(only.new.range(), sample);
                    only.new = Span::new(only.new.start(), written.text.len());
                    written.invented = alloc::vec![only.new];
                    break;
                }
                (Preamble, _) => {
                    let index = usize::from(self.stream.scanner.after_mark() > 0);
                    self.stream.first = self.stream.at_leaf(self.stream.first, index);
                    self.checkpoints[0].state.cursor = self.stream.first;
                    self.abandon_from(0);
                }
                _ => self.abandon_from(0),
            }
            written = self.write_edits();
        }
        self.add_fixes(&written);
        written
    }

    /// Whether `input`, the repaired text, surely scans to the planned tokens. This spares parsing it.
    ///
    /// Where scanning needs no context, and no match has run far and failed, only the text near a change can scan
    /// in a new way. So only that text is scanned.
    fn scans_as_planned(
        &self,
        input: Input<'_>,
        Written {
            leaves, changes, ..
        }: &Written,
    ) -> bool {
        let mut scanner = Scanner::new(self.tables, input);
        let mut place = Place::at(scanner.start());
        let is_simple = self.stream.is_context_free && !self.stream.scanner.is_in_dead_end(0);
        let is_modest = self.edits.iter().all(|edit| {
            edit.is_modest && !self.stream.is_at_end(edit.after.cursor) || !edit.deletes()
        });
        if !is_simple || !is_modest || place.offset != self.stream.first.offset() {
            return false;
        }
        let mut index = self.stream.first.index;
        for Change { old, new, .. } in changes {
            let far_before =
                leaves.partition_point(|leaf| leaf.start as usize + GLANCE < old.start());
            if far_before > index + 1 {
                if original_offset(changes, place.offset, Side::End) != leaves[index].start as usize
                {
                    return false;
                }
                index = far_before - 1;
                place.offset = new.start() - (old.start() - leaves[index].start as usize);
            }
            while index < leaves.len() && leaves[index].start as usize <= old.end() + GLANCE {
                let Some(skipped) = leaves[index..]
                    .iter()
                    .position(|leaf| leaf.is_significant())
                else {
                    return false;
                };
                let (_, (token, _)) = scanner.take_token(&mut place);
                if token != leaves[index + skipped].token {
                    return false;
                }
                index += skipped + 1;
            }
        }
        leaves.get(index).is_none_or(|leaf| {
            original_offset(changes, place.offset, Side::End) == leaf.start as usize
        })
    }

    fn write_edits(&mut self) -> Written {
        let EditedLeaves { leaves, ranges } = self.edited_leaves();
        let original = self.stream.bytes();
        let edits = core::mem::take(&mut self.edits);
        let mut writer = Writer::for_repair(self.tables, original);
        let mut changes: Vec<Change> = Vec::new();
        let mut invented = Vec::new();
        let mut copied = 0;
        for (index, (edit, range)) in edits.iter().zip(ranges).enumerate() {
            let mut old = edit.span();
            writer.copy(original, &leaves[copied..range.start], old.start());
            if range.start <= self.stream.first.index {
                writer.forget_last_token();
            }
            let is_after_kept_text = changes
                .last()
                .is_none_or(|last| last.old.end() + 1 < old.start())
                && old.start() > self.stream.first.offset() + 1;
            copied = range.end;

            let mut start = writer.text.len();
            let inserted = &leaves[range.end - edit.inserted.len()..range.end];
            let made_up_from = self.write_insertion(&mut writer, edit, inserted);
            let kept_until = edits
                .get(index + 1)
                .map_or(original.len(), |next| next.from.offset());
            if old.end() < kept_until {
                let starts = leaves[range.end..].iter().map(|leaf| leaf.start as usize);
                let glance_end = starts
                    .take_while(|&at| at < kept_until)
                    .find(|&at| at >= old.end() + GLANCE);
                let rest = &original[old.end()..glance_end.unwrap_or(kept_until)];
                let next = leaves[range.end];
                if edit.retyped.is_some() && inserted.len() == 1 {
                    writer.keep_apart(next.token, next.mode, rest);
                } else {
                    writer.separate(next.token, next.mode, rest);
                }
                let is_deletion = !old.is_empty() && writer.text.len() == start;
                if is_deletion && is_after_kept_text && writer.drop_surplus_blank(next, rest) {
                    old = Span::new(old.start() - 1, old.end());
                    start -= 1;
                }
            }
            if let Some(from) = made_up_from {
                invented.push(Span::new(from, writer.text.len()));
            }
            changes.push(Change {
                old,
                new: Span::new(start, writer.text.len()),
                edit: index,
            });
        }
        self.edits = edits;
        writer.copy(original, &leaves[copied..leaves.len() - 1], original.len());

        let patches = writer.realignment();
        shift_by_patches(&mut invented, &patches);
        let mut written = Written {
            leaves,
            text: patched(writer.text, &patches),
            changes: with_patches(changes, &patches),
            invented,
        };
        self.keep_out_of_preamble(&mut written);
        written
    }

    /// Writes the tokens that `edit` puts in. Gives the offset of the first that the author has not typed at all.
    fn write_insertion(
        &mut self,
        writer: &mut Writer,
        edit: &Edit,
        inserted: &[Leaf],
    ) -> Option<usize> {
        let mut made_up_from = None;
        for (index, leaf) in inserted.iter().enumerate() {
            let retyped = edit.retyped.as_ref().filter(|_| index == 0);
            match retyped {
                Some(text) if self.tables.literal(leaf.token).is_none() => {
                    writer.push_in_place(leaf.token, leaf.mode, text);
                }
                Some(_) => writer.push_in_place(leaf.token, leaf.mode, &self.text_for(*leaf, edit)),
                None => {
                    made_up_from.get_or_insert(writer.text.len());
                    if let Some(blanks) = self.stream.closer_indent(edit) {
                        writer.start_line(leaf.mode, &self.stream.bytes()[blanks]);
                    }
                    writer.push(leaf.token, leaf.mode, &self.text_for(*leaf, edit));
                }
            }
        }
        made_up_from
    }

    /// The text of a token that `edit` puts in. Where the case is free, it is that of a keyword nearby.
    fn text_for(&mut self, Leaf { token, mode, .. }: Leaf, edit: &Edit) -> Vec<u8> {
        let text = self.spelling(token, mode).unwrap_or_default().to_vec();
        if !self.tables.is_word(token) {
            return text;
        }
        let stream = &self.stream;
        let before = stream.before(edit.from.index).take(GLANCE);
        let mut near = before.chain(stream.onwards(edit.from.index).take(GLANCE));
        let Some(model) = near.find(|&leaf| self.tables.is_word(stream.kind(leaf))) else {
            return text;
        };
        let cased = if stream.bytes()[stream.span(model)]
            .iter()
            .any(u8::is_ascii_lowercase)
        {
            text.to_ascii_lowercase()
        } else {
            text.to_ascii_uppercase()
        };
        if cased != text && scans_as(self.tables, &cased, mode, token, cased.len()) {
            return cased;
        }
        text
    }

    /// An edit at the very start must not make its text a preamble, or a part of one. This puts a separator first.
    fn keep_out_of_preamble(&self, written: &mut Written) {
        let start = self.stream.first.offset();
        let is_right =
            |text: &[u8]| Scanner::new(self.tables, Input::from_bytes(text)).start() == start;
        let is_at_start = written
            .changes
            .first()
            .is_some_and(|first| first.old.start() == start);
        if self.tables.lexicon.preamble == StateId::DEAD || !is_at_start || is_right(&written.text)
        {
            return;
        }
        for separator in separators(self.tables, ModeId::MAIN) {
            let longer = [&written.text[..start], &separator, &written.text[start..]].concat();
            if is_right(&longer) {
                let spans = written.changes.iter_mut().map(|change| &mut change.new);
                for span in spans.chain(&mut written.invented) {
                    *span = Span::new(span.start() + separator.len(), span.end() + separator.len());
                }
                written.changes[0].new = Span::new(start, written.changes[0].new.end());
                written.text = longer;
                return;
            }
        }
    }

    /// Gives each mistake one fix for all of its changes, unless one of its edits is not modest. A mistake whose
    /// edits touch those of the mistake before it has no changes, and becomes a part of that mistake.
    fn add_fixes(&mut self, written: &Written) {
        let mut changes = &written.changes[..];
        let mut edits = &self.edits[..];
        let mut mistakes = core::mem::take(&mut self.mistakes.list);
        while let Some(mut mistake) = mistakes.pop() {
            let first = changes.partition_point(|change| change.edit < mistake.first_edit);
            let own_changes = &changes[first..];
            if let (Some(first_change), Some(last_change)) =
                (own_changes.first(), own_changes.last())
            {
                let (earlier, own_edits) = edits.split_at(mistake.first_edit);
                let old = first_change.old.join(last_change.old);
                let new = &written.text[first_change.new.join(last_change.new).range()];
                let has_remedy = mistake.error.kind() != ErrorKind::TooAmbiguous;
                if has_remedy && own_edits.iter().all(|edit| edit.is_modest) {
                    mistake.error.set_fix(self.fix(old, new, own_edits));
                }
                changes = &changes[..first];
                edits = earlier;
            } else if !mistakes.is_empty() && mistake.error.kind() != ErrorKind::TooManyErrors {
                continue;
            }
            self.mistakes.list.push(mistake);
        }
        self.mistakes.list.reverse();
    }

    /// The fix by which `edits` put the text `new` in place of the span `old`.
    fn fix(&self, old: Span, new: &[u8], edits: &[Edit]) -> Fix {
        let original = self.stream.bytes();
        let lexicon = &self.tables.lexicon;
        let only_indents = |edit: &Edit| {
            let is_indent = |token| {
                lexicon
                    .indentation
                    .is_some_and(|layout| token == layout.indent || token == layout.dedent)
            };
            edit.span().is_empty() && edit.inserted.iter().copied().all(is_indent)
        };
        let first = &edits[0];
        let first_role = first
            .inserted
            .first()
            .map(|&token| self.tables.recovery.role(token));
        let changes_inside_token = first.retyped.is_some()
            && (first_role == Some(TokenRole::Value) || original[old] == *new.trim_ascii());
        let fix = if edits.iter().all(only_indents) {
            Fix::of_indentation(original, old, new.to_vec())
        } else if changes_inside_token {
            Fix::of_difference(original, old, new)
        } else {
            Fix::new(original, old, new.to_vec())
        };
        let is_several = edits.len() > 1 && edits.iter().all(|edit| !edit.is_paired);
        fix.with_guess(is_several || edits.iter().any(|edit| edit.is_guess))
    }
}
