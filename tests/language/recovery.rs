ll1::grammar! {
    mod g;
    skip r"\s+";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";
    token STRING = r#""[^"\n]*""#;
    pub program -> Vec<ll1::Span> = (statement { @span })*;
    statement = "let" NAME "=" expr ";" | "while" expr "{" statement* "}" | "write" expr ";";
    expr = #[nonassoc(1)] expr "==" expr | #[left(2)] expr "+" expr | NUM | NAME | STRING | "(" expr ")";
}
use g::Token;

fn fixes(text: &str) -> Vec<String> {
    g::program::repair(text)
        .errors()
        .iter()
        .map(|error| error.fix().unwrap().to_string())
        .collect()
}

#[test]
fn fixes_are_what_a_person_would_do() {
    assert_eq!(
        fixes("let a = (1 + 2; while a = 3 { write a; }"),
        ["insert `)`", "replace `=` with `==`"]
    );
    assert_eq!(
        fixes("write \"a;\nwrite 1; write 2 3;"),
        ["insert `\"`", "insert `+`"]
    );
    assert_eq!(
        fixes("whlie a { write (a"),
        ["replace `whlie` with `while`", "insert `);}`"]
    );
    assert_eq!(fixes("let ; write 1; write 2;"), ["insert `x = x`"]);
}

#[test]
fn indentation_tells_whose_closer_a_stray_one_is() {
    ll1::grammar! {
        mod blocks;
        skip r"\s+";
        token WORD = r"[a-z]+";
        pub items = (WORD | "{" items "}")*;
    }
    let fixed = |text: &str| {
        let repair = blocks::items::repair(text);
        (
            repair
                .errors()
                .iter()
                .map(|error| error.line())
                .collect::<Vec<_>>(),
            repair.text().contains("a {"),
        )
    };
    let words = "b ".repeat(20);
    for (indent, newline) in [("  ", "\n"), ("\t", "\r\n"), (" ", "\r")] {
        let lines = |lines: &[&str]| {
            lines
                .join(newline)
                .replace('>', indent)
                .replace('_', &words)
        };
        assert_eq!(fixed(&lines(&["a ?", ">_", "}"])), (vec![1], true));
        assert_eq!(fixed(&lines(&["a ?", "_", "c", "_", "}"])), (vec![1], true));
        assert_eq!(
            fixed(&lines(&["a ?", "_", "c", ">_", "}"])),
            (vec![1, 5], false)
        );
    }
}

#[test]
fn an_error_stays_where_it_was_found_though_its_fix_lies_earlier() {
    let text = "write a + b { write 1; } write 2;";
    let error = g::program::repair(text).errors()[0].clone();
    assert_eq!(Err(error.clone()), g::program(text));
    assert_eq!(
        (
            error.column(),
            error.fix().unwrap().span().range(),
            error.fix().unwrap().replacement()
        ),
        (13, 0..5, "while")
    );
}

#[test]
fn the_repaired_text_gives_an_ast_whose_spans_map_back() {
    let text = "let a = (((1; write a; write 1 + 2; §§ write 3;";
    let repair = g::program::repair(text);
    let statements: Vec<&str> = g::program(repair.text())
        .unwrap()
        .into_iter()
        .map(|span| &text[repair.original_span(span)])
        .collect();
    assert_eq!(
        statements,
        ["let a = (((1;", "write a;", "write 1 + 2;", "write 3;"]
    );
}

#[test]
fn errors_past_the_cap_are_summed_up() {
    let text = "write 1 + + 2; write 3;\n".repeat(150);
    let repair = g::program::repair(&text);
    assert_eq!(repair.errors().len(), 101);
    assert_eq!(
        repair.errors()[100].to_string(),
        "101:11: too many errors: 50 more from here on"
    );
    assert_eq!(g::program(repair.text()).unwrap().len(), 300);
}

#[test]
fn completion() {
    let complete =
        |text: &str| g::program::complete(&text.replace('|', ""), text.find('|').unwrap());
    assert_eq!(complete("let a |= 1;"), [Token::Eq]);
    assert_eq!(complete("write 1; w|ile"), [Token::While, Token::Write]);
    assert_eq!(
        complete("let = 1; while a == 2 |"),
        [Token::LBrace, Token::Plus]
    );
    assert_eq!(complete("write \"ab|"), [Token::STRING]);
    assert_eq!(
        g::program::complete("", 99),
        [Token::Let, Token::While, Token::Write]
    );
}

#[test]
fn a_repair_that_drops_the_rest_of_an_indented_block_ends() {
    ll1::grammar! {
        mod blocks;
        indentation NL, IN, OUT;
        skip r"[ ]+|#.*";
        token W = r"[\w./]+";
        token S = r#""[^"\n]*""#;
        pub f = item+;
        item = "-" v NL | W ":" (v NL | NL IN item+ OUT);
        v = W | S | "[" v ** "," "]";
    }
    let text = "V:\n[[B],\"";
    assert_eq!(blocks::f(blocks::f::repair(text).text()), Ok(()));
}
