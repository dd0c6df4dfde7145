//! Decides which states of the lexer's automaton are compiled, and where the code of each goes.
//!
//! Rust has no `goto`. So a state that only one other state leads to is written inside that state's
//! code. Every other state is a *head*, which can be reached from several places. Each strongly
//! connected component that has a head becomes a function, with a `loop` if it is a cycle, and with
//! an arm for each head if it has several. A state that nothing leads on from needs no code of its
//! own, since the edge into it gives the token at once.

use crate::graph;
use crate::lexer::{ByteFacts, ByteSet, DEAD, StateId, Wide};

/// How many states are compiled, nearest to the start first. The rest are left to the tables.
const MOST_STATES: usize = 400;

/// How deeply states are written inside one another before one is made a head.
const DEEPEST_NESTING: usize = 12;

/// A transition of the automaton.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub target: StateId,
    /// The first bytes of the characters that lead to `target`.
    pub bytes: ByteSet,
}

pub(super) struct Layout {
    /// For each state, its transitions. Those on characters of several bytes are only among them if
    /// all such characters lead to the same state.
    pub edges: Vec<Vec<Edge>>,
    pub is_compiled: Vec<bool>,
    pub is_head: Vec<bool>,
    /// The strongly connected components: each cycle of compiled states, and each other state by
    /// itself.
    pub components: Vec<Vec<StateId>>,
    /// For each state, the index of its component.
    pub component_of: Vec<usize>,
}

impl Layout {
    /// `starts` holds the start state of each mode.
    pub fn new(facts: &ByteFacts, starts: &[StateId]) -> Self {
        let edges = byte_edges(facts);
        let state_count = edges.len();
        let compiled = nearest_states(&edges, starts);
        let mut is_compiled = vec![false; state_count];
        for &state in &compiled {
            is_compiled[state] = true;
        }

        // A self-loop becomes a run, so it is no part of this graph.
        let mut successors = vec![Vec::new(); state_count];
        for &state in &compiled {
            for edge in &edges[state] {
                if is_compiled[edge.target] && edge.target != state {
                    successors[state].push(edge.target);
                }
            }
        }
        let components = graph::components(&successors);
        let mut component_of = vec![0; state_count];
        for (index, members) in components.iter().enumerate() {
            for &state in members {
                component_of[state] = index;
            }
        }

        let mut layout = Layout {
            edges,
            is_compiled,
            is_head: vec![false; state_count],
            components,
            component_of,
        };
        layout.find_heads(facts, starts, &compiled, &graph::reversed(&successors));
        layout
    }

    /// Fills `is_head`. `compiled` lists the compiled states, nearest to the start first.
    fn find_heads(
        &mut self,
        facts: &ByteFacts,
        starts: &[StateId],
        compiled: &[StateId],
        predecessors: &[Vec<StateId>],
    ) {
        // The first step of a match is written several times, so nothing is written inside it.
        let mut follows_start = vec![false; self.edges.len()];
        for &start in starts {
            for edge in &self.edges[start] {
                follows_start[edge.target] = true;
            }
        }
        // For each state, how many states its code is written inside.
        let mut depths = vec![0; self.edges.len()];
        for &state in compiled {
            if let [only] = predecessors[state][..] {
                let can_nest = !follows_start[state]
                    && depths[only] < DEEPEST_NESTING
                    && !self.enters_cycle(only, state);
                if can_nest {
                    depths[state] = depths[only] + 1;
                    continue;
                }
            }
            self.is_head[state] = !facts.is_final(state);
        }
    }

    /// Whether the edge from `source` to `target` leads into a cycle from outside it.
    fn enters_cycle(&self, source: StateId, target: StateId) -> bool {
        let component = self.component_of[target];
        self.components[component].len() > 1 && self.component_of[source] != component
    }

    /// The heads among the states of `component`.
    pub fn heads(&self, component: usize) -> Vec<StateId> {
        let members = self.components[component].iter().copied();
        members.filter(|&state| self.is_head[state]).collect()
    }
}

/// The value of [`Layout::edges`].
fn byte_edges(facts: &ByteFacts) -> Vec<Vec<Edge>> {
    let mut by_state = Vec::new();
    for (narrow_edges, wide) in facts.edges.iter().zip(&facts.wide) {
        let mut edges: Vec<Edge> = narrow_edges
            .iter()
            .map(|&(target, bytes)| Edge { target, bytes })
            .collect();
        match *wide {
            Wide::Mixed | Wide::AllTo(DEAD) => {}
            Wide::AllTo(target) => match edges.iter_mut().find(|edge| edge.target == target) {
                Some(edge) => edge.bytes = edge.bytes.or(ByteSet::WIDE),
                None => edges.push(Edge {
                    target,
                    bytes: ByteSet::WIDE,
                }),
            },
        }
        by_state.push(edges);
    }
    by_state
}

/// Up to [`MOST_STATES`] states that can be reached from `starts`, in breadth-first order. All the
/// states that ASCII text leads to come before the others.
fn nearest_states(edges: &[Vec<Edge>], starts: &[StateId]) -> Vec<StateId> {
    let ascii = ByteSet::WIDE.complement();
    let all_bytes = ByteSet::default().complement();
    let mut queue = starts.to_vec();
    let mut is_seen = vec![false; edges.len()];
    for allowed in [ascii, all_bytes] {
        let mut next = 0;
        while let Some(&state) = queue.get(next) {
            next += 1;
            for edge in &edges[state] {
                let is_allowed = !edge.bytes.and(allowed).is_empty();
                let has_room = queue.len() < starts.len() + MOST_STATES;
                if is_allowed && has_room && !is_seen[edge.target] {
                    is_seen[edge.target] = true;
                    queue.push(edge.target);
                }
            }
        }
    }
    queue.split_off(starts.len())
}
