//! Grammars under `#[lookahead(*)]` that match one text in many ways.
//!
//! The work of a parse is metered, and its limit grows in step with the input. So a long text that
//! is accepted has been parsed in linear time.

use ll1::ErrorKind;

/// Checks that the typed parser, `prefix` and `tree` of a rule all accept a text.
macro_rules! assert_accepted {
    ($module:ident :: $rule:ident, $text:expr) => {{
        let text: &str = &$text;
        let text = text.trim_end();
        assert_eq!($module::$rule(text).err(), None);
        assert_eq!($module::$rule::prefix(text).map(|(_, rest)| rest), Ok(""));
        assert_eq!($module::$rule::tree(text).errors(), []);
    }};
}

#[test]
fn a_list_of_lists_with_optional_terminators_is_linear() {
    ll1::grammar! {
        #[lookahead(*)] #[max_work = 100]
        mod g;
        skip " ";
        token ID = r"[a-z]+";
        pub file -> Vec<usize> = batch*;
        batch -> usize = all:statement+ "go"* { all.len() };
        statement = "select" ID ";"?;
    }
    let text = "select a; ".repeat(20_000);
    assert_eq!(g::file(&text), Ok(vec![20_000]));
    assert_eq!(g::file("select a select b go go select c"), Ok(vec![2, 1]));
    assert_accepted!(g::file, text);
}

#[test]
fn lists_three_deep_are_linear() {
    ll1::grammar! {
        #[lookahead(*)] #[max_work = 200]
        mod g;
        pub s -> Vec<Vec<usize>> = list+ ";";
        list -> Vec<usize> = item+;
        item -> usize = all:"x"+ { all.len() };
    }
    let text = "x".repeat(50_000) + ";";
    assert_eq!(g::s(&text), Ok(vec![vec![50_000]]));
    assert_accepted!(g::s, text);
}

#[test]
fn phrases_with_nothing_between_them_are_linear() {
    ll1::grammar! {
        #[lookahead(*)] #[max_work = 100]
        mod g;
        skip " ";
        token ID = r"[a-z]+";
        pub text = phrase* ".";
        phrase = ID+;
    }
    assert_accepted!(g::text, "a ".repeat(50_000) + ".");
}

#[test]
fn a_chain_that_may_change_its_rule_at_any_link_is_linear() {
    ll1::grammar! {
        #[lookahead(*)] #[max_depth = 100000] #[max_work = 200]
        mod g;
        pub p = s "!" | t;
        s = "a" s | "x";
        t = "a" t | "a" s "?" | "x";
    }
    for end in ["x!", "x", "x?"] {
        assert_accepted!(g::p, "a".repeat(20_000) + end);
    }
}

#[test]
fn a_text_with_ever_more_readings_ends_at_the_limit() {
    ll1::grammar! {
        #[lookahead(*)] #[max_depth = 100000] #[max_work = 50]
        mod g;
        pub inline = "*" inline+ "*" | "t" | "*";
    }
    let text = "*".repeat(2001);
    let errors = [
        g::inline(&text).unwrap_err(),
        g::inline::prefix(&text).unwrap_err(),
        g::inline::tree(&text).errors()[0].clone(),
        g::inline::repair(&text).errors()[0].clone(),
        g::inline::trace(&text).error().unwrap().clone(),
    ];
    for error in errors {
        assert_eq!(error.kind(), ErrorKind::TooAmbiguous, "{error}");
        assert!(error.message().contains("`inline`"), "{error}");
        assert!(error.message().contains("`#[max_work = 50]`"), "{error}");
    }
    assert_eq!(g::inline::tree(&text).root().text(), text);
    assert_eq!(g::inline::repair(&text).text(), text);
    assert_eq!(g::inline::repair(&text).errors()[0].fix(), None);
    assert_eq!(g::inline("***"), Ok(()));
}

#[test]
fn a_stream_ends_at_the_limit_wherever_its_pieces_end() {
    let source = r#"#[left_recursive] #[lookahead(*)] mod g; pub s = s s | "a";"#;
    let language = ll1_interpreter::Language::load(source).unwrap();
    for size in [1, 7, 400] {
        let mut stream = language.entry("s").unwrap().stream();
        for piece in [b'a'; 400].chunks(size) {
            stream.push(piece);
            _ = stream.next_item();
        }
        stream.finish();
        let error = stream.next_item().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TooAmbiguous, "{error}");
    }
}

