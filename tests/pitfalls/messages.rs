//! What the errors and warnings about a grammar offer.

/// The errors, or else the warnings. Unless the grammar has a `mod` line, it gets blanks, `ID` and `N`.
fn messages(rules: &str) -> Vec<String> {
    let start = if rules.contains("mod g;") {
        ""
    } else {
        r#"mod g; skip " "; #[allow(unused)] token ID = r"[a-z]+"; #[allow(unused)] token N = r"[0-9]+";"#
    };
    ll1_generator::with_checked(format!("{start} {rules}").parse().unwrap(), |_, report| {
        let shown = if report.errors.is_empty() {
            &report.warnings
        } else {
            &report.errors
        };
        shown.iter().map(|it| it.message.clone()).collect()
    })
}

/// Each grammar has one message, which holds that text.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (rules, text) in cases {
        let found = messages(rules);
        assert!(
            found.len() == 1 && found[0].contains(text),
            "{rules}\n{found:#?}"
        );
    }
}

fn keywords(count: u8) -> String {
    (0..count)
        .map(|index| {
            format!(
                " | \"k{}{}\"",
                char::from(b'a' + index / 26),
                char::from(b'a' + index % 26)
            )
        })
        .collect()
}

#[test]
fn tokens() {
    check(&[
        (
            r#"mod g; skip r"\s+"; token ID = r"[a-z]+"; pub s = (ID+) **? "\n";"#,
            r#"` \n`, so the "\n" in it is never seen; for the blanks, write skip r"[ \t\r]+";"#,
        ),
        (
            r#"mod g; skip r"\s+"; token NL = r"\n"; pub s = NL;"#,
            r#"help: for the blanks, write skip r"[ \t\r]+";"#,
        ),
        (
            r#"skip r"^\*.*"; pub s = ID;"#,
            r"write `\A` if that is meant, or `(?m)^`",
        ),
        (
            r#"mode main { #[push(b)] "("; } mode b { #[pop] ")"; } pub s = "(" ID ")";"#,
            "`ID` cannot be scanned here",
        ),
        (
            r#"token WORD = r"[a-z_]+"; pub s = ID ":" WORD;"#,
            "write #[contextual] before each",
        ),
        (
            r#"#[contextual] token A = r"A+"; #[contextual] token B = r"[AB]+"; pub s = A | B;"#,
            "`A` and `B` tie",
        ),
        (
            r#"token X = r"[A-Z&&0-9]*|X+"; pub s = X;"#,
            "matches the empty text",
        ),
        (
            r#"pub t = ID ("<" t ">")? | N ">>" N;"#,
            r#"write `#[contextual] ">>";`"#,
        ),
        (
            r#"token A = r"(?&DIGT)"; fragment DIGIT = r"X"; pub s = A;"#,
            "did you mean `DIGIT`?",
        ),
        (
            r#"token A = r"(?&B)"; fragment B = r"X(?&B)?"; pub s = A;"#,
            "uses itself",
        ),
        (
            r#"token A = r"X(?=YZ)"; pub s = A;"#,
            "looks at one character",
        ),
        (r#"token A = r"(?<=X)Y"; pub s = A;"#, "cannot look behind"),
        (
            r#"#[contextual] skip "\t"; pub s = ID;"#,
            "no rule takes a skipped token",
        ),
        (
            "pub s = ID INDENT;",
            "declare `indentation NEWLINE, INDENT, DEDENT;`",
        ),
    ]);
}

#[test]
fn conflicts() {
    let names = format!(r#"name = ID{}; pub p = (name ".")? name;"#, keywords(60));
    check(&[
        (
            r#"#[left_factor] pub s = "."* ID | "."+;"#,
            "write #[lookahead(*)] before `s`",
        ),
        (
            r#"pub s = ID ("," ID)* ","?;"#,
            "`ID ++? \",\"`\nhelp: or, to choose by the next 2 tokens",
        ),
        (
            &names,
            "write #[lookahead(2)] before `p`\nhelp: or, to let a keyword be a name",
        ),
        (
            r#"pub e = #[left(1)] e "+" e | #[left(2)] e "*" e | "|" ID "|" e | ID;"#,
            r#"write #[prefix(0)] "|" ID "|" e"#,
        ),
        (
            r#"pub e = #[left(2)] e "LIKE" e | #[left(2)] e "LIKE" e "ESCAPE" e | ID;"#,
            r#"`e "LIKE" e ("ESCAPE" e)?`"#,
        ),
        (
            r#"pub e = #[left(1)] e "AND" e | #[left(2)] e "IN" e "AND" e | ID;"#,
            r#"`e "IN" #[level(2)] e "AND" e`"#,
        ),
        (
            r#"#[left_factor] pub s = "[" (e ":" e | ID ":=" e | e) "]"; e = #[prefix(1)] "-" e | ID | "(" e ")";"#,
            "by `e \":\" e | e`, it goes on: x ]",
        ),
        (r#"token NL = "\n"; pub s = ID **? NL+;"#, "`ID **? (NL+)`"),
        (r#"pub s = "rgb" N{3};"#, "`{3}` is an action here"),
        (
            "pub s = #[level(1)] t; t = ID;",
            "this rule has no operators",
        ),
    ]);
}

#[test]
fn greedy_is_offered_only_where_it_has_been_checked() {
    let names = format!(
        r#"name = ID{}; pub p = (name ".")? name; pub q = q "x";"#,
        keywords(60)
    );
    for rules in [&names, r#"pub s = "a"* "a"*;"#] {
        assert!(
            messages(rules)
                .iter()
                .all(|message| !message.contains("#[greedy]")),
            "{rules}"
        );
    }
}

#[test]
fn unrelated_conflicts_are_not_blamed_on_one_question_mark() {
    let found = messages(
        r#"pub s = "FROM" (a | b) ("WHERE" ID)? ("WINDOW" ID "AS")?; a = ID "WINDOW"?; b = "(" ID ")" "WINDOW"?;"#,
    );
    assert!(
        found.len() == 2
            && found
                .iter()
                .all(|message| !message.contains("WHERE\" ID)?` can match")),
        "{found:#?}"
    );
}

#[test]
fn each_of_many_errors_has_its_fix_and_the_first_sums_them_up() {
    let rule = |index: usize| match index % 3 {
        0 => format!(r#"pub r{index} = r{index} "+" | ID;"#),
        1 => format!(r#"pub r{index} = ID "a" | ID "b";"#),
        _ => format!(
            r#"pub r{index} = ("(" r{} ")" "=")* "(" ID ")";"#,
            index - 2
        ),
    };
    let found = messages(&(0..150).map(rule).collect::<String>());
    let fixes = [
        "write #[left_recursive]",
        "write #[left_factor]",
        "write #[lookahead(",
    ];
    assert_eq!(
        fixes.map(|fix| found.iter().filter(|message| message.contains(fix)).count()),
        [50; 3]
    );
    assert!(
        found[0].contains("#[left_recursive] mends 50\n")
            && found[0].ends_with("#[left_recursive] #[lookahead(*)] mends all"),
        "{}",
        found[0]
    );
}

#[test]
fn a_little_lookahead_beats_much_factoring() {
    let size = |attributes: &str| {
        let rules = format!(
            r#"mod g; token ID = r"[a-z]+"; {attributes} pub s = e "PRECEDING" | "kaa" "ROW";
            e = #[left(1)] e "+" e | name; name = ID{};"#,
            keywords(80)
        );
        assert!(
            ll1_generator::is_sound(rules.parse().unwrap()),
            "{attributes}"
        );
        ll1_generator::grammar(rules.parse().unwrap(), Default::default())
            .to_string()
            .len()
    };
    assert!(size("#[left_factor] #[lookahead(2)]") < size("#[lookahead(2)]") * 11 / 10);
}

#[test]
fn a_rule_documents_how_far_it_looks() {
    let rules = r#"mod g; #[lookahead(*)] pub s = "a" "b" | "a" "c" | "d"+ "e" | "d"+;"#;
    let code = ll1_generator::grammar(rules.parse().unwrap(), Default::default()).to_string();
    assert!(
        code.contains(r#"LOOKAHEAD in s: 2 tokens\n    on  \"a\""#)
            && code.contains(r#"as far as it takes\n    on  \"d\""#)
    );
}

#[test]
fn a_repetition_before_a_separator_is_told_of_parentheses() {
    check(&[
        (r#"pub s = ID+ ++ ",";"#, "`(a+) ++ "),
        (r#"pub s = ID* ** ",";"#, "`(a+) ++ "),
    ]);
}

#[test]
fn levels_are_offered_for_operators_in_other_rules() {
    let operators = r#"add = e "+" e; mul = e "*" e;"#;
    let help = "in `e`, replace `add` and `mul` with the alternatives below";
    check(&[
        (&format!("pub e = add | mul | N; {operators}"), help),
        (&format!("{operators} pub e = add | mul | N;"), help),
        (
            &format!("#[left_recursive] pub e = add | mul | N; {operators}"),
            help,
        ),
        (
            &format!("#[lookahead(*)] pub e = add | mul | N; {operators}"),
            help,
        ),
        (
            r#"pub e = #[left(1)] e "+" e | #[left(2)] e "*" e | neg | N; neg = "-" e;"#,
            "\n  | #[prefix(3)] \"-\" e",
        ),
    ]);
}

#[test]
fn recursion_into_a_rule_with_operators_is_blamed_on_the_alternative_that_lacks_a_level() {
    let rules = r#"#[left_recursive] pub e = #[left(1)] e "+" e | call | "x"; call = e "(" ")";"#;
    check(&[
        (rules, "e → call → e\n  e = call\n  call = e \"(\" \")\"\n"),
        (rules, "\n  | #[postfix(2)] e \"(\" \")\""),
    ]);
}

#[test]
fn a_promise_to_mend_all_errors_tells_of_the_ambiguities_among_them() {
    let unambiguous = r#"pub a = ID "=" | ID "("; pub b = b "x" | "y"; pub c = "c"? "c";"#;
    let first_error = |rules: &str| messages(&format!("{unambiguous} {rules}")).remove(0);

    let ambiguous = first_error(
        r#"pub s = "if" s ("else" s)? | N; pub e = add | mul | N; add = e "+" e; mul = e "*" e;"#,
    );
    let note = "note: at least 2 of these 5 errors are true ambiguities, \
                and #[lookahead(*)] would read\n  \
                in `e`, `0 * 0 + 0` as `0 * (0 + 0)`\n  \
                in `s`, `if if 0 • else 0` with the optional part\n";
    assert!(
        ambiguous.contains(note) && ambiguous.ends_with("mends all"),
        "{ambiguous}"
    );

    let bounded = first_error(r#"pub d = "d" | "d" N;"#);
    assert!(
        bounded.contains("none of these 4 errors is an ambiguity"),
        "{bounded}"
    );
    let unbounded = first_error(r#"pub d = N* "!" | N+ "?";"#);
    assert!(
        unbounded.contains("no ambiguous text was found"),
        "{unbounded}"
    );
}

#[test]
fn tokens_that_tie_behind_a_common_start_get_one_help_that_works() {
    let path = r#"token PATH = r"[a-z/]+";"#;
    let both = r#"#[contextual] ID, PATH;"#;
    let priority = r#"#[contextual] ID, PATH; #[priority = 1] PATH;"#;
    let imports = r#"pub s = "import" PATH ";" | "import" ID "from" PATH ";";"#;
    for (rules, help, attributes) in [
        (
            imports.to_string(),
            "write #[contextual] before each and #[lookahead(3)] before `s`",
            format!("{both} #[lookahead(3)]"),
        ),
        (
            format!("#[left_factor] {imports}"),
            "#[priority = 1] before `PATH` and #[lookahead(3)] before `s`",
            format!("{priority} #[lookahead(3)]"),
        ),
        (
            r#"pub s = "import" (PATH ";" | ID "from" PATH ";");"#.to_string(),
            "#[priority = 1] before `PATH` and #[lookahead(2)] before `s`",
            format!("{priority} #[lookahead(2)]"),
        ),
        (
            r#"pub s = "import"+ PATH ";" | "import"+ ID "from" PATH ";";"#.to_string(),
            "#[lookahead(*)] before `s`\n  a contextual pattern wins over a keyword, \
             so also declare #[when(true)] \"import\";",
            format!(r#"{priority} #[when(true)] "import"; #[lookahead(*)]"#),
        ),
    ] {
        check(&[(&format!("{path} {rules}"), help)]);
        let fixed =
            format!(r#"mod g; skip " "; token ID = r"[a-z]+"; {path} {attributes} {rules}"#);
        assert_eq!(messages(&fixed), [""; 0], "{fixed}");
        let language = ll1_interpreter::Language::load(&fixed).unwrap();
        let entry = language.entry("s").unwrap();
        for text in [
            "import a;",
            "import a/b;",
            "import a from b;",
            "import a from b/c;",
        ] {
            assert_eq!(entry.parse(text), Ok(()), "{fixed}\n{text}");
        }
        assert!(entry.parse("import a/b from c;").is_err(), "{fixed}");
    }
    check(&[(&format!("{path} pub s = PATH | ID;"), "change one of them")]);
}

#[test]
fn the_last_mode_within_the_limit_can_be_reopened() {
    let modes = |count: usize| {
        let blocks: String = (1..count)
            .map(|index| format!("mode m{index} {{ }}"))
            .collect();
        messages(&format!(
            r#"#[allow(unused)] mod g; {blocks} mode m1 {{ }} pub s = "a";"#
        ))
    };
    assert_eq!(modes(200), [""; 0]);
    assert_eq!(modes(201), ["this mode is past the limit of 200 modes"]);
}

#[test]
fn an_example_with_a_long_start_shows_the_end_of_that_start() {
    let doubling: String = (0..13)
        .map(|index| format!("r{index} = r{0} r{0};", index + 1))
        .collect();
    let rules = format!(r#"pub s = r0 "[" t; t = "(" "a"? "a"; {doubling} r13 = "+";"#);
    check(&[(&rules, "+ + [ ( • a a")]);
}

#[test]
fn the_users_own_text_is_quoted_unchanged() {
    check(&[(
        r#"pub s = "with another" | t; t = "with another";"#,
        r#"would be read by `"with another"`"#,
    )]);
}

#[test]
fn a_keyword_of_any_length_can_be_contextual() {
    let rules = |names: &str| format!(r#"name = ID | {names}; pub p = (name ".")? name;"#);
    check(&[(&rules(r#""a" | "b""#), r#"declare #[contextual] "a", "b";"#)]);
    let signs = messages(&rules(r#""+" | "-""#));
    assert!(
        signs.len() == 1 && !signs[0].contains("#[contextual]"),
        "{signs:?}"
    );
}
