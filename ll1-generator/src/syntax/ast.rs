//! The grammar as the user wrote it, with the place of everything. No name is resolved yet.

pub use super::name::{Name, TokenName};
pub use super::operator::{Fixity, OperandLevel, Operator};
use super::{Attributes, Code};
use crate::report::Place;
use proc_macro2::{Ident, TokenStream};
use std::rc::Rc;

/// Everything in one call of the macro.
pub struct Input {
    /// The path of the `ll1` crate.
    pub runtime: TokenStream,
    /// The attributes of the `mod` line.
    pub attributes: Attributes,
    /// The visibility of the generated module.
    pub visibility: TokenStream,
    /// The name of the generated module, or `None` if the `mod` line is missing.
    pub module: Option<Ident>,
    /// The generics of the `mod` line, then a type parameter for each `state` of an `impl Trait`.
    pub generics: Vec<Generic>,
    /// The `where` clause of the `mod` line with its keyword, or no tokens.
    pub where_clause: TokenStream,
    /// The `use` items, with their paths as the actions need them.
    pub imports: Vec<TokenStream>,
    /// The `state` items.
    pub states: Vec<Parameter>,
    /// The type of an external lexer's tokens, if the grammar has an `extern token` block.
    pub external: Option<Rc<Code>>,
    /// The names after each `mode` keyword. A name can occur several times.
    pub modes: Vec<Name>,
    pub tokens: Vec<TokenItem>,
    pub fragments: Vec<Fragment>,
    pub rules: Vec<Rule>,
}

impl Input {
    /// A grammar that has no `mod` line and no items yet.
    pub(super) fn empty(runtime: TokenStream) -> Input {
        Input {
            runtime,
            attributes: Attributes::default(),
            visibility: TokenStream::new(),
            module: None,
            generics: Vec::new(),
            where_clause: TokenStream::new(),
            imports: Vec::new(),
            states: Vec::new(),
            external: None,
            modes: Vec::new(),
            tokens: Vec::new(),
            fragments: Vec::new(),
            rules: Vec::new(),
        }
    }
}

/// A lifetime or a type parameter of the grammar.
pub struct Generic {
    /// The name, without the `'` of a lifetime.
    pub name: Name,
    pub is_lifetime: bool,
    /// The parameter with its bounds, such as `T: Clone`.
    pub declaration: Rc<Code>,
}

/// `name: Type`, which declares a `state` or an inherited attribute of a rule.
#[derive(Clone)]
pub struct Parameter {
    pub name: Name,
    pub is_mutable: bool,
    pub ty: Rc<Code>,
}

/// `fragment NAME = r"…";`, a named part that patterns include as `(?&NAME)`.
pub struct Fragment {
    pub name: Name,
    pub pattern: String,
    /// Whether an attribute such as `#[allow(unused)]` stands on it.
    pub allows_unused: bool,
    /// The place of the pattern.
    pub place: Place,
}

/// A token's declaration, or a mention that gives the token attributes or adds it to modes.
pub struct TokenItem {
    pub attributes: Attributes,
    pub name: Option<Name>,
    /// What the token matches, or `None` if this item only mentions it by name.
    pub matcher: Option<Matcher>,
    /// Whether it is declared with `skip`, which makes it trivia.
    pub is_skip: bool,
    /// Whether it stands in a list of names and literals, with no `token` before it.
    pub is_listed: bool,
    /// The modes of the enclosing `mode` block. Outside such a block there are none.
    pub modes: Vec<Name>,
    pub place: Place,
}

/// How a token is recognized.
#[derive(Clone)]
pub enum Matcher {
    /// The token is exactly these bytes.
    Literal(Vec<u8>),
    /// The token is a match of this regular expression.
    Pattern(String),
    /// The token comes from the user's own lexer.
    External(External),
    /// The token comes from line breaks and indentation.
    Layout(Layout),
    /// An error has been reported for the token.
    Broken,
}

/// The tokens of an `indentation` item, in the order in which it names them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Newline,
    Indent,
    Dedent,
}

