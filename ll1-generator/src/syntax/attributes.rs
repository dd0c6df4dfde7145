//! Attributes: what each means, and where it may stand.

use super::code::Code;
use super::cursor::{Cursor, Parsed, Text};
use super::name::{Name, TokenName};
use super::operator::{Fixity, OperandLevel, Operator};
use crate::limits;
use crate::report::{Diagnostic, Place, Report, suggestion, visible};
use proc_macro2::{Delimiter, TokenStream};
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Attributes {
    pub docs: Vec<TokenStream>,
    /// Lint levels, which pass through.
    pub lints: Vec<TokenStream>,
    pub allows_unused: bool,
    pub name: Option<String>,
    pub left_recursive: Option<Place>,
    pub left_factor: Option<Place>,
    pub greedy: Option<Place>,
    /// So many tokens, or `limits::UNBOUNDED`.
    pub lookahead: Option<(usize, Place)>,
    pub operator: Option<Operator>,
    pub level: Option<OperandLevel>,
    pub contextual: Option<Place>,
    pub when: Option<Rc<Code>>,
    /// Pairs of brackets.
    pub not_inside: Vec<[TokenName; 2]>,
    pub placeholder: Option<(Vec<u8>, Place)>,
    pub ignore_case: bool,
    pub priority: i64,
    pub push: Option<Name>,
    pub pop: Option<Place>,
    pub extend: Option<TokenStream>,
    pub bytes: bool,
    pub ast: Option<Place>,
    pub node: Option<Name>,
    pub max_depth: Option<u32>,
    pub max_stack: Option<usize>,
    /// Each attribute's name and place, for `check`.
    written: Vec<(String, Place)>,
}

/// What an attribute can stand on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Module,
    Rule,
    Alternative,
    Element,
    Token,
    ExternalToken,
    Indentation,
    Fragment,
    Other,
}

const LINTS: [&str; 5] = ["allow", "warn", "deny", "forbid", "expect"];

const SITES: &[(&[&str], &[Site], &str)] = &[
    (
        &["doc"],
        &[
            Site::Module,
            Site::Rule,
            Site::Alternative,
            Site::Token,
            Site::ExternalToken,
            Site::Indentation,
            Site::Fragment,
            Site::Other,
        ],
        "an item",
    ),
    (
        &LINTS,
        &[
            Site::Module,
            Site::Rule,
            Site::Token,
            Site::ExternalToken,
            Site::Indentation,
            Site::Fragment,
        ],
        "a rule, a token or the `mod` line",
    ),
    (
        &["name"],
        &[Site::Rule, Site::Token, Site::ExternalToken],
        "a rule or a token",
    ),
    (
        &["left_recursive", "left_factor", "lookahead"],
        &[Site::Module, Site::Rule],
        "a rule or the `mod` line",
    ),
    (
        &["greedy"],
        &[Site::Module, Site::Rule, Site::Alternative, Site::Element],
        "an alternative, or an optional or repeated element",
    ),
    (
        &["left", "right", "nonassoc", "prefix", "postfix"],
        &[Site::Alternative],
        "the start of a rule's alternative",
    ),
    (
        &["ignore_case"],
        &[Site::Module, Site::Token],
        "a token of the built-in lexer or the `mod` line",
    ),
    (
        &["priority", "extend", "push", "pop", "when", "placeholder"],
        &[Site::Token],
        "a token of the built-in lexer",
    ),
    (
        &["contextual"],
        &[Site::Module, Site::Token, Site::ExternalToken],
        "a token or the `mod` line",
    ),
    (
        &["node"],
        &[Site::Alternative],
        "the start of a rule's alternative",
    ),
    (
        &["not_inside"],
        &[Site::Indentation],
        "the `indentation` item",
    ),
    (
        &["level"],
        &[Site::Alternative, Site::Element],
        "a use of a rule with operators",
    ),
    (
        &["bytes", "ast", "max_depth", "max_stack"],
        &[Site::Module],
        "the `mod` line",
    ),
];

