//! The deterministic automaton: the subset construction, then Moore's minimisation.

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
const MOST_TIES: usize = 20;

pub struct Dfa {
    /// For each state, its successor on each class.
    pub rows: Vec<Vec<StateId>>,
    pub accepts: Vec<Option<TokenId>>,
    /// For each mode.
    pub starts: Vec<StateId>,
    /// The start for what is skipped only at the start of the input.
    pub preamble: StateId,
}

/// Two tokens of one rank, and a shortest text that both match.
pub struct Tie {
    pub tokens: [TokenId; 2],
    pub text: Vec<u8>,
}

/// The sets of threads found so far, each with the state and character that first led to it.
#[derive(Default)]
struct Subsets {
    found: Numbering,
    ways: Vec<Option<(StateId, u32)>>,
}

impl Subsets {
    fn number(&mut self, threads: Threads, way: Option<(StateId, u32)>) -> StateId {
        let state = StateId(self.found.number(&threads));
        self.ways.resize(self.found.keys.len(), way);
        state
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
    pub fn new(nfa: &mut Nfa<'_>, modes: &[Vec<TokenId>]) -> Result<(Dfa, Vec<Tie>), Diagnostic> {
        let (mut subsets, mut ties, classes) = (Subsets::default(), Vec::<Tie>::new(), nfa.classes);
        subsets.number(Vec::new(), None);
        let mut starts: Vec<StateId> =
            modes.iter().map(|tokens| subsets.number(nfa.start(tokens), None)).collect();
        let mut dfa =
            Dfa { rows: Vec::new(), accepts: Vec::new(), preamble: starts.pop().unwrap_or(DEAD), starts };
        while let Some(threads) = subsets.found.keys.get(dfa.rows.len()) {
            let state = StateId(dfa.rows.len());
            if state.0 > limits::AUTOMATON_STATES || nfa.work > limits::AUTOMATON_WORK {
                return Err(too_large(nfa, threads, state.0));
            }
            let (winners, moves) = (nfa.winners(threads), nfa.moves(threads));
            for tokens in winners.iter().skip(1).map(|&rival| [winners[0], rival]) {
                if ties.len() < MOST_TIES && ties.iter().all(|tie| tie.tokens[1] != tokens[1]) {
                    ties.push(Tie { tokens, text: classes.encode(&subsets.way_to(state)) });
                }
            }
            let (mut row, mut known, mut targets) =
                (vec![DEAD; classes.count], Numbering::default(), Vec::new());
            for &(class, example) in &classes.examples {
                if moves[class].is_empty() {
                    continue;
                }
                let number = known.number(&moves[class]);
                if number == targets.len() {
                    targets.push(subsets.number(nfa.closure(&moves[class]), Some((state, example))));
                }
                row[class] = targets[number];
            }
            dfa.rows.push(row);
            dfa.accepts.push(winners.first().copied());
        }
        Ok((dfa.minimised(), ties))
    }

    pub fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        (0..self.rows.len()).map(StateId)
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
                .filter(|&target| target != DEAD && last_source[target].replace(state) != Some(state))
                .collect()
        };
        self.states().zip(&self.rows).map(targets).collect()
    }

    fn minimised(&self) -> Dfa {
        let states = self.states();
        let is_live = graph::reachable(
            &graph::reversed(&self.successors()),
            states.clone().filter(|&state| self.accepts[state].is_some()),
        );
        let split = |key: &dyn Fn(StateId) -> Vec<usize>| {
            let mut known = Numbering::default();
            (states.clone().map(|state| known.number(&key(state))).collect::<Vec<usize>>(), known.keys.len())
        };
        let (mut blocks, mut count) =
            split(&|state| vec![is_live[state].into(), self.accepts[state].map_or(0, |token| token.0 + 1)]);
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
            preamble: StateId(blocks[self.preamble]),
            starts: self.starts.iter().map(|&start| StateId(blocks[start])).collect(),
        };
        for state in states {
            if blocks[state] == dfa.rows.len() {
                dfa.rows.push(self.rows[state].iter().map(|&target| StateId(blocks[target])).collect());
                dfa.accepts.push(self.accepts[state]);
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
