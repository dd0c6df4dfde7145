//! Steps through the lexer's automaton, and searches it.
//!
//! The automaton reads characters, or bytes under `#[bytes]`. Characters that no pattern tells
//! apart share a *class*, and the table of transitions has one column for each class.

use crate::{Lexicon, StateId, TokenId, U16s, first_char};
use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;

/// The distance of a state from which no goal can be reached.
pub const UNREACHABLE: u16 = u16::MAX;

/// How many numbers a run takes in [`Lexicon::wide_classes`].
const NUMBERS_PER_RUN: usize = 3;

/// A character of the input, as the automaton sees it.
struct Character {
    class: usize,
    /// Its length in bytes.
    width: usize,
}

/// Decodes an entry of a table that holds one more than a token's number, or 0 for no token.
#[inline(always)]
fn optional_token(number: u16) -> Option<TokenId> {
    number.checked_sub(1).map(TokenId)
}

impl Lexicon {
    /// The state and the offset after the character at `at`, unless the automaton dies there.
    #[inline]
    pub fn step(&self, state: StateId, bytes: &[u8], at: usize) -> Option<(StateId, usize)> {
        let character = self.character_at(bytes, at)?;
        let next = self.next_state(state, character.class);
        if next == StateId::DEAD {
            return None;
        }
        Some((next, at + character.width))
    }

    /// The character at `at`, unless the input ends there or is not UTF-8.
    #[inline]
    fn character_at(&self, bytes: &[u8], at: usize) -> Option<Character> {
        let byte = *bytes.get(at)?;
        if byte.is_ascii() || self.is_bytes {
            return Some(Character {
                class: self.byte_classes.get(usize::from(byte)).into(),
                width: 1,
            });
        }
        let wide = first_char(&bytes[at..])?;
        Some(Character {
            class: self.wide_class(wide).into(),
            width: wide.len_utf8(),
        })
    }

    /// The state that a character of this class leads to. It may be [`StateId::DEAD`].
    #[inline]
    pub fn next_state(&self, state: StateId, class: usize) -> StateId {
        crate::steps::count(1);
        let index = state.index() * self.class_count + class;
        StateId(self.transitions.get(index))
    }

    /// The live states that one character leads to from `state`. A state may come more than once.
    fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> {
        (0..self.class_count)
            .map(move |class| self.next_state(state, class))
            .filter(|&next| next != StateId::DEAD)
    }

    /// The first character and the class of a run of characters above ASCII.
    pub fn wide_run(&self, index: usize) -> (u32, u16) {
        let first_number = NUMBERS_PER_RUN * index;
        let low_half = u32::from(self.wide_classes.get(first_number));
        let high_half = u32::from(self.wide_classes.get(first_number + 1));
        let class = self.wide_classes.get(first_number + 2);
        ((high_half << 16) | low_half, class)
    }

    /// The class of a character above ASCII, by a binary search among the runs.
    fn wide_class(&self, character: char) -> u16 {
        let mut low = 0;
        let mut high = self.wide_classes.len() / NUMBERS_PER_RUN;
        while high - low > 1 {
            let middle = (low + high) / 2;
            let (first_character, _) = self.wide_run(middle);
            if first_character <= u32::from(character) {
                low = middle;
            } else {
                high = middle;
            }
        }
        let (_, class) = self.wide_run(low);
        class
    }

    /// The token that `state` accepts before the character at `at`.
    #[inline]
    pub fn accepted(&self, state: StateId, bytes: &[u8], at: usize) -> Option<TokenId> {
        let token = optional_token(self.accepts.get(state.index()))?;
        let Some(tokens_by_next_class) = self.look(state) else {
            return Some(token);
        };
        let column = match self.character_at(bytes, at) {
            Some(character) => character.class,
            None => self.class_count,
        };
        optional_token(tokens_by_next_class.get(column))
    }

    /// What `state` accepts before each class of characters, if the next character has a say in it.
    #[inline]
    fn look(&self, state: StateId) -> Option<&U16s> {
        let index = self.looks.binary_search_by_key(&state, |look| look.state);
        Some(&self.looks[index.ok()?].accepts)
    }

    /// Adds to `tokens` each candidate that `state` can accept before some character, unless the
    /// list has it already.
    pub fn add_accepted(&self, state: StateId, tokens: &mut Vec<TokenId>) {
        if let Some(tokens_by_next_class) = self.look(state) {
            for number in tokens_by_next_class.iter() {
                self.add_candidates(optional_token(number), tokens);
            }
        }
        self.add_candidates(optional_token(self.accepts.get(state.index())), tokens);
    }

    fn add_candidates(&self, accepted: Option<TokenId>, tokens: &mut Vec<TokenId>) {
        let Some(accepted) = accepted else {
            return;
        };
        for candidate in self.candidates_of(&accepted) {
            if !tokens.contains(candidate) {
                tokens.push(*candidate);
            }
        }
    }

    /// Whether the next character can make a difference in `state`.
    pub fn can_go_on(&self, state: StateId) -> bool {
        self.look(state).is_some() || self.successors(state).next().is_some()
    }

    /// Whether `token` is a candidate that `state` accepts before some character.
    pub fn can_accept(&self, state: StateId, token: TokenId) -> bool {
        let mut tokens = Vec::new();
        self.add_accepted(state, &mut tokens);
        tokens.contains(&token)
    }

    /// Whether `state` is the inside of a string or comment.
    #[inline]
    pub fn is_body(&self, state: StateId) -> bool {
        self.bodies[state.index()] != 0
    }

    /// The tokens that can be accepted after one or more further characters, the nearest first.
    #[cold]
    pub fn tokens_ahead(&self, state: StateId) -> Vec<TokenId> {
        let mut tokens = Vec::new();
        let mut is_seen = vec![false; self.accepts.len()];
        let mut queue = VecDeque::from([state]);
        while let Some(state) = queue.pop_front() {
            for next in self.successors(state) {
                if !is_seen[next.index()] {
                    is_seen[next.index()] = true;
                    queue.push_back(next);
                    self.add_accepted(next, &mut tokens);
                }
            }
        }
        tokens
    }

    /// For each state, the fewest characters after which the automaton accepts `token`, or
    /// [`UNREACHABLE`]. The search goes breadth first, backwards from the accepting states.
    pub fn distances_to(&self, token: TokenId) -> Vec<u16> {
        let mut distances = vec![UNREACHABLE; self.accepts.len()];
        let mut queue = VecDeque::new();
        for state in self.states() {
            if self.can_accept(state, token) {
                distances[state.index()] = 0;
                queue.push_back(state);
            }
        }
        let predecessors = self.predecessors();
        while let Some(state) = queue.pop_front() {
            for &source in &predecessors[state.index()] {
                if distances[source.index()] == UNREACHABLE {
                    distances[source.index()] = distances[state.index()] + 1;
                    queue.push_back(source);
                }
            }
        }
        distances
    }

    /// For each live state, the states from which one character leads to it.
    fn predecessors(&self) -> Vec<Vec<StateId>> {
        let mut predecessors = vec![Vec::new(); self.accepts.len()];
        for state in self.states() {
            for next in self.successors(state) {
                let sources = &mut predecessors[next.index()];
                if sources.last() != Some(&state) {
                    sources.push(state);
                }
            }
        }
        predecessors
    }

    fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.accepts.len() as u16).map(StateId)
    }
}
