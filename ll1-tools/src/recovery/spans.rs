//! Maps offsets in a repaired text back to the original.

use crate::writer::Patch;
use alloc::vec::Vec;
use ll1_runtime::Span;

/// Where an edit lies in the original, and in the repaired text.
#[derive(Clone, Copy)]
pub(super) struct EditSpans {
    pub old: Span,
    pub new: Span,
    /// Its index. A change of indentation belongs to the edit that has led to it.
    pub edit: usize,
}

pub(super) fn original_offset(spans: &[EditSpans], offset: usize, is_end: bool) -> usize {
    // At the border of an edit, a start belongs to what follows and an end to what precedes.
    let count = spans.partition_point(|EditSpans { new, .. }| {
        if is_end {
            new.start() < offset
        } else {
            new.start() <= offset
        }
    });
    match count.checked_sub(1).map(|last| spans[last]) {
        None => offset,
        Some(EditSpans { old, new, .. }) if offset >= new.end() => {
            old.end().saturating_add(offset - new.end())
        }
        Some(EditSpans { old, .. }) if is_end => old.end(),
        Some(EditSpans { old, .. }) => old.start(),
    }
}

/// `spans` after the repaired text has been patched too. Changes that touch become one.
pub(super) fn with_patches(spans: Vec<EditSpans>, patches: &[Patch]) -> Vec<EditSpans> {
    let (mut spans, mut patches) = (spans.into_iter().peekable(), patches.iter().peekable());
    let mut merged: Vec<EditSpans> = Vec::new();
    // What takes an offset of the unpatched text to the original, and to the patched text.
    let (mut to_old, mut to_new): (isize, isize) = (0, 0);
    let mut edit = 0;
    while let Some(start) = spans
        .peek()
        .map(|next| next.new)
        .into_iter()
        .chain(patches.peek().map(|next| next.span))
        .map(Span::start)
        .min()
    {
        let (old_start, new_start, mut end) = (
            start.wrapping_add_signed(to_old),
            start.wrapping_add_signed(to_new),
            start,
        );
        let mut owner = None;
        loop {
            if let Some(patch) = patches.next_if(|patch| patch.span.start() <= end) {
                to_new += patch.text.len() as isize - patch.span.len() as isize;
                end = end.max(patch.span.end());
                edit = spans
                    .peek()
                    .filter(|_| patch.is_early)
                    .map_or(edit, |next| next.edit);
            } else if let Some(own) = spans.next_if(|next| next.new.start() <= end) {
                to_old += own.old.len() as isize - own.new.len() as isize;
                (end, edit) = (end.max(own.new.end()), own.edit);
                owner = owner.or(Some(edit));
            } else {
                break;
            }
        }
        let (old, new) = (
            Span::new(old_start, end.wrapping_add_signed(to_old)),
            Span::new(new_start, end.wrapping_add_signed(to_new)),
        );
        merged.push(EditSpans {
            old,
            new,
            edit: owner.unwrap_or(edit),
        });
    }
    merged
}
