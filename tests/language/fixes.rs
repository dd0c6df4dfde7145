//! Which of the edits that parse is picked, and how it is written.

#[test]
fn a_separator_is_likelier_than_an_operator_in_any_order_of_the_alternatives() {
    ll1::grammar! { mod one; skip " "; token ID = r"[a-z]+"; pub e = #[left(1)] e "+" e | ID | "[" e ** "," "]"; }
    ll1::grammar! { mod two; skip " "; token ID = r"[a-z]+"; pub e = "[" e ** "|" "]" | ID | #[left(1)] e "+" e; }
    assert_eq!(one::e::repair("[a b]").text(), "[a, b]");
    assert_eq!(two::e::repair("[a b]").text(), "[a | b]");
    assert_eq!(
        [
            one::e::repair("a b").text(),
            one::e::repair("[a , , b]").text()
        ],
        ["a + b", "[a , b]"]
    );
}

#[test]
fn punctuation_goes_before_a_word_is_invented() {
    ll1::grammar! { mod g; skip " "; token ID = r"[a-z]+"; pub s = "SELECT" (ID | "ABORT") ++ "," "FROM" ID; }
    assert_eq!(g::s::repair("SELECT a, FROM t").text(), "SELECT a FROM t");
    assert_eq!(g::s::repair("SELECT FROM t").text(), "SELECT x FROM t");
}

#[test]
fn a_dot_without_its_name_is_stray() {
    ll1::grammar! { mod g; skip " "; token ID = r"[a-z]+"; pub s = "{" ID ":=" ID ++ "." "}"; }
    assert_eq!(g::s::repair("{ x := foo. }").text(), "{ x := foo }");
}

#[test]
fn a_quote_is_not_put_in_to_make_the_rest_a_string() {
    ll1::grammar! {
        mod g;
        skip r"\s+";
        token ID = r"[a-z]+";
        #[push(string)] token OPEN = "\"";
        mode string { token TEXT = r#"[^"]+"#; #[pop] token CLOSE = "\""; }
        pub s = (ID "=" (ID | OPEN TEXT? CLOSE) ";")*;
    }
    assert_eq!(
        g::s::repair("x = ;\ny = a;\nz = ;")
            .errors()
            .iter()
            .map(ll1::Error::line)
            .collect::<Vec<_>>(),
        [1, 3]
    );
}

#[test]
fn a_string_is_closed_where_its_line_says() {
    fn close(opener: &str, rest: &str) -> Option<usize> {
        Some(rest.find(opener)? + opener.len())
    }
    ll1::grammar! {
        mod g;
        skip r"\s+";
        token ID = r"[a-z]+";
        token STRING = r"'[^']*'";
        #[extend(close)] token LONG = "@@@";
        pub s = (ID "(" (ID | STRING | LONG) ** "," ")" ";" | LONG)*;
    }
    for text in [
        "f('abc|);\ng('d');\nh('e', i);",
        "f('a b|, 'c');",
        "f(a, 'b (c)|);",
        "f(a);\nf('one, two|);",
        "@@@hello|@@",
    ] {
        let whole = text.replace("|@@", "@@@").replace('|', "'");
        let damaged = text.replace("|@@", "").replace('|', "");
        let repair = g::s::repair(&damaged);
        assert_eq!((repair.text(), repair.errors().len()), (&*whole, 1));
    }
}

#[test]
fn a_placeholder_is_the_text_of_an_invented_token() {
    ll1::grammar! {
        mod g;
        skip " ";
        #[placeholder = "1"] token N = r"[0-9]";
        pub s -> u8 = a:N "/" b:N ";" try { a.parse::<u8>()?.checked_div(b.parse()?).ok_or("division by zero")? };
    }
    assert_eq!(g::s(g::s::repair("8 / ;").text()), Ok(8));
}

#[test]
fn completion_knows_that_a_blank_inside_a_line_does_not_start_one() {
    ll1::grammar! {
        mod g;
        skip " ";
        token MARGIN = r"(?m)^ >";
        pub s = "c" ">" | MARGIN;
    }
    assert_eq!(g::s::complete("c ", 2), [g::Token::Gt]);
}

#[test]
fn a_half_typed_word_completes_to_nothing_else() {
    ll1::grammar! { mod g; skip " "; token ID = r"[a-z]+"; pub s = "drop" ID ("." ID)? | "select" ID ID; }
    assert_eq!(g::s::complete("sel", 3), [g::Token::Select]);
}

#[test]
fn an_external_lexer_gets_fixes_in_words() {
    ll1::grammar! { mod g; extern token char { #[name = "a digit"] N = '0'..='9', "(" = '(', ")" = ')' } pub s = "(" N ")"; }
    let error = |text: &str| {
        g::s::tree(text, text.char_indices().map(|(at, c)| (c, at..at + 1))).errors()[0].clone()
    };
    assert_eq!(
        ["()", "(1", "(12)"].map(|text| error(text).fix().unwrap().to_string()),
        ["insert a digit", "insert `)`", "delete `2`"]
    );
    assert_eq!(error("(12)").message(), "expected `)`, found `2`");
}

#[test]
fn messages_use_the_names_given() {
    ll1::grammar! {
        #[lookahead(2)]
        mod g;
        token ID = r"[a-z]+";
        #[name = "the end of the line"] token NL = r"\n *";
        pub s = "=" (pair | value) NL;
        #[name = "a pair"] pair = ID ":" value;
        #[name = "a value"] value = ID | "0" | "1";
    }
    assert_eq!(
        g::s("=\n    ").unwrap_err().message(),
        "expected a pair or a value, found the end of the line"
    );
}

#[test]
fn a_caret_stands_under_its_text() {
    let shown = |text: &str, at: usize| ll1::Error::new(at..at + 1, "no").render("f", text);
    assert_eq!(shown("ab\r\nc", 3), shown("ab\nc", 2));
    for (before, cells) in [("ที่นี่", 2), ("e\u{301}", 1), ("✅", 2), ("कुछ", 2)]
    {
        assert!(
            shown(&format!("{before}x"), before.len())
                .ends_with(&format!("| {}^", " ".repeat(cells))),
            "{before}"
        );
    }
}

#[test]
fn long_labels_and_wide_spans_are_cut() {
    ll1::grammar! { mod g; token ID = r"[a-z]+"; pub s = ID ";"; }
    assert!(g::s::tree(&"a".repeat(20_000)).to_dot().len() < 1000);
    assert_eq!(g::s::repair("ab").original_span(0..usize::MAX), 0..2);
}

#[test]
fn an_unfinished_text_is_closed_at_its_end() {
    ll1::grammar! { mod g; skip " "; token ID = r"[a-z]+"; pub s = (ID | "(" s ")")*; }
    for text in ["(a b", "(a b c", "a (b c"] {
        assert_eq!(g::s::repair(text).text(), format!("{text})"));
    }
}

#[test]
fn a_word_that_is_no_token_is_mended_as_a_whole() {
    ll1::grammar! {
        mod g;
        skip " ";
        token N = r"[0-9]+";
        token STRING = r"'[^']*'";
        pub v = N | STRING | "true" | "false" | "{" (STRING ":" v) ** "," "}" | "[" v ** "," "]";
    }
    for (damaged, whole) in [
        ("ture", "true"),
        ("[flse, 1, True]", "[false, 1, true]"),
        ("[fasle, tue]", "[false, true]"),
        ("{größe: 1, my_key: red}", "{'größe': 1, 'my_key': 'red'}"),
    ] {
        assert_eq!(g::v::repair(damaged).text(), whole);
    }
    ll1::grammar! { mod pens; skip " "; token N = r"[0-9]+"; pub s = ("pen" N | "pendown")*; }
    assert_eq!(
        pens::s::repair("pen 1 pendwn pen 2").text(),
        "pen 1 pendown pen 2"
    );
}

#[test]
fn a_mode_is_not_left_to_make_the_rest_text() {
    ll1::grammar! {
        mod g;
        token TEXT = r"[^<]+";
        #[push(tag)] "<";
        mode tag { skip " "; token ID = r"[a-z]+"; token VALUE = r"'[^'<]*'"; "="; #[pop] ">"; }
        pub s = (TEXT | "<" ID (ID "=" VALUE)* ">")*;
    }
    for (damaged, whole) in [
        ("<a x'1'>t", "<a x = '1'>t"),
        ("<a x='1'<b>", "<a x='1'><b>"),
    ] {
        assert_eq!(g::s::repair(damaged).text(), whole);
    }
}

#[test]
fn a_stray_quote_does_not_cost_the_rest_of_the_text() {
    ll1::grammar! {
        mod g;
        skip r"\s+";
        token ID = r"[a-z]+";
        token STRING = r"'[^']*'";
        pub s = (ID "(" (ID | STRING) ** "," ")" ";")*;
    }
    for text in [
        "|f(a);\ng(b, c);\n",
        "f(a|, b);\ng(c);\n",
        "f(a)|;\ng('b');\nh(c);\n",
    ] {
        assert_eq!(
            g::s::repair(&text.replace('|', "'")).text(),
            text.replace('|', "")
        );
    }
}

#[test]
fn a_string_that_is_closed_at_last_leaves_the_parser_where_it_was() {
    ll1::grammar! {
        mod g;
        skip r"\s+";
        token STRING = r"'[^'\n]*'";
        pub s = ("[" item ** "," "]")*;
        item = STRING | "w" | "(" item ")";
    }
    let repair = g::s::repair("[w] [(('a b\n [w, w] [w]");
    assert!(
        repair.text().starts_with("[w] [(('a b'") && repair.text().ends_with("[w, w] [w]"),
        "{repair:?}"
    );
}

#[test]
fn a_string_that_begins_an_indented_line_is_closed_on_it() {
    ll1::grammar! {
        mod g;
        indentation NL, IN, OUT;
        skip " ";
        token ID = r"[a-z]+";
        token STRING = r"'[^']*'";
        pub s = ((ID | STRING) (":" NL IN s OUT | NL))+;
    }
    for text in ["f:\n  'one two|\n  x\ng\n", "f:\n  x\n'one|\ng:\n  'two'\n"] {
        assert_eq!(
            g::s::repair(&text.replace('|', "")).text(),
            text.replace('|', "'")
        );
    }
}

#[test]
fn a_keyword_is_mended_after_an_empty_line() {
    ll1::grammar! {
        mod g;
        indentation NL, IN, OUT;
        skip r" |#.*";
        token ID = r"[a-z]+";
        pub s = ("import" ID NL | "class" ID ":" NL IN s OUT | ID ++ "," NL)+;
    }
    for (text, word, slip) in [
        ("a\n\nimport b\n", "import", "improt"),
        ("a\n# b\nclass c:\n  d\n", "class", "clas"),
    ] {
        assert_eq!(g::s::repair(&text.replace(word, slip)).text(), text);
    }
}

#[test]
fn one_line_that_is_indented_wrongly_is_one_error() {
    ll1::grammar! { mod g; indentation NL, IN, OUT; skip r"[ \t]"; token ID = r"[a-z]+"; pub s = (ID (":" NL IN s OUT | NL))+; }
    let lines = [
        "f:",
        "    a",
        "    b",
        "    c:",
        "        d",
        "    e",
        "    f",
        "g\n",
    ];
    for (line, blanks) in [
        (1, "     "),
        (1, "\t    "),
        (2, "   "),
        (5, "   "),
        (1, ""),
        (0, "\t"),
    ] {
        let mut damaged = lines.map(String::from);
        damaged[line] = format!("{blanks}{}", lines[line].trim_start());
        let text = damaged.join("\n");
        let repair = g::s::repair(&text);
        assert_eq!(
            (repair.text(), repair.errors().len()),
            (&*lines.join("\n"), 1),
            "{text}"
        );
    }
}

#[test]
fn a_long_string_is_closed_at_the_first_line_after_which_the_rest_parses() {
    ll1::grammar! { mod g; skip r"\s+"; token ID = r"[a-z]+"; token STRING = r"'{3}[^']*'{3}"; pub s = (ID "=" ID ";" | STRING)*; }
    let text = "'''one two\r\n\r\nthree four.|\r\na = b;\r\nc = d;\r\n";
    assert_eq!(
        g::s::repair(&text.replace('|', "")).text(),
        text.replace('|', "'''")
    );
}

#[test]
fn a_missing_opening_quote_is_put_in() {
    ll1::grammar! {
        mod g;
        skip r"\s+";
        token ID = r"[a-z]+";
        token STRING = r"'[^'\n]*'|'{3}[^']*'{3}";
        pub s = (ID "(" (ID | STRING) ** "," ")" ";" | STRING)*;
    }
    for text in [
        "f(|1234567890 / 1234567890 / 1234567890');",
        "f(|one two', 'c');\ng(a);\n",
        "f(a);\n|''one two\nthree.'''\ng(b);\n'''four'''\n",
    ] {
        assert_eq!(
            g::s::repair(&text.replace('|', "")).text(),
            text.replace('|', "'")
        );
    }
}

#[test]
fn the_closers_that_a_line_lacks_are_one_error() {
    ll1::grammar! {
        mod g;
        #[not_inside("(" ")", "[" "]")]
        indentation NL, IN, OUT;
        skip " ";
        token ID = r"[a-z]+";
        pub s = ("if" e ":" NL IN s OUT | e NL)+;
        e = ID ("(" e ")" | "[" e "]")? ("+" e | "if" e "else" e)?;
    }
    let text = "if a:\n  f(b[c])\n  if d + e + f + g:\n    h\n  i\n  j\nk\n";
    let damaged = text.replace("])", "");
    let repair = g::s::repair(&damaged);
    assert_eq!((repair.text(), repair.errors().len()), (text, 1));
}

#[test]
fn a_string_may_open_with_a_line_break() {
    ll1::grammar! { mod g; token ID = r"[a-z]+"; token LINE = r"\n[^;]*;"; pub s = (ID LINE)*; }
    for text in ["a\nb c", "a\nb\nc;d e", "\nb;a"] {
        assert_eq!(g::s(g::s::repair(text).text()), Ok(()), "{text:?}");
    }
}

#[test]
fn a_fix_that_makes_up_a_value_or_wins_narrowly_is_a_guess() {
    ll1::grammar! {
        mod g;
        skip " ";
        token ID = r"[a-z]+";
        pub s = ("let" ID "=" e ";" | "left" ID ";" | "lift" ID ";")*;
        e = #[left(1)] e "+" e | ID | "(" e ")";
    }
    let is_guess = |text: &str| g::s::repair(text).errors()[0].fix().unwrap().is_guess();
    for sure in ["let a = (b;", "let a = b", "lte a = b;", "let a = b;;"] {
        assert!(!is_guess(sure), "{sure}");
    }
    for unsure in ["let a = ;", "let a = b c;", "loft a;"] {
        assert!(is_guess(unsure), "{unsure}");
    }
}

#[test]
fn only_text_that_nobody_wrote_is_invented() {
    ll1::grammar! {
        mod g;
        skip r"\s+";
        token ID = r"[a-z]+";
        token STRING = r"'[^'\n]*'";
        pub s = ("print" (ID | STRING) ";")*;
    }
    let repair = g::s::repair("prnit a; print ; print 'b c;\nprint d");
    assert_eq!(repair.text(), "print a; print x ; print 'b c';\nprint d;");
    let tokens = g::Token::scan(repair.text()).map(|token| token.unwrap().1);
    let invented: Vec<usize> = tokens
        .filter(|&span| repair.is_invented(span))
        .map(ll1::Span::start)
        .collect();
    assert_eq!(invented, [15, 39]);
    assert!(!repair.is_invented(9..18) && !repair.is_invented(15..15));
}

#[test]
fn a_role_attribute_overrides_the_shape_of_the_rules() {
    ll1::grammar! { mod plain; skip " "; token ID = r"[a-z]+"; pub s = "[" ID (("+" | "|") ID)* "]"; }
    ll1::grammar! { mod told; skip " "; token ID = r"[a-z]+"; #[role(separator)] "|"; pub s = "[" ID (("+" | "|") ID)* "]"; }
    let plain = plain::s::repair("[a b]");
    let told = told::s::repair("[a b]");
    assert_eq!([plain.text(), told.text()], ["[a + b]", "[a | b]"]);
    assert!(plain.errors()[0].fix().unwrap().is_guess());
    assert!(!told.errors()[0].fix().unwrap().is_guess());

    let error = ll1_interpreter::Language::load(r#"mod g; #[role(comma)] ","; pub s = ",";"#);
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("there is no role `comma`: the roles are `value`, `keyword`")
    );
}

#[test]
fn an_error_has_no_fix_where_much_text_has_to_go() {
    ll1::grammar! { mod g; skip " "; token N = r"[0-9]+"; pub s = "(" N ")"; }
    let text = format!("(1) {}", "2 ( ".repeat(2000));
    let repair = g::s::repair(&text);
    assert_eq!(repair.text().trim_end(), "(1)");
    assert!(repair.errors().last().unwrap().fix().is_none());
    let tree = g::s::tree(&text);
    let kept = tree
        .leaves()
        .filter(|leaf| leaf.kind() == ll1::NodeKind::Error);
    assert_eq!(kept.count(), 4000);
}
