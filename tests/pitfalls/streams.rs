//! Prefixes and streams beside the other features.
//!
//! The tests of linearity use texts on which quadratic work would take many thousand times as long.

use fastrand::Rng;
use ll1::{ErrorKind, Span};
use ll1_interpreter::{Entry, Language, Loader};

const LONG: usize = 400_000;

/// All that a stream has given.
#[derive(Debug, PartialEq)]
struct Given {
    items: Vec<Span>,
    error: Option<Failure>,
}

#[derive(Debug, PartialEq)]
struct Failure {
    span: Span,
    text: String,
    is_incomplete: bool,
}

impl Failure {
    fn of(error: &ll1_interpreter::Error) -> Failure {
        Failure {
            span: error.span(),
            text: error.to_string(),
            is_incomplete: error.is_incomplete(),
        }
    }
}

/// Streams `text` in pieces whose sizes `piece_size` gives. Also returns how many items came
/// before `finish`.
fn stream(entry: Entry<'_>, text: &str, mut piece_size: impl FnMut() -> usize) -> (Given, usize) {
    let mut stream = entry.stream();
    let mut rest = text.as_bytes();
    let mut given = Given {
        items: Vec::new(),
        error: None,
    };
    loop {
        let early_count = given.items.len();
        let is_last = rest.is_empty();
        let (piece, after) = rest.split_at(piece_size().min(rest.len()));
        rest = after;
        if is_last {
            stream.finish();
        } else {
            stream.push(piece);
        }
        loop {
            match stream.next_item() {
                Ok(Some(span)) => given.items.push(span),
                Ok(None) => break,
                Err(error) => {
                    given.error = Some(Failure::of(&error));
                    return (given, early_count);
                }
            }
        }
        if is_last {
            return (given, early_count);
        }
    }
}

/// What a stream gives if it has been finished before the first item is asked for.
fn finished_first(entry: Entry<'_>, text: &str) -> Given {
    let mut stream = entry.stream();
    stream.push(text.as_bytes());
    stream.finish();
    let mut items = Vec::new();
    loop {
        let error = match stream.next_item() {
            Ok(Some(span)) => {
                items.push(span);
                continue;
            }
            Ok(None) => None,
            Err(error) => Some(Failure::of(&error)),
        };
        return Given { items, error };
    }
}

fn load(items: &str) -> Language {
    Language::load(&format!("mod g; {items}")).unwrap()
}

/// Streams `text` by the rule `item` in single bytes, in one piece, and after `finish`, which must
/// all give the same. Also returns how many items came before `finish`.
fn in_any_pieces(language: &Language, text: &str) -> (Given, usize) {
    let item = language.entry("item").unwrap();
    let (given, early_count) = stream(item, text, || 1);
    assert!(given == stream(item, text, || usize::MAX).0);
    assert!(given == finished_first(item, text));
    (given, early_count)
}

