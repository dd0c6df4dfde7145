//! Reads off the indentation how much should be open at the start of a line.
//!
//! Two lines are *siblings* if they are indented alike, and no line between them is indented less. The same
//! brackets and blocks should be open at both. That is tested by feeding the first token of the earlier line at the
//! later line, and comparing how many tokens are then needed to finish the input. In
//!
//! ```text
//! a {
//!     b
//! c
//! ```
//!
//! the line `c` is *askew*: one more token is needed there than at `a`. An edit pays for each line that it leaves
//! askew, so the missing `}` is put in before `c`, however much later the error is. A text without indentation
//! has no landmarks.

use super::Recovery;
use super::lines::Line;
use super::progress::Stop;
use super::stream::{Cursor, State};
use alloc::vec::Vec;
use ll1_format::{TokenId, TokenRole};

/// The leaves that are looked at on each side of an error. For an error at the end of the input, all the text
/// since the last edit is looked at.
const REACH: usize = 700;
/// The most landmarks on each side of an error, and the most after it with the same indentation.
const MOST_LANDMARKS: usize = 5;
const MOST_PER_LEVEL: usize = 2;

/// A line at which the parse should be as deep as at an earlier sibling.
#[derive(Clone, Copy)]
pub(super) struct Landmark {
    /// The end of the last token before the line.
    pub offset: usize,
    pub sibling: Sibling,
}

/// The first line of a row of siblings.
#[derive(Clone, Copy)]
pub(super) struct Sibling {
    /// The end of the last token before the line.
    pub offset: usize,
    /// The first token of the line.
    token: TokenId,
    /// The fewest tokens that finish the input after `token`.
    depth: u32,
}

/// A row of siblings that the next line may continue.
struct Level {
    indent: usize,
    first: Sibling,
    /// The state before the first line.
    state: State,
    /// The offset and the depth of the latest line.
    latest_offset: usize,
    latest_depth: Option<u32>,
}

impl Recovery<'_> {
    /// The lines before `error` that are askew, and then the next siblings of the lines around it.
    pub(super) fn landmarks(&mut self, error: Cursor) -> Vec<Landmark> {
        let mut next = error.index.saturating_sub(REACH);
        if self.stream.is_at_end(error) {
            next = 0;
        }
        let start = self.checkpoint_before(self.stream.span(next).start());
        let mut state = self.checkpoints[start].state;
        next = next.max(state.cursor.index);

        let last_leaf = self.stream.leaves.len() - 1;
        let mut levels: Vec<Level> = Vec::new();
        let mut landmarks: Vec<Landmark> = Vec::new();
        let mut is_indented = false;
        while let Some(line) = self
            .stream
            .next_line(&mut next, last_leaf.min(error.index + 1))
        {
            if self.advance(&mut state, line.offset) != Stop::Reached {
                break;
            }
            is_indented |= line.indent > 0;
            levels.truncate(levels.partition_point(|level| level.indent <= line.indent));
            match levels.last_mut() {
                Some(level) if level.indent == line.indent => {
                    self.compare(level, &line, state, &mut landmarks);
                }
                _ => levels.extend(self.new_level(&line, state)),
            }
        }
        landmarks.drain(..landmarks.len().saturating_sub(MOST_LANDMARKS));

        let most = landmarks.len() + MOST_LANDMARKS;
        let mut next = error.index + 1;
        let mut on_level = 0;
        while let Some(line) = self
            .stream
            .next_line(&mut next, last_leaf.min(error.index + REACH))
        {
            is_indented |= line.indent > 0;
            while levels
                .last()
                .is_some_and(|level| level.indent > line.indent)
            {
                levels.pop();
                on_level = 0;
            }
            let Some(level) = levels.last() else { break };
            let is_due = level.indent == line.indent
                && on_level < MOST_PER_LEVEL
                && level.latest_depth == Some(level.first.depth);
            if is_due && landmarks.len() < most && self.begins_item(level, &line) {
                on_level += 1;
                landmarks.push(Landmark {
                    offset: line.offset,
                    sibling: level.first,
                });
            }
        }
        if !is_indented {
            landmarks.clear();
        }
        landmarks
    }

    /// Whether the parse in `state` is as deep as at the line `sibling`.
    pub(super) fn is_level_with(&mut self, state: State, sibling: Sibling) -> bool {
        self.depth_after(state, sibling.token) == Some(sibling.depth)
    }

    /// The row of siblings that `line` starts, unless it starts with a sign, as a continued line does.
    fn new_level(&mut self, line: &Line, state: State) -> Option<Level> {
        use TokenRole::{Keyword, Opener, Value};
        let role = self.tables.recovery.role(self.tables.kind(line.token));
        if !matches!(role, Keyword | Opener | Value) {
            return None;
        }
        let first = Sibling {
            offset: line.offset,
            token: line.token,
            depth: self.depth_after(state, line.token)?,
        };
        Some(Level {
            indent: line.indent,
            first,
            state,
            latest_offset: line.offset,
            latest_depth: Some(first.depth),
        })
    }

    /// Adds `line` to the row `level`. If it agrees with an earlier sibling, all between them is in balance, and
    /// the lines there that looked askew are dropped. Otherwise `line` is askew.
    fn compare(&mut self, level: &mut Level, line: &Line, state: State, askew: &mut Vec<Landmark>) {
        let depth = self.depth_after(state, level.first.token);
        let mut keep_until = |end: usize| {
            askew.truncate(askew.partition_point(|landmark| landmark.offset <= end));
        };
        if depth == Some(level.first.depth) {
            keep_until(level.first.offset);
        } else if depth == level.latest_depth {
            keep_until(level.latest_offset);
        } else if self.begins_item(level, line) && !self.is_before_layout(state) {
            askew.push(Landmark {
                offset: line.offset,
                sibling: level.first,
            });
        } else {
            return;
        }
        level.latest_offset = line.offset;
        level.latest_depth = depth;
    }

    /// Whether `line` can begin an item of `level`. It cannot if it goes on with an item, as a line that starts
    /// with `else` or with the `{` of a body does.
    fn begins_item(&mut self, level: &Level, line: &Line) -> bool {
        let role = |token: TokenId| self.tables.recovery.role(self.tables.kind(token));
        let has_fitting_role = match role(line.token) {
            TokenRole::Keyword | TokenRole::Value => true,
            other => other == role(level.first.token),
        };
        has_fitting_role && self.depth_after(level.state, line.token).is_some()
    }

    /// Whether a token of `indentation` comes next. The parser then checks the line's indentation itself.
    fn is_before_layout(&mut self, state: State) -> bool {
        let (step, _) = self.next_step(state);
        self.tables.lexicon.is_layout(step.token)
    }

    /// The fewest tokens that finish the input if the next line after `state` starts with `token`.
    fn depth_after(&mut self, mut state: State, token: TokenId) -> Option<u32> {
        while self.tables.lexicon.indentation.is_some() {
            let (step, after) = self.next_step(state);
            if !self.tables.lexicon.is_layout(step.token) {
                break;
            }
            state.config = self.engine.after(state.config, step.token).ok()?;
            state.cursor = after;
        }
        self.steps += 1;
        let config = self.engine.after(state.config, token).ok()?;
        Some(self.engine.cost(&config))
    }
}
