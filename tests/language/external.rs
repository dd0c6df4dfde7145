use ll1::ErrorKind;
use logos::Logos;

#[derive(Clone, Debug, Default, PartialEq)]
enum LexError {
    #[default]
    Unknown,
    TooLarge,
}

impl std::fmt::Display for LexError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{self:?}")
    }
}

impl std::error::Error for LexError {}

#[derive(Debug, Logos, PartialEq)]
#[logos(skip " +", error = LexError)]
enum Tok<'a> {
    #[regex("[0-9]+", |lexer| lexer.slice().parse().map_err(|_| LexError::TooLarge))]
    Num(i64),
    #[regex("[a-z]+", both_cases)]
    Name((&'a str, String)),
    #[token("+")]
    Plus,
    #[token("=")]
    Assign,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("?")]
    Undeclared,
}

fn both_cases<'a>(lexer: &mut logos::Lexer<'a, Tok<'a>>) -> (&'a str, String) {
    (lexer.slice(), lexer.slice().to_uppercase())
}

ll1::grammar! {
    mod g;
    extern token Tok<'input> {
        NUM(i64) = Tok::Num(_),
        NAME(&'input str, String) = Tok::Name((_, _)),
        "+" = Tok::Plus, "=" = Tok::Assign, "(" = Tok::Open, ")" = Tok::Close,
    }
    #[lookahead(2)]
    pub line -> (String, i64, ll1::Span) = (_, name):NAME "=" value:sum { (name, value, @span) } | value:sum { (String::new(), value, @span) };
    pub sum -> i64 = #[left(1)] a:sum "+" b:sum { a + b } | NUM | (name, _):NAME { name.len() as i64 } | "(" sum ")";
}

#[test]
fn payloads_and_spans() {
    assert_eq!(
        g::line(Tok::lexer(" ab = 1 + (abc + 2) ").spanned()),
        Ok(("AB".into(), 6, ll1::Span::new(1, 19)))
    );
}

#[test]
fn every_shape_of_item() {
    assert_eq!(g::sum([(Tok::Num(1), 0..1)]), Ok(1));
    assert_eq!(
        g::sum([(Ok::<_, ()>(Tok::Num(2)), ll1::Span::new(0, 1))]),
        Ok(2)
    );
    assert_eq!(
        g::sum([Ok((Tok::Num(3), 0..1)), Err("broken")])
            .unwrap_err()
            .to_string(),
        "at byte 1: broken"
    );
}

#[test]
fn errors() {
    let error = |text: &str| {
        g::line(Tok::lexer(text).spanned())
            .unwrap_err()
            .locate(text)
    };
    assert_eq!(
        error("a = 1 + )").to_string(),
        "1:9: expected NUM, NAME or `(`, found `)`"
    );
    assert_eq!(
        error("a 1").to_string(),
        "1:3: expected `+`, `=` or end of input, found NUM"
    );
    assert!(
        error("1 ?")
            .message()
            .ends_with("a token that the grammar does not declare")
    );
    assert_eq!(error(&"(".repeat(1000)).kind(), ErrorKind::TooDeep);
    let too_large = error("1 + 99999999999999999999");
    assert_eq!(
        (too_large.kind(), too_large.span().range()),
        (ErrorKind::UnknownText, 4..24)
    );
    assert_eq!(
        std::error::Error::source(&too_large)
            .unwrap()
            .downcast_ref(),
        Some(&LexError::TooLarge)
    );
}

#[test]
fn trees_and_completion() {
    let text = "(1 + § 2 + 3 + 4 + 5 + 6";
    let tree = g::sum::tree(text, Tok::lexer(text).spanned());
    assert_eq!(
        tree.errors()
            .iter()
            .map(|error| error.column())
            .collect::<Vec<_>>(),
        [6, 25]
    );
    assert_eq!(
        tree.leaves().map(|leaf| leaf.text()).collect::<String>(),
        text
    );
    assert_eq!(
        g::sum::complete(text, Tok::lexer(text).spanned(), 3),
        [g::Token::Plus, g::Token::RParen]
    );
    assert_eq!(
        g::sum::trace("1", Tok::lexer("1").spanned())
            .derivation()
            .last()
            .unwrap(),
        "NUM"
    );
}
