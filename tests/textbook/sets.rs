use crate::assert_set;

#[test]
fn expressions() {
    ll1::grammar! {
        mod g;
        token INT = r"[0-9]+";
        pub E = T Q;
        Q = "+" T Q | "-" T Q | ();
        T = F R;
        R = "*" F R | "/" F R | ();
        F = INT | "(" E ")";
    }
    let rows: [(&str, &str, &str, &[&str]); 5] = [
        ("E", "INT (", ") $", &["INT ("]),
        ("Q", "+ - ε", ") $", &["+", "-", ") $"]),
        ("T", "INT (", "+ - ) $", &["INT ("]),
        ("R", "* / ε", "+ - ) $", &["*", "/", "+ - ) $"]),
        ("F", "INT (", "+ - * / ) $", &["INT", "("]),
    ];
    for (rule, first, follow, selects) in rows {
        assert_set(g::GRAMMAR.first(rule), first);
        assert_set(g::GRAMMAR.follow(rule), follow);
        assert_eq!(g::GRAMMAR.nullable(rule), Some(first.contains('ε')));
        selects
            .iter()
            .enumerate()
            .for_each(|(index, select)| assert_set(g::GRAMMAR.select(rule, index), select));
    }
    assert_eq!(g::GRAMMAR.table().conflicts().count(), 0);
    assert!(g::E("(1+2)/3-4*5").is_ok() && g::E("1+").is_err());
}

#[test]
fn expressions_without_minus_and_slash() {
    ll1::analyze! {
        mod g;
        token INT = r"[0-9]+";
        E = T Q;
        Q = "+" T Q | ();
        T = F R;
        R = "*" F R | ();
        F = INT | "(" E ")";
    }
    assert_eq!(g::GRAMMAR.table().cells().len(), 13);
    assert_eq!(g::GRAMMAR.table().get("R", "+")[0].to_string(), "R → ε");
    assert_set(g::GRAMMAR.first("R + INT"), "* +");
    assert_eq!(g::GRAMMAR.first("R nothing"), None);
}

#[test]
fn expressions_with_repetition() {
    ll1::grammar! {
        mod g;
        token INT = r"[0-9]+";
        pub E = T ("+" T | "-" T)*;
        T = F ("*" F | "/" F)*;
        F = INT | "(" E ")";
    }
    assert_set(g::GRAMMAR.follow("T"), "+ - ) $");
    assert!(g::E("(1+2)/3-4*5").is_ok() && g::E("1*/2").is_err());
}

#[test]
fn first_through_several_rules() {
    ll1::grammar! {
        mod g;
        pub S = A "b" | B "c";
        A = D "f" | C A;
        B = "g" A | "e";
        C = "d" C | "c";
        D = "h" | "i";
    }
    assert_set(g::GRAMMAR.first("A b"), "c d h i");
    assert_set(g::GRAMMAR.first("B c"), "e g");
    let forms: Vec<String> = g::S::trace("gchfc")
        .derivation()
        .map(|form| form.replace(' ', ""))
        .collect();
    assert_eq!(
        forms.join(" ⇒ "),
        "S ⇒ Bc ⇒ gAc ⇒ gCAc ⇒ gcAc ⇒ gcDfc ⇒ gchfc"
    );
}

#[test]
fn first_through_nullable_rules() {
    ll1::grammar! { mod solid; pub S = A B C "d"; A = "e" | "f" | (); B = "g" | "h" | (); C = "p" | "q"; }
    ll1::grammar! { mod hollow; pub S = A B C; A = "e" | "f" | (); B = "g" | "h" | (); C = "p" | "q" | (); }
    assert_set(solid::GRAMMAR.first("S"), "e f g h p q");
    assert_set(hollow::GRAMMAR.first("S"), "e f g h p q ε");
    assert!(solid::S("hqd").is_ok() && solid::S("").is_err() && hollow::S("").is_ok());
}

#[test]
fn pascal_types() {
    ll1::grammar! {
        mod g;
        skip " ";
        pub type = simple | "↑" "id" | "array" "[" simple "]" "of" type;
        simple = "integer" | "char" | "num" "dotdot" "num";
    }
    for (index, select) in ["integer char num", "↑", "array"].into_iter().enumerate() {
        assert_set(g::GRAMMAR.select("type", index), select);
    }
    assert_eq!(g::r#type("array [ num dotdot num ] of ↑ id"), Ok(()));
}

#[test]
fn statements() {
    ll1::grammar! {
        mod g;
        skip " ";
        pub stmt = "expr" ";" | "if" "(" "expr" ")" stmt | "for" "(" optexpr ";" optexpr ";" optexpr ")" stmt | "other";
        optexpr = () | "expr";
    }
    let short = |step: &ll1::trace::Step| match step {
        ll1::trace::Step::Choose {
            rule, alternative, ..
        } => format!("{rule}.{alternative}"),
        other => other.to_string().replace("match ", ""),
    };
    let steps: Vec<String> = g::stmt::trace("for ( ; expr ; expr ) other")
        .steps()
        .iter()
        .map(short)
        .collect();
    assert_eq!(
        steps.join(" "),
        "stmt.2 for ( optexpr.0 ; optexpr.1 expr ; optexpr.1 expr ) stmt.3 other $"
    );
}

#[test]
fn small_grammars_with_no_conflict() {
    ll1::grammar! { mod optional; pub S = A "b"; A = "a" | (); }
    ll1::grammar! { mod twins; pub S = A B; A = "x"; B = "x"; }
    ll1::grammar! { mod signs; pub rest = "+" term rest | "-" term rest | term; term = "1" | "2" | "3"; }
    assert_eq!(
        ["b", "ab", "a", "aab"].map(|text| optional::S(text).is_ok()),
        [true, true, false, false]
    );
    assert_eq!(
        optional::S("").unwrap_err().to_string(),
        "1:1: expected `b` or `a`, found end of input"
    );
    assert_eq!((twins::S("xx"), signs::rest("+1-23")), (Ok(()), Ok(())));
}
