//! Reads the text of a grammar as Rust's tokens, and maps their places back to that text.

use crate::diagnostic::{Diagnostic, LoadError, Severity};
use ll1_generator::Place;
use ll1_runtime::{Lines, Span};
use proc_macro2::{TokenStream, TokenTree};

pub(crate) struct Source<'text> {
    text: &'text str,
    lines: Lines,
    /// The offset of each CRLF, in the text after each has become an LF.
    shortened_breaks: Vec<usize>,
}

/// A `grammar!` call in a Rust file.
pub(crate) struct Call {
    /// The name on its `mod` line, if it has one.
    pub name: Option<String>,
    pub body: TokenStream,
}

impl<'text> Source<'text> {
    pub fn new(text: &'text str) -> Self {
        let breaks = text.match_indices("\r\n").enumerate();
        Source {
            text,
            lines: Lines::new(text),
            shortened_breaks: breaks
                .map(|(earlier, (offset, _))| offset - earlier)
                .collect(),
        }
    }

    /// The tokens as the compiler would hand them to the macro. It reads a CRLF as an LF, also inside a string.
    pub fn tokens(&self) -> Result<TokenStream, LoadError> {
        let mut text = self.text.replace("\r\n", "\n");
        blank_out_shebang(&mut text);
        text.parse().map_err(|error: proc_macro2::LexError| {
            let start = self.original_offset(error.span().byte_range().start);
            self.error(Span::new(start, start), lexical_error(&self.text[start..]))
        })
    }

    pub fn diagnostic(&self, severity: Severity, place: Place, message: String) -> Diagnostic {
        let start = self.original_offset(place.start.byte_range().start);
        let end = self.original_offset(place.end.byte_range().end);
        Diagnostic::new(
            severity,
            message,
            Span::new(start, end.max(start)),
            &self.lines,
        )
    }

    pub fn error(&self, span: Span, message: String) -> LoadError {
        LoadError {
            diagnostics: vec![Diagnostic::new(Severity::Error, message, span, &self.lines)],
        }
    }

    fn original_offset(&self, offset: usize) -> usize {
        let breaks_before = self.shortened_breaks.partition_point(|&at| at < offset);
        (offset + breaks_before).min(self.text.len())
    }
}

/// The compiler skips a first line that starts with `#!`, unless it starts an attribute.
fn blank_out_shebang(text: &mut String) {
    let Some(rest) = text.strip_prefix("#!") else {
        return;
    };
    if !rest.trim_start().starts_with('[') {
        let length = text.find('\n').unwrap_or(text.len());
        text.replace_range(..length, &" ".repeat(length));
    }
}

/// Says why the text at the start of `rest` is no token of Rust. The compiler would refuse it before the macro runs.
fn lexical_error(rest: &str) -> String {
    let after_prefix = rest.trim_start_matches(['b', 'c', 'r', '#']);
    let cause = match rest.chars().next() {
        Some(bracket @ ('(' | '[' | '{')) => format!("this `{bracket}` is never closed"),
        Some(bracket @ (')' | ']' | '}')) => {
            format!("this `{bracket}` closes no bracket of its kind")
        }
        _ if after_prefix.starts_with('"') => {
            "this string is never closed, or has an unknown escape; \
            a pattern is a raw string, as in r\"\\d+\""
                .into()
        }
        _ if rest.starts_with("/*") => "this comment is never closed".into(),
        Some('\'') => "a literal stands in double quotes".into(),
        Some(other) => format!("`{}` cannot stand outside a string", other.escape_debug()),
        None => "it ends too early".into(),
    };
    format!("a grammar is made of Rust's tokens, and {cause}")
}

/// The `grammar!` calls among `tokens`, at any depth, in the order of the text.
pub(crate) fn grammar_calls(tokens: TokenStream) -> Vec<Call> {
    let mut calls: Vec<Call> = Vec::new();
    // The groups that are open, each with the tokens that are left in it. A file may nest too deeply for recursion.
    let mut open = vec![tokens.into_iter().peekable()];
    while let Some(rest) = open.last_mut() {
        match rest.next() {
            Some(TokenTree::Ident(name)) if name == "grammar" => {
                let is_bang = |tree: &TokenTree| matches!(tree, TokenTree::Punct(sign) if sign.as_char() == '!');
                if rest.next_if(is_bang).is_none() {
                    continue;
                }
                if let Some(TokenTree::Group(body)) = rest.next() {
                    calls.push(Call {
                        name: module_name(body.stream()),
                        body: body.stream(),
                    });
                }
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter().peekable()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    calls
}

pub(crate) fn module_name(body: TokenStream) -> Option<String> {
    let is_mod = |tree: &TokenTree| matches!(tree, TokenTree::Ident(word) if word == "mod");
    match body.into_iter().skip_while(|tree| !is_mod(tree)).nth(1)? {
        TokenTree::Ident(name) => Some(name.to_string()),
        _ => None,
    }
}
