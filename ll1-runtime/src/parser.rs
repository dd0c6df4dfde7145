//! The cursor that generated functions run on.
//!
//! It always stands at the start of a token: skipped text is passed right after each match. It
//! keeps no record of what was expected. A failure is an empty value, and the table engine reads
//! the input again to explain it.
//!
//! Its methods are inlined only in optimised builds. Elsewhere that would make the frames of rules large.

use crate::cactus::Top;
use crate::engine::explain;
use crate::lexer::{Lexeme, RETRY, Scanner, UNDECIDED};
use crate::tables::Tables;
use crate::{Error, ErrorKind, Source, Span};
use alloc::boxed::Box;
use alloc::format;
use core::marker::PhantomData;

/// The parse has failed.
pub struct Failed;
pub type Step<T> = Result<T, Failed>;
pub type ActionError = Box<dyn core::error::Error + Send + Sync>;

/// Runs the block of a `try` action. As an argument, the closure may move what it captures.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn attempt<T>(action: impl FnOnce() -> Result<T, ActionError>) -> Result<T, ActionError> {
    action()
}

/// Runs an alternative of a large rule. Unoptimised, a function's frame has room for the variables of
/// all its alternatives at once, which would leave little stack for nesting.
#[inline]
pub fn in_own_frame<T>(alternative: impl FnOnce() -> Step<T>) -> Step<T> {
    alternative()
}

/// Carries a type from code that never runs to code that does.
pub struct Inferred<T>(PhantomData<fn(T) -> T>);

impl<T> Inferred<T> {
    #[allow(clippy::new_without_default)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new() -> Self {
        Inferred(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(&self, value: T) -> T {
        value
    }

    pub fn absent() -> Step<T> {
        Err(Failed)
    }
}

/// A grammar's compiled lexer.
pub trait Compiled {
    type Source: Source + ?Sized;
    /// Whether a match can run arbitrarily far and then fall back.
    const BACKTRACKS: bool;
    const HAS_MODES: bool;
    /// Whether any action needs a span, and whether any decision needs a whole token.
    const KEEPS_MARKS: bool;
    const PEEKS_TOKENS: bool;
    /// The skipped token that every run of blanks is, if there is one.
    const BLANK_TOKEN: Option<u16>;
    fn tables() -> &'static Tables;
    /// The automaton as code, from an offset in a mode.
    fn scan(bytes: &[u8], at: usize, mode: u8) -> Lexeme;
    /// Passes the blanks at `at`, as far as no other token can be mistaken for them.
    fn blanks(bytes: &[u8], at: usize) -> usize;
    /// Whether a skipped token that `blanks` leaves can start at `at`.
    fn may_skip(bytes: &[u8], at: usize) -> bool;
}

/// A place between two tokens.
#[derive(Clone, Copy)]
pub struct Mark {
    pub(crate) previous_end: usize,
    pub(crate) next_start: usize,
}

impl Mark {
    /// The tokens between two marks. With none, it is empty at the end of the token before.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn to(self, end: Mark) -> Span {
        if end.previous_end > self.next_start {
            Span::new(self.next_start, end.previous_end)
        } else {
            Span::new(self.previous_end, self.previous_end)
        }
    }
}

/// Counts nesting and measures the stack, and keeps an error that the tables cannot find again.
pub(crate) struct Limits {
    depth_left: u32,
    /// Stacks grow downwards on every target of Rust.
    stack_end: usize,
    max_stack: usize,
    pub error: Option<Error>,
}

