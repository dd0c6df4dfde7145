//! The typed views of `#[ast]`, and the ways from one node to another.

ll1::grammar! {
    #[ast]
    mod lang;
    skip r"\s+";
    skip COMMENT = r"#.*";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub program = items:stmt*;
    stmt
        = #[node(Let)] "let" name:NAME ("=" value:expr)? ";"
        | print_stmt
        | #[node(Swap)] "swap" left:NAME? "," right:NAME? ";";
    print_stmt = "print" values:expr ++ "," ";";
    expr
        = #[left(1)] #[node(Binary)] left:expr op:("+" | "-") right:expr
        | #[left(2)] #[node(Binary)] left:expr op:"*" right:expr
        | #[node(Number)] digits:NUM
        | #[node(Names)] names:list<NAME, ",">
        | #[node(Rows)] "!" rows:list<expr, ";">;
    list<E, Separator> = "[" items:E ** Separator "]";
}

use lang::ast::{self, Expr, Stmt};
use lang::{Rule, Token};

fn statements<'t, 'i>(tree: &'t ll1::Tree<'i, Rule>) -> Vec<Stmt<'t, 'i>> {
    ast::Program::cast(tree.root()).unwrap().items().collect()
}

#[test]
fn a_view_prints_its_fields() {
    let tree = lang::program::tree("let x = 1 + 2; print ![3; [a]];");
    let [first, second] = statements(&tree)[..] else {
        panic!()
    };
    assert_eq!(
        format!("{first:?}"),
        r#"Let { name: "x", value: Some(Binary { left: Number { digits: "1" }, op: "+", right: Number { digits: "2" } }) }"#
    );
    let Stmt::PrintStmt(print) = second else {
        panic!()
    };
    let Some(Expr::Rows(rows)) = print.values().next() else {
        panic!()
    };
    let Some(Expr::Names(names)) = rows.rows().items().next_back() else {
        panic!()
    };
    assert_eq!(
        names
            .names()
            .items()
            .map(|name| name.text())
            .collect::<Vec<_>>(),
        ["a"]
    );
    assert!(ast::Let::cast(second.node()).is_none());
    assert!(ast::Stmt::cast(second.node()).is_some());
}

#[test]
fn children_of_one_kind_are_told_apart() {
    let tree = lang::program::tree("swap , b; swap a, ;");
    let names = |statement| match statement {
        Stmt::Swap(swap) => [swap.left(), swap.right()].map(|name| name.map(|name| name.text())),
        _ => panic!(),
    };
    assert_eq!(
        statements(&tree).into_iter().map(names).collect::<Vec<_>>(),
        [[None, Some("b")], [Some("a"), None]]
    );
}

#[test]
fn what_a_repair_puts_in_is_there_and_missing() {
    let tree = lang::program::tree("let = 1;");
    let [Stmt::Let(statement)] = statements(&tree)[..] else {
        panic!("{tree}")
    };
    assert!(statement.name().is_missing());
    assert!(!statement.value().unwrap().is_missing());
    assert!(!statement.is_missing());
}

#[test]
fn nodes_reach_their_neighbours() {
    let tree = lang::program::tree("let a; # one\n\n# two\n# three\nprint 1;");
    let print = tree.root().children().last().unwrap();
    assert_eq!(print.innermost().rule(), Some(Rule::print_stmt));
    assert_eq!(
        print
            .innermost()
            .child(Rule::expr)
            .unwrap()
            .innermost()
            .text(),
        "1"
    );
    assert_eq!(
        print.innermost().child_token(Token::Semi).unwrap().text(),
        ";"
    );
    let comments: Vec<&str> = print
        .comments_before()
        .map(|comment| comment.text())
        .collect();
    assert_eq!(comments, ["# one", "# two", "# three"]);
    assert_eq!(
        tree.root().descendants().count() + 1,
        tree.preorder().count()
    );
}
