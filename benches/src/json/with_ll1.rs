use super::value::{Value, number, text};

ll1::grammar! {
    pub mod json;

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

    pub valid = "null" | "true" | "false" | NUMBER | STRING | "[" valid ** "," "]" | "{" (STRING ":" valid) ** "," "}";
}

pub fn build(text: &str) -> Result<Value<'_>, String> {
    json::value(text).map_err(|error| error.to_string())
}

pub fn validate(text: &str) -> Result<(), String> {
    json::valid(text).map_err(|error| error.to_string())
}
