//! What the unit tests of all stages start from.

use crate::grammar::{Bnf, Grammar, Production, Symbol, lower};
use crate::report::Report;
use crate::syntax::parse;

/// Lets `read` see the lowered form of `source`, which is a grammar without its `mod` line.
///
/// # Panics
/// If the grammar has an error in its syntax or its names.
pub fn with_grammar<T>(source: &str, read: impl FnOnce(&Grammar<'_>) -> T) -> T {
    let tokens = format!("mod g; {source}").parse().unwrap();
    let mut report = Report::default();
    let input = parse(tokens, &mut report);
    let grammar = lower(&input, &mut report);
    assert!(report.errors.is_empty(), "{:?}", report.errors);
    read(&grammar)
}

/// A line for each nonterminal of `bnf`, with its productions separated by `|`.
///
/// A token is shown without quotes, a call as the callee's id with any level in parentheses, and a
/// step not at all. So `a 2(1)|` is the token `"a"` and a call of nonterminal 2 at level 1, or `ε`.
pub fn productions(grammar: &Grammar<'_>, bnf: &Bnf) -> Vec<String> {
    let mut lines = Vec::new();
    for nonterminal in bnf {
        let texts: Vec<String> = nonterminal
            .productions
            .iter()
            .map(|production| production_text(grammar, production))
            .collect();
        lines.push(texts.join("|"));
    }
    lines
}

fn production_text(grammar: &Grammar<'_>, production: &Production) -> String {
    let mut words = Vec::new();
    for symbol in &production.symbols {
        match symbol {
            Symbol::Token(token) => words.push(grammar.token_text(*token).replace('"', "")),
            Symbol::Call(call) if call.level > 0 => {
                words.push(format!("{}({})", call.callee.0, call.level));
            }
            Symbol::Call(call) => words.push(call.callee.0.to_string()),
            Symbol::Step(_) => {}
        }
    }
    words.join(" ")
}
