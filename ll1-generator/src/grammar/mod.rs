//! The grammar's inner form: plain productions, in which actions are symbols.
//!
//! Values live on an imagined stack. A token or a call pushes one, and a [`Step`] rearranges the
//! top without reading input. Rewrites move steps like any other symbol, so values, spans and
//! trees come out as written. Each nonterminal takes `inputs` values and leaves one.

mod alternatives;
mod lower;
mod symbol;
mod template_types;
mod templates;
mod tokens;

pub use crate::ids::{NonterminalId, TokenId};
pub use lower::lower;
pub use symbol::{Action, Call, Effect, Operand, Outcome, Reduction, Step, Symbol};
pub use tokens::{Bracket, Token};

use crate::ids::{Listed, next_id};
use crate::report::Place;
use crate::syntax::Code;
use crate::syntax::ast::{Input, Layout, Matcher, Operator, Parameter};
use std::rc::Rc;

/// An index into [`Grammar::requests`].
pub type RequestId = usize;
/// Stands for an attribute that a message is about to offer.
pub const TRIED: RequestId = usize::MAX;
/// Stands for the `#[greedy]` that the optional end of an operator has by itself.
pub const IMPLIED: RequestId = usize::MAX - 1;

pub type Bnf = Vec<Nonterminal>;

pub struct Grammar<'a> {
    pub input: &'a Input,
    pub tokens: Vec<Token>,
    /// The names of the lexer's modes, `main` first.
    pub modes: Vec<String>,
    pub written: Bnf,
    pub starts: Vec<NonterminalId>,
    pub requests: Vec<Request>,
    pub repeated_lists: Vec<RepeatedList>,
    /// How many errors are only of a name that is not declared. Each spoils just its alternative.
    pub unknown_names: usize,
}

/// `a ** b+`, which repeats the list, and may have been meant to repeat its separator.
pub struct RepeatedList {
    pub parts: std::ops::Range<NonterminalId>,
    /// The other reading, as it is written.
    pub meant: String,
}

/// An attribute that asks for a way out of a conflict.
pub struct Request {
    pub attribute: &'static str,
    pub place: Place,
    /// The rule that it stands in; none on the `mod` line.
    pub owner: Option<NonterminalId>,
}

#[derive(Clone, Copy, Default)]
pub struct Requests {
    pub left_recursive: Option<RequestId>,
    pub left_factor: Option<RequestId>,
    pub greedy: Option<RequestId>,
    pub lookahead: Option<(usize, RequestId)>,
}

#[derive(Clone)]
pub struct Nonterminal {
    pub role: Role,
    /// The rule that it is a part of.
    pub owner: NonterminalId,
    /// The nonterminal of the grammar as written that it came from.
    pub source: NonterminalId,
    pub inputs: usize,
    /// The rule's name, or the group or repetition.
    pub origin: Rc<Origin>,
    pub signature: Option<Rc<Signature>>,
    pub requests: Requests,
    pub productions: Vec<Production>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Rule,
    Group,
    Optional,
    /// Makes a list, and calls the `Loop` that fills it.
    Repetition,
    Loop,
    /// What may follow a left-recursive rule once it has been matched: the book's `A'`.
    Tail,
    /// The same for a rule with operators.
    Operators,
    /// What is left of some alternatives after their common prefix.
    Suffix,
}

/// A rule, or one use of a template, as a function.
pub struct Signature {
    /// An index into [`Input::rules`].
    pub declaration: usize,
    pub parameters: Vec<Parameter>,
    pub ty: Option<Rc<Code>>,
}

/// A piece of the user's grammar, for messages.
pub struct Origin {
    pub place: Place,
    /// Its symbols alone.
    pub text: String,
    /// With bindings and actions. Two groups or repetitions with the same are interchangeable.
    pub full_text: String,
}

#[derive(Clone)]
pub struct Production {
    pub symbols: Vec<Symbol>,
    /// The alternative that it came from; none for the way out of a loop or an optional part.
    pub origin: Option<Rc<Origin>>,
    pub greedy: Option<RequestId>,
    pub operator: Option<Operator>,
    pub guard: Option<Guard>,
}