#[test]
fn a_higher_limit_takes_a_text_that_a_lower_one_refuses() {
    ll1::grammar! {
        #[lookahead(*)] #[max_work = 5]
        mod low;
        pub s = "a" s s | "a" s | "a";
    }
    ll1::grammar! {
        #[lookahead(*)] #[max_work = 100000]
        mod high;
        pub s = "a" s s | "a" s | "a";
    }
    let text = "a".repeat(100);
    assert_eq!(low::s(&text).unwrap_err().kind(), ErrorKind::TooAmbiguous);
    assert_accepted!(high::s, text);
}

#[test]
fn an_action_in_the_loop_of_a_long_decision_does_not_start_it_again() {
    ll1::grammar! {
        #[lookahead(*)] #[max_work = 100]
        mod g;
        state count: usize;
        skip " ";
        token ID = r"[a-z]+";
        #[when(*count == usize::MAX)]
        token TYPE = r"[a-z]+";
        pub s = item* "!" | item* "?" | TYPE;
        item = ID ID? "," { *count += 1 };
    }
    let mut count = 0;
    assert_eq!(g::s(&("a b, ".repeat(20_000) + "?"), &mut count), Ok(()));
    assert_eq!(count, 20_000);
}

#[test]
fn an_error_stands_at_the_first_token_whose_condition_fails() {
    ll1::grammar! {
        mod g;
        state types: Vec<String>;
        skip " ";
        token ID = r"[a-z]+";
        #[when(types.iter().any(|name| name == @text))]
        token TYPE = r"[a-z]+";
        #[lookahead(*)]
        pub s = "(" TYPE+ ")" "!" | "(" TYPE+ ")" "?" ID;
    }
    let error = g::s("( x ) )", &mut Vec::new()).unwrap_err();
    assert_eq!(error.span(), ll1::Span::new(2, 3), "{error}");
}

#[test]
fn a_rival_that_nests_too_deeply_and_loses_is_no_error() {
    ll1::grammar! {
        #[lookahead(*)]
        mod g;
        skip " ";
        token ID = r"[a-z]+";
        pub list = "[" comparison ** "," "]";
        comparison = term ("<" term)?;
        term = ID ("<" type ++ "," ">")?;
        type = ID ("<" type ++ "," ">")?;
    }
    let text = format!("[{}]", ["a < b"; 300].join(", "));
    assert_accepted!(g::list, text);
    let mut stream = g::list::stream();
    stream.push(text.as_bytes());
    stream.finish();
    assert_eq!(stream.next_item(), Ok(Some(())));
}

#[test]
fn a_rival_that_nests_too_deeply_and_wins_is_an_error_in_every_tool() {
    ll1::grammar! {
        #[lookahead(*)] #[max_depth = 10]
        mod g;
        pub s = "("* ")"* "!" | pair "?";
        pair = "(" pair? ")";
    }
    let source = r#"#[lookahead(*)] #[max_depth = 10] mod g;
        pub s = "("* ")"* "!" | pair "?"; pair = "(" pair? ")";"#;
    let language = ll1_interpreter::Language::load(source).unwrap();
    let brackets = "(".repeat(20) + &")".repeat(20);
    assert_accepted!(g::s, brackets.clone() + "!");

    let text = brackets + "?";
    let error = g::s(&text).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooDeep);
    assert_eq!(g::s::prefix(&text).unwrap_err(), error);
    assert_eq!(g::s::tree(&text).errors()[0], error);
    assert_eq!(g::s::repair(&text).errors()[0], error);
    let loaded = language.entry("s").unwrap().parse(&text);
    assert_eq!(loaded.unwrap_err().to_string(), error.to_string());
}

#[test]
fn the_tools_find_the_end_of_a_here_document_that_a_state_names() {
    ll1::grammar! {
        mod g;
        state end: String;
        skip r"[ \n]+";
        token ID = r"[a-z]+";
        #[push(document)]
        token OPEN = r"<<[A-Z]+\n";
        mode document {
            token LINE = r"[^\n]*\n";
            #[pop] #[when(@text.trim() == *end)]
            token END = r"[^\n]*\n";
        }
        pub file = (ID "=" document)*;
        document = open LINE* END;
        open = text:OPEN { *end = text[2..].trim().into() };
    }
    let text = "a = <<EOF\none\nTWO\nEOF\nb = <<X\nX\n";
    assert_eq!(g::file(text, &mut String::new()), Ok(()));
    assert_eq!(g::file::tree(text).errors(), []);
    assert_eq!(g::file::repair(text).text(), text);
}
