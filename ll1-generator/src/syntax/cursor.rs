//! A cursor over the Rust tokens of one level of delimiters.
//!
//! Unlike the cursor of `syn`, it can move on after an error, so that one build reports every
//! broken item. The names of its methods follow a scheme:
//!
//! - `has_…` looks at the token `distance` places ahead, and does not move.
//! - `eat_…` moves past something if it is there, and tells whether it was.
//! - `expect_…` moves past something, or else returns an error.
//!
//! A "sign" is a punctuation character. Rust gives each its own token, so `->` is two tokens.

use super::code::{Code, place_of};
use super::name::Name;
use crate::report::{Diagnostic, Place, quoted};
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use std::rc::Rc;

/// What was read, or an error that has not been reported yet.
pub type Parsed<T> = Result<T, Diagnostic>;

pub struct Cursor {
    trees: Vec<TokenTree>,
    /// The index of the next token.
    pub position: usize,
    /// Where an error stands when there is no token to point at.
    enclosing_span: Span,
}

/// The value of a string literal. A plain string is a literal token, and a raw string is a pattern.
pub enum StringLiteral {
    Plain(Vec<u8>),
    Raw(String),
}

impl StringLiteral {
    pub fn into_bytes(self) -> Vec<u8> {
        match self {
            StringLiteral::Plain(bytes) => bytes,
            StringLiteral::Raw(text) => text.into_bytes(),
        }
    }
}

