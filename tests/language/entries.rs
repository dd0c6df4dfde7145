//! `prefix`, `stream`, `is_incomplete` and `Lines`.

use fastrand::Rng;
use ll1::{Error, ErrorKind, Lines, Span};

type Item = (String, Span);

fn raw(_: &str, rest: &str) -> Option<usize> {
    rest.find("]]").map(|end| end + 2)
}

ll1::grammar! {
    mod plain;
    skip r"\s+";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    token WORD = r"\p{Alphabetic}+";
    token NUM = r"[0-9]+(\.[0-9]+)?";
    #[extend = raw]
    token RAW = "[[";
    pub all -> Vec<Item> = item*;
    pub item -> Item = value { (@text.into(), @span) };
    value = WORD | "nil" | RAW | n:NUM try { n.parse::<f32>().ok().filter(|&n| n != 13.0).ok_or("unlucky")? } | "(" value ** "," ")";
}

ll1::grammar! {
    #[bytes]
    mod modes;
    skip r"[ \n]+"; token WORD = r"[a-z]+"; #[push(text)] token OPEN = "<"; #[pop] "}";
    mode text { token TEXT = r"[^{>]+"; #[push(main)] "{"; #[pop] token CLOSE = ">"; }
    pub all -> Vec<Item> = item*;
    pub item -> Item = value { (String::from_utf8_lossy(@text).into(), @span) };
    value = WORD | OPEN (TEXT | "{" value "}")* CLOSE;
}

ll1::grammar! {
    #[lookahead(*)]
    mod context;
    skip r"[ \n]";
    #[contextual] "let", ">>";
    #[contextual] token NL = "\n";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+(?![a-z])";
    pub all -> Vec<Item> = item*;
    pub item -> Item = ("let" NAME ":" ty | sum) (NL | ";") { (@text.into(), @span) };
    ty = NAME ("<" ty ">")?;
    sum = (NAME | NUM | "(" sum ")") ++ ">>";
}

ll1::grammar! {
    mod layout;
    #[not_inside("(" ")")]
    indentation NEWLINE, INDENT, DEDENT;
    skip " ";
    skip r"#.*";
    token NAME = r"[a-z]+";
    pub all -> Vec<Item> = item*;
    pub item -> Item = name:NAME at:{ @span } rest:rest { (format!("{name}{rest}"), at) };
    rest -> String = ("(" NAME* ")")? NEWLINE { String::new() } | ":" NEWLINE INDENT all:item+ DEDENT { format!("{all:?}") };
}

/// Cuts texts made of `parts` at random, and compares the stream with the whole.
macro_rules! agrees {
    ($g:ident, $as_text:expr, $parts:expr) => {
        for seed in 0..3000 {
            let mut rng = Rng::with_seed(seed);
            let mut text: String = (0..rng.u8(..9))
                .map(|_| $parts[rng.usize(..$parts.len())])
                .collect();
            if let Some((at, _)) = text.char_indices().nth(rng.usize(..60)) {
                text.remove(at);
            }
            let (mut stream, mut items, mut rest) =
                ($g::item::stream(), Vec::new(), text.as_bytes());
            let outcome = (|| loop {
                let (piece, after) = rest.split_at(rng.usize(1..7).min(rest.len()));
                rest = after;
                if piece.is_empty() {
                    stream.finish()
                } else {
                    stream.push(piece)
                }
                while let Some(item) = stream.next_item()? {
                    items.push(item);
                }
                if piece.is_empty() {
                    return Ok(items);
                }
            })();
            let shown = |error: Error| (error.span(), error.to_string());
            assert_eq!(
                outcome.map_err(shown),
                $g::all($as_text(&text)).map_err(shown),
                "{text:?}"
            );
        }
    };
}

#[test]
fn a_stream_gives_what_the_whole_text_does() {
    agrees!(
        plain,
        String::as_str,
        [
            "\u{feff}", "é𝒳 ", "nil", " ", "\r\n", "1.5 ", "13", "(a, (2))", "/* é */", "[[a]b]]",
            "()"
        ]
    );
    agrees!(
        modes,
        String::as_bytes,
        ["ab ", "\n", "<é {x} z>", "<{<a>}>", "<>"]
    );
    agrees!(
        context,
        String::as_str,
        [
            "let a: b<c<d>>\n",
            "let;",
            "a >> (1\n)\n",
            "\n",
            "12;",
            "let >> 2\n"
        ]
    );
    agrees!(
        layout,
        String::as_str,
        [
            "a\n",
            "b:\n  c\n",
            "d:\r\n e:\r\n  f\r\n",
            "  g\n",
            "h(i\n j)\n",
            "\n",
            " # k\n",
            "l"
        ]
    );
}

#[test]
fn an_item_is_given_as_soon_as_it_is_certain() {
    let mut stream = plain::item::stream();
    let mut after = |piece: &str| {
        stream.push(piece.as_bytes());
        stream.next_item().unwrap().map(|item| item.0)
    };
    assert_eq!(
        [after("1"), after("."), after("5 (a"), after(")")],
        [None, None, Some("1.5".into()), Some("(a)".into())]
    );
}

#[test]
fn a_stream_names_what_it_cannot_take() {
    let error = |pieces: &[&[u8]]| {
        let mut stream = plain::item::stream().max_item_size(8);
        pieces.iter().for_each(|piece| stream.push(piece));
        std::iter::repeat_with(|| stream.next_item().err())
            .take(9)
            .flatten()
            .next()
            .unwrap()
    };
    let long = error(&[b"a\n(b,c,d", b",e,f"]);
    assert_eq!((long.kind(), long.line()), (ErrorKind::TooLarge, 2));
    assert!(long.message().contains("8 bytes") && long.message().contains("max_item_size"));
    let latin = error(&[b"a \xE9", b"t"]);
    assert_eq!(
        (latin.kind(), latin.span().start()),
        (ErrorKind::Encoding, 2)
    );
    assert!(error(&[b"\xFF\xFEa\0b\0"]).message().contains("UTF-16"));
}

#[test]
fn a_prefix_leaves_the_rest_whatever_it_is() {
    let rest = |text| plain::item::prefix(text).map(|parsed| parsed.1);
    assert_eq!(
        [rest("(a) /* open"), rest(" 1.x"), rest("a")],
        [Ok(" /* open"), Ok(".x"), Ok("")]
    );
    assert_eq!(rest("(a ?").unwrap_err().span().start(), 3);
    assert_eq!(modes::item::prefix(b"<a>\xFF").unwrap().1, b"\xFF");
    assert_eq!(context::item::prefix("a >> b\n>> c").unwrap().1, ">> c");
    assert_eq!(layout::item::prefix("a:\n b\nc\n").unwrap().1, "c\n");
}

#[test]
fn an_error_is_incomplete_if_more_text_could_mend_it() {
    for (text, expected) in [
        ("", true),
        ("(a,", true),
        ("(1.", true),
        ("a /* b", true),
        ("[[a", true),
        ("(a b", false),
        ("a (", false),
        ("a 1.", false),
        ("13", false),
        ("?", false),
    ] {
        assert_eq!(
            plain::item(text).unwrap_err().is_incomplete(),
            expected,
            "{text:?}"
        );
    }
    assert!(modes::item(b"<a{").unwrap_err().is_incomplete());
    assert!(layout::item("a:\n").unwrap_err().is_incomplete());
    assert!(!layout::item(" a").unwrap_err().is_incomplete());
    assert!(!layout::item("a:\n  b\n c").unwrap_err().is_incomplete());
    assert!(layout::item("a(b\n").unwrap_err().is_incomplete());
}

#[test]
fn lines_agree_with_counting() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let parts = ["a", "é", "𝒳", "\n", "\r\n", "b\rc", "long line é ", "\t"];
        let text: String = (0..rng.u8(..30))
            .map(|_| parts[rng.usize(..8)].repeat(rng.choice([1, 1, 40]).unwrap()))
            .collect();
        let lines = Lines::new(&text);
        let (mut line, mut column, mut units) = (1, 1, 1);
        for (at, c) in text.char_indices().chain([(text.len(), ' ')]) {
            if c == '\n' && text[..at].ends_with('\r') {
                continue;
            }
            assert_eq!(
                (lines.line(at), lines.column(at), lines.utf16_column(at)),
                (line, column, units),
                "{text:?}"
            );
            assert_eq!(lines.offset(line, units), at);
            (line, column, units) = if matches!(c, '\n' | '\r') {
                (line + 1, 1, 1)
            } else {
                (line, column + 1, units + c.len_utf16())
            };
        }
    }
}
