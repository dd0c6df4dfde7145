//! The symbols of a production: tokens, calls of nonterminals, and steps.
//!
//! Each symbol works on an imagined stack of values. A token pushes its value, a call replaces the
//! callee's inputs with its result, and a step does what its [`Effect`] says.

use super::{Bnf, Nonterminal, NonterminalId, Signature, TokenId};
use crate::report::Place;
use crate::syntax::Code;
use crate::syntax::ast::OperandLevel;
use std::rc::Rc;

#[derive(Clone)]
pub enum Symbol {
    Token(TokenId),
    Call(Call),
    Step(Step),
}

/// A use of a nonterminal in a production.
#[derive(Clone)]
pub struct Call {
    pub callee: NonterminalId,
    /// The code in square brackets, which gives the callee its inherited attributes.
    pub arguments: Option<Rc<Code>>,
    /// The place of the name as written. A call of a helper has none.
    pub place: Option<Place>,
    /// The `#[level]` that the user wrote before the name.
    pub written_level: Option<OperandLevel>,
    /// The weakest operators that the call may take, as a rank among the callee's levels from 1 up.
    /// With 0 it takes any.
    pub level: u16,
    pub operand: Operand,
    /// Whether it is the right operand of a left or non-associative operator. The level of such
    /// calls only rises, so they cannot nest without bound.
    pub is_bounded: bool,
}

/// Where a call that has a level stands. That says whose the operators after it are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    /// The call has no level.
    No,
    /// The call ends an operator's alternative, so the precedence loop comes right after it.
    Last,
    /// The call can end an operator's alternative, but lies before or inside an optional part.
    Ending,
    /// The call stands anywhere else, and has its level from `#[level]`.
    Inner,
}

impl Call {
    /// A call with no arguments and no level.
    pub fn new(callee: NonterminalId) -> Call {
        Call {
            callee,
            arguments: None,
            place: None,
            written_level: None,
            level: 0,
            operand: Operand::No,
            is_bounded: false,
        }
    }

    /// Whether two calls are interchangeable, apart from their arguments.
    fn is_same(&self, other: &Call, bnf: &Bnf) -> bool {
        let has_same_callee =
            self.callee == other.callee || are_twins(&bnf[self.callee], &bnf[other.callee]);
        has_same_callee && self.level == other.level && self.operand == other.operand
    }
}

/// Whether two nonterminals are helpers for groups or repetitions that are written alike.
fn are_twins(a: &Nonterminal, b: &Nonterminal) -> bool {
    !a.is_rule()
        && a.role == b.role
        && a.inputs == 0
        && b.inputs == 0
        && a.origin.full_text == b.origin.full_text
}

/// A symbol that reads no input, and only works on the stack of values.
#[derive(Clone)]
pub struct Step {
    pub effect: Effect,
    /// How many values lie above the values that it works on. They come from the symbols that the
    /// step was moved past.
    pub depth: usize,
}

/// What a [`Step`] does.
#[derive(Clone)]
pub enum Effect {
    /// Ends an alternative: takes a value for each element, and leaves the alternative's value.
    Reduce(Rc<Reduction>),
    /// Pushes the value of a mid-rule action that follows this many elements of its alternative.
    Action(Action, usize),
    /// Pushes `@span`, which covers this many elements before it.
    Span(usize),
    /// Pushes `@text`, which covers this many elements before it.
    Text(usize),
    /// Binds a value to this pattern before its alternative ends, because code in between
    /// mentions it.
    Bind(Rc<Code>),
    /// Binds the parameters of a rule to the arguments of a call, where a rewrite has replaced the
    /// call with the rule's productions.
    Enter(Rc<Signature>, Rc<Code>),
    /// Pushes `()`.
    Unit,
    /// Wraps a value in `Some`.
    Some,
    /// Pushes `None` as the value of this optional part.
    None(NonterminalId),
    /// Pushes an empty list as the value of this repetition.
    NewList(NonterminalId),
    /// Takes an item, and appends it to the list below it.
    Push,
    /// Takes a value, such as a separator, and leaves only the value below it.
    Drop,
    /// Forbids the next operator to have this level. The level 0 lifts the ban.
    Forbid(u16),
}

/// The user's code in braces.
#[derive(Clone)]
pub struct Action {
    pub code: Rc<Code>,
    /// Whether it is a `try` action, which can end the parse with an error.
    pub is_fallible: bool,
}

/// How the values of an alternative's elements become the value of the alternative.
pub struct Reduction {
    /// An alternative of a rule makes a node of the tree. This is then the rule's signature, and
    /// the index of the alternative in the rule. An alternative of a group has `None`.
    pub node: Option<(Rc<Signature>, usize)>,
    /// The rule or group that it is an alternative of.
    pub home: NonterminalId,
    /// For each element, the pattern that it is bound to.
    pub bindings: Vec<Option<Rc<Code>>>,
    /// How many of the first elements have been bound already, by [`Effect::Bind`].
    pub bound_early: usize,
    pub outcome: Outcome,
    /// The place of the alternative.
    pub place: Place,
}

