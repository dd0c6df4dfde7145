//! Warns of rules, tokens and attributes that do nothing.

use crate::checked::Checked;
use crate::collections::Numbering;
use crate::grammar::Symbol;
use crate::ids::with_ids;
use crate::report::{Place, Report};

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
                format!("the rule `{}` is never used: no `pub` rule leads to it", rule.name.text),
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
        if !is_used && !token.is_skip && !token.attributes.allows_unused && !token.text().starts_with('_') {
            let place = token.name.as_ref().map_or(token.place, |name| name.place());
            report.warn(place, format!("the token `{}` is never used: no rule has it", token.text()));
        }
    }
    needless_attributes(checked, report);
}

/// An attribute in a template is needed if any use of the template needs it.
fn needless_attributes(checked: &Checked<'_>, report: &mut Report) {
    let Checked { grammar, analysis, .. } = checked;
    let (mut is_used, mut counts) = (vec![false; grammar.requests.len()], vec![0; grammar.written.len()]);
    analysis.used_requests.iter().for_each(|&id| is_used[id] = true);
    let (mut numbers, mut attributes) = (Numbering::default(), Vec::<(&str, Place, bool)>::new());
    for (id, request) in grammar.requests.iter().enumerate() {
        let Some((owner, signature)) =
            request.owner.and_then(|owner| Some((owner, grammar.written[owner].signature.as_ref()?)))
        else {
            continue;
        };
        counts[owner] += 1;
        let number = numbers.number(&[signature.declaration, counts[owner]]);
        attributes.resize(numbers.keys.len(), (request.attribute, request.place, false));
        let is_excused = !analysis.sets.is_used[owner]
            || grammar.input.rules[signature.declaration].attributes.allows_unused;
        attributes[number].2 |= is_excused || is_used[id];
    }
    for (attribute, place, _) in attributes.into_iter().filter(|attribute| !attribute.2) {
        let reason = match attribute {
            "left_recursive" => "the rule has no left recursion to remove",
            "left_factor" => "no two alternatives start alike",
            "lookahead" => "one token decides everything in the rule",
            _ => "it settles no FIRST/FOLLOW conflict",
        };
        report.warn(place, format!("`#[{attribute}]` is not needed here: {reason}"));
    }
}
