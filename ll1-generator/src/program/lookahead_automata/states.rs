//! The subset construction of a skim.
//!
//! A state is the set of places at which the rivals can be. It errs on the wide side: it ignores levels and greed,
//! and where a rival's own rule ends, any caller may go on. So a rival that it rules out is impossible. Where it
//! rules out too few, it gives up, and the engine reads ahead.

use super::flow::Flow;
use crate::collections::{Numbering, Queue};
use crate::grammar::TokenId;
use crate::lexer::Candidates;
use ll1_format::{Address, Code};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// The steps for one decision, and for all.
const WORK_FOR_ONE: usize = 25_000;
const MOST_WORK: usize = 1_500_000;

/// Where to go on after a return.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stack {
    /// After any call of the rule that starts here.
    Any(Address),
    /// At this address, with the stack of this index.
    Known(Address, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Place {
    at: Address,
    stack: usize,
    /// The alternative that it came from.
    rival: u16,
}

#[derive(Clone, Copy)]
pub enum Target {
    Rival(u16),
    State(usize),
}

pub struct Skimmer<'a> {
    flow: &'a Flow<'a>,
    candidates: &'a Candidates,
    end: TokenId,
    stacks: Vec<Stack>,
    stack_numbers: HashMap<Stack, usize>,
    states: Numbering,
    state_of: HashMap<Vec<Place>, usize>,
    /// For each state, where each token leads. A token that is not there makes it give up.
    rows: HashMap<usize, Vec<(TokenId, Target)>>,
    work: usize,
}

impl<'a> Skimmer<'a> {
    pub fn new(flow: &'a Flow<'a>, candidates: &'a Candidates, end: TokenId) -> Self {
        Skimmer {
            flow,
            candidates,
            end,
            stacks: Vec::new(),
            stack_numbers: HashMap::new(),
            states: Numbering::default(),
            state_of: HashMap::new(),
            rows: HashMap::new(),
            work: 0,
        }
    }

    fn stack(&mut self, stack: Stack) -> usize {
        *self.stack_numbers.entry(stack).or_insert_with(|| {
            self.stacks.push(stack);
            self.stacks.len() - 1
        })
    }

    /// The first state of a decision in the rule `owner`.
    pub fn decision(&mut self, forks: Address, owner: Address) -> usize {
        let (ops, stack) = (self.flow.ops, self.stack(Stack::Any(owner)));
        let forks = std::iter::successors(Some(ops[forks.index()]), |fork| {
            Some(ops[fork.next().index()])
        });
        let places = forks
            .take_while(|fork| fork.code() == Code::FORK)
            .map(|fork| Place {
                at: fork.target(),
                stack,
                rival: fork.alternative(),
            });
        let first = self.state(places.collect());
        self.add_rows(first);
        first
    }

    /// The first state for the candidates of `guesses` at the instruction `at`. A rival is the number of its token.
    pub fn candidates_at(&mut self, at: Address, owner: Address, guesses: &[TokenId]) -> usize {
        let (stack, candidates) = (self.stack(Stack::Any(owner)), self.candidates);
        let (moves, first) = (
            self.moves(vec![Place {
                at,
                stack,
                rival: 0,
            }]),
            self.states.number(&[at.index()]),
        );
        let way = |guess: &TokenId| {
            let after = |reading: &TokenId| {
                moves
                    .get(reading)
                    .into_iter()
                    .flatten()
                    .map(|&place| Place {
                        rival: reading.0 as u16,
                        ..place
                    })
                    .collect::<Vec<Place>>()
            };
            let [own, other] = [0, 1].map(|rank| after(&candidates.of(guess)[rank]));
            Some((
                *guess,
                self.tie(&own, &other)
                    .or_else(|| self.target(*guess, [own, other].concat()))?,
            ))
        };
        let row = guesses.iter().filter_map(way).collect();
        self.rows.insert(first, row);
        self.add_rows(first);
        first
    }

    /// The earlier of two candidates that are only ever lone alternatives of one rule, as in `identifier = NAME | TYPE`.
    fn tie(&self, own: &[Place], other: &[Place]) -> Option<Target> {
        let (a, b) = (own.first()?, other.first()?);
        let stacks = |places: &[Place]| {
            places
                .iter()
                .map(|place| place.stack)
                .collect::<BTreeSet<usize>>()
        };
        let is_tie = own.iter().all(|it| it.at == a.at)
            && other.iter().all(|it| it.at == b.at)
            && [a, b]
                .iter()
                .all(|it| self.flow.ops[it.at.index()].code() == Code::CLOSE_AND_RETURN)
            && self.flow.owners[a.at.index()] == self.flow.owners[b.at.index()]
            && stacks(own) == stacks(other);
        // The engine prefers the candidate without a condition wherever the two have parted before this rule.
        (is_tie && b.at < a.at).then_some(Target::Rival(b.rival))
    }

    /// Makes the rows from `first` on, as far as the budget goes. Recursion has no end of states, so those come first
    /// that are few tokens away and can get back to their rivals' own rule in few returns.
    fn add_rows(&mut self, first: usize) {
        let (mut queue, mut seen, limit) = (
            Queue::new(),
            HashSet::from([first]),
            MOST_WORK.min(self.work + WORK_FOR_ONE),
        );
        queue.push(0, (first, 0));
        while let Some((_, (state, distance))) = queue.pop().filter(|_| self.work < limit) {
            if !self.rows.contains_key(&state) {
                let row = self.row(state);
                self.rows.insert(state, row);
            }
            for &(_, target) in &self.rows[&state] {
                if let Target::State(next) = target {
                    if seen.insert(next) {
                        queue.push(distance + self.least_depth(next), (next, distance + 1));
                    }
                }
            }
        }
    }

