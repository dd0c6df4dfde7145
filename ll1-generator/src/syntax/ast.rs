//! The grammar as the user wrote it, with the place of everything.

pub use super::name::{Name, TokenName};
pub use super::operator::{Fixity, OperandLevel, Operator};
use super::{Attributes, Code};
use crate::report::{Place, quoted};
use proc_macro2::{Ident, TokenStream};
use std::rc::Rc;

pub struct Input {
    /// The path of the `ll1` crate.
    pub runtime: TokenStream,
    pub attributes: Attributes,
    pub visibility: TokenStream,
    /// None if the `mod` line is missing.
    pub module: Option<Ident>,
    pub generics: Vec<Generic>,
    pub where_clause: TokenStream,
    pub imports: Vec<TokenStream>,
    pub states: Vec<Parameter>,
    /// The type of an external lexer's tokens.
    pub external: Option<Rc<Code>>,
    pub modes: Vec<Name>,
    pub tokens: Vec<TokenItem>,
    pub fragments: Vec<Fragment>,
    pub rules: Vec<Rule>,
}

/// A lifetime or a type parameter of the grammar.
pub struct Generic {
    pub name: Name,
    pub is_lifetime: bool,
    /// With its bounds.
    pub declaration: Rc<Code>,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: Name,
    pub is_mutable: bool,
    pub ty: Rc<Code>,
}

/// A named part of patterns.
pub struct Fragment {
    pub name: Name,
    pub pattern: String,
    pub allows_unused: bool,
    pub place: Place,
}

/// A token's declaration, or a mention that gives it attributes or adds it to modes.
pub struct TokenItem {
    pub attributes: Attributes,
    pub name: Option<Name>,
    /// None in a mention by name.
    pub matcher: Option<Matcher>,
    pub is_skip: bool,
    /// Whether it stands in a list of names and literals, with no `token` before it.
    pub is_listed: bool,
    /// Empty outside a `mode` block.
    pub modes: Vec<Name>,
    pub place: Place,
}

#[derive(Clone)]
pub enum Matcher {
    Literal(Vec<u8>),
    Pattern(String),
    External(External),
    Layout(Layout),
    /// An error has been reported for it.
    Broken,
}

/// The tokens of an `indentation` item, in its order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Newline,
    Indent,
    Dedent,
}

#[derive(Clone)]
pub struct External {
    /// The literal that names it, if one does.
    pub literal: Option<Vec<u8>>,
    pub payload: Option<Rc<Code>>,
    pub pattern: TokenStream,
    pub guard: TokenStream,
}

pub struct Rule {
    pub attributes: Attributes,
    /// None unless it is a start symbol.
    pub visibility: Option<TokenStream>,
    pub name: Name,
    pub template_parameters: Vec<Name>,
    pub parameters: Vec<Parameter>,
    pub ty: Option<Rc<Code>>,
    /// Empty if an error has been reported for the rule.
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone)]
pub struct Alternative {
    pub greedy: Option<Place>,
    pub operator: Option<Operator>,
    /// The name of its view.
    pub node: Option<Name>,
    /// Whether an error has been reported for it. It then has no elements.
    pub is_broken: bool,
    pub elements: Vec<Element>,
    pub place: Place,
}

#[derive(Clone)]
pub struct Element {
    /// The pattern before the colon.
    pub binding: Option<Rc<Code>>,
    pub kind: ElementKind,
    pub place: Place,
}

#[derive(Clone)]
pub enum ElementKind {
    Literal(Vec<u8>),
    Name {
        name: Name,
        template_arguments: Vec<Element>,
        arguments: Option<Rc<Code>>,
        level: Option<OperandLevel>,
    },
    Empty,
    Group(Vec<Alternative>),
    Repeat(Box<Repeat>),
    Action {
        code: Rc<Code>,
        is_fallible: bool,
    },
    Span,
    Text,
}

#[derive(Clone)]
pub struct Repeat {
    pub item: Element,
    pub count: Count,
    pub separator: Option<Element>,
    pub allows_trailing: bool,
    pub greedy: Option<Place>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    Optional,
    Any,
    AtLeastOne,
}

