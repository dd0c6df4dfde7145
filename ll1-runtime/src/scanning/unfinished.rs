//! Tokens that the end of the input has cut off, for completion, prompts and streams.

use super::advance::Automaton;
use super::scanner::Scanner;
use crate::tables::Lexeme;
use alloc::vec::Vec;
use ll1_format::{ModeId, StateId, TokenFlags, TokenId};

impl Scanner<'_> {
    /// The automaton's state at the end of the input, if it lives that long from `state` at `at`.
    fn state_at_end(&self, mut state: StateId, mut at: usize) -> Option<StateId> {
        while at < self.input.bytes.len() {
            (state, at) = self
                .lexicon()
                .step(state, self.input.bytes, at)
                .filter(|step| !self.dead_ends.contains(step.0, at, step.1))?;
        }
        Some(state)
    }

    /// The tokens whose text can begin with the input from `start` on; none if there is no such token.
    /// A finished word counts, since its user may still be typing; finished punctuation does not.
    #[cold]
    pub fn continuations(&self, start: usize, mode: ModeId) -> Option<Vec<TokenId>> {
        let (lexicon, typed) = (self.lexicon(), &self.input.bytes[start..]);
        let state = Scanner::new(self.tables, self.input)
            .state_at_end(self.first_state(start, mode), start)?;
        let is_word = typed.last().is_some_and(u8::is_ascii_alphanumeric);
        let keywords = lexicon.modes[mode.index()]
            .keywords
            .iter()
            .filter(|keyword| {
                keyword.starts_with(typed) && (is_word || keyword.text.len() > typed.len())
            });
        let mut tokens = lexicon.tokens_ahead(state);
        if is_word {
            lexicon.add_accepted(state, &mut tokens);
        }
        tokens.extend(keywords.flat_map(|keyword| lexicon.candidates_of(&keyword.token)));
        (!tokens.is_empty()).then_some(tokens)
    }

    /// Whether more text could change where the first token starts.
    pub fn is_start_unfinished(&self) -> bool {
        let is_part_of_mark = self.input.bytes.len() < 3
            && crate::input::BYTE_ORDER_MARK.starts_with(self.input.bytes);
        let in_preamble = self.state_at_end(self.lexicon().preamble, self.after_mark());
        is_part_of_mark || in_preamble.is_some_and(|state| self.lexicon().can_go_on(state))
    }
}

/// The automaton for an input of which more is to come. It gives only what no further text can change.
#[derive(Default)]
pub(crate) struct Cautious {
    /// Whether the input is all there after all.
    pub is_off: bool,
    /// Whether a scan has had to stop. Its token then means nothing.
    pub has_stopped: bool,
    /// How far the match that it stopped at has got, so that each byte is read once.
    pending: Option<Pending>,
}

#[derive(Clone, Copy)]
struct Pending {
    start: usize,
    state: StateId,
    at: usize,
}

impl Cautious {
    /// After `count` bytes have been dropped from the front of the input.
    pub fn shift(&mut self, count: usize) {
        self.pending = self.pending.and_then(|it| {
            Some(Pending {
                start: it.start.checked_sub(count)?,
                at: it.at - count,
                ..it
            })
        });
    }

    /// Whether `lexeme` reaches the end of the input by more than the automaton, and so may not be whole.
    pub fn is_cut_off(&self, scanner: &Scanner<'_>, (token, end): Lexeme) -> bool {
        !self.is_off
            && end == scanner.input.bytes.len()
            && (token == TokenId::UNKNOWN || scanner.lexicon().has(token, TokenFlags::EXTENDS))
    }
}

impl Automaton for Cautious {
    fn scan(&mut self, scanner: &mut Scanner<'_>, start: usize, mode: ModeId) -> Lexeme {
        if self.is_off {
            return scanner.scan(start, mode);
        }
        let known = self
            .pending
            .take()
            .filter(|pending| pending.start == start && pending.at > start);
        let (state, at) = known.map_or((scanner.first_state(start, mode), start), |pending| {
            (pending.state, pending.at)
        });
        let open = scanner
            .state_at_end(state, at)
            .filter(|&state| scanner.lexicon().can_go_on(state));
        self.pending = open.map(|state| Pending {
            start,
            state,
            at: scanner.input.bytes.len(),
        });
        let lexeme = (open.is_none() && start < scanner.input.bytes.len())
            .then(|| scanner.scan(start, mode));
        let lexeme = lexeme.filter(|&lexeme| !self.is_cut_off(scanner, lexeme));
        self.has_stopped |= lexeme.is_none();
        lexeme.unwrap_or((TokenId::UNKNOWN, start))
    }
}
