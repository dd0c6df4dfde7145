//! Reads the `extern token` block, which describes the tokens of the user's own lexer:
//!
//! ```text
//! extern token Token {
//!     "+" = Token::Plus,
//!     NUM(i64) = Token::Num(_),
//! }
//! ```

use super::Reader;
use super::ast::{External, Matcher, TokenItem};
use super::attribute_sites::Site;
use super::attributes::Attributes;
use super::code::{Code, is_sign};
use super::cursor::{Cursor, Parsed};
use super::types::eat_type;
use crate::report::Diagnostic;
use proc_macro2::{Delimiter, Group, TokenTree};
use std::rc::Rc;

const MALFORMED_BLOCK: &str =
    "write an external lexer as `extern token Type { NAME = Type::Name, … }`";
const MALFORMED_ENTRY: &str =
    "write an external token as `NAME = Type::Name` or `NAME(Payload) = Type::Name(_)`";

impl Reader<'_> {
    /// Reads the whole block, from the word `extern` on.
    pub(super) fn external_lexer(
        &mut self,
        cursor: &mut Cursor,
        attributes: &Attributes,
    ) -> Parsed<()> {
        attributes.check(Site::Other, self.report);
        cursor.bump();
        if !cursor.eat_word("token") {
            return cursor.fail(MALFORMED_BLOCK);
        }
        let type_start = cursor.position;
        if !eat_type(cursor) {
            return cursor.fail(MALFORMED_BLOCK);
        }
        let Some(mut body) = cursor.group(0, Delimiter::Brace).map(Cursor::inside) else {
            return cursor.fail(MALFORMED_BLOCK);
        };
        let token_type = cursor.code_since(type_start)?;
        cursor.bump();
        cursor.eat_signs(";");

        if self.input.external.is_some() {
            self.report
                .error(token_type.place, "a grammar has one `extern token` block");
        }
        self.input.external = Some(token_type);
        while !body.is_at_end() {
            self.external_token(&mut body);
        }
        Ok(())
    }

    /// Reads one entry of the block, and the `,` or `;` after it.
    fn external_token(&mut self, cursor: &mut Cursor) {
        let attributes = Attributes::parse(cursor, self.report);
        attributes.check(Site::ExternalToken, self.report);
        let place = cursor.place();
        let name = cursor.eat_name();
        let definition = match name {
            Some(_) => definition(cursor, None),
            None => literal_and_definition(cursor),
        };
        let matcher = match definition {
            Ok(external) => Matcher::External(external),
            Err(error) => {
                self.report.errors.push(error);
                cursor.skip_until(is_at_separator);
                Matcher::Broken
            }
        };
        if is_at_separator(cursor) {
            cursor.bump();
        }
        self.input.tokens.push(TokenItem {
            attributes,
            name,
            matcher: Some(matcher),
            is_skip: false,
            is_listed: false,
            modes: Vec::new(),
            place,
        });
    }
}

fn is_at_separator(cursor: &Cursor) -> bool {
    cursor.has_signs(0, ",") || cursor.has_signs(0, ";")
}

/// Reads an entry that has a literal in place of a name.
fn literal_and_definition(cursor: &mut Cursor) -> Parsed<External> {
    let literal = cursor.expect_string("a token's name or literal")?;
    definition(cursor, Some(literal.into_bytes()))
}

/// Reads `(Payload) = Pattern if guard`, where the payload and the guard are optional.
fn definition(cursor: &mut Cursor, literal: Option<Vec<u8>>) -> Parsed<External> {
    let payload = cursor.eat_group(Delimiter::Parenthesis);
    if !cursor.eat_signs("=") || cursor.has_signs(0, ">") {
        return cursor.fail(MALFORMED_ENTRY);
    }

    let pattern_start = cursor.position;
    cursor.skip_until(|cursor| is_at_separator(cursor) || cursor.has_word(0, "if"));
    if cursor.position == pattern_start {
        return cursor.fail(MALFORMED_ENTRY);
    }
    let pattern = cursor.code_since(pattern_start)?;
    if payload.is_some() && !pattern.has_name("_") {
        return Err(Diagnostic::new(
            pattern.place,
            "this token has a payload: mark its place in the pattern with `_`",
        ));
    }

    let guard_start = cursor.position;
    cursor.skip_until(is_at_separator);
    let guard = cursor.code_since(guard_start)?;
    Ok(External {
        literal,
        payload: payload.map(payload_type).transpose()?,
        pattern: pattern.tokens.clone(),
        guard: guard.tokens.clone(),
    })
}

/// The type that `(Payload)` declares. The parentheses stay only if they make a tuple or `()`.
fn payload_type(parentheses: Group) -> Parsed<Rc<Code>> {
    let place = parentheses.span().into();
    let contents: Vec<TokenTree> = parentheses.stream().into_iter().collect();
    let has_comma = contents.iter().any(|tree| is_sign(Some(tree), ','));
    if has_comma || contents.is_empty() {
        Code::new(&[parentheses.into()], place)
    } else {
        Code::new(&contents, place)
    }
}
