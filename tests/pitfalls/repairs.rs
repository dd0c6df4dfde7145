//! Texts on which a repair once panicked, hung, lost text, or made a fix that no person would.

use ll1_interpreter::{Language, Loader, Repair};
use std::sync::LazyLock;

fn example(source: &str) -> Language {
    Loader::new().load_rust(source).unwrap()
}

static C: LazyLock<Language> =
    LazyLock::new(|| example(include_str!("../../examples/c/grammar.rs")));
static JSON: LazyLock<Language> =
    LazyLock::new(|| example(include_str!("../../examples/json/grammar.rs")));
static PYTHON: LazyLock<Language> =
    LazyLock::new(|| example(include_str!("../../examples/python/grammar.rs")));

fn grammar(items: &str) -> Language {
    Language::load(&format!("mod g; {items}")).unwrap()
}

/// The repair of `text`, after checking that its text parses.
fn repair<'a>(language: &'a Language, text: &'a str) -> Repair<'a> {
    let entry = language.entries().next().unwrap();
    let repair = entry.repair(text);
    assert!(entry.parse(repair.text()).is_ok(), "{text:?}");
    repair
}

fn repaired(language: &Language, text: &str) -> String {
    String::from_utf8(repair(language, text).text().to_vec()).unwrap()
}

fn fixes(language: &Language, text: &str) -> Vec<String> {
    let repair = repair(language, text);
    let fixes = repair.errors().iter().map(|error| error.fix().unwrap());
    fixes.map(ToString::to_string).collect()
}

/// Checks each pair of a broken text and its repair.
fn check(language: &Language, cases: &[(&str, &str)]) {
    for (broken, mended) in cases {
        assert_eq!(repaired(language, broken), *mended);
    }
}

/// Checks pairs of broken and mended C statements.
fn check_statements(cases: &[(&str, &str)]) {
    let function = |body: &str| format!("int f() {{\n  {body}\n}}\n");
    for (broken, mended) in cases {
        assert_eq!(repaired(&C, &function(broken)), function(mended));
    }
}

#[test]
fn a_stray_sign_after_a_byte_order_mark_and_a_blank_is_an_error() {
    let text = "\u{feff} ? x";
    assert_eq!(repaired(&PYTHON, text), "\u{feff}x");
    assert_eq!(PYTHON.entry("module").unwrap().tree(text).errors().len(), 1);
}

#[test]
fn a_repair_ends_where_contextual_tokens_overlap_a_closer_and_a_line_break() {
    let language = Language::load(
        r#"
        #[lookahead(*)] mod g;
        skip r"[ ]+|\n";
        token ID = r"[a-z]+";
        token HEAD = r"`[^`$]*\$\{";
        #[contextual] token MIDDLE = r"\}[^`$]*\$\{";
        #[contextual] token TAIL = r"\}[^`$]*`";
        #[contextual] token END = r"\n *(?![\s:,(`])";
        pub s = statement*;
        statement = "if" "(" e ")" statement | "{" s "}" | e ++ "," (";" | END);
        e = ID ("(" e ** "," ")")? | HEAD e ++ MIDDLE TAIL | "[" e "]";
        "#,
    )
    .unwrap();
    let text = "if (v) {\n  push(`${pad(k)}: ${v}`)\n  a: `${k} (${kind})` : k,\n  size,\n";
    assert!(repaired(&language, text).starts_with("if (v) {\n  push(`${pad(k)}: ${v}`)"));
}

#[test]
fn good_items_after_many_mistakes_are_kept() {
    let sql = example(include_str!("../../examples/sql/grammar.rs"));
    let good = "select 2;\n".repeat(1000);
    for count in [30, 1000] {
        let text = "select (1;\n".repeat(count) + &good;
        assert_eq!(repaired(&sql, &text), "select (1);\n".repeat(count) + &good);
    }
}

