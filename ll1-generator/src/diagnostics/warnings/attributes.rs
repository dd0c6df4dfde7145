//! Warns of attributes against conflicts that do nothing, or that cost much code.

use crate::analysis::Analysis;
use crate::checked::Checked;
use crate::collections::Numbering;
use crate::grammar::{Production, Request, Symbol};
use crate::ids::with_ids;
use crate::report::Report;
use crate::sets::TokenSet;

/// An attribute as the user wrote it. In a template, it makes one request for each instance.
struct WrittenAttribute<'a> {
    /// The first request that it makes.
    request: &'a Request,
    /// Whether any of its requests is needed, or lies in a rule that is exempt from the warning.
    is_justified: bool,
}

/// Warns of each rule for which `#[left_factor]` writes very many symbols.
pub fn warn_of_large_rewrites(analysis: &Analysis, report: &mut Report) {
    for &(id, size) in &analysis.large {
        let owner = analysis.bnf[id].owner;
        let rule = &analysis.bnf[owner].origin;
        let message = format!(
            "#[left_factor] writes {size} symbols for `{}`, which is slow to compile: \
             with #[lookahead(*)] beside it, it factors only where that is cheap",
            rule.text
        );
        report.warn(rule.place, message);
    }
}

/// Warns of each attribute of a rule that changes nothing. The `mod` line is not checked.
pub fn warn_of_needless_attributes(checked: &Checked<'_>, report: &mut Report) {
    for attribute in written_attributes(checked) {
        if attribute.is_justified {
            continue;
        }
        let name = attribute.request.attribute;
        let reason = match name {
            "left_recursive" => "the rule has no left recursion to remove",
            "left_factor" => "no two alternatives start alike",
            "lookahead" => "one token decides everything in the rule",
            _ => "it settles no FIRST/FOLLOW conflict",
        };
        let message = format!("`#[{name}]` is not needed here: {reason}");
        report.warn(attribute.request.place, message);
    }
}

/// Groups the requests of all rules by the attribute that makes them.
fn written_attributes<'a>(checked: &'a Checked<'_>) -> Vec<WrittenAttribute<'a>> {
    let grammar = &checked.grammar;
    let is_needed = needed_requests(checked);
    // The nth request of every instance of a template comes from the same attribute. So an
    // attribute is identified by its rule's declaration and that n.
    let mut requests_so_far = vec![0; grammar.written.len()];
    let mut numbering = Numbering::default();
    let mut attributes = Vec::new();
    for (id, request) in grammar.requests.iter().enumerate() {
        let Some(owner) = request.owner else {
            continue;
        };
        let Some(signature) = &grammar.written[owner].signature else {
            continue;
        };
        requests_so_far[owner] += 1;
        let number = numbering.number(&[signature.declaration, requests_so_far[owner]]);
        if number == attributes.len() {
            attributes.push(WrittenAttribute {
                request,
                is_justified: false,
            });
        }

        let rule = &grammar.input.rules[signature.declaration];
        let is_exempt = rule.attributes.allows_unused || !checked.analysis.sets.is_used[owner];
        if is_needed[id] || is_exempt {
            attributes[number].is_justified = true;
        }
    }
    attributes
}

/// For each request, tells whether it makes a difference to the parser.
fn needed_requests(checked: &Checked<'_>) -> Vec<bool> {
    let grammar = &checked.grammar;
    let analysis = &checked.analysis;
    let mut is_needed = vec![false; grammar.requests.len()];
    for &request in &analysis.used_requests {
        is_needed[request] = true;
    }

    // Where a contextual token can come, `#[lookahead]` also chooses among the candidates for a
    // text. The analysis does not record that use.
    let mut contextual = TokenSet::new(grammar.end());
    for (id, token) in with_ids(&grammar.tokens) {
        if token.is_contextual() {
            contextual.insert(id);
        }
    }
    let is_contextual = |symbol: &Symbol| match symbol {
        Symbol::Token(token) => contextual.contains(*token),
        _ => false,
    };
    for (id, nonterminal) in with_ids(&analysis.bnf) {
        let Some((_count, request)) = nonterminal.requests.lookahead else {
            continue;
        };
        let meets_contextual = |production: &Production| {
            production.symbols.iter().any(is_contextual)
                || analysis.sets.select(id, production).meets(&contextual)
        };
        if nonterminal.productions.iter().any(meets_contextual) {
            is_needed[request] = true;
        }
    }
    is_needed
}
