//! The tokens as a nondeterministic automaton (Thompson), and one step of the subset construction.

use super::candidates::Ranking;
use super::classes::{ClassId, Classes};
use super::looks::Look;
use super::patterns::{Pattern, Patterns};
use crate::grammar::{Token, TokenId};
use crate::limits;
use crate::report::Diagnostic;
use crate::syntax::ast::Matcher;

enum State {
    Read {
        set: usize,
        next: usize,
    },
    /// In order of preference.
    Fork(Vec<usize>),
    /// Only forks, looks and the match come after it.
    Look {
        look: Look<usize>,
        next: usize,
    },
    LineStart(usize),
    Match,
}

/// States that read, look or match, grouped by token.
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
    /// The sets that a look tests the last character of a match for.
    word_sets: Vec<usize>,
    pub has_looks: bool,
    has_indentation: bool,
    pub work: usize,
}

struct TooLarge;

impl<'a> Nfa<'a> {
    pub fn new(
        patterns: &Patterns<'_>,
        classes: &'a Classes,
        tokens: &'a [Token],
    ) -> Result<Self, Diagnostic> {
        let mut nfa = Nfa {
            classes,
            tokens,
            states: Vec::new(),
            starts: Vec::new(),
            is_lazy: Vec::new(),
            stamps: Vec::new(),
            word_sets: Vec::new(),
            has_looks: patterns.has_looks,
            has_indentation: tokens
                .iter()
                .any(|token| matches!(token.matcher, Matcher::Layout(_))),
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
            Pattern::LineStart => Ok(self.add(State::LineStart(next))),
            Pattern::Look(look) => {
                self.word_sets
                    .extend(look.test.looks_behind().then_some(look.set));
                Ok(self.add(State::Look {
                    look: look.clone(),
                    next,
                }))
            }
            Pattern::Sequence(parts) => parts
                .iter()
                .try_rfold(next, |next, part| self.compile(part, next)),
            Pattern::Choice(parts) => {
                let starts = parts
                    .iter()
                    .map(|part| self.compile(part, next))
                    .collect::<Result<_, _>>()?;
                Ok(self.add(State::Fork(starts)))
            }
            Pattern::Repeat {
                item,
                min,
                max,
                is_lazy,
            } => {
                self.is_lazy[self.starts.len()] |= is_lazy;
                let exit = next;
                let fork = |more: usize| {
                    State::Fork(if *is_lazy {
                        vec![exit, more]
                    } else {
                        vec![more, exit]
                    })
                };
                let mut required = *min;
                if max.is_none() {
                    let again = self.add(State::Match);
                    let start = self.compile(item, again)?;
                    self.states[again].0 = fork(start);
                    (next, required) = if required > 0 {
                        (start, required - 1)
                    } else {
                        (self.add(fork(start)), 0)
                    };
                }
                for _ in *min..max.unwrap_or(0) {
                    let start = self.compile(item, next)?;
                    next = self.add(fork(start));
                }
                (0..required).try_fold(next, |next, _| self.compile(item, next))
            }
        }
    }

    pub fn start(&mut self, tokens: &[TokenId], is_line_start: bool) -> Threads {
        self.closure(
            &tokens
                .iter()
                .map(|&token| self.starts[token])
                .collect::<Vec<usize>>(),
            is_line_start,
        )
    }

    pub fn has_line_starts(&self) -> bool {
        self.states
            .iter()
            .any(|state| matches!(state.0, State::LineStart(_)))
    }

