//! With the default, empty error type, which is chumsky's fastest.

use super::value::Build;
use chumsky::prelude::*;

fn parser<'a, B: Build<'a>>() -> impl Parser<'a, &'a str, B> {
    recursive(|value| {
        let digits = || text::digits(10);
        let exponent = one_of("eE").then(one_of("+-").or_not()).then(digits());
        let number = just('-')
            .or_not()
            .then(text::int(10))
            .then(just('.').then(digits()).or_not())
            .then(exponent.or_not())
            .to_slice();
        let escape = just('\\').then(
            one_of("\"\\/bfnrt")
                .ignored()
                .or(just('u').then(text::digits(16).exactly(4)).ignored()),
        );
        let plain = any().filter(|&c: &char| c != '"' && c != '\\' && c >= ' ');
        let string = plain
            .ignored()
            .or(escape.ignored())
            .repeated()
            .delimited_by(just('"'), just('"'))
            .to_slice();
        let member = string
            .padded()
            .map(B::key)
            .then_ignore(just(':'))
            .then(value.clone());
        choice((
            string.map(B::string),
            number.map(B::number),
            member
                .separated_by(just(','))
                .collect()
                .padded()
                .delimited_by(just('{'), just('}'))
                .map(B::object),
            value
                .separated_by(just(','))
                .collect()
                .padded()
                .delimited_by(just('['), just(']'))
                .map(B::array),
            just("null").to(B::constant(None)),
            just("true").to(B::constant(Some(true))),
            just("false").to(B::constant(Some(false))),
        ))
        .padded()
    })
}

pub fn parse<'a, B: Build<'a>>(text: &'a str) -> Result<B, String> {
    parser()
        .parse(text)
        .into_result()
        .map_err(|errors| format!("{errors:?}"))
}