#[test]
fn a_bad_character_in_a_long_string_is_read_once() {
    let language = load(r#"skip " "; token STR = r"'([^'\\]|\\n)*'"; pub item = STR+;"#);
    let half = "x".repeat(LONG);
    let (given, _) = in_any_pieces(&language, &format!(r"'a' '{half}\q{half}' 'b'"));
    assert_eq!(given.items, [Span::from(0..3)]);
    let error = given.error.unwrap();
    assert_eq!(error.span, 4..2 * LONG + 8);
    assert_eq!(error.text, r"1:5: `\q` cannot stand in STR");
}

#[test]
fn a_contextual_rest_of_line_holds_up_no_item() {
    let language = load(
        r##"skip r"[ \n]"; token ID = r"[a-z]+"; #[contextual] token REST = r"[^ \n].*";
        pub item = ID ";" | "#" ":" REST;"##,
    );
    let (given, early_count) = in_any_pieces(&language, &"ab; ".repeat(LONG / 4));
    assert_eq!(given.items.len(), LONG / 4);
    assert_eq!(early_count, LONG / 4);
    assert_eq!(given.error, None);

    let (given, _) = in_any_pieces(&language, &format!("#:{}\na;", "ab; ".repeat(LONG / 4)));
    assert_eq!(given.items, [0..LONG + 2, LONG + 3..LONG + 5]);
}

#[test]
fn a_unit_with_a_condition_on_its_text_ends_each_item_in_time() {
    let source = r#"mod g; skip " "; token ID = r"[a-z]+";
        #[when(@text == "kg")] token UNIT = r"[a-z]+"; pub item = ID UNIT*;"#;
    let loader = Loader::new().condition("UNIT", |text| text == b"kg");
    let language = loader.load(source).unwrap();
    let (given, early_count) = in_any_pieces(&language, &"a kg ".repeat(LONG / 5));
    assert_eq!(given.items.len(), LONG / 5);
    assert_eq!(early_count, LONG / 5 - 1);
}

#[test]
fn a_failed_match_is_not_run_again_for_each_item() {
    ll1::grammar! { mod g; token A = r"a(.*b)?"; pub item = A | "\n"; }
    let text = "a".repeat(LONG) + "\n\n";
    let mut stream = g::item::stream();
    stream.push(text.as_bytes());
    let items = std::iter::from_fn(|| stream.next_item().unwrap());
    assert_eq!(items.count(), LONG + 2);

    // The look makes the stream check whether an item's last token needs the next character.
    let language = load(r#"token A = r"a(.*b)?(?!c)"; pub item = A | "\n";"#);
    assert_eq!(in_any_pieces(&language, &text).0.items.len(), LONG + 2);
}

#[test]
fn a_long_preamble_is_read_once() {
    let language = load(
        r##"indentation NL, IN, DE; skip r"\A#!.*\n"; skip r"/"; token ID = r"[a-z]+";
        pub item = ID NL;"##,
    );
    let text = format!("#!{}\n{}a\n", "x".repeat(LONG), "/".repeat(LONG));
    assert_eq!(in_any_pieces(&language, &text).0.items.len(), 1);
    assert_eq!(language.entry("item").unwrap().parse(&text), Ok(()));
}

#[test]
fn a_long_indentation_is_not_measured_for_each_piece() {
    let language = load(
        r#"indentation NL, IN, DE; skip " "; skip "\t"; token ID = r"[a-z]+";
        pub item = ID NL IN ID NL DE;"#,
    );
    let text = format!("a\n{}{}\n", "\t".repeat(LONG), "b".repeat(LONG));
    let (given, _) = in_any_pieces(&language, &text);
    assert_eq!(given.items, [Span::from(0..text.len())]);
}

#[test]
fn open_modes_are_not_copied_for_each_item() {
    let language = load(
        r#"#[push(inner)] token OPEN = "("; mode inner { #[push(inner)] OPEN; #[pop] ")"; }
        pub item = OPEN | ")";"#,
    );
    let (given, _) = in_any_pieces(&language, &("(".repeat(LONG) + &")".repeat(LONG)));
    assert_eq!(given.items.len(), 2 * LONG);
    assert_eq!(given.error, None);
}

#[test]
fn a_search_that_guesses_too_far_is_not_repeated() {
    ll1::grammar! {
        mod g;
        state units: Vec<String>;
        skip " ";
        token ID = r"[a-z]+";
        #[when(units.iter().any(|unit| unit == @text))] token UNIT = r"[a-z]+";
        pub item -> usize = name:ID { *units = vec![name.into()]; } all:UNIT* { all.len() };
    }
    let mut stream = g::item::stream();
    stream.push("a a a b b ".repeat(LONG / 10).as_bytes());
    stream.finish();
    let mut units = Vec::new();
    let counts: Vec<usize> = std::iter::from_fn(|| stream.next_item(&mut units).unwrap()).collect();
    assert!(counts == [2, 1].repeat(LONG / 10));
}

#[test]
fn an_item_that_a_condition_ends_early_leaves_its_mode_open() {
    ll1::grammar! {
        mod g;
        state unit: String;
        mode main, inner { #[pop] ">"; }
        #[push(inner)] "<";
        mode inner {
            skip " ";
            token ID = r"[a-z]+";
            #[when(@text == unit)] token UNIT = r"[a-z]+";
        }
        pub item -> String = ("<"? name:ID { *unit = name.into(); } UNIT* | ">") { @text.into() };
    }
    let mut stream = g::item::stream();
    stream.push(b"<a a b b c>");
    stream.finish();
    let mut unit = String::new();
    let items: Vec<String> = std::iter::from_fn(|| stream.next_item(&mut unit).unwrap()).collect();
    assert_eq!(items, ["<a a", "b b", "c", ">"]);
}

#[test]
fn here_documents_whose_ends_are_guessed_stream_in_any_pieces() {
    ll1::grammar! {
        mod g;
        state end: String;
        #[push(doc)] token OPEN = r"<[a-z]+\n";
        mode doc {
            token LINE = r"[^\n]*\n";
            #[pop] #[when(@text == end)] token END = r"[a-z]+\n";
        }
        pub item -> usize = open:OPEN { *end = open[1..].into(); } lines:LINE* END { lines.len() };
    }
    let text = "<a\nb\nc\na\n<b\nb\n".repeat(LONG / 100);
    for piece_size in [1, 1000, text.len()] {
        let mut stream = g::item::stream();
        let mut end = String::new();
        let mut counts = Vec::new();
        for piece in text.as_bytes().chunks(piece_size).chain([&[][..]]) {
            stream.push(piece);
            if piece.is_empty() {
                stream.finish();
            }
            counts.extend(std::iter::from_fn(|| stream.next_item(&mut end).unwrap()));
        }
        assert!(counts == [2, 0].repeat(LONG / 100), "{piece_size}");
    }
}

#[test]
fn blanks_before_a_joined_first_line_indent_it_in_any_pieces() {
    let language =
        load(r#"indentation NL, IN, DE; skip r" |\\\n"; token ID = r"[a-z]+"; pub item = ID NL;"#);
    let (given, _) = in_any_pieces(&language, " \\\na");
    assert_eq!(given.items, Vec::<Span>::new());
    assert_eq!(given.error.unwrap().span, 3..3);
}

#[test]
fn an_error_waits_for_the_rest_of_its_character() {
    let language = Language::load(r#"#[bytes] mod g; pub item = "a";"#).unwrap();
    let (given, _) = in_any_pieces(&language, "a€");
    assert_eq!(given.error.unwrap().span, 1..4);
}

#[test]
fn the_end_of_a_piece_makes_no_error_incomplete() {
    let language = load(r#"indentation NL, IN, DE; skip " "; pub item = "6";"#);
    let (given, _) = in_any_pieces(&language, " 6\n");
    assert!(!given.error.unwrap().is_incomplete);
}

#[test]
fn an_error_after_a_long_pause_names_what_the_last_item_could_take() {
    ll1::grammar! { mod g; skip " "; token ID = r"[a-z]+"; pub item = ID "!"?; pub all = item*; }
    let pause = " ".repeat(LONG);
    let mut stream = g::item::stream();
    stream.push(b"a b c");
    for piece in pause.as_bytes().chunks(1000).chain([&b"? "[..]]) {
        assert!(std::iter::from_fn(|| stream.next_item().unwrap()).count() < 3);
        stream.push(piece);
    }
    assert_eq!(stream.next_item(), Ok(Some(())));
    let error = stream.next_item().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownText);
    let whole = g::all(&format!("a b c{pause}? ")).unwrap_err();
    assert_eq!(error.to_string(), whole.to_string());
}

/// Grammars with a rule `item`, each with the parts that its random texts are made of.
const MIXTURES: [(&str, &[&str]); 6] = [
    (
        r##"#[not_inside("(" ")")] indentation NL, IN, DE; skip r"[ \t]|#.*|\\(\r\n?|\n)";
        token ID = r"[a-z]+";
        pub item = ID ("(" ID* ")")? (NL | ":" NL IN item+ DE);"##,
        &[
            "a\n", "a\n", "b:\n ", "b:\r\n  ", " ", "\t", "\\\n", "\\\r\n", "\n", "\r", "#c", "f(",
            ")", "a", "\u{feff}",
        ],
    ),
    (
        r##"indentation NL, IN, DE; skip r"\A#!.*\n"; skip r" |\\[\r\n]"; token ID = r"[a-z]+";
        token NOTE = r";.*"; #[push(text)] token OPEN = "'"; #[pop] "}";
        mode text { token TEXT = r"[^'{]+"; #[push(main)] "{"; #[pop] token CLOSE = "'"; }
        pub item = value+ NOTE? (NL | ":" NL IN item+ DE);
        value = ID | OPEN (TEXT | "{" value "}")* CLOSE;"##,
        &[
            "a\n", "'é'\n", "'{a}\n'", "b:\n ", " ", "\\\n", "\\\r\n", "\r\n", "a;n\r\n", "'", "{",
            "}", "#!x\n", "a",
        ],
    ),
    (
        r##"skip r"[ \n]"; token ID = r"[a-z]+"; #[contextual] token REST = r"[^ \n].*";
        #[contextual] "let", ">>";
        pub item = "let" ID ("<" ID ">" ">")? | ID (">>" ID)* | "#" REST;"##,
        &[
            "let a", "let", "a", " ", " ", "\n", "<b>>", ">>c", "# x", "?", "é",
        ],
    ),
    (
        r#"skip r"\s+|/\*([^*]|\*+[^*/])*\*+/|//.*"; token STR = r"'([^'\\\n]|\\n)*'";
        token NUM = r"[0-9]+(\.[0-9]+)?"; pub item = (STR | NUM) ++ "/" ("." ".")?;"#,
        &[
            "'a'", "'", "\\n", "\\q", "1", "1.5", "..", "/", "/*", "*/", "//", " ", "\n", "\r",
        ],
    ),
    (
        r#"skip " "; token ID = r"[a-z]+"; #[when(@text.len() % 2 == 0)] token PATH = r"[a-z.]+";
        pub item = ID ("is" | "is not") ID | PATH "!"? | ".";"#,
        &[
            "a",
            "a is b",
            "c is not d",
            "c is note",
            " ",
            " ",
            ".",
            "x.",
            "!",
        ],
    ),
    (
        r#"#[contextual] token KEY = r"[a-z]+"; #[contextual] token VALUE = r"[^\n]+";
        #[contextual] "=", "\n", "+"; pub item = KEY "=" VALUE ("\n" "+" VALUE "\n" | "\n");"#,
        &["k=v\n", "k=v\n", "k", "=", "v w", "\n", "é"],
    ),
];

#[test]
fn a_stream_gives_the_same_in_any_pieces() {
    for (items, parts) in MIXTURES {
        let mut loader = Loader::new();
        if items.contains("PATH") {
            loader = loader.condition("PATH", |text| text.len() % 2 == 0);
        }
        let source = format!("#[lookahead(2)] mod g; {items}");
        let language = loader.load(&source).unwrap();
        let item = language.entry("item").unwrap();
        let mut accepted_count = 0;
        for seed in 0..3000 {
            let mut rng = Rng::with_seed(seed);
            let mut text = String::new();
            for _ in 0..rng.usize(..8) {
                // Long rows reach the scanner's memory of long matches.
                let count = if rng.u8(..8) == 0 { 50 } else { 1 };
                text += &rng.choice(parts).unwrap().repeat(count);
            }
            let expected = finished_first(item, &text);
            assert_eq!(stream(item, &text, || 1).0, expected, "{text:?}");
            let (given, _) = stream(item, &text, || rng.usize(1..40));
            assert_eq!(given, expected, "{text:?}");

            if let Some(first) = expected.items.first() {
                assert_eq!(item.prefix(&text), Ok(first.end()), "{text:?}");
            }
            if item.parse(&text).is_ok() {
                assert_eq!(
                    (expected.items.len(), &expected.error),
                    (1, &None),
                    "{text:?}"
                );
            }
            accepted_count += usize::from(expected.error.is_none() && !expected.items.is_empty());
        }
        assert!(accepted_count > 100, "only {accepted_count} for {items}");
    }
}

#[test]
fn a_unit_with_a_condition_on_a_state_ends_each_item_in_time() {
    ll1::grammar! {
        mod g;
        state units: Vec<String>;
        skip " ";
        token ID = r"[a-z]+";
        #[when(units.iter().any(|unit| unit == @text))] token UNIT = r"[a-z]+";
        pub item -> usize
            = "+" name:ID { units.push(name.into()); } ";" { 0 }
            | ID all:UNIT* { all.len() };
    }
    let text = format!("+kg; {}", "a kg kg ".repeat(LONG / 8));
    let mut units = Vec::new();
    let mut stream = g::item::stream();
    let mut counts = Vec::new();
    for byte in text.bytes() {
        stream.push(&[byte]);
        counts.extend(stream.next_item(&mut units).unwrap());
    }
    // Only the last item can still go on.
    assert_eq!(counts.len(), LONG / 8);
    assert!(counts[1..].iter().all(|&count| count == 2));

    let mut rest = &text[5..];
    while !rest.trim_start().is_empty() {
        let (count, after) = g::item::prefix(rest, &mut units).unwrap();
        assert_eq!(count, 2);
        rest = after;
    }
}
