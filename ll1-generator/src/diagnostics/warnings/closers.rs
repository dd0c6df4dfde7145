//! Warns of a token such as `>>` in a grammar where one `>` can close something right after
//! another.
//!
//! The lexer takes the longest match, so the end of `Vec<Vec<u8>>` would be scanned as one token.

use crate::checked::Checked;
use crate::grammar::{Grammar, Production, Symbol, Token, TokenId};
use crate::report::Report;

/// The characters that commonly close a pair of brackets.
const CLOSERS: &[u8] = b">])}";

/// Warns of each token that is a doubled closer, if the grammar lets the closer follow itself.
pub fn warn_of_joined_closers(checked: &Checked<'_>, report: &mut Report) {
    let grammar = &checked.grammar;
    let analysis = &checked.analysis;
    // Modes or an external lexer may keep the two tokens apart.
    if grammar.modes.len() != 1 || grammar.input.external.is_some() {
        return;
    }
    for token in &grammar.tokens {
        if token.is_restricted() || token.attributes.allows_unused {
            continue;
        }
        let Some(closer) = single_closer(grammar, token) else {
            continue;
        };
        let closes_something = grammar
            .written
            .iter()
            .flat_map(|nonterminal| &nonterminal.productions)
            .any(|production| is_closed_by(production, closer));
        if !closes_something {
            continue;
        }
        let followers = analysis.sets.after_token(&analysis.bnf, closer);
        if !followers.contains(closer) {
            continue;
        }

        let double = token.text();
        let single = grammar.token_text(closer);
        let message = format!(
            "{single} can follow {single}, and without a blank between them \
             they are scanned as {double}: write `#[contextual] {double};`"
        );
        report.warn(token.place, message);
    }
}

/// If `token` is a doubled closer such as `>>`, returns the grammar's token for the single closer.
fn single_closer(grammar: &Grammar<'_>, token: &Token) -> Option<TokenId> {
    let &[first, second] = token.literal()? else {
        return None;
    };
    if first != second || !CLOSERS.contains(&first) {
        return None;
    }
    grammar
        .tokens
        .iter()
        .position(|other| other.literal() == Some(&[first]))
        .map(TokenId)
}

/// Whether `production` ends in `closer`, and reads something before it.
fn is_closed_by(production: &Production, closer: TokenId) -> bool {
    let mut backwards = production
        .symbols
        .iter()
        .rev()
        .filter(|symbol| !matches!(symbol, Symbol::Step(_)));
    let ends_in_closer = matches!(backwards.next(), Some(Symbol::Token(last)) if *last == closer);
    ends_in_closer && backwards.next().is_some()
}
