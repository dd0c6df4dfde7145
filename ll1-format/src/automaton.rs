//! Steps through the lexer's tables, and searches them.

use crate::{Lexicon, StateId, TokenId, U16s, first_char};
use alloc::vec;
use alloc::vec::Vec;

/// The distance of a state from which no goal can be reached.
pub const UNREACHABLE: u16 = u16::MAX;

impl Lexicon {
    /// The state and the offset after the character at `at`, unless the automaton dies there.
    #[inline]
    pub fn step(&self, state: StateId, bytes: &[u8], at: usize) -> Option<(StateId, usize)> {
        let (class, width) = self.class_at(bytes, at)?;
        let next = self.next_state(state, usize::from(class));
        (next != StateId::DEAD).then_some((next, at + width))
    }

    /// The class and the width of the character at `at`.
    #[inline]
    fn class_at(&self, bytes: &[u8], at: usize) -> Option<(u16, usize)> {
        let byte = *bytes.get(at)?;
        if byte < 0x80 || self.is_bytes {
            return Some((self.byte_classes.get(usize::from(byte)), 1));
        }
        first_char(&bytes[at..]).map(|c| (self.wide_class(c as u32), c.len_utf8()))
    }

    #[inline]
    pub fn next_state(&self, state: StateId, class: usize) -> StateId {
        StateId(
            self.transitions
                .get(state.index() * self.class_count + class),
        )
    }

    /// The first character and the class of a run of characters above ASCII.
    pub fn wide_run(&self, index: usize) -> (u32, u16) {
        let part = |offset: usize| self.wide_classes.get(3 * index + offset);
        (u32::from(part(0)) | u32::from(part(1)) << 16, part(2))
    }

    fn wide_class(&self, c: u32) -> u16 {
        let (mut low, mut high) = (0, self.wide_classes.len() / 3);
        while high - low > 1 {
            let middle = (low + high) / 2;
            if self.wide_run(middle).0 <= c {
                low = middle
            } else {
                high = middle
            }
        }
        self.wide_run(low).1
    }

    /// The token that `state` accepts before the character at `at`.
    #[inline]
    pub fn accepted(&self, state: StateId, bytes: &[u8], at: usize) -> Option<TokenId> {
        let token = self
            .accepts
            .get(state.index())
            .checked_sub(1)
            .map(TokenId)?;
        let Some(accepts) = self.look(state) else {
            return Some(token);
        };
        let class = self
            .class_at(bytes, at)
            .map_or(self.class_count, |(class, _)| class.into());
        accepts.get(class).checked_sub(1).map(TokenId)
    }

    #[inline]
    fn look(&self, state: StateId) -> Option<&U16s> {
        self.looks
            .binary_search_by_key(&state, |look| look.state)
            .ok()
            .map(|index| &self.looks[index].accepts)
    }

    /// Adds to `tokens` all that `state` can accept, in any candidate and before any character.
    pub fn add_accepted(&self, state: StateId, tokens: &mut Vec<TokenId>) {
        let look = self.look(state);
        let all = (0..look.map_or(0, U16s::len))
            .filter_map(|class| Some(look?.get(class)))
            .chain([self.accepts.get(state.index())]);
        for accepted in all.filter_map(|number| number.checked_sub(1).map(TokenId)) {
            for token in self.candidates_of(&accepted) {
                if !tokens.contains(token) {
                    tokens.push(*token);
                }
            }
        }
    }

    /// Whether the next character can make a difference in `state`.
    pub fn can_go_on(&self, state: StateId) -> bool {
        self.look(state).is_some()
            || (0..self.class_count).any(|class| self.next_state(state, class) != StateId::DEAD)
    }

    pub fn can_accept(&self, state: StateId, token: TokenId) -> bool {
        let mut tokens = Vec::new();
        self.add_accepted(state, &mut tokens);
        tokens.contains(&token)
    }

    #[inline]
    pub fn is_body(&self, state: StateId) -> bool {
        self.bodies[state.index()] != 0
    }

    /// The tokens that the automaton can accept after one or more further characters, nearest first.
    #[cold]
    pub fn tokens_ahead(&self, state: StateId) -> Vec<TokenId> {
        let mut seen = vec![false; self.accepts.len()];
        let (mut queue, mut tokens, mut done) = (vec![state], Vec::new(), 0);
        while let Some(&state) = queue.get(done) {
            done += 1;
            for next in (0..self.class_count).map(|class| self.next_state(state, class)) {
                if next != StateId::DEAD && !core::mem::replace(&mut seen[next.index()], true) {
                    queue.push(next);
                    self.add_accepted(next, &mut tokens);
                }
            }
        }
        tokens
    }

    /// For each state, the fewest characters after which the automaton accepts `token`.
    pub fn distances_to(&self, token: TokenId) -> Vec<u16> {
        let states = (0..self.accepts.len() as u16).map(StateId);
        let mut sources = vec![Vec::new(); states.len()];
        for state in states.clone() {
            for class in 0..self.class_count {
                let sources = &mut sources[self.next_state(state, class).index()];
                if sources.last() != Some(&state) {
                    sources.push(state);
                }
            }
        }
        let mut distances = vec![UNREACHABLE; states.len()];
        let mut queue: Vec<StateId> = states
            .filter(|&state| self.can_accept(state, token))
            .collect();
        queue.iter().for_each(|&state| distances[state.index()] = 0);
        let mut done = 0;
        while let Some(&state) = queue.get(done) {
            done += 1;
            for &source in &sources[state.index()] {
                if distances[source.index()] == UNREACHABLE {
                    distances[source.index()] = distances[state.index()] + 1;
                    queue.push(source);
                }
            }
        }
        distances
    }
}
