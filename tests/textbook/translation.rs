//! Syntax-directed translation, by values and by actions that print, and the parse tree.

ll1::grammar! {
    #[left_recursive]
    mod infix;
    state out: String;
    token INT = r"[0-9]";
    pub E -> String = a:E op:("+" | "-") b:T { out.push_str(op); a + &b + op } | T;
    T -> String = a:T op:("*" | "/") b:F { out.push_str(op); a + &b + op } | F;
    F -> String = n:INT { out.push_str(n); n.into() } | "(" E ")";
}

#[test]
fn infix_to_postfix() {
    for (text, postfix) in [("1+2/3-4*5", "123/+45*-"), ("(1+2)/3-4*5", "12+3/45*-")] {
        let mut printed = String::new();
        assert_eq!(infix::E(text, &mut printed).unwrap(), postfix);
        assert_eq!(printed, postfix);
    }
}

#[test]
fn prefix_to_infix() {
    ll1::grammar! {
        mod values;
        pub P -> String = "+" a:P b:P { format!("({a})+({b})") } | "-" a:P b:P { format!("({a})-({b})") } | n:("1" | "2" | "3") { n.into() };
    }
    ll1::grammar! {
        mod printing;
        state out: String;
        pub P
            = "+" { out.push('(') } P { out.push_str(")+(") } P { out.push(')') }
            | "-" { out.push('(') } P { out.push_str(")-(") } P { out.push(')') }
            | ("1" | "2" | "3") { out.push_str(@text) };
    }
    let mut printed = String::new();
    printing::P("+1-23", &mut printed).unwrap();
    assert_eq!([values::P("+1-23").unwrap(), printed], ["(1)+((2)-(3))"; 2]);
}

#[test]
fn a_value_by_an_inherited_attribute() {
    ll1::grammar! {
        mod g;
        state printed: Vec<i64>;
        token INT = r"[0-9]+";
        pub E -> i64 = t:T Q[t];
        Q[sum: i64] -> i64 = "+" t:T Q[sum + t] | "-" t:T Q[sum - t] | { printed.push(sum); sum };
        T -> i64 = f:F R[f];
        R[product: i64] -> i64 = "*" f:F R[product * f] | "/" f:F R[product / f] | { product };
        F -> i64 = n:INT try { n.parse()? } | "(" E ")";
    }
    let mut printed = Vec::new();
    assert_eq!(
        ["7+4-5", "8-8-8"].map(|text| g::E(text, &mut printed).unwrap()),
        [6, -8]
    );
    assert_eq!(printed, [6, -8]);
}

#[test]
fn a_parse_tree_is_walked_and_annotated() {
    ll1::grammar! { mod g; pub S = "(" pair ")" | "1" | "2" | "3"; pair = S S; }
    let tree = g::S::tree("(1(23))");
    assert_eq!(
        tree.leaves().map(|leaf| leaf.text()).collect::<String>(),
        "(1(23))"
    );
    let rules = |nodes: &mut dyn Iterator<Item = ll1::Node<'_, '_, g::Rule>>| {
        nodes
            .filter(|node| node.rule().is_some())
            .map(|node| node.text().to_string())
            .collect::<Vec<String>>()
            .join(" ")
    };
    assert_eq!(rules(&mut tree.preorder()), "(1(23)) 1(23) 1 (23) 23 2 3");
    assert_eq!(rules(&mut tree.postorder()), "1 2 3 23 (23) 1(23) (1(23))");
    for node in tree.preorder() {
        assert_eq!(
            tree.euler_tour()
                .filter(|visit| visit.node() == node)
                .count(),
            node.children().count() + 1
        );
    }
    let is_middle =
        |visit: &ll1::tree::Visit<'_, '_, g::Rule>| match visit.node().children().count() {
            2 => visit.index() == 1,
            count => count == 1 && visit.index() == 0,
        };
    assert_eq!(
        rules(
            &mut tree
                .euler_tour()
                .filter(is_middle)
                .map(|visit| visit.node())
        ),
        "1 1(23) 2 23 3"
    );

    let sums = tree.fold(|node, children: &[&u32]| {
        node.token().map_or(children.iter().copied().sum(), |_| {
            node.text().parse().unwrap_or(0)
        })
    });
    assert!(
        tree.to_text_with(|node| sums[node])
            .starts_with("S 0..7 = 6\n  \"(\" 0..1 = 0\n  pair 1..6 = 6\n    S 1..2 = 1\n")
    );
    assert!(
        tree.to_dot_with(|node| sums[node])
            .contains("[label=\"pair\\n5\"]")
    );
}
