//! The module that `#[ast]` generates draws no lint, from the compiler or from Clippy.

#![forbid(unsafe_code)]
#![deny(
    warnings,
    missing_docs,
    missing_debug_implementations,
    unused,
    unused_qualifications,
    unused_results,
    unreachable_pub,
    single_use_lifetimes,
    unused_lifetimes,
    rust_2018_idioms
)]
#![deny(clippy::pedantic, clippy::nursery)]

ll1::grammar! {
    #[ast]
    pub mod every_view;
    skip r"\s+";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    /// A struct with a list.
    pub program = statements:statement*;
    statement = assignment | print_statement;
    #[left_factor]
    assignment = NAME new:NAME "=" to_value:expr? ";" | NAME old:NAME "!" next:assignment;
    print_statement = #[node(Print)] "print" values:list<expr> | #[node(Print)] "show" list<NAME>;
    expr
        = #[left(1)] #[node(Binary)] left:expr "+" right:expr
        | #[left(2)] #[node(Binary)] left:expr "*" right:expr
        | #[node(Number)] digits:NUM
        | lone;
    lone = #[node(Only)] "(" ")";
    list<Item> = "[" items:Item ** "," "]";
}

#[test]
fn the_views_work() {
    use every_view::ast::{Program, Statement};

    let tree = every_view::program::tree("a b = 1; print [2]");
    let program = Program::cast(tree.root()).expect("the root is a program");
    let statements: Vec<Statement<'_, '_>> = program.statements().collect();
    assert!(matches!(
        statements[..],
        [Statement::Assignment(_), Statement::PrintStatement(_)]
    ));
}
