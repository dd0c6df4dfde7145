use super::tokens::Token;
use super::value::Build;
use logos::{Lexer, Logos};

type Tokens<'a> = Lexer<'a, Token<'a>>;

pub fn parse<'a, B: Build<'a>>(text: &'a str) -> Result<B, String> {
    let mut tokens = Token::lexer(text);
    let value = next(&mut tokens).and_then(|first| value(first, &mut tokens));
    value
        .filter(|_| tokens.next().is_none())
        .ok_or_else(|| format!("unexpected text at {:?}", tokens.span()))
}

#[inline]
fn next<'a>(tokens: &mut Tokens<'a>) -> Option<Token<'a>> {
    tokens.next()?.ok()
}

fn value<'a, B: Build<'a>>(first: Token<'a>, tokens: &mut Tokens<'a>) -> Option<B> {
    Some(match first {
        Token::Null => B::constant(None),
        Token::True => B::constant(Some(true)),
        Token::False => B::constant(Some(false)),
        Token::Number(token) => B::number(token),
        Token::String(token) => B::string(token),
        Token::OpenArray => B::array(list(
            tokens,
            |token| matches!(token, Token::CloseArray),
            value,
        )?),
        Token::OpenObject => B::object(list(
            tokens,
            |token| matches!(token, Token::CloseObject),
            member,
        )?),
        _ => return None,
    })
}

fn member<'a, B: Build<'a>>(first: Token<'a>, tokens: &mut Tokens<'a>) -> Option<(B::Key, B)> {
    let (Token::String(key), Token::Colon) = (first, next(tokens)?) else {
        return None;
    };
    Some((B::key(key), value(next(tokens)?, tokens)?))
}

fn list<'a, T>(
    tokens: &mut Tokens<'a>,
    closes: impl Fn(Token<'a>) -> bool,
    item: impl Fn(Token<'a>, &mut Tokens<'a>) -> Option<T>,
) -> Option<Vec<T>> {
    let (mut items, mut token) = (Vec::new(), next(tokens)?);
    if closes(token) {
        return Some(items);
    }
    loop {
        items.push(item(token, tokens)?);
        token = match next(tokens)? {
            Token::Comma => next(tokens)?,
            other => return closes(other).then_some(items),
        };
    }
}
