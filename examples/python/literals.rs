//! Checks what stands between the quotes of strings, which the grammar's tokens leave open.
//!
//! As in CPython, an escape that is not known is no error, but a known one has to be complete. The name
//! in `\N{…}` is not looked up.

use super::grammar::python::{Token, module};
use ll1::{Error, Span};

/// A file gets no more errors for its strings than this.
const MOST_ERRORS: usize = 100;

/// The syntax errors of `text` and the errors in its strings, in the order of the text.
pub fn all_errors(text: &str) -> Vec<Error> {
    let tree = module::tree(text);
    let mut errors = Vec::new();
    for leaf in tree.leaves() {
        if errors.len() == MOST_ERRORS {
            break;
        }
        if let Some(token @ (Token::STRING | Token::BYTES)) = leaf.token() {
            if let Some(error) = first_error(token, leaf.text(), leaf.span().start()) {
                errors.push(error.locate(text));
            }
        }
    }
    errors.extend_from_slice(tree.errors());
    errors.sort_by_key(|error| error.span().start());
    errors
}

/// The first error in `literal`, which is the text of `token` at the offset `start`.
fn first_error(token: Token, literal: &str, start: usize) -> Option<Error> {
    let error = |offset: usize, length: usize, message: &str| {
        let span = Span::new(start + offset, start + offset + length);
        Some(Error::new(span, message))
    };
    if token == Token::BYTES {
        if let Some((offset, c)) = literal.char_indices().find(|(_, c)| !c.is_ascii()) {
            return error(offset, c.len_utf8(), "bytes can hold only ASCII characters");
        }
    }

    let prefix = &literal[..literal.find(['"', '\''])?];
    if prefix.contains(['r', 'R']) {
        return None;
    }
    let mut characters = literal.char_indices();
    while let Some((offset, c)) = characters.next() {
        if c != '\\' {
            continue;
        }
        let (_, letter) = characters.next()?;
        if let Err(message) = check_escape(token, letter, characters.as_str()) {
            return error(offset, r"\x".len(), message);
        }
    }
    None
}

/// Checks the escape that a backslash and `letter` start. `rest` is the text after them.
fn check_escape(token: Token, letter: char, rest: &str) -> Result<(), &'static str> {
    match letter {
        'x' if hexadecimal(rest, 2).is_none() => Err(r"`\x` needs 2 hexadecimal digits"),
        // The other escapes are for text only.
        _ if token == Token::BYTES => Ok(()),
        'u' if hexadecimal(rest, 4).is_none() => Err(r"`\u` needs 4 hexadecimal digits"),
        'U' => match hexadecimal(rest, 8) {
            Some(0..=0x10_FFFF) => Ok(()),
            Some(_) => Err(r"no character is above `\U0010FFFF`"),
            None => Err(r"`\U` needs 8 hexadecimal digits"),
        },
        'N' if !starts_with_braced_name(rest) => Err(r"`\N` needs a character's name in braces"),
        _ => Ok(()),
    }
}

/// The value of the first `count` characters of `text`, if they are hexadecimal digits.
fn hexadecimal(text: &str, count: usize) -> Option<u32> {
    let digits = text.get(..count)?;
    if !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    u32::from_str_radix(digits, 16).ok()
}

fn starts_with_braced_name(text: &str) -> bool {
    let Some(inside) = text.strip_prefix('{') else {
        return false;
    };
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == ' ' || c == '-';
    let after_name = inside.trim_start_matches(is_in_name);
    after_name.len() < inside.len() && after_name.starts_with('}')
}
