//! JSON grammars that also allow more, and a value built by the plainest code.

use super::value::{Value, number, unescape};
use std::borrow::Cow;

ll1::grammar! {
    pub mod bare_keys;

    skip r"[ \t\r\n]+";
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";

    pub valid = "null" | "true" | "false" | NUMBER | STRING | "[" valid ** "," "]" | "{" ((STRING | NAME) ":" valid) ** "," "}";
}

ll1::grammar! {
    pub mod relaxed;

    skip r"\s+";
    skip r"//.*";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token NAME = r"[_\p{XID_Start}]\p{XID_Continue}*";

    pub valid = "null" | "true" | "false" | NUMBER | STRING | "[" valid ** "," "]" | "{" ((STRING | NAME) ":" valid) ** "," "}";
}

ll1::grammar! {
    pub mod plain;

    skip r"[ \t\r\n]+";
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    pub value -> Value<'input>
        = "null" { Value::Null }
        | "true" { Value::Bool(true) }
        | "false" { Value::Bool(false) }
        | n:NUMBER { Value::Number(number(n)) }
        | s:STRING { Value::String(text(s)) }
        | "[" items:value ** "," "]" { Value::Array(items) }
        | "{" members:(key:STRING ":" value:value { (text(key), value) }) ** "," "}" { Value::Object(members) };
}

fn text(token: &str) -> Cow<'_, str> {
    let inside = &token[1..token.len() - 1];
    if inside.contains('\\') {
        unescape(inside).into()
    } else {
        inside.into()
    }
}
