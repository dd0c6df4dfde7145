//! Scans a text of which more is to come.

use ll1_format::{Lexeme, ModeId, StateId, TokenFlags, TokenId};
use ll1_runtime::scanning::{Automaton, Scanner};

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