impl Attributes {
    /// Reads any attributes. A bad one is reported and left out.
    pub fn parse(cursor: &mut Cursor, report: &mut Report) -> Attributes {
        let mut attributes = Attributes::default();
        while cursor.has_signs(0, "#") {
            let is_inner = cursor.has_signs(1, "!");
            let Some(group) = cursor
                .group(1 + usize::from(is_inner), Delimiter::Bracket)
                .cloned()
            else {
                break;
            };
            let place = cursor.place().to(group.span().into());
            cursor.at += 2 + usize::from(is_inner);
            if let Err(error) = attributes.add(Cursor::inside(&group), group.stream(), place) {
                report.errors.push(error);
            }
        }
        attributes
    }

    pub fn is_empty(&self) -> bool {
        self.written.is_empty()
    }

    /// Adds what another mention of the same token says of it.
    pub fn merge(&mut self, other: &Attributes) {
        self.docs.extend_from_slice(&other.docs);
        self.lints.extend_from_slice(&other.lints);
        self.allows_unused |= other.allows_unused;
        self.ignore_case |= other.ignore_case;
        self.priority = if other.priority == 0 {
            self.priority
        } else {
            other.priority
        };
        self.contextual = other.contextual.or(self.contextual);
        self.name = other.name.clone().or(self.name.take());
        self.when = other.when.clone().or(self.when.take());
        self.extend = other.extend.clone().or(self.extend.take());
        self.placeholder = other.placeholder.clone().or(self.placeholder.take());
    }

    /// Reports those that mean nothing at `site`.
    pub fn check(&self, site: Site, report: &mut Report) {
        for (name, place) in &self.written {
            let row = SITES.iter().find(|row| row.0.contains(&name.as_str()));
            if let Some((_, _, home)) = row.filter(|row| !row.1.contains(&site)) {
                let what = if name == "doc" {
                    "a doc comment".into()
                } else {
                    format!("`#[{name}]`")
                };
                report.error(
                    *place,
                    format!("{what} cannot stand here: it belongs on {home}"),
                );
            }
        }
    }

    fn add(&mut self, mut cursor: Cursor, tokens: TokenStream, place: Place) -> Parsed<()> {
        let name = cursor.name("the name of an attribute")?;
        let word = name.text.as_str();
        if word == "doc" || LINTS.contains(&word) {
            let text = if word == "doc" {
                String::new()
            } else {
                tokens.to_string()
            };
            let mut lints = text.split(|c: char| !c.is_alphanumeric() && c != '_');
            self.allows_unused |= matches!(word, "allow" | "expect")
                && lints.any(|lint| matches!(lint, "unused" | "dead_code" | "warnings"));
            if word == "doc" {
                &mut self.docs
            } else {
                &mut self.lints
            }
            .push(tokens);
        } else if self.written.iter().any(|written| written.0 == word) {
            return Err(Diagnostic::new(
                place,
                format!("`#[{word}]` is given twice"),
            ));
        } else {
            self.add_own(&mut cursor, &name, place)?;
        }
        self.written.push((name.text, place));
        Ok(())
    }

