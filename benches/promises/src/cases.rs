//! The cases: for each a grammar's entries, a text that can have any size, and what is promised of it.

use crate::grammars::c::grammar::c;
use crate::grammars::python::python;
use crate::grammars::sql::sql;
use crate::grammars::template::template;
use crate::grammars::toml::grammar::toml;
use crate::grammars::{
    batches, chain, counted, elements, emphasis, generics, lists, notes, numbers, pairs, phrases,
    strings, units,
};
use ll1::Error;

/// The outcome of a call that finds no error.
pub const ACCEPTED: &str = "accepted";

pub struct Case {
    pub name: &'static str,
    /// The size in bytes at which a parser that is not linear shows it.
    pub size: usize,
    pub text: Text,
    pub promise: Promise,
    pub calls: Vec<Call>,
}

/// What is promised of a text, besides the limits on time and memory.
pub enum Promise {
    Accepted,
    /// The text has errors, or so many readings that the parser may refuse it.
    Ends,
}

/// An entry of a grammar. `run` gives the outcome.
pub struct Call {
    pub name: &'static str,
    pub run: fn(&str) -> String,
}

/// A text whose middle is repeated.
pub struct Text {
    start: String,
    middle: &'static str,
    end: &'static str,
}

impl Text {
    fn new(start: &str, middle: &'static str, end: &'static str) -> Text {
        let start = start.into();
        Text { start, middle, end }
    }

    /// The longest such text that has at most `size` bytes.
    pub fn of_size(&self, size: usize) -> String {
        let count = (size - self.start.len() - self.end.len()) / self.middle.len();
        [&self.start, &self.middle.repeat(count), self.end].concat()
    }
}

fn outcome(errors: &[Error]) -> String {
    match errors {
        [] => ACCEPTED.into(),
        [error] => format!("{:?}", error.kind()),
        _ => format!("{} errors", errors.len()),
    }
}

/// A [`Call`] of one entry of a rule. The arguments after the rule are its states.
macro_rules! call {
    (parse, $module:ident :: $rule:ident $(, $state:expr)?) => {
        Call {
            name: "parse",
            run: |text| outcome($module::$rule(text $(, $state)?).err().as_slice()),
        }
    };
    (prefix, $module:ident :: $rule:ident) => {
        Call {
            name: "prefix",
            run: |text| outcome($module::$rule::prefix(text).err().as_slice()),
        }
    };
    (stream, $module:ident :: $rule:ident) => {
        call!("stream", in pieces of 1, $module::$rule)
    };
    (whole_stream, $module:ident :: $rule:ident) => {
        call!("stream, whole", in pieces of usize::MAX, $module::$rule)
    };
    ($name:literal, in pieces of $size:expr, $module:ident :: $rule:ident) => {
        Call {
            name: $name,
            run: |text| {
                let mut stream = $module::$rule::stream();
                for piece in text.as_bytes().chunks($size).map(Some).chain([None]) {
                    match piece {
                        Some(piece) => stream.push(piece),
                        None => stream.finish(),
                    }
                    loop {
                        match stream.next_item() {
                            Ok(Some(_)) => {}
                            Ok(None) => break,
                            Err(error) => return outcome(&[error]),
                        }
                    }
                }
                outcome(&[])
            },
        }
    };
    ($tool:ident, $module:ident :: $rule:ident) => {
        Call {
            name: stringify!($tool),
            run: |text| outcome($module::$rule::$tool(text.as_ref()).errors()),
        }
    };
}

/// The entries that read a text in ways of their own.
macro_rules! main_calls {
    ($module:ident :: $rule:ident) => {
        vec![
            call!(parse, $module::$rule),
            call!(prefix, $module::$rule),
            call!(stream, $module::$rule),
            call!(tree, $module::$rule),
        ]
    };
}

pub fn all() -> Vec<Case> {
    let mut cases = ambiguity();
    cases.extend(conditions());
    cases.extend(streams());
    cases.extend(recovery());
    cases
}

