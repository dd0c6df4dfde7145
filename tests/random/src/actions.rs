//! The Rust that the actions and the external lexer of a compiled random grammar use.
//!
//! Each action adds a line to a log, with its span and the values that it was given. Its own value is
//! the number of that line. So the log spells out the order of the actions and the flow of values.

use ll1::Span;
use std::fmt;
use std::ops::Range;

/// The state of a grammar with actions.
#[derive(Default)]
pub struct Log {
    pub lines: Vec<Line>,
    is_switch_on: bool,
}

#[derive(Clone, PartialEq)]
pub struct Line {
    pub label: usize,
    pub span: Range<usize>,
    pub values: Vec<String>,
}

/// The value of a rule. It is not `Copy`, so rustc checks that a rewrite moves each value once.
pub struct Value(usize);

/// The error of a `try` action.
#[derive(Debug)]
pub struct Refusal;

/// Whether the `try` action with this label fails on a span.
pub fn refuses(label: usize, span: &Range<usize>) -> bool {
    !span.is_empty() && (label + span.len()) % 5 == 0
}

impl Log {
    pub fn run(&mut self, label: usize, span: Span, values: &[&dyn Show]) -> Value {
        self.lines.push(Line {
            label,
            span: span.range(),
            values: values.iter().map(|value| value.show()).collect(),
        });
        Value(self.lines.len() - 1)
    }

    pub fn try_run(
        &mut self,
        label: usize,
        span: Span,
        values: &[&dyn Show],
    ) -> Result<Value, Refusal> {
        let value = self.run(label, span, values);
        if refuses(label, &span.range()) {
            return Err(Refusal);
        }
        Ok(value)
    }

    pub fn flip(&mut self, label: usize, span: Span, values: &[&dyn Show]) -> Value {
        self.is_switch_on = !self.is_switch_on;
        self.run(label, span, values)
    }

    pub fn is_switch_on(&self) -> bool {
        self.is_switch_on
    }
}

impl Line {
    /// The line with `0..0` in place of an empty span.
    pub fn without_empty_position(mut self) -> Line {
        if self.span.is_empty() {
            self.span = 0..0;
        }
        self
    }
}

impl fmt::Debug for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}@{:?}({})",
            self.label,
            self.span,
            self.values.join(", ")
        )
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("refused")
    }
}

impl std::error::Error for Refusal {}

/// A value as the log shows it. An `Option` or a `Vec` shows what it holds, one after the other.
pub trait Show {
    fn show(&self) -> String;
}

impl Show for () {
    fn show(&self) -> String {
        String::new()
    }
}

impl Show for usize {
    fn show(&self) -> String {
        self.to_string()
    }
}

impl Show for Value {
    fn show(&self) -> String {
        format!("#{}", self.0)
    }
}

impl Show for &[u8] {
    fn show(&self) -> String {
        format!("'{}'", self.escape_ascii())
    }
}

impl Show for &str {
    fn show(&self) -> String {
        self.as_bytes().show()
    }
}

impl<T: Show> Show for Option<T> {
    fn show(&self) -> String {
        self.iter().map(T::show).collect()
    }
}

impl<T: Show> Show for Vec<T> {
    fn show(&self) -> String {
        self.iter().map(T::show).collect()
    }
}

/// A token of the external lexer: a character, and the same character as a part of the input.
pub struct Letter<'a>(pub char, pub &'a str);

/// The external lexer. Each character other than a space is a token.
pub fn letters(text: &str) -> Vec<(Letter<'_>, Range<usize>)> {
    let mut tokens = Vec::new();
    for (start, letter) in text.char_indices() {
        let span = start..start + letter.len_utf8();
        if letter != ' ' {
            tokens.push((Letter(letter, &text[span.clone()]), span));
        }
    }
    tokens
}
