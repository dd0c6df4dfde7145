//! The macro as a function: it never panics, it is stable, and its output is fit to read.

use crate::{errors, seeds};
use fastrand::Rng;
use ll1_generator::Options;
use proc_macro2::{TokenStream, TokenTree};

const EXAMPLES: [&str; 5] = [
    include_str!("../../examples/calc/grammar.rs"),
    include_str!("../../examples/json/grammar.rs"),
    include_str!("../../examples/indent/grammar.rs"),
    include_str!("../../examples/template/grammar.rs"),
    include_str!("../../examples/lua/grammar.rs"),
];

const SUMS: &str = r#"mod g;
skip " ";
token NUM = r"[0-9]+";
#[left_recursive]
pub expr -> i64 = a:expr "+" b:term { a + b } | term;
term -> i64 = n:NUM { value(n) } | "(" expr ")";
"#;

fn grammar_in(file: &str) -> TokenStream {
    let mut trees = file
        .parse::<TokenStream>()
        .unwrap()
        .into_iter()
        .skip_while(|tree| tree.to_string() != "grammar");
    let Some(TokenTree::Group(body)) = trees.nth(2) else {
        panic!("no grammar")
    };
    body.stream()
}

fn expanded(tokens: TokenStream) -> String {
    ll1_generator::grammar(
        tokens,
        Options {
            recognizers: false,
            ..Options::default()
        },
    )
    .to_string()
}

#[test]
fn a_damaged_grammar_never_panics() {
    let mut refused = 0;
    for seed in seeds(240) {
        let mut rng = Rng::with_seed(seed);
        let mut trees: Vec<TokenTree> = grammar_in(EXAMPLES[rng.usize(..4)]).into_iter().collect();
        for _ in 0..rng.u8(1..4) {
            let (at, other) = (rng.usize(..trees.len()), rng.choice(&trees).cloned());
            trees.splice(at..at + rng.usize(..2), other.filter(|_| rng.bool()));
        }
        ll1_generator::analyze(trees.iter().cloned().collect());
        refused += usize::from(expanded(trees.into_iter().collect()).contains("compile_error"));
    }
    assert!(refused > 120, "only {refused} were refused");
}

#[test]
fn expanding_twice_gives_the_same_safe_tokens() {
    for file in EXAMPLES {
        let code = expanded(grammar_in(file));
        assert_eq!(code, expanded(grammar_in(file)));
        assert!(!code.contains("unsafe") && !code.contains("compile_error"));
    }
}

#[test]
fn unicode_classes_expand_to_little_code() {
    for pattern in [r"\p{XID_Start}\p{XID_Continue}*", r"\pL{1,10}"] {
        let code = expanded(
            format!("mod g; token A = r\"{pattern}\"; pub a = A;")
                .parse()
                .unwrap(),
        );
        assert!(!code.contains("compile_error"), "{pattern} is refused");
        assert!(
            code.split(' ').count() < 4000 && code.len() < 60_000,
            "{} bytes for {pattern}",
            code.len()
        );
    }
}

#[cfg(not(any(feature = "diagrams", feature = "stacker")))]
#[test]
fn the_expansion_reads_like_the_grammar() {
    let code = expanded(SUMS.parse().unwrap());
    assert!(!code.contains("compile_error"), "{:?}", errors(SUMS));
    let code = prettyplease::unparse(&syn::parse_file(&code).unwrap());
    let part = |from: &str, until: &str| {
        let start = code[..code.find(from).unwrap()].rfind('\n').unwrap() + 1;
        code[start..start + code[start..].find(until).unwrap()]
            .trim_end_matches(' ')
            .to_string()
    };
    let parts = [
        part("pub fn expr<", "///More ways"),
        part("__Rules<()> {", "impl __ll1::LexerCode"),
        part("pub fn scan(bytes", "pub const KEYWORDS"),
    ];

    expect_test::expect_file![concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/properties/expansion.txt"
    )]
    .assert_eq(&parts.join("…\n"));
}

#[test]
fn the_architecture_page_shows_the_real_plan_and_tables() {
    let page = include_str!("../../docs/architecture.md");
    for text in ll1_generator::listings(SUMS.parse().unwrap())
        .unwrap()
        .into_iter()
        .chain([SUMS.into()])
    {
        assert!(page.contains(&text), "the page lacks:\n{text}");
    }
}

#[test]
fn a_grammar_past_a_limit_gets_an_error_that_names_it() {
    let rules =
        |count: usize, rule: &dyn Fn(usize) -> String| (0..count).map(rule).collect::<String>();
    let cases = [
        (
            r#"token A = r"(a|b)*a(a|b){20}"; pub s = A;"#.to_string(),
            "10000 automaton states",
        ),
        (
            r#"token A = r"(a{1000}){1000}"; pub s = A;"#.into(),
            "50000 pattern states",
        ),
        (
            r#"pub s = t<"a">; t<X> = X | "b" t<(X)>;"#.into(),
            "16 templates inside one another",
        ),
        (
            r#"pub s = t<"a">; t<X> = X | "b" t<(X X X)>;"#.into(),
            "2000 characters of template arguments",
        ),
        (
            format!("pub s = {}\"a\"{};", "(".repeat(100), ")".repeat(100)),
            "32 levels",
        ),
        (format!("pub s = {};", "\"a\" ".repeat(300)), "200 elements"),
        (
            r#"#[left_factor] pub s = a | b; a = "(" a ")" | "x"; b = "(" b "]" | "y";"#.into(),
            "20000 symbols and 24 prefixes",
        ),
        (r#"#[lookahead(5)] pub s = "a";"#.into(), "limit of 4"),
        (
            format!(
                "pub {} r400 = \"z\";",
                rules(400, &|index| format!(
                    "r{index} = {} r{};",
                    "\"a\" ".repeat(190),
                    index + 1
                ))
            ),
            "65000 instructions",
        ),
    ];
    for (source, limit) in cases {
        let code = expanded(format!("mod g; {source}").parse().unwrap());
        assert!(
            code.contains("compile_error") && code.contains(limit),
            "{limit}: {:?}",
            errors(&format!("mod g; {source}"))
        );
    }
}

#[test]
fn one_stray_question_mark_in_lua_gives_one_error() {
    let source = grammar_in(EXAMPLES[4]).to_string();
    for (old, new) in [
        ("= name : NAME try", "= name : NAME ? try"),
        (
            "body : block \"end\" { Stat :: Do",
            "body : block \"end\" ? { Stat :: Do",
        ),
        ("= \";\" {", "= \";\" ? {"),
    ] {
        assert!(source.contains(old), "{old}");
        let errors = errors(&source.replace(old, new));
        assert_eq!(errors.len(), 1, "{errors:#?}");
    }
}

#[cfg(feature = "diagrams")]
#[test]
fn a_literal_stays_text_in_a_diagram() {
    let code = expanded(r#"mod g; pub s = "</svg>" "`|" "<script>&amp;";"#.parse().unwrap());
    let svg = code
        .split("<div>")
        .nth(1)
        .unwrap()
        .split("</div>")
        .next()
        .unwrap();
    assert_eq!(
        (
            svg.matches("</svg>").count(),
            svg.matches("<script").count()
        ),
        (1, 0),
        "{svg}"
    );
    assert!(
        svg.contains("&lt;script&gt;&amp;amp;") && !svg.contains("\\n"),
        "{svg}"
    );
}
