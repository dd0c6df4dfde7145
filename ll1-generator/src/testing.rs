//! What the unit tests of all stages start from.

use crate::grammar::{Bnf, Grammar, Symbol, lower};
use crate::report::Report;
use crate::syntax::parse;

/// Lets `read` see the lowered form of a grammar that has no error in its names.
pub fn with_grammar<T>(source: &str, read: impl FnOnce(&Grammar<'_>) -> T) -> T {
    let mut report = Report::default();
    let input = parse(format!("mod g; {source}").parse().unwrap(), &mut report);
    let grammar = lower(&input, &mut report);
    assert!(report.errors.is_empty(), "{:?}", report.errors);
    read(&grammar)
}

/// A line for each nonterminal, with numbers for calls and without steps.
pub fn productions(grammar: &Grammar<'_>, bnf: &Bnf) -> Vec<String> {
    let text = |symbol: &Symbol| match symbol {
        Symbol::Token(token) => Some(grammar.token_text(*token).replace('"', "")),
        Symbol::Call(call) if call.level > 0 => Some(format!("{}({})", call.callee.0, call.level)),
        _ => symbol.callee().map(|callee| callee.0.to_string()),
    };
    let line = |nonterminal: &crate::grammar::Nonterminal| {
        let bodies = nonterminal.productions.iter().map(|production| {
            production
                .symbols
                .iter()
                .filter_map(text)
                .collect::<Vec<_>>()
                .join(" ")
        });
        bodies.collect::<Vec<_>>().join("|")
    };
    bnf.iter().map(line).collect()
}
