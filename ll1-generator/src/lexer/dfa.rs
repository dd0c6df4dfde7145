//! The deterministic automaton: the subset construction, then Moore's minimisation.

use super::candidates::Candidates;
use super::classes::ClassId;
use super::nfa::{Nfa, Threads};
use crate::collections::Numbering;
use crate::grammar::TokenId;
use crate::ids::StateId;
use crate::report::Diagnostic;
use crate::{graph, limits};

/// The state from which nothing is accepted.
pub const DEAD: StateId = StateId(0);

/// Cells that minimising may visit. Past that the automaton is only larger than it need be.
const MINIMISING_WORK: usize = 500_000;
const MOST_TIES: usize = 2000;

pub struct Dfa {
    /// For each state, its successor on each class.
    pub rows: Vec<Vec<StateId>>,
    /// For a state that looks, one of its tokens.
    pub accepts: Vec<Option<TokenId>>,
    /// For a state that looks, its token before each class and then before the end of the input. Else empty.
    pub looks: Vec<Vec<Option<TokenId>>>,
    /// For each mode.
    pub starts: Vec<StateId>,
    /// The same at the start of a line.
    pub line_starts: Vec<StateId>,
    /// The start for what is skipped only at the start of the input.
    pub preamble: StateId,
}

/// Two tokens of one rank, and a shortest text that both match.
pub struct Tie {
    pub tokens: [TokenId; 2],
    pub text: Vec<u8>,
}

/// The sets of threads found so far, each with the state and character that first led to it.
/// A key is the threads, and then the class of the last character as far as a look minds it.
#[derive(Default)]
struct Subsets {
    found: Numbering,
    ways: Vec<Option<(StateId, u32)>>,
}

impl Subsets {
    fn number(
        &mut self,
        mut threads: Threads,
        last: ClassId,
        way: Option<(StateId, u32)>,
    ) -> StateId {
        threads.push(last);
        let state = StateId(self.found.number(&threads));
        self.ways.resize(self.found.keys.len(), way);
        state
    }

    /// The successors of `state`, from the `moves` of its threads on each class.
    fn row(
        &mut self,
        nfa: &mut Nfa<'_>,
        state: StateId,
        mut moves: Vec<Vec<usize>>,
        last_classes: &[ClassId],
    ) -> Vec<StateId> {
        let (mut row, mut known, mut targets) =
            (vec![DEAD; moves.len()], Numbering::default(), Vec::new());
        for &(class, example) in &nfa.classes.examples {
            let (key, count) = (last_classes[class], moves[class].len());
            if count == 0 {
                continue;
            }
            moves[class].push(key);
            let number = known.number(&moves[class]);
            if number == targets.len() {
                let threads = nfa.closure(&moves[class][..count], false);
                let last = if nfa.is_looking(&threads) { key } else { 0 };
                targets.push(self.number(threads, last, Some((state, example))));
            }
            row[class] = targets[number];
        }
        row
    }

    fn way_to(&self, state: StateId) -> Vec<u32> {
        let steps = std::iter::successors(self.ways[state], |step| self.ways[step.0]);
        let mut characters: Vec<u32> = steps.map(|step| step.1).collect();
        characters.reverse();
        characters
    }
}

impl Dfa {
    /// `modes` holds the tokens of each mode, and then those of the preamble.
    pub fn new(
        nfa: &mut Nfa<'_>,
        modes: &[Vec<TokenId>],
        candidates: &mut Candidates,
    ) -> Result<(Dfa, Vec<Tie>), Diagnostic> {
        let (mut subsets, mut ties, classes) = (Subsets::default(), Vec::<Tie>::new(), nfa.classes);
        subsets.number(Vec::new(), 0, None);
        let [mut starts, mut line_starts] = [false, true].map(|is_line_start| {
            modes
                .iter()
                .map(|tokens| subsets.number(nfa.start(tokens, is_line_start), 0, None))
                .collect::<Vec<StateId>>()
        });
        starts.pop();
        let preamble = line_starts.pop().unwrap_or(DEAD);
        let mut dfa = Dfa {
            rows: Vec::new(),
            accepts: Vec::new(),
            looks: Vec::new(),
            preamble,
            starts,
            line_starts,
        };
        let last_classes = nfa.last_classes();
        while let Some((&last, threads)) = subsets
            .found
            .keys
            .get(dfa.rows.len())
            .and_then(|key| key.split_last())
        {
            let state = StateId(dfa.rows.len());
            if state.0 > limits::AUTOMATON_STATES || nfa.work > limits::AUTOMATON_WORK {
                return Err(too_large(nfa, threads, state.0));
            }
            let looked_at = if nfa.is_looking(threads) {
                classes.count
            } else {
                0
            };
            nfa.work += looked_at * threads.len();
            let mut accepted: Vec<Option<TokenId>> = Vec::new();
            for next in (0..looked_at).map(Some).chain([None]) {
                let ranking = nfa.ranking(threads, last, next);
                accepted.push(candidates.token(&ranking.candidates, nfa.tokens));
                for tokens in ranking.ties {
                    if ties.len() < MOST_TIES && ties.iter().all(|tie| tie.tokens != tokens) {
                        ties.push(Tie {
                            tokens,
                            text: classes.encode(&subsets.way_to(state)),
                        });
                    }
                }
            }
            dfa.accepts
                .push(accepted.iter().rev().find_map(|&token| token));
            dfa.looks
                .push(if accepted.iter().all(|&token| token == accepted[0]) {
                    Vec::new()
                } else {
                    accepted
                });
            let moves = nfa.moves(threads, last);
            dfa.rows.push(subsets.row(nfa, state, moves, &last_classes));
        }
        Ok((dfa.minimised(), ties))
    }

