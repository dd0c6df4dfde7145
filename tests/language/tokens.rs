use ll1::ErrorKind;

#[test]
fn priorities_and_literals_break_ties() {
    ll1::grammar! {
        mod g;
        skip " ";
        token NAME = r"[a-z]+";
        #[priority = 1]
        token HEX = r"[a-f]+";
        token ARROW = "->";
        pub all = (NAME | HEX | "bad" | "->" | "+=" | "not in" | "1st" | "→")*;
    }
    use g::Token::*;
    let kinds: Vec<g::Token> = g::Token::scan("face fact bad -> += not in 1st →")
        .map(|token| token.unwrap().0)
        .collect();
    assert_eq!(kinds, [HEX, NAME, Bad, ARROW, PlusEq, NotIn, N1st, U2192]);
    assert_eq!([HEX, ARROW].map(|token| token.to_string()), ["HEX", "`->`"]);
}

#[test]
fn ignoring_case() {
    ll1::grammar! { #[ignore_case] mod all; skip " "; token NAME = r"[a-zA-Z_]+"; pub s -> (&str, &str) = k:("select" | "current_timestamp" | "été") n:NAME { (k, n) }; }
    ll1::grammar! { mod one; #[ignore_case] token HEX = r"0x[a-f]"; pub s = HEX "k"; }
    assert_eq!(all::s("SeLeCt selects"), Ok(("SeLeCt", "selects")));
    assert!(
        all::s("CURRENT_TimeStamp x").is_ok()
            && all::s("ÉtÉ x").is_ok()
            && all::s("select SELECT").is_err()
    );
    assert!(one::s("0XFk").is_ok() && one::s("0xfK").is_err());
}

#[test]
fn a_byte_order_mark_is_skipped_unless_it_is_a_token() {
    ll1::grammar! { mod plain; token ANY = r".+"; pub s -> &str = ANY; }
    ll1::grammar! { mod marked; pub s -> bool = mark:"\u{feff}"? "a" { mark.is_some() }; }
    assert_eq!(plain::s("\u{feff}\u{feff}a"), Ok("\u{feff}a"));
    assert_eq!(
        [marked::s("\u{feff}a"), marked::s("a")],
        [Ok(true), Ok(false)]
    );
    assert_eq!(plain::s::repair("\u{feff}").text(), "\u{feff}x");
}

#[test]
fn a_preamble_is_skipped_only_at_the_start() {
    ll1::grammar! { mod g; skip FIRST = r"\A#!.*\n"; pub s -> Vec<&str> = ("#" | "!" | "\n")+; }
    assert_eq!(g::s("\u{feff}#!/bin/sh\n#!\n").unwrap(), ["#", "!", "\n"]);
    assert_eq!(
        g::s::tree("#!a\n#").leaves().next().unwrap().kind(),
        ll1::NodeKind::Skipped(g::Token::FIRST)
    );
    assert_eq!(g::s::repair("#!a\n").text(), "#!a\n!");
}

#[test]
fn a_repair_keeps_its_tokens_out_of_the_preamble() {
    ll1::grammar! { mod g; skip r"\A#.*"; skip " "; pub s = "#" "a"; }
    assert_eq!(
        ["a", "#!"].map(|text| g::s::repair(text).text().to_string()),
        [" # a", " # a"]
    );
}

#[test]
fn modes() {
    ll1::grammar! {
        mod g;
        skip " ";
        token NAME = r"[a-z]+";
        #[push(string)] token OPEN = "\"";
        #[pop] token END = "}";
        mode string {
            token TEXT = r#"[^"{]+"#;
            #[push(main)] "{";
            #[pop] token CLOSE = "\"";
        }
        pub value -> String = n:NAME { n.to_uppercase() } | OPEN parts:(t:TEXT { t.to_string() } | "{" value END)* CLOSE { parts.concat() };
    }
    assert_eq!(g::value(r#" "a { "b {c}" } d" "#).unwrap(), "a b C d");
    let error = g::value(r#""a { "b } d"#).unwrap_err();
    assert_eq!((error.kind(), error.column()), (ErrorKind::Unclosed, 6));
    assert_eq!(g::value::repair(r#""a { "b"#).text(), r#""a { "b"}""#);
}

fn nested_comment(_: &str, rest: &str) -> Option<usize> {
    let (mut depth, mut at) = (1, 0);
    while depth > 0 {
        match rest.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

#[test]
fn extended_tokens() {
    ll1::grammar! {
        mod g;
        #[name = "a comment"]
        #[extend(nested_comment)]
        skip "/*";
        #[extend(|count, _| count[..1].parse().ok())]
        token COUNTED = r"[0-9]:";
        pub s -> Vec<&str> = ("a" | "/" | COUNTED)*;
    }
    assert_eq!(g::s("a/* /* a */ a */2:/*/").unwrap(), ["a", "2:/*", "/"]);
    assert_eq!(
        g::s("a/* /* */ a").unwrap_err().to_string(),
        "1:2: a comment is unclosed at the end of the input"
    );
    // A length past the end, or inside a character, is no match.
    assert_eq!(
        [g::s("9:a"), g::s("1:é")].map(|result| result.unwrap_err().kind()),
        [ErrorKind::Unclosed; 2]
    );
}

#[test]
fn an_unclosed_string_or_comment_is_reported_where_it_opened() {
    ll1::grammar! {
        mod g;
        skip r"\s+";
        #[name = "a comment"] skip r"/\*([^*]|\*+[^*/])*\*+/";
        #[name = "a string"] token STRING = r#""([^"\\\n]|\\n)*""#;
        pub s = STRING ++ "/";
    }
    assert_eq!(
        g::s("\"a\" / \"b\n/ \"c\"").unwrap_err().to_string(),
        "1:7: a string is unclosed at the end of the line"
    );
    assert_eq!(
        g::s("\"a\" /* b\n\n").unwrap_err().to_string(),
        "1:5: a comment is unclosed at the end of the input"
    );
    assert_eq!(
        g::s(r#""a\qb""#).unwrap_err().to_string(),
        r"1:1: `\q` cannot stand in a string"
    );
}

#[test]
fn a_broken_comment_without_a_name_is_quoted() {
    ll1::grammar! {
        mod g;
        skip r"\s+|\{[^}\x00]*\}";
        pub s = "a"*;
    }
    let message = |text| g::s(text).unwrap_err().to_string();
    assert_eq!(
        message("a { b\nc"),
        r"1:3: `{ b\nc` is unclosed at the end of the input"
    );
    assert_eq!(
        message("a {b\0}"),
        r"1:3: `\u{0}` cannot stand in `{b\u{0}}`"
    );
    assert_eq!(g::Token::Skip.to_string(), "skipped text");
}

#[test]
fn an_unclosed_comment_is_found_after_its_text_has_parsed_as_tokens() {
    ll1::grammar! {
        mod c;
        skip r"\s+";
        #[name = "a comment"] skip r"/\*(?s:.)*?\*/";
        token NAME = r"[a-z]+";
        pub s = ("*"* NAME) ++ "/";
    }
    let far = format!("a /* b{} c", " / b".repeat(100));
    for text in ["a /* b c", "a /* b /", "a /* b / c / §", &far] {
        let (error, repair) = (c::s(text).unwrap_err(), c::s::repair(text));
        assert_eq!(
            error.to_string(),
            "1:3: a comment is unclosed at the end of the input"
        );
        assert_eq!(
            (repair.errors(), repair.text()),
            (&[error][..], &*format!("{text}*/"))
        );
    }
    assert_eq!(
        c::s("a b /* c").unwrap_err().to_string(),
        "1:3: expected `/` or end of input, found `b`"
    );

    ll1::grammar! {
        mod xml;
        token TEXT = r"[^<]+";
        #[name = "a comment"] skip r"<!--(?s:.)*?-->";
        #[push(tag)] token OPEN = "<";
        mode tag { token NAME = r"[a-z]+"; #[pop] ">"; }
        pub s = (TEXT | OPEN NAME ">")*;
    }
    assert_eq!(
        xml::s("<a><!-- b").unwrap_err().to_string(),
        "1:4: a comment is unclosed at the end of the input"
    );
    assert_eq!(xml::s::repair("<a><!-- b").text(), "<a><!-- b-->");
}

#[test]
fn keywords_that_hash_alike_are_told_apart() {
    ll1::grammar! {
        mod g;
        token NAME = r"[a-zA-Z_]+";
        #[ignore_case] token UPPER = "interfacz";
        pub s = NAME | UPPER | "interface" | "interfaca" | "interfaces" | "interfac" | "in";
    }
    use g::Token::{self, *};
    let kind = |text: &str| Token::scan(text).next().unwrap().unwrap().0;
    let keywords = [
        "interface",
        "interfaca",
        "interfaces",
        "interfac",
        "INTERFACZ",
        "in",
    ];
    assert_eq!(
        keywords.map(kind),
        [Interface, Interfaca, Interfaces, Interfac, UPPER, In]
    );
    assert_eq!(
        ["interfacb", "Interface", "interfacez", "interfa", "IN"].map(kind),
        [NAME; 5]
    );
}

#[test]
fn bytes() {
    ll1::grammar! { #[bytes] mod g; token HIGH = r"[\x80-\xFE]+"; token GREEK = r"<\p{Greek}>"; pub s -> Vec<&[u8]> = (HIGH | GREEK | b"\xFF\0")*; }
    assert_eq!(
        g::s(b"\xE9\x80\xFF\0<\xCE\xB1>").unwrap(),
        [&b"\xE9\x80"[..], b"\xFF\0", "<α>".as_bytes()]
    );
    assert_eq!(g::s(b"\x80\xFF").unwrap_err().span(), 1..2);
}
