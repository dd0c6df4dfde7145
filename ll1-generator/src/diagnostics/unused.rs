//! Warns of rules, tokens and attributes that do nothing.

use crate::checked::Checked;
use crate::collections::Numbering;
use crate::grammar::{Nonterminal, NonterminalId, RequestId, Symbol};
use crate::ids::with_ids;
use crate::report::{Place, Report};
use crate::sets::TokenSet;

pub fn warn(checked: &Checked<'_>, report: &mut Report) {
    let Checked { grammar, roots, .. } = checked;
    let input = grammar.input;
    if input.attributes.allows_unused || input.rules.is_empty() {
        return;
    }
    let mut is_used = vec![false; input.rules.len()];
    for (id, nonterminal) in with_ids(&grammar.written) {
        if let Some(signature) = &nonterminal.signature {
            is_used[signature.declaration] |= roots.unused.binary_search(&id).is_err();
        }
    }
    for (index, rule) in input.rules.iter().enumerate() {
        if !is_used[index] && !rule.attributes.allows_unused && !rule.name.text.starts_with('_') {
            report.warn(
                rule.name.place(),
                format!(
                    "the rule `{}` is never used: no `pub` rule leads to it",
                    rule.name.text
                ),
            );
        }
    }
    let mut is_used = vec![false; grammar.tokens.len()];
    for symbol in grammar
        .written
        .iter()
        .flat_map(|nonterminal| &nonterminal.productions)
        .flat_map(|production| &production.symbols)
    {
        if let Symbol::Token(token) = symbol {
            is_used[*token] = true;
        }
    }
    for (token, is_used) in grammar.tokens.iter().zip(is_used) {
        let is_layout = matches!(token.matcher, crate::syntax::ast::Matcher::Layout(_));
        if !is_used
            && !is_layout
            && !token.is_skip
            && !token.attributes.allows_unused
            && !token.text().starts_with('_')
        {
            let place = token.name.as_ref().map_or(token.place, |name| name.place());
            report.warn(
                place,
                format!("the token `{}` is never used: no rule has it", token.text()),
            );
        }
    }
    needless_attributes(checked, report);
}

pub fn warn_of_large_rewrites(Checked { analysis, .. }: &Checked<'_>, report: &mut Report) {
    for &(id, size) in &analysis.large {
        let rule = &analysis.bnf[analysis.bnf[id].owner].origin;
        let message = format!(
            "#[left_factor] writes {size} symbols for `{}`, which is slow to compile: with #[lookahead(*)] beside it, it factors only where that is cheap",
            rule.text
        );
        report.warn(rule.place, message);
    }
}

/// The `#[lookahead]` requests of rules in which a contextual token has a rival reading.
fn for_candidates(
    Checked {
        grammar, analysis, ..
    }: &Checked<'_>,
) -> Vec<RequestId> {
    let contextual = TokenSet::of(
        grammar.end(),
        with_ids(&grammar.tokens)
            .filter(|it| it.1.is_contextual())
            .map(|it| it.0),
    );
    let has_one = |id: NonterminalId, nonterminal: &Nonterminal| {
        let is_one =
            |symbol: &Symbol| matches!(symbol, Symbol::Token(token) if contextual.contains(*token));
        nonterminal.productions.iter().any(|it| {
            it.symbols.iter().any(is_one) || analysis.sets.select(id, it).meets(&contextual)
        })
    };
    with_ids(&analysis.bnf)
        .filter_map(|(id, it)| Some(it.requests.lookahead.filter(|_| has_one(id, it))?.1))
        .collect()
}

/// An attribute in a template is needed if any use of the template needs it.
fn needless_attributes(checked: &Checked<'_>, report: &mut Report) {
    let Checked {
        grammar, analysis, ..
    } = checked;
    let (mut is_used, mut counts) = (
        vec![false; grammar.requests.len()],
        vec![0; grammar.written.len()],
    );
    analysis
        .used_requests
        .iter()
        .chain(&for_candidates(checked))
        .for_each(|&id| is_used[id] = true);
    let (mut numbers, mut attributes) = (Numbering::default(), Vec::<(&str, Place, bool)>::new());
    for (id, request) in grammar.requests.iter().enumerate() {
        let Some((owner, signature)) = request
            .owner
            .and_then(|owner| Some((owner, grammar.written[owner].signature.as_ref()?)))
        else {
            continue;
        };
        counts[owner] += 1;
        let number = numbers.number(&[signature.declaration, counts[owner]]);
        attributes.resize(
            numbers.keys.len(),
            (request.attribute, request.place, false),
        );
        let is_excused = !analysis.sets.is_used[owner]
            || grammar.input.rules[signature.declaration]
                .attributes
                .allows_unused;
        attributes[number].2 |= is_excused || is_used[id];
    }
    for (attribute, place, _) in attributes.into_iter().filter(|attribute| !attribute.2) {
        let reason = match attribute {
            "left_recursive" => "the rule has no left recursion to remove",
            "left_factor" => "no two alternatives start alike",
            "lookahead" => "one token decides everything in the rule",
            _ => "it settles no FIRST/FOLLOW conflict",
        };
        report.warn(
            place,
            format!("`#[{attribute}]` is not needed here: {reason}"),
        );
    }
}