    pub fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        (0..self.rows.len()).map(StateId)
    }

    /// All that `state` accepts, before any character.
    pub fn accepted(&self, state: StateId) -> impl Iterator<Item = &TokenId> {
        self.looks[state]
            .iter()
            .chain([&self.accepts[state]])
            .flatten()
    }

    pub fn next(&self, state: StateId, class: ClassId) -> StateId {
        self.rows[state][class]
    }

    /// For each state, the live states that it leads to.
    pub fn successors(&self) -> Vec<Vec<StateId>> {
        let mut last_source = vec![None; self.rows.len()];
        let targets = |(state, row): (StateId, &Vec<StateId>)| {
            row.iter()
                .copied()
                .filter(|&target| {
                    target != DEAD && last_source[target].replace(state) != Some(state)
                })
                .collect()
        };
        self.states().zip(&self.rows).map(targets).collect()
    }

    fn minimised(&self) -> Dfa {
        let states = self.states();
        let is_live = graph::reachable(
            &graph::reversed(&self.successors()),
            states
                .clone()
                .filter(|&state| self.accepts[state].is_some()),
        );
        let split = |key: &dyn Fn(StateId) -> Vec<usize>| {
            let mut known = Numbering::default();
            (
                states
                    .clone()
                    .map(|state| known.number(&key(state)))
                    .collect::<Vec<usize>>(),
                known.keys.len(),
            )
        };
        let (mut blocks, mut count) = split(&|state| {
            let accepted = self.looks[state].iter().chain([&self.accepts[state]]);
            accepted
                .map(|token| token.map_or(0, |token| token.0 + 1))
                .chain([is_live[state].into()])
                .collect()
        });
        let mut rounds_left = MINIMISING_WORK / (self.rows.len() * self.rows[DEAD].len());
        loop {
            let mut sizes = vec![0; count];
            blocks.iter().for_each(|&block| sizes[block] += 1);
            let (finer, finer_count) = split(&|state| {
                if rounds_left == 0 || sizes[blocks[state]] == 1 {
                    return vec![if is_live[state] { state.0 } else { DEAD.0 }];
                }
                let mut signature: Vec<usize> = Vec::with_capacity(self.rows[state].len() + 1);
                for &target in &self.rows[state] {
                    signature.push(blocks[target]);
                }
                signature.push(blocks[state]);
                signature
            });
            if finer_count == count {
                break;
            }
            (blocks, count, rounds_left) = (finer, finer_count, rounds_left.saturating_sub(1));
        }
        let mut dfa = Dfa {
            rows: Vec::new(),
            accepts: Vec::new(),
            looks: Vec::new(),
            line_starts: self
                .line_starts
                .iter()
                .map(|&start| StateId(blocks[start]))
                .collect(),
            preamble: StateId(blocks[self.preamble]),
            starts: self
                .starts
                .iter()
                .map(|&start| StateId(blocks[start]))
                .collect(),
        };
        for state in states {
            if blocks[state] == dfa.rows.len() {
                dfa.rows.push(
                    self.rows[state]
                        .iter()
                        .map(|&target| StateId(blocks[target]))
                        .collect(),
                );
                dfa.accepts.push(self.accepts[state]);
                dfa.looks.push(self.looks[state].clone());
            }
        }
        dfa
    }
}

fn too_large(nfa: &Nfa<'_>, threads: &[usize], states: usize) -> Diagnostic {
    let limit = match states > limits::AUTOMATON_STATES {
        true => format!("{} automaton states", limits::AUTOMATON_STATES),
        false => format!("{} steps to build the automaton", limits::AUTOMATON_WORK),
    };
    let message = format!(
        "this token takes the lexer past the limit of {limit}: use smaller counts, or check the length in an action"
    );
    Diagnostic::new(nfa.tokens[nfa.busiest(threads)].place, message)
}
