//! Where a diagnostic points, and what the interpreter says of Rust code that it does not run.

use ll1_interpreter::{Language, LoadError, Loader, Severity};

/// Asserts that the only error is at this `line` and `column`, and spans `culprit` in `text`.
#[track_caller]
fn assert_place(error: &LoadError, text: &str, culprit: &str, line: usize, column: usize) {
    let [diagnostic] = error.diagnostics() else {
        panic!("there is more than one error:\n{error}");
    };
    assert_eq!(diagnostic.severity(), Severity::Error);
    assert_eq!((diagnostic.line(), diagnostic.column()), (line, column));
    let span = diagnostic.span();
    assert_eq!(&text[span.start()..span.end()], culprit);
}

#[test]
fn places_count_lines_and_characters_in_any_kind_of_file() {
    let grammar =
        "mod g; // né\nskip r\"(?x) \\s\n  +\";\npub s = \"é\" \"😀\" itme;\nitem = \"a\";\n";
    for mark in ["", "\u{feff}"] {
        for line_break in ["\n", "\r\n"] {
            let text = format!("{mark}{grammar}").replace('\n', line_break);
            let error = Language::load(&text).unwrap_err();
            assert_place(&error, &text, "itme", 4, 17);
            assert_eq!(
                error.to_string(),
                "4:17: error: there is no rule or token `itme`; did you mean `item`?"
            );

            let file = format!("{mark}//! Größe\nll1::grammar! {{\n{grammar}}}\n");
            let file = file.replace('\n', line_break);
            let error = Loader::new().load_rust(&file).unwrap_err();
            assert_place(&error, &file, "itme", 6, 17);
        }
    }
}

#[test]
fn a_byte_order_mark_takes_no_column() {
    let text = "\u{feff}mod g; pub s = \"é\" t;";
    assert_place(&Language::load(text).unwrap_err(), text, "t", 1, 20);
}

#[test]
fn text_that_is_no_rust_token_has_a_place_too() {
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}mod g; // é\r\n\r\npub s = \"é\" (\"a\";\r\n");
        let error = Language::load(&text).unwrap_err();
        assert_eq!(
            error.to_string(),
            "3:13: error: a grammar is made of Rust's tokens, and this `(` is never closed"
        );
    }
}

/// Asserts that the only diagnostic is a note on this `line` that speaks of `subject`.
#[track_caller]
fn assert_note(language: &Language, line: usize, subject: &str) {
    let [note] = language.diagnostics() else {
        panic!("there is not one note: {:?}", language.diagnostics());
    };
    assert_eq!((note.severity(), note.line()), (Severity::Note, line));
    assert!(note.message().contains(subject), "{note}");
    assert!(note.message().contains("not run"), "{note}");
}

fn accepts(language: &Language, text: &str) -> bool {
    language.entry("s").unwrap().parse(text).is_ok()
}

#[test]
fn a_plain_action_gets_no_note() {
    let language = Language::load(r#"mod g; pub s -> u8 = "a" { panic!() };"#).unwrap();
    assert_eq!(language.diagnostics(), []);
    assert!(accepts(&language, "a"));
}

#[test]
fn a_try_action_gets_a_note_and_refuses_nothing() {
    let grammar = r#"mod g;
        token N = r"[0-9]+";
        pub s -> u8 = n:N try { n.parse()? }
            | "-" n:N try { n.parse()? };"#;
    let language = Language::load(grammar).unwrap();
    assert_note(&language, 3, "`try`");
    assert!(accepts(&language, "256"));
}

#[test]
fn a_condition_on_the_state_gets_a_note_unless_it_is_supplied() {
    let grammar = r#"mod g;
        state types: Vec<String>;
        token NAME = r"[a-z]+";
        #[when(types.iter().any(|name| name == @text))] token TYPE = r"[a-z]+";
        pub s = TYPE "*" | NAME "+";"#;
    let guessing = Language::load(grammar).unwrap();
    assert_note(&guessing, 4, "`#[when]`");
    assert!(accepts(&guessing, "a*") && accepts(&guessing, "a+"));

    let loader = Loader::new().condition("TYPE", |text| text == b"int");
    let supplied = loader.load(grammar).unwrap();
    assert_eq!(supplied.diagnostics(), []);
    assert!(accepts(&supplied, "int*") && accepts(&supplied, "a+"));
    assert!(!accepts(&supplied, "int+") && !accepts(&supplied, "a*"));
}

#[test]
fn an_extension_gets_a_note_unless_it_is_supplied() {
    let grammar = r#"mod g;
        #[extend(to_the_end)] token REST = "<";
        pub s = REST;"#;
    let unextended = Language::load(grammar).unwrap();
    assert_note(&unextended, 2, "`#[extend]`");
    assert!(accepts(&unextended, "<") && !accepts(&unextended, "<abc"));

    let loader = Loader::new().extension("REST", |_, rest| Some(rest.len()));
    let supplied = loader.load(grammar).unwrap();
    assert_eq!(supplied.diagnostics(), []);
    assert!(accepts(&supplied, "<abc"));
}

#[test]
fn an_external_lexer_gets_a_note_and_leaves_only_the_sets() {
    let grammar = r#"mod g;
        extern token Lexeme { "a" = Lexeme::A, "b" = Lexeme::B }
        pub s = "a"? "b";"#;
    let language = Language::load(grammar).unwrap();
    assert_note(&language, 2, "external lexer");
    assert!(language.entry("s").is_none());
    assert_eq!(language.grammar().first("s").unwrap().to_string(), "a b");
}

#[test]
fn a_function_for_a_token_that_needs_none_is_an_error() {
    let loader = Loader::new().condition("N", |_| true);
    let error = loader
        .load(r#"mod g; token N = "1"; pub s = N;"#)
        .unwrap_err();
    assert_eq!(
        error.diagnostics()[0].message(),
        "a function is supplied for `N`, but no token of that name has `#[when]`"
    );
}

#[test]
fn a_rust_file_may_have_a_shebang_and_is_not_taken_for_a_grammar() {
    let file = "#!/bin/run it's\nll1::grammar! { mod g; pub s = \"a\"; }";
    assert!(Loader::new().load_rust(file).is_ok());
    let error = Loader::new().load(file).unwrap_err();
    assert!(error.to_string().contains("`Loader::load_rust`"), "{error}");
}
