//! Reads the items of the built-in lexer: `token`, `skip`, `fragment`, `indentation`, `mode`, and
//! lists of tokens.
//!
//! Each method starts at the item's first token after its attributes. Where a method takes `modes`,
//! those are the modes of the enclosing `mode` block, and there are none at the top level.

use super::Reader;
use super::ast::{Fragment, Layout, Matcher, Name, TokenItem};
use super::attribute_sites::Site;
use super::attributes::Attributes;
use super::cursor::{Cursor, Parsed, StringLiteral};
use super::item_starts::is_at_token_declaration;
use crate::report::Diagnostic;
use proc_macro2::Delimiter;

const UNNAMED_PATTERN: &str = "a pattern needs a name: write `token NAME = r\"…\";`";
const NOT_A_TOKEN_IN_MODE: &str =
    "a mode holds only tokens: write `token NAME = r\"…\";`, or put a rule outside it";

impl Reader<'_> {
    /// Reads `token NAME = r"…";` or `skip NAME = r"…";`, where `NAME =` may be left out.
    ///
    /// A token with an error is declared all the same, so that the rules that use it get no error.
    pub(super) fn token(
        &mut self,
        cursor: &mut Cursor,
        attributes: Attributes,
        modes: &[Name],
    ) -> Parsed<()> {
        attributes.check(Site::Token, self.report);
        let is_skip = cursor.has_word(0, "skip");
        cursor.bump();
        let name = cursor.eat_name();
        let definition = token_definition(cursor, name.as_ref(), is_skip);
        let place = cursor.previous_place();

        if let Ok(Matcher::Literal(text)) = &definition {
            if looks_like_pattern(text) && !attributes.allows_unused {
                self.report.warn(
                    place,
                    "a plain string is a literal, and matches only itself: \
                     write a pattern as r\"…\"",
                );
            }
        }
        self.input.tokens.push(TokenItem {
            attributes,
            name,
            matcher: Some(definition.clone().unwrap_or(Matcher::Broken)),
            is_skip,
            is_listed: false,
            modes: modes.to_vec(),
            place,
        });
        definition?;
        self.end_item(cursor);
        Ok(())
    }

    /// Reads `fragment NAME = r"…";`. A plain string becomes a pattern that matches only itself.
    pub(super) fn fragment(&mut self, cursor: &mut Cursor, attributes: &Attributes) -> Parsed<()> {
        attributes.check(Site::Fragment, self.report);
        cursor.bump();
        let name = cursor.expect_name("the name of a fragment")?;
        if !cursor.eat_signs("=") {
            return cursor.fail(format!(
                "a fragment is declared with `=`: write `fragment {} = r\"…\";`",
                name.text
            ));
        }
        let pattern = match cursor.expect_string("a pattern such as r\"[0-9]\"")? {
            StringLiteral::Plain(bytes) => regex_syntax::escape(&String::from_utf8_lossy(&bytes)),
            StringLiteral::Raw(pattern) => pattern,
        };
        self.input.fragments.push(Fragment {
            name,
            pattern,
            allows_unused: attributes.allows_unused,
            place: cursor.previous_place(),
        });
        self.end_item(cursor);
        Ok(())
    }

    /// Reads `indentation NEWLINE, INDENT, DEDENT;`, which declares three tokens.
    pub(super) fn indentation(
        &mut self,
        cursor: &mut Cursor,
        attributes: &Attributes,
    ) -> Parsed<()> {
        attributes.check(Site::Indentation, self.report);
        let is_layout = |token: &TokenItem| matches!(token.matcher, Some(Matcher::Layout(_)));
        if self.input.tokens.iter().any(is_layout) {
            return cursor.fail("a grammar has one `indentation` item");
        }
        cursor.bump();
        for layout in [Layout::Newline, Layout::Indent, Layout::Dedent] {
            let name =
                cursor.expect_name("three names, as in `indentation NEWLINE, INDENT, DEDENT;`")?;
            let place = name.place();
            let mut attributes = attributes.clone();
            attributes.name = Some(layout_description(layout).into());
            self.input.tokens.push(TokenItem {
                attributes,
                name: Some(name),
                matcher: Some(Matcher::Layout(layout)),
                is_skip: false,
                is_listed: false,
                modes: Vec::new(),
                place,
            });
            cursor.eat_signs(",");
        }
        self.end_item(cursor);
        Ok(())
    }

    /// Reads `mode a, b { … }`. The tokens in the braces belong to each of the named modes.
    pub(super) fn mode(&mut self, cursor: &mut Cursor, attributes: &Attributes) -> Parsed<()> {
        attributes.check(Site::Other, self.report);
        cursor.bump();
        let mut modes = vec![cursor.expect_name("the name of a mode")?];
        while cursor.eat_signs(",") {
            modes.push(cursor.expect_name("the name of a mode")?);
        }
        self.input.modes.extend_from_slice(&modes);
        let Some(braces) = cursor.eat_group(Delimiter::Brace) else {
            return cursor.fail("expected the mode's tokens in braces");
        };
        cursor.eat_signs(";");

        let mut body = Cursor::inside(&braces);
        while !body.is_at_end() {
            if let Err(error) = self.item_in_mode(&mut body, &modes) {
                self.report.errors.push(error);
                body.skip_past_semicolon();
            }
        }
        Ok(())
    }

    fn item_in_mode(&mut self, cursor: &mut Cursor, modes: &[Name]) -> Parsed<()> {
        let attributes = Attributes::parse(cursor, self.report);
        if is_at_token_declaration(cursor) {
            self.token(cursor, attributes, modes)
        } else {
            self.token_list(cursor, &attributes, modes)
        }
    }

    /// Reads `NAME, "literal";`, which gives these tokens the attributes and adds them to `modes`.
    pub(super) fn token_list(
        &mut self,
        cursor: &mut Cursor,
        attributes: &Attributes,
        modes: &[Name],
    ) -> Parsed<()> {
        attributes.check(Site::Token, self.report);
        loop {
            let name = cursor.eat_name();
            let matcher = match name {
                Some(_) => None,
                None => Some(literal_or_pattern(cursor)?),
            };
            let place = cursor.previous_place();
            let is_definition = cursor.has_signs(0, "=") || cursor.has_signs(0, "->");
            if is_definition || matches!(matcher, Some(Matcher::Pattern(_))) {
                let message = if modes.is_empty() {
                    UNNAMED_PATTERN
                } else {
                    NOT_A_TOKEN_IN_MODE
                };
                return Err(Diagnostic::new(place, message));
            }
            self.input.tokens.push(TokenItem {
                attributes: attributes.clone(),
                name,
                matcher,
                is_skip: false,
                is_listed: true,
                modes: modes.to_vec(),
                place,
            });
            if !cursor.eat_signs(",") {
                self.end_item(cursor);
                return Ok(());
            }
        }
    }
}

