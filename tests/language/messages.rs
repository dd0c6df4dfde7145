//! The user's own messages, help and labels.

use ll1::{Error, ErrorKind, Fix, Span};

ll1::grammar! {
    mod g;
    skip r"\s+";
    token NUM = r"[0-9]+";
    pub list = "[" NUM ** "," "]";
}

const TEXT: &str = "[1,\n2\n3]";

/// An error on line 3 of `TEXT`, with a fix that is no guess, and with all that a user can add.
fn reworded() -> Error {
    let mut error = g::list(TEXT).unwrap_err();
    error.set_fix(comma());
    error
        .with_message("a comma is missing")
        .with_help("commas part the items")
        .with_label(0..1, "in this list")
}

fn comma() -> Fix {
    Fix::new(TEXT.as_bytes(), Span::new(5, 5), b",".to_vec())
}

#[test]
fn rewording_keeps_the_kind_the_fix_and_the_expected_tokens() {
    let repair = g::list::repair(TEXT);
    let original = &repair.errors()[0];
    let error = original
        .clone()
        .with_message("a comma is missing")
        .with_help("commas part the items")
        .with_label(0..1, "in this list")
        .with_label(Span::new(4, 5), format_args!("after item {}", 2));

    assert_eq!(error.to_string(), "3:1: a comma is missing");
    assert_eq!(error.kind(), ErrorKind::UnexpectedToken);
    assert_eq!(error.expected(), original.expected());
    assert_eq!(error.found(), original.found());
    assert_eq!(error.fix().unwrap(), original.fix().unwrap());
    let labels: &[ll1::Label] = error.labels();
    let labels: Vec<_> = labels
        .iter()
        .map(|label| (label.span().range(), label.message()))
        .collect();
    assert_eq!(labels, [(0..1, "in this list"), (4..5, "after item 2")]);
}

#[test]
fn render_shows_the_message_the_labels_and_the_help() {
    let expected = "\
in.txt:3:1: a comma is missing
3 | 3]
  | ^
1 | [1,
  | - in this list
  = help: commas part the items
  = help: insert `,`";
    assert_eq!(reworded().render("in.txt", TEXT), expected);
}

#[test]
fn the_margin_is_as_wide_as_the_longest_line_number() {
    let text = format!("名 a{}bb", "\n".repeat(9));
    let error = Error::new(4..5, "first").with_label(14..16, "second");
    let expected = "\
f:1:3: first
 1 | 名 a
   |    ^
10 | bb
   | -- second";
    assert_eq!(error.render("f", &text), expected);
}

#[test]
fn a_label_may_lie_anywhere() {
    let text = "é\r\n名";
    for start in 0..10 {
        for end in [start, start + 1, usize::MAX] {
            let error = Error::new(0..2, "wrong").with_label(start..end, "there");
            for report in reports(error.locate(text), "in.txt", text) {
                assert!(report.contains("there"), "{start}..{end}: {report}");
            }
        }
    }
}

#[test]
fn labels_follow_an_error_that_moves() {
    let error = Error::new(10..12, "wrong").with_label(3..5, "there");
    let error = error.moved_to(Span::new(110, 112));
    assert_eq!(error.labels()[0].span(), 103..105);

    // A stream locates an error in the part of the text that it has kept, and then moves it back.
    let error = error.moved_to(Span::new(2, 2)).locate("abcd");
    let error = error.moved_to(Span::new(110, 112));
    assert_eq!(error.labels()[0].span(), 103..105);
}

/// What `render` prints, and what the other crates do whose features are on.
fn reports(error: Error, name: &str, text: &str) -> Vec<String> {
    vec![
        error.render(name, text),
        #[cfg(feature = "annotate-snippets")]
        annotate_snippets::Renderer::plain().render(&error.to_snippet(name, text)),
        #[cfg(feature = "miette")]
        crate::errors::with_miette::shown(error, text),
    ]
}

#[test]
fn every_report_shows_the_message_the_labels_and_the_help() {
    let parts = [
        "a comma is missing",
        "in this list",
        "help: commas part the items",
        "insert `,`",
    ];
    for report in reports(reworded(), "in.txt", TEXT) {
        for part in parts {
            assert!(report.contains(part), "{part} is not in {report}");
        }
    }
}

#[test]
fn no_report_offers_a_guess() {
    let mut error = g::list(TEXT).unwrap_err();
    error.set_fix(comma().with_guess(true));
    for report in reports(error, "in.txt", TEXT) {
        assert!(!report.contains("help"), "{report}");
        assert!(!report.contains("insert"), "{report}");
    }
}

#[test]
fn no_report_sends_a_control_character_to_the_terminal() {
    let clear = "\x1b[2J\u{202e}\r";
    let text = format!("{clear}\n[1 2] {clear}");
    let error = Error::new(12..13, "wrong")
        .locate(&text)
        .with_message(clear)
        .with_help(clear)
        .with_label(9..10, clear);
    assert_eq!(error.message(), r"\u{1b}[2J\u{202e}\r");
    for report in reports(error, clear, &text) {
        assert!(!report.contains(['\x1b', '\u{202e}', '\r']), "{report:?}");
    }
}
