//! The tokens as one nondeterministic automaton, and the ways to run it.
//!
//! `thompson` builds the automaton. To run it is to keep its *threads*: the states that the text so
//! far can have led to. With the tokens `"ab"` and `a+`, the text `a` leaves three threads: one
//! waits for `b`, one waits for another `a`, and one has matched `a+`. Each set of threads becomes
//! one state of the deterministic automaton. A step takes time linear in the states that it meets.
//!
//! Most tokens take their longest match, so the order of their threads does not matter. A token
//! with a lazy repetition ends where the `regex` crate would end it: its threads are kept in order
//! of preference, and a thread that matches cuts off all the later threads of that token.

mod phrases;
mod thompson;

use super::classes::{ClassId, Classes, SetId};
use super::patterns::Look;
use super::ranking::Ranking;
use crate::grammar::{Token, TokenId};
use crate::syntax::ast::Matcher;

/// An index into `Nfa::states`.
pub type NfaStateId = usize;

/// States that read, look or match. The threads of one token are next to each other.
pub type Threads = Vec<NfaStateId>;

/// Stands for the class of the last character where no look tests that character.
pub const ANY_CLASS: ClassId = 0;

/// Where in a line the automaton stands, which matters to `(?m)^`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    LineStart,
    WithinLine,
}

struct State {
    kind: StateKind,
    /// The token whose pattern this state is a part of.
    token: TokenId,
}

enum StateKind {
    /// Reads one character of `set`.
    Read { set: SetId, next: NfaStateId },
    /// Goes on in each of these states, in order of preference.
    Fork(Vec<NfaStateId>),
    /// Goes on if the look passes. Only forks, looks and the match come after it.
    Look { look: Look<SetId>, next: NfaStateId },
    /// Goes on only at the start of a line.
    LineStart { next: NfaStateId },
    /// The token has matched.
    Match,
}

pub struct Nfa<'a> {
    pub classes: &'a Classes,
    pub tokens: &'a [Token],
    /// The steps spent on the automaton so far, which callers compare with their limits.
    pub work: usize,
    states: Vec<State>,
    /// For each token, its first state.
    starts: Vec<NfaStateId>,
    /// For each token, whether it has a lazy repetition.
    is_lazy: Vec<bool>,
    /// For each state, the stamp of the last closure that met it. Each closure has a new stamp, so
    /// the list never has to be cleared.
    stamps: Vec<usize>,
    /// The sets in which some look, such as `\b`, looks up the last character of a match.
    sets_looked_behind: Vec<SetId>,
    has_looks: bool,
    /// For each token, the classes before which it does not match. Only a phrase has any.
    not_before: Vec<Vec<ClassId>>,
    /// Whether the grammar has an `indentation` item, so that line breaks are tokens.
    has_indentation: bool,
}

