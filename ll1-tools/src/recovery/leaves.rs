//! Gives the leaves of the input with the edits made, from which the tree and the repaired text are built.
//!
//! A token that an edit takes out stays as an error leaf. A token that it puts in is an empty, missing leaf.

use super::edit::Edit;
use super::stream::Cursor;
use super::{Recovery, State};
use alloc::vec::Vec;
use core::ops::Range;
use ll1_format::{ModeId, TokenId};
use ll1_runtime::parsing::Config;
use ll1_runtime::scanning::{Leaf, Role};

pub(super) struct EditedLeaves {
    pub leaves: Vec<Leaf>,
    /// For each edit, the leaves that it takes out and those that it puts in.
    pub ranges: Vec<Range<usize>>,
}

impl Recovery<'_> {
    pub(super) fn edited_leaves(&mut self) -> EditedLeaves {
        self.renew_meter();
        let edits = core::mem::take(&mut self.edits);
        let mut state = State {
            config: Config::new(self.entry),
            cursor: self.stream.first,
        };
        let mut leaves = Vec::with_capacity(self.stream.leaves.len() + 2 * edits.len());
        leaves.extend_from_slice(&self.stream.leaves[..state.cursor.index]);
        let mut ranges = Vec::with_capacity(edits.len());
        for edit in &edits {
            self.copy_leaves(&mut state, edit.from, Role::Token, &mut leaves);
            let first = leaves.len();
            state.cursor = edit.from;
            self.add_edit(state, edit, &mut leaves);
            ranges.push(first..leaves.len());
            state = edit.after;
        }
        self.edits = edits;

        let end = self.stream.at_end(state.cursor);
        self.copy_leaves(&mut state, end, Role::Token, &mut leaves);
        leaves.push(Leaf::new(
            end.offset(),
            self.tables.end(),
            Role::Token,
            ModeId::MAIN,
        ));
        EditedLeaves { leaves, ranges }
    }

    /// Up to `count` of the input's last leaves that have text.
    pub fn last_leaves(&mut self, count: usize) -> Vec<Leaf> {
        let in_context;
        let leaves = if self.tables.lexicon.has_fixed_boundaries {
            &self.stream.leaves
        } else {
            in_context = self.edited_leaves().leaves;
            &in_context
        };
        let pairs = leaves[self.stream.first.index..].windows(2).rev();
        let with_text = pairs.filter(|pair| pair[0].start < pair[1].start);
        let mut last: Vec<Leaf> = with_text.map(|pair| pair[0]).take(count).collect();
        last.reverse();
        last
    }

    /// Appends the leaves of `edit`, which starts at `state`.
    fn add_edit(&mut self, mut state: State, edit: &Edit, leaves: &mut Vec<Leaf>) {
        let mut place = edit.from.place;
        if edit.retyped.is_some() {
            let mode = self.stream.scanner.mode(place);
            leaves.push(Leaf::new(place.offset, TokenId::UNKNOWN, Role::Error, mode));
        } else {
            self.copy_leaves(&mut state, edit.after.cursor, Role::Error, leaves);
        }
        for &token in &edit.inserted {
            let role = if self.tables.lexicon.is_skip(token) {
                Role::Skipped
            } else {
                Role::Missing
            };
            let mode = self.stream.scanner.mode(place);
            leaves.push(Leaf::new(edit.span().end(), token, role, mode));
            self.stream.scanner.put_in(&mut place, token);
        }
    }

    /// Appends the leaves from `state` up to `to`. The tokens get `role`. With `Role::Error` they open nothing.
    fn copy_leaves(&mut self, state: &mut State, to: Cursor, role: Role, leaves: &mut Vec<Leaf>) {
        let lexicon = &self.tables.lexicon;
        let stream = &mut self.stream;
        let first = leaves.len();
        while state.cursor.position() < to.position() {
            if stream.is_on_leaves(state.cursor) {
                leaves.extend_from_slice(&stream.leaves[state.cursor.index..to.index]);
                break;
            }
            let (token, after) = stream.scan(&mut self.engine, state, Some(leaves));
            // At the end of the input, a DEDENT that is taken out would only come again.
            let is_last = stream.is_at_end(state.cursor)
                && (role == Role::Error || !lexicon.is_layout(token));
            if is_last || state.cursor.position() >= to.position() {
                let is_wanted =
                    |leaf: &Leaf| (leaf.start as usize) < to.offset() || leaf.is_significant();
                leaves.truncate(first + leaves[first..].partition_point(is_wanted));
                break;
            }
            let mode = stream.scanner.mode(state.cursor.place);
            leaves.push(Leaf::new(state.cursor.offset(), token, Role::Token, mode));
            if role == Role::Error {
                state.cursor = stream.take_out(state.cursor, token, after);
                continue;
            }
            state.cursor = after;
            if !lexicon.has_fixed_boundaries {
                state.config = self
                    .engine
                    .after(state.config, token)
                    .unwrap_or(state.config);
            }
        }
        if role == Role::Error {
            for leaf in leaves[first..]
                .iter_mut()
                .filter(|leaf| leaf.is_significant())
            {
                leaf.role = Role::Error;
            }
        }
    }
}
