//! Generated code draws no lint, from the compiler or from Clippy.

#![forbid(unsafe_code)]
#![deny(
    warnings,
    missing_docs,
    missing_debug_implementations,
    unused,
    unused_qualifications,
    unused_results
)]
#![deny(
    unreachable_pub,
    trivial_casts,
    single_use_lifetimes,
    unused_lifetimes,
    rust_2018_idioms,
    let_underscore_drop
)]
#![deny(
    clippy::pedantic,
    clippy::nursery,
    clippy::unwrap_used,
    clippy::indexing_slicing
)]

fn until_bar(_: &str, rest: &str) -> Option<usize> {
    rest.find('|').map(|at| at + 1)
}

ll1::grammar! {
    pub mod everything;
    state count: usize;
    skip r"\s+";
    token NUM = r"[0-9]+(\.[0-9]+)?";
    token NAME = r"[a-z]+";
    #[extend(until_bar)]
    token RAW = "|";
    #[push(quoted)]
    token OPEN = "'";
    mode quoted {
        token TEXT = r"[^']+";
        #[pop] token CLOSE = "'";
    }

    #[left_factor]
    pub Statements -> Vec<Option<&str>> = (assignment | call)*;
    assignment -> Option<&str> = names:NAME ++ "," "=" expr { names.first().copied() };
    call -> Option<&str> = NAME "(" list<expr> ")" { *count += 1; None };
    list<Item> = Item **? ",";
    pub expr -> f64
        = #[nonassoc(1)] a:expr "<" b:expr { b - a }
        | #[left(2)] a:expr "+" b:expr { a + b }
        | n:NUM try { n.parse()? }
        | "if" sum[0.0]
        | RAW { unreachable!() }
        | OPEN TEXT? CLOSE { 0.0 };
    #[lookahead(2)]
    sum[total: f64] -> f64 = "." "." sum[total + 1.0] | "." ";" { total };
}

ll1::grammar! {
    mod by_bytes;
    token STRING = r#""([^"\\]|\\.)*""#;
    pub value = "[" value ** "," "]" | STRING;
}

ll1::grammar! {
    #[ast]
    pub mod viewed;
    skip r"\s+";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub program = statements:statement*;
    statement = #[node(Let)] "let" name:NAME ("=" value:expr)? ";" | print;
    print = "print" values:list<expr> ";";
    list<Item> = items:Item ++ ",";
    expr
        = #[left(1)] #[node(Binary)] left:expr sign:("+" | "-") right:expr
        | #[node(Number)] digits:NUM
        | #[node(Nothing)] "(" ")";
}

#[test]
fn the_views_work() {
    use viewed::ast::{Program, Statement};

    let tree = viewed::program::tree("let a = 1 + 2; print 3, ();");
    let names: Vec<&str> = Program::cast(tree.root())
        .into_iter()
        .flat_map(Program::statements)
        .filter_map(|statement| match statement {
            Statement::Let(binding) => Some(binding.name().text()),
            Statement::Print(_) => None,
        })
        .collect();
    assert_eq!(names, ["a"]);
}

#[test]
fn the_parsers_work() {
    let mut count = 0;
    assert_eq!(
        everything::Statements("a, b = 1 f('x', if . . .;)", &mut count),
        Ok(vec![Some("a"), None])
    );
    assert_eq!((count, by_bytes::value(r#"[[],""]"#)), (1, Ok(())));
}