impl Nfa<'_> {
    /// The threads of `tokens` before any character is read.
    pub fn start(&mut self, tokens: &[TokenId], position: Position) -> Threads {
        let seeds: Vec<NfaStateId> = tokens.iter().map(|&token| self.starts[token]).collect();
        self.closure(&seeds, position)
    }

    /// Whether any pattern has `(?m)^`.
    pub fn has_line_starts(&self) -> bool {
        self.states
            .iter()
            .any(|state| matches!(state.kind, StateKind::LineStart { .. }))
    }

    /// The threads that `seeds` lead to without reading. The seeds must be grouped by token.
    pub fn closure(&mut self, seeds: &[NfaStateId], position: Position) -> Threads {
        self.work += 1;
        let stamp = self.work;
        let mut threads = Vec::new();
        // The lazy token that matched last. Its remaining states are dropped.
        let mut finished_token = None;
        // A depth-first search, with the preferred state on top of the stack.
        let mut stack: Vec<NfaStateId> = seeds.iter().rev().copied().collect();
        while let Some(id) = stack.pop() {
            self.work += 1;
            if self.stamps[id] == stamp {
                continue;
            }
            self.stamps[id] = stamp;
            let state = &self.states[id];
            if finished_token == Some(state.token) {
                continue;
            }
            match &state.kind {
                StateKind::Fork(targets) => stack.extend(targets.iter().rev()),
                StateKind::LineStart { next } => {
                    if position == Position::LineStart {
                        stack.push(*next);
                    }
                }
                StateKind::Match => {
                    if self.is_lazy[state.token] {
                        finished_token = Some(state.token);
                    }
                    threads.push(id);
                }
                StateKind::Read { .. } | StateKind::Look { .. } => threads.push(id),
            }
        }
        // Sort the threads whose order does not matter, so that equal sets are equal lists.
        for group in threads.chunk_by_mut(|&a, &b| self.states[a].token == self.states[b].token) {
            if !self.is_lazy[self.states[group[0]].token] {
                group.sort_unstable();
            }
        }
        threads
    }

    /// The threads after one more character, of the given class.
    ///
    /// Unlike [`Nfa::moves`], this does not end a thread at a lazy token's look or at a line break.
    pub fn step(&mut self, threads: &[NfaStateId], class: ClassId) -> Threads {
        let mut seeds = Vec::new();
        for &id in threads {
            if let StateKind::Read { set, next } = self.states[id].kind {
                if self.classes.is_in_set(class, set) {
                    seeds.push(next);
                }
            }
        }
        self.work += threads.len();
        self.closure(&seeds, Position::WithinLine)
    }

    /// For each class, the states that `threads` move to by reading it: the seeds of a closure.
    /// `last` is the class of the character that led to `threads`.
    pub fn moves(&mut self, threads: &[NfaStateId], last: ClassId) -> Vec<Vec<NfaStateId>> {
        let mut moves = vec![Vec::new(); self.classes.count];
        self.work += moves.len();
        // The looks of lazy tokens among the threads so far.
        let mut lazy_looks: Vec<NfaStateId> = Vec::new();
        for &id in threads {
            let state = &self.states[id];
            match state.kind {
                StateKind::Read { set, next } => {
                    self.work += self.classes.of_sets[set].len();
                    for &class in &self.classes.of_sets[set] {
                        let is_cut_off = !lazy_looks.is_empty()
                            && self.has_ended(state.token, &lazy_looks, last, class);
                        if !is_cut_off {
                            moves[class].push(next);
                        }
                    }
                }
                StateKind::Look { .. } if self.is_lazy[state.token] => lazy_looks.push(id),
                _ => {}
            }
        }
        if self.has_indentation {
            for line_break in [b'\r', b'\n'] {
                let class = self.classes.of(line_break.into());
                let matching = self.matching(threads, last, Some(class));
                self.stop_skipping(&mut moves[class], &matching);
            }
        }
        moves
    }

    /// Whether one of `looks` makes `token` match between the classes `last` and `next`.
    fn has_ended(
        &self,
        token: TokenId,
        looks: &[NfaStateId],
        last: ClassId,
        next: ClassId,
    ) -> bool {
        looks
            .iter()
            .any(|&look| self.states[look].token == token && self.matches(look, last, Some(next)))
    }

    /// Keeps skipped text from swallowing the line breaks of a grammar with `indentation`.
    ///
    /// `targets` holds the moves on a line break, and `matching` the tokens that match just before
    /// it. A skipped token may not start with a line break, nor go on over one once it could end.
    fn stop_skipping(&self, targets: &mut Vec<NfaStateId>, matching: &[TokenId]) {
        let is_in_newline_token = targets.iter().any(|&id| {
            let token = &self.tokens[self.states[id].token];
            matches!(token.matcher, Matcher::Layout(_))
        });
        targets.retain(|&id| {
            let token = self.states[id].token;
            if !self.tokens[token].is_skip {
                return true;
            }
            !is_in_newline_token && !matching.contains(&token)
        });
    }

    /// Whether `start` leads to a match without reading, between characters of the classes `last`
    /// and `next`. At the end of the input, `next` is `None`.
    fn matches(&self, start: NfaStateId, last: ClassId, next: Option<ClassId>) -> bool {
        let mut stack = vec![start];
        let mut seen_forks = Vec::new();
        while let Some(id) = stack.pop() {
            match &self.states[id].kind {
                StateKind::Match => return true,
                StateKind::Fork(targets) if !seen_forks.contains(&id) => {
                    seen_forks.push(id);
                    stack.extend(targets);
                }
                StateKind::Look { look, next: after } if look.passes(self.classes, last, next) => {
                    stack.push(*after);
                }
                _ => {}
            }
        }
        false
    }

    /// Whether one of `threads` is a look, so that what matches may depend on the next character.
    pub fn is_looking(&self, threads: &[NfaStateId]) -> bool {
        let is_look = |&id: &NfaStateId| match self.states[id].kind {
            StateKind::Look { .. } => true,
            StateKind::Match => !self.not_before[self.states[id].token].is_empty(),
            _ => false,
        };
        self.has_looks && threads.iter().any(is_look)
    }

    /// For each class, the lowest class that no look can tell from it as the last character of a
    /// match. A deterministic state remembers only that class, which keeps such states few.
    pub fn last_classes(&self) -> Vec<ClassId> {
        let are_alike = |a: ClassId, b: ClassId| {
            self.sets_looked_behind
                .iter()
                .all(|&set| self.classes.is_in_set(a, set) == self.classes.is_in_set(b, set))
        };
        let mut representatives = Vec::new();
        for class in 0..self.classes.count {
            let lower = (0..class).find(|&other| are_alike(class, other));
            representatives.push(lower.unwrap_or(class));
        }
        representatives
    }

    /// The tokens of `threads` that match between characters of the classes `last` and `next`.
    fn matching(
        &self,
        threads: &[NfaStateId],
        last: ClassId,
        next: Option<ClassId>,
    ) -> Vec<TokenId> {
        let mut tokens = Vec::new();
        for &id in threads {
            let state = &self.states[id];
            let is_match = match state.kind {
                StateKind::Match => {
                    next.is_none_or(|class| !self.not_before[state.token].contains(&class))
                }
                StateKind::Look { .. } => self.matches(id, last, next),
                _ => false,
            };
            if is_match {
                tokens.push(state.token);
            }
        }
        tokens
    }

    /// Ranks the tokens of `threads` that match between characters of the classes `last` and
    /// `next`. At the end of the input, `next` is `None`.
    pub fn ranking(&self, threads: &[NfaStateId], last: ClassId, next: Option<ClassId>) -> Ranking {
        Ranking::new(self.matching(threads, last, next), self.tokens)
    }

    /// The token that most of `threads` belong to. It is blamed when the automaton grows too large.
    pub fn busiest_token(&self, threads: &[NfaStateId]) -> TokenId {
        let groups = threads.chunk_by(|&a, &b| self.states[a].token == self.states[b].token);
        match groups.max_by_key(|group| group.len()) {
            Some(largest) => self.states[largest[0]].token,
            None => TokenId(0),
        }
    }
}