    fn add_own(&mut self, cursor: &mut Cursor, name: &Name, place: Place) -> Parsed<()> {
        let word = name.text.as_str();
        let misspelt = |example: &str| {
            Diagnostic::new(
                place,
                format!("write this attribute as `#[{word}{example}]`"),
            )
        };
        let mut inner = cursor
            .eat_group(Delimiter::Parenthesis)
            .map(|group| Cursor::inside(&group));
        let has_value = inner.is_some() || cursor.eat_signs("=");
        let value = inner.as_mut().unwrap_or(cursor);
        let (is_bare, is_star) = (value.is_at_end(), value.has_signs(0, "*"));
        let mut number = |example: &str| value.integer().ok_or_else(|| misspelt(example));
        let out_of_range =
            |range: &str| Diagnostic::new(place, format!("`#[{word}]` takes a number {range}"));
        match word {
            "left_recursive" | "left_factor" | "greedy" | "ignore_case" | "pop" | "bytes"
            | "contextual" | "ast"
                if has_value =>
            {
                return Err(misspelt(""));
            }
            "left_recursive" => self.left_recursive = Some(place),
            "left_factor" => self.left_factor = Some(place),
            "greedy" => self.greedy = Some(place),
            "ignore_case" => self.ignore_case = true,
            "pop" => self.pop = Some(place),
            "bytes" => self.bytes = true,
            "ast" => self.ast = Some(place),
            "node" => self.node = Some(value.name("").map_err(|_| misspelt("(Name)"))?),
            "contextual" => self.contextual = Some(place),
            "level" => {
                self.level = Some(OperandLevel {
                    level: number("(1)")?
                        .try_into()
                        .map_err(|_| out_of_range("from 0 up"))?,
                    place,
                })
            }
            "lookahead" if is_star => {
                value.at += 1;
                self.lookahead = Some((limits::UNBOUNDED, place));
            }
            "priority" => self.priority = number(" = 1")?,
            "max_depth" => {
                self.max_depth = Some(
                    number(" = 256")?
                        .try_into()
                        .ok()
                        .filter(|&depth| depth < u32::MAX)
                        .ok_or_else(|| out_of_range("from 0 to 4294967294"))?,
                )
            }
            "max_stack" => {
                self.max_stack = Some(
                    number(" = 1048576")?
                        .try_into()
                        .map_err(|_| out_of_range("of bytes"))?,
                )
            }
            "lookahead" => {
                let count = number("(2)")?
                    .try_into()
                    .ok()
                    .filter(|count| (1..=limits::LOOKAHEAD).contains(count));
                self.lookahead = Some((
                    count.ok_or_else(|| {
                        out_of_range(&format!(
                            "from 1 to the limit of {}, or `*`",
                            limits::LOOKAHEAD
                        ))
                    })?,
                    place,
                ));
            }
            "name" => match value.text("") {
                Ok(Text::Plain(bytes)) if !bytes.is_empty() => self.name = Some(visible(&bytes)),
                Ok(Text::Raw(text)) if !text.is_empty() => {
                    self.name = Some(visible(text.as_bytes()))
                }
                _ => return Err(misspelt(" = \"a number\"")),
            },
            "push" => self.push = Some(value.name("").map_err(|_| misspelt("(mode)"))?),
            "placeholder" => match value.text("") {
                Ok(Text::Plain(bytes)) => self.placeholder = Some((bytes, place)),
                Ok(Text::Raw(text)) => self.placeholder = Some((text.into_bytes(), place)),
                Err(_) => return Err(misspelt(" = \"1\"")),
            },
            "not_inside" => {
                self.not_inside =
                    brackets(value).ok_or_else(|| misspelt(r#"("(" ")", "[" "]")"#))?
            }
            "when" if is_bare => return Err(misspelt("(condition)")),
            "when" => {
                let start = value.at;
                value.pass_item();
                self.when = Some(value.code_since(start)?);
            }
            "extend" if is_bare => return Err(misspelt("(function)")),
            "extend" => {
                let start = value.at;
                value.pass_item();
                self.extend = Some(value.code_since(start)?.tokens.clone());
            }
            _ => {
                let Some(fixity) = Fixity::ALL.into_iter().find(|fixity| fixity.name() == word)
                else {
                    let known = SITES.iter().flat_map(|row| row.0.iter().copied());
                    return Err(Diagnostic::new(
                        name.place(),
                        format!("unknown attribute `{word}`{}", suggestion(word, known)),
                    ));
                };
                let level = number("(1)")?
                    .try_into()
                    .map_err(|_| out_of_range("from 0 up"))?;
                if self
                    .operator
                    .replace(Operator {
                        fixity,
                        level,
                        place,
                    })
                    .is_some()
                {
                    return Err(Diagnostic::new(
                        place,
                        "an alternative is one operator: keep one of these attributes",
                    ));
                }
            }
        }
        match inner
            .iter()
            .chain([&*cursor])
            .find(|rest| !rest.is_at_end())
        {
            Some(rest) => rest.fail(format!("`#[{word}]` ends before this")),
            None => Ok(()),
        }
    }
}

/// `"(" ")", OPEN CLOSE`.
fn brackets(cursor: &mut Cursor) -> Option<Vec<[TokenName; 2]>> {
    let token = |cursor: &mut Cursor| match (cursor.place(), cursor.name("")) {
        (_, Ok(name)) => Some(TokenName::Named(name)),
        (place, Err(_)) => match cursor.text("").ok()? {
            Text::Plain(bytes) if !bytes.is_empty() => Some(TokenName::Literal(bytes, place)),
            _ => None,
        },
    };
    let mut pairs = vec![[token(cursor)?, token(cursor)?]];
    while cursor.eat_signs(",") && !cursor.is_at_end() {
        pairs.push([token(cursor)?, token(cursor)?]);
    }
    Some(pairs)
}
