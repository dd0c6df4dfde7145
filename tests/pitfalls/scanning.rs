//! Line ends, comments and words that are easy to misread.

use ll1_interpreter::Language;

#[test]
fn a_token_that_takes_the_cr_leaves_the_line_break() {
    ll1::grammar! {
        mod g;
        indentation NEWLINE, INDENT, DEDENT;
        skip r" |\\[\r\n]";
        token ID = r"[a-z]+";
        token NOTE = r";.*";
        pub lines -> Vec<usize> = (names:ID+ NOTE? NEWLINE { names.len() })*;
    }
    for text in ["a ;x\r\nb\r\n", "a ;x\\\r\nb\r\n", "a ;x\nb\n"] {
        assert_eq!(g::lines(text), Ok(vec![1, 1]), "{text:?}");
        assert_eq!(g::lines::tree(text).errors(), []);
    }
    // A skipped backslash joins two lines, even where its pattern takes only the CR.
    assert_eq!(g::lines("a \\\r\nb\r\nc\\\r\n\r\nd"), Ok(vec![2, 1, 1]));
}

ll1::grammar! {
    mod commented;
    skip r"\A#!.*";
    skip r"\s+|//.*|/\*[^*]*\*/";
    token ID = r"[a-z]+";
    pub names -> Vec<&str> = ID*;
    pub name = ID;
}

#[test]
fn a_comment_does_not_swallow_lines_that_end_in_cr() {
    let text = "a // one\rb // two\rc\r";
    assert_eq!(commented::names(text).unwrap_err().span(), 2..8);
    let scanned: Vec<_> = commented::Token::scan(text).collect();
    assert_eq!(scanned.len(), 5);
    assert_eq!(
        scanned[3].as_ref().unwrap_err().to_string(),
        "2:3: `// two` would skip the rest of the text, because it stops only at LF and these \
         lines end in a lone CR; change the line ends to LF or CRLF"
    );
    let repair = commented::names::repair(text);
    assert_eq!(repair.errors()[0].span(), 2..8);
    let names = commented::names(repair.text()).unwrap();
    assert_eq!(names.last(), Some(&"c"), "{:?}", repair.text());
    assert!(commented::names("#!x\ra").is_err());

    // Each of these comments would run to the end of the text.
    let many = "//\ra\r".repeat(100_000);
    assert_eq!(commented::Token::scan(&many).count(), 200_000);
    assert!(!commented::names::tree(&many).errors().is_empty());
}

#[test]
fn a_cr_that_swallows_no_line_is_no_error() {
    for text in [
        "a // x\r\n// y\r\n",
        "a // x\ry\n",
        "\na // x\ry",
        "\ra // x\r\r",
        "a\r/* x\ry */",
    ] {
        assert_eq!(commented::names(text), Ok(vec!["a"]), "{text:?}");
    }
    // A stream remembers an LF that it has dropped.
    let mut stream = commented::name::stream();
    for piece in ["a\n", "b ", "c ", "d ", "e ", "// x\ry"] {
        stream.push(piece.as_bytes());
        while stream.next_item().unwrap().is_some() {}
    }
    stream.finish();
    assert_eq!(stream.next_item(), Ok(None));
}

ll1::grammar! {
    mod phrases;
    skip " ";
    token ID = r"[a-z]+";
    pub test -> (&str, &str, &str) = ID ("is" | "is not") ID;
}

#[test]
fn a_phrase_ends_with_a_whole_word() {
    assert_eq!(phrases::test("a is nothing"), Ok(("a", "is", "nothing")));
    assert_eq!(phrases::test("a is not hing"), Ok(("a", "is not", "hing")));
    assert_eq!(phrases::test::tree("a is nothing").errors(), []);
    assert_eq!(
        phrases::test::prefix("a is nothing!"),
        Ok((("a", "is", "nothing"), "!"))
    );
}

#[test]
fn only_a_name_keeps_a_literal_from_touching_the_next_word() {
    let texts = |items: &str, text: &'static str| {
        let language = Language::load(&format!("mod g; skip \" \"; {items}")).unwrap();
        let spans = language.tokens(text).map(|token| token.unwrap().1);
        spans.map(|span| &text[span]).collect::<Vec<_>>().join("|")
    };
    let names = r#"token ID = r"\p{Alphabetic}+"; token N = r"[0-9]+";
        #[ignore_case] "ORDER BY";
        pub s = (ID | N | "-" | "non-sealed" | "ORDER BY" | "\\u" | "HTTP/1")*;"#;
    assert_eq!(
        texts(names, "non-sealed non-sealedé"),
        "non-sealed|non|-|sealedé"
    );
    assert_eq!(
        texts(names, "order bytes order by1"),
        "order|bytes|order by|1"
    );
    assert_eq!(texts(names, r"\uabcd HTTP/11"), r"\u|abcd|HTTP/1|1");
    assert_eq!(texts(r#"pub s = ("a b" | "c")*;"#, "a bc"), "a b|c");
}

#[test]
fn the_parser_names_line_ends_that_a_comment_would_swallow() {
    for text in ["a // one\rb", "#!x\ra"] {
        let error = commented::names(text).unwrap_err();
        assert!(error.message().contains("end in a lone CR"), "{error}");
        assert_eq!(commented::names::tree(text).errors()[0], error);
    }
}

#[test]
fn half_a_phrase_may_be_a_keyword_and_half_a_name() {
    use phrases::Token::{ID, IsNot};
    assert_eq!(phrases::test::complete("a is n", 6), [ID, IsNot]);
    assert_eq!(phrases::test::complete("a is x", 6), [ID]);
}

#[test]
fn a_comment_after_a_block_belongs_to_the_next_statement() {
    ll1::grammar! {
        mod g;
        state texts: Vec<&'input str>;
        indentation NEWLINE, INDENT, DEDENT;
        skip r" +|#.*";
        token ID = r"[a-z]+";
        pub file = statement*;
        statement = ID (NEWLINE | ":" NEWLINE INDENT statement+ DEDENT) { texts.push(@text) };
    }
    let text = "a:\n b:\n  c\n\n # one\n# two\nd:\n e\n # three\n";
    let expected = ["c\n", "b:\n  c\n", "a:\n b:\n  c\n", "e\n", "d:\n e\n"];
    let mut texts = Vec::new();
    g::file(text, &mut texts).unwrap();
    assert_eq!(texts, expected);

    // A tree that needs a repair is built in another way.
    for text in [text.to_string(), format!("{text}?")] {
        let tree = g::file::tree(&text);
        let spelt: String = tree.leaves().map(|leaf| leaf.text()).collect();
        assert_eq!(spelt, text);
        let nodes = tree.root().postorder();
        let statements: Vec<_> = nodes
            .filter(|node| node.rule() == Some(g::Rule::statement))
            .collect();
        let node_texts: Vec<&str> = statements.iter().map(|node| node.text()).collect();
        assert_eq!(node_texts[..5], expected);
        let comments = statements[4].comments_before().map(|node| node.text());
        assert_eq!(comments.collect::<Vec<_>>(), ["# one", "# two"]);
    }
}
