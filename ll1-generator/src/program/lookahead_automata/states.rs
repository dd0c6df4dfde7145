//! The subset construction of the lookahead automata.
//!
//! A state is the set of places at which the rivals can be. It errs on the wide side: it ignores
//! the levels of operators and `#[greedy]`, and where a rival's own rule ends, any caller may go on.
//! So a rival that it rules out is impossible.

use super::flow::Flow;
use crate::collections::Queue;
use crate::grammar::TokenId;
use crate::lexer::Candidates;
use ll1_format::{Address, Code};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// The places that may be visited for one automaton, and for all of a grammar's.
const MOST_WORK_FOR_ONE: usize = 25_000;
const MOST_WORK: usize = 1_500_000;

/// Where to go on after a return.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stack {
    /// After any call of this rule.
    AnyCaller { rule: Address },
    /// At `resume`, with the stack that has the index `below`.
    Frame { resume: Address, below: usize },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Place {
    at: Address,
    /// An index into `Automata::stacks`.
    stack: usize,
    /// The alternative that the place came from, or the number of the candidate.
    rival: u16,
}

#[derive(Clone, Copy)]
pub enum Target {
    /// Only this rival is left.
    Rival(u16),
    State(usize),
}

/// On a token for which a state has no edge, the automaton gives up.
#[derive(Clone, Copy)]
pub struct Edge {
    pub token: TokenId,
    pub target: Target,
}

struct State {
    /// The shifts that the rivals stand before, in order.
    places: Vec<Place>,
    /// `None` until the edges have been made.
    edges: Option<Vec<Edge>>,
}

/// All automata of a grammar. They share their states.
pub struct Automata<'a> {
    flow: &'a Flow<'a>,
    candidates: &'a Candidates,
    end: TokenId,
    stacks: Vec<Stack>,
    stack_indices: FxHashMap<Stack, usize>,
    states: Vec<State>,
    state_indices: FxHashMap<Vec<Place>, usize>,
    work: usize,
}

impl<'a> Automata<'a> {
    pub fn new(flow: &'a Flow<'a>, candidates: &'a Candidates, end: TokenId) -> Self {
        Automata {
            flow,
            candidates,
            end,
            stacks: Vec::new(),
            stack_indices: FxHashMap::default(),
            states: Vec::new(),
            state_indices: FxHashMap::default(),
            work: 0,
        }
    }

    /// Builds the automaton of a decision in `rule`, and gives its first state.
    pub fn for_decision(&mut self, first_fork: Address, rule: Address) -> usize {
        let stack = self.stack_index(Stack::AnyCaller { rule });
        let mut places: Vec<Place> = Vec::new();
        let mut fork = self.flow.ops[first_fork.index()];
        while fork.code() == Code::FORK {
            places.push(Place {
                at: fork.target(),
                stack,
                rival: fork.alternative(),
            });
            fork = self.flow.ops[fork.next().index()];
        }
        let first = self.state_index(places);
        self.explore(first);
        first
    }

    /// Builds the automaton that picks a candidate of any of `guesses` at the instruction `at`, and
    /// gives its first state.
    pub fn for_candidates(&mut self, at: Address, guesses: &[TokenId]) -> usize {
        let rule = self.flow.rules[at.index()];
        let stack = self.stack_index(Stack::AnyCaller { rule });
        let shifts = self.shifts_from(vec![Place {
            at,
            stack,
            rival: 0,
        }]);
        let moves = self.moves(&shifts);
        let after = |candidate: TokenId| -> Vec<Place> {
            let places = moves.get(&candidate).into_iter().flatten();
            let rival = candidate.0 as u16;
            places.map(|&place| Place { rival, ..place }).collect()
        };

        let first = self.add_state(Vec::new());
        let mut edges: Vec<Edge> = Vec::new();
        for &token in guesses {
            let conditional = after(self.candidates.of(&token)[0]);
            let plain = after(self.candidates.of(&token)[1]);
            let target = if self.plain_wins_tie(&conditional, &plain) {
                Some(Target::Rival(plain[0].rival))
            } else {
                self.target(token, [conditional, plain].concat())
            };
            if let Some(target) = target {
                edges.push(Edge { token, target });
            }
        }
        self.states[first].edges = Some(edges);
        self.explore(first);
        first
    }

