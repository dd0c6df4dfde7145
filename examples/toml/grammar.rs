//! TOML 1.1.0.
//!
//! `1979-05-27` and `true` are keys before an `=` and values after it, so the lexer has modes: an `=`
//! pushes `value`, and the value's first token pops it.

use super::scalars::{basic_string, date_time, float, integer, literal_string};
use super::table::{Document, Key, Table, Value};
use std::borrow::Cow;

/// Tables and arrays inside one another. Dotted keys nest without recursion, so the parser cannot see it.
const DEEPEST: usize = 256;

ll1::grammar! {
    pub mod toml;

    state document: Document<'input>;

    mode main, value, array, inline {
        skip BLANKS = r"[ \t]+";
        skip COMMENT = r"#[^\x00-\x08\x0A-\x1F\x7F]*";
    }
    mode main, array, inline {
        #[name = "a line break"]
        token NEWLINE = r"\r?\n";
        #[name = "a string"]
        token BASIC = r#"(?x) " ([^"\\\x00-\x08\x0A-\x1F\x7F] | \\ ([btnfre"\\]
            | x[[:xdigit:]]{2} | u[[:xdigit:]]{4} | U[[:xdigit:]]{8}))* ""#;
        #[name = "a string"]
        token LITERAL = r"'[^'\x00-\x08\x0A-\x1F\x7F]*'";
    }
    mode main, inline {
        #[name = "a key"]
        token BARE = r"[A-Za-z0-9_-]+";
        ".";
        #[push(value)] "=";
    }
    mode array {
        #[name = "a string"]
        token LONG_BASIC = r#"(?x) """ ("{0,2} ([^"\\\x00-\x08\x0A-\x1F\x7F] | \r?\n | \\ ([btnfre"\\]
            | x[[:xdigit:]]{2} | u[[:xdigit:]]{4} | U[[:xdigit:]]{8} | [\x20\t]*\r?\n)))* "{3,5}"#;
        #[name = "a string"]
        token LONG_LITERAL = r"'''('{0,2}([^'\x00-\x08\x0A-\x1F\x7F]|\r?\n))*'{3,5}";
        #[name = "an integer"]
        token INTEGER = r"(?x) [+-]? (0 | [1-9](_?[0-9])*)
            | 0x [[:xdigit:]](_?[[:xdigit:]])* | 0o [0-7](_?[0-7])* | 0b [01](_?[01])*";
        #[name = "a float"]
        token FLOAT = r"(?x) [+-]? (inf | nan | (0 | [1-9](_?[0-9])*)
            (\.[0-9](_?[0-9])* | (\.[0-9](_?[0-9])*)? [eE][+-]?[0-9](_?[0-9])*))";
        #[name = "a date or time"]
        token DATE_TIME = r"(?x-u) \d\d:\d\d (:\d\d (\.\d+)?)?
            | \d{4}-\d\d-\d\d ([Tt\x20] \d\d:\d\d (:\d\d (\.\d+)?)? ([Zz] | [+-]\d\d:\d\d)?)?";
        "true", "false";
        #[push(array)] "[";
        #[push(inline)] "{";
        #[pop] "]";
    }
    mode value {
        #[pop] BASIC, LITERAL, LONG_BASIC, LONG_LITERAL, INTEGER, FLOAT, DATE_TIME, "true", "false";
        #[pop] #[push(array)] "[";
        #[pop] #[push(inline)] "{";
        // No rule takes it here. It lets the error say what was found.
        #[pop] NEWLINE;
    }
    mode inline { #[pop] "}"; }
    mode array, inline { ","; }
    mode main { "[", "]", "[[", "]]"; }

    /// Adds a whole file to `document`.
    pub file = line ++ NEWLINE;

    line
        = (key, value):pair[0] try { document.insert(key, value)? }
        | "[" key:key[0] "]" try { document.open_table(key)? }
        | "[[" key:key[0] "]]" try { document.open_array_item(key)? }
        | ();

    pair[depth: usize] -> (Key<'input>, Value<'input>) = key:key[depth] "=" value:value[depth + key.len()];

    #[name = "a key"]
    key[depth: usize] -> Key<'input>
        = parts:(bare:BARE { bare.into() } | one_line_string) ++ "." try {
            if depth + parts.len() > DEEPEST {
                Err(format!("this key is nested deeper than {DEEPEST} tables"))?;
            }
            parts
        };

    #[name = "a value"]
    value[depth: usize] -> Value<'input>
        = text:(one_line_string | multi_line_string) { Value::String(text) }
        | text:INTEGER try { Value::Integer(integer(text)?) }
        | text:FLOAT try { Value::Float(float(text)?) }
        | text:DATE_TIME try { date_time(text)? }
        | "true" { Value::Bool(true) }
        | "false" { Value::Bool(false) }
        | "[" items:list<value>[depth + 1] "]" { Value::Array(items) }
        | "{" pairs:list<pair>[depth] "}" try { Value::Table(Table::inline(pairs)?) };

    /// Items with commas between them and perhaps after them, on any number of lines.
    list<Item>[depth: usize] -> Vec<Item> = _:NEWLINE* (Item[depth] _:NEWLINE*) **? ("," NEWLINE*);

    one_line_string -> Cow<'input, str>
        = text:BASIC try { basic_string(text, 1)? }
        | text:LITERAL { literal_string(text, 1) };

    multi_line_string -> Cow<'input, str>
        = text:LONG_BASIC try { basic_string(text, 3)? }
        | text:LONG_LITERAL { literal_string(text, 3) };
}

/// The root table of a TOML text.
pub fn parse(text: &str) -> Result<Table<'_>, ll1::Error> {
    let mut document = Document::default();
    toml::file(text, &mut document)?;
    Ok(document.root)
}
