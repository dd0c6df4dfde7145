//! Maps offsets between the original text and the repaired text.

use crate::writer::Patch;
use alloc::vec::Vec;
use ll1_runtime::Span;

/// A stretch of the original text, and the stretch of the repaired text that has taken its place.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub old: Span,
    pub new: Span,
    /// The index of its first edit. A change of indentation belongs to the edit that has led to it.
    pub edit: usize,
}

/// Which end of a span an offset is. At the border of a change, a start belongs to the text after the border,
/// and an end to the text before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Start,
    End,
}

/// The offset in the original text for `offset` in the repaired text.
pub(super) fn original_offset(changes: &[Change], offset: usize, side: Side) -> usize {
    let count = changes.partition_point(|change| {
        change.new.start() < offset || change.new.start() == offset && side == Side::Start
    });
    match changes[..count].last() {
        None => offset,
        Some(Change { old, new, .. }) if offset >= new.end() => {
            old.end().saturating_add(offset - new.end())
        }
        Some(change) if side == Side::End => change.old.end(),
        Some(change) => change.old.start(),
    }
}

/// Moves `spans`, which are in order, to where they are once `patches` have been made.
pub(super) fn shift_by_patches(spans: &mut [Span], patches: &[Patch]) {
    let mut patches = patches.iter().peekable();
    let mut growth = 0;
    let mut shifted = |offset: usize| {
        while let Some(patch) = patches.next_if(|patch| patch.span.start() < offset) {
            growth += patch.growth();
        }
        offset.saturating_add_signed(growth)
    };
    for span in spans {
        let start = shifted(span.start());
        *span = Span::new(start, shifted(span.end()).max(start));
    }
}

/// `changes` after the repaired text has been patched too. Changes and patches that touch become one change.
pub(super) fn with_patches(changes: Vec<Change>, patches: &[Patch]) -> Vec<Change> {
    let mut changes = changes.into_iter().peekable();
    let mut patches = patches.iter().peekable();
    let mut merged: Vec<Change> = Vec::new();
    // What is added to an offset of the unpatched text for the original text, and for the patched text.
    let mut to_old: isize = 0;
    let mut to_new: isize = 0;
    let mut edit = 0;
    loop {
        let next_change = changes.peek().map(|change| change.new.start());
        let next_patch = patches.peek().map(|patch| patch.span.start());
        let Some(start) = next_change.into_iter().chain(next_patch).min() else {
            return merged;
        };
        let old_start = start.wrapping_add_signed(to_old);
        let new_start = start.wrapping_add_signed(to_new);
        let mut end = start;
        let mut first_edit = None;
        loop {
            if let Some(patch) = patches.next_if(|patch| patch.span.start() <= end) {
                to_new += patch.growth();
                end = end.max(patch.span.end());
                if let (Some(next), true) = (changes.peek(), patch.is_early) {
                    edit = next.edit;
                }
            } else if let Some(change) = changes.next_if(|change| change.new.start() <= end) {
                to_old += change.old.len() as isize - change.new.len() as isize;
                end = end.max(change.new.end());
                edit = change.edit;
                first_edit.get_or_insert(edit);
            } else {
                break;
            }
        }
        merged.push(Change {
            old: Span::new(old_start, end.wrapping_add_signed(to_old)),
            new: Span::new(new_start, end.wrapping_add_signed(to_new)),
            edit: first_edit.unwrap_or(edit),
        });
    }
}
