//! Grammars that compile, but would not do what their authors meant.
//!
//! Each test shows the misreading, the warning about it, and that the warning's fix gives the meant
//! reading with no further warning.

use ll1_interpreter::{Language, Severity};

/// The start of most grammars here.
const WORDS: &str = r#"mod g; skip " ";
    #[allow(unused)] token ID = r"[a-z]+"; #[allow(unused)] token N = r"[0-9]+";"#;
/// The start of a grammar in which a line break can end a statement.
const LINES: &str = r#"#[lookahead(*)] mod g; skip r" +|\n";
    #[contextual] token NL = "\n"; token ID = r"[a-z]+";"#;
/// The start of a grammar with indentation, which parentheses turn off.
const BLOCKS: &str = r#"mod g; skip r"\s+"; token ID = r"[a-z]+";
    #[not_inside("(" ")")] indentation NEWLINE, INDENT, DEDENT;"#;

/// A grammar in which every rule may be left-recursive, and may read on without limit.
fn open(rules: &str) -> String {
    format!("#[left_recursive] #[lookahead(*)] {WORDS} {rules}")
}

#[track_caller]
fn load(source: &str) -> Language {
    Language::load(source).unwrap_or_else(|error| panic!("{source}\n{error}"))
}

fn warnings(language: &Language) -> Vec<String> {
    let diagnostics = language.diagnostics().iter();
    diagnostics
        .filter(|diagnostic| diagnostic.severity() == Severity::Warning)
        .map(|diagnostic| diagnostic.message().to_string())
        .collect()
}

/// Loads a grammar that has no warning.
#[track_caller]
fn quiet(source: &str) -> Language {
    let language = load(source);
    assert_eq!(warnings(&language), [""; 0], "{source}");
    language
}

/// Loads a grammar with one warning, which holds each of `texts`, and which `#[allow(unused)]` on
/// the `mod` line silences.
#[track_caller]
fn warned(source: &str, texts: &[&str]) -> Language {
    quiet(&format!("#[allow(unused)] {source}"));
    warned_always(source, texts)
}

/// Loads a grammar with one warning, which holds each of `texts`.
#[track_caller]
fn warned_always(source: &str, texts: &[&str]) -> Language {
    let language = load(source);
    let found = warnings(&language);
    assert!(
        found.len() == 1 && texts.iter().all(|text| found[0].contains(text)),
        "{source}\n{found:#?}"
    );
    language
}

fn accepts(language: &Language, text: &str) -> bool {
    language.entries().next().unwrap().parse(text).is_ok()
}

/// The text of each node of `rule` in the tree of `text`, from the root down.
#[track_caller]
fn nodes<'t>(language: &Language, rule: &str, text: &'t str) -> Vec<&'t str> {
    let entry = language.entries().next().unwrap();
    assert_eq!(entry.parse(text), Ok(()), "{text}");
    let mut texts = Vec::new();
    for line in entry.tree(text).to_string().lines() {
        let Some((name, span)) = line.trim_start().split_once(' ') else {
            continue;
        };
        if let (true, Some((start, end))) = (name == rule, span.split_once("..")) {
            texts.push(&text[start.parse().unwrap()..end.parse().unwrap()]);
        }
    }
    texts
}

#[test]
fn operators_without_levels() {
    let levels = "\n  | #[left(1)] e \"+\" e\n  | #[left(2)] e \"*\" e";
    for rules in [
        r#"pub e = e "+" e | e "*" e | N;"#,
        r#"pub e = (e "+" e | e "*" e) | N;"#,
        r#"pub e = add | mul | N; add = e "+" e; mul = e "*" e;"#,
        r#"pub e = binary | N; binary = add | mul; add = e "+" e; mul = e "*" e;"#,
        r#"pub e = left "+" right | left "*" right | N; left = e; right = e;"#,
        r#"pub e = infix<"+"> | infix<"*"> | N; infix<SIGN> = e SIGN e;"#,
    ] {
        let reading = "`0 * 0 + 0` is read as `0 * (0 + 0)`";
        let language = warned(&open(rules), &[reading, levels]);
        assert!(nodes(&language, "e", "2*3+4").contains(&"3+4"), "{rules}");
    }
    let fixed = quiet(&open(&format!("pub e = N {levels};")));
    assert!(nodes(&fixed, "e", "2*3+4").contains(&"2*3"));

    let rules = r#"pub e = add | N; add = e "+" e;"#;
    quiet(&open(&format!("#[allow(unused)] {rules}")));
    let greedy_everywhere = format!("#[left_recursive] #[greedy] {WORDS} {rules}");
    warned(&greedy_everywhere, &["is read as `0 + (0 + 0)`"]);
}

