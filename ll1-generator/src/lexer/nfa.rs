//! The tokens as a nondeterministic automaton (Thompson), and one step of the subset construction.

use super::classes::{ClassId, Classes};
use super::patterns::{Pattern, Patterns};
use crate::grammar::{Token, TokenId};
use crate::limits;
use crate::report::Diagnostic;

enum State {
    Read {
        set: usize,
        next: usize,
    },
    /// In order of preference.
    Fork(Vec<usize>),
    Match,
}

/// States that read or match, grouped by token.
pub type Threads = Vec<usize>;

pub struct Nfa<'a> {
    pub classes: &'a Classes,
    pub tokens: &'a [Token],
    states: Vec<(State, TokenId)>,
    starts: Vec<usize>,
    /// A token with a lazy repetition ends where the `regex` crate would end it.
    is_lazy: Vec<bool>,
    /// For each state, the value of `work` when a closure last met it.
    stamps: Vec<usize>,
    pub work: usize,
}

struct TooLarge;

impl<'a> Nfa<'a> {
    pub fn new(patterns: &Patterns, classes: &'a Classes, tokens: &'a [Token]) -> Result<Self, Diagnostic> {
        let mut nfa = Nfa {
            classes,
            tokens,
            states: Vec::new(),
            starts: Vec::new(),
            is_lazy: Vec::new(),
            stamps: Vec::new(),
            work: 0,
        };
        for (pattern, token) in patterns.by_token.iter().zip(tokens) {
            nfa.is_lazy.push(false);
            let end = nfa.add(State::Match);
            let start = pattern.as_ref().map_or(Ok(end), |pattern| nfa.compile(pattern, end)).map_err(|TooLarge| {
                let limit = limits::PATTERN_STATES;
                Diagnostic::new(token.place, format!("the tokens up to this one are past the limit of {limit} pattern states: use smaller counts in `{{n,m}}`"))
            })?;
            nfa.starts.push(start);
        }
        nfa.stamps = vec![0; nfa.states.len()];
        Ok(nfa)
    }

    fn add(&mut self, state: State) -> usize {
        self.states.push((state, TokenId(self.starts.len())));
        self.states.len() - 1
    }

    /// The state that matches `pattern` and goes on to `next`.
    fn compile(&mut self, pattern: &Pattern, mut next: usize) -> Result<usize, TooLarge> {
        self.work += 1;
        if self.states.len() > limits::PATTERN_STATES || self.work > 4 * limits::PATTERN_STATES {
            return Err(TooLarge);
        }
        match pattern {
            Pattern::Set(set) => Ok(self.add(State::Read { set: *set, next })),
            Pattern::Sequence(parts) => parts.iter().try_rfold(next, |next, part| self.compile(part, next)),
            Pattern::Choice(parts) => {
                let starts = parts.iter().map(|part| self.compile(part, next)).collect::<Result<_, _>>()?;
                Ok(self.add(State::Fork(starts)))
            }
            Pattern::Repeat { item, min, max, is_lazy } => {
                self.is_lazy[self.starts.len()] |= is_lazy;
                let exit = next;
                let fork =
                    |more: usize| State::Fork(if *is_lazy { vec![exit, more] } else { vec![more, exit] });
                let mut required = *min;
                if max.is_none() {
                    let again = self.add(State::Match);
                    let start = self.compile(item, again)?;
                    self.states[again].0 = fork(start);
                    (next, required) =
                        if required > 0 { (start, required - 1) } else { (self.add(fork(start)), 0) };
                }
                for _ in *min..max.unwrap_or(0) {
                    let start = self.compile(item, next)?;
                    next = self.add(fork(start));
                }
                (0..required).try_fold(next, |next, _| self.compile(item, next))
            }
        }
    }

    pub fn start(&mut self, tokens: &[TokenId]) -> Threads {
        self.closure(&tokens.iter().map(|&token| self.starts[token]).collect::<Vec<usize>>())
    }

    /// The states that read or match, among those that `seeds` lead to without reading.
    pub fn closure(&mut self, seeds: &[usize]) -> Threads {
        self.work += 1;
        let (stamp, mut finished, mut threads) = (self.work, None, Vec::new());
        let mut open: Vec<usize> = seeds.iter().rev().copied().collect();
        while let Some(id) = open.pop() {
            self.work += 1;
            let (state, token) = &self.states[id];
            if std::mem::replace(&mut self.stamps[id], stamp) == stamp || finished == Some(*token) {
                continue;
            }
            match state {
                State::Fork(targets) => open.extend(targets.iter().rev()),
                State::Match if self.is_lazy[*token] => {
                    finished = Some(*token);
                    threads.push(id);
                }
                _ => threads.push(id),
            }
        }
        // The threads are grouped by token as the seeds were. Only a lazy token's order matters.
        for group in threads.chunk_by_mut(|&a, &b| self.states[a].1 == self.states[b].1) {
            if !self.is_lazy[self.states[group[0]].1] {
                group.sort_unstable();
            }
        }
        threads
    }

    /// For each class, the states that the threads move to on it.
    pub fn moves(&mut self, threads: &[usize]) -> Vec<Vec<usize>> {
        let mut moves = vec![Vec::new(); self.classes.count];
        self.work += moves.len();
        for &id in threads {
            if let State::Read { set, next } = self.states[id].0 {
                self.work += self.classes.of_sets[set].len();
                self.classes.of_sets[set].iter().for_each(|&class| moves[class].push(next));
            }
        }
        moves
    }

    pub fn step(&mut self, threads: &[usize], class: ClassId) -> Threads {
        let mut seeds = Vec::new();
        for &id in threads {
            match self.states[id].0 {
                State::Read { set, next } if self.classes.of_sets[set].contains(&class) => seeds.push(next),
                _ => {}
            }
        }
        self.work += threads.len();
        self.closure(&seeds)
    }

    /// The matching tokens of the highest rank: more than one in a tie.
    pub fn winners(&self, threads: &[usize]) -> Vec<TokenId> {
        let rank = |token: &TokenId| {
            (self.tokens[*token].literal().is_some(), self.tokens[*token].attributes.priority)
        };
        let matching =
            threads.iter().map(|&id| &self.states[id]).filter(|state| matches!(state.0, State::Match));
        let mut winners: Vec<TokenId> = matching.map(|state| state.1).collect();
        let best = winners.iter().map(rank).max();
        winners.retain(|token| Some(rank(token)) == best);
        winners
    }

    /// The token that most of the threads belong to.
    pub fn busiest(&self, threads: &[usize]) -> TokenId {
        let groups = threads.chunk_by(|&a, &b| self.states[a].1 == self.states[b].1);
        groups.max_by_key(|group| group.len()).map_or(TokenId(0), |group| self.states[group[0]].1)
    }
}
