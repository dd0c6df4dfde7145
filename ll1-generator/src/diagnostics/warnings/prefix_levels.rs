//! Warns of a `#[level]` that a weak prefix operator defeats.
//!
//! `#[level(4)] e "=" ID` is written so that `e` leaves the `"="` alone, although `e "=" e` is an
//! operator of level 2. But the call still takes `#[prefix(1)] "not" e`, and the operand of that
//! takes every operator from level 2 up. So in `not a = b` the `"="` goes to the operand, and the
//! text is refused.
//!
//! Only a prefix operator of one element counts. A longer form, such as `"fn" ID e` or
//! `"return" e?`, is expected to reach as far as it can.

use super::followers::find_follower;
use super::{is_allowed, warn_once};
use crate::checked::Checked;
use crate::diagnostics::trials::Trials;
use crate::diagnostics::{origin_of, wording};
use crate::grammar::{Nonterminal, NonterminalId, Operand, Production, Symbol};
use crate::report::{Report, cut_short};
use crate::sets::{Position, TokenSet};
use crate::syntax::ast::{Fixity, OperandLevel};

/// A call with a `#[level]` that is not the last operand of an operator.
struct LevelledCall {
    /// Its position in the rewritten grammar.
    position: Position,
    rule: NonterminalId,
    level: OperandLevel,
}

/// Warns of each call with a `#[level]` in which a prefix operator takes the token after the call.
pub fn warn_of_weak_prefixes(checked: &Checked<'_>, trials: &mut Trials<'_>, report: &mut Report) {
    let grammar = &checked.grammar;
    let analysis = &checked.analysis;
    let has_levelled_call = analysis.bnf.iter().any(|nonterminal| {
        let mut symbols = nonterminal
            .productions
            .iter()
            .flat_map(|production| &production.symbols);
        symbols.any(|symbol| matches!(symbol, Symbol::Call(call) if call.operand == Operand::Inner))
    });
    if !has_levelled_call {
        return;
    }
    let uses = analysis.sets.uses(&analysis.bnf);
    for call in levelled_calls(checked, &uses) {
        let caller = analysis.bnf[call.position.nonterminal].source;
        if is_allowed(grammar, caller) || is_allowed(grammar, call.rule) {
            continue;
        }
        for prefix in 0..grammar.written[call.rule].productions.len() {
            if let Some(message) = message_for(checked, &uses, &call, prefix, trials) {
                warn_once(report, call.level.place, message);
                break;
            }
        }
    }
}

fn levelled_calls(checked: &Checked<'_>, uses: &[Vec<Position>]) -> Vec<LevelledCall> {
    let mut calls = Vec::new();
    for &position in uses.iter().flatten() {
        let symbol = &position.production(&checked.analysis.bnf).symbols[position.index];
        let Symbol::Call(call) = symbol else { continue };
        if let (Operand::Inner, Some(level)) = (call.operand, call.written_level) {
            calls.push(LevelledCall {
                position,
                rule: call.callee,
                level,
            });
        }
    }
    calls
}

/// Returns the warning if the alternative `prefix` of the called rule is a prefix operator that
/// takes a token after `call`, and a higher level for it passes a trial.
fn message_for(
    checked: &Checked<'_>,
    uses: &[Vec<Position>],
    call: &LevelledCall,
    prefix: usize,
    trials: &mut Trials<'_>,
) -> Option<String> {
    let grammar = &checked.grammar;
    let rule = &grammar.written[call.rule];
    let weakest_taken = weakest_level_in_operand(rule, call.rule, &rule.productions[prefix])?;

    // The strongest operator comes first, so that a level above it mends the weaker ones too.
    let mut operators: Vec<&Production> = rule.productions.iter().collect();
    operators.sort_by_key(|production| production.operator.map(|operator| operator.level));
    for production in operators.into_iter().rev() {
        let Some(operator) = production.operator else {
            continue;
        };
        let is_excluded_in_vain = (weakest_taken..call.level.level).contains(&operator.level);
        if operator.fixity == Fixity::Prefix || !is_excluded_in_vain {
            continue;
        }
        let tokens = operator_tokens(checked, production);
        let Some(follower) =
            find_follower(&checked.analysis, uses, call.position, &tokens, |_| true)
        else {
            continue;
        };

        let new_level = operator.level + 1;
        let trial = trials.run(|bnf| {
            if let Some(attribute) = &mut bnf[call.rule].productions[prefix].operator {
                attribute.level = new_level;
            }
        })?;
        if !trial.faults.is_empty() {
            return None;
        }
        let origin = origin_of(&rule.productions[prefix], rule);
        let token = grammar.token_text(follower.token);
        return Some(format!(
            "this #[level] leaves {token} to what follows, but not after {}: a prefix operator of \
             any level is admitted, and its operand takes the {token} as an operator\n\
             help: to end that operand before {token}, write #[prefix({new_level})] {}",
            wording::code(&origin.text),
            cut_short(&origin.text)
        ));
    }
    None
}

/// If `production` of the rule `id` is a prefix operator of one element, returns the weakest level
/// that its operand takes. An operand with a `#[level]` of its own has been thought about, and
/// gives `None`.
fn weakest_level_in_operand(
    rule: &Nonterminal,
    id: NonterminalId,
    production: &Production,
) -> Option<u32> {
    let prefix = production.operator?;
    let [_, operand] = production.reading_indices()[..] else {
        return None;
    };
    let is_plain_operand = match &production.symbols[operand] {
        Symbol::Call(call) => call.callee == id && call.written_level.is_none(),
        _ => false,
    };
    if prefix.fixity != Fixity::Prefix || !is_plain_operand {
        return None;
    }
    let mut operators = rule.productions.iter().filter_map(|other| other.operator);
    if operators.any(|other| other.level == prefix.level && other.fixity == Fixity::Right) {
        return Some(prefix.level);
    }
    prefix.level.checked_add(1)
}

/// The tokens that can come after the left operand of the infix or postfix operator `production`.
fn operator_tokens(checked: &Checked<'_>, production: &Production) -> TokenSet {
    // `rewrite` has made sure that the left operand is the first symbol.
    checked.analysis.sets.firsts.of(&production.symbols[1..])
}