#[test]
fn a_sign_without_a_level_among_operators_with_levels() {
    let others = r#"pub e = #[left(1)] e "+" e | #[postfix(2)] e "!" | N"#;
    let fix = r#"| #[prefix(1)] "-" e"#;
    for sign in [r#"| "-" e;"#, r#"| negation; negation = "-" e;"#] {
        let texts = ["`- 0 + 0` is read as `- (0 + 0)`", fix];
        let language = warned(&open(&format!("{others} {sign}")), &texts);
        assert!(nodes(&language, "e", "-2+3").contains(&"2+3"));
    }
    let fixed = quiet(&open(&format!("{others} {fix};")));
    assert_eq!(
        nodes(&fixed, "e", "-2!+3"),
        ["-2!+3", "-2!", "2!", "2", "3"]
    );
}

#[test]
fn operators_in_a_rule_that_starts_with_itself_in_other_ways_too() {
    let language = warned(
        &open(
            r#"pub e = e "+" e | e "*" e | member | target "=" e | ID;
            target = ID | member; member = e "." ID;"#,
        ),
        &["new rule `operand`", "#[left(2)] e \"*\" e\n  | operand"],
    );
    assert!(nodes(&language, "e", "a*b+c").contains(&"b+c"));

    let fixed = quiet(&open(
        r#"pub e = #[left(1)] e "+" e | #[left(2)] e "*" e | operand;
        operand = member | target "=" e | ID; target = ID | member; member = operand "." ID;"#,
    ));
    assert!(nodes(&fixed, "e", "x.y=a*b.z+c").contains(&"a*b.z"));
}

