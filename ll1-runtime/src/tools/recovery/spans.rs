//! Maps offsets in a repaired text back to the original.

use crate::Span;

/// Where an edit lies in the original, and in the repaired text.
#[derive(Clone, Copy)]
pub(super) struct EditSpans {
    pub old: Span,
    pub new: Span,
}

pub(super) fn original_offset(spans: &[EditSpans], offset: usize, is_end: bool) -> usize {
    // At the border of an edit, a start belongs to what follows and an end to what precedes.
    let count = spans.partition_point(
        |EditSpans { new, .. }| if is_end { new.start() < offset } else { new.start() <= offset },
    );
    match count.checked_sub(1).map(|last| spans[last]) {
        None => offset,
        Some(EditSpans { old, new }) if offset >= new.end() => old.end() + (offset - new.end()),
        Some(EditSpans { old, .. }) if is_end => old.end(),
        Some(EditSpans { old, .. }) => old.start(),
    }
}
