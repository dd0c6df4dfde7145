use crate::shape;

ll1::grammar! {
    mod arrows;
    state log: String;
    token ID = r"[a-z]";
    #[lookahead(*)]
    pub expr -> u32
        = "(" expr ** "," ")" "=>" expr { log.push('f'); 0 }
        | "(" inner:expr ++ "," ")" { log.push('p'); inner.iter().sum::<u32>() + 1 }
        | ID { log.push('x'); 0 };
}

#[test]
fn a_decision_reads_on_and_actions_run_once() {
    let mut log = String::new();
    assert_eq!(arrows::expr("((a),(b,c)=>d)", &mut log), Ok(2));
    assert_eq!(log, "xpxxxfp");
    assert_eq!(
        arrows::expr("(a,b)c", &mut log).unwrap_err().to_string(),
        "1:6: expected `=>` or end of input, found `c`"
    );
}

#[test]
fn nested_decisions_do_not_multiply_the_work() {
    let text = format!("{}a{}", "(".repeat(200), ")".repeat(200));
    assert_eq!(arrows::expr(&text, &mut String::new()), Ok(200));
    assert_eq!(arrows::expr::repair(&text[..text.len() - 1]).text(), text);
}

#[test]
fn no_sentence_is_lost_whichever_rule_made_the_call() {
    ll1::grammar! {
        #[lookahead(*)]
        mod g;
        pub s -> usize = "x" part "a" "b" | "y" part "b";
        part -> usize = all:"a"* { all.len() };
        pub ties -> (usize, usize, bool) = a:"a"* b:"a"* c:("b" { true } | "b" { false }) { (a.len(), b.len(), c) };
    }
    assert_eq!(["xaaab", "yaaab"].map(g::s), [Ok(2), Ok(3)]);
    assert_eq!(g::ties("aab"), Ok((2, 0, true)));
}

#[test]
fn work_past_the_limit_is_an_error_that_names_the_attribute() {
    ll1::grammar! {
        #[lookahead(*)] #[max_depth = 100000]
        mod g;
        pub s = "a" s s s | "a" s s | "a" s | "a";
    }
    let error = g::s::trace(&"a".repeat(2000)).error().cloned().unwrap();
    assert!(
        error.kind() == ll1::ErrorKind::TooAmbiguous && error.message().contains("#[lookahead(*)]"),
        "{error}"
    );
}

#[test]
fn operands_take_levels_and_optional_ends() {
    ll1::grammar! {
        mod g;
        skip " ";
        token N = r"[a-z]";
        pub e -> String
            = #[left(1)] a:e "AND" b:e { format!("({a}&{b})") }
            | #[nonassoc(2)] a:e ".." b:e? { format!("({a}..{})", b.unwrap_or_default()) }
            | #[left(3)] a:e "BETWEEN" b:#[level(4)] e "AND" c:e { format!("({a}<{b},{c}>)") }
            | #[left(3)] a:e "LIKE" b:e c:("ESCAPE" e)? { format!("({a}~{b}/{})", c.unwrap_or_default()) }
            | #[left(4)] a:e "+" b:e { format!("({a}+{b})") }
            | #[prefix(0)] "RETURN" a:e? { format!("(^{})", a.unwrap_or_default()) }
            | n:N { n.into() };
        pub pair -> (String, String) = target "AND" e;
        target -> String = #[level(2)] e;
    }
    let cases = [
        ("a BETWEEN b + c AND d + e AND f", "((a<(b+c),(d+e)>)&f)"),
        (
            "a LIKE b + c ESCAPE d + e LIKE f AND g",
            "(((a~(b+c)/(d+e))~f/)&g)",
        ),
        ("a .. AND b .. c + d", "((a..)&(b..(c+d)))"),
        ("a + RETURN b AND RETURN", "(a+(^(b&(^))))"),
    ];
    for (text, value) in cases {
        assert_eq!(
            (g::e(text).unwrap().as_str(), g::e::tree(text).errors()),
            (value, &[][..])
        );
    }
    assert_eq!(g::e("a .. b .. c").unwrap_err().column(), 8);
    assert_eq!(
        g::pair("a + b AND c AND d"),
        Ok(("(a+b)".into(), "(c&d)".into()))
    );
}

#[test]
fn factoring_sees_through_equal_repetitions() {
    ll1::grammar! {
        mod g;
        #[left_factor]
        pub item -> usize = f | s;
        f -> usize = marks:"#"* "fn" { marks.len() };
        s -> usize = inner;
        inner -> usize = marks:"#"* "struct" { 10 * marks.len() };
    }
    assert_eq!(["##fn", "###struct"].map(g::item), [Ok(2), Ok(30)]);
    assert_eq!(
        shape(g::item::tree("#struct").root()),
        "item(s(inner(# struct)))"
    );
}

#[test]
fn rows_that_factoring_cannot_join_parse_flat() {
    ll1::grammar! {
        #[left_factor] #[lookahead(*)]
        mod g;
        pub dots = "."* "x" | "."+;
        pub names = ("x" ",")* "*" "x" | "x" ("," "x")*;
        pub chain = (e "=")* e;
        pub block = "{" (e ";")* e? "}";
        e = "x" | "(" e ")";
    }
    let row = |item: &str, end: &str| item.repeat(20_000) + end;
    let results = [
        g::dots(&row(".", "")),
        g::names(&row("x,", "*x")),
        g::chain(&row("(x)=", "x")),
        g::block(&format!("{{{}", row("x;", "x}"))),
    ];
    assert_eq!(results, [Ok(()), Ok(()), Ok(()), Ok(())]);
}