#[test]
fn an_unclosed_here_document_keeps_the_text_around_it() {
    let close = |opener: &[u8], rest: &[u8]| {
        let end = [b"\n", &opener[2..]].concat();
        Some(rest.windows(end.len()).position(|window| window == end)? + end.len())
    };
    let source = r#"
        mod g;
        skip " ";
        token ID = r"[a-z]+";
        token NL = "\n";
        #[extend(close)] token HERE = r"<<[A-Z]+";
        pub s = (item? NL)*;
        item = ID ("=" (ID | HERE) | "{" NL s "}");
    "#;
    let language = Loader::new().extension("HERE", close).load(source).unwrap();
    check(
        &language,
        &[(
            "b {\na=<<A\nsome text\n}\nc=d\n",
            "b {\na=<<A\nsome text\nA\n}\nc=d\n",
        )],
    );
}

#[test]
fn a_mistake_that_is_made_again_and_again_is_reported_each_time() {
    let text = format!("[{}]", "1 ".repeat(50_000));
    let repair = repair(&JSON, &text);
    assert_eq!(repair.errors().len(), 101);
    assert_eq!(
        repair.errors()[100].message(),
        "too many errors: 49899 more from here on"
    );
    assert!(repair.text() == format!("[{}1 ]", "1, ".repeat(49_999)).as_bytes());
}

#[test]
fn a_line_that_is_indented_too_far_gets_the_level_of_the_line_above() {
    check(
        &PYTHON,
        &[
            ("if a:\n    b\n        c\nd\n", "if a:\n    b\n    c\nd\n"),
            ("if a:\n    b\n        c\n", "if a:\n    b\n    c\n"),
            (" x = 1\n", "x = 1\n"),
            ("y = 2\n x = 1\n", "y = 2\nx = 1\n"),
        ],
    );
}

#[test]
fn a_fix_of_blanks_says_what_it_does() {
    assert_eq!(
        fixes(&PYTHON, "  a\n  b\n  a\n"),
        ["remove the indentation"]
    );
    assert_eq!(
        fixes(&PYTHON, "if a:\n  b\n    c\n"),
        ["reduce the indentation"]
    );
    assert_eq!(fixes(&PYTHON, "if a:\nb\n"), ["add indentation"]);
}

