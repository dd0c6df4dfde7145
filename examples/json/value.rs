//! A JSON value, and the way from text to strings and back.

use super::quoted::Quoted;
use ll1::Span;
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

/// One of a row of values.
pub struct Item<'a> {
    pub value: Value<'a>,
    /// The offset after the value, if it is a word: a number, `true`, `false` or `null`.
    pub end_of_word: Option<usize>,
}

impl<'a> Item<'a> {
    /// Refuses a word that starts where the previous word ended, as the second `0` of `007` does.
    pub fn new(
        value: Value<'a>,
        span: Span,
        end_of_previous_word: Option<usize>,
    ) -> Result<Self, &'static str> {
        if !matches!(value, Value::Null | Value::Bool(_) | Value::Number(_)) {
            return Ok(Item {
                value,
                end_of_word: None,
            });
        }
        if end_of_previous_word == Some(span.start()) {
            return Err("this touches the text before it, and together they are no JSON value");
        }
        Ok(Item {
            value,
            end_of_word: Some(span.end()),
        })
    }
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
    // A string without escapes is borrowed from the input.
    if text.is_empty() {
        return Ok(Cow::Borrowed(rest));
    }
    Ok(Cow::Owned(text + rest))
}

/// The character that `escape` starts with, as `uXXXX` or `uXXXX\uXXXX`, and the length of that form.
fn utf16_escape(escape: &str) -> Option<(char, usize)> {
    const ONE_UNIT: usize = "uXXXX".len();
    const TWO_UNITS: usize = r"uXXXX\uXXXX".len();

    let first = utf16_unit(escape)?;
    if let Some(c) = char::from_u32(first.into()) {
        return Some((c, ONE_UNIT));
    }
    let second = utf16_unit(escape[ONE_UNIT..].strip_prefix('\\')?)?;
    let c = char::decode_utf16([first, second]).next()?.ok()?;
    Some((c, TWO_UNITS))
}

/// The value of the `uXXXX` that `text` starts with.
fn utf16_unit(text: &str) -> Option<u16> {
    let digits = text.strip_prefix('u')?.get(..4)?;
    u16::from_str_radix(digits, 16).ok()
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let comma_before = |index: usize| if index == 0 { "" } else { "," };
        match self {
            Value::Null => f.write_str("null"),
            Value::Bool(value) => write!(f, "{value}"),
            Value::Number(number) => f.write_str(number),
            Value::String(text) => Quoted(text).fmt(f),
            Value::Array(items) => {
                f.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", comma_before(index))?;
                }
                f.write_str("]")
            }
            Value::Object(members) => {
                f.write_str("{")?;
                for (index, (key, value)) in members.iter().enumerate() {
                    write!(f, "{}{}:{value}", comma_before(index), Quoted(key))?;
                }
                f.write_str("}")
            }
        }
    }
}
