//! Warns of rules and tokens that are never used. As in Rust, `#[allow(unused)]` or a name that
//! starts with `_` turns the warning off.

use crate::checked::Checked;
use crate::grammar::{Grammar, Symbol};
use crate::ids::with_ids;
use crate::report::Report;
use crate::syntax::ast::Matcher;

/// Warns of each rule that no start symbol leads to. A template is used if any instance of it is.
pub fn warn_of_unused_rules(checked: &Checked<'_>, report: &mut Report) {
    let rules = &checked.grammar.input.rules;
    let unused_roots = &checked.roots.unused;
    debug_assert!(unused_roots.is_sorted());
    let mut is_used = vec![false; rules.len()];
    for (id, nonterminal) in with_ids(&checked.grammar.written) {
        let Some(signature) = &nonterminal.signature else {
            continue;
        };
        if unused_roots.binary_search(&id).is_err() {
            is_used[signature.declaration] = true;
        }
    }

    for (index, rule) in rules.iter().enumerate() {
        let name = &rule.name.text;
        if is_used[index] || rule.attributes.allows_unused || name.starts_with('_') {
            continue;
        }
        let message = format!("the rule `{name}` is never used: no `pub` rule leads to it");
        report.warn(rule.name.place(), message);
    }
}

/// Warns of each token that stands in no rule, other than trivia and the tokens of indentation.
pub fn warn_of_unused_tokens(grammar: &Grammar<'_>, report: &mut Report) {
    let mut is_used = vec![false; grammar.tokens.len()];
    for nonterminal in &grammar.written {
        for production in &nonterminal.productions {
            for symbol in &production.symbols {
                if let Symbol::Token(token) = symbol {
                    is_used[*token] = true;
                }
            }
        }
    }

    for (id, token) in with_ids(&grammar.tokens) {
        let is_layout = matches!(token.matcher, Matcher::Layout(_));
        if is_used[id] || is_layout || token.is_skip {
            continue;
        }
        let text = token.text();
        if token.attributes.allows_unused || text.starts_with('_') {
            continue;
        }
        let place = match &token.name {
            Some(name) => name.place(),
            None => token.place,
        };
        let message = format!("the token `{text}` is never used: no rule has it");
        report.warn(place, message);
    }
}
