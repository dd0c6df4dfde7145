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

/// Every text of one to `length` of the `pieces`.
fn all_texts(pieces: &[&[u8]], length: usize) -> Vec<Vec<u8>> {
    let mut texts = Vec::new();
    let mut longest = vec![Vec::new()];
    for _ in 0..length {
        let mut longer = Vec::new();
        for text in &longest {
            for piece in pieces {
                longer.push([&text[..], piece].concat());
            }
        }
        texts.extend_from_slice(&longer);
        longest = longer;
    }
    texts
}

/// Checks that the first token of each text ends where the `regex` crate ends its match. Each
/// pattern must prefer its longest match, since that is the one that a token takes.
#[track_caller]
fn assert_ends_as_in_regex(
    regex: &str,
    texts: &[Vec<u8>],
    end_of_token: impl Fn(&[u8]) -> Option<usize>,
) {
    let regex = regex::bytes::Regex::new(regex).unwrap();
    let mut matches = 0;
    for text in texts {
        let found = regex.find(text).filter(|found| found.start() == 0);
        let expected = found.map(|found| found.end());
        assert_eq!(
            end_of_token(text),
            expected,
            "`{regex}` on `{}`",
            text.escape_ascii()
        );
        matches += usize::from(expected.is_some());
    }
    assert!(
        0 < matches && matches < texts.len(),
        "`{regex}` matches {matches} texts"
    );
}

/// Compares the token `$pattern` with `$regex` in the `regex` crate, on `$texts`, which are UTF-8.
macro_rules! assert_scans_as_regex {
    ($texts:expr, $pattern:tt) => {
        assert_scans_as_regex!($texts, $pattern, $pattern)
    };
    ($texts:expr, $pattern:tt, $regex:expr) => {{
        ll1::grammar! {
            #[allow(unused)]
            mod g;
            fragment B = r"b";
            token T = $pattern;
            pub one -> &str = T;
        }
        assert_ends_as_in_regex($regex, $texts, |text| {
            let text = std::str::from_utf8(text).unwrap();
            let scanned = g::Token::scan(text)
                .next()
                .unwrap()
                .ok()
                .map(|(_, span)| span.end());
            let parsed = g::one::prefix(text).ok().map(|(token, _)| token.len());
            assert_eq!(parsed, scanned, "the parser and `scan` differ on {text:?}");
            scanned
        });
    }};
}

#[test]
fn under_the_crlf_flag_no_line_ends_between_cr_and_lf() {
    let texts = &all_texts(&[b"a", b"b", b"\r", b"\n"], 5);
    assert_scans_as_regex!(texts, r"(?mR)[^\n]+$");
    assert_scans_as_regex!(texts, r"(?mR)a\r$");
    assert_scans_as_regex!(texts, r"(?mRs)a.*?$");
    assert_scans_as_regex!(texts, r"(?mR)[a\r]+(?=$)", r"(?mR)[a\r]+$");
    assert_scans_as_regex!(texts, r"(?mR)[a\r]+$\b");
    // Without the flag, the crate too ends a line before every LF.
    assert_scans_as_regex!(texts, r"(?m)a[^\n]*$");

    ll1::grammar! {
        mod g;
        token MORE = r"(?mR)a\r?(?!b|$)";
        token OTHER = r"[b\r\n]";
        pub all = (MORE | OTHER)*;
    }
    assert_eq!(texts!(g, "a\r\n"), "a\r|\n");
    assert!(g::all("a\r\n").is_ok());
    for text in ["a", "ab", "a\n", "a\r", "a\r\r"] {
        assert!(g::all(text).is_err(), "{text:?}");
    }
}

#[test]
fn a_comment_starts_only_while_the_flag_x_is_on() {
    let texts = &all_texts(&[b"a", b"b", b"#", b" "], 4);
    assert_scans_as_regex!(texts, r"(?x: a )#(?&B)", r"(?x: a )#b");
    assert_scans_as_regex!(texts, r"((?x) a )#(?&B)", r"((?x) a )#b");
    assert_scans_as_regex!(texts, r"(?x) a (?-x)#(?&B)", r"(?x) a (?-x)#b");
    assert_scans_as_regex!(texts, r"(?x) a ( ?i-x:#(?&B))", r"(?x) a ( ?i-x:#b)");
    assert_scans_as_regex!(texts, r"#(?&B)(?x) a", r"#b(?x) a");
    assert_scans_as_regex!(texts, r"(?x: a )[#](?&B)", r"(?x: a )[#]b");
    assert_scans_as_regex!(texts, r"(?x: a )#(?=$)", r"(?x: a )#$");
    assert_scans_as_regex!(texts, r"[(?x)]?#(?&B)", r"[(?x)]?#b");
    assert_scans_as_regex!(texts, r"(?x) (?-x:a) (?&B) # (?&NONE)", r"ab");

    ll1::grammar! {
        #[bytes]
        mod g;
        #[ignore_case] token TAG = r"(?x: a )#(?P<été>é)";
        pub tag = TAG;
    }
    assert!(g::tag("A#É".as_bytes()).is_ok());
}

