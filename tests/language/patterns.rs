macro_rules! texts {
    ($module:ident, $text:expr) => {
        $module::Token::scan($text)
            .map(|token| token.map_or("?", |(_, span)| &$text[span]))
            .collect::<Vec<_>>()
            .join("|")
    };
}

#[test]
fn fragments_keep_their_own_flags() {
    ll1::grammar! {
        mod g;
        fragment DIGIT = r"[0-9]";
        fragment GAP = " ";
        fragment GROUP = r"(?x) (?&DIGIT){3} # three";
        token NUMBER = r"(?x) (?&DIGIT)+ ((?&GAP) (?&GROUP))* [(?&]?";
        pub fragment = NUMBER;
    }
    assert_eq!(
        ["12 345 678", "1 23", "1&"].map(|text| g::fragment(text).is_ok()),
        [true, false, true]
    );
}

#[test]
fn a_pattern_looks_at_the_next_character() {
    ll1::grammar! {
        #[allow(unused)]
        mod g;
        skip r"[ \r\n]";
        token INT = r"[0-9]+";
        token FLOAT = r"[0-9]+\.(?![.\w])|[0-9]+\.[0-9]+";
        token WORD = r"[a-zé]+";
        token UNIT = r"%[a-z]\b";
        token LAST = r"(?m)!+$";
        token HEADING = r"(?m)^#+";
        pub all = ".." "." "#" "!" "%";
    }
    assert_eq!(texts!(g, "1..2 1. 1.é 1.5 1."), "1|..|2|1.|1|.|é|1.5|1.");
    assert_eq!(texts!(g, "%a %aé !! !!\r\n## ##"), "%a|%|aé|!|!|!!|##|#|#");
}

#[test]
fn under_bytes_case_is_ignored_alike_in_literals_and_patterns() {
    ll1::grammar! {
        #[bytes] #[ignore_case]
        mod g;
        #[ignore_case] token WORD = r"é[a-z]";
        pub both = "é!" WORD;
    }
    assert_eq!(g::both("É!ÉA".as_bytes()), Ok(()));
}

#[test]
fn a_long_match_that_fails_costs_the_tools_linear_time() {
    ll1::grammar! {
        mod g;
        token KEY = r"[a-z]+:";
        pub keys = KEY*;
    }
    let text = &"a".repeat(300_000);
    assert!(!g::keys::tree(text).errors().is_empty() && !g::keys::repair(text).errors().is_empty());
    assert_eq!(g::keys::complete(text, text.len()), [g::Token::KEY]);
    assert!(g::Token::scan(text).all(|token| token.is_err()));
}