/// The value of an alternative.
pub enum Outcome {
    /// The value of its final action.
    Action(Action),
    /// The values of the elements at these indices: `()` for none, and a tuple for several.
    Elements(Vec<usize>),
}

impl Symbol {
    /// A call with no arguments and no level.
    pub fn call(callee: NonterminalId) -> Symbol {
        Symbol::Call(Call::new(callee))
    }

    /// A step that works on the very top of the stack.
    pub fn step(effect: Effect) -> Symbol {
        Symbol::Step(Step { effect, depth: 0 })
    }

    pub fn callee(&self) -> Option<NonterminalId> {
        match self {
            Symbol::Call(call) => Some(call.callee),
            _ => None,
        }
    }

    /// How many values it takes from the stack, and how many it leaves.
    pub fn arity(&self, bnf: &Bnf) -> (usize, usize) {
        match self {
            Symbol::Token(_) => (0, 1),
            Symbol::Call(call) => (bnf[call.callee].inputs, 1),
            Symbol::Step(step) => step.effect.arity(),
        }
    }

    /// The action or the arguments that this symbol evaluates. Code inside a callee does not count.
    pub fn code(&self) -> Option<&Code> {
        match self {
            Symbol::Token(_) => None,
            Symbol::Call(call) => call.arguments.as_deref(),
            Symbol::Step(step) => match &step.effect {
                Effect::Enter(_, arguments) => Some(arguments),
                effect => Some(&effect.action()?.code),
            },
        }
    }

    /// Whether either symbol can stand for the other, as in a common prefix.
    pub fn is_same(&self, other: &Symbol, bnf: &Bnf) -> bool {
        let is_same_but_for_code = match (self, other) {
            (Symbol::Token(a), Symbol::Token(b)) => a == b,
            (Symbol::Call(a), Symbol::Call(b)) => a.is_same(b, bnf),
            (Symbol::Step(a), Symbol::Step(b)) => a.depth == b.depth && a.effect.is_same(&b.effect),
            _ => false,
        };
        is_same_but_for_code && self.code_text() == other.code_text()
    }

    fn code_text(&self) -> Option<&str> {
        Some(&self.code()?.text)
    }
}

impl Effect {
    /// How many values it takes from the stack, and how many it leaves.
    pub fn arity(&self) -> (usize, usize) {
        match self {
            Effect::Reduce(reduction) => (reduction.bindings.len(), 1),
            Effect::Action(..)
            | Effect::Span(_)
            | Effect::Text(_)
            | Effect::Unit
            | Effect::None(_)
            | Effect::NewList(_) => (0, 1),
            Effect::Bind(_) | Effect::Some => (1, 1),
            Effect::Push | Effect::Drop => (2, 1),
            Effect::Enter(..) | Effect::Forbid(_) => (0, 0),
        }
    }

    /// The mid-rule or final action that it runs.
    pub fn action(&self) -> Option<&Action> {
        match self {
            Effect::Action(action, _) => Some(action),
            Effect::Reduce(reduction) => reduction.action(),
            _ => None,
        }
    }

    /// Whether two effects are interchangeable, apart from the code of actions and arguments.
    fn is_same(&self, other: &Effect) -> bool {
        match (self, other) {
            (Effect::Reduce(a), Effect::Reduce(b)) => Rc::ptr_eq(a, b),
            (Effect::Action(a, elements_before_a), Effect::Action(b, elements_before_b)) => {
                elements_before_a == elements_before_b && a.is_fallible == b.is_fallible
            }
            (Effect::None(a), Effect::None(b)) => a == b,
            (Effect::NewList(a), Effect::NewList(b)) => a == b,
            (Effect::Span(a), Effect::Span(b)) => a == b,
            (Effect::Text(a), Effect::Text(b)) => a == b,
            (Effect::Bind(a), Effect::Bind(b)) => a.text == b.text,
            (Effect::Enter(a, _), Effect::Enter(b, _)) => Rc::ptr_eq(a, b),
            (Effect::Forbid(a), Effect::Forbid(b)) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Action {
    /// Whether it has to know what it has matched: for `@span`, for `@text`, or to place its error.
    pub fn needs_span(&self) -> bool {
        self.is_fallible || self.code.uses_span || self.code.uses_text
    }
}

impl Reduction {
    /// The final action of the alternative.
    pub fn action(&self) -> Option<&Action> {
        match &self.outcome {
            Outcome::Action(action) => Some(action),
            Outcome::Elements(_) => None,
        }
    }

    /// Whether the alternative's value is that of its last element, unchanged. That is so in
    /// `"-" rest`, and also in `"-" r:rest { r }`.
    pub fn passes_last(&self) -> bool {
        let Some(last_binding) = self.bindings.last() else {
            return false;
        };
        match &self.outcome {
            Outcome::Elements(indices) => *indices == [self.bindings.len() - 1],
            Outcome::Action(action) => last_binding
                .as_ref()
                .is_some_and(|pattern| action.code.squeezed() == format!("{{{}}}", pattern.text)),
        }
    }
}