#[test]
fn a_repetition_whose_operand_is_the_whole_rule() {
    let sum = r#"pub e = t ("+" t)*;"#;
    let source = open(&format!(r#"{sum} t = N ("*" e)*;"#));
    let language = warned(&source, &["is read as `0 * (0 * 0)`", r#"write `"*" N`"#]);
    assert!(nodes(&language, "e", "2*3+4").contains(&"3+4"));

    let fixed = quiet(&open(&format!(r#"{sum} t = N ("*" N)*;"#)));
    assert_eq!(nodes(&fixed, "t", "2*3+4"), ["2*3", "4"]);
}

#[test]
fn operators_that_are_read_by_convention_or_by_request_get_no_warning() {
    for rules in [
        r#"pub e = e "+" t | t; t = t "*" N | N;"#,
        r#"pub e = t "^" e | t; t = N | "(" e ")";"#,
        r#"pub e = "*" e | e "[" "]" | ID;"#,
        r#"pub e = #[left(1)] e "+" e | "fn" ID e | "if" e "then" e "else" e | ID;"#,
        r#"pub e = #[left(1)] e "+" e | "-" #[level(2)] e | ID;"#,
        r#"pub e = #[greedy] e "^" e | N;"#,
        r#"#[greedy] pub e = power | N; power = e "^" e;"#,
        r#"pub s = "if" ID s ("else" s)? | "while" ID s | N;"#,
        r#"pub s = "if" ID s ("elif" ID s)* | N;"#,
        r#"pub e = N ("^" e)?;"#,
    ] {
        quiet(&open(rules));
    }
}

/// Random infix operators and signs, spread over rules at random.
#[test]
fn the_reading_and_the_levels_in_a_warning_are_true() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut operators = vec![r#"e "+" e"#];
        for optional in [r#"e "*" e"#, r#""-" e"#, r#"e "!""#, r#"e "?" e ":" e"#] {
            if rng.bool() {
                operators.push(optional);
            }
        }
        rng.shuffle(&mut operators);
        let mut alternatives = vec!["N".to_string()];
        let mut other_rules = String::new();
        for (index, operator) in operators.iter().enumerate() {
            let mut alternative = operator.to_string();
            for depth in 0..rng.u8(..3) {
                other_rules += &format!("r{index}_{depth} = {alternative};");
                alternative = format!("r{index}_{depth}");
            }
            alternatives.push(alternative);
        }
        rng.shuffle(&mut alternatives);
        let source = open(&format!(
            "pub e = {}; {other_rules}",
            alternatives.join("|")
        ));

        let language = warned(&source, &["are ambiguous"]);
        let warning = warnings(&language).remove(0);
        let quoted: Vec<&str> = warning.split('`').collect();
        let (text, grouped) = (quoted[3], quoted[5]);
        let operand = grouped.split(['(', ')']).nth(1).unwrap();
        let is_operand = |node: &&str| {
            node.as_ptr() == text[text.len() - operand.len()..].as_ptr() && *node == operand
        };
        assert!(
            nodes(&language, "e", text).iter().any(is_operand),
            "{source}\n{warning}"
        );

        let (_, levels) = warning.split_once("for example").unwrap();
        assert_eq!(levels.matches("#[").count(), operators.len(), "{warning}");
        let fixed = quiet(&format!("{WORDS} pub e = N {levels};"));
        assert!(accepts(&fixed, text), "{warning}");
    }
}

#[test]
fn a_line_break_that_decides_against_the_earlier_alternative() {
    let rules = r#"block = "{" "}"; statement = ("{" "}" | ID) (NL | ";");"#;
    let texts = [
        "`{ }` before NL is read by the later alternative `statement`",
        "`_:NL?`",
    ];
    for attribute in ["", "#[left_factor]"] {
        let source = format!("{attribute} {LINES} pub s = (block | statement)*; {rules}");
        let language = warned(&source, &texts);
        assert_eq!(nodes(&language, "block", "{} x;"), ["{}"]);
        assert_eq!(nodes(&language, "block", "{}\nx;"), [""; 0]);

        let fixed = quiet(&source.replace("(block |", "(block _:NL? |"));
        assert_eq!(nodes(&fixed, "block", "{}\nx;"), ["{}"]);
        assert_eq!(nodes(&fixed, "statement", "{}\nx;"), ["x;"]);
    }
    let in_place = r#"pub s = ("{" "}" | ("{" "}" | ID) (NL | ";"))*;"#;
    warned(&format!("{LINES} {in_place}"), &["`_:NL?`"]);

    for harmless in [
        "pub s = (statement | block)*;",
        "pub s = (block | statement | NL)*;",
        "pub s = (block | block NL)* | \"!\" statement;",
        "pub s = (ID block | statement)*;",
        "#[allow(unused)] pub s = (block | statement)*;",
    ] {
        quiet(&format!("{LINES} {harmless} {rules}"));
    }
}

#[test]
fn brackets_that_hide_the_line_breaks_of_their_contents() {
    for (rules, blocked, text) in [
        (
            r#"pub s = ID "(" ID NEWLINE ")" NEWLINE;"#,
            "`NEWLINE`",
            "f(a\n)",
        ),
        (
            r#"pub s = ID "(" ID ** NEWLINE ")" NEWLINE;"#,
            "`NEWLINE`",
            "f(a\nb)",
        ),
        (
            r#"pub s = ID "(" ID ** ("," | NEWLINE) ")" NEWLINE;"#,
            "`NEWLINE`",
            "f(a\nb)",
        ),
        (
            r#"pub s = line*; line = ID ("(" s ")")? NEWLINE;"#,
            "`line`",
            "f(a\n)",
        ),
        (
            r#"pub s = open line ")" NEWLINE; open = "("; line = ID NEWLINE;"#,
            "`line`",
            "(a\n)",
        ),
    ] {
        let source = format!("{BLOCKS} {rules}");
        let claim = format!(r#"{blocked} can never match between "(" and ")""#);
        let language = warned(&source, &[&claim, r#"take `"(" ")"` out of #[not_inside]"#]);
        assert!(!accepts(&language, text), "{rules}");

        let fixed = quiet(&source.replace(r#"#[not_inside("(" ")")]"#, ""));
        assert!(accepts(&fixed, text), "{rules}");
        quiet(&source.replace("indentation", "#[allow(unused)] indentation"));
    }
    for harmless in [
        r#"pub s = ID "(" NEWLINE* (ID NEWLINE?)* ")" NEWLINE;"#,
        r#"pub s = e NEWLINE; e = ID | "(" e ")" | "fn" (e | NEWLINE INDENT s DEDENT);"#,
        r#"pub s = ID ("(" ID* ")")? (NEWLINE | "{" s "}");"#,
    ] {
        quiet(&format!("{BLOCKS} {harmless}"));
    }
}

#[test]
fn a_level_admits_a_weak_prefix_operator_with_all_that_its_operand_takes() {
    let e = r#"e = #[left(0)] e "or" e | #[prefix(1)] "not" e | #[left(2)] e "=" e
        | #[left(4)] e "+" e | ID;"#;
    let enclosed = quiet(&format!(r#"{WORDS} pub s = "[" #[level(4)] e "]"; {e}"#));
    assert!(accepts(&enclosed, "[not a]") && accepts(&enclosed, "[not a = b]"));
    assert!(!accepts(&enclosed, "[a = b]") && !accepts(&enclosed, "[not a or b]"));

    for start in [
        r#"pub s = #[level(4)] e "=" ID;"#,
        r#"pub s = target "=" ID; target = #[level(4)] e;"#,
    ] {
        let source = format!("{WORDS} {start} {e}");
        let language = warned(&source, &[r#"write #[prefix(3)] "not" e"#]);
        assert!(accepts(&language, "a = b") && !accepts(&language, "not a = b"));
        assert!(accepts(
            &quiet(&source.replace("prefix(1)", "prefix(3)")),
            "not a = b"
        ));
    }
    let optional_operand = e.replace(r#""not" e"#, r#""return" e?"#);
    quiet(&format!(
        r#"{WORDS} pub s = #[level(4)] e "=" ID; {optional_operand}"#
    ));
    // The operand of `not` leaves `or` alone.
    let before_or = quiet(&format!(r#"{WORDS} pub s = #[level(4)] e "or" ID; {e}"#));
    assert!(accepts(&before_or, "not a or b"));
}

#[test]
fn the_optional_end_of_an_operator_is_greedy_under_open_lookahead() {
    for (start, operator, text) in [
        (
            r#"pub s = e ("escape" N)?;"#,
            r#"#[left(3)] e "like" e ("escape" e)?"#,
            "a like b escape 1",
        ),
        (
            r#"pub s = "for" e "{" "}";"#,
            r#"#[nonassoc(3)] e ".." e?"#,
            "for a.. {}",
        ),
        (
            r#"pub s = "for" e "{" "}";"#,
            r#"#[prefix(3)] "return" e?"#,
            "for return {}",
        ),
    ] {
        let rules = format!(r#"{start} e = #[left(1)] e "or" e | ID | "{{" "}}""#);
        let language = warned(&open(&format!("{rules} | {operator};")), &["is refused"]);
        let warning = warnings(&language).remove(0);
        let example = warning.split('`').nth(1).unwrap().replace('•', "");
        assert!(
            !accepts(&language, text) && !accepts(&language, &example),
            "{warning}"
        );

        let (_, alternatives) = warning.split_once("two alternatives:").unwrap();
        let fixed = quiet(&open(&format!("{rules} {alternatives};")));
        assert!(
            accepts(&fixed, text) && accepts(&fixed, &example),
            "{warning}"
        );
    }
    for harmless in [
        r#"pub e = #[left(3)] e "like" e ("escape" e)? | ID;"#,
        r#"pub s = e ("escape" ID)?; e = #[left(3)] e "like" e ("escape" e)? | ID;"#,
        r#"pub e = #[left(1)] e "-" e | #[nonassoc(2)] e ".." e? | #[prefix(3)] "-" e | ID;"#,
        r#"pub e = #[nonassoc(2)] e ".." e? | #[postfix(3)] e "(" ")" | "(" e ")" | ID;"#,
    ] {
        quiet(&open(harmless));
    }
}

#[test]
fn a_quote_whose_switches_are_misplaced() {
    let grammar = |outside: &str, inside: &str| {
        format!(
            r#"mod g; {outside} mode string {{ token TEXT = r"[^']+"; {inside} }}
            pub s = "'" TEXT "'";"#
        )
    };
    let push = r#"#[push(string)] "'";"#;
    let pop = r#"#[pop] "'";"#;
    let push_in_main = format!("mode main {{ {push} }}");
    let pop_in_string = format!("mode string {{ {pop} }}");
    for (source, help) in [
        (
            grammar(push, pop),
            format!("remove `{push}` and add `{push_in_main}`"),
        ),
        (
            grammar(push, ""),
            format!("remove `{push}` and add `{push_in_main} {pop_in_string}`"),
        ),
        (
            grammar(&format!(r#"{push} mode main {{ "'"; }}"#), pop),
            format!(
                r#"remove `{push}` and write `#[push(string)] "'"` where it is declared for `main`"#
            ),
        ),
        (
            grammar(&push_in_main, ""),
            format!("add it, as in `{pop_in_string}`"),
        ),
        (
            grammar(&push_in_main, r#""'";"#),
            r#"write `#[pop] "'"` where it is declared for `string`"#.to_string(),
        ),
    ] {
        assert!(
            !accepts(&warned_always(&source, &[&help]), "'a'"),
            "{source}"
        );
    }
    assert!(accepts(&quiet(&grammar(&push_in_main, pop)), "'a'"));
    quiet(&grammar(&push_in_main, r#"#[allow(unused)] "'";"#));
}

#[test]
fn a_literal_that_is_added_to_a_mode_stays_in_main_if_it_is_needed_there() {
    let source = format!(
        r#"{WORDS} #[push(list)] "("; mode list {{ ID; #[pop] ")"; }} pub s = "(" ID "," ID ")" ",";"#
    );
    let blocks = r#"mode main { ","; } mode list { ","; }"#;
    warned_always(&source, &[blocks]);
    assert!(accepts(&quiet(&format!("{source} {blocks}")), "(a,b),"));
}

mod imports {
    mod inner {
        pub const ONE: u8 = 1;
    }
    const TWO: u8 = 2;

    #[test]
    fn each_member_of_a_braced_import_from_super_is_in_scope() {
        const FOUR: u8 = 4;
        ll1::grammar! {
            mod g;
            use super::{inner::ONE};
            use super::{TWO as PAIR, FOUR};
            pub s -> u8 = "x" { ONE + PAIR + FOUR };
        }
        assert_eq!(g::s("x"), Ok(7));
    }
}
