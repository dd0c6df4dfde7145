//! The value that every JSON parser builds, with the same code for strings and numbers.

use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'a, str>),
    Array(Vec<Value<'a>>),
    Object(Vec<(Cow<'a, str>, Value<'a>)>),
}

pub fn number(token: &str) -> f64 {
    token.parse().unwrap_or(f64::NAN)
}

/// The text of a string token, which has been checked.
#[inline(always)]
pub fn text(token: &str) -> Cow<'_, str> {
    let inside = &token[1..token.len() - 1];
    if has_backslash(token.as_bytes()) {
        unescape(inside).into()
    } else {
        inside.into()
    }
}

/// Eight bytes at a time, as serde_json looks for them. Most strings are too short for `memchr`.
fn has_backslash(bytes: &[u8]) -> bool {
    let in_word = |word: &[u8; 8]| {
        let zeroed = u64::from_le_bytes(*word) ^ u64::from_le_bytes([b'\\'; 8]);
        zeroed.wrapping_sub(u64::from_le_bytes([1; 8])) & !zeroed & u64::from_le_bytes([0x80; 8])
            != 0
    };
    let Some(last) = bytes.len().checked_sub(8) else {
        return bytes
            .iter()
            .fold(false, |found, &byte| found | (byte == b'\\'));
    };
    let at = |offset: usize| bytes[offset.min(last)..].first_chunk().is_some_and(in_word);
    (at(0) | at(8) | at(16)) || (24..bytes.len()).step_by(8).any(at)
}

pub fn unescape(mut rest: &str) -> String {
    let (mut text, mut high) = (String::with_capacity(rest.len()), None);
    while let Some((plain, escape)) = rest.split_once('\\') {
        text += plain;
        rest = &escape[1..];
        match escape.as_bytes()[0] {
            b'u' => {
                let unit = u32::from_str_radix(&rest[..4], 16).unwrap_or(0xFFFD);
                rest = &rest[4..];
                match unit {
                    0xD800..0xDC00 => high = Some(unit),
                    _ => text.push(
                        char::from_u32(high.take().map_or(unit, |high: u32| {
                            0x10000 + ((high & 0x3FF) << 10) + (unit & 0x3FF)
                        }))
                        .unwrap_or(char::REPLACEMENT_CHARACTER),
                    ),
                }
            }
            sign => text.push(
                b"btnvfr"
                    .iter()
                    .position(|&letter| letter == sign)
                    .map_or(sign, |index| 8 + index as u8)
                    .into(),
            ),
        }
    }
    text + rest
}

/// Lets one grammar both build a [`Value`] and, with `()`, only validate. A `Vec<()>` allocates nothing.
pub trait Build<'a>: Clone + 'a {
    type Key: Clone + 'a;
    fn key(token: &'a str) -> Self::Key;
    fn constant(value: Option<bool>) -> Self;
    fn number(token: &'a str) -> Self;
    fn string(token: &'a str) -> Self;
    fn array(items: Vec<Self>) -> Self;
    fn object(members: Vec<(Self::Key, Self)>) -> Self;
}

impl<'a> Build<'a> for Value<'a> {
    type Key = Cow<'a, str>;
    fn key(token: &'a str) -> Cow<'a, str> {
        text(token)
    }
    fn constant(value: Option<bool>) -> Self {
        value.map_or(Value::Null, Value::Bool)
    }
    fn number(token: &'a str) -> Self {
        Value::Number(number(token))
    }
    fn string(token: &'a str) -> Self {
        Value::String(text(token))
    }
    fn array(items: Vec<Self>) -> Self {
        Value::Array(items)
    }
    fn object(members: Vec<(Cow<'a, str>, Self)>) -> Self {
        Value::Object(members)
    }
}

impl<'a> Build<'a> for () {
    type Key = ();
    fn key(_: &str) {}
    fn constant(_: Option<bool>) {}
    fn number(_: &str) {}
    fn string(_: &str) {}
    fn array(_: Vec<()>) {}
    fn object(_: Vec<((), ())>) {}
}
