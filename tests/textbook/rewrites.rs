//! The grammars that are not LL(1) as they stand. Their plain errors are in `ui/textbook.rs`.

use crate::assert_set;

fn conflicts(grammar: ll1::Grammar) -> Vec<String> {
    grammar
        .table()
        .conflicts()
        .map(|cell| format!("{} on {}", cell.nonterminal(), cell.terminal()))
        .collect()
}

#[test]
fn left_recursive_expressions() {
    ll1::grammar! {
        #[left_recursive]
        mod g;
        token INT = r"[0-9]+";
        pub E -> i64 = a:E "+" b:T { a + b } | a:E "-" b:T { a - b } | T;
        T -> i64 = a:T "*" b:F { a * b } | a:T "/" b:F { a / b } | F;
        F -> i64 = n:INT try { n.parse()? } | "(" E ")";
    }
    for (rule, index) in ["E", "T"]
        .into_iter()
        .flat_map(|rule| (0..3).map(move |index| (rule, index)))
    {
        assert_set(g::GRAMMAR.select(rule, index), "INT (");
    }
    let rewritten = g::GRAMMAR.rewritten();
    assert_eq!(
        rewritten.to_bnf(),
        "E  → T E'\nT  → F T'\nF  → INT | ( E )\nE' → + T E' | - T E' | ε\nT' → * F T' | / F T' | ε\n"
    );
    assert_eq!(
        rewritten.to_ebnf().lines().next(),
        Some("E → T (+ T | - T)*")
    );
    assert_eq!(g::E("8-8-8"), Ok(-8));
}

#[test]
fn a_common_prefix_leans_right() {
    ll1::grammar! {
        #[left_factor]
        mod g;
        token DIGIT = r"[0-9]";
        pub expr -> String = a:DIGIT "+" b:expr { format!("({a}+{b})") } | a:DIGIT { a.into() };
        pub power -> u32 = a:term "**" b:power { a.pow(b) } | term;
        term -> u32 = n:DIGIT try { n.parse()? };
    }
    assert_eq!(g::expr("1+2+3").unwrap(), "(1+(2+3))");
    assert_eq!(g::power("2**3**2"), Ok(512));
}

#[test]
fn the_dangling_else() {
    ll1::analyze! { mod factored; #[left_factor] S = "i" E "t" S | "i" E "t" S "e" S | "a"; E = "b"; }
    ll1::grammar! {
        mod greedy;
        #[left_factor]
        pub S -> String
            = "i" E "t" a:S { format!("[if {a}]") }
            | #[greedy] "i" E "t" a:S "e" b:S { format!("[if {a} else {b}]") }
            | "a" { "a".into() };
        E = "b";
    }
    assert_eq!(
        factored::GRAMMAR.rewritten().to_bnf(),
        "S  → i E t S S' | a\nE  → b\nS' → e S | ε\n"
    );
    assert_eq!(conflicts(factored::GRAMMAR.rewritten()), ["S' on e"]);
    assert_eq!(greedy::S("ibtibtaea").unwrap(), "[if [if a else a]]");
}

#[test]
fn indirect_left_recursion_with_an_empty_alternative() {
    ll1::analyze! { mod g; S = A "a" | "b"; #[left_recursive] A = A "c" | S "d" | (); }
    assert_eq!(
        g::GRAMMAR.rewritten().to_bnf(),
        "S  → A a | b\nA  → b d A' | A'\nA' → c A' | a d A' | ε\n"
    );
    assert_eq!(conflicts(g::GRAMMAR.rewritten()), ["S on b", "A' on a"]);
}

#[test]
fn indirect_left_recursion_leans_left() {
    ll1::grammar! {
        mod g;
        #[left_recursive]
        pub A -> String = b:B "x" { format!("({b}x)") } | "y" { "y".into() };
        B -> String = a:A "z" { format!("({a}z)") };
    }
    assert_eq!(g::A("yzxzx").unwrap(), "((((yz)x)z)x)");
    let tree = g::A::tree("yzxzx");
    let spine: Vec<&str> = tree
        .node_at(0)
        .unwrap()
        .ancestors()
        .map(|node| node.text())
        .collect();
    assert_eq!(spine, ["y", "yz", "yzx", "yzxz", "yzxzx"]);
}

#[test]
fn factoring_through_two_rules() {
    ll1::grammar! {
        mod g;
        skip " ";
        token id = r"[a-z]+";
        #[left_factor]
        pub prog -> Vec<String> = (func | var)*;
        func -> String = t:type name:id "(" ")" block { format!("{name}() -> {t}") };
        var -> String = t:type name:id ";" { format!("{name}: {t}") };
        type -> &str = "int" | "void";
        block = "{" "}";
    }
    assert_eq!(
        g::prog("int x; void f() {} int y;").unwrap(),
        ["x: int", "f() -> void", "y: int"]
    );
}

#[test]
fn all_three_faults() {
    ll1::grammar! {
        #[left_recursive]
        #[left_factor]
        mod g;
        skip " ";
        pub stmt
            = "id" ":=" "expr"
            | "if" "expr" "then" stmt
            | #[greedy] "if" "expr" "then" stmt "else" stmt
            | "while" "expr" "do" stmt
            | "begin" opt "end";
        opt = list | ();
        list = list ";" stmt | stmt;
    }
    assert_eq!(
        g::stmt("begin id := expr; while expr do if expr then begin end else id := expr end"),
        Ok(())
    );
    assert_eq!(g::stmt("begin id := expr; end").unwrap_err().column(), 19);
}
