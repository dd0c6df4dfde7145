//! Reads the elements of an alternative.
//!
//! ```text
//! element = attribute* (pattern ":")? attribute* atom suffix*
//! suffix  = "?" | "*" | "+" | ("**" | "++") "?"? atom
//! atom    = LITERAL | NAME ("<" element ** "," ">")? ("[" arguments "]")?
//!         | "(" alternatives ")" | "try"? "{" code "}" | "@span" | "@text" | "()" | "ε"
//! ```
//!
//! A parameter `depth` counts the groups, repetitions and template arguments around what is being
//! read. It is limited, which bounds the recursion here and wherever later stages walk an element.

use super::Reader;
use super::ast::{Count, Element, ElementKind, OperandLevel, Repeat};
use super::attribute_sites::Site;
use super::attributes::Attributes;
use super::code::Code;
use super::cursor::{Cursor, Parsed, StringLiteral};
use super::other_notations::{advice_on_sign, advice_on_square_brackets};
use crate::limits;
use crate::report::{Diagnostic, Place};
use proc_macro2::{Delimiter, TokenTree};
use std::rc::Rc;

impl Reader<'_> {
    /// Reads an element. Its attributes may stand before or after its binding.
    pub(super) fn element(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<Element> {
        let before_binding = self.element_attributes(cursor);
        let binding = binding(cursor)?;
        let after_binding = self.element_attributes(cursor);
        let mut element = self.atom_with_suffixes(cursor, depth)?;
        element.binding = binding;
        if let Some(level) = after_binding.level.or(before_binding.level) {
            self.give_level(&mut element, level);
        }
        if let Some(place) = after_binding.greedy.or(before_binding.greedy) {
            self.make_greedy(&mut element, place);
        }
        Ok(element)
    }

    fn element_attributes(&mut self, cursor: &mut Cursor) -> Attributes {
        let attributes = Attributes::parse(cursor, self.report);
        attributes.check(Site::Element, self.report);
        attributes
    }

    /// Applies `#[level]` to an element. Before a repetition, it applies to the repeated item.
    pub(super) fn give_level(&mut self, element: &mut Element, given: OperandLevel) {
        match &mut element.kind {
            ElementKind::Name { level, .. } => *level = Some(given),
            ElementKind::Repeat(repeat) => self.give_level(&mut repeat.item, given),
            _ => self.report.error(
                given.place,
                "`#[level]` stands before the name of a rule with operators",
            ),
        }
    }

    /// Applies the `#[greedy]` at `place` to an element.
    fn make_greedy(&mut self, element: &mut Element, place: Place) {
        match &mut element.kind {
            ElementKind::Repeat(repeat) => repeat.greedy = Some(place),
            _ => self.report.error(
                place,
                "`#[greedy]` stands before an optional or repeated element, \
                 or at the start of an alternative",
            ),
        }
    }

    /// Reads an atom and its suffixes. Each suffix repeats everything before it.
    fn atom_with_suffixes(&mut self, cursor: &mut Cursor, mut depth: usize) -> Parsed<Element> {
        let start = cursor.position;
        let mut element = self.atom(cursor, depth)?;
        while let Some(suffix) = eat_suffix(cursor) {
            depth += 1;
            check_depth(cursor, depth)?;
            let mut repeat = Repeat {
                item: element,
                count: suffix.count,
                separator: None,
                allows_trailing: false,
                greedy: None,
            };
            if suffix.has_separator {
                repeat.allows_trailing = cursor.eat_signs("?");
                repeat.separator = Some(self.atom(cursor, depth)?);
            }
            element = Element {
                binding: None,
                kind: ElementKind::Repeat(Box::new(repeat)),
                place: cursor.place_since(start),
            };
        }
        Ok(element)
    }

    /// Reads an element that has no attribute, binding or suffix.
    fn atom(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<Element> {
        check_depth(cursor, depth)?;
        let start = cursor.position;
        let kind = self.atom_kind(cursor, depth)?;
        Ok(Element {
            binding: None,
            kind,
            place: cursor.place_since(start),
        })
    }

    fn atom_kind(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<ElementKind> {
        if is_at_action(cursor) {
            return action(cursor);
        }
        if let Some(parentheses) = cursor.eat_group(Delimiter::Parenthesis) {
            let mut inside = Cursor::inside(&parentheses);
            if inside.is_at_end() {
                return Ok(ElementKind::Empty);
            }
            let alternatives = self.alternatives(&mut inside, depth + 1)?;
            return Ok(ElementKind::Group(alternatives));
        }
        if let Some(brackets) = cursor.group(0, Delimiter::Bracket) {
            return cursor.fail(advice_on_square_brackets(&brackets.stream().to_string()));
        }
        if cursor.has_literal(0) {
            return literal(cursor);
        }
        if cursor.eat_signs("@") {
            return span_or_text(cursor);
        }
        if cursor.eat_word("ε") {
            return Ok(ElementKind::Empty);
        }
        if let Some(advice) = advice_on_sign(cursor) {
            return cursor.fail(advice);
        }
        self.name_with_arguments(cursor, depth)
    }

    /// Reads `name<template arguments>[arguments]`, where both lists are optional.
    fn name_with_arguments(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<ElementKind> {
        let name = cursor.expect_name("a literal, a name, a group or an action")?;
        let template_arguments = self.template_arguments(cursor, depth)?;
        let mut arguments = None;
        if let Some(brackets) = cursor.eat_group(Delimiter::Bracket) {
            let place = brackets.span().into();
            arguments = Some(Code::from_stream(brackets.stream(), place)?);
        }
        Ok(ElementKind::Name {
            name,
            template_arguments,
            arguments,
            level: None,
        })
    }

    fn template_arguments(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<Vec<Element>> {
        let mut arguments = Vec::new();
        if !cursor.eat_signs("<") {
            return Ok(arguments);
        }
        while !cursor.eat_signs(">") {
            arguments.push(self.element(cursor, depth + 1)?);
            if !cursor.eat_signs(",") && !cursor.has_signs(0, ">") {
                return cursor.fail(
                    "expected `,` or `>`: a template's argument is one element, \
                     so put a sequence in parentheses",
                );
            }
        }
        Ok(arguments)
    }
}

fn check_depth(cursor: &Cursor, depth: usize) -> Parsed<()> {
    if depth <= limits::NESTING {
        return Ok(());
    }
    cursor.fail(format!(
        "this is nested past the limit of {} levels: move a part into a rule of its own",
        limits::NESTING
    ))
}

/// Reads `x:`, `mut x:` or `(a, b):` if it is there, and returns the pattern before the colon.
fn binding(cursor: &mut Cursor) -> Parsed<Option<Rc<Code>>> {
    let starts_pattern = cursor.has_name(0) || cursor.group(0, Delimiter::Parenthesis).is_some();
    let is_mutable = cursor.has_word(0, "mut") && cursor.has_name(1);
    let length = if is_mutable { 2 } else { 1 };
    let has_colon = cursor.has_signs(length, ":") && !cursor.has_signs(length, "::");
    if !starts_pattern || !has_colon {
        return Ok(None);
    }
    let start = cursor.position;
    cursor.position += length;
    let pattern = cursor.code_since(start)?;
    cursor.eat_signs(":");
    Ok(Some(pattern))
}

/// What `?`, `*`, `+`, `**` or `++` says.
struct Suffix {
    count: Count,
    has_separator: bool,
}

fn eat_suffix(cursor: &mut Cursor) -> Option<Suffix> {
    let has_separator = cursor.has_signs(0, "**") || cursor.has_signs(0, "++");
    let count = if cursor.eat_signs("**") || cursor.eat_signs("*") {
        Count::Any
    } else if cursor.eat_signs("++") || cursor.eat_signs("+") {
        Count::AtLeastOne
    } else if cursor.eat_signs("?") {
        Count::Optional
    } else {
        return None;
    };
    Some(Suffix {
        count,
        has_separator,
    })
}

fn is_at_action(cursor: &Cursor) -> bool {
    let distance = if cursor.has_word(0, "try") { 1 } else { 0 };
    cursor.group(distance, Delimiter::Brace).is_some()
}

/// Reads `{ … }` or `try { … }`.
fn action(cursor: &mut Cursor) -> Parsed<ElementKind> {
    let is_fallible = cursor.eat_word("try");
    let start = cursor.position;
    cursor.bump();
    let code = cursor.code_since(start)?;
    match code.question_mark {
        Some(question_mark) if !is_fallible => Err(Diagnostic::new(
            question_mark,
            "`?` ends the parse only in a `try` action: write `try { … }`",
        )),
        _ => Ok(ElementKind::Action { code, is_fallible }),
    }
}

/// Reads the word after an `@`.
fn span_or_text(cursor: &mut Cursor) -> Parsed<ElementKind> {
    if cursor.eat_word("span") {
        Ok(ElementKind::Span)
    } else if cursor.eat_word("text") {
        Ok(ElementKind::Text)
    } else {
        cursor.fail("expected `@span` or `@text`")
    }
}

/// Reads a Rust literal, which has to be a plain string that is not empty.
fn literal(cursor: &mut Cursor) -> Parsed<ElementKind> {
    let place = cursor.place();
    let written = cursor.nth(0).map(TokenTree::to_string).unwrap_or_default();
    match cursor.expect_string(&format!("a literal in quotes: write {written:?}"))? {
        StringLiteral::Plain(bytes) if bytes.is_empty() => Err(Diagnostic::new(
            place,
            "a token cannot be empty: for the empty string write `()` or `ε`",
        )),
        StringLiteral::Plain(bytes) => Ok(ElementKind::Literal(bytes)),
        StringLiteral::Raw(_) => {
            let message = format!(
                "a pattern cannot stand in a rule: declare `token NAME = {written};` \
                 and write `NAME` here"
            );
            Err(Diagnostic::new(place, message))
        }
    }
}