    /// Whether two candidates are whole alternatives of one rule, with the plain one first, as in
    /// `identifier = NAME | TYPE`. No later token tells them apart, and the engine prefers the plain one.
    fn plain_wins_tie(&self, conditional: &[Place], plain: &[Place]) -> bool {
        let (Some(conditional_end), Some(plain_end)) =
            (self.only_end(conditional), self.only_end(plain))
        else {
            return false;
        };
        let stacks = |places: &[Place]| -> BTreeSet<usize> {
            places.iter().map(|place| place.stack).collect()
        };
        self.flow.rules[conditional_end.index()] == self.flow.rules[plain_end.index()]
            && stacks(conditional) == stacks(plain)
            && plain_end < conditional_end
    }

    /// The instruction at which all of `places` are, if it ends an alternative and its rule.
    fn only_end(&self, places: &[Place]) -> Option<Address> {
        let at = places.first()?.at;
        let ends_rule = self.flow.ops[at.index()].code() == Code::CLOSE_AND_RETURN;
        if ends_rule && places.iter().all(|place| place.at == at) {
            Some(at)
        } else {
            None
        }
    }

    /// Makes the edges of the states from `first` on, as far as the budget goes.
    ///
    /// A recursive rule has no end of states. So the states come first that are few tokens away, and
    /// that can get back to their rivals' own rule in few returns.
    fn explore(&mut self, first: usize) {
        let limit = MOST_WORK.min(self.work + MOST_WORK_FOR_ONE);
        let mut seen: FxHashSet<usize> = FxHashSet::from_iter([first]);
        let mut queue = Queue::new();
        queue.push(0, (first, 0));
        while let Some((_, (state, distance))) = queue.pop() {
            if self.work >= limit {
                return;
            }
            if self.states[state].edges.is_none() {
                self.states[state].edges = Some(self.edges(state));
            }
            for edge in self.states[state].edges.iter().flatten() {
                if let Target::State(next) = edge.target {
                    if seen.insert(next) {
                        queue.push(distance + self.fewest_frames(next), (next, distance + 1));
                    }
                }
            }
        }
    }

    fn fewest_frames(&self, state: usize) -> usize {
        let height = |place: &Place| {
            let mut height = 1;
            let mut stack = place.stack;
            while let Stack::Frame { below, .. } = self.stacks[stack] {
                height += 1;
                stack = below;
            }
            height
        };
        self.states[state]
            .places
            .iter()
            .map(height)
            .min()
            .unwrap_or(0)
    }

    fn stack_index(&mut self, stack: Stack) -> usize {
        *self.stack_indices.entry(stack).or_insert_with(|| {
            self.stacks.push(stack);
            self.stacks.len() - 1
        })
    }

    /// Sets of places that lead to the same shifts are one state.
    fn state_index(&mut self, places: Vec<Place>) -> usize {
        if let Some(&state) = self.state_indices.get(&places) {
            return state;
        }
        let shifts = self.shifts_from(places.clone());
        let state = match self.state_indices.get(&shifts) {
            Some(&state) => state,
            None => self.add_state(shifts.clone()),
        };
        self.state_indices.insert(shifts, state);
        self.state_indices.insert(places, state);
        state
    }

    fn add_state(&mut self, places: Vec<Place>) -> usize {
        self.states.push(State {
            places,
            edges: None,
        });
        self.states.len() - 1
    }

    fn edges(&mut self, state: usize) -> Vec<Edge> {
        self.work += self.states[state].places.len();
        let mut moves = self.moves(&self.states[state].places);
        // An ambiguous token leads wherever one of its candidates does.
        for (number, list) in (self.end.0 + 1..).zip(&self.candidates.lists) {
            let places = list.iter().filter_map(|candidate| moves.get(candidate));
            moves.insert(TokenId(number), places.flatten().copied().collect());
        }
        let mut edges: Vec<Edge> = Vec::new();
        for (token, places) in moves {
            if let Some(target) = self.target(token, places) {
                edges.push(Edge { token, target });
            }
        }
        edges
    }

