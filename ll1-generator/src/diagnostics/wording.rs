//! Phrases that several messages use to quote the user's grammar.

use crate::grammar::{Bnf, Grammar, NonterminalId, Origin, Symbol};
use crate::limits;
use crate::report::{Place, cut_short};
use crate::rewrite::Obstacle;
use crate::sets::TokenSet;

/// A list with more items than this is cut short.
const LONGEST_LIST: usize = 5;
/// A chain with more links than this loses its middle.
const LONGEST_CHAIN: usize = 8;
/// How many links such a chain keeps at its start.
const CHAIN_START: usize = 4;
/// How many links such a chain keeps at its end.
const CHAIN_END: usize = 3;

/// Puts `text` between backticks, on one line, and cut short if it is long.
pub fn code(text: &str) -> String {
    format!("`{}`", cut_short(text))
}

/// Joins items as in "a, b and c". A long list becomes "a, b, c, d and 7 more".
pub fn list(items: &[String], conjunction: &str) -> String {
    if items.len() > LONGEST_LIST {
        let (shown, hidden) = items.split_at(LONGEST_LIST - 1);
        return format!("{} {conjunction} {} more", shown.join(", "), hidden.len());
    }
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} {conjunction} {last}", others.join(", ")),
    }
}

/// Joins links as in "a → b → c". The middle of a long chain is left out.
pub fn chain(links: &[String]) -> String {
    if links.len() <= LONGEST_CHAIN {
        return links.join(" → ");
    }
    let start = links[..CHAIN_START].join(" → ");
    let end = links[links.len() - CHAIN_END..].join(" → ");
    format!("{start} → … → {end}")
}

/// Lists the tokens of `set`, as in `NUM, "(" or "-"`.
pub fn tokens(grammar: &Grammar<'_>, set: &TokenSet) -> String {
    let mut texts = Vec::new();
    for token in set.tokens() {
        texts.push(cut_short(&grammar.token_text(token)));
    }
    list(&texts, "or")
}

/// Writes `symbols` as they stand in the user's grammar, without bindings and actions.
pub fn symbols(grammar: &Grammar<'_>, bnf: &Bnf, symbols: &[Symbol]) -> String {
    let mut texts = Vec::new();
    for symbol in symbols {
        match symbol {
            Symbol::Token(token) => texts.push(grammar.token_text(*token)),
            Symbol::Call(call) => texts.push(bnf[call.callee].origin.text.clone()),
            Symbol::Step(_) => {}
        }
    }
    cut_short(&texts.join(" "))
}

/// Returns the names of the rules among `ids`. Helpers have no names, and are left out.
pub fn rule_names(bnf: &Bnf, ids: &[NonterminalId]) -> Vec<String> {
    let mut names = Vec::new();
    for &id in ids {
        if bnf[id].is_rule() {
            names.push(bnf[id].origin.text.clone());
        }
    }
    names
}

/// Returns the name under which a rule is declared: `list` for the template use `list<expr>`.
pub fn declared_name(rule: &str) -> &str {
    match rule.split_once('<') {
        Some((template, _arguments)) => template,
        None => rule,
    }
}

/// Returns " (line 7)" for `place`, or nothing if it is on the line that the error underlines.
pub fn line(place: Place, underlined: Place) -> String {
    if place.line() == underlined.line() {
        String::new()
    } else {
        format!(" (line {})", place.line())
    }
}

/// Quotes a piece of the grammar, with its line unless that is the line that the error underlines.
pub fn code_with_line(origin: &Origin, underlined: Place) -> String {
    code(&origin.text) + &line(origin.place, underlined)
}

/// Writes the attribute that asks for `count` tokens of lookahead.
pub fn lookahead_attribute(count: usize) -> String {
    if count == limits::UNBOUNDED {
        "#[lookahead(*)]".into()
    } else {
        format!("#[lookahead({count})]")
    }
}

/// Says why a rewrite cannot be made, and what to do about that.
pub fn obstacle(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::Order(code) => format!(
            "{code} would have to wait until after code that it stands before; \
             move it to the right of the shared part"
        ),
        Obstacle::Actions(first, second) => format!(
            "the actions `{first}` and `{second}` both stand inside the common prefix, \
             where the parser cannot know which to run; move them after it"
        ),
        Obstacle::Name(name) => format!(
            "joining the rules would change what `{name}` refers to; \
             give it another name in one of them"
        ),
        Obstacle::Arguments => String::from(
            "the recursive call changes an inherited attribute, \
             before the parser can know how often it is made; pass it on unchanged",
        ),
        Obstacle::Operators => String::from("it would have to take apart a rule with operators"),
        Obstacle::Inside => String::from(
            "a rule would have to be copied into a part of itself; \
             make that part a rule of its own",
        ),
        Obstacle::Nullable => String::from(
            "the rule can come round to itself without reading a token, \
             so some text has endless derivations; make that way need a token",
        ),
        Obstacle::NoCommonPrefix => String::from(
            "they start with the same token, but with no symbol that they could share; \
             give the shared part one rule that both use",
        ),
        Obstacle::Growth => format!(
            "the rewrite would grow without bound, or past the limit of {} symbols \
             and {} prefixes; give the shared part one rule that both use",
            limits::GROWTH,
            limits::FACTORING_DEPTH
        ),
    }
}
