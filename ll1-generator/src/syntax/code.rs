//! Rust code inside a grammar. Later stages see only its text and the names in it.

use crate::limits;
use crate::report::{Diagnostic, Place};
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use std::rc::Rc;

/// Macros of the standard library that never leave the block they stand in by a jump.
const PLAIN_MACROS: [&str; 9] = [
    "vec",
    "format",
    "matches",
    "print",
    "println",
    "panic",
    "todo",
    "unimplemented",
    "unreachable",
];

/// An action, a type, a pattern or a list of arguments.
pub struct Code {
    pub tokens: TokenStream,
    pub text: String,
    /// Every name that may be a variable, those in format strings included.
    names: Vec<String>,
    pub uses_span: bool,
    pub uses_text: bool,
    /// Whether it has a `return`, a `break`, a `continue` or a `?`, or a macro that might.
    pub may_jump: bool,
    /// A `?` that is sure to be its own: there is no closure or function that it could belong to.
    pub question_mark: Option<Span>,
    pub place: Place,
}

impl Code {
    pub fn new(trees: &[TokenTree], place: Place) -> Result<Rc<Code>, Diagnostic> {
        let tokens: TokenStream = trees.iter().cloned().collect();
        let mut code = Code {
            tokens,
            text: String::new(),
            names: Vec::new(),
            uses_span: false,
            uses_text: false,
            may_jump: false,
            question_mark: None,
            place,
        };
        code.read(code.tokens.clone(), 0, false)?;
        code.text = code.tokens.to_string();
        code.names.sort_unstable();
        code.names.dedup();
        code.may_jump |= ["return", "break", "continue"]
            .iter()
            .any(|word| code.has_name(word));
        let has_own_scope = code.text.contains('|')
            || ["fn", "async", "try"]
                .iter()
                .any(|word| code.has_name(word));
        code.question_mark = code.question_mark.filter(|_| !has_own_scope);
        Ok(Rc::new(code))
    }

    fn read(
        &mut self,
        tokens: TokenStream,
        depth: usize,
        is_in_macro: bool,
    ) -> Result<(), Diagnostic> {
        if depth > limits::CODE_NESTING {
            let message = format!(
                "this code is nested past the limit of {} levels",
                limits::CODE_NESTING
            );
            return Err(Diagnostic::new(self.place, message));
        }
        // The last two signs, to tell `a.b` from `a..b`.
        let mut before = [' '; 2];
        for (index, tree) in tokens.into_iter().enumerate() {
            let mut sign = ' ';
            match tree {
                TokenTree::Group(group) => {
                    let is_macro = before == [' ', '!'] && index > 1;
                    self.may_jump |= is_macro
                        && self
                            .names
                            .last()
                            .is_none_or(|name| !PLAIN_MACROS.contains(&name.as_str()));
                    self.read(group.stream(), depth + 1, is_in_macro || is_macro)?
                }
                TokenTree::Punct(punct) => {
                    sign = punct.as_char();
                    self.may_jump |= sign == '?';
                    if sign == '?' && index > 0 && before[1] == ' ' && !is_in_macro {
                        self.question_mark.get_or_insert(punct.span());
                    }
                }
                TokenTree::Literal(literal) => self.read_format_string(&literal.to_string()),
                TokenTree::Ident(ident) => match (before, ident.to_string().as_str()) {
                    ([_, '@'], "span") => self.uses_span = true,
                    ([_, '@'], "text") => self.uses_text = true,
                    ([first, '.'], _) if first != '.' => {}
                    (_, name) => self
                        .names
                        .push(name.strip_prefix("r#").unwrap_or(name).into()),
                },
            }
            before = [before[1], sign];
        }
        Ok(())
    }

    fn read_format_string(&mut self, literal: &str) {
        for placeholder in literal
            .split('{')
            .skip(1)
            .filter_map(|rest| rest.split_once('}'))
        {
            let words = placeholder
                .0
                .split(|c: char| !c.is_alphanumeric() && c != '_');
            self.names
                .extend(words.filter(|word| !word.is_empty()).map(String::from));
        }
    }

    /// Whether it mentions a variable that `pattern` binds.
    pub fn mentions(&self, pattern: &Code) -> bool {
        pattern.bound_names().any(|name| self.has_name(name))
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    pub fn bound_names(&self) -> impl Iterator<Item = &String> {
        self.names
            .iter()
            .filter(|name| !matches!(name.as_str(), "mut" | "ref" | "_"))
    }

    /// The text without blanks, to compare with a list of names.
    pub fn squeezed(&self) -> String {
        self.text.split_whitespace().collect()
    }
}

/// What [`replace`] does at one token.
pub enum Replacement {
    Keep,
    /// Puts these in place of so many tokens.
    With(usize, TokenStream),
}

/// Rewrites `tokens` at every depth. `at` sees the token before, and the tokens from here on.
pub fn replace(
    tokens: TokenStream,
    at: &mut dyn FnMut(Option<&TokenTree>, &[TokenTree]) -> Replacement,
) -> TokenStream {
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let (mut out, mut index) = (Vec::new(), 0);
    while let Some(tree) = trees.get(index) {
        let replacement = at(trees[..index].last(), &trees[index..]);
        index += 1;
        match (replacement, tree) {
            (Replacement::With(count, tokens), _) => {
                out.extend(tokens);
                index += count - 1;
            }
            (Replacement::Keep, TokenTree::Group(group)) => {
                let mut rebuilt = Group::new(group.delimiter(), replace(group.stream(), at));
                rebuilt.set_span(group.span());
                out.push(rebuilt.into());
            }
            (Replacement::Keep, _) => out.push(tree.clone()),
        }
    }
    out.into_iter().collect()
}

pub fn is_sign(tree: Option<&TokenTree>, sign: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if punct.as_char() == sign)
}

pub fn place_of(trees: &[TokenTree]) -> Place {
    let span = |tree: Option<&TokenTree>| tree.map_or_else(Span::call_site, TokenTree::span);
    Place {
        start: span(trees.first()),
        end: span(trees.last()),
    }
}
