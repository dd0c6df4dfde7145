//! Looks ahead to tell whether an item starts at the cursor, and of what kind.
//!
//! This also finds the end of a rule whose `;` is missing: in `a = "x" b = "y";` the tokens `b =`
//! cannot be part of an alternative, so a new rule starts there.

use super::cursor::Cursor;
use proc_macro2::Delimiter;

/// How many tokens to search for the `>` that closes a template's parameters.
const TEMPLATE_PARAMETER_TOKENS: usize = 16;

/// Whether a `token` or `skip` item starts here. Both words are also legal names of rules.
pub fn is_at_token_declaration(cursor: &Cursor) -> bool {
    let has_keyword = cursor.has_word(0, "token") || cursor.has_word(0, "skip");
    has_keyword && (cursor.has_name(1) || cursor.has_literal(1))
}

/// Whether a list of names and literals starts here, such as `NAME, "literal";`.
pub fn is_at_token_list(cursor: &Cursor) -> bool {
    let is_lone_name = cursor.has_name(0) && (cursor.has_signs(1, ",") || cursor.has_signs(1, ";"));
    is_lone_name || cursor.has_literal(0)
}

/// Whether the next tokens begin an item, so that the rule before them lacks its `;`.
pub fn is_at_item(cursor: &Cursor) -> bool {
    // An attribute is two tokens: the `#` and a group in brackets.
    let mut distance = 0;
    while cursor.has_signs(distance, "#") {
        distance += 2;
    }
    let starts_with = |word: &str| cursor.has_word(distance, word);
    let has_second_name = cursor.has_name(distance + 1);

    let is_public = starts_with("pub") && has_second_name && !cursor.has_signs(distance + 2, ";");
    let is_external_lexer = starts_with("extern") && cursor.has_word(distance + 1, "token");
    let is_indentation =
        starts_with("indentation") && has_second_name && cursor.has_signs(distance + 2, ",");
    if is_public || is_external_lexer || is_indentation {
        return true;
    }

    let has_keyword = starts_with("token") || starts_with("skip") || starts_with("fragment");
    if has_keyword && has_second_name {
        distance += 1;
    }
    has_definition(cursor, distance)
}

/// Whether a name is defined `distance` tokens ahead: `name<T>[parameters]`, where only the name is
/// required, followed by `=`, `->` or `::=`.
fn has_definition(cursor: &Cursor, mut distance: usize) -> bool {
    if !cursor.has_name(distance) {
        return false;
    }
    distance += 1;
    if cursor.has_signs(distance, "<") {
        let mut nearby = distance..distance + TEMPLATE_PARAMETER_TOKENS;
        if let Some(closer) = nearby.find(|&ahead| cursor.has_signs(ahead, ">")) {
            distance = closer + 1;
        }
    }
    if cursor.group(distance, Delimiter::Bracket).is_some() {
        distance += 1;
    }
    let has_equals = cursor.has_signs(distance, "=") && !cursor.has_signs(distance, "=>");
    has_equals || cursor.has_signs(distance, "->") || cursor.has_signs(distance, "::=")
}
