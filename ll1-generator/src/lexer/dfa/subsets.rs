//! The subset construction, which makes the automaton deterministic.
//!
//! Each deterministic state stands for a set of threads of the nondeterministic automaton. States
//! are numbered as they are found and expanded in that order. That is a breadth-first search, so
//! the text that first leads to a state is a shortest one, and serves as the example of a tie.
//!
//! The number of states can be exponential in the length of a pattern, as it is for
//! `[ab]*a[ab]{20}`. `limits::AUTOMATON_STATES` and `limits::AUTOMATON_WORK` stop such a search.

use super::{DEAD, Dfa, Tie};
use crate::collections::Numbering;
use crate::grammar::TokenId;
use crate::ids::StateId;
use crate::lexer::candidates::Candidates;
use crate::lexer::classes::ClassId;
use crate::lexer::nfa::{ANY_CLASS, Nfa, NfaStateId, Position, Threads};
use crate::lexer::ranking::TiedPair;
use crate::limits;
use crate::report::Diagnostic;

/// The most ties that are recorded. Each new tie is compared with all the earlier ones.
const MOST_TIES: usize = 2000;

/// Builds an automaton that need not be minimal, and lists its ties. See [`Dfa::new`].
pub fn construct(
    nfa: &mut Nfa<'_>,
    modes: &[Vec<TokenId>],
    preambles: &[TokenId],
    candidates: &mut Candidates,
) -> Result<(Dfa, Vec<Tie>), Diagnostic> {
    let mut construction = Construction {
        last_classes: nfa.last_classes(),
        nfa,
        candidates,
        subsets: Subsets::default(),
        ties: Vec::new(),
    };
    let mut dfa = construction.add_starts(modes, preambles);
    while dfa.rows.len() < construction.subsets.count() {
        let state = StateId(dfa.rows.len());
        construction.check_limits(state)?;

        let accepted = construction.accepted_tokens(state);
        dfa.accepts
            .push(accepted.iter().rev().find_map(|&token| token));
        let depends_on_next = accepted.iter().any(|&token| token != accepted[0]);
        dfa.looks.push(if depends_on_next {
            accepted
        } else {
            Vec::new()
        });
        dfa.rows.push(construction.row(state));
    }
    Ok((dfa, construction.ties))
}

/// What a deterministic state stands for.
struct Subset<'a> {
    threads: &'a [NfaStateId],
    /// The class of the character that led here, as far as the looks among the threads can tell.
    last: ClassId,
}

/// The edge by which a state was found.
#[derive(Clone, Copy)]
struct Arrival {
    from: StateId,
    character: u32,
}

/// The deterministic states that have been found so far.
#[derive(Default)]
struct Subsets {
    /// Numbers the states. The key of a state is its threads, followed by its last class.
    numbering: Numbering,
    /// For each state, how it was found, or `None` for a start.
    arrivals: Vec<Option<Arrival>>,
}

impl Subsets {
    fn count(&self) -> usize {
        self.arrivals.len()
    }

    /// The state for `threads` after a character of the class `last`, which is added if it is new.
    fn state_for(&mut self, threads: Threads, last: ClassId, arrival: Option<Arrival>) -> StateId {
        let mut key = threads;
        key.push(last);
        let number = self.numbering.number(&key);
        if number == self.arrivals.len() {
            self.arrivals.push(arrival);
        }
        StateId(number)
    }

    fn get(&self, state: StateId) -> Subset<'_> {
        let key = &self.numbering.keys[state];
        let thread_count = key.len() - 1;
        Subset {
            threads: &key[..thread_count],
            last: key[thread_count],
        }
    }

    /// A shortest text that leads from a start to `state`.
    fn characters_to(&self, mut state: StateId) -> Vec<u32> {
        let mut characters = Vec::new();
        while let Some(Arrival { from, character }) = self.arrivals[state] {
            characters.push(character);
            state = from;
        }
        characters.reverse();
        characters
    }
}

struct Construction<'a, 'nfa> {
    nfa: &'a mut Nfa<'nfa>,
    candidates: &'a mut Candidates,
    /// For each class, the class that a state remembers in its place. See [`Nfa::last_classes`].
    last_classes: Vec<ClassId>,
    subsets: Subsets,
    ties: Vec<Tie>,
}

