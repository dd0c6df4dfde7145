//! How messages quote the user's grammar.

use crate::grammar::{Bnf, Grammar, Symbol};
use crate::limits;
use crate::report::{Place, cut_short};
use crate::rewrite::Obstacle;
use crate::sets::TokenSet;

const MOST_LISTED: usize = 5;

pub fn code(text: &str) -> String {
    format!("`{}`", cut_short(text))
}

/// "a, b and c", cut short if long.
pub fn list(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > MOST_LISTED => format!(
            "{} {conjunction} {} more",
            items[..MOST_LISTED - 1].join(", "),
            items.len() - (MOST_LISTED - 1)
        ),
        [most @ .., last] => format!("{} {conjunction} {last}", most.join(", ")),
    }
}

/// "a → b → c", with the middle left out if long.
pub fn chain(links: &[String]) -> String {
    match links.len() {
        ..=8 => links.join(" → "),
        count => format!(
            "{} → … → {}",
            links[..4].join(" → "),
            links[count - 3..].join(" → ")
        ),
    }
}

pub fn tokens(grammar: &Grammar<'_>, set: &TokenSet) -> String {
    list(
        &set.tokens()
            .into_iter()
            .map(|token| cut_short(&grammar.token_text(token)))
            .collect::<Vec<String>>(),
        "or",
    )
}

/// Symbols of the grammar as written.
pub fn symbols(grammar: &Grammar<'_>, bnf: &Bnf, symbols: &[Symbol]) -> String {
    let text = |symbol: &Symbol| match symbol {
        Symbol::Token(token) => Some(grammar.token_text(*token)),
        Symbol::Call(call) => Some(bnf[call.callee].origin.text.clone()),
        Symbol::Step(_) => None,
    };
    cut_short(
        &symbols
            .iter()
            .filter_map(text)
            .collect::<Vec<String>>()
            .join(" "),
    )
}

/// " (line 7)", for a place that the error's underline does not show.
pub fn line(place: Place, underlined: Place) -> String {
    if place.line() == underlined.line() {
        String::new()
    } else {
        format!(" (line {})", place.line())
    }
}

/// Why a rewrite cannot be made.
pub fn obstacle(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::Order(code) => format!("{code} would have to wait until after code that it stands before; move it to the right of the shared part"),
        Obstacle::Actions(a, b) => format!("the actions `{a}` and `{b}` both stand inside the common prefix, where the parser cannot know which to run; move them after it"),
        Obstacle::Name(name) => format!("joining the rules would change what `{name}` refers to; give it another name in one of them"),
        Obstacle::Arguments => "the recursive call changes an inherited attribute, before the parser can know how often it is made; pass it on unchanged".into(),
        Obstacle::Operators => "it would have to take apart a rule with operators".into(),
        Obstacle::Inside => "a rule would have to be copied into a part of itself; make that part a rule of its own".into(),
        Obstacle::Nullable => "the rule can come round to itself without reading a token, so some text has endless derivations; make that way need a token".into(),
        Obstacle::NoCommonPrefix => "they start with the same token, but with no symbol that they could share; give the shared part one rule that both use".into(),
Obstacle::Growth => format!(
            "the rewrite would grow without bound, or past the limit of {} symbols and {} prefixes; give the shared part one rule that both use",
            limits::GROWTH,
            limits::FACTORING_DEPTH
        ),
    }
}
