//! One open file, and the answers about it as the protocol spells them. They all hold for broken text too.

use crate::grammar::python::{Token, ast, module};
use crate::literals;
use crate::outline::Definition;
use ll1::{Error, Lines, Span, TokenKind};
use serde_json::{Value, json};
use std::collections::BTreeSet;

// The protocol's numbers for kinds of symbols, and of completions.
const CLASS: u8 = 5;
const FUNCTION: u8 = 12;
const VARIABLE: u8 = 6;
const KEYWORD: u8 = 14;
/// The protocol's severity of an error.
const ERROR: u8 = 1;

pub struct Document {
    text: String,
    lines: Lines,
    errors: Vec<Error>,
}

impl Document {
    pub fn new(text: &str) -> Self {
        Document {
            text: text.into(),
            lines: Lines::new(text),
            errors: literals::all_errors(text),
        }
    }

    pub fn diagnostics(&self) -> Vec<Value> {
        self.errors
            .iter()
            .map(|error| self.diagnostic(error))
            .collect()
    }

    /// The fixes on the lines of `range`, and those of the errors there. A fix may lie well before its error.
    pub fn fixes(&self, uri: &str, range: &Value) -> Vec<Value> {
        let first_line = self.line(self.offset(&range["start"]));
        let last_line = self.line(self.offset(&range["end"]));
        let is_near = |span: Span| {
            self.line(span.start()) <= last_line && first_line <= self.line(span.end())
        };
        let mut actions = Vec::new();
        for error in &self.errors {
            let Some(fix) = error.fix() else { continue };
            if !is_near(fix.span()) && !is_near(error.span()) {
                continue;
            }
            let edit = json!({ "range": self.range(fix.span()), "newText": fix.replacement() });
            actions.push(json!({
                "title": fix.to_string(),
                "kind": "quickfix",
                // An editor may apply a preferred fix without asking.
                "isPreferred": !fix.is_guess(),
                "diagnostics": [self.diagnostic(error)],
                "edit": { "changes": { uri: [edit] } },
            }));
        }
        actions
    }

    /// The keywords that can come at `position`, and the file's names if a name can.
    pub fn completions(&self, position: &Value) -> Vec<Value> {
        let offset = self.offset(position);
        let tokens = module::complete(&self.text, offset);
        let mut items = Vec::new();
        for literal in tokens.iter().filter_map(|token| token.terminal().literal()) {
            if literal.starts_with(char::is_alphabetic) {
                items.push(json!({ "label": literal, "kind": KEYWORD }));
            }
        }
        if tokens.contains(&Token::NAME) {
            for name in self.names_except_at(offset) {
                items.push(json!({ "label": name, "kind": VARIABLE }));
            }
        }
        items
    }

    /// The names in the file, without the one that is being typed and ends at `offset`.
    fn names_except_at(&self, offset: usize) -> BTreeSet<&str> {
        let mut names = BTreeSet::new();
        for leaf in module::tree(&self.text).leaves() {
            let is_name = leaf.token() == Some(Token::NAME) && !leaf.is_missing();
            if is_name && leaf.span().end() != offset {
                names.insert(leaf.text());
            }
        }
        names
    }

    /// The classes and the functions.
    pub fn symbols(&self, uri: &str) -> Vec<Value> {
        let tree = module::tree(&self.text);
        let mut symbols = Vec::new();
        for definition in tree.preorder().filter_map(Definition::cast) {
            if definition.name.is_missing() {
                continue;
            }
            let owner = definition.owners().find_map(Definition::cast);
            symbols.push(json!({
                "name": definition.name.text(),
                "kind": if definition.parameters.is_some() { FUNCTION } else { CLASS },
                "location": { "uri": uri, "range": self.range(definition.node.span()) },
                "containerName": owner.map(|owner| owner.name.text()),
            }));
        }
        symbols
    }

    /// Each block, from its `:` to its last token that is no line break.
    pub fn folds(&self) -> Vec<Value> {
        let tree = module::tree(&self.text);
        let mut folds = Vec::new();
        for block in tree.preorder().filter_map(ast::Block::cast) {
            let tokens = block.node().leaves().filter(|leaf| !leaf.is_trivia());
            let Some(last) = tokens.filter(|leaf| !leaf.text().trim().is_empty()).last() else {
                continue;
            };
            let start = self.line(block.node().span().start());
            let end = self.line(last.span().end());
            if start < end {
                folds.push(json!({ "startLine": start, "endLine": end }));
            }
        }
        folds
    }

    fn diagnostic(&self, error: &Error) -> Value {
        json!({ "range": self.range(error.span()), "severity": ERROR, "message": error.message() })
    }

    fn range(&self, span: Span) -> Value {
        json!({ "start": self.position(span.start()), "end": self.position(span.end()) })
    }

    /// The protocol counts columns from 0, and in UTF-16 units.
    fn position(&self, offset: usize) -> Value {
        json!({ "line": self.line(offset), "character": self.lines.utf16_column(offset) - 1 })
    }

    /// The protocol counts lines from 0.
    fn line(&self, offset: usize) -> usize {
        self.lines.line(offset) - 1
    }

    /// The offset of one of the protocol's positions.
    fn offset(&self, position: &Value) -> usize {
        let counted_from_one = |key: &str| {
            let number = position[key].as_u64().unwrap_or(0) as usize;
            number.saturating_add(1)
        };
        self.lines
            .offset(counted_from_one("line"), counted_from_one("character"))
    }
}
