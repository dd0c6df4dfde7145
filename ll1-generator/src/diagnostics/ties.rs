//! Better help for a tie between two tokens, where the fix has to change the rules too.
//!
//! In `"import" PATH ";" | "import" ID "from" PATH ";"`, both patterns match a word. Taken by
//! itself, the tie asks for `#[contextual]` and the conflict for `#[left_factor]`. But after
//! factoring, the parser can take both tokens at one place, and they tie again. What works is to
//! make both contextual and to let `#[lookahead]` try the word as each of them.
//!
//! The number of tokens comes from trials in which the two tokens are one and the same. Lookahead
//! that settles that grammar does not depend on which token a word is.

use super::fixes::has_ambiguous_example;
use super::keywords::Keywords;
use super::trials::Trials;
use super::wording;
use crate::analysis::{Analysis, Conflict, Fault};
use crate::checked::Checked;
use crate::grammar::{Bnf, NonterminalId, Symbol, TRIED, TokenId};
use crate::ids::with_ids;
use crate::lexer::ReportedTie;
use crate::limits;
use crate::report::Report;
use crate::sets::TokenSet;

/// Attributes that let the tokens after a word decide which of two tokens the word is.
struct LookaheadFix {
    /// The rules that need the `#[lookahead]`.
    rules: Vec<NonterminalId>,
    /// The number of tokens, which may be `limits::UNBOUNDED`.
    count: usize,
    /// Whether one decision can take both tokens, so that one of them needs a higher priority.
    needs_priority: bool,
}

/// Replaces the help of each tie in `report` that lookahead can settle. Returns the rules whose
/// conflicts the new helps mend too.
pub fn improve_helps(checked: &Checked<'_>, report: &mut Report) -> Vec<NonterminalId> {
    let mut mended_rules = Vec::new();
    let ties = match &checked.lexer {
        Some(lexer) if !lexer.ties.is_empty() => &lexer.ties,
        _ => return mended_rules,
    };
    let mut trials = Trials::new(checked);
    let mut keywords = Keywords::new(checked);
    for tie in ties {
        let tokens = &checked.grammar.tokens;
        if tokens[tie.first].is_skip || tokens[tie.second].is_skip {
            continue;
        }
        let message = &mut report.errors[tie.error].message;
        if let Some(fix) = find_lookahead_fix(checked, tie, &mut trials) {
            let headline = message.lines().next().unwrap_or_default();
            *message = format!("{headline}\nhelp: {}", advice(checked, tie, &fix));
            mended_rules.extend(fix.rules);
        } else if !rules_with_choice(&checked.analysis, tie.first, tie.second).is_empty() {
            // The lexer's help for tokens that can stand at one place makes nothing contextual.
            continue;
        }
        if let Some(advice) = advice_on_keywords(checked, tie, &mut keywords) {
            *message += &format!("\n  {advice}");
        }
    }
    mended_rules
}

/// Finds the least lookahead that tells the tokens of `tie` apart. Returns `None` if the parser
/// never has to choose between them, or if no lookahead would help.
fn find_lookahead_fix(
    checked: &Checked<'_>,
    tie: &ReportedTie,
    trials: &mut Trials<'_>,
) -> Option<LookaheadFix> {
    // Factoring shows the choices that lie behind a common prefix.
    let rules = rules_with_choice(&trials.all_factored(), tie.first, tie.second);
    if rules.is_empty() {
        return None;
    }
    let count = least_lookahead(checked, tie, &rules, trials)?;
    let trial = trials.run(|bnf| {
        for nonterminal in bnf {
            if rules.contains(&nonterminal.owner) {
                let lookahead = &mut nonterminal.requests.lookahead;
                *lookahead = (*lookahead).max(Some((count, TRIED)));
            }
        }
    })?;
    if !conflicts_in(&trial, &rules).is_empty() {
        return None;
    }
    Some(LookaheadFix {
        needs_priority: !rules_with_choice(&trial, tie.first, tie.second).is_empty(),
        rules,
        count,
    })
}

/// Returns the fewest tokens that settle all decisions of `rules` if the tokens of `tie` are one.
fn least_lookahead(
    checked: &Checked<'_>,
    tie: &ReportedTie,
    rules: &[NonterminalId],
    trials: &mut Trials<'_>,
) -> Option<usize> {
    for count in 2..=limits::LOOKAHEAD {
        let trial = trials.run(|bnf| {
            replace_token(bnf, tie.second, tie.first);
            for nonterminal in bnf {
                if rules.contains(&nonterminal.owner) {
                    nonterminal.requests.left_factor = None;
                    nonterminal.requests.lookahead = Some((count, TRIED));
                }
            }
        })?;
        let conflicts = conflicts_in(&trial, rules);
        let is_ambiguous = |conflict: &&Conflict| has_ambiguous_example(checked, conflict, &trial);
        if !trial.can_look_ahead || conflicts.iter().any(is_ambiguous) {
            return None;
        }
        if conflicts.is_empty() {
            return Some(count);
        }
    }
    Some(limits::UNBOUNDED)
}

