//! The grammar's inner form: plain productions, in which actions are symbols.
//!
//! [`lower`] builds it from the syntax tree. Each group, optional part and repetition becomes a
//! nonterminal of its own, which is called a helper.
//!
//! Values live on an imagined stack. A token or a call pushes one, and a [`Step`] rearranges the
//! top without reading input. For example, `a:term "+" b:term { a + b }` becomes the symbols
//! `term "+" term` and a step that takes three values and leaves one. Rewrites move steps like any
//! other symbol, so values, spans and trees come out as written.

mod alternatives;
mod instances;
mod lints;
mod lower;
mod modes;
mod names;
mod repetitions;
mod requests;
mod symbol;
mod template_types;
mod templates;
mod token;
mod token_table;
mod values;

pub use crate::ids::{NonterminalId, TokenId};
pub use lower::lower;
pub use requests::{IMPLIED, Request, RequestId, Requests, TRIED};
pub use symbol::{Action, Call, Effect, Operand, Outcome, Reduction, Step, Symbol};
pub use token::{Bracket, ModeEntry, Token};

use crate::ids::{Listed, next_id};
use crate::limits;
use crate::report::Place;
use crate::syntax::Code;
use crate::syntax::ast::{Input, Layout, Operator, Parameter};
use std::ops::Range;
use std::rc::Rc;

/// All nonterminals of a grammar, indexed by [`NonterminalId`].
pub type Bnf = Vec<Nonterminal>;

/// A grammar whose names are resolved and whose templates are expanded.
pub struct Grammar<'a> {
    /// The syntax tree that it was lowered from.
    pub input: &'a Input,
    /// All tokens, indexed by [`TokenId`]. The end of the input is not among them.
    pub tokens: Vec<Token>,
    /// The names of the lexer's modes, `main` first.
    pub modes: Vec<String>,
    /// The nonterminals before any rewrite.
    pub written: Bnf,
    /// The start symbols, which are the `pub` rules.
    pub starts: Vec<NonterminalId>,
    pub requests: Vec<Request>,
    pub repeated_lists: Vec<RepeatedList>,
    /// How many of the reported errors are uses of an undeclared name. Each of them spoils only the
    /// alternative that it is in.
    pub unknown_names: usize,
}

/// An element such as `a ** b+`. It means `(a ** b)+`, but the user may have meant `a ** (b+)`.
pub struct RepeatedList {
    /// The helpers that the element was lowered to.
    pub parts: Range<NonterminalId>,
    /// What the user may have meant, in the grammar's notation.
    pub meant: String,
}

/// A rule, a use of a template, or a helper.
#[derive(Clone)]
pub struct Nonterminal {
    pub role: Role,
    /// The rule that it is a part of. A rule is its own owner.
    pub owner: NonterminalId,
    /// The nonterminal of [`Grammar::written`] that it came from, which may be itself.
    pub source: NonterminalId,
    /// How many values it takes from the stack. It always leaves one.
    pub inputs: usize,
    /// The rule's name, or the group or repetition, in the user's grammar.
    pub origin: Rc<Origin>,
    /// The parameters and the type of a rule. A helper has no signature.
    pub signature: Option<Rc<Signature>>,
    pub requests: Requests,
    pub productions: Vec<Production>,
}

/// What a nonterminal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A rule, or one use of a template. All other roles are those of helpers.
    Rule,
    /// Alternatives in parentheses.
    Group,
    /// An element with a `?`.
    Optional,
    /// A whole repetition. It makes an empty list, and calls the `Loop` that fills the list.
    Repetition,
    /// A part of a repetition. It takes the list so far, and leaves it with more items.
    Loop,
    /// What may follow a left-recursive rule once it has been matched: the textbook's `A'`.
    Tail,
    /// The precedence loop of a rule with operators: the operators that may follow an operand.
    Operators,
    /// What is left of some alternatives after their common prefix.
    Suffix,
}

/// A rule, or one use of a template, seen as a function. The types of a template's arguments have
/// been put in place of its parameters.
pub struct Signature {
    /// An index into [`Input::rules`].
    pub declaration: usize,
    /// The inherited attributes.
    pub parameters: Vec<Parameter>,
    /// The type of the value, or `None` for `()`.
    pub ty: Option<Rc<Code>>,
}

/// A piece of the user's grammar, for messages.
pub struct Origin {
    pub place: Place,
    /// The text of its symbols alone.
    pub text: String,
    /// The text with bindings and actions. Two groups or repetitions with the same full text are
    /// interchangeable.
    pub full_text: String,
}

#[derive(Clone)]
pub struct Production {
    pub symbols: Vec<Symbol>,
    /// The alternative that it came from. The way out of a loop or an optional part has none.
    pub origin: Option<Rc<Origin>>,
    /// The `#[greedy]` that lets this production win a conflict.
    pub greedy: Option<RequestId>,
    /// The attribute that makes its alternative an operator.
    pub operator: Option<Operator>,
    /// The condition on a production of a precedence loop.
    pub guard: Option<Guard>,
}