/// Reads what follows the keyword and the optional name of a token, up to the `;`.
fn token_definition(cursor: &mut Cursor, name: Option<&Name>, is_skip: bool) -> Parsed<Matcher> {
    if let Some(name) = name {
        if !cursor.eat_signs("=") {
            return cursor.fail(format!(
                "a token is declared with `=`: write `token {} = r\"…\";`",
                name.text
            ));
        }
    }
    let matcher = literal_or_pattern(cursor)?;
    if matches!(matcher, Matcher::Pattern(_)) && name.is_none() && !is_skip {
        return Err(Diagnostic::new(cursor.previous_place(), UNNAMED_PATTERN));
    }
    if cursor.has_signs(0, "|") || cursor.has_literal(0) {
        return cursor.fail(
            "a token is one literal or one pattern: join these in a pattern, as in r\"a|b\"",
        );
    }
    Ok(matcher)
}

fn literal_or_pattern(cursor: &mut Cursor) -> Parsed<Matcher> {
    match cursor.expect_string("a literal such as \"->\" or a pattern such as r\"[a-z]+\"")? {
        StringLiteral::Plain(bytes) if bytes.is_empty() => Err(Diagnostic::new(
            cursor.previous_place(),
            "a token cannot be empty",
        )),
        StringLiteral::Plain(bytes) => Ok(Matcher::Literal(bytes)),
        StringLiteral::Raw(pattern) => Ok(Matcher::Pattern(pattern)),
    }
}

/// Whether a literal seems to be a pattern whose `r` was forgotten.
fn looks_like_pattern(text: &[u8]) -> bool {
    (0..text.len()).any(|index| match text[index..] {
        // A range, such as `[a-z`.
        [b'[', low, b'-', high, ..] => low.is_ascii_alphanumeric() && low < high,
        // A repeated escape, such as `\d+`.
        [b'\\', b'd' | b's' | b'w', b'+' | b'*', ..] => true,
        // A repeated class that is not empty, such as `[ab]*`.
        [member, b']', b'+' | b'*', ..] => member != b'[' && text[..index].contains(&b'['),
        _ => false,
    })
}

/// What the parser's errors call a token of the `indentation` item.
fn layout_description(layout: Layout) -> &'static str {
    match layout {
        Layout::Newline => "the end of the line",
        Layout::Indent => "an indented line",
        Layout::Dedent => "the end of the block",
    }
}
