//! Where an error stands, and how it is shown.

ll1::grammar! {
    mod g;
    skip r"\s+";
    #[name = "a number"]
    token NUM = r"[0-9]+";
    token WORD = r"[😀名]+";
    pub list -> Vec<u8> = (n:NUM try { n.parse()? } | WORD { 0 } | "(" list ")" { 1 })*;
}

fn rendered(text: &str) -> String {
    g::list(text).unwrap_err().render("in.txt", text)
}

#[test]
fn lines_and_columns() {
    let error = g::list("\u{feff}1\r\n2\r3\n😀名 )").unwrap_err();
    assert_eq!(
        (error.line(), error.column(), error.utf16_column()),
        (4, 4, 5)
    );
    assert_eq!(error.found().unwrap().token(), Some(g::Token::RParen));
    assert_eq!(g::list("\u{feff})").unwrap_err().column(), 1);
}

#[test]
fn rendering_keeps_the_caret_under_its_text() {
    let message = "expected a number, WORD, `(` or end of input, found";
    assert_eq!(
        rendered("1\r\n\t名 )\r\n2"),
        format!("in.txt:2:4: {message} `)`\n2 |     名 )\n  |        ^")
    );
    assert_eq!(
        rendered("1 \x1b[2J"),
        format!("in.txt:1:3: {message} `\\u{{1b}}`\n1 | 1 \\u{{1b}}[2J\n  |   ^^^^^^")
    );
}

#[test]
fn a_long_line_is_cut() {
    let text = rendered(&format!("{0}){0}", "1 ".repeat(500_000)));
    let lines: Vec<&str> = text.lines().collect();
    assert!(text.len() < 400 && lines[0].starts_with("in.txt:1:1000001: "));
    assert_eq!(lines[1].chars().position(|c| c == ')'), lines[2].find('^'));
}

#[test]
fn an_error_passes_into_anyhow_with_its_source() {
    let run = || -> anyhow::Result<Vec<u8>> { Ok(g::list(&String::from("1 300"))?) };
    let error = run().unwrap_err();
    assert_eq!(
        error.to_string(),
        "1:3: number too large to fit in target type"
    );
    assert!(error.root_cause().is::<std::num::ParseIntError>());
}

#[test]
fn decoding_names_the_encoding() {
    let utf16: Vec<u8> = "1 2".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(
        ll1::decode(&utf16)
            .unwrap_err()
            .message()
            .contains("UTF-16")
    );
    assert!(
        ll1::decode(b"1\ncaf\xE9")
            .unwrap_err()
            .to_string()
            .starts_with("2:4: byte 0xE9 is not UTF-8")
    );
    assert_eq!(ll1::decode("é".as_bytes()), Ok("é"));
}

#[cfg(feature = "annotate-snippets")]
#[test]
fn annotate_snippets_shows_the_fix() {
    let report = annotate_snippets::Renderer::plain()
        .render(&g::list::repair("(1 2").errors()[0].to_snippet("in.txt", "(1 2"));
    assert!(
        report.contains("--> in.txt:1:5")
            && report.contains("help: insert `)`")
            && report.contains("(1 2)"),
        "{report}"
    );
}

#[cfg(feature = "miette")]
#[test]
fn miette_gets_a_label_and_help() {
    let report = miette::Report::new(g::list::repair("1 § 2").errors()[0].clone());
    assert_eq!(
        report
            .labels()
            .unwrap()
            .map(|label| (label.offset(), label.len()))
            .collect::<Vec<_>>(),
        [(2, 2)]
    );
    assert_eq!(report.help().unwrap().to_string(), "delete `§`");
}

#[cfg(feature = "miette")]
#[test]
fn miette_shows_a_message_once_with_a_pointer() {
    ll1::grammar! { mod bytes; skip r"\s"; token N = r"[0-9]+"; pub list = "[" (n:N try { n.parse::<u8>()? }) ** "," "]"; }
    for text in [
        format!("[{}x]", "1,".repeat(40_000)),
        "[1,\n".into(),
        "[300]".into(),
    ] {
        let (error, mut shown) = (bytes::list(&text).unwrap_err(), String::new());
        let report = miette::Report::new(error.clone()).with_source_code(text);
        miette::GraphicalReportHandler::new_themed(miette::GraphicalTheme::none())
            .render_report(&mut shown, report.as_ref())
            .unwrap();
        assert!(
            shown.matches(error.message()).count() == 1
                && shown.contains("`-- here")
                && shown.len() < 1000,
            "{shown}"
        );
    }
}