impl Limits {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(tables: &Tables) -> Self {
        let program = &tables.program;
        Limits {
            depth_left: program.max_depth,
            stack_end: stack_address().saturating_sub(program.max_stack),
            max_stack: program.max_stack,
            error: None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn descend(&mut self, at: usize) -> Step<()> {
        self.depth_left = self.depth_left.checked_sub(1).ok_or(Failed)?;
        if stack_address() < self.stack_end {
            return Err(self.exhaust_stack(at));
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ascend(&mut self) {
        self.depth_left += 1;
    }

    #[cold]
    fn exhaust_stack(&mut self, at: usize) -> Failed {
        let message = format!("nesting needs more stack than `#[max_stack = {}]` allows", self.max_stack);
        self.error = Some(Error::of_kind(ErrorKind::TooDeep, Span::new(at, at), message));
        Failed
    }

    #[cold]
    pub fn fail_action(&mut self, source: ActionError, span: Span) -> Failed {
        self.error = Some(Error::caused_by(ErrorKind::Action, span, source));
        Failed
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let local = 0u8;
    (&raw const local).addr()
}

pub struct Parser<'input, G: Compiled> {
    source: &'input G::Source,
    at: usize,
    previous_end: usize,
    /// The token at `at`, or `RETRY` if it has not been scanned.
    token: u16,
    token_end: usize,
    modes: Top,
    limits: Limits,
    scanner: Scanner<'input>,
}

impl<'input, G: Compiled> Parser<'input, G> {
    /// Parses all of `source` by `rule`, whose instructions in the tables start at `entry`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn parse<T>(
        source: &'input G::Source,
        entry: u16,
        rule: impl FnOnce(&mut Self) -> Step<T>,
    ) -> Result<T, Error> {
        let scanner = Scanner::new(G::tables(), source.input());
        let (start, limits) = (scanner.start(), Limits::new(G::tables()));
        let mut parser = Parser {
            source,
            at: 0,
            previous_end: 0,
            token: RETRY,
            token_end: 0,
            modes: Top::EMPTY,
            limits,
            scanner,
        };
        parser.advance(start);
        match rule(&mut parser) {
            Ok(value) if parser.is_at_end() => Ok(value),
            _ => Err(failure(&parser.scanner, parser.limits.error, entry, parser.at)),
        }
    }

    fn is_at_end(&self) -> bool {
        self.at == self.bytes().len() && (!G::HAS_MODES || self.scanner.open_mode(self.modes).depth == 0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes(&self) -> &'input [u8] {
        self.source.as_ref()
    }

    /// The next byte; 0xFF at the end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn peek(&self) -> u8 {
        match self.bytes().get(self.at) {
            Some(&byte) => byte,
            None => 0xFF,
        }
    }

    /// The next token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn token(&mut self) -> u16 {
        if self.token == RETRY {
            self.scan_token();
        }
        self.token
    }

    #[inline(never)]
    fn scan_token(&mut self) {
        (self.token, self.token_end) = self.scan(self.at);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan(&mut self, at: usize) -> Lexeme {
        let mode = if G::HAS_MODES { self.scanner.open_mode(self.modes).mode } else { 0 };
        self.scanner.scan_compiled::<G>(at, mode)
    }

    /// The token `distance` places after the next.
    pub fn nth(&mut self, distance: usize) -> u16 {
        let (token, frost) = (self.token(), self.scanner.modes.frost());
        self.scanner.modes.freeze(self.modes);
        let modes = self.scanner.switch(self.modes, token, Span::new(self.at, self.token_end));
        let token = self.scanner.token_ahead(self.token_end, modes, distance);
        self.scanner.modes.thaw(frost);
        token
    }

    /// Matches a literal that no longer token begins with.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect<const N: usize>(&mut self, literal: &[u8; N]) -> Step<&'input G::Source> {
        match self.bytes().get(self.at..).and_then(<[u8]>::first_chunk) {
            Some(found) if found == literal => Ok(self.take_until(self.at + N)),
            _ => Err(Failed),
        }
    }

    /// Matches `token` by the part of the automaton that its first bytes lead to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, token: u16, scan: fn(&[u8], usize) -> Lexeme) -> Step<&'input G::Source> {
        let is_careful = G::BACKTRACKS && self.scanner.is_in_dead_end(self.at);
        let (found, mut end) = if is_careful { UNDECIDED } else { scan(self.bytes(), self.at) };
        if found != token {
            end = self.retry(token)?;
        }
        Ok(self.take_until(end))
    }

    #[cold]
    #[inline(never)]
    fn retry(&mut self, token: u16) -> Step<usize> {
        let (found, end) = self.scanner.scan_by_tables(self.at, 0);
        if found == token { Ok(end) } else { Err(Failed) }
    }

    /// Matches `token` by the whole automaton.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn expect_token(&mut self, token: u16) -> Step<&'input G::Source> {
        if self.token() == token { Ok(self.bump()) } else { Err(Failed) }
    }

    /// Matches the token that [`Parser::token`] has just given.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump(&mut self) -> &'input G::Source {
        let (start, end) = (self.at, self.token_end);
        self.pass_token();
        self.source.slice(start, end)
    }

    /// Where one decision needed a whole token the next often does, so this scans it at once.
    #[inline(never)]
    fn pass_token(&mut self) {
        self.previous_end = self.token_end;
        self.switch_mode(self.token, self.token_end);
        self.skip_from(self.token_end);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn switch_mode(&mut self, token: u16, end: usize) {
        if G::HAS_MODES {
            self.modes = self.scanner.switch(self.modes, token, Span::new(self.at, end));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_until(&mut self, end: usize) -> &'input G::Source {
        let text = self.source.slice(self.at, end);
        self.advance(end);
        text
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, end: usize) {
        if G::KEEPS_MARKS {
            self.previous_end = end;
        }
        if G::PEEKS_TOKENS {
            self.token = RETRY;
        }
        self.at = G::blanks(self.bytes(), end);
        if G::may_skip(self.bytes(), self.at) {
            self.skip_slowly();
        }
    }

    #[inline(never)]
    fn skip_slowly(&mut self) {
        self.skip_from(self.at);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip_from(&mut self, mut at: usize) {
        loop {
            self.at = G::blanks(self.bytes(), at);
            let (token, end) = self.scan(self.at);
            if !G::tables().lexicon.is_skip(token) {
                (self.token, self.token_end) = (token, end);
                return;
            }
            self.switch_mode(token, end);
            at = end;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mark(&mut self) -> Mark {
        Mark { previous_end: self.previous_end, next_start: self.at }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&self, span: Span) -> &'input G::Source {
        self.source.slice(span.start(), span.end())
    }

    /// Enters a turn of a recursive cycle.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn descend(&mut self) -> Step<()> {
        self.limits.descend(self.at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ascend(&mut self) {
        self.limits.ascend();
    }

    /// Ends the parse with the error of a `try` action.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fail_action(&mut self, source: ActionError, span: Span) -> Failed {
        self.limits.fail_action(source, span)
    }
}

#[cold]
fn failure(scanner: &Scanner<'_>, known: Option<Error>, entry: u16, at: usize) -> Error {
    let known = known.map(|error| error.locate(scanner.input.bytes));
    known
        .or_else(|| explain(scanner.tables, entry, scanner.input))
        .unwrap_or_else(|| Error::unexplained(at).locate(scanner.input.bytes))
}
