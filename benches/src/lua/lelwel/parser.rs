#![allow(dead_code, clippy::all)]

use super::lexer::Token;
use logos::Logos;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = (Span, String);
    type Context = ();

    fn create_tokens(
        (): &mut (),
        source: &'a str,
        errors: &mut Vec<Self::Diagnostic>,
    ) -> (Vec<Token>, Vec<Span>) {
        let known = |(token, span): (Result<Token, ()>, Span)| {
            errors.extend(token.is_err().then(|| (span.clone(), "no token".into())));
            (token.unwrap_or(Token::Error), span)
        };
        Token::lexer(source).spanned().map(known).unzip()
    }
    fn create_diagnostic(&self, span: Span, message: String) -> Self::Diagnostic {
        (span, message)
    }
    fn predicate_funcbody_1(&self) -> bool {
        self.peek(1) == Token::Name
    }
    fn predicate_table_1(&self) -> bool {
        self.peek(1) != Token::RBrace
    }
    fn predicate_field_1(&self) -> bool {
        self.peek(1) == Token::Assign
    }
}

/// Builds the tree, and tells whether there was no error.
pub fn accepts(text: &str) -> bool {
    let mut errors = Vec::new();
    std::hint::black_box(Parser::new(text, &mut errors).parse(&mut errors));
    errors.is_empty()
}
