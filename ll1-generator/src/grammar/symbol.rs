//! The symbols of a production.

use super::{Bnf, NonterminalId, Signature, TokenId};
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

#[derive(Clone)]
pub struct Call {
    pub callee: NonterminalId,
    pub arguments: Option<Rc<Code>>,
    /// The name as written; none for a helper.
    pub place: Option<Place>,
    pub written_level: Option<OperandLevel>,
    /// The weakest level that it may hold, from 1 up; or 0 for any.
    pub level: u16,
    pub operand: Operand,
    /// Whether it is the right operand of a left or non-associative operator. Its level only
    /// rises, so it cannot nest without bound.
    pub is_bounded: bool,
}

/// Where a call that has a level stands. That says whose the operators after it are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    /// It has no level.
    No,
    /// It ends an operator's alternative, so the precedence loop comes right after it.
    Last,
    /// It can end one, but lies before or inside an optional part.
    Ending,
    /// Anywhere else, by `#[level]`.
    Inner,
}

impl Call {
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
}

#[derive(Clone)]
pub struct Step {
    pub effect: Effect,
    /// How many values lie above those that it works on: the symbols that it was moved past.
    pub depth: usize,
}

#[derive(Clone)]
pub enum Effect {
    /// Ends an alternative: takes a value for each element, and leaves the alternative's.
    Reduce(Rc<Reduction>),
    /// A mid-rule action, `@span` or `@text`, after so many elements of its alternative.
    Action(Action, usize),
    Span(usize),
    Text(usize),
    /// Names a value before its alternative ends, since code in between mentions it.
    Bind(Rc<Code>),
    /// Names the arguments of a call whose rule has been substituted.
    Enter(Rc<Signature>, Rc<Code>),
    Unit,
    Some,
    /// These two name their optional part or repetition.
    None(NonterminalId),
    NewList(NonterminalId),
    Push,
    Drop,
    /// The next operator must not have this level; 0 lifts that.
    Forbid(u16),
}

#[derive(Clone)]
pub struct Action {
    pub code: Rc<Code>,
    pub is_fallible: bool,
}

/// An alternative as written.
pub struct Reduction {
    /// For a rule's alternative, which makes a node of the tree: the rule, and its place there.
    pub node: Option<(Rc<Signature>, usize)>,
    /// The rule or group that it is an alternative of.
    pub home: NonterminalId,
    /// The pattern of each element.
    pub bindings: Vec<Option<Rc<Code>>>,
    /// So many elements have had their `Bind`.
    pub bound_early: usize,
    pub outcome: Outcome,
    pub place: Place,
}

pub enum Outcome {
    Action(Action),
    /// The values of these elements: `()` for none, and a tuple for several.
    Elements(Vec<usize>),
}

impl Symbol {
    pub fn call(callee: NonterminalId) -> Symbol {
        Symbol::Call(Call::new(callee))
    }

    pub fn step(effect: Effect) -> Symbol {
        Symbol::Step(Step { effect, depth: 0 })
    }

    pub fn callee(&self) -> Option<NonterminalId> {
        match self {
            Symbol::Call(call) => Some(call.callee),
            _ => None,
        }
    }

    /// How many values it takes, and how many it leaves.
    pub fn arity(&self, bnf: &Bnf) -> (usize, usize) {
        match self {
            Symbol::Token(_) => (0, 1),
            Symbol::Call(call) => (bnf[call.callee].inputs, 1),
            Symbol::Step(step) => step.effect.arity(),
        }
    }

    /// The user's code that it evaluates by itself.
    pub fn code(&self) -> Option<&Code> {
        match self {
            Symbol::Token(_) => None,
            Symbol::Call(call) => call.arguments.as_deref(),
            Symbol::Step(Step {
                effect: Effect::Enter(_, arguments),
                ..
            }) => Some(arguments),
            Symbol::Step(step) => step.effect.action().map(|action| &*action.code),
        }
    }

    /// Whether either can stand for the other.
    pub fn is_same(&self, other: &Symbol, bnf: &Bnf) -> bool {
        let is_same_code =
            self.code().map(|code| &code.text) == other.code().map(|code| &code.text);
        match (self, other) {
            (Symbol::Token(a), Symbol::Token(b)) => a == b,
            (Symbol::Call(a), Symbol::Call(b)) => {
                let (x, y) = (&bnf[a.callee], &bnf[b.callee]);
                let is_twin = !x.is_rule()
                    && x.inputs + y.inputs == 0
                    && x.origin.full_text == y.origin.full_text;
                (a.callee == b.callee || is_twin && x.role == y.role)
                    && (a.level, a.operand) == (b.level, b.operand)
                    && is_same_code
            }
            (Symbol::Step(a), Symbol::Step(b)) => {
                a.depth == b.depth && is_same_code && a.effect.is_same(&b.effect)
            }
            _ => false,
        }
    }
}

impl Effect {
    pub fn arity(&self) -> (usize, usize) {
        match self {
            Effect::Reduce(form) => (form.bindings.len(), 1),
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

    pub fn action(&self) -> Option<&Action> {
        match self {
            Effect::Action(action, _) => Some(action),
            Effect::Reduce(form) => form.action(),
            _ => None,
        }
    }

    fn is_same(&self, other: &Effect) -> bool {
        match (self, other) {
            (Effect::Reduce(a), Effect::Reduce(b)) => Rc::ptr_eq(a, b),
            (Effect::Action(a, m), Effect::Action(b, n)) => {
                m == n && a.is_fallible == b.is_fallible
            }
            (Effect::None(m), Effect::None(n)) | (Effect::NewList(m), Effect::NewList(n)) => m == n,
            (Effect::Span(m), Effect::Span(n)) | (Effect::Text(m), Effect::Text(n)) => m == n,
            (Effect::Bind(a), Effect::Bind(b)) => a.text == b.text,
            (Effect::Enter(a, _), Effect::Enter(b, _)) => Rc::ptr_eq(a, b),
            (Effect::Forbid(a), Effect::Forbid(b)) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Action {
    pub fn needs_span(&self) -> bool {
        self.is_fallible || self.code.uses_span || self.code.uses_text
    }
}

impl Reduction {
    pub fn action(&self) -> Option<&Action> {
        match &self.outcome {
            Outcome::Action(action) => Some(action),
            Outcome::Elements(_) => None,
        }
    }

    /// Whether its value is that of its last element, with no code that matters in between.
    pub fn passes_last(&self) -> bool {
        match (&self.outcome, self.bindings.last()) {
            (Outcome::Elements(elements), Some(_)) => *elements == [self.bindings.len() - 1],
            (Outcome::Action(action), Some(Some(binding))) => {
                action.code.squeezed() == format!("{{{}}}", binding.text)
            }
            _ => false,
        }
    }
}
