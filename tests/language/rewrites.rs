use crate::shape;

ll1::grammar! {
    mod operators;
    token N = r"[a-z]";
    pub e -> String
        = #[right(1)] a:e "?" b:e ":" c:e { format!("({a}?{b}:{c})") }
        | #[prefix(2)] "~" a:e { format!("(~{a})") }
        | #[nonassoc(3)] a:e op:("<" | ">") b:e { format!("({a}{op}{b})") }
        | #[left(4)] a:e "+" b:e { format!("({a}+{b})") }
        | #[left(4)] a:e "-" b:e { format!("({a}-{b})") }
        | #[prefix(5)] "-" a:e { format!("(-{a})") }
        | #[right(6)] a:e "^" b:e { format!("({a}^{b})") }
        | #[postfix(7)] e "!" { format!("<{}>", @text) }
        | #[postfix(7)] f:e "(" all:e ** "," ")" { format!("{f}[{}]", all.join(",")) }
        | n:N { n.into() };
}

#[test]
fn levels_and_associativity() {
    let cases = [
        ("a-b+c", "((a-b)+c)"),
        ("a^b^c", "(a^(b^c))"),
        ("-a^b+c", "((-(a^b))+c)"),
        ("a^-b^c", "(a^(-(b^c)))"),
        ("a+~b+c<d", "(a+(~((b+c)<d)))"),
        ("a?b?c:d:e?f:g", "(a?(b?c:d):(e?f:g))"),
        ("-f(a,b+c)(d)", "(-f[a,(b+c)][d])"),
        ("a+f(b)!!", "(a+<f(b)!!>)"),
        ("a<b?c<d:e", "((a<b)?(c<d):e)"),
    ];
    cases
        .into_iter()
        .for_each(|(text, value)| assert_eq!(operators::e(text).unwrap(), value));
    assert_eq!(
        shape(operators::e::tree("a-b^c-d").root()),
        "e(e(e(a) - e(e(b) ^ e(c))) - e(d))"
    );
}

#[test]
fn a_nonassociative_operator_does_not_chain() {
    let error = operators::e("a<b+c>d").unwrap_err();
    let expected: Vec<&str> = error
        .expected()
        .iter()
        .map(|terminal| terminal.name())
        .collect();
    assert_eq!(
        (error.column(), expected),
        (6, vec!["?", "+", "-", "^", "!", "(", "$"])
    );
}

#[test]
fn the_two_engines_agree_on_every_short_text_of_operators() {
    let alphabet = ["a", "<", "+", "-", "~", "^", "!"];
    let mut sentences = 0;
    for number in 0..alphabet.len().pow(5) {
        let text: String = (0..5)
            .map(|place| alphabet[number / alphabet.len().pow(place) % alphabet.len()])
            .chain(["a"])
            .collect();
        let result = operators::e(&text);
        assert!(
            result
                .as_ref()
                .err()
                .is_none_or(|error| error.message().starts_with("expected")),
            "{text}"
        );
        assert!(
            result.is_err() || operators::e::tree(&text).errors().is_empty(),
            "{text}"
        );
        sentences += usize::from(result.is_ok());
    }
    assert!(sentences > 100);
}

#[test]
fn left_recursion_keeps_spans_inherited_attributes_and_the_order_of_actions() {
    ll1::grammar! {
        mod g;
        state log: Vec<String>;
        skip " ";
        token N = r"[0-9]";
        #[left_recursive]
        pub list[base: u32] -> u32
            = a:list[base] { log.push(format!("after {}", @text)) } "," n:N try { log.push(@text.into()); a * base + n.parse::<u32>()? }
            | { 0 };
    }
    let mut log = Vec::new();
    assert_eq!(g::list(" ,1 ,2 ", &mut log, 7), Ok(9));
    assert_eq!(log, ["after ", ",1", "after ,1", ",1 ,2"]);
}

#[test]
fn factoring_through_optional_parts_lists_and_groups_keeps_their_types() {
    ll1::grammar! {
        mod g;
        #[left_factor]
        pub s -> usize
            = a:("a" { 1u8 })? b:"b"* "x" { a.iter().len() + b.len() }
            | c:("a" { None } | "b" { Some("b") }) "y" { c.map_or(10, |text| text.len() + 10) }
            | "x" "z" { 20 };
    }
    assert_eq!(
        ["abbx", "x", "ay", "by", "xz"].map(|text| g::s(text).unwrap()),
        [3, 0, 10, 11, 20]
    );
}

#[test]
fn factoring_through_a_rule_with_operators_or_attributes() {
    ll1::grammar! {
        mod g;
        token N = r"[a-z]";
        #[left_factor]
        pub statement -> String = n:N "=" e:e { format!("{n} := {e}") } | e;
        e -> String = #[left(1)] a:e "+" b:e { format!("({a}+{b})") } | #[left(2)] a:e "*" b:e { format!("({a}*{b})") } | n:N { n.into() };
        #[left_factor]
        pub scaled -> usize = times[2] | N "!" { 0 };
        times[factor: usize] -> usize = all:N+ { all.len() * factor };
    }
    assert_eq!(
        ["a=b+c*d", "a*b+c*d"].map(|text| g::statement(text).unwrap()),
        ["a := (b+(c*d))", "((a*b)+(c*d))"]
    );
    assert_eq!(
        shape(g::statement::tree("a*b+c").root()),
        "statement(e(e(e(a) * e(b)) + e(c)))"
    );
    assert_eq!(["abc", "a!"].map(|text| g::scaled(text).unwrap()), [6, 0]);
}

#[test]
fn factoring_a_rules_end_with_what_follows_it() {
    ll1::grammar! { mod g; #[left_factor] pub s -> (bool, &str) = pair ("a" | "c"); pair -> bool = "a" "b" { true } | { false }; }
    assert_eq!(
        ["a", "aba", "c"].map(|text| g::s(text).unwrap()),
        [(false, "a"), (true, "a"), (false, "c")]
    );
}

#[test]
fn greedy_parts() {
    ll1::grammar! {
        mod g;
        pub stmt -> String = "i" a:stmt b:#[greedy] ("e" stmt)? { format!("i({a},{})", b.unwrap_or_default()) } | "x" { "x".into() };
        pub runs -> Vec<Vec<&str>> = (#[greedy] "a"+ _:","?)*;
    }
    assert_eq!(g::stmt("iixex").unwrap(), "i(i(x,x),)");
    assert_eq!(g::runs("aa,a").unwrap(), [vec!["a", "a"], vec!["a"]]);
}

#[test]
fn lookahead_keeps_errors_exact() {
    ll1::grammar! { mod g; skip " "; #[lookahead(4)] pub s -> u8 = "a" "b" "c" "d" { 1 } | "a" "b" "c" { 2 } | "a" "x" { 3 }; }
    assert_eq!(
        ["a b c d", "abc", "ax"].map(|text| g::s(text).unwrap()),
        [1, 2, 3]
    );
    assert_eq!(
        g::s("a b x").unwrap_err().to_string(),
        "1:5: expected `c`, found `x`"
    );
    assert_eq!(
        g::s("abca").unwrap_err().to_string(),
        "1:4: expected `d` or end of input, found `a`"
    );
}
