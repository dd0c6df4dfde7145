//! The static data that the macro writes and the table engine reads.

use crate::Terminal;
use crate::lexer::{Keywords, Lexeme};
use crate::source::Input;

/// Little-endian numbers in a byte string, which costs the compiler one token however long.
#[derive(Clone, Copy)]
pub struct U16s(pub &'static [u8]);

impl U16s {
    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> u16 {
        let pair = &self.0[2 * index..2 * index + 2];
        u16::from_le_bytes([pair[0], pair[1]])
    }

    pub(crate) fn len(self) -> usize {
        self.0.len() / 2
    }
}

pub struct Tables {
    /// Indexed by token. The last is the end of the input.
    pub terminals: &'static [Terminal],
    pub program: Program,
    pub lexicon: Lexicon,
}

impl Tables {
    pub(crate) fn end(&self) -> u16 {
        (self.terminals.len() - 1) as u16
    }
}

/// The grammar as instructions; see `engine::op` for their layout.
pub struct Program {
    pub ops: &'static [u64],
    /// The rows of all decisions, overlaid: pairs of a token and the instruction that it selects.
    pub cells: U16s,
    /// For each instruction, the fewest tokens that finish its rule.
    pub costs: U16s,
    /// For each token, a bit for each token that can follow it, by its number modulo 64.
    pub followers: &'static [u64],
    /// The first instruction of each rule that has a `#[name]`, and that name.
    pub named_rules: &'static [(u16, &'static str)],
    pub max_depth: u32,
    pub max_stack: usize,
}

/// A rule as written.
pub struct RuleText {
    pub name: &'static str,
    pub alternatives: &'static [&'static str],
}

/// The lexer's automaton. State 0 is dead. With an external lexer it has no mode.
pub struct Lexicon {
    pub is_bytes: bool,
    pub skips_byte_order_mark: bool,
    /// The start state for what is skipped only at the start of the input, or 0.
    pub preamble: u16,
    pub class_count: usize,
    /// The class of each byte below 128, or of every byte under `#[bytes]`.
    pub byte_classes: U16s,
    /// From 128 up: the first character of each run, as low and high half, and the run's class.
    pub wide_classes: U16s,
    /// Indexed by state times `class_count` plus class.
    pub transitions: U16s,
    /// For each state, one more than the token that it accepts, or 0.
    pub accepts: U16s,
    /// For each state, 1 if it is the inside of a string or comment: most characters stay in it.
    pub bodies: &'static [u8],
    /// For each token, `SKIP | HAS_KEYWORDS | EXTENDS`.
    pub flags: &'static [u8],
    /// For each token, a short text of it.
    pub spellings: &'static [&'static [u8]],
    pub modes: &'static [Mode],
    /// The same automaton as code, from an offset in a mode.
    pub compiled: fn(&[u8], usize, u8) -> Lexeme,
    /// Calls a token's `#[extend]` function on the match between two offsets.
    pub extend: fn(u16, Input<'_>, usize, usize) -> Option<usize>,
}

impl Lexicon {
    pub(crate) const SKIP: u8 = 1;
    pub(crate) const HAS_KEYWORDS: u8 = 2;
    pub(crate) const EXTENDS: u8 = 4;

    #[inline(always)]
    pub(crate) fn has(&self, token: u16, flag: u8) -> bool {
        self.flags.get(usize::from(token)).is_some_and(|flags| flags & flag != 0)
    }

    #[inline(always)]
    pub(crate) fn is_skip(&self, token: u16) -> bool {
        self.has(token, Lexicon::SKIP)
    }
}

pub struct Mode {
    pub start: u16,
    pub keywords: Keywords,
    /// For each token: 0 if it is not in this mode, else 1, plus 2 if it pops, plus 4 times one
    /// more than the mode that it pushes.
    pub switches: U16s,
}