/// How much of a rule its text shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Symbols,
    /// Bindings, actions and attributes too.
    All,
}

impl Alternative {
    pub fn text(&self, detail: Detail) -> String {
        let greedy = self
            .greedy
            .filter(|_| detail == Detail::All)
            .map(|_| "#[greedy]".to_string());
        let elements = self
            .elements
            .iter()
            .map(|element| element.text(detail))
            .filter(|text| !text.is_empty());
        let parts: Vec<String> = greedy.into_iter().chain(elements).collect();
        if parts.is_empty() {
            "ε".into()
        } else {
            parts.join(" ")
        }
    }
}

impl Element {
    /// Visits each name of a rule, a token or a template's parameter in it.
    pub fn visit_names<'a>(&'a self, visit: &mut dyn FnMut(&'a Name)) {
        match &self.kind {
            ElementKind::Name {
                name,
                template_arguments,
                ..
            } => {
                visit(name);
                template_arguments
                    .iter()
                    .for_each(|argument| argument.visit_names(visit));
            }
            ElementKind::Group(alternatives) => alternatives
                .iter()
                .flat_map(|it| &it.elements)
                .for_each(|inner| inner.visit_names(visit)),
            ElementKind::Repeat(repeat) => [&repeat.item]
                .into_iter()
                .chain(&repeat.separator)
                .for_each(|inner| inner.visit_names(visit)),
            _ => {}
        }
    }

    pub fn text(&self, detail: Detail) -> String {
        match &self.binding {
            Some(binding) if detail == Detail::All => {
                format!("{}:{}", binding.text, self.kind.text(detail))
            }
            _ => self.kind.text(detail),
        }
    }
}

impl ElementKind {
    pub fn text(&self, detail: Detail) -> String {
        let is_full = detail == Detail::All;
        match self {
            ElementKind::Literal(bytes) => quoted(bytes),
            ElementKind::Name {
                name,
                template_arguments,
                arguments,
                level,
            } => {
                let level = level
                    .filter(|_| is_full)
                    .map(|it| format!("#[level({})] ", it.level));
                let mut text = level.unwrap_or_default() + &name.text;
                if !template_arguments.is_empty() {
                    let texts: Vec<String> = template_arguments
                        .iter()
                        .map(|argument| argument.text(detail))
                        .collect();
                    text += &format!("<{}>", texts.join(", "));
                }
                text.extend(
                    arguments
                        .iter()
                        .filter(|_| is_full)
                        .map(|code| format!("[{}]", code.text)),
                );
                text
            }
            ElementKind::Group(alternatives) => {
                let texts: Vec<String> = alternatives
                    .iter()
                    .map(|alternative| alternative.text(detail))
                    .collect();
                format!("({})", texts.join(" | "))
            }
            ElementKind::Repeat(repeat) => repeat.text(detail),
            _ if !is_full => String::new(),
            ElementKind::Empty => "ε".into(),
            ElementKind::Action { code, is_fallible } => {
                format!("{}{}", if *is_fallible { "try " } else { "" }, code.text)
            }
            ElementKind::Span => "@span".into(),
            ElementKind::Text => "@text".into(),
        }
    }
}

impl Repeat {
    fn text(&self, detail: Detail) -> String {
        let greedy = if self.greedy.is_some() && detail == Detail::All {
            "#[greedy] "
        } else {
            ""
        };
        let sign = ["?", "*", "+"][self.count as usize];
        let operand = |element: &Element| match (&element.kind, element.text(detail)) {
            (_, text) if text.is_empty() => "ε".into(),
            (ElementKind::Repeat(_), text) => format!("({text})"),
            (_, text) => text,
        };
        match &self.separator {
            None => format!("{greedy}{}{sign}", operand(&self.item)),
            Some(separator) => {
                let trailing = if self.allows_trailing { "?" } else { "" };
                format!(
                    "{greedy}{} {sign}{sign}{trailing} {}",
                    operand(&self.item),
                    operand(separator)
                )
            }
        }
    }
}
