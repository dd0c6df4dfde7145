use super::tokens::Token;
use super::value::Build;
use logos::Logos;

lalrpop_util::lalrpop_mod!(
    #[allow(unused, clippy::all)]
    grammar,
    "/json/lalrpop_grammar.rs"
);

pub fn parse<'a, B: Build<'a>>(text: &'a str) -> Result<B, String> {
    let tokens = Token::lexer(text)
        .spanned()
        .map(|(token, span)| Ok((span.start, token?, span.end)));
    grammar::ValueParser::new()
        .parse(std::marker::PhantomData, tokens)
        .map_err(|error: lalrpop_util::ParseError<_, _, ()>| format!("{error:?}"))
}
