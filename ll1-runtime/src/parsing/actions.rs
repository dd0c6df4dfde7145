//! What generated code needs around the user's actions and types.

use crate::Span;
use crate::error::ActionError;
use crate::scanning::{Failed, Parsed};
use core::marker::PhantomData;
use ll1_format::{Input, TokenId};

/// Runs the block of a `try` action. As an argument, the closure may move what it captures.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn attempt<T>(action: impl FnOnce() -> Result<T, ActionError>) -> Result<T, ActionError> {
    action()
}

/// Runs a plain action in which `return`, `break` or `continue` might otherwise act on the generated code.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn confined<T>(action: impl FnOnce() -> T) -> T {
    action()
}

/// Runs an alternative of a large rule. Unoptimised, a function's frame has room for the variables of
/// all its alternatives at once, which would leave little stack for nesting.
#[inline]
pub fn in_own_frame<T>(alternative: impl FnOnce() -> Parsed<T>) -> Parsed<T> {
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

    pub fn absent() -> Parsed<T> {
        Err(Failed)
    }
}

/// A place between two tokens.
#[derive(Clone, Copy)]
pub struct Mark {
    pub previous_end: usize,
    pub next_start: usize,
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

/// Carries the grammar's type number `N` into its generated module, which cannot name a type that is
/// local to a function. `Lifetimes` holds the type's lifetimes, as references to one another.
pub trait Declared<const N: usize, Lifetimes> {
    type Type: ?Sized;
}

/// The way from the generated module to the function of its start symbol number `N`, which stands outside.
/// `Generics` holds the grammar's own parameters.
pub trait Entered<const N: usize, Generics, Cursor, Arguments, Value> {
    fn run(p: &mut Cursor, arguments: Arguments) -> Parsed<Value>;

    /// Whether the `#[when]` of a token holds for a span of the input, before the rule has run. It
    /// is `None` if one of the rule's actions could change the answer.
    #[inline(always)]
    fn holds(_: &Arguments, _: Input<'_>, _: TokenId, _: Span) -> Option<bool> {
        None
    }
}

/// The way from the generated module to the function that classifies an external lexer's tokens. That
/// gives the first token of the grammar whose pattern matches, among those numbered `from` or higher.
pub trait Classifies<T> {
    fn kind_of(token: &T, from: u16) -> TokenId;
}

/// The conditions of a grammar that has no `#[when]`.
pub fn no_conditions<S: ?Sized>(_: TokenId, _: &S) -> bool {
    true
}
