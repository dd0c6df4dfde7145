//! Runs the automaton's tables over the input, one character at a time.
//!
//! Every loop of the scanner that steps the automaton uses a [`Stepper`], so no two of them can read
//! a text differently.

use ll1_format::{Lexeme, Lexicon, StateId};

/// The input is divided into blocks of this many bytes. The scanner remembers what it has found out
/// about a long match only where the match enters a block.
pub(super) const BLOCK: usize = 32;

/// A state of the automaton at an offset. The rest of a match depends on nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub state: StateId,
    pub offset: usize,
}

impl Position {
    /// The number of the block that holds the offset.
    #[inline]
    pub fn block(self) -> usize {
        self.offset / BLOCK
    }
}

/// A match in progress.
#[derive(Clone, Copy)]
pub(super) struct Stepper<'a> {
    lexicon: &'a Lexicon,
    bytes: &'a [u8],
    pub position: Position,
}

impl<'a> Stepper<'a> {
    #[inline]
    pub fn new(lexicon: &'a Lexicon, bytes: &'a [u8], position: Position) -> Self {
        Stepper {
            lexicon,
            bytes,
            position,
        }
    }

    /// Reads one character. It stays where it is, and returns `false`, if the automaton dies on that
    /// character or the input has ended.
    #[inline]
    pub fn step(&mut self) -> bool {
        self.step_unless(|_| false)
    }

    /// Like [`Stepper::step`], but if the character leads into a new block, `stops_before` is asked
    /// about the position there and can refuse the step.
    #[inline(always)]
    pub fn step_unless(&mut self, stops_before: impl FnOnce(Position) -> bool) -> bool {
        let Position { state, offset } = self.position;
        let Some((state, offset)) = self.lexicon.step(state, self.bytes, offset) else {
            return false;
        };
        let next = Position { state, offset };
        if next.block() != self.position.block() && stops_before(next) {
            return false;
        }
        self.position = next;
        true
    }

    /// The match that ends here, if there is one. A keyword still looks like a name at this point.
    #[inline]
    pub fn accepted(&self) -> Option<Lexeme> {
        let Position { state, offset } = self.position;
        let token = self.lexicon.accepted(state, self.bytes, offset)?;
        Some((token, offset))
    }

    /// Whether the match is inside a string or comment here.
    #[inline]
    pub fn is_in_body(&self) -> bool {
        self.lexicon.is_body(self.position.state)
    }

    #[inline]
    pub fn is_at_end(&self) -> bool {
        self.position.offset >= self.bytes.len()
    }
}
