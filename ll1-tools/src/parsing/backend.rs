//! The two ways in which a tool can run a grammar: by its tables alone, or with its generated code.

use ll1_format::{Address, Level, Lexeme, ModeId, Tables, TokenId, UNDECIDED};
use ll1_runtime::scanning::{Automaton, Compiled, Failed, Inlined, Linked, Parsed};

/// What is known of a grammar when a tool's hot loops are compiled.
///
/// [`Linked`] knows nothing, and serves every grammar. [`Inlined`] knows one compiled grammar, so the
/// compiler drops the tests for features that this grammar does not use.
pub trait Backend: Automaton + Sized {
    /// Whether `recognize` can be used. Otherwise the table parser does its work.
    const HAS_RECOGNIZERS: bool;

    /// Gives `tables` back. For a compiled grammar the result is a constant, which the compiler can
    /// look into.
    fn known(tables: &Tables) -> &Tables;

    /// The lexer's automaton. It `passes_errors` if it is to go on after text that is no token.
    fn automaton(passes_errors: bool) -> Self;

    /// The token at `at` in the main mode, if the compiled automaton alone can tell.
    fn compiled_scan(bytes: &[u8], at: usize) -> Lexeme;

    /// Runs the recognizer of the start rule at `entry`.
    fn recognize(entry: Address, cursor: &mut impl Recognize) -> Parsed<()>;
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

    fn recognize(_: Address, _: &mut impl Recognize) -> Parsed<()> {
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
    fn recognize(entry: Address, cursor: &mut impl Recognize) -> Parsed<()> {
        G::recognize(entry, cursor)
    }
}

/// The recognizers of a compiled grammar. The defaults serve a grammar that was generated without them.
pub trait Recognizers: Compiled {
    const HAS_RECOGNIZERS: bool = false;

    /// Runs the recognizer of the start rule whose entry has this address.
    fn recognize(_entry: Address, _cursor: &mut impl Recognize) -> Parsed<()> {
        Err(Failed)
    }
}

/// The cursor that recognizers run on. It takes the plain numbers of tokens, addresses, alternatives
/// and labels, which keeps the generated code short.
///
/// The methods from `close` on do what the instructions of [`Op`](ll1_format::Op) with those names
/// do. A method that takes `slots` works on the first, and the rest are the slots above that one.
pub trait Recognize {
    /// The place where a node or a slot starts.
    type Mark: Copy;

    /// The next token.
    fn token(&self) -> TokenId;
    /// The token that is `distance` places after the next. If only `decide` can tell, this is a
    /// token that no decision knows.
    fn nth(&mut self, distance: usize) -> TokenId;
    /// Asks the predictor which production to take in the decision at the address `at`.
    fn decide(&mut self, at: u16, forbidden: Level) -> Parsed<usize>;
    /// Moves past the next token. `next` is the address of the instruction after the shift.
    fn shift(&mut self, next: u16);
    /// Shifts the next token if it is `token`, and otherwise fails.
    fn expect(&mut self, token: u16, next: u16) -> Parsed<()>;

    /// Tells the predictor that the call at the address `call` begins.
    fn enter(&mut self, call: u16);
    /// Tells the predictor that the innermost call has returned.
    fn leave(&mut self);
    /// Fails if the recognizers have used up their stack.
    fn check_stack(&mut self) -> Parsed<()>;
    /// Begins a call that counts towards `#[max_depth]`, and checks the stack.
    fn descend(&mut self) -> Parsed<()>;
    /// Ends the call that `descend` began.
    fn ascend(&mut self);

    /// The place before the next token.
    fn mark(&self) -> Self::Mark;
    fn close(&mut self, node: u16, start: Self::Mark);
    /// A faster `close` for a node that is known to have a token as a child.
    fn close_over_token(&mut self, node: u16, start: Self::Mark);
    /// A faster `close` for a node whose only child is known to be a rule's node.
    fn wrap(&mut self, node: u16, start: Self::Mark);
    fn close_slot(&mut self, node: u16, slots: &mut [Self::Mark]);
    fn label_token(&mut self, label: u16);
    fn label_node(&mut self, label: u16);
    fn hold(&mut self, slots: &[Self::Mark]);
    fn bind(&mut self, label: u16, slots: &[Self::Mark]);
    fn release(&mut self, slots: &[Self::Mark]);
}
