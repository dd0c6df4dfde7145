//! Lines after an error at which as much should be open as at an earlier line with the same indentation.
//!
//! An edit that leaves a block too many or too few parses on as far as the right one, if another mistake stops
//! both. These lines tell them apart. Text without indentation has none.

use super::{Recovery, State, Stop};
use alloc::vec::Vec;
use ll1_format::TokenId;

/// The tokens that are looked at on each side of an error, and the most blocks around it that get a landmark.
const FARTHEST: usize = 1500;
const MOST_LEVELS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Landmark {
    /// The index right after the last token of the line before.
    pub index: usize,
    /// The first token of the earlier line, and the fewest tokens that could finish the input after it.
    token: TokenId,
    cost: u32,
}

impl Recovery<'_> {
    /// The landmarks after the leaf `error`, in order.
    pub(super) fn landmarks(&mut self, error: usize) -> Vec<Landmark> {
        let stream = &self.stream;
        if stream.scanner.lexicon().indentation.is_some() {
            return Vec::new();
        }
        let [earlier, later] = [
            &mut stream.before(error) as &mut dyn Iterator<Item = usize>,
            &mut stream.onwards(error + 1),
        ]
        .map(|leaves| {
            // Of each side, only the lines that no nearer one is indented less than.
            let mut least = usize::MAX;
            let lines = leaves
                .take(FARTHEST)
                .filter_map(|leaf| Some((leaf, stream.indent(leaf)?)));
            lines
                .filter(|line| {
                    least = least.min(line.1);
                    line.1 == least
                })
                .collect::<Vec<(usize, usize)>>()
        });
        let mut landmarks: Vec<Landmark> = Vec::new();
        if earlier
            .iter()
            .take(1)
            .chain(later.iter().take(1))
            .all(|line| line.1 == 0)
        {
            return landmarks;
        }
        self.steps += 2 * FARTHEST / 16;
        for own in later.chunk_by(|a, b| a.1 == b.1).rev().take(MOST_LEVELS) {
            let mut alike = earlier.iter().filter(|line| line.1 == own[0].1).take(4);
            let Some((state, token, cost)) = alike.find_map(|line| self.beginning_at(line.0))
            else {
                continue;
            };
            // The line after the error's may be only a part of the damage.
            let mut candidates = own.iter().filter(|line| line.0 != later[0].0).take(4);
            if let Some(line) = candidates.find(|line| {
                self.cost_after_beginning(&state, self.stream.leaves[line.0].token)
                    .is_some()
            }) {
                landmarks.extend(self.stream.before(line.0).next().map(|last| Landmark {
                    index: last + 1,
                    token,
                    cost,
                }));
            }
        }
        landmarks.reverse();
        landmarks
    }

    /// The state before `leaf`, its token and the cost after that, if the token begins a rule.
    fn beginning_at(&mut self, leaf: usize) -> Option<(State, TokenId, u32)> {
        let (state, token) = (self.state_before(leaf)?, self.stream.leaves[leaf].token);
        Some((state, token, self.cost_after_beginning(&state, token)?))
    }

    /// None unless `token` begins a rule, as `else` and a closer do not.
    fn cost_after_beginning(&mut self, state: &State, token: TokenId) -> Option<u32> {
        self.engine.frames.freeze(state.config.stack);
        let frozen = self.engine.frames.frozen();
        let next = self.engine.after(state.config, token).ok()?;
        frozen
            .is_before(next.stack)
            .then(|| self.engine.cost(&next))
    }

    /// Like `advance`, and lowers `askew` to the first of `landmarks` at which too much or too little is open.
    pub(super) fn advance_past(
        &mut self,
        landmarks: &[Landmark],
        state: &mut State,
        goal: usize,
        askew: &mut usize,
    ) -> Stop {
        for landmark in landmarks.iter().filter(|landmark| landmark.index <= goal) {
            if state.cursor.index < landmark.index {
                match self.advance(state, landmark.index) {
                    Stop::Reached
                        if self.cost_after_beginning(state, landmark.token)
                            == Some(landmark.cost) => {}
                    Stop::Reached => *askew = landmark.index.min(*askew),
                    stop => return stop,
                }
            }
        }
        self.advance(state, goal)
    }
}
