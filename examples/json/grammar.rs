//! JSON, as RFC 8259 has it.

use super::value::{Item, Value, unescape};
use std::borrow::Cow;

ll1::grammar! {
    pub mod json;

    skip r"[ \t\r\n]+";
    #[name = "a number"]
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    #[name = "a string"]
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    /// Any JSON text.
    #[name = "a value"]
    pub value -> Value<'input>
        = "null" { Value::Null }
        | "true" { Value::Bool(true) }
        | "false" { Value::Bool(false) }
        | n:NUMBER { Value::Number(n) }
        | s:string { Value::String(s) }
        | "[" items:value ** "," "]" { Value::Array(items) }
        | "{" members:(string ":" value) ** "," "}" { Value::Object(members) };

    string -> Cow<'input, str> = s:STRING try { unescape(s)? };

    /// One of a row of values. If the value before it was a word, `end_of_word` is the offset after that.
    pub item[end_of_word: Option<usize>] -> Item<'input> = value:value try { Item::new(value, @span, end_of_word)? };
}