/// An entry of the `extern token` block, such as `NUM(i64) = Token::Num(_) if guard`.
#[derive(Clone)]
pub struct External {
    /// The literal that stands in place of a name, as in `"+" = Token::Plus`.
    pub literal: Option<Vec<u8>>,
    /// The type of the value that the `_` in the pattern stands for.
    pub payload: Option<Rc<Code>>,
    /// The Rust pattern that matches the token.
    pub pattern: TokenStream,
    /// The guard with its `if`, or no tokens.
    pub guard: TokenStream,
}

/// `pub name<template_parameters>[parameters] -> ty = alternatives;`
pub struct Rule {
    pub attributes: Attributes,
    /// A rule with a visibility is a start symbol.
    pub visibility: Option<TokenStream>,
    pub name: Name,
    /// A rule that has any of these is a template.
    pub template_parameters: Vec<Name>,
    /// The inherited attributes.
    pub parameters: Vec<Parameter>,
    /// The type of the rule's value. It is `None` if it is left out or is `()`.
    pub ty: Option<Rc<Code>>,
    /// This is empty if an error has been reported for the part before the alternatives.
    pub alternatives: Vec<Alternative>,
}

/// One alternative of a rule or of a group.
#[derive(Clone)]
pub struct Alternative {
    /// The place of its `#[greedy]`.
    pub greedy: Option<Place>,
    pub operator: Option<Operator>,
    /// The name that `#[node(Name)]` gives to its view.
    pub node: Option<Name>,
    /// Whether an error has been reported for it. It then has no elements.
    pub is_broken: bool,
    /// The elements, including a final action.
    pub elements: Vec<Element>,
    /// The place of the elements, without a final action that follows other elements.
    pub place: Place,
}

/// One part of an alternative, such as `"("`, `a:expr` or `item*`.
#[derive(Clone)]
pub struct Element {
    /// The Rust pattern before the colon.
    pub binding: Option<Rc<Code>>,
    pub kind: ElementKind,
    /// The place of the element without its binding.
    pub place: Place,
}

#[derive(Clone)]
pub enum ElementKind {
    /// A token that is written as its text, such as `"+"`.
    Literal(Vec<u8>),
    /// A rule, a token or a template's parameter: `#[level(1)]
    /// name<template_arguments>[arguments]`.
    Name {
        name: Name,
        template_arguments: Vec<Element>,
        arguments: Option<Rc<Code>>,
        level: Option<OperandLevel>,
    },
    /// `()` or `ε`.
    Empty,
    /// Alternatives in parentheses.
    Group(Vec<Alternative>),
    Repeat(Box<Repeat>),
    /// `{ … }`, or `try { … }` if it is fallible. The code includes the braces.
    Action {
        code: Rc<Code>,
        is_fallible: bool,
    },
    /// `@span`.
    Span,
    /// `@text`.
    Text,
}

/// An optional or repeated element: `a?`, `a*`, `a+`, `a ** ","` or `a ++ ","`.
#[derive(Clone)]
pub struct Repeat {
    pub item: Element,
    pub count: Count,
    pub separator: Option<Element>,
    /// Whether a separator may follow the last item, as in `a **? ","`.
    pub allows_trailing: bool,
    /// The place of its `#[greedy]`.
    pub greedy: Option<Place>,
}

/// How often the item of a [`Repeat`] occurs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    /// `?`
    Optional,
    /// `*` or `**`
    Any,
    /// `+` or `++`
    AtLeastOne,
}

/// How much of an alternative or an element is shown when it is written as text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Only what reads input.
    Symbols,
    /// Bindings, actions and attributes too.
    All,
}

impl Element {
    /// Visits each name of a rule, a token or a template's parameter in this element, in order.
    pub fn visit_names<'a>(&'a self, visit: &mut dyn FnMut(&'a Name)) {
        match &self.kind {
            ElementKind::Name {
                name,
                template_arguments,
                ..
            } => {
                visit(name);
                for argument in template_arguments {
                    argument.visit_names(visit);
                }
            }
            ElementKind::Group(alternatives) => {
                for alternative in alternatives {
                    for element in &alternative.elements {
                        element.visit_names(visit);
                    }
                }
            }
            ElementKind::Repeat(repeat) => {
                repeat.item.visit_names(visit);
                if let Some(separator) = &repeat.separator {
                    separator.visit_names(visit);
                }
            }
            _ => {}
        }
    }

    pub fn is_action(&self) -> bool {
        matches!(self.kind, ElementKind::Action { .. })
    }
}
