use super::value::Build;
use pest::Parser;
use pest::iterators::Pair;

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
    WHITESPACE = _{ " " | "\t" | "\r" | "\n" }
    document = _{ SOI ~ value ~ EOI }
    value = _{ string | number | object | array | null | boolean }
    object = { "{" ~ (member ~ ("," ~ member)*)? ~ "}" }
    member = _{ string ~ ":" ~ value }
    array = { "[" ~ (value ~ ("," ~ value)*)? ~ "]" }
    string = @{ "\"" ~ (!("\"" | "\\" | '\u{00}'..'\u{1F}') ~ ANY | "\\" ~ escape)* ~ "\"" }
    escape = _{ "\"" | "\\" | "/" | "b" | "f" | "n" | "r" | "t" | "u" ~ ASCII_HEX_DIGIT{4} }
    number = @{ "-"? ~ ("0" | ASCII_DIGIT+) ~ ("." ~ ASCII_DIGIT+)? ~ (^"e" ~ ("+" | "-")? ~ ASCII_DIGIT+)? }
    null = { "null" }
    boolean = { "true" | "false" }
"#]
struct Json;

fn value<'a, B: Build<'a>>(pair: Pair<'a, Rule>) -> B {
    match pair.as_rule() {
        Rule::string => B::string(pair.as_str()),
        Rule::number => B::number(pair.as_str()),
        Rule::boolean => B::constant(Some(pair.as_str() == "true")),
        Rule::array => B::array(pair.into_inner().map(value).collect()),
        Rule::object => {
            let mut parts = pair.into_inner();
            B::object(
                std::iter::from_fn(|| Some((B::key(parts.next()?.as_str()), value(parts.next()?))))
                    .collect(),
            )
        }
        _ => B::constant(None),
    }
}

pub fn parse<'a, B: Build<'a>>(text: &'a str) -> Result<B, String> {
    let mut pairs = Json::parse(Rule::document, text).map_err(|error| error.to_string())?;
    pairs.next().map(value).ok_or_else(String::new)
}

pub fn validate(text: &str) -> Result<(), String> {
    Json::parse(Rule::document, text)
        .map(drop)
        .map_err(|error| error.to_string())
}
