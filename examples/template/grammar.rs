//! Text with `${ … }` in it. The expression may hold strings, which may hold `${ … }` again.
//!
//! Each kind of text has its own tokens, so each is a lexer mode. The lexer keeps a stack of modes,
//! which is also what lets comments nest.

use std::collections::HashMap;
use std::fmt::{self, Display};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(i64),
    Text(String),
}

pub type Variables = HashMap<String, Value>;

ll1::grammar! {
    pub mod template;

    state variables: Variables;

    mode main {
        #[name = "text"]
        token TEXT = r"[^$\\]+";
    }
    mode string {
        #[name = "text"]
        token QUOTED_TEXT = r#"[^$\\"]+"#;
        #[pop] "\"";
    }
    mode main, string {
        #[name = "an escape"]
        token ESCAPE = r#"\\[$\\"]"#;
        "$", "\\";
        #[push(code)] "${";
    }
    mode code {
        skip r"\s+";
        #[name = "a number"]
        token NUMBER = r"[0-9]+";
        #[name = "a name"]
        token NAME = r"\p{XID_Start}\p{XID_Continue}*";
        "+", "-", "*", "(", ")";
        #[push(string)] "\"";
        #[pop] "}";
    }
    mode code, comment {
        #[push(comment)] skip "/*";
    }
    mode comment {
        skip r"[^*/]+|[*/]";
        #[pop] skip "*/";
    }

    /// The text, with each expression replaced by its value.
    pub render -> String = parts:part<TEXT>* { parts.concat() };

    part<Plain> -> String
        = text:(Plain | "$" | "\\") { text.into() }
        | escape:ESCAPE { escape[1..].into() }
        | "${" value:expr "}" { value.to_string() };

    #[name = "an expression"]
    expr -> Value
        = #[left(1)] a:expr op:("+" | "-") b:expr try { a.apply(op, b)? }
        | #[left(2)] a:expr op:"*" b:expr try { a.apply(op, b)? }
        | digits:NUMBER try { Value::Number(digits.parse()?) }
        | name:NAME try { variables.get(name).ok_or_else(|| format!("`{name}` has no value"))?.clone() }
        | "\"" parts:part<QUOTED_TEXT>* "\"" { Value::Text(parts.concat()) }
        | "(" expr ")";
}

impl Value {
    /// `+` joins the two if either is text.
    fn apply(self, operator: &str, other: Value) -> Result<Value, String> {
        let number = match (self, operator, other) {
            (Value::Number(a), "+", Value::Number(b)) => a.checked_add(b),
            (Value::Number(a), "-", Value::Number(b)) => a.checked_sub(b),
            (Value::Number(a), _, Value::Number(b)) => a.checked_mul(b),
            (Value::Text(a), "+", b) => return Ok(Value::Text(a + &b.to_string())),
            (a, "+", b) => return Ok(Value::Text(format!("{a}{b}"))),
            _ => return Err(format!("`{operator}` needs two numbers")),
        };
        number
            .map(Value::Number)
            .ok_or("the number does not fit in 64 bits".into())
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Number(number) => number.fmt(f),
            Value::Text(text) => text.fmt(f),
        }
    }
}
