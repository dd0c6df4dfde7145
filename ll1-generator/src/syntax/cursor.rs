//! A cursor over the tokens of one level of delimiters.
//!
//! Unlike `syn`'s, it can move on after an error, so that one build reports every broken item.

use super::code::{Code, is_sign, place_of};
use super::name::Name;
use crate::report::{Diagnostic, Place};
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use std::rc::Rc;

pub type Parsed<T> = Result<T, Diagnostic>;

pub struct Cursor {
    trees: Vec<TokenTree>,
    pub at: usize,
    /// Where errors stand when there is no token at all.
    around: Span,
}

pub enum Text {
    Plain(Vec<u8>),
    Raw(String),
}

impl Cursor {
    /// Opens the invisible groups that `macro_rules!` puts around its fragments.
    pub fn new(tokens: TokenStream, around: Span) -> Self {
        let (mut trees, mut open) = (Vec::new(), vec![tokens.into_iter()]);
        while let Some(tokens) = open.last_mut() {
            match tokens.next() {
                Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                    open.push(group.stream().into_iter())
                }
                Some(tree) => trees.push(tree),
                None => drop(open.pop()),
            }
        }
        Cursor {
            trees,
            at: 0,
            around,
        }
    }

    pub fn inside(group: &Group) -> Self {
        Cursor::new(group.stream(), group.span())
    }

    pub fn nth(&self, distance: usize) -> Option<&TokenTree> {
        self.trees.get(self.at + distance)
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.trees.len()
    }

    /// The next token, or else the last.
    pub fn place(&self) -> Place {
        self.nth(0)
            .or(self.trees.last())
            .map_or(self.around, TokenTree::span)
            .into()
    }

    pub fn previous_place(&self) -> Place {
        self.trees[..self.at]
            .last()
            .map_or(self.around, TokenTree::span)
            .into()
    }

    pub fn since(&self, start: usize) -> &[TokenTree] {
        &self.trees[start..self.at]
    }

    pub fn place_since(&self, start: usize) -> Place {
        if start == self.at {
            self.previous_place()
        } else {
            place_of(self.since(start))
        }
    }

    pub fn code_since(&self, start: usize) -> Parsed<Rc<Code>> {
        Code::new(self.since(start), self.place_since(start))
    }

    pub fn fail<T>(&self, message: impl Into<String>) -> Parsed<T> {
        Err(Diagnostic::new(self.place(), message))
    }

    /// Whether these signs, with no blank between them, stand `distance` tokens ahead.
    pub fn has_signs(&self, distance: usize, signs: &str) -> bool {
        // Rust has no such operators, so a `macro_rules!` forgets that their halves touch.
        let ignores_blanks = matches!(signs, "**" | "++");
        signs
            .chars()
            .enumerate()
            .all(|(index, sign)| match self.nth(distance + index) {
                Some(TokenTree::Punct(punct)) => {
                    punct.as_char() == sign
                        && (index + 1 == signs.len()
                            || ignores_blanks
                            || punct.spacing() == Spacing::Joint)
                }
                _ => false,
            })
    }

    pub fn eat_signs(&mut self, signs: &str) -> bool {
        let is_there = self.has_signs(0, signs);
        self.at += if is_there { signs.len() } else { 0 };
        is_there
    }

    pub fn has_word(&self, distance: usize, word: &str) -> bool {
        matches!(self.nth(distance), Some(TokenTree::Ident(ident)) if ident == word)
    }

    pub fn has_name(&self, distance: usize) -> bool {
        matches!(self.nth(distance), Some(TokenTree::Ident(_)))
    }

    pub fn has_literal(&self, distance: usize) -> bool {
        matches!(self.nth(distance), Some(TokenTree::Literal(_)))
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let is_there = self.has_word(0, word);
        self.at += usize::from(is_there);
        is_there
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        match self.nth(0).cloned() {
            Some(TokenTree::Ident(ident)) if ident != "_" => {
                self.at += 1;
                Ok(Name::new(ident))
            }
            _ => self.fail(format!("expected {what}")),
        }
    }

    pub fn group(&self, distance: usize, delimiter: Delimiter) -> Option<&Group> {
        match self.nth(distance) {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Group> {
        let group = self.group(0, delimiter).cloned()?;
        self.at += 1;
        Some(group)
    }

    fn literal(&self) -> Option<syn::Lit> {
        match self.nth(0) {
            Some(TokenTree::Literal(literal)) => Some(syn::Lit::new(literal.clone())),
            _ => None,
        }
    }

    pub fn text(&mut self, what: &str) -> Parsed<Text> {
        let is_raw = self
            .nth(0)
            .is_some_and(|tree| tree.to_string().trim_start_matches('b').starts_with('r'));
        let bytes = match self.literal() {
            Some(syn::Lit::Str(text)) if text.suffix().is_empty() => text.value().into_bytes(),
            Some(syn::Lit::ByteStr(bytes)) if bytes.suffix().is_empty() => bytes.value(),
            Some(syn::Lit::Char(c)) => {
                return self.fail(format!(
                    "a literal token has double quotes: write {:?}",
                    c.value().to_string()
                ));
            }
            Some(syn::Lit::Byte(byte)) => {
                return self.fail(format!(
                    "a literal token has double quotes: write {}",
                    crate::report::quoted(&[byte.value()])
                ));
            }
            _ => return self.fail(format!("expected {what}")),
        };
        self.at += 1;
        Ok(if is_raw {
            Text::Raw(String::from_utf8_lossy(&bytes).into())
        } else {
            Text::Plain(bytes)
        })
    }

    pub fn integer(&mut self) -> Option<i64> {
        let sign = if self.eat_signs("-") { -1 } else { 1 };
        let Some(syn::Lit::Int(number)) = self.literal() else {
            return None;
        };
        self.at += 1;
        number
            .base10_parse::<i64>()
            .ok()
            .map(|number| sign * number)
    }

    /// `pub`, `pub(crate)` and the like.
    pub fn visibility(&mut self) -> Option<TokenStream> {
        let start = self.at;
        self.eat_word("pub").then(|| {
            self.eat_group(Delimiter::Parenthesis);
            self.since(start).iter().cloned().collect()
        })
    }

    /// Passes a type. It ends at the first token outside angle brackets that no type can go on with.
    pub fn pass_type(&mut self) {
        let (start, mut depth) = (self.at, 0usize);
        while let Some(tree) = self.nth(0) {
            let previous = self.since(start).last();
            let is_after_word = |words: &[&str]| matches!(previous, Some(TokenTree::Ident(word)) if words.iter().any(|known| word == known));
            let is_after_lifetime = is_sign(self.since(start).iter().rev().nth(1), '\'');
            let goes_on = match tree {
                TokenTree::Punct(_) if self.has_signs(0, "->") => {
                    let follows_arguments = matches!(previous, Some(TokenTree::Group(_)));
                    self.at += usize::from(follows_arguments);
                    follows_arguments
                }
                TokenTree::Punct(punct) => match punct.as_char() {
                    '<' | '>' => {
                        depth = if punct.as_char() == '<' {
                            depth + 1
                        } else {
                            depth.saturating_sub(1)
                        };
                        true
                    }
                    ';' | '#' => false,
                    sign => depth > 0 || "&':*+!".contains(sign),
                },
                _ if depth > 0 => true,
                TokenTree::Literal(_) => is_after_word(&["extern"]),
                TokenTree::Group(group) => group.delimiter() != Delimiter::Brace,
                TokenTree::Ident(word) => {
                    let is_joined = matches!(previous, None | Some(TokenTree::Punct(_)))
                        && !is_sign(previous, '>');
                    let is_arrow = self.since(start).len() >= 2
                        && is_sign(self.since(start).iter().rev().nth(1), '-');
                    let is_next_rule = word == "pub" || self.has_signs(1, "->");
                    !is_next_rule
                        && (is_joined
                            || is_arrow
                            || is_after_lifetime
                            || word == "fn"
                            || word.to_string().starts_with("Fn")
                            || is_after_word(&["dyn", "mut", "impl", "const", "unsafe"]))
                }
            };
            if !goes_on {
                break;
            }
            self.at += 1;
        }
    }

    /// Moves past the next `;`.
    pub fn pass_item(&mut self) {
        while !self.is_at_end() && !self.eat_signs(";") {
            self.at += 1;
        }
    }
}
