//! A JSON value, and the way from text to strings and back.

use super::quoted::Quoted;
use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    /// As written, since no machine type holds every JSON number.
    Number(&'a str),
    String(Cow<'a, str>),
    Array(Vec<Value<'a>>),
    Object(Vec<(Cow<'a, str>, Value<'a>)>),
}

/// The text of a string token, whose escapes the lexer has checked.
pub fn unescape(token: &str) -> Result<Cow<'_, str>, String> {
    let mut rest = &token[1..token.len() - 1];
    let mut text = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (c, length) = match escape.as_bytes()[0] {
            b'u' => utf16_escape(escape)
                .ok_or_else(|| format!("`\\{}` is half of a surrogate pair", &escape[..5]))?,
            b'b' => ('\u{8}', 1),
            b'f' => ('\u{c}', 1),
            b'n' => ('\n', 1),
            b'r' => ('\r', 1),
            b't' => ('\t', 1),
            other => (other.into(), 1),
        };
        text.push_str(plain);
        text.push(c);
        rest = &escape[length..];
    }
    Ok(if text.is_empty() {
        rest.into()
    } else {
        (text + rest).into()
    })
}

/// The character of `uXXXX` or `uXXXX\uXXXX`, and the length of that.
fn utf16_escape(escape: &str) -> Option<(char, usize)> {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix('u')?.get(..4)?, 16).ok();
    let second = escape[5..].strip_prefix('\\').and_then(unit);
    let c = char::decode_utf16(unit(escape).into_iter().chain(second))
        .next()?
        .ok()?;
    Some((c, 6 * c.len_utf16() - 1))
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let comma = |index: usize| if index == 0 { "" } else { "," };
        match self {
            Value::Null => f.write_str("null"),
            Value::Bool(value) => write!(f, "{value}"),
            Value::Number(number) => f.write_str(number),
            Value::String(text) => Quoted(text).fmt(f),
            Value::Array(items) => {
                f.write_str("[")?;
                items
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, item)| write!(f, "{}{item}", comma(index)))?;
                f.write_str("]")
            }
            Value::Object(members) => {
                f.write_str("{")?;
                members
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, (key, value))| {
                        write!(f, "{}{}:{value}", comma(index), Quoted(key))
                    })?;
                f.write_str("}")
            }
        }
    }
}