impl Cursor {
    /// A cursor at the start of `tokens`. It opens the invisible groups that `macro_rules!` puts
    /// around its fragments, so that the reader never meets them.
    pub fn new(tokens: TokenStream, enclosing_span: Span) -> Self {
        let mut trees = Vec::new();
        let mut open_groups = vec![tokens.into_iter()];
        while let Some(innermost) = open_groups.last_mut() {
            match innermost.next() {
                Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                    open_groups.push(group.stream().into_iter());
                }
                Some(tree) => trees.push(tree),
                None => {
                    open_groups.pop();
                }
            }
        }
        Cursor {
            trees,
            position: 0,
            enclosing_span,
        }
    }

    /// A cursor over the contents of `group`.
    pub fn inside(group: &Group) -> Self {
        Cursor::new(group.stream(), group.span())
    }

    /// The token `distance` places ahead. The next token has distance 0.
    pub fn nth(&self, distance: usize) -> Option<&TokenTree> {
        self.trees.get(self.position + distance)
    }

    pub fn is_at_end(&self) -> bool {
        self.position >= self.trees.len()
    }

    /// Moves past the next token, which the caller has already looked at.
    pub fn bump(&mut self) {
        self.position += 1;
    }

    /// Moves to the first token at which `is_at_stop` holds, or else to the end.
    pub fn skip_until(&mut self, is_at_stop: fn(&Cursor) -> bool) {
        while !self.is_at_end() && !is_at_stop(self) {
            self.bump();
        }
    }

    /// Moves past the next `;`, or else to the end.
    pub fn skip_past_semicolon(&mut self) {
        self.skip_until(|cursor| cursor.has_signs(0, ";"));
        self.eat_signs(";");
    }

    /// The place of the next token. At the end it is the place of the last token.
    pub fn place(&self) -> Place {
        self.place_of_tree(self.nth(0).or(self.trees.last()))
    }

    /// The place of the token that was read last.
    pub fn previous_place(&self) -> Place {
        self.place_of_tree(self.since(0).last())
    }

    fn place_of_tree(&self, tree: Option<&TokenTree>) -> Place {
        tree.map_or(self.enclosing_span, TokenTree::span).into()
    }

    /// The tokens that were read since the cursor was at the position `start`.
    pub fn since(&self, start: usize) -> &[TokenTree] {
        &self.trees[start..self.position]
    }

    /// The place of the tokens read since `start`, or of the token before if there are none.
    pub fn place_since(&self, start: usize) -> Place {
        if start == self.position {
            self.previous_place()
        } else {
            place_of(self.since(start))
        }
    }

    /// The tokens read since `start`, as a piece of Rust code.
    pub fn code_since(&self, start: usize) -> Parsed<Rc<Code>> {
        Code::new(self.since(start), self.place_since(start))
    }

    /// An error at the next token.
    pub fn fail<T>(&self, message: impl Into<String>) -> Parsed<T> {
        Err(Diagnostic::new(self.place(), message))
    }

    /// Whether these signs, with no blank between them, stand `distance` tokens ahead.
    pub fn has_signs(&self, distance: usize, signs: &str) -> bool {
        // Rust has no such operators, so a `macro_rules!` forgets that their halves touch.
        let ignores_blanks = matches!(signs, "**" | "++");
        for (index, sign) in signs.chars().enumerate() {
            let Some(TokenTree::Punct(punct)) = self.nth(distance + index) else {
                return false;
            };
            if punct.as_char() != sign {
                return false;
            }
            let must_touch_next = index + 1 < signs.len() && !ignores_blanks;
            if must_touch_next && punct.spacing() != Spacing::Joint {
                return false;
            }
        }
        true
    }

    pub fn has_word(&self, distance: usize, word: &str) -> bool {
        matches!(self.nth(distance), Some(TokenTree::Ident(ident)) if ident == word)
    }

    /// Whether any identifier, keyword or `_` stands `distance` tokens ahead.
    pub fn has_name(&self, distance: usize) -> bool {
        matches!(self.nth(distance), Some(TokenTree::Ident(_)))
    }

    pub fn has_literal(&self, distance: usize) -> bool {
        matches!(self.nth(distance), Some(TokenTree::Literal(_)))
    }

    /// The group that stands `distance` tokens ahead, if it has this delimiter.
    pub fn group(&self, distance: usize, delimiter: Delimiter) -> Option<&Group> {
        match self.nth(distance) {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    pub fn eat_signs(&mut self, signs: &str) -> bool {
        if !self.has_signs(0, signs) {
            return false;
        }
        self.position += signs.len();
        true
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        if !self.has_word(0, word) {
            return false;
        }
        self.bump();
        true
    }

    /// Reads an identifier or a keyword, but not `_`.
    pub fn eat_name(&mut self) -> Option<Name> {
        let name = match self.nth(0) {
            Some(TokenTree::Ident(ident)) if ident != "_" => Name::new(ident.clone()),
            _ => return None,
        };
        self.bump();
        Some(name)
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Group> {
        let group = self.group(0, delimiter)?.clone();
        self.bump();
        Some(group)
    }

    /// Reads an integer, which may be negative. The cursor may have moved even if this fails.
    pub fn eat_integer(&mut self) -> Option<i64> {
        let is_negative = self.eat_signs("-");
        let Some(syn::Lit::Int(literal)) = self.next_literal() else {
            return None;
        };
        self.bump();
        let number: i64 = literal.base10_parse().ok()?;
        Some(if is_negative { -number } else { number })
    }

    /// Reads `pub`, `pub(crate)` and the like.
    pub fn eat_visibility(&mut self) -> Option<TokenStream> {
        let start = self.position;
        if !self.eat_word("pub") {
            return None;
        }
        self.eat_group(Delimiter::Parenthesis);
        Some(self.since(start).iter().cloned().collect())
    }

    /// Reads a string or a byte string, plain or raw.
    pub fn eat_string(&mut self) -> Option<StringLiteral> {
        let bytes = match self.next_literal()? {
            syn::Lit::Str(text) if text.suffix().is_empty() => text.value().into_bytes(),
            syn::Lit::ByteStr(bytes) if bytes.suffix().is_empty() => bytes.value(),
            _ => return None,
        };
        let written = self.nth(0)?.to_string();
        self.bump();
        if written.starts_with('r') || written.starts_with("br") {
            Some(StringLiteral::Raw(String::from_utf8_lossy(&bytes).into()))
        } else {
            Some(StringLiteral::Plain(bytes))
        }
    }

    /// Reads a name. If there is none, the error says that `expected` was expected.
    pub fn expect_name(&mut self, expected: &str) -> Parsed<Name> {
        match self.eat_name() {
            Some(name) => Ok(name),
            None => self.fail(format!("expected {expected}")),
        }
    }

    /// Reads a string. If there is none, the error says that `expected` was expected, or shows how
    /// to write a character as a string.
    pub fn expect_string(&mut self, expected: &str) -> Parsed<StringLiteral> {
        if let Some(string) = self.eat_string() {
            return Ok(string);
        }
        let as_string = match self.next_literal() {
            Some(syn::Lit::Char(character)) => format!("{:?}", character.value().to_string()),
            Some(syn::Lit::Byte(byte)) => quoted(&[byte.value()]),
            _ => return self.fail(format!("expected {expected}")),
        };
        self.fail(format!(
            "a literal token has double quotes: write {as_string}"
        ))
    }

    fn next_literal(&self) -> Option<syn::Lit> {
        match self.nth(0) {
            Some(TokenTree::Literal(literal)) => Some(syn::Lit::new(literal.clone())),
            _ => None,
        }
    }
}
