//! Warns of rules, tokens and attributes that do nothing.

use crate::expand::Checked;
use crate::grammar::{NonterminalId, Symbol};
use crate::report::{Place, Report};
use std::collections::{BTreeMap, HashMap, HashSet};

pub fn warn(checked: &Checked<'_>, report: &mut Report) {
    let Checked { grammar, roots, .. } = checked;
    let input = grammar.input;
    if input.attributes.allows_unused || input.rules.is_empty() {
        return;
    }
    let unused: HashSet<NonterminalId> = roots.unused.iter().copied().collect();
    let instances = grammar.written.iter().enumerate().filter(|(id, _)| !unused.contains(id));
    let used: HashSet<usize> =
        instances.filter_map(|(_, nonterminal)| Some(nonterminal.signature.as_ref()?.declaration)).collect();
    for (index, rule) in input.rules.iter().enumerate() {
        if !used.contains(&index) && !rule.attributes.allows_unused && !rule.name.text.starts_with('_') {
            report.warn(
                rule.name.place(),
                format!("the rule `{}` is never used: no `pub` rule leads to it", rule.name.text),
            );
        }
    }
    let mut is_used = vec![false; grammar.end()];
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
    let used: HashSet<usize> = analysis.used_requests.iter().copied().collect();
    let mut counts: HashMap<NonterminalId, usize> = HashMap::new();
    let mut attributes: BTreeMap<(usize, usize), (&str, Place, bool)> = BTreeMap::new();
    for (id, request) in grammar.requests.iter().enumerate() {
        let Some((owner, signature)) =
            request.owner.and_then(|owner| Some((owner, grammar.written[owner].signature.as_ref()?)))
        else {
            continue;
        };
        let ordinal = counts.entry(owner).and_modify(|count| *count += 1).or_default();
        let is_excused = !analysis.sets.is_used[owner]
            || grammar.input.rules[signature.declaration].attributes.allows_unused;
        attributes
            .entry((signature.declaration, *ordinal))
            .or_insert((request.attribute, request.place, false))
            .2 |= is_excused || used.contains(&id);
    }
    for (attribute, place, _) in attributes.into_values().filter(|attribute| !attribute.2) {
        let reason = match attribute {
            "left_recursive" => "the rule has no left recursion to remove",
            "left_factor" => "no two alternatives start alike",
            "lookahead" => "one token decides everything in the rule",
            _ => "it settles no FIRST/FOLLOW conflict",
        };
        report.warn(place, format!("`#[{attribute}]` is not needed here: {reason}"));
    }
}