fn ambiguity() -> Vec<Case> {
    vec![
        Case {
            name: "batches of statements",
            size: 40_000,
            text: Text::new("", "select a; ", ""),
            promise: Promise::Accepted,
            calls: main_calls!(batches::file),
        },
        Case {
            name: "lists of lists of lists",
            size: 257,
            text: Text::new("", "x", ";"),
            promise: Promise::Accepted,
            calls: main_calls!(lists::s),
        },
        Case {
            name: "phrases of words",
            size: 10_000,
            text: Text::new("", "a ", "."),
            promise: Promise::Accepted,
            calls: main_calls!(phrases::text),
        },
        Case {
            name: "a chain like `else if`",
            size: 10_000,
            text: Text::new("", "a", "x?"),
            promise: Promise::Accepted,
            calls: main_calls!(chain::p),
        },
        Case {
            name: "optional end tags",
            size: 2_000,
            text: Text::new("", "<a><a></a>", ""),
            promise: Promise::Ends,
            calls: main_calls!(elements::document),
        },
        Case {
            name: "stars that may be emphasis",
            size: 2_000,
            text: Text::new("", "*t", ""),
            promise: Promise::Ends,
            calls: main_calls!(emphasis::text),
        },
        Case {
            name: "many short runs of such stars",
            size: 10_000,
            text: Text::new("", "****************;", ""),
            promise: Promise::Ends,
            calls: main_calls!(emphasis::text),
        },
        Case {
            name: "comparisons that may be generics",
            size: 2_100,
            text: Text::new("[", "a < b, ", "a]"),
            promise: Promise::Accepted,
            calls: main_calls!(generics::list),
        },
        Case {
            name: "Python: a tuple before `=`",
            size: 100_000,
            text: Text::new("(", "a, ", ") = b\n"),
            promise: Promise::Accepted,
            calls: vec![call!(parse, python::module), call!(tree, python::module)],
        },
    ]
}

fn conditions() -> Vec<Case> {
    vec![
        Case {
            name: "C: calls that may be casts",
            size: 10_000,
            text: Text::new("void f() { ", "(a)", "; }"),
            promise: Promise::Accepted,
            calls: vec![call!(tree, c::translation_unit)],
        },
        Case {
            name: "an action in a long decision",
            size: 10_000,
            text: Text::new("", "a b, ", "?"),
            promise: Promise::Accepted,
            calls: vec![call!(parse, counted::s, &mut 0), call!(tree, counted::s)],
        },
        Case {
            name: "a condition on a token's length",
            size: 9_000,
            text: Text::new("", "a.b ab.cd ", ""),
            promise: Promise::Accepted,
            calls: main_calls!(pairs::s),
        },
    ]
}

fn streams() -> Vec<Case> {
    vec![
        Case {
            name: "a bad character in a long string",
            size: 10_000,
            text: Text::new("\"a\u{1}", "a", "\""),
            promise: Promise::Ends,
            calls: vec![
                call!(stream, strings::item),
                call!(whole_stream, strings::item),
            ],
        },
        Case {
            name: "a contextual rest of the line",
            size: 10_000,
            text: Text::new("", "a; ", ""),
            promise: Promise::Accepted,
            calls: vec![call!(stream, notes::item), call!(whole_stream, notes::item)],
        },
        Case {
            name: "items that end in conditional tokens",
            size: 10_000,
            text: Text::new("", "abc kg ", ""),
            promise: Promise::Accepted,
            calls: vec![call!(stream, units::item), call!(whole_stream, units::item)],
        },
    ]
}

fn recovery() -> Vec<Case> {
    vec![
        Case {
            name: "template: `${1 1}` repeated",
            size: 5_000,
            text: Text::new("", "${1 1}", ""),
            promise: Promise::Ends,
            calls: vec![
                call!(tree, template::render),
                call!(repair, template::render),
            ],
        },
        Case {
            name: "TOML: `a=` repeated",
            size: 5_000,
            text: Text::new("", "a=", ""),
            promise: Promise::Ends,
            calls: vec![call!(tree, toml::file), call!(repair, toml::file)],
        },
        Case {
            name: "SQL: 30 bad lines before good ones",
            size: 10_330,
            text: Text::new(&"select (1;\n".repeat(30), "select 1;\n", ""),
            promise: Promise::Ends,
            calls: vec![call!(repair, sql::script)],
        },
        Case {
            name: "a missing comma, over and over",
            size: 100_000,
            text: Text::new("[", "1 ", "]"),
            promise: Promise::Ends,
            calls: vec![call!(repair, numbers::list)],
        },
        Case {
            name: "C: a missing `}` before many blocks",
            size: 69_000,
            text: Text::new(
                "int f() {\n  return 1;\n",
                "int g() {\n  return;\n}\n\n",
                "",
            ),
            promise: Promise::Ends,
            calls: vec![call!(repair, c::translation_unit)],
        },
    ]
}