/// What miette shows for texts that it cannot handle by itself.
#[cfg(feature = "miette")]
pub mod with_miette {
    use super::g;
    use ll1::Error;
    use miette::{GraphicalReportHandler, GraphicalTheme, NamedSource, Report};

    /// The report for `error` in a file `in.txt`.
    pub fn shown(error: Error, text: impl AsRef<[u8]>) -> String {
        let source = NamedSource::new("in.txt", text.as_ref().to_vec());
        let report = Report::new(error).with_source_code(source);
        let mut shown = String::new();
        GraphicalReportHandler::new_themed(GraphicalTheme::none())
            .render_report(&mut shown, report.as_ref())
            .unwrap();
        shown
    }

    /// The character of the text below which `report` hangs the label `message`.
    fn character_at(report: &str, message: &str) -> char {
        let lines: Vec<&str> = report.lines().collect();
        let label = format!("`-- {message}");
        let index = lines.iter().position(|line| line.contains(&label));
        let index = index.unwrap_or_else(|| panic!("no label in {report}"));
        let column = lines[index].find(&label).unwrap();
        let mut above = lines[..index].iter().rev();
        let text = above.find(|line| !line.trim_start().starts_with(':'));
        text.unwrap().chars().nth(column).unwrap_or(' ')
    }

    #[test]
    fn the_end_of_the_text_has_a_caret() {
        for (text, last) in [
            ("(1", '1'),
            ("1\n(", '('),
            ("(1\n", ' '),
            ("(1\r\n\r\n", ' '),
        ] {
            let report = shown(g::list(text).unwrap_err(), text);
            assert_eq!(character_at(&report, "here"), last, "{report}");
            assert!(report.contains("in.txt"), "{report}");
        }
    }

    #[test]
    fn a_line_of_thousands_of_bytes_keeps_the_name_of_its_file() {
        for blanks in [" ".repeat(1000), "\t".repeat(3990)] {
            let text = format!("{blanks})");
            let report = shown(g::list(&text).unwrap_err(), &text);
            assert_eq!(character_at(&report, "here"), ')');
            assert!(report.contains("in.txt:1:"));
        }
    }

    #[test]
    fn an_error_from_a_stream_is_shown_at_any_column() {
        ll1::grammar! { mod items; skip " "; pub item = "[" "1"* "]"; }
        for count in [1, 20_000] {
            for (ending, character) in [("[1 x]", 'x'), ("[1", '1')] {
                let text = "[1] ".repeat(count) + ending;
                let mut stream = items::item::stream();
                let mut pieces = text.as_bytes().chunks(1000);
                let error = loop {
                    match stream.next_item() {
                        Ok(Some(())) => {}
                        Ok(None) => match pieces.next() {
                            Some(piece) => stream.push(piece),
                            None => stream.finish(),
                        },
                        Err(error) => break error,
                    }
                };
                let report = shown(error, &text);
                // An excerpt has room for a caret after its last character.
                let is_after_excerpt = count > 1 && character == '1';
                let expected = if is_after_excerpt { ' ' } else { character };
                assert_eq!(character_at(&report, "here"), expected, "{report}");
                assert!(report.len() < 1000, "{report}");
            }
        }
    }

    #[test]
    fn the_caret_stays_in_place_after_odd_bytes() {
        let texts: [&[u8]; 4] = [
            b"\xE9\xE9\xE9 ! abcdefgh",
            b"\xE9\xE9\xE9\nabcdefgh ! abcdefgh",
            b"abc\rdef ! ghi\rjkl",
            b"\x1b[2J ! abc",
        ];
        for text in texts {
            let offset = text.iter().position(|&byte| byte == b'!').unwrap();
            let error = Error::new(offset..offset + 1, "wrong").locate(text);
            let report = shown(error, text);
            assert_eq!(character_at(&report, "here"), '!', "{report}");
            assert!(!report.contains(['\r', '\x1b']), "{report:?}");
        }
    }

    #[test]
    fn a_label_far_along_a_line_is_shown() {
        let text = format!("{0}?{0}\n\n\n!", " ".repeat(80_000));
        let error = Error::new(text.len() - 1..text.len(), "wrong");
        let error = error.with_label(80_000..80_001, "there").locate(&text);
        let report = shown(error.with_label(5..6, "late"), &text);
        assert_eq!(character_at(&report, "here"), '!', "{report}");
        assert_eq!(character_at(&report, "there"), '?', "{report}");
        assert!(report.contains("at byte 5: late"), "{report}");
    }

    #[test]
    fn a_new_message_does_not_hide_the_error_of_an_action() {
        let error = g::list("300").unwrap_err().with_message("not a byte");
        let report = shown(error, "300");
        assert!(report.contains("number too large"), "{report}");
    }
}
