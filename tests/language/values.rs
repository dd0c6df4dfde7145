use ll1::Span;

#[test]
fn an_alternative_without_an_action() {
    ll1::grammar! {
        mod g;
        token A = r"a+";
        token B = r"b+";
        pub one -> &str = "(" A ")";
        pub several -> (&str, Option<&str>, Vec<&str>) = A "," B? "," "c"*;
        pub lone -> &str = "x" | "y";
        pub dropped = A B;
        pub taken_apart -> (&str, &str) = (a, b):(A B) { (b, a) };
        pub ignored -> &str = _:A B;
        pub bound_early -> (&str, usize) = a:A (B { a.len() });
    }
    assert_eq!(
        (
            g::one("(aa)"),
            g::lone("y"),
            g::dropped("ab"),
            g::ignored("ab")
        ),
        (Ok("aa"), Ok("y"), Ok(()), Ok("b"))
    );
    assert_eq!(g::several("a,,cc"), Ok(("a", None, vec!["c", "c"])));
    assert_eq!(
        (g::taken_apart("ab"), g::bound_early("aab")),
        (Ok(("b", "a")), Ok(("aa", 2)))
    );
}

#[test]
fn separated_lists() {
    ll1::grammar! {
        mod g;
        pub any -> Vec<&str> = "x" ** ",";
        pub some -> Vec<&str> = "x" ++ ",";
        pub any_trailing -> Vec<&str> = "x" **? ",";
        pub some_trailing -> Vec<&str> = "x" ++? ("," | ";");
    }
    let lengths = |text| {
        [
            g::any(text),
            g::some(text),
            g::any_trailing(text),
            g::some_trailing(text),
        ]
        .map(|list| list.ok().map(|list| list.len()))
    };
    assert_eq!(lengths(""), [Some(0), None, Some(0), None]);
    assert_eq!(lengths("x,x"), [Some(2); 4]);
    assert_eq!(lengths("x,"), [None, None, Some(1), Some(1)]);
    assert_eq!(lengths(","), [None; 4]);
}

#[test]
fn a_binding_reaches_into_groups_and_can_be_changed_there() {
    ll1::grammar! {
        mod g;
        token D = r"[0-9]";
        digit -> i32 = d:D try { d.parse()? };
        pub sum -> i32 = mut total:digit ("+" d:digit { total += d } | "-" d:digit { total -= d })* { total };
        pub shadowing -> String = x:D x:(D { format!("{x}!") }) { x };
    }
    assert_eq!(
        (g::sum("5+4-2"), g::shadowing("12").unwrap().as_str()),
        (Ok(7), "1!")
    );
}

#[test]
fn spans_and_texts_leave_out_skipped_text_at_the_ends() {
    ll1::grammar! {
        mod g;
        skip r" +|#[a-z]*";
        pub s -> (Span, &str, &str, Span) = "a" first:@span inner:("b" "c"? { @text }) "d"? { (first, inner, @text, @span) };
    }
    assert_eq!(
        g::s(" a #x b  c #y "),
        Ok((Span::new(1, 2), "b  c", "a #x b  c", Span::new(1, 10)))
    );
}

#[test]
fn a_try_action_fails_at_its_alternative() {
    ll1::grammar! {
        mod g;
        skip " ";
        token N = r"[0-9]+";
        pub list -> Vec<u8> = ("#" n:N try { n.parse::<u8>()? })*;
        pub guarded = n:N try { if n == "0" { Err("zero")? } } "!";
    }
    let error = g::list("#1 # 300 #2").unwrap_err();
    assert_eq!(
        (error.kind(), error.span().range(), error.column()),
        (ll1::ErrorKind::Action, 3..8, 4)
    );
    assert_eq!(g::guarded("0 ?").unwrap_err().to_string(), "1:1: zero");
}

#[test]
fn a_tail_call_that_passes_a_new_reference_nests_whatever_its_other_arguments_are() {
    fn first(count: usize, _: &str, _: usize) -> usize {
        count
    }
    ll1::grammar! {
        mod g;
        pub s[count: usize, last: &str] -> usize
            = word:name s[first(count, last, 0) + 1, &word]
            | { count + last.len() };
        name -> String = "a" { "four".into() };
    }
    assert_eq!(g::s("aa", 0, ""), Ok(6));
}

#[test]
fn inherited_attributes_and_state_may_borrow() {
    struct Scope<'a>(&'a str, Option<&'a Scope<'a>>);
    ll1::grammar! {
        mod g;
        state seen: Vec<&str>;
        state arena: &'arena [u8];
        token N = r"[a-z]";
        pub path[scope: Option<&Scope<'_>>] -> String
            = n:N { seen.push(n) } "." path[Some(&Scope(n, scope))]
            | { std::iter::successors(scope, |scope| scope.1).map(|scope| scope.0).collect() };
        pub byte -> &'arena u8 = N { &arena[1] };
        pub count[mut total: usize, out: &mut Vec<usize>] = (N { total += 1; out.push(total) })*;
    }
    let (mut seen, mut arena, mut out) = (Vec::new(), &[7, 8][..], Vec::new());
    assert_eq!(
        g::path("a.b.", &mut seen, &mut arena, Some(&Scope("z", None))).unwrap(),
        "baz"
    );
    assert_eq!(g::byte("x", &mut seen, &mut arena), Ok(&8));
    g::count("ab", &mut seen, &mut arena, 5, &mut out).unwrap();
    assert_eq!((seen, out), (vec!["a", "b"], vec![6, 7]));
}

#[test]
fn templates() {
    ll1::grammar! {
        mod g;
        token N = r"[0-9]";
        number -> u8 = n:N try { n.parse()? };
        list<E> -> Vec<E> = "[" E ** "," "]";
        pair<K, V> -> (K, V) = K ":" V;
        nested<E> -> Vec<E> = item:E { vec![item] } | "(" nested<E> ")";
        pub matrix -> Vec<Vec<u8>> = list<list<number>>;
        pub map -> Vec<(&str, Option<u8>)> = list<pair<("a" | "b"), number?>>;
        pub deep -> Vec<u8> = nested<number>;
    }
    assert_eq!(g::matrix("[[1,2],[]]"), Ok(vec![vec![1, 2], vec![]]));
    assert_eq!(
        (g::map("[a:1,b:]"), g::deep("((3))")),
        (Ok(vec![("a", Some(1)), ("b", None)]), Ok(vec![3]))
    );
    assert_eq!(
        crate::shape(g::matrix::tree("[[1]]").root()),
        "matrix(list([ list([ number(1) ]) ]))"
    );
}