/// Admits an operator only if it binds tightly enough for the call that it would be part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    /// The rank of the operator's level among the levels of its rule, from 1 up.
    pub level: u16,
    /// Whether the call has a minimum level. It has none in a loop that was copied into another
    /// rule, where every level is admitted.
    pub has_minimum: bool,
}

impl Production {
    /// A production that is neither greedy nor an operator.
    pub fn new(symbols: Vec<Symbol>, origin: Option<Rc<Origin>>) -> Self {
        Production {
            symbols,
            origin,
            greedy: None,
            operator: None,
            guard: None,
        }
    }

    /// A copy of this production that has other symbols.
    pub fn with_symbols(&self, symbols: Vec<Symbol>) -> Self {
        Production {
            symbols,
            origin: self.origin.clone(),
            ..*self
        }
    }

    /// The nonterminals that it calls, in order.
    pub fn callees(&self) -> impl Iterator<Item = NonterminalId> {
        self.symbols.iter().filter_map(Symbol::callee)
    }

    /// The symbols that follow the symbol at `index`.
    ///
    /// After an operator's last operand, the call of the precedence loop is left out. The operand
    /// reads such operators itself, and levels decide whose they are.
    pub fn after(&self, index: usize) -> &[Symbol] {
        let rest = &self.symbols[index + 1..];
        let is_last_operand = match &self.symbols[index] {
            Symbol::Call(call) => call.operand == Operand::Last,
            _ => false,
        };
        if !is_last_operand {
            return rest;
        }
        match rest.iter().position(|symbol| symbol.callee().is_some()) {
            Some(precedence_loop) => &rest[precedence_loop + 1..],
            None => rest,
        }
    }

    /// The indices of the symbols that read input: the tokens and the calls.
    pub fn reading_indices(&self) -> Vec<usize> {
        let indices = 0..self.symbols.len();
        indices
            .filter(|&index| !matches!(self.symbols[index], Symbol::Step(_)))
            .collect()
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

    /// Whether an alternative has an attribute such as `#[left(1)]`. The rewrites remove those.
    pub fn has_operators(&self) -> bool {
        let mut productions = self.productions.iter();
        productions.any(|production| production.operator.is_some())
    }

    /// Whether it has `#[lookahead(*)]`, so that its decisions may read on without limit.
    pub fn is_open_ended(&self) -> bool {
        matches!(self.requests.lookahead, Some((limits::UNBOUNDED, _)))
    }

    /// A new helper without productions. It has the owner, the source, the origin and the requests
    /// of this nonterminal.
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

    /// The inherited attributes of a rule. A helper has none.
    pub fn parameters(&self) -> &[Parameter] {
        match &self.signature {
            Some(signature) => &signature.parameters,
            None => &[],
        }
    }

    /// The index of its rule or template in [`Input::rules`], unless it is a helper.
    fn declaration(&self) -> Option<usize> {
        Some(self.signature.as_ref()?.declaration)
    }
}

impl Grammar<'_> {
    /// The id that stands for the end of the input.
    pub fn end(&self) -> TokenId {
        next_id(&self.tokens)
    }

    /// The number that a tree gives to the first alternative of the rule `id`.
    ///
    /// It is 0, except that under `#[ast]` each use of a template has numbers of its own: the
    /// second use of a template with three alternatives starts at 3.
    pub fn first_alternative(&self, id: NonterminalId) -> usize {
        let Some(declaration) = self.written[id].declaration() else {
            return 0;
        };
        let rule = &self.input.rules[declaration];
        if self.input.attributes.ast.is_none() || rule.template_parameters.is_empty() {
            return 0;
        }
        let earlier_uses = self.written[..id.0]
            .iter()
            .filter(|earlier| earlier.declaration() == Some(declaration))
            .count();
        earlier_uses * rule.alternatives.len()
    }

    /// The token that an `indentation` item declares for `layout`.
    pub fn layout_token(&self, layout: Layout) -> Option<TokenId> {
        self.tokens
            .iter()
            .position(|token| token.layout() == Some(layout))
            .map(TokenId)
    }

    /// A token as it is written in a rule, or the words "the end of the input".
    pub fn token_text(&self, token: TokenId) -> String {
        match self.tokens.get(token.0) {
            Some(token) => token.text(),
            None => "the end of the input".into(),
        }
    }
}

/// For each nonterminal, the nonterminals that its productions call.
pub fn call_graph(bnf: &Bnf) -> Vec<Vec<NonterminalId>> {
    let mut graph = Vec::new();
    for nonterminal in bnf {
        let callees = nonterminal.productions.iter().flat_map(Production::callees);
        graph.push(callees.collect());
    }
    graph
}