/// Admits an operator only if it binds tightly enough for the call that it would be part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    /// From 1 up.
    pub level: u16,
    /// False in a loop that was copied into another rule, where every level is admitted.
    pub has_minimum: bool,
}

impl Production {
    pub fn new(symbols: Vec<Symbol>, origin: Option<Rc<Origin>>) -> Self {
        Production {
            symbols,
            origin,
            greedy: None,
            operator: None,
            guard: None,
        }
    }

    pub fn with_symbols(&self, symbols: Vec<Symbol>) -> Self {
        Production {
            symbols,
            origin: self.origin.clone(),
            ..*self
        }
    }

    pub fn callees(&self) -> impl Iterator<Item = NonterminalId> {
        self.symbols.iter().filter_map(Symbol::callee)
    }

    /// What follows the symbol at `index`. The operators after an operand are left out: the operand
    /// reads them itself, and levels decide whose they are.
    pub fn after(&self, index: usize) -> &[Symbol] {
        let rest = &self.symbols[index + 1..];
        match &self.symbols[index] {
            Symbol::Call(call) if call.operand == Operand::Last => {
                &rest[rest
                    .iter()
                    .position(|symbol| symbol.callee().is_some())
                    .map_or(0, |at| at + 1)..]
            }
            _ => rest,
        }
    }

    /// The index of the first symbol that is not a step.
    pub fn head(&self) -> Option<usize> {
        self.symbols
            .iter()
            .position(|symbol| !matches!(symbol, Symbol::Step(_)))
    }
}

impl Listed for Nonterminal {
    type Id = NonterminalId;
}

impl Nonterminal {
    pub fn is_rule(&self) -> bool {
        self.role == Role::Rule
    }

    /// Whether its decisions may read on without limit.
    pub fn is_open_ended(&self) -> bool {
        self.requests
            .lookahead
            .is_some_and(|lookahead| lookahead.0 == crate::limits::UNBOUNDED)
    }

    /// An empty helper that a rewrite adds to this nonterminal.
    pub fn helper(&self, role: Role, inputs: usize) -> Nonterminal {
        Nonterminal {
            role,
            inputs,
            origin: self.origin.clone(),
            signature: None,
            productions: Vec::new(),
            ..*self
        }
    }

    pub fn parameters(&self) -> &[Parameter] {
        self.signature
            .as_ref()
            .map_or(&[], |signature| &signature.parameters)
    }
}

impl Grammar<'_> {
    pub fn end(&self) -> TokenId {
        next_id(&self.tokens)
    }

    /// The number that a tree gives to the first alternative of the rule `id`. Under `#[ast]` each use of a template has its own.
    pub fn first_alternative(&self, id: NonterminalId) -> usize {
        let declaration =
            |nonterminal: &Nonterminal| Some(nonterminal.signature.as_ref()?.declaration);
        let Some(rule) = declaration(&self.written[id]).map(|index| &self.input.rules[index])
        else {
            return 0;
        };
        let earlier = if self.input.attributes.ast.is_none() || rule.template_parameters.is_empty()
        {
            &[]
        } else {
            &self.written[..id.0]
        };
        rule.alternatives.len()
            * earlier
                .iter()
                .filter(|other| declaration(other) == declaration(&self.written[id]))
                .count()
    }

    /// The token that an `indentation` item declares for `layout`.
    pub fn layout_token(&self, layout: Layout) -> Option<TokenId> {
        self.tokens
            .iter()
            .position(|token| matches!(token.matcher, Matcher::Layout(own) if own == layout))
            .map(TokenId)
    }

    /// A token as it is written in a rule.
    pub fn token_text(&self, token: TokenId) -> String {
        self.tokens
            .get(token.0)
            .map_or("the end of the input".into(), Token::text)
    }
}

/// For each nonterminal, those that its productions call.
pub fn call_graph(bnf: &Bnf) -> Vec<Vec<NonterminalId>> {
    bnf.iter()
        .map(|nonterminal| {
            nonterminal
                .productions
                .iter()
                .flat_map(Production::callees)
                .collect()
        })
        .collect()
}
