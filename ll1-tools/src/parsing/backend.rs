//! The two ways in which a tool can run a grammar: by its tables alone, or with its generated code.

use ll1_format::{Address, Level, Lexeme, ModeId, Tables, TokenId, UNDECIDED};
use ll1_runtime::scanning::{Automaton, Compiled, Failed, Inlined, Linked, Parsed};

/// What is known of a grammar when a tool's hot loops are compiled.
///
/// [`Linked`] knows nothing, and serves every grammar. [`Inlined`] knows one compiled grammar, so the
/// compiler drops the tests for features that this grammar does not use.
pub trait Backend: Automaton + Sized {
    const HAS_RECOGNIZERS: bool;

    /// `tables` again, but as a constant if the grammar is compiled.
    fn known(tables: &Tables) -> &Tables;

    /// The lexer's automaton. It `passes_errors` if it is to go on after text that is no token.
    fn automaton(passes_errors: bool) -> Self;

    /// The token at `at` in the main mode, if the compiled automaton alone can tell.
    fn compiled_scan(bytes: &[u8], at: usize) -> Lexeme;

    /// Runs the recognizer of the start rule at `entry`.
    fn recognize<R: Recognize>(entry: Address, cursor: &mut R) -> Parsed<()>;
}

impl Backend for Linked {
    const HAS_RECOGNIZERS: bool = false;

    #[inline(always)]
    fn known(tables: &Tables) -> &Tables {
        tables
    }

    #[inline(always)]
    fn automaton(_: bool) -> Self {
        Linked
    }

    fn compiled_scan(_: &[u8], _: usize) -> Lexeme {
        UNDECIDED
    }

    fn recognize<R: Recognize>(_: Address, _: &mut R) -> Parsed<()> {
        Err(Failed)
    }
}

impl<G: Recognizers> Backend for Inlined<G> {
    const HAS_RECOGNIZERS: bool = G::HAS_RECOGNIZERS;

    #[inline(always)]
    fn known(_: &Tables) -> &Tables {
        G::tables()
    }

    #[inline(always)]
    fn automaton(passes_errors: bool) -> Self {
        Inlined::passing_errors(passes_errors)
    }

    #[inline(always)]
    fn compiled_scan(bytes: &[u8], at: usize) -> Lexeme {
        G::scan(bytes, at, ModeId::MAIN)
    }

    #[inline(always)]
    fn recognize<R: Recognize>(entry: Address, cursor: &mut R) -> Parsed<()> {
        G::recognize(entry, cursor)
    }
}

/// The recognizers of a compiled grammar. The defaults serve a grammar that was generated without them.
pub trait Recognizers: Compiled {
    const HAS_RECOGNIZERS: bool = false;

    fn recognize<R: Recognize>(_entry: Address, _cursor: &mut R) -> Parsed<()> {
        Err(Failed)
    }
}

/// The cursor that recognizers run on. Its numbers are those of the tables: addresses and alternatives.
pub trait Recognize {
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
    fn label_token(&mut self, label: u16);
    fn label_node(&mut self, label: u16);
    fn hold(&mut self, slots: &[Self::Mark]);
    fn bind(&mut self, label: u16, slots: &[Self::Mark]);
    fn release(&mut self, slots: &[Self::Mark]);
}
