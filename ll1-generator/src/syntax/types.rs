//! Finds where a Rust type ends, and reads `name: Type`.
//!
//! A type is never parsed, only passed on to the compiler. It ends at the first token outside angle
//! brackets that no type can go on with. For example, in `a -> Vec<u8> b -> u8 = …`, where the body
//! of `a` is missing, the type ends before `b`.

use super::ast::Parameter;
use super::code::is_sign;
use super::cursor::{Cursor, Parsed};
use crate::report::Diagnostic;
use proc_macro2::{Delimiter, Ident, TokenTree};

/// The signs that a type can have outside angle brackets.
const SIGNS_IN_TYPES: &str = "&':*+!";
/// The keywords after which a type goes on with another word.
const PREFIX_KEYWORDS: [&str; 5] = ["dyn", "mut", "impl", "const", "unsafe"];

/// Reads `name: Type` or `mut name: Type`.
pub fn parameter(cursor: &mut Cursor) -> Parsed<Parameter> {
    let is_mutable = cursor.eat_word("mut");
    let name = cursor.expect_name("a name and a type, as in `depth: usize`")?;
    let has_colon = cursor.eat_signs(":");
    let type_start = cursor.position;
    if !has_colon || !eat_type(cursor) {
        let message = format!("`{0}` needs a type: write `{0}: Type`", name.text);
        return Err(Diagnostic::new(name.place(), message));
    }
    Ok(Parameter {
        name,
        is_mutable,
        ty: cursor.code_since(type_start)?,
    })
}

/// Moves past a type, and tells whether there was one.
pub fn eat_type(cursor: &mut Cursor) -> bool {
    let start = cursor.position;
    let mut open_angles: usize = 0;
    while type_continues(cursor, cursor.since(start), open_angles) {
        // The `>` of an arrow closes nothing.
        if cursor.eat_signs("->") {
            continue;
        }
        if cursor.has_signs(0, "<") {
            open_angles += 1;
        } else if cursor.has_signs(0, ">") {
            open_angles = open_angles.saturating_sub(1);
        }
        cursor.bump();
    }
    cursor.position > start
}

/// Whether the next token belongs to a type that starts with the tokens `so_far`.
fn type_continues(cursor: &Cursor, so_far: &[TokenTree], open_angles: usize) -> bool {
    let Some(next) = cursor.nth(0) else {
        return false;
    };
    if cursor.has_signs(0, "->") {
        // An arrow is part of a type only after the arguments of `fn(…)` or `Fn(…)`.
        return matches!(so_far.last(), Some(TokenTree::Group(_)));
    }
    match next {
        TokenTree::Punct(punct) => match punct.as_char() {
            '<' | '>' => true,
            ';' | '#' => false,
            sign => open_angles > 0 || SIGNS_IN_TYPES.contains(sign),
        },
        _ if open_angles > 0 => true,
        // The only literal outside brackets is the ABI in `extern "C" fn()`.
        TokenTree::Literal(_) => ends_with_word(so_far, &["extern"]),
        TokenTree::Group(group) => group.delimiter() != Delimiter::Brace,
        TokenTree::Ident(word) => {
            let starts_next_rule = word == "pub" || cursor.has_signs(1, "->");
            !starts_next_rule && can_word_follow(so_far, word)
        }
    }
}

/// Whether `word` can come next in a type that starts with the tokens `so_far`.
fn can_word_follow(so_far: &[TokenTree], word: &Ident) -> bool {
    let last = so_far.last();
    let second_last = so_far.iter().rev().nth(1);
    let is_after_open_sign = matches!(last, Some(TokenTree::Punct(_))) && !is_sign(last, '>');
    let is_after_arrow = is_sign(second_last, '-');
    let is_after_lifetime = is_sign(second_last, '\'');
    // A function type can follow `for<'a>` or `extern "C"`.
    let is_function = word == "fn" || word.to_string().starts_with("Fn");
    so_far.is_empty()
        || is_after_open_sign
        || is_after_arrow
        || is_after_lifetime
        || is_function
        || ends_with_word(so_far, &PREFIX_KEYWORDS)
}

fn ends_with_word(trees: &[TokenTree], words: &[&str]) -> bool {
    match trees.last() {
        Some(TokenTree::Ident(last)) => words.iter().any(|word| last == word),
        _ => false,
    }
}
