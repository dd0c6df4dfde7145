//! What generated code tells the runtime of its grammar, so that the rest compiles to nothing.

use crate::Source;
use crate::tables::{Lexeme, Tables};
use ll1_format::{Address, Level, ModeId, TokenId};

/// A grammar's compiled lexer.
pub trait Compiled {
    type Source: Source + ?Sized;
    /// Whether a match can run arbitrarily far and then fall back.
    const BACKTRACKS: bool;
    /// Whether any action needs a span, and whether any decision needs a whole token.
    const KEEPS_MARKS: bool;
    const PEEKS_TOKENS: bool;
    /// Whether any token has a `#[when]`.
    const HAS_CONDITIONS: bool;
    /// Whether any token is ambiguous, or any decision looks past the next token.
    const HAS_RIVALS: bool;
    const HAS_WALKERS: bool = false;
    /// The skipped token that every run of blanks is, if there is one.
    const BLANK_TOKEN: Option<TokenId>;
    fn tables() -> &'static Tables;
    /// The automaton as code, from an offset in a mode.
    fn scan(bytes: &[u8], at: usize, mode: ModeId) -> Lexeme;
    /// Passes the blanks at `at`, as far as no other token can be mistaken for them.
    fn blanks(bytes: &[u8], at: usize) -> usize;
    /// Whether a skipped token that `blanks` leaves can start at `at`.
    fn may_skip(bytes: &[u8], at: usize) -> bool;
    /// Runs the start symbol of `entry` by generated code that has no action, if the grammar `HAS_WALKERS`.
    fn walk<W: Walk>(_entry: Address, _: &mut W) -> Parsed<()> {
        Err(Failed)
    }
}

/// A failure. The table engine explains it afterwards, so it carries nothing.
pub struct Failed;

pub type Parsed<T> = Result<T, Failed>;

/// What such code runs on. Its numbers are those of the tables: addresses and forms.
pub trait Walk {
    type Mark: Copy;
    fn token(&self) -> TokenId;
    /// The token `distance` places after the next, or one that no decision knows if only `decide` can tell.
    fn nth(&mut self, distance: usize) -> TokenId;
    fn decide(&mut self, at: u16, forbidden: Level) -> Parsed<usize>;
    /// The instruction `next` comes after it.
    fn expect(&mut self, token: TokenId, next: u16) -> Parsed<()>;
    fn enter(&mut self, call: u16);
    fn leave(&mut self);
    fn check_stack(&mut self) -> Parsed<()>;
    fn descend(&mut self) -> Parsed<()>;
    fn ascend(&mut self);
    fn mark(&self) -> Self::Mark;
    /// Makes all since `start` a node.
    fn close(&mut self, form: u16, start: Self::Mark);
    /// The same where that has a token of its own, and where it is one node.
    fn close_over_token(&mut self, form: u16, start: Self::Mark);
    fn wrap(&mut self, form: u16, start: Self::Mark);
    /// Makes the first of the last few values a node.
    fn close_slot(&mut self, form: u16, slots: &mut [Self::Mark]);
}