impl Construction<'_, '_> {
    /// Adds the dead state and the start states, and returns an automaton that has no rows yet.
    fn add_starts(&mut self, modes: &[Vec<TokenId>], preambles: &[TokenId]) -> Dfa {
        let dead = self.subsets.state_for(Vec::new(), ANY_CLASS, None);
        debug_assert_eq!(dead, DEAD);
        let mut starts = Vec::new();
        for tokens in modes {
            starts.push(self.add_start(tokens, Position::WithinLine));
        }
        // The start of the input is the start of a line, so this state is not kept as a start.
        // Adding it here gives the preamble's start its number, unless the preamble has `(?m)^`.
        self.add_start(preambles, Position::WithinLine);
        let mut line_starts = Vec::new();
        for tokens in modes {
            line_starts.push(self.add_start(tokens, Position::LineStart));
        }
        Dfa {
            rows: Vec::new(),
            accepts: Vec::new(),
            looks: Vec::new(),
            starts,
            line_starts,
            preamble: self.add_start(preambles, Position::LineStart),
        }
    }

    fn add_start(&mut self, tokens: &[TokenId], position: Position) -> StateId {
        let threads = self.nfa.start(tokens, position);
        self.subsets.state_for(threads, ANY_CLASS, None)
    }

    /// Fails if the automaton is past a limit when `state` is about to be expanded.
    fn check_limits(&self, state: StateId) -> Result<(), Diagnostic> {
        let limit = if state.0 > limits::AUTOMATON_STATES {
            format!("{} automaton states", limits::AUTOMATON_STATES)
        } else if self.nfa.work > limits::AUTOMATON_WORK {
            format!("{} steps to build the automaton", limits::AUTOMATON_WORK)
        } else {
            return Ok(());
        };
        let message = format!(
            "this token takes the lexer past the limit of {limit}: use smaller counts, or check \
             the length in an action"
        );
        let blamed = self.nfa.busiest_token(self.subsets.get(state).threads);
        Err(Diagnostic::new(self.nfa.tokens[blamed].place, message))
    }

    /// The token that `state` accepts before each class, and last at the end of the input. If none
    /// of its threads is a look, the list has only that last entry.
    fn accepted_tokens(&mut self, state: StateId) -> Vec<Option<TokenId>> {
        let threads = self.subsets.get(state).threads;
        let mut accepted = Vec::new();
        if self.nfa.is_looking(threads) {
            let class_count = self.nfa.classes.count;
            self.nfa.work += class_count * threads.len();
            for class in 0..class_count {
                accepted.push(self.accepted_before(state, Some(class)));
            }
        }
        accepted.push(self.accepted_before(state, None));
        accepted
    }

    /// The token that `state` accepts before the class `next`, or at the end of the input if that
    /// is `None`. Any ties among the matching tokens are recorded.
    fn accepted_before(&mut self, state: StateId, next: Option<ClassId>) -> Option<TokenId> {
        let Subset { threads, last } = self.subsets.get(state);
        let ranking = self.nfa.ranking(threads, last, next);
        for pair in ranking.ties {
            self.record_tie(pair, state);
        }
        self.candidates.token(&ranking.candidates, self.nfa.tokens)
    }

    /// Records that `pair` ties in `state`, unless an earlier state has shown that.
    fn record_tie(&mut self, pair: TiedPair, state: StateId) {
        if self.ties.len() == MOST_TIES || self.ties.iter().any(|tie| tie.pair == pair) {
            return;
        }
        let text = self.nfa.classes.encode(&self.subsets.characters_to(state));
        self.ties.push(Tie { pair, text });
    }

    /// The successor of `state` on each class. Successors that are new are added.
    fn row(&mut self, state: StateId) -> Vec<StateId> {
        let Subset { threads, last } = self.subsets.get(state);
        let mut moves = self.nfa.moves(threads, last);
        let mut row = vec![DEAD; moves.len()];
        // Many classes make the same move, and share one closure. The key of a move is its seeds,
        // followed by the class that the target may have to remember.
        let mut distinct_moves = Numbering::default();
        let mut target_of_move = Vec::new();
        // The most readable characters go first, so that they end up in the examples of ties.
        let classes = self.nfa.classes;
        for example in &classes.examples {
            let key = &mut moves[example.class];
            let seed_count = key.len();
            if seed_count == 0 {
                continue;
            }
            let last_class = self.last_classes[example.class];
            key.push(last_class);
            let number = distinct_moves.number(key);
            if number == target_of_move.len() {
                let arrival = Arrival {
                    from: state,
                    character: example.character,
                };
                target_of_move.push(self.add_target(&key[..seed_count], last_class, arrival));
            }
            row[example.class] = target_of_move[number];
        }
        row
    }

    /// The state for the closure of `seeds`, which a character of the class `last` has led to.
    fn add_target(&mut self, seeds: &[NfaStateId], last: ClassId, arrival: Arrival) -> StateId {
        let threads = self.nfa.closure(seeds, Position::WithinLine);
        let remembered = if self.nfa.is_looking(&threads) {
            last
        } else {
            ANY_CLASS
        };
        self.subsets.state_for(threads, remembered, Some(arrival))
    }
}
