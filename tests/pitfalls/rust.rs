//! Rust inside a grammar means what it means anywhere else.

use ll1::{Error, ErrorKind, Span};

#[test]
fn return_gives_the_value_of_the_action() {
    ll1::grammar! {
        mod g;
        token N = r"[0-9]";
        pub list -> Vec<u8> = (n:N { if n == "0" { return 99; } n.parse().unwrap() }) ++ ",";
        pub sum -> u8 = n:N { let mut sum = 0; for i in 0..n.parse().unwrap() { if i == 1 { continue; } sum += i; } sum };
    }
    assert_eq!(g::list("1,0,2"), Ok(vec![1, 99, 2]));
    assert!(g::list("1,02").is_err());
    assert_eq!(g::sum("4"), Ok(5));
}

#[test]
fn a_fragment_keeps_its_parentheses() {
    macro_rules! doubling {
        ($e:expr) => {
            ll1::grammar! {
                mod g;
                #[when(@text.len() == $e * 2)]
                token SIX = r"x+";
                pub action -> usize = "a" { let _ = @span; $e * 2 };
                pub argument -> usize = same[$e * 2];
                same[n: usize] -> usize = SIX { n };
            }
        };
    }
    doubling!(1 + 2);
    assert_eq!((g::action("a"), g::argument("xxxxxx")), (Ok(6), Ok(6)));
}

#[test]
fn an_error_of_ours_in_try_keeps_its_place() {
    ll1::grammar! {
        mod g;
        skip " ";
        pub s = "a" at:("b" { @span }) "c" try { Err(Error::new(at, "no b here"))? };
    }
    let error = g::s("a b c").unwrap_err();
    assert_eq!(
        (error.span(), error.kind()),
        (Span::new(2, 3), ErrorKind::Action)
    );
    assert_eq!(error.to_string(), "1:3: no b here");
}

#[allow(clippy::type_complexity)]
#[test]
fn a_lifetime_is_left_to_the_function_type_that_owns_it() {
    mod ast {
        pub struct Fn<'a>(pub &'a str);
    }
    mod for_loop {
        pub struct Head<'a>(pub &'a str);
    }
    extern "C" fn nothing() {}
    ll1::grammar! {
        mod g;
        pub pair -> (&str, fn(u8) -> u8) = a:"a" { (a, |n| n + 1) };
        pub borrowed -> &dyn Fn(u8) -> u8 = "a" { &|n| n + 2 };
        pub function -> ast::Fn<'_> = a:"a" { ast::Fn(a) };
        pub head -> for_loop::Head<'_> = a:"a" { for_loop::Head(a) };
        pub both -> Box<dyn for<'a, 'b> Fn(&'a str, &'b str) -> &'a str> = "a" { Box::new(|a, _| a) };
        pub foreign -> extern "C" fn() = "a" { nothing };
    }
    assert_eq!(
        (g::pair("a").unwrap().1(1), g::borrowed("a").unwrap()(1)),
        (2, 3)
    );
    assert_eq!(
        (g::function("a").unwrap().0, g::head("a").unwrap().0),
        ("a", "a")
    );
    assert_eq!(g::both("a").unwrap()("x", "y"), "x");
    g::foreign("a").unwrap()();
}

#[test]
fn a_state_may_be_unsized_or_a_callback() {
    ll1::grammar! {
        mod g;
        state out: dyn std::fmt::Write;
        state each: impl FnMut(&str);
        state counts: [u8];
        token WORD = r"[a-z]+";
        pub words = (w:WORD try { each(w); counts[w.len()] += 1; out.write_str(w)? }) ++ ",";
    }
    let (mut out, mut lengths, mut counts) = (String::new(), Vec::new(), [0; 3]);
    g::words(
        "a,bc",
        &mut out,
        &mut |word: &str| lengths.push(word.len()),
        &mut counts,
    )
    .unwrap();
    assert_eq!(
        (out.as_str(), lengths, counts),
        ("abc", vec![1, 2], [0, 1, 1])
    );
}

#[test]
fn a_grammar_has_lifetimes_and_type_parameters() {
    trait Build {
        type Node;
        fn leaf(&mut self, text: &str) -> Self::Node;
        fn list(&mut self, items: Vec<Self::Node>) -> Self::Node;
    }
    struct Count;
    impl Build for Count {
        type Node = usize;
        fn leaf(&mut self, text: &str) -> usize {
            text.len()
        }
        fn list(&mut self, items: Vec<usize>) -> usize {
            items.iter().sum()
        }
    }
    ll1::grammar! {
        mod g<'names, B: Build>;
        state build: B;
        state names: &'names [String];
        #[contextual] "nil";
        token WORD = r"[a-z]+";
        token N = r"[0-9]";
        pub node -> B::Node = w:(WORD | "nil") { build.leaf(w) } | "[" items:node ** "," "]" { build.list(items) };
        pub name -> &'names str = n:N try { &names[n.parse::<usize>()?] };
        pub or[default: Option<B::Node>] -> Option<B::Node> = n:node { Some(n) } | { default };
    }
    let names = ["zero".to_string()];
    assert_eq!(g::node("[ab,[nil]]", &mut Count, &mut &names[..]), Ok(5));
    assert_eq!(
        g::node::prefix("[ab]!", &mut Count, &mut &names[..]),
        Ok((2, "!"))
    );
    assert_eq!(g::or("", &mut Count, &mut &names[..], Some(7)), Ok(Some(7)));
    let name = g::name(&String::from("0"), &mut Count, &mut &names[..]);
    assert_eq!(name, Ok("zero"));
    assert_eq!(g::node::repair("[a,b").text(), "[a,b]");
    let mut stream = g::node::stream();
    stream.push(b"[abc]");
    assert_eq!(stream.next_item(&mut Count, &mut &names[..]), Ok(Some(3)));
}
