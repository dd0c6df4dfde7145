//! One open file, and the answers about it as the protocol spells them. They all hold for broken text too.

use crate::grammar::python::{Token, ast, module};
use crate::outline::Definition;
use ll1::{Error, Lines, Span, TokenKind};
use serde_json::{Value, json};
use std::collections::BTreeSet;

// The protocol's numbers for kinds of symbols, and of completions.
const CLASS: u8 = 5;
const FUNCTION: u8 = 12;
const VARIABLE: u8 = 6;
const KEYWORD: u8 = 14;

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
            errors: module::repair(text).errors().to_vec(),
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
        let [first, last] = ["start", "end"].map(|end| self.lines.line(self.offset(&range[end])));
        let is_near = |span: Span| {
            self.lines.line(span.start()) <= last && first <= self.lines.line(span.end())
        };
        let action = |error: &Error| {
            let fix = error
                .fix()
                .filter(|fix| is_near(fix.span()) || is_near(error.span()))?;
            let edit = json!({ "range": self.range(fix.span()), "newText": fix.replacement() });
            Some(json!({
                "title": fix.to_string(),
                "kind": "quickfix",
                "diagnostics": [self.diagnostic(error)],
                "edit": { "changes": { uri: [edit] } },
            }))
        };
        self.errors.iter().filter_map(action).collect()
    }

    /// The keywords that can come there, and the file's names if one can.
    pub fn completions(&self, position: &Value) -> Vec<Value> {
        let (offset, tree) = (self.offset(position), module::tree(&self.text));
        let tokens = module::complete(&self.text, offset);
        let keywords = tokens
            .iter()
            .filter_map(|token| token.terminal().literal())
            .filter(|text| text.starts_with(char::is_alphabetic));
        let names: BTreeSet<&str> = tree
            .leaves()
            .filter(|leaf| leaf.token() == Some(Token::NAME) && tokens.contains(&Token::NAME))
            .filter(|leaf| !leaf.is_missing() && leaf.span().end() != offset)
            .map(|leaf| leaf.text())
            .collect();
        let all = keywords
            .map(|text| (text, KEYWORD))
            .chain(names.into_iter().map(|text| (text, VARIABLE)));
        all.map(|(label, kind)| json!({ "label": label, "kind": kind }))
            .collect()
    }

    pub fn symbols(&self, uri: &str) -> Vec<Value> {
        let symbol = |it: Definition<'_, '_>| {
            json!({
                "name": it.name.text(),
                "kind": if it.parameters.is_some() { FUNCTION } else { CLASS },
                "location": { "uri": uri, "range": self.range(it.node.span()) },
                "containerName": it.owners().find_map(Definition::cast).map(|owner| owner.name.text()),
            })
        };
        let tree = module::tree(&self.text);
        tree.preorder()
            .filter_map(Definition::cast)
            .filter(|it| !it.name.is_missing())
            .map(symbol)
            .collect()
    }

    /// Each block, from its `:` to its last token that is no line break.
    pub fn folds(&self) -> Vec<Value> {
        let fold = |block: ast::Block<'_, '_>| {
            let last = block
                .node()
                .leaves()
                .filter(|leaf| !leaf.is_trivia() && !leaf.text().trim().is_empty())
                .last()?;
            let [start, end] =
                [block.node().span().start(), last.span().end()].map(|at| self.lines.line(at) - 1);
            (start < end).then(|| json!({ "startLine": start, "endLine": end }))
        };
        module::tree(&self.text)
            .preorder()
            .filter_map(ast::Block::cast)
            .filter_map(fold)
            .collect()
    }

    fn diagnostic(&self, error: &Error) -> Value {
        json!({ "range": self.range(error.span()), "severity": 1, "message": error.message() })
    }

    /// The protocol counts from 0, and in UTF-16.
    fn range(&self, span: Span) -> Value {
        let position = |at: usize| json!({ "line": self.lines.line(at) - 1, "character": self.lines.utf16_column(at) - 1 });
        json!({ "start": position(span.start()), "end": position(span.end()) })
    }

    fn offset(&self, position: &Value) -> usize {
        let [line, column] = ["line", "character"]
            .map(|key| (position[key].as_u64().unwrap_or(0) as usize).saturating_add(1));
        self.lines.offset(line, column)
    }
}
