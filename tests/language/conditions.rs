//! Conditions of tokens, in the typed parser and in every tool.

use fastrand::Rng;
use ll1::{Error, Span, TokenKind};
use ll1_interpreter::{Language, Loader};
use std::cell::Cell;

/// A token's name, and its span.
type Scanned = (String, Span);

/// Declares a grammar, and keeps its text for the interpreter.
macro_rules! compiled_and_loaded {
    ($source:ident, $($grammar:tt)*) => {
        const $source: &str = stringify!($($grammar)*);
        ll1::grammar! { $($grammar)* }
    };
}

fn shown(error: &Error<impl Sized>) -> (Span, String) {
    (error.span(), error.message().into())
}

/// Checks on random texts that the typed parser, every tool and the interpreter agree. The grammar
/// must have the rules `all = item*` and `item`, which both give the spans of the items. If
/// `scans_alone` is true, `Token::scan` must give the tokens of the tree.
macro_rules! check_agreement {
    ($g:ident, $language:expr, $parts:expr, scans_alone: $scans_alone:expr) => {
        let language: Language = $language;
        let loaded = language.entry("all").unwrap();
        let mut accepted_count = 0;
        for seed in 0..600 {
            let mut rng = Rng::with_seed(seed);
            let parts = (0..rng.u8(..7)).map(|_| rng.choice($parts).unwrap());
            let text: String = parts.collect();
            let parsed = $g::all(&text).map_err(|error| shown(&error));
            let first_error = parsed.clone().err();

            let tree = $g::all::tree(&text);
            assert_eq!(tree.errors().first().map(shown), first_error, "{text:?}");
            let repair = $g::all::repair(&text);
            assert_eq!(repair.errors(), tree.errors(), "{text:?}");
            let mended = repair.text();
            assert_eq!($g::all(mended).err(), None, "{text:?} as {mended:?}");

            let loaded_error = loaded.parse(&text).err();
            assert_eq!(loaded_error.as_ref().map(shown), first_error, "{text:?}");
            assert_eq!(loaded.tree(&text).to_string(), tree.to_string(), "{text:?}");

            let mut stream = $g::item::stream();
            let mut streamed = Ok(Vec::new());
            for piece in text.as_bytes().chunks(1).chain([&[][..]]) {
                stream.push(piece);
                if piece.is_empty() {
                    stream.finish();
                }
                while let Ok(spans) = &mut streamed {
                    match stream.next_item() {
                        Ok(Some(span)) => spans.push(span),
                        Ok(None) => break,
                        Err(error) => streamed = Err(shown(&error)),
                    }
                }
            }
            assert_eq!(streamed, parsed, "{text:?}");

            let Ok(spans) = parsed else {
                continue;
            };
            accepted_count += usize::from(!spans.is_empty());
            if let Some(&first) = spans.first() {
                let expected = Ok((first, &text[first.end()..]));
                assert_eq!($g::item::prefix(&text), expected, "{text:?}");
            }
            let scanned: Vec<Option<Scanned>> = $g::Token::scan(&text)
                .map(|token| token.ok())
                .map(|token| token.map(|(kind, span)| (kind.terminal().name().into(), span)))
                .collect();
            let loaded_tokens = language.tokens(&text).map(|token| token.ok());
            let loaded_tokens =
                loaded_tokens.map(|token| token.map(|(kind, span)| (kind.name().into(), span)));
            assert_eq!(loaded_tokens.collect::<Vec<_>>(), scanned, "{text:?}");
            if $scans_alone {
                let tokens = tree.leaves().filter(|leaf| !leaf.is_trivia());
                let tokens =
                    tokens.map(|leaf| Some((leaf.token()?.terminal().name().into(), leaf.span())));
                assert_eq!(tokens.collect::<Vec<_>>(), scanned, "{text:?}");
            }
        }
        assert!(accepted_count > 50, "only {accepted_count} were sentences");
        for seed in 0..100 {
            let sample = $g::all::sample(seed);
            assert_eq!($g::all(&sample).err(), None, "the sample {sample:?}");
        }
    };
}

compiled_and_loaded! {
    KEYWORDS,
    mod keywords;
    skip " ";
    token ID = r"[a-z]+";
    #[when(@text.ends_with('t'))] token TYPE = r"[a-z]+";
    #[when(@text.len() == 3)] token TRIPLE = r"[a-z]+";
    #[when(@text.parse::<u8>().is_ok())] token BYTE = r"[0-9]+";
    #[when(true)] "let";
    pub all -> Vec<Span> = item*;
    pub item -> Span = ("let" ID | "if" ID | TYPE ID | TRIPLE BYTE | ID "=" TYPE) ";" { @span };
}

#[test]
fn the_tools_agree_beside_keywords() {
    assert!(keywords::all("let a; int b; abc 255; a = t;").is_ok());
    assert_eq!(keywords::all("abc 256;").unwrap_err().span(), 4..7);
    let loader = Loader::new()
        .condition("TYPE", |text| text.ends_with(b"t"))
        .condition("TRIPLE", |text| text.len() == 3)
        .condition("BYTE", |text| {
            String::from_utf8_lossy(text).parse::<u8>().is_ok()
        });
    let parts = [
        "let a;", "if b;", "int a;", "abc 1;", "a=t;", "let ", "int ", "abc ", "a", "300", "=", ";",
    ];
    check_agreement!(keywords, loader.load(KEYWORDS).unwrap(), parts, scans_alone: true);
}