    /// Where `token` leads, after which the rivals are at `places`. It is `None` if the automaton gives up.
    fn target(&mut self, token: TokenId, mut places: Vec<Place>) -> Option<Target> {
        let rival = places.first()?.rival;
        if places.iter().all(|place| place.rival == rival) {
            return Some(Target::Rival(rival));
        }
        if let Some(&Some(closer)) = self.flow.closers.get(token.0) {
            for place in std::mem::take(&mut places) {
                for at in self.flow.after_closer(place.at, closer) {
                    places.push(Place { at, ..place });
                }
            }
        }
        places.sort_unstable();
        places.dedup();
        // Two rivals at one place can read the same tokens for ever.
        let have_met = places
            .windows(2)
            .any(|pair| pair[0].at == pair[1].at && pair[0].stack == pair[1].stack);
        if have_met || token == self.end {
            return None;
        }
        Some(Target::State(self.state_index(places)))
    }

    /// Each token that one of `shifts` takes, with the places after it.
    fn moves(&self, shifts: &[Place]) -> BTreeMap<TokenId, Vec<Place>> {
        let mut moves: BTreeMap<TokenId, Vec<Place>> = BTreeMap::new();
        for &place in shifts {
            let shift = self.flow.ops[place.at.index()];
            let after = Place {
                at: shift.next(),
                ..place
            };
            let token = TokenId(shift.token().index());
            moves.entry(token).or_default().push(after);
        }
        moves
    }

    /// The shifts that the places of `work` lead to without reading a token, in order.
    fn shifts_from(&mut self, mut work: Vec<Place>) -> Vec<Place> {
        let mut shifts: Vec<Place> = Vec::new();
        let mut seen: FxHashSet<Place> = FxHashSet::default();
        while let Some(place) = work.pop() {
            self.work += 1;
            if !seen.insert(place) {
                continue;
            }
            let op = self.flow.ops[place.at.index()];
            match op.code() {
                Code::SHIFT => shifts.push(place),
                Code::CALL => {
                    let stack = self.stack_index(Stack::Frame {
                        resume: op.next(),
                        below: place.stack,
                    });
                    work.push(Place {
                        at: op.callee(),
                        stack,
                        ..place
                    });
                }
                Code::TAIL_CALL => work.push(Place {
                    at: op.callee(),
                    ..place
                }),
                Code::RETURN | Code::CLOSE_AND_RETURN => self.push_callers(place, &mut work),
                _ => {
                    for &at in &self.flow.successors[place.at.index()] {
                        work.push(Place { at, ..place });
                    }
                }
            }
        }
        shifts.sort_unstable();
        shifts
    }

    /// Adds the places at which a return from `place` can go on.
    fn push_callers(&mut self, place: Place, work: &mut Vec<Place>) {
        match self.stacks[place.stack] {
            Stack::Frame { resume, below } => work.push(Place {
                at: resume,
                stack: below,
                ..place
            }),
            Stack::AnyCaller { rule } => {
                for call in &self.flow.calls[rule.index()] {
                    let rule = self.flow.rules[call.index()];
                    work.push(Place {
                        at: self.flow.ops[call.index()].next(),
                        stack: self.stack_index(Stack::AnyCaller { rule }),
                        ..place
                    });
                }
            }
        }
    }

    /// The edges of each state, without those from which no rival can be reached.
    pub fn into_useful_rows(self) -> Vec<Vec<Edge>> {
        let mut rows: Vec<Vec<Edge>> = (self.states.into_iter())
            .map(|state| state.edges.unwrap_or_default())
            .collect();
        let mut useful_states = vec![false; rows.len()];
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for (state, row) in rows.iter().enumerate().rev() {
                if !useful_states[state] && row.iter().any(|edge| is_useful(edge, &useful_states)) {
                    useful_states[state] = true;
                    has_changed = true;
                }
            }
        }
        for row in &mut rows {
            row.retain(|edge| is_useful(edge, &useful_states));
        }
        rows
    }
}

fn is_useful(edge: &Edge, useful_states: &[bool]) -> bool {
    match edge.target {
        Target::Rival(_) => true,
        Target::State(state) => useful_states[state],
    }
}