    fn least_depth(&self, state: usize) -> usize {
        let below = |&stack: &usize| {
            if let Stack::Known(_, below) = self.stacks[stack] {
                Some(below)
            } else {
                None
            }
        };
        self.states.keys[state]
            .chunks(3)
            .map(|place| std::iter::successors(Some(place[1]), below).count())
            .min()
            .unwrap_or(0)
    }

    /// Places that have the same shifts ahead are one state.
    fn state(&mut self, places: Vec<Place>) -> usize {
        if let Some(&state) = self.state_of.get(&places) {
            return state;
        }
        let shifts = self.shifts(places.clone());
        let state = self.states.number(
            &shifts
                .iter()
                .flat_map(|it| [it.at.index(), it.stack, it.rival.into()])
                .collect::<Vec<usize>>(),
        );
        self.state_of.insert(places, state);
        state
    }

    fn row(&mut self, state: usize) -> Vec<(TokenId, Target)> {
        let places = self.states.keys[state].chunks(3).map(|it| Place {
            at: Address(it[0] as u16),
            stack: it[1],
            rival: it[2] as u16,
        });
        let mut moves = self.moves(places.collect());
        for (index, list) in self.candidates.lists.iter().enumerate() {
            let any = list
                .iter()
                .filter_map(|reading| moves.get(reading))
                .flatten()
                .copied()
                .collect();
            moves.insert(TokenId(self.end.0 + 1 + index), any);
        }
        moves
            .into_iter()
            .filter_map(|(token, places)| Some((token, self.target(token, places)?)))
            .collect()
    }

    /// Where `token` leads, after which the rivals are at `places`.
    fn target(&mut self, token: TokenId, mut places: Vec<Place>) -> Option<Target> {
        let rival = places.first()?.rival;
        if places.iter().all(|place| place.rival == rival) {
            return Some(Target::Rival(rival));
        }
        if let Some(&Some(closer)) = self.flow.closers.get(token.0) {
            let past = |place: &Place| {
                let ends = self
                    .flow
                    .closings(&[place.at], 1, closer)
                    .unwrap_or_default();
                ends.into_iter()
                    .map(|at| Place { at, ..*place })
                    .collect::<Vec<Place>>()
            };
            places = places.iter().flat_map(past).collect();
        }
        places.sort_unstable();
        places.dedup();
        // Two rivals at one place can read the same for ever.
        let have_met = places
            .windows(2)
            .any(|pair| (pair[0].at, pair[0].stack) == (pair[1].at, pair[1].stack));
        (!have_met && token != self.end).then(|| Target::State(self.state(places)))
    }

    /// Each token that can come next at one of the places, with the places after it.
    fn moves(&mut self, places: Vec<Place>) -> BTreeMap<TokenId, Vec<Place>> {
        let mut moves = BTreeMap::<TokenId, Vec<Place>>::new();
        for place in self.shifts(places) {
            let op = self.flow.ops[place.at.index()];
            moves
                .entry(TokenId(op.token().index()))
                .or_default()
                .push(Place {
                    at: op.next(),
                    ..place
                });
        }
        moves
    }

    /// The shifts that the places lead to, in order.
    fn shifts(&mut self, mut work: Vec<Place>) -> Vec<Place> {
        let (mut shifts, mut seen) = (Vec::new(), HashSet::new());
        while let Some(place) = work.pop() {
            self.work += 1;
            let op = self.flow.ops[place.at.index()];
            match (op.code(), self.stacks[place.stack]) {
                _ if !seen.insert(place) => {}
                (Code::SHIFT, _) => shifts.push(place),
                (Code::CALL, _) => work.push(Place {
                    at: op.callee(),
                    stack: self.stack(Stack::Known(op.next(), place.stack)),
                    ..place
                }),
                (Code::TAIL_CALL, _) => work.push(Place {
                    at: op.callee(),
                    ..place
                }),
                (Code::RETURN | Code::CLOSE_AND_RETURN, Stack::Known(at, stack)) => {
                    work.push(Place { at, stack, ..place })
                }
                (Code::RETURN | Code::CLOSE_AND_RETURN, Stack::Any(rule)) => {
                    for call in &self.flow.calls[rule.index()] {
                        let stack = self.stack(Stack::Any(self.flow.owners[call.index()]));
                        work.push(Place {
                            at: self.flow.ops[call.index()].next(),
                            stack,
                            ..place
                        });
                    }
                }
                _ => work.extend(
                    self.flow.successors[place.at.index()]
                        .iter()
                        .map(|&at| Place { at, ..place }),
                ),
            }
        }
        shifts.sort_unstable();
        shifts
    }

    /// The rows without the ways that lead to no rival.
    pub fn useful_rows(&mut self) -> Vec<Vec<(TokenId, Target)>> {
        let mut rows: Vec<_> = (0..self.states.keys.len())
            .map(|state| self.rows.remove(&state).unwrap_or_default())
            .collect();
        let mut is_useful = vec![false; rows.len()];
        let leads_on = |target: Target, is_useful: &[bool]| !matches!(target, Target::State(state) if !is_useful[state]);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (state, row) in rows.iter().enumerate().rev() {
                if !is_useful[state] && row.iter().any(|way| leads_on(way.1, &is_useful)) {
                    (is_useful[state], has_changed) = (true, true);
                }
            }
        }
        rows.iter_mut()
            .for_each(|row| row.retain(|way| leads_on(way.1, &is_useful)));
        rows
    }
}
