//! Steps through the lexer's tables, and searches them.

use crate::source::Input;
use crate::tables::Lexicon;
use crate::text::{first_char, is_continuation};
use alloc::vec;
use alloc::vec::Vec;

/// The distance of a state from which no goal can be reached.
pub(super) const UNREACHABLE: u16 = u16::MAX;

impl Lexicon {
    /// The state and the offset after the character at `at`, unless the automaton dies there.
    #[inline]
    pub(crate) fn step(&self, state: u16, bytes: &[u8], at: usize) -> Option<(u16, usize)> {
        let byte = *bytes.get(at)?;
        let (class, width) = if byte < 0x80 || self.is_bytes {
            (self.byte_classes.get(usize::from(byte)), 1)
        } else {
            let c = first_char(&bytes[at..])?;
            (self.wide_class(c as u32), c.len_utf8())
        };
        let next = self.next_state(state, usize::from(class));
        (next != 0).then_some((next, at + width))
    }

    #[inline]
    pub(super) fn next_state(&self, state: u16, class: usize) -> u16 {
        self.transitions.get(usize::from(state) * self.class_count + class)
    }

    /// The first character and the class of a run of characters above ASCII.
    pub(super) fn wide_run(&self, index: usize) -> (u32, u16) {
        let part = |offset: usize| self.wide_classes.get(3 * index + offset);
        (u32::from(part(0)) | u32::from(part(1)) << 16, part(2))
    }

    fn wide_class(&self, c: u32) -> u16 {
        let (mut low, mut high) = (0, self.wide_classes.len() / 3);
        while high - low > 1 {
            let middle = (low + high) / 2;
            if self.wide_run(middle).0 <= c { low = middle } else { high = middle }
        }
        self.wide_run(low).1
    }

    #[inline]
    pub(crate) fn accepted(&self, state: u16) -> Option<u16> {
        self.accepts.get(usize::from(state)).checked_sub(1)
    }

    #[inline]
    pub(super) fn is_body(&self, state: u16) -> bool {
        self.bodies[usize::from(state)] != 0
    }

    /// The end of a match after its `#[extend]` function. A length that leaves the input or splits
    /// a character counts as no match.
    pub(super) fn extended_end(
        &self,
        token: u16,
        input: Input<'_>,
        start: usize,
        end: usize,
    ) -> Option<usize> {
        let end = end.checked_add((self.extend)(token, input, start, end)?)?;
        let splits = !self.is_bytes && input.bytes.get(end).is_some_and(|&byte| is_continuation(byte));
        (end <= input.bytes.len() && !splits).then_some(end)
    }

    /// The tokens that the automaton can accept after one or more further characters, nearest first.
    #[cold]
    pub(crate) fn tokens_ahead(&self, state: u16) -> Vec<u16> {
        let mut seen = vec![false; self.accepts.len()];
        let (mut queue, mut tokens, mut done) = (vec![state], Vec::new(), 0);
        while let Some(&state) = queue.get(done) {
            done += 1;
            for next in (0..self.class_count).map(|class| self.next_state(state, class)) {
                if next != 0 && !core::mem::replace(&mut seen[usize::from(next)], true) {
                    queue.push(next);
                    tokens.extend(self.accepted(next));
                }
            }
        }
        tokens
    }

    /// For each state, the fewest characters after which the automaton accepts `token`.
    pub(crate) fn distances_to(&self, token: u16) -> Vec<u16> {
        let states = 0..self.accepts.len() as u16;
        let mut sources = vec![Vec::new(); states.len()];
        for state in states.clone() {
            for class in 0..self.class_count {
                let sources = &mut sources[usize::from(self.next_state(state, class))];
                if sources.last() != Some(&state) {
                    sources.push(state);
                }
            }
        }
        let mut distances = vec![UNREACHABLE; states.len()];
        let mut queue: Vec<u16> = states.filter(|&state| self.accepted(state) == Some(token)).collect();
        queue.iter().for_each(|&state| distances[usize::from(state)] = 0);
        let mut done = 0;
        while let Some(&state) = queue.get(done) {
            done += 1;
            for &source in &sources[usize::from(state)] {
                if distances[usize::from(source)] == UNREACHABLE {
                    distances[usize::from(source)] = distances[usize::from(state)] + 1;
                    queue.push(source);
                }
            }
        }
        distances
    }
}
