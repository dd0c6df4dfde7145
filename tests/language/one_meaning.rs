//! Cases in which a fast path, a profile or a tool could give another result than the plain parser.
//! CI runs them in both profiles.

use ll1::ErrorKind;

#[test]
fn no_action_runs_in_a_decision_whose_text_has_an_error() {
    ll1::grammar! {
        mod g;
        state bytes: Vec<String>;
        skip " ";
        token N = r"[0-9]+";
        #[lookahead(*)]
        pub s = "(" byte ")" "a" | "(" N ++ "," ")" "b";
        byte -> u8 = n:N try { bytes.push(n.into()); n.parse()? };
    }
    let mut bytes = Vec::new();
    let error = g::s("(999 1) a", &mut bytes).unwrap_err();
    assert_eq!(error.to_string(), "1:6: expected `)` or `,`, found `1`");
    assert_eq!(bytes, [""; 0]);

    let error = g::s("(999) a", &mut bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Action);
    assert_eq!(bytes, ["999"]);
}

#[test]
fn a_decision_sees_the_conditions_as_they_are_before_its_actions() {
    ll1::grammar! {
        mod g;
        state types: Vec<String>;
        skip " ";
        token ID = r"[A-Za-z]+";
        #[when(types.iter().any(|name| name == @text))]
        token TYPE = r"[A-Za-z]+";
        #[lookahead(*)]
        pub s -> &str
            = "let" new "=" TYPE "*" ";" { "type" }
            | "let" ID "=" ID "*" ID ";" { "product" };
        new = name:ID { types.push(name.into()) };
    }
    let error = g::s("let T = T * ;", &mut Vec::new()).unwrap_err();
    assert_eq!(error.to_string(), "1:13: expected ID, found `;`");
    assert_eq!(g::s("let T = T * T;", &mut Vec::new()), Ok("product"));
    assert_eq!(g::s("let T = U * ;", &mut vec!["U".into()]), Ok("type"));
}

#[test]
fn a_tool_that_must_guess_a_condition_follows_the_order_of_the_alternatives() {
    ll1::grammar! {
        #[lookahead(*)]
        mod g;
        state types: Vec<String>;
        skip " ";
        token NAME = r"[a-z]+";
        #[when(types.iter().any(|name| name == @text))]
        token TYPE = r"[a-z]+";
        pub declaration = specifier name? ";";
        specifier = "struct" name | TYPE;
        name = NAME | TYPE;
    }
    let tree = g::declaration::tree("struct s x;");
    let tokens: Vec<g::Token> = tree
        .leaves()
        .filter(|leaf| !leaf.is_trivia())
        .filter_map(|leaf| leaf.token())
        .collect();
    assert_eq!(tokens[1..3], [g::Token::NAME, g::Token::NAME]);
    assert_eq!(tree.errors(), []);
}

#[test]
fn a_contextual_keyword_is_read_alike_whoever_calls_its_rule() {
    ll1::grammar! {
        mod g;
        skip " ";
        token ID = r"[a-z]+";
        #[contextual] "let";
        #[lookahead(*)]
        pub line -> &str = a:statement "!" { a } | a:statement "?" { a };
        pub statement -> &str = "let" ID { "declaration" } | ID "." ID { "field" };
    }
    assert_eq!(g::line("let.x!"), Ok("field"));
    assert_eq!(g::statement("let.x"), Ok("field"));
    assert_eq!(g::statement("let x"), Ok("declaration"));
    assert_eq!(g::statement::tree("let.x").errors(), []);
}

#[cfg(feature = "stacker")]
#[test]
fn with_stacker_every_tool_runs_on_a_tiny_thread() {
    ll1::grammar! { mod g; pub s = "(" s ")" | "x"; }
    let text = format!("{}x{}", "(".repeat(250), ")".repeat(250));
    let job = move || {
        let broken = &text[..text.len() - 1];
        assert_eq!(g::s::tree(&text).errors(), []);
        assert_eq!(g::s::repair(broken).text(), text);
        assert_eq!(g::s::complete(broken, broken.len()), [g::Token::RParen]);
        assert_eq!(g::s::prefix(&text), Ok(((), "")));
    };
    let thread = std::thread::Builder::new().stack_size(16 << 10).spawn(job);
    thread.unwrap().join().unwrap();
}

#[test]
fn a_span_that_ends_with_the_last_newline_is_the_same_in_every_entry() {
    ll1::grammar! {
        mod g;
        indentation NEWLINE, INDENT, DEDENT;
        skip r" |#.*";
        pub line -> String = "a" NEWLINE { @text.into() };
    }
    let text = "a #c";
    assert_eq!(g::line(text).unwrap(), text);
    assert_eq!(g::line::prefix(text).unwrap().0, text);
    let mut stream = g::line::stream();
    stream.push(text.as_bytes());
    stream.finish();
    assert_eq!(stream.next_item(), Ok(Some(text.into())));
}