    /// The states that read or match, among those that `seeds` lead to without reading.
    pub fn closure(&mut self, seeds: &[usize], is_line_start: bool) -> Threads {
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
                State::LineStart(next) => open.extend(is_line_start.then_some(next)),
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

    /// For each class, the states that the threads move to on it. `last` is the class that led to them.
    pub fn moves(&mut self, threads: &[usize], last: ClassId) -> Vec<Vec<usize>> {
        let mut moves = vec![Vec::new(); self.classes.count];
        self.work += moves.len();
        // The looks of lazy tokens so far. Where one passes, the later threads of its token end.
        let mut looks: Vec<usize> = Vec::new();
        for &id in threads {
            let (state, token) = &self.states[id];
            match *state {
                State::Read { set, next } => {
                    self.work += self.classes.of_sets[set].len();
                    for &class in &self.classes.of_sets[set] {
                        let has_ended = |&look: &usize| {
                            self.states[look].1 == *token && self.matches(look, last, Some(class))
                        };
                        if looks.is_empty() || !looks.iter().any(has_ended) {
                            moves[class].push(next);
                        }
                    }
                }
                State::Look { .. } if self.is_lazy[*token] => looks.push(id),
                _ => {}
            }
        }
        if self.has_indentation {
            for class in b"\r\n".map(|byte| self.classes.of(byte.into())) {
                self.stop_skipping(
                    &mut moves[class],
                    &self.matching(threads, last, Some(class)),
                );
            }
        }
        moves
    }

    /// Under `indentation`, skipped text neither starts with a line break, nor goes on over one once it could end.
    fn stop_skipping(&self, targets: &mut Vec<usize>, matching: &[TokenId]) {
        let is_break = targets
            .iter()
            .any(|&id| matches!(self.tokens[self.states[id].1].matcher, Matcher::Layout(_)));
        targets.retain(|&id| {
            let token = self.states[id].1;
            !(self.tokens[token].is_skip && (is_break || matching.contains(&token)))
        });
    }

    /// Whether the state `id` is a match between these classes, where none is the end of the input.
    fn matches(&self, id: usize, last: ClassId, next: Option<ClassId>) -> bool {
        let mut open = vec![id];
        let mut seen = Vec::new();
        while let Some(id) = open.pop() {
            match &self.states[id].0 {
                State::Match => return true,
                State::Fork(targets) if !seen.contains(&id) => {
                    seen.push(id);
                    open.extend(targets)
                }
                State::Look { look, next: after } => {
                    let has = |class: ClassId| self.classes.of_sets[look.set].contains(&class);
                    open.extend(
                        look.test
                            .passes(has(last), next.map_or(look.has_end, has))
                            .then_some(after),
                    );
                }
                _ => {}
            }
        }
        false
    }

    pub fn is_looking(&self, threads: &[usize]) -> bool {
        self.has_looks
            && threads
                .iter()
                .any(|&id| matches!(self.states[id].0, State::Look { .. }))
    }

    /// For each class, the first that every look takes for the same as the last character of a match.
    pub fn last_classes(&self) -> Vec<ClassId> {
        let has = |set: usize, class: ClassId| self.classes.of_sets[set].contains(&class);
        let is_alike =
            |a: ClassId, b: ClassId| self.word_sets.iter().all(|&set| has(set, a) == has(set, b));
        (0..self.classes.count)
            .map(|class| {
                (0..class)
                    .find(|&other| is_alike(class, other))
                    .unwrap_or(class)
            })
            .collect()
    }

    pub fn step(&mut self, threads: &[usize], class: ClassId) -> Threads {
        let mut seeds = Vec::new();
        for &id in threads {
            match self.states[id].0 {
                State::Read { set, next } if self.classes.of_sets[set].contains(&class) => {
                    seeds.push(next)
                }
                _ => {}
            }
        }
        self.work += threads.len();
        self.closure(&seeds, false)
    }

    /// The tokens that match between the classes `last` and `next`.
    pub fn matching(
        &self,
        threads: &[usize],
        last: ClassId,
        next: Option<ClassId>,
    ) -> Vec<TokenId> {
        let is_match = |&&id: &&usize| match self.states[id].0 {
            State::Match => true,
            State::Look { .. } => self.matches(id, last, next),
            _ => false,
        };
        threads
            .iter()
            .filter(is_match)
            .map(|&id| self.states[id].1)
            .collect()
    }

    pub fn ranking(&self, threads: &[usize], last: ClassId, next: Option<ClassId>) -> Ranking {
        Ranking::new(self.matching(threads, last, next), self.tokens)
    }

    /// The token that most of the threads belong to.
    pub fn busiest(&self, threads: &[usize]) -> TokenId {
        let groups = threads.chunk_by(|&a, &b| self.states[a].1 == self.states[b].1);
        groups
            .max_by_key(|group| group.len())
            .map_or(TokenId(0), |group| self.states[group[0]].1)
    }
}