#[test]
fn foreign_quotes_and_look_alike_signs_are_replaced() {
    check(
        &JSON,
        &[
            ("{'name': 'Ann Lee'}", r#"{"name": "Ann Lee"}"#),
            ("“Ann Lee”", r#""Ann Lee""#),
            ("[“1–2”]", r#"["1–2"]"#),
            ("−5", "-5"),
            ("[1，2]", "[1,2]"),
        ],
    );
}

#[test]
fn roles_go_by_the_shape_of_the_grammar() {
    let respelt = grammar(
        r#"skip r"\s+"; token N = r"[0-9]+"; token S = r"‹[^›\n]*›";
        pub v = N | S | "«" v ** "|" "»" | "⟨" (S "→" v) ** "|" "⟩";"#,
    );
    check(
        &respelt,
        &[
            ("«1| 2 3»", "«1| 2 | 3»"),
            ("«1| «2| 3»", "«1| «2| 3»»"),
            (
                "«\n  «\n    1\n  |\n  «\n    2\n  »\n»",
                "«\n  «\n    1\n  »\n  |\n  «\n    2\n  »\n»",
            ),
            ("⟨‹a› → ‹b c⟩", "⟨‹a› → ‹b c›⟩"),
            ("«1| a b›»", "«1| ‹a b›»"),
        ],
    );
    let words =
        grammar(r#"skip r"\s+"; token ID = r"[a-z]+"; pub s = (ID "!" | "begin" s "end")*;"#);
    check(
        &words,
        &[("begin\n  a!\nb!\nc!\n", "begin\n  a!\nend\nb!\nc!\n")],
    );
}

#[test]
fn a_word_is_corrected_as_a_whole() {
    let settings = grammar(r#"skip " "; pub s = ("hostname" | "os")*;"#);
    assert_eq!(repaired(&settings, "hostnme"), "hostname");

    let script = grammar(
        r#"skip r"\s+"; token ID = r"[a-z]+"; pub s = statement*;
        statement = "function" ID "(" ID ** "," ")" "{" s "}" | "return" e ";" | e ";";
        e = ID ("(" e ** "," ")")?;"#,
    );
    check(
        &script,
        &[("fucntion f(a) { return a; }", "function f(a) { return a; }")],
    );
}

#[test]
fn a_closer_goes_where_the_indentation_shows_however_late_its_error_is() {
    let language =
        grammar(r#"skip r"\s+"; token ID = r"[a-z]+"; pub s = (ID (";" | "{" s "}"))*;"#);
    let blocks = "f {\n    x;\n}\n".repeat(3000);
    let whole = "a {\n    b {\n        c;\n    }\n    d {\n        e;\n    }\n}\n";
    for (start, _) in whole.match_indices('}') {
        let line_start = whole[..start].rfind('\n').unwrap();
        let broken = [&whole[..line_start], &whole[start + 1..], &blocks].concat();
        assert!(
            repaired(&language, &broken) == format!("{whole}{blocks}"),
            "without the closer at {start}"
        );
    }
}

#[test]
fn a_pair_of_brackets_is_one_slip() {
    assert_eq!(
        fixes(&PYTHON, "print total\n"),
        ["replace `total` with `(total)`"]
    );
    check(
        &PYTHON,
        &[
            ("print total\n", "print(total)\n"),
            (
                "if a:\n    print 'a', b[1]\nc\n",
                "if a:\n    print('a', b[1])\nc\n",
            ),
            ("d = ['a': 1, 'b': 2]\n", "d = {'a': 1, 'b': 2}\n"),
        ],
    );
    check_statements(&[("if x > 0 { y; }", "if (x > 0) { y; }")]);
}

#[test]
fn a_doubled_word_is_dropped_and_a_split_word_is_joined() {
    check_statements(&[
        ("return return x;", "return x;"),
        ("a = size of(t);", "a = sizeof(t);"),
    ]);
}

#[test]
fn a_stray_sign_is_deleted_before_a_value_is_made_up() {
    check(
        &PYTHON,
        &[
            ("f(x)**", "f(x)"),
            ("f(x)**\n", "f(x)\n"),
            ("a.[i]\n", "a[i]\n"),
        ],
    );
    check_statements(&[("if (a || ) b;", "if (a ) b;")]);
}

#[test]
fn a_mistake_that_recurs_gets_the_same_fix() {
    let classes = "Class A:\n    x = 1\nClass B:\n    y = 2\nClass C:\n    z = 3\n";
    assert_eq!(fixes(&PYTHON, classes), ["replace `Class` with `class`"; 3]);
    assert_eq!(
        fixes(&PYTHON, "{'a' = 1, 'b' = 2}"),
        ["replace `=` with `:`"; 2]
    );
}

#[test]
fn a_good_line_is_left_alone() {
    check(
        &PYTHON,
        &[
            (
                "xs = f(1)\nfor i in xs\nprint(i)\n",
                "xs = f(1)\nfor i in xs:\n    print(i)\n",
            ),
            (
                "xs = [1]\n  for i in xs\n      print(i)\n",
                "xs = [1]\nfor i in xs:\n      print(i)\n",
            ),
        ],
    );
    let text = repaired(&PYTHON, "xs = ys\n  for i in xs\n  print(i)\n");
    assert!(text.starts_with("xs = ys\nfor i in xs:"), "{text}");
}

#[test]
fn no_keyword_becomes_an_unlike_one_and_no_value_is_dropped() {
    check_statements(&[("a; else b;", "a; b;"), ("a = 2n;", "a = 2 * n;")]);
}

#[test]
fn a_line_ends_with_its_terminator() {
    check_statements(&[
        ("n += 1\n  m = 2;", "n += 1;\n  m = 2;"),
        (
            "g(a, b, c);\n  n += 1\n  m = 2;",
            "g(a, b, c);\n  n += 1;\n  m = 2;",
        ),
    ]);
}
