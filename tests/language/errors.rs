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
