//! With `dispatch!` and the cheapest error type, as winnow's notes on performance advise.

use super::value::Build;
use winnow::ascii::{digit1, multispace0 as blanks};
use winnow::combinator::{
    alt, delimited, dispatch, empty, fail, opt, peek, repeat, separated, separated_pair,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_till, take_while};

type Parsed<T> = Result<T, EmptyError>;

pub fn parse<'a, B: Build<'a>>(text: &'a str) -> Result<B, String> {
    delimited(blanks, value, blanks)
        .parse(text)
        .map_err(|error| format!("unexpected text at {}", error.offset()))
}

fn value<'a, B: Build<'a>>(input: &mut &'a str) -> Parsed<B> {
    let comma = || (blanks, ',', blanks);
    dispatch!(peek(any);
        '"' => string.map(B::string),
        '-' | '0'..='9' => number.map(B::number),
        '[' => delimited(('[', blanks), separated(0.., value::<B>, comma()), (blanks, ']')).map(B::array),
        '{' => delimited(('{', blanks), separated(0.., member::<B>, comma()), (blanks, '}')).map(B::object),
        'n' => "null".map(|_| B::constant(None)),
        't' => "true".map(|_| B::constant(Some(true))),
        'f' => "false".map(|_| B::constant(Some(false))),
        _ => fail,
    )
    .parse_next(input)
}

fn member<'a, B: Build<'a>>(input: &mut &'a str) -> Parsed<(B::Key, B)> {
    separated_pair(string.map(B::key), (blanks, ':', blanks), value).parse_next(input)
}

fn string<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    let plain = || take_till(0.., |c: char| c == '"' || c == '\\' || c < ' ');
    let escape = dispatch!(any;
        '"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't' => empty,
        'u' => take_while(4, |c: char| c.is_ascii_hexdigit()).void(),
        _ => fail,
    );
    (
        '"',
        plain(),
        repeat::<_, _, (), _, _>(0.., ('\\', escape, plain())),
        '"',
    )
        .take()
        .parse_next(input)
}

fn number<'a>(input: &mut &'a str) -> Parsed<&'a str> {
    (
        opt('-'),
        alt(("0", digit1)),
        opt(('.', digit1)),
        opt((one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1)),
    )
        .take()
        .parse_next(input)
}
