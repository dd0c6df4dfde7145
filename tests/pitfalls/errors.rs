#[test]
fn only_the_tokens_that_fit_are_expected() {
    ll1::grammar! {
        mod g;
        skip " ";
        token WORD = r"[a-z]+";
        pub s = word ";" | "(" word ")" | "for" word "in";
        word = WORD "!"?;
    }
    let expected = |text| {
        g::s(text)
            .unwrap_err()
            .expected()
            .iter()
            .map(|terminal| terminal.name())
            .collect::<Vec<_>>()
    };
    assert_eq!(expected("x!"), [";"]);
    assert_eq!(expected("x )"), [";", "!"]);
}

#[test]
fn tokens_are_named_as_typed() {
    ll1::grammar! { mod g; token HEX = r"0x[0-9a-f]+"; #[name = "a word"] token W = r"[g-z]+"; pub s = "\\" | "\"" | "\n" | HEX | W; }
    assert_eq!(
        g::s("").unwrap_err().message(),
        r#"expected HEX, a word, `\`, `"` or `\n`, found end of input"#
    );
}

#[test]
fn an_unknown_character_is_one_error() {
    ll1::grammar! { mod g; skip " "; token NUM = r"[0-9]+"; pub sum = NUM ++ "+"; }
    let repair = g::sum::repair("22 § + 3");
    let errors: Vec<String> = repair
        .errors()
        .iter()
        .map(|error| format!("{error}; {}", error.fix().unwrap()))
        .collect();
    assert_eq!(
        errors,
        ["1:4: expected `+` or end of input, found `§`; delete `§`"]
    );
    assert_eq!(
        g::sum::tree("22 § + 3")
            .leaves()
            .filter(|leaf| leaf.token() == Some(g::Token::NUM))
            .count(),
        2
    );
}
