//! The interpreter says of each grammar in `tests/ui` what the compiler has printed for the macro.

use ll1_interpreter::{Diagnostic, Loader, Severity};
use std::collections::BTreeSet;
use std::fs;
use std::ops::RangeInclusive;

/// What the compiler prints before a warning of the macro.
const WARNING_PREFIX: &str = "use of deprecated function `_::grammar_warning`: ";

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Message {
    line: usize,
    column: usize,
    /// The lines of the message, as `without_layout` gives them.
    text: Vec<String>,
}

impl Message {
    fn new(line: usize, column: usize, text: &str) -> Message {
        let text = text.lines().map(without_layout).collect();
        Message { line, column, text }
    }

    fn of_diagnostic(diagnostic: &Diagnostic) -> Message {
        let prefix = match diagnostic.severity() {
            Severity::Warning => WARNING_PREFIX,
            _ => "",
        };
        let text = format!("{prefix}{}", diagnostic.message());
        Message::new(diagnostic.line(), diagnostic.column(), &text)
    }

    /// Reads one block of a snapshot. The compiler's own lints and numbered errors give `None`.
    fn of_block(block: &str) -> Option<Message> {
        let (severity, rest) = block.split_once(": ")?;
        let is_grammar_warning = severity == "warning" && rest.starts_with(WARNING_PREFIX);
        if severity != "error" && !is_grammar_warning {
            return None;
        }
        let (text, place) = rest.split_once("--> tests/ui/")?;
        let mut numbers = place.lines().next()?.split(':').skip(1);
        let line = numbers.next()?.parse().ok()?;
        let column = numbers.next()?.parse().ok()?;
        Some(Message::new(line, column, text.trim_end()))
    }
}

/// `line` without its indentation, and without blanks between backticks. The Rust code that a
/// message quotes there is spaced by the compiler for the macro, and by `proc-macro2` for the
/// interpreter.
fn without_layout(line: &str) -> String {
    let mut text = String::new();
    let mut is_quoted = false;
    for character in line.trim().chars() {
        if character == '`' {
            is_quoted = !is_quoted;
        }
        if !(is_quoted && character == ' ') {
            text.push(character);
        }
    }
    text
}

/// The numbers of the lines of each `grammar!` call that starts a line of `file`.
fn calls(file: &str) -> Vec<RangeInclusive<usize>> {
    let mut calls = Vec::new();
    let mut first_line = None;
    for (line, number) in file.lines().zip(1..) {
        if line.starts_with("ll1::grammar!") {
            first_line = Some(number);
        }
        if line.ends_with('}') && !line.starts_with(' ') {
            if let Some(first) = first_line.take() {
                calls.push(first..=number);
            }
        }
    }
    calls
}

/// `file` with every line outside `call` left blank.
fn only(call: &RangeInclusive<usize>, file: &str) -> String {
    let mut text = String::new();
    for (line, number) in file.lines().zip(1..) {
        if call.contains(&number) {
            text += line;
        }
        text.push('\n');
    }
    text
}

#[test]
fn the_diagnostics_are_those_of_the_macro() {
    let mut count = 0;
    for entry in fs::read_dir("tests/ui").unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "rs") {
            continue;
        }
        let file = fs::read_to_string(&path).unwrap();
        let snapshot = fs::read_to_string(path.with_extension("stderr")).unwrap();
        for call in calls(&file) {
            let printed: BTreeSet<Message> = snapshot
                .split("\n\n")
                .filter_map(Message::of_block)
                .filter(|message| call.contains(&message.line))
                .collect();
            let place = format!("{}, lines {call:?}", path.display());
            match Loader::new().load_rust(&only(&call, &file)) {
                Err(error) => {
                    let errors = error.diagnostics().iter().map(Message::of_diagnostic);
                    assert_eq!(errors.collect::<BTreeSet<_>>(), printed, "{place}");
                    count += printed.len();
                }
                // The compiler may still have refused the grammar's Rust code.
                Ok(language) => {
                    let is_warning =
                        |message: &Message| message.text[0].starts_with(WARNING_PREFIX);
                    let printed: BTreeSet<Message> =
                        printed.into_iter().filter(is_warning).collect();
                    let diagnostics = language.diagnostics().iter();
                    let warnings = diagnostics.map(Message::of_diagnostic).filter(is_warning);
                    assert_eq!(warnings.collect::<BTreeSet<_>>(), printed, "{place}");
                    count += printed.len();
                }
            }
        }
    }
    assert!(count > 100, "only {count} diagnostics were compared");
}
