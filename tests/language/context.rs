use crate::shape;

fn kinds<R: ll1::RuleKind>(tree: &ll1::Tree<'_, R>) -> String {
    assert_eq!(tree.errors(), []);
    tree.leaves()
        .filter(|leaf| !leaf.is_trivia())
        .map(|leaf| format!("{:?}", leaf.token().unwrap()))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_longer_token_gives_way_where_the_parser_cannot_take_it() {
    ll1::grammar! {
        mod g;
        skip " ";
        token ID = r"\w+";
        #[contextual] ">>", ">=";
        pub line = "let" type "=" ID | ID (">>" | ">=" | ">") ID;
        type = ID ("<" type ">")?;
    }
    assert_eq!(
        kinds(&g::line::tree("let Vec<Vec<u8>>= x")),
        "Let ID Lt ID Lt ID Gt Gt Eq ID"
    );
    assert_eq!(
        ["let Vec<Vec<u8>>= x", "a >> b", "a > > b"].map(|text| g::line(text).is_ok()),
        [true, true, false]
    );
    assert_eq!(
        g::Token::scan(">>")
            .map(|token| token.unwrap().0)
            .collect::<Vec<_>>(),
        [g::Token::GtGt]
    );
}

#[test]
fn a_soft_keyword_wins_where_it_fits_and_is_a_whole_word() {
    ll1::grammar! {
        mod g;
        skip " ";
        token ID = r"[a-z]+";
        #[contextual] "key", "order", "by";
        pub query -> Vec<&str> = "select" a:ID "from" b:ID c:("order" "by" ID)? "key"? { [a, b].into_iter().chain(c).collect() };
    }
    assert_eq!(
        g::query("select key from order order by key key"),
        Ok(vec!["key", "order", "key"])
    );
    assert_eq!(
        g::query("select a from b orderby c")
            .unwrap_err()
            .to_string(),
        "1:17: expected `key`, `order` or end of input, found `orderby`"
    );
    assert_eq!(g::query::complete("select ", 7), [g::Token::ID]);
}

#[test]
fn under_lookahead_a_keyword_and_a_name_are_rivals() {
    ll1::grammar! {
        mod g;
        skip " ";
        token ID = r"[a-z]+";
        #[contextual] "match";
        #[lookahead(*)]
        pub line -> u8 = "match" value ":" { 0 } | value "=" value { 1 };
        value = ID ("(" value ")")? | "(" value ")";
    }
    assert_eq!(
        ["match (x):", "match (x) = match", "match match:"].map(g::line),
        [Ok(0), Ok(1), Ok(0)]
    );
    assert_eq!(
        g::line("match (x)").unwrap_err().message(),
        "expected `:` or `=`, found end of input"
    );
    assert_eq!(kinds(&g::line::tree("match = x")), "ID Eq ID");
}

#[test]
fn every_token_can_be_contextual_beside_modes_and_bytes() {
    ll1::grammar! {
        #[contextual] #[bytes]
        mod http;
        token NAME = r"[A-Za-z-]+";
        token VALUE = r"[^\n{]+";
        #[push(inner)] "{";
        mode inner { token DIGITS = r"[0-9]+"; token ANY = r"[^}:]+"; ":"; #[pop] "}"; }
        mode main { ":"; }
        pub headers -> Vec<(&[u8], &[u8])> = (NAME ":" (VALUE | "{" _:DIGITS ":" ANY "}")) **? "\n";
    }
    let found = http::headers(b"Host:a:b\xFF\nX-Y:{12:34}\n").unwrap();
    assert_eq!(found, [(&b"Host"[..], &b"a:b\xFF"[..]), (b"X-Y", b"34")]);
    assert!((0..50).all(|seed| http::headers(&http::headers::sample(seed)).is_ok()));
}

#[test]
fn a_condition_sees_every_earlier_action() {
    ll1::grammar! {
        mod g;
        state types: Vec<&'input str>;
        skip " ";
        token ID = r"[A-Z]\w*";
        #[when(types.contains(&@text))] token TYPE = r"[A-Z]\w*";
        pub file -> String = items:item* { items.concat() };
        item -> &str = "type" name:ID ";" { types.push(name); "t" } | TYPE "*" ID ";" { "d" } | ID "*" ID ";" { "m" };
    }
    let text = "T * X; type T; T * X;";
    assert_eq!(g::file(text, &mut Vec::new()).unwrap(), "mtd");
    assert_eq!(g::file::tree(text).errors(), []);
    assert_eq!(
        g::file("type T; A * T;", &mut Vec::new())
            .unwrap_err()
            .to_string(),
        "1:13: expected ID, found `T`"
    );
}

#[test]
fn with_an_external_lexer_the_next_pattern_wins() {
    ll1::grammar! {
        mod g;
        extern token &'input str { #[contextual] "as" = &"as", ID(&'input str) = _ }
        pub alias -> (&str, &str) = ID "as" ID;
    }
    let tokens = |text: &'static str| {
        text.split(' ')
            .zip((0..).map(|index| 3 * index..3 * index + 2))
    };
    assert_eq!(g::alias(tokens("as as as")), Ok(("as", "as")));
    assert_eq!(
        kinds(&g::alias::tree("as as as", tokens("as as as"))),
        "ID As ID"
    );
    assert_eq!(g::alias(tokens("as by as")).unwrap_err().span(), 3..5);
}

ll1::grammar! {
    mod blocks;
    #[not_inside("(" ")")]
    indentation NEWLINE, INDENT, DEDENT;
    skip r"\s+";
    skip r"#.*";
    token ID = r"[a-z]+";
    pub file = line*;
    line = ID ("(" ID* ")")? (":" NEWLINE INDENT line+ DEDENT | NEWLINE);
}

#[test]
fn indentation_gives_blocks() {
    let tree = blocks::file::tree("\u{feff}a:\n  b(c\nd) # e\n\n      # f\n  g:\r\n  \th");
    assert_eq!(
        shape(tree.root()),
        "file(line(a : \n  line(b ( c d ) \n) line(g : \r\n  line(h ) ) ))"
    );
}

#[test]
fn a_line_that_matches_no_level_says_why_and_its_fix_edits_blanks() {
    let repair = blocks::file::repair("a:\n    b\n  c\n");
    assert_eq!(
        repair.errors()[0].to_string(),
        "3:3: this line's indentation matches no outer level: its width is between two of them"
    );
    assert_eq!(
        (repair.errors().len(), repair.text()),
        (1, "a:\n    b\n    c\n")
    );
    assert!(
        blocks::file("a:\n    b\n\tc\n")
            .unwrap_err()
            .message()
            .contains("tabs and spaces")
    );
    assert_eq!(blocks::file::repair("a:\nb\n").text(), "a:\n    b\n");
}

#[test]
fn a_long_token_that_does_not_exist_is_not_scanned_again_and_again() {
    ll1::grammar! {
        mod g;
        #[contextual] token REST = r"[^\n]+";
        pub line -> usize = all:"+"* "#" REST { all.len() };
    }
    let text = "+".repeat(300_000) + "#a";
    assert_eq!(
        (g::line(&text), g::line::tree(&text).errors().len()),
        (Ok(300_000), 0)
    );
}
