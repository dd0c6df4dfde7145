//! Merges the states that no text tells apart, by Moore's algorithm.
//!
//! The states start out in *blocks* by what they accept. Each round splits the blocks whose states
//! lead to different blocks on some class. When a round splits nothing, each block becomes a state.
//! For `ab|cb`, the states after `a` and after `c` are never split, and so become one.
//!
//! A round visits each cell of the table once, and there can be as many rounds as states. So the
//! rounds are limited. Past that limit only the dead states are merged, and the automaton is
//! larger than it need be, but still right.

use super::{DEAD, Dfa};
use crate::collections::Numbering;
use crate::graph;
use crate::ids::StateId;

/// The most cells of the table that all rounds together may visit.
const MOST_WORK: usize = 500_000;

/// An automaton that accepts what `dfa` does, with as few states as the limit on work allows.
pub fn minimise(dfa: &Dfa) -> Dfa {
    let predecessors = graph::reversed(&dfa.successors());
    let can_accept = graph::reachable(&predecessors, dfa.accepting_states());
    let cell_count = dfa.rows.len() * dfa.rows[DEAD].len();

    let mut blocks = Blocks::by_key(dfa, |state| acceptance(dfa, state, &can_accept));
    for _ in 0..MOST_WORK / cell_count {
        let finer = blocks.refined(dfa, &can_accept);
        if finer.count == blocks.count {
            return blocks.merge(dfa);
        }
        blocks = finer;
    }
    Blocks::by_key(dfa, |state| key_apart(state, &can_accept)).merge(dfa)
}

/// A key that two states share if they accept the same before every character, and if either both
/// or neither can lead to a match.
fn acceptance(dfa: &Dfa, state: StateId, can_accept: &[bool]) -> Vec<usize> {
    let mut key = Vec::new();
    for accepted in dfa.looks[state].iter().chain([&dfa.accepts[state]]) {
        key.push(match accepted {
            Some(token) => token.0 + 1,
            None => 0,
        });
    }
    key.push(usize::from(can_accept[state]));
    key
}

/// A key that gives `state` a block of its own, or that of `DEAD` if it can lead to no match.
fn key_apart(state: StateId, can_accept: &[bool]) -> Vec<usize> {
    let representative = if can_accept[state] { state } else { DEAD };
    vec![representative.0]
}

/// A partition of the states. Blocks are numbered in the order of their first states, so the block
/// of `DEAD` has the number of `DEAD`.
struct Blocks {
    of_state: Vec<usize>,
    count: usize,
}

impl Blocks {
    /// Puts two states in one block if they have the same key.
    fn by_key(dfa: &Dfa, key_of: impl Fn(StateId) -> Vec<usize>) -> Blocks {
        let mut numbering = Numbering::default();
        let mut of_state = Vec::with_capacity(dfa.rows.len());
        for state in dfa.states() {
            of_state.push(numbering.number(&key_of(state)));
        }
        Blocks {
            of_state,
            count: numbering.keys.len(),
        }
    }

    /// One round: two states stay together only if they lead to one block on every class.
    fn refined(&self, dfa: &Dfa, can_accept: &[bool]) -> Blocks {
        let mut sizes = vec![0; self.count];
        for &block in &self.of_state {
            sizes[block] += 1;
        }
        Blocks::by_key(dfa, |state| {
            let block = self.of_state[state];
            // A block of one state cannot split, so its row need not be read.
            if sizes[block] == 1 {
                return key_apart(state, can_accept);
            }
            let mut key = Vec::with_capacity(dfa.rows[state].len() + 1);
            for &target in &dfa.rows[state] {
                key.push(self.of_state[target]);
            }
            key.push(block);
            key
        })
    }

    /// The automaton whose states are these blocks.
    fn merge(&self, dfa: &Dfa) -> Dfa {
        let block_of = |state: &StateId| StateId(self.of_state[*state]);
        let mut merged = Dfa {
            rows: Vec::new(),
            accepts: Vec::new(),
            looks: Vec::new(),
            starts: dfa.starts.iter().map(block_of).collect(),
            line_starts: dfa.line_starts.iter().map(block_of).collect(),
            preamble: block_of(&dfa.preamble),
        };
        for state in dfa.states() {
            let is_first_of_block = self.of_state[state] == merged.rows.len();
            if is_first_of_block {
                merged
                    .rows
                    .push(dfa.rows[state].iter().map(block_of).collect());
                merged.accepts.push(dfa.accepts[state]);
                merged.looks.push(dfa.looks[state].clone());
            }
        }
        merged
    }
}