fn replace_token(bnf: &mut Bnf, old: TokenId, new: TokenId) {
    for nonterminal in bnf {
        for production in &mut nonterminal.productions {
            for symbol in &mut production.symbols {
                if matches!(symbol, Symbol::Token(token) if *token == old) {
                    *symbol = Symbol::Token(new);
                }
            }
        }
    }
}

/// Lists the rules with a decision in which `a` selects one production and `b` another.
fn rules_with_choice(analysis: &Analysis, a: TokenId, b: TokenId) -> Vec<NonterminalId> {
    let sets = &analysis.sets;
    let mut rules = Vec::new();
    for (id, nonterminal) in with_ids(&analysis.bnf) {
        let may_be_next = |token: TokenId| {
            sets.firsts.first[id].contains(token)
                || (sets.firsts.nullable[id] && sets.follow[id].contains(token))
        };
        if !sets.is_live[id] || !may_be_next(a) || !may_be_next(b) {
            continue;
        }
        let selects = nonterminal
            .productions
            .iter()
            .map(|production| sets.select(id, production));
        let takes_either = |select: &TokenSet| select.contains(a) || select.contains(b);
        if selects.filter(takes_either).count() > 1 && !rules.contains(&nonterminal.owner) {
            rules.push(nonterminal.owner);
        }
    }
    rules
}

fn conflicts_in<'t>(trial: &'t Analysis, rules: &[NonterminalId]) -> Vec<&'t Conflict> {
    let mut conflicts = Vec::new();
    for fault in &trial.faults {
        if let Fault::Conflict(conflict) = fault {
            if rules.contains(&trial.bnf[conflict.nonterminal].owner) {
                conflicts.push(conflict);
            }
        }
    }
    conflicts
}

/// Says which attributes of `fix` the user has yet to write.
fn advice(checked: &Checked<'_>, tie: &ReportedTie, fix: &LookaheadFix) -> String {
    let grammar = &checked.grammar;
    let first = &grammar.tokens[tie.first];
    let second = &grammar.tokens[tie.second];
    let mut attributes = Vec::new();
    if !first.is_contextual() || !second.is_contextual() {
        attributes.push("#[contextual] before each".to_string());
    }
    if fix.needs_priority {
        let priority = second.attributes.priority.saturating_add(1);
        attributes.push(format!(
            "#[priority = {priority}] before `{}`",
            second.text()
        ));
    }
    let lookahead = wording::lookahead_attribute(fix.count);
    for &id in &fix.rules {
        let rule = &grammar.written[id];
        let has_enough = matches!(rule.requests.lookahead, Some((count, _)) if count >= fix.count);
        let name = wording::declared_name(&rule.origin.text);
        let attribute = format!("{lookahead} before `{name}`");
        if !has_enough && !attributes.contains(&attribute) {
            attributes.push(attribute);
        }
    }
    format!(
        "to try the text as both, and let the tokens after it decide, write {}",
        attributes.join(" and ")
    )
}

/// A contextual pattern wins over a plain keyword. This says how to keep the keywords that the
/// parser can take in the same place as a token of `tie`, if there are any.
fn advice_on_keywords(
    checked: &Checked<'_>,
    tie: &ReportedTie,
    keywords: &mut Keywords<'_>,
) -> Option<String> {
    let grammar = &checked.grammar;
    let mut at_risk = Vec::new();
    for pattern in [tie.first, tie.second] {
        if grammar.tokens[pattern].is_contextual() {
            continue;
        }
        for &keyword in keywords.of(pattern) {
            let token = &grammar.tokens[keyword];
            let is_safe = token.is_contextual() || token.attributes.when.is_some();
            if is_safe || at_risk.contains(&token.text()) {
                continue;
            }
            if !rules_with_choice(&checked.analysis, pattern, keyword).is_empty() {
                at_risk.push(token.text());
            }
        }
    }
    if at_risk.is_empty() {
        return None;
    }
    Some(format!(
        "a contextual pattern wins over a keyword, so also declare #[when(true)] {};",
        at_risk.join(", ")
    ))
}
