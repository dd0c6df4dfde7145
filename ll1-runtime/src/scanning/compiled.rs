//! What generated code tells the runtime of its grammar, so that the rest compiles to nothing.

use crate::Source;
use ll1_format::{Lexeme, ModeId, Tables, TokenId};

/// A grammar's compiled lexer.
pub trait Compiled {
    /// `str`, or `[u8]` under `#[bytes]`.
    type Source: Source + ?Sized;
    /// Whether a match can run arbitrarily far and then fall back.
    const BACKTRACKS: bool;
    /// Whether any action needs a span.
    const KEEPS_MARKS: bool;
    /// Whether any decision needs a whole token, and not only its first byte.
    const PEEKS_TOKENS: bool;
    /// Whether any token has a `#[when]`.
    const HAS_CONDITIONS: bool;
    /// Whether any token is ambiguous, or any decision looks past the next token.
    const HAS_RIVALS: bool;
    /// The skipped token that every run of blanks is, if there is one.
    const BLANK_TOKEN: Option<TokenId>;

    fn tables() -> &'static Tables;

    /// The automaton as code: the longest match at `at`, or `UNDECIDED` where the tables must answer.
    fn scan(bytes: &[u8], at: usize, mode: ModeId) -> Lexeme;

    /// Passes the blanks at `at`, as far as no other token can be mistaken for them.
    fn blanks(bytes: &[u8], at: usize) -> usize;

    /// Whether a skipped token that `blanks` leaves can start at `at`.
    fn may_skip(bytes: &[u8], at: usize) -> bool;
}

/// A failure. The table engine explains it afterwards, so it carries nothing.
pub struct Failed;

/// The result of a generated rule function.
pub type Parsed<T> = Result<T, Failed>;
