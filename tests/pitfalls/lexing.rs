macro_rules! texts {
    ($module:ident, $text:expr) => {
        $module::Token::scan($text)
            .map(|token| &$text[token.unwrap().1])
            .collect::<Vec<&str>>()
    };
}

#[test]
fn a_longer_match_that_fails_falls_back() {
    ll1::grammar! { mod php; token WORD = r"[a-z]+"; pub all -> Vec<&str> = ("<" | "<?" | "<?php" | WORD)*; }
    ll1::grammar! { mod words; skip " "; token WORD = r"[a-z]+"; pub all -> Vec<&str> = ("not" | "not in" | WORD)*; }
    assert_eq!(
        [texts!(php, "<?p"), php::all("<?p").unwrap()],
        [["<?", "p"]; 2]
    );
    assert_eq!(
        [texts!(words, "not yet"), words::all("not yet").unwrap()],
        [["not", "yet"]; 2]
    );
    assert_eq!(words::all("not in not").unwrap(), ["not in", "not"]);
}

#[test]
fn a_keyword_is_not_a_prefix() {
    ll1::grammar! { mod g; skip " "; token ID = r"[a-z]+"; pub s -> &str = "if" ID; }
    assert_eq!(g::s("if x"), Ok("x"));
    assert_eq!(
        g::s("ifx").unwrap_err().to_string(),
        "1:1: expected `if`, found `ifx`"
    );
    assert_eq!(
        g::s("if if").unwrap_err().to_string(),
        "1:4: expected ID, found `if`"
    );
}

#[test]
fn a_lazy_pattern_ends_at_its_first_chance() {
    ll1::grammar! { mod g; token COMMENT = r"/\*(.|\n)*?\*/"; pub all -> Vec<&str> = (COMMENT | "x")*; }
    assert_eq!(
        g::all("/* a\n**/x/* b */").unwrap(),
        ["/* a\n**/", "x", "/* b */"]
    );
}

/// A quadratic scanner would take a million times as long, and never finish.
#[test]
fn failed_matches_are_not_run_again() {
    ll1::grammar! { mod g; skip r"//.*"; token A = r"a(.*b)?"; pub all -> Vec<&str> = A*; }
    let text = "a".repeat(1 << 20);
    assert_eq!(
        [
            g::all(&text).unwrap().len(),
            g::Token::scan(&text).count(),
            g::all::tree(&text).leaves().count()
        ],
        [1 << 20; 3]
    );
}

#[test]
fn a_wide_character_is_never_split() {
    ll1::grammar! { mod any; token ANY = r"."; pub all -> Vec<&str> = ANY*; }
    ll1::grammar! { mod ascii; pub s = "a"*; }
    assert_eq!(any::all("😀é").unwrap(), ["😀", "é"]);
    let error = ascii::s("aéa").unwrap_err();
    assert_eq!(
        (error.span().range(), error.kind()),
        (1..3, ll1::ErrorKind::UnknownText)
    );
}

#[test]
fn a_token_of_ten_megabytes() {
    ll1::grammar! { mod g; token STRING = r#""([^"\\]|\\.)*""#; pub s -> &str = STRING; }
    let text = format!("\"{}\"", "abcdé\\\"z".repeat(1_200_000));
    assert_eq!(g::s(&text).unwrap().len(), text.len());
}

#[test]
fn unicode_classes() {
    ll1::grammar! { mod name; token NAME = r"\p{XID_Start}\p{XID_Continue}*"; skip r"\s"; pub all -> Vec<&str> = (NAME | "si")*; }
    ll1::grammar! { mod ten; token LETTERS = r"\pL{1,10}"; pub all -> Vec<&str> = LETTERS*; }
    assert_eq!(
        name::all("naïve\u{2003}変数1 si").unwrap(),
        ["naïve", "変数1", "si"]
    );
    assert_eq!(ten::all("абвгдabcdeжз").unwrap(), ["абвгдabcde", "жз"]);
}

#[test]
fn the_span_of_nothing_lies_between_its_neighbours() {
    ll1::grammar! { mod g; skip " "; pub s -> ll1::Span = "{" (_:"x"* @span) "}"; }
    assert_eq!(g::s("{ }").unwrap(), 1..1);
    assert_eq!(g::s("{ x x }").unwrap(), 2..5);
}