#[test]
fn a_class_ends_where_the_regex_crate_ends_it() {
    let texts = &all_texts(&[b"a", b"b", b"[", b"]", b"-", b"("], 3);
    assert_scans_as_regex!(texts, r"[#-[\]-a](?&B)", r"[#-[\]-a]b");
    assert_scans_as_regex!(texts, r"[a-\x61-[(](?&B)](?&B)", r"[a-\x61-[(](?&B)]b");
    assert_scans_as_regex!(texts, r"[a-z--[b](?&B)](?&B)", r"[a-z--[b](?&B)]b");
    assert_scans_as_regex!(texts, r"(?x) [ ^ ] (?&B) ] (?&B)", r"(?x) [ ^ ] (?&B) ] b");
    assert_scans_as_regex!(texts, r"(?P<a[>a)(?&B)", r"(?P<a[>a)b");
}

/// The warnings about a `#[bytes]` grammar whose one token is `pattern`.
fn warnings_under_bytes(pattern: &str) -> Vec<String> {
    let source = format!(
        r#"#[bytes] mod g; fragment _HIGH = r"\xFF"; token T = r"{pattern}"; pub one = T;"#
    );
    ll1_generator::with_checked(source.parse().unwrap(), |_, report| {
        assert!(report.errors.is_empty(), "{pattern}: {:?}", report.errors);
        report
            .warnings
            .iter()
            .map(|warning| warning.message.clone())
            .collect()
    })
}

#[test]
fn a_byte_escape_that_a_unicode_class_makes_a_character_is_a_warning() {
    let help =
        r"for the one byte write `(?-u:\xFF)` outside any class, or for the character `\u{FF}`";
    for pattern in [r"[é]\xFF", r"[é\xff]", r"\p{L}(?&_HIGH)", r"(?-u:a)[é]\xFF"] {
        let warnings = warnings_under_bytes(pattern);
        assert!(
            warnings.len() == 1 && warnings[0].ends_with(help),
            "{pattern}: {warnings:?}"
        );
    }
    for pattern in [
        r"é\xFF",
        r"[é]\x7F",
        r"[é]\\xFF",
        r"[é](?-u:\xFF)",
        r"[é](?-u:(?&_HIGH))",
        r"[é]\u{FF}",
        r"(?u)[é]\xFF",
        r"(?u:[é])\xFF",
    ] {
        assert_eq!(warnings_under_bytes(pattern), [""; 0], "{pattern}");
    }
}

#[test]
#[expect(deprecated, reason = "`[é]\\xFF` is a warning")]
fn under_bytes_an_escape_beside_a_unicode_class_is_read_as_in_the_regex_crate() {
    macro_rules! assert_scans_bytes_as_regex {
        ($texts:expr, $pattern:tt, $regex:expr) => {{
            ll1::grammar! { #[bytes] mod g; token T = $pattern; pub one -> &[u8] = T; }
            assert_ends_as_in_regex($regex, $texts, |text| {
                g::one::prefix(text).ok().map(|(token, _)| token.len())
            });
        }};
    }
    let texts = &all_texts(&["é".as_bytes(), "ÿ".as_bytes(), b"\xFF", b"\xE9"], 3);
    assert_scans_bytes_as_regex!(texts, r"[é]\xFF", r"[é]\xFF");
    assert_scans_bytes_as_regex!(texts, r"[é]\u{FF}", r"[é]\xFF");
    assert_scans_bytes_as_regex!(texts, r"[é](?-u:\xFF)", r"[é](?-u:\xFF)");
    assert_scans_bytes_as_regex!(texts, r"(?u:[é])\xFF", r"(?-u)(?u:[é])\xFF");
    assert_scans_bytes_as_regex!(texts, r"é\xFF", r"(?-u)é\xFF");
}