compiled_and_loaded! {
    MODES,
    mod modes;
    skip " ";
    #[when(@text.len() % 2 == 0)] skip NOTE = r"#[a-z]*";
    token TAG = r"#[a-z]*";
    token ID = r"[a-z]+";
    #[push(doc)] #[when(@text.len() == 2)] token OPEN = r"<+";
    mode doc {
        token TEXT = r"[a-z]+| ";
        #[pop] #[when(@text == "end")] token END = r"[a-z]+";
    }
    pub all -> Vec<Span> = item*;
    pub item -> Span = (ID | TAG | "<" | OPEN TEXT* END) ";" { @span };
}

#[test]
fn the_tools_agree_beside_modes_and_skips() {
    assert_eq!(modes::all("#a <<ends end;#ab;").unwrap(), [3..14, 14..18]);
    assert_eq!(modes::all::repair("<<a ").text(), "<<a end;");
    let loader = Loader::new()
        .condition("NOTE", |text| text.len() % 2 == 0)
        .condition("OPEN", |text| text.len() == 2)
        .condition("END", |text| text == b"end");
    let parts = [
        "a;", "<<a end;", "<;", "#ab;", "#a ", "<<", "<", "end", "en", " ", ";",
    ];
    check_agreement!(modes, loader.load(MODES).unwrap(), parts, scans_alone: true);
}

fn close_raw(opener: &str, rest: &str) -> Option<usize> {
    let closer = opener.replace('[', "]");
    Some(rest.find(&closer)? + closer.len())
}

compiled_and_loaded! {
    CONTEXT,
    mod context;
    skip " ";
    token ID = r"[a-z]+";
    #[contextual] "of";
    #[contextual] #[when(@text.len() < 3)] token UNIT = r"[a-z]+";
    #[when(@text.len() == 3)] token PAIR = r"[a-z]+\.[a-z]+";
    #[extend(close_raw)] #[when(@text.len() == 2)] token RAW = r"\[+";
    pub all -> Vec<Span> = item*;
    pub item -> Span = ("1" UNIT ("of" ID)? | ID ++ "." | PAIR | RAW | "[" ID "]") ";" { @span };
}

#[test]
fn the_tools_agree_beside_contextual_and_extended_tokens() {
    assert!(context::all("1 kg of kg; a.b; a.bc; [[;]]; [a];").is_ok());
    let loader = Loader::new()
        .condition("UNIT", |text| text.len() < 3)
        .condition("PAIR", |text| text.len() == 3)
        .condition("RAW", |text| text.len() == 2)
        .extension("RAW", |opener, rest| {
            close_raw(
                &String::from_utf8_lossy(opener),
                &String::from_utf8_lossy(rest),
            )
        });
    let parts = [
        "1 kg;",
        "1 m of of;",
        "a.b;",
        "ab.c;",
        "[[;]];",
        "[a];",
        "1 ",
        "abc",
        "a",
        ".",
        "[",
        "]",
        ";",
    ];
    check_agreement!(context, loader.load(CONTEXT).unwrap(), parts, scans_alone: false);
}

thread_local! {
    static CALL_COUNT: Cell<usize> = const { Cell::new(0) };
}

fn counted(holds: bool) -> bool {
    CALL_COUNT.set(CALL_COUNT.get() + 1);
    holds
}

#[test]
fn a_condition_is_asked_a_few_times_for_each_token() {
    ll1::grammar! {
        mod g;
        token ID = r"[a-z]+";
        #[when(counted(@text.len() == 3))] token PAIR = r"[a-z]+\.[a-z]+";
        pub path = (ID | PAIR) ++ ".";
    }
    const COUNT: usize = 10_000;
    let text = "ab.".repeat(COUNT) + "a.b";
    let tools: [&dyn Fn() -> bool; 5] = [
        &|| g::path(&text).is_ok(),
        &|| g::path::tree(&text).errors().is_empty(),
        &|| g::path::repair(&text).errors().is_empty(),
        &|| g::path::prefix(&text) == Ok(((), "")),
        &|| g::Token::scan(&text).count() == 2 * COUNT + 1,
    ];
    for tool in tools {
        CALL_COUNT.set(0);
        assert!(tool());
        assert!(
            (COUNT..=8 * COUNT).contains(&CALL_COUNT.get()),
            "{}",
            CALL_COUNT.get()
        );
    }
}

/// A quadratic scanner would take some 100,000 times as many steps.
#[test]
fn a_long_match_whose_condition_fails_is_not_run_again() {
    ll1::grammar! {
        mod g;
        state longest: usize;
        token ID = r"[a-z]+";
        #[when(@text.len() == 3)] token SHORT = r"[a-z][a-z.]+";
        #[when(@text.len() <= *longest)] token WORDS = r"[A-Z][A-Z.]+";
        token CAPITAL = r"[A-Z]";
        pub path -> Vec<&str> = (ID | SHORT | CAPITAL | WORDS) ++ ".";
    }
    const COUNT: usize = 200_000;
    let text = "a.".repeat(COUNT) + "a.b";
    assert_eq!(g::path(&text, &mut 3).unwrap().len(), COUNT + 1);
    assert_eq!(g::path::tree(&text).leaves().count(), 2 * COUNT + 1);
    assert_eq!(
        g::Token::scan(&text).last(),
        Some(Ok((g::Token::SHORT, Span::new(2 * COUNT, text.len()))))
    );
    assert_eq!(
        g::path(&text.to_uppercase(), &mut 3).unwrap().len(),
        COUNT + 1
    );
}
