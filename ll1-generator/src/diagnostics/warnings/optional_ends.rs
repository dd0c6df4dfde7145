//! Warns of an operator whose optional end makes `#[lookahead(*)]` refuse a sentence.
//!
//! The optional end of `#[left(3)] e "like" e ("escape" e)?` is greedy: the parser takes it
//! whenever the next token can start it, without reading on. With `s = e ("escape" N)?`, the
//! sentence `a like b escape 1` is therefore refused, although the rule asks for as much lookahead
//! as it takes.
//!
//! The warning needs such a text. It looks for a place where a token that starts the optional end
//! is written after the rule, and checks that the shortest text for that place has no derivation
//! with the optional end. The fix is two alternatives, one with the end and one without it.

use super::followers::find_follower;
use super::{is_allowed, warn_once};
use crate::checked::Checked;
use crate::diagnostics::ambiguity::Derives;
use crate::diagnostics::context::Context;
use crate::diagnostics::example::{MOST_DERIVED, continuation, prefix, show_with_dot};
use crate::diagnostics::search::Search;
use crate::diagnostics::trials::Trials;
use crate::diagnostics::wording;
use crate::grammar::{Bnf, Call, IMPLIED, NonterminalId, Production, Role, Symbol, TokenId};
use crate::ids::with_ids;
use crate::report::Report;
use crate::rewrite::fixity_by_shape;
use crate::sets::Position;
use crate::syntax::ast::{Fixity, OperandLevel, Operator};

/// The optional part that ends an operator.
struct OptionalEnd {
    /// The call of `helper` in the written grammar.
    call: Position,
    helper: NonterminalId,
    operator: Operator,
}

/// A sentence that the parser refuses, because the optional end takes `token`.
struct Refused {
    token: TokenId,
    text: String,
}

/// Warns of each optional end in a rule with `#[lookahead(*)]` that takes a token meant for a
/// caller.
pub fn warn_of_taken_tokens(checked: &Checked<'_>, trials: &mut Trials<'_>, report: &mut Report) {
    let ends = optional_ends(checked);
    if ends.is_empty() {
        return;
    }
    let grammar = &checked.grammar;
    let analysis = &checked.analysis;
    let search = Search::new(&analysis.bnf, &analysis.sets, &checked.roots);
    for end in ends {
        let Some(refused) = find_refused_sentence(checked, &search, &end) else {
            continue;
        };
        let mut alternatives = String::new();
        let trial = trials.run(|bnf| {
            for production in split_operator(checked, bnf, &end) {
                alternatives += &format!("\n  | {}", alternative_text(checked, &production));
            }
        });
        if !trial.is_some_and(|trial| trial.faults.is_empty()) {
            continue;
        }
        let message = format!(
            "the optional end of an operator is greedy even under #[lookahead(*)]: \
             it takes {} whenever that comes, so `{}` is refused\n\
             help: to read on before choosing, make it two alternatives:{alternatives}",
            grammar.token_text(refused.token),
            refused.text
        );
        warn_once(report, grammar.written[end.helper].origin.place, message);
    }
}

/// Lists the optional ends that are greedy without an attribute, in rules with `#[lookahead(*)]`.
fn optional_ends(checked: &Checked<'_>) -> Vec<OptionalEnd> {
    let grammar = &checked.grammar;
    let mut ends = Vec::new();
    for (rule, nonterminal) in with_ids(&grammar.written) {
        if !nonterminal.is_open_ended() || is_allowed(grammar, rule) {
            continue;
        }
        for (alternative, production) in nonterminal.productions.iter().enumerate() {
            let Some(operator) = production.operator else {
                continue;
            };
            let Some(&index) = production.reading_indices().last() else {
                continue;
            };
            let Some(helper) = production.symbols[index].callee() else {
                continue;
            };
            let rewritten = &checked.analysis.bnf[helper];
            let mut ways = rewritten.productions.iter();
            if rewritten.role == Role::Optional && ways.any(|way| way.greedy == Some(IMPLIED)) {
                let call = Position {
                    nonterminal: rule,
                    alternative,
                    index,
                };
                ends.push(OptionalEnd {
                    call,
                    helper,
                    operator,
                });
            }
        }
    }
    ends
}

/// Finds a sentence in which `end` has to be left out, although the next token can start it.
fn find_refused_sentence(
    checked: &Checked<'_>,
    search: &Search<'_>,
    end: &OptionalEnd,
) -> Option<Refused> {
    let start = *search.uses[end.helper].first()?;
    let guard = start.production(search.bnf).guard;
    let admits_operator = |call: &Call| match guard {
        Some(guard) if call.callee == end.call.nonterminal => call.level <= guard.level,
        _ => true,
    };
    let tokens = &search.sets.firsts.first[end.helper];
    let follower = find_follower(
        &checked.analysis,
        &search.uses,
        start,
        tokens,
        admits_operator,
    )?;

    let mut calls = follower.calls;
    let followed_call = Some(calls.len() - 1);
    calls.extend(search.context(calls.last()?.nonterminal, None)?.calls);
    let context = Context {
        calls,
        followed_call,
    };
    let sentences = search.starting_with(follower.token);
    let rest = continuation(&[], &context, &sentences);

    // The optional part is known to be there, since the parser takes it on the token.
    let present = search.bnf[end.helper].productions.first()?;
    let mut parts = vec![&present.symbols[..]];
    parts.extend(context.calls.iter().map(|&call| search.after(call)));
    if rest.len() >= MOST_DERIVED || search.try_deriving(&parts, &rest) != Derives::No {
        return None;
    }
    Some(Refused {
        token: follower.token,
        text: show_with_dot(checked, &prefix(search, &context), &rest),
    })
}

/// Replaces the operator of `end` in `bnf` by one alternative with the optional part, and one
/// without it. Returns those two.
fn split_operator(checked: &Checked<'_>, bnf: &mut Bnf, end: &OptionalEnd) -> Vec<Production> {
    let rule = end.call.nonterminal;
    let first_index = end.call.alternative;
    let whole = bnf[rule].productions.remove(first_index);
    // The productions of an optional part are the part itself, and then nothing.
    for (offset, way) in bnf[end.helper].productions.clone().into_iter().enumerate() {
        let mut production = whole.clone();
        let is_present = way.head().is_some();
        production
            .symbols
            .splice(end.call.index..=end.call.index, way.symbols);
        if is_present {
            keep_level_of_inner_operand(&mut production, end);
        }
        bnf[rule]
            .productions
            .insert(first_index + offset, production);

        let nullable = &checked.analysis.sets.firsts.nullable;
        let start = Position::start_of(rule, first_index + offset);
        bnf[rule].productions[start.alternative].operator =
            match fixity_by_shape(bnf, nullable, rule, start) {
                Some(Fixity::Postfix) => Some(Operator {
                    fixity: Fixity::Postfix,
                    ..end.operator
                }),
                Some(_) => Some(end.operator),
                None => None,
            };
    }
    bnf[rule].productions[first_index..first_index + 2].to_vec()
}

/// The operand before the optional end is no longer a right operand once that end is required. This
/// gives it the level that it had as one.
fn keep_level_of_inner_operand(production: &mut Production, end: &OptionalEnd) {
    let indices = production.reading_indices();
    let [_, .., index, _] = indices[..] else {
        return;
    };
    let Symbol::Call(call) = &mut production.symbols[index] else {
        return;
    };
    if call.callee != end.call.nonterminal || call.written_level.is_some() {
        return;
    }
    let level = match end.operator.fixity {
        Fixity::Right => end.operator.level,
        _ => end.operator.level.saturating_add(1),
    };
    call.written_level = Some(OperandLevel {
        level,
        place: end.operator.place,
    });
}

/// Writes an alternative with its operator attribute and the levels of its operands.
fn alternative_text(checked: &Checked<'_>, production: &Production) -> String {
    let grammar = &checked.grammar;
    let mut words = Vec::new();
    if let Some(operator) = production.operator {
        words.push(format!("#[{}({})]", operator.fixity.name(), operator.level));
    }
    for index in production.reading_indices() {
        if let Symbol::Call(Call {
            written_level: Some(written),
            ..
        }) = &production.symbols[index]
        {
            words.push(format!("#[level({})]", written.level));
        }
        let symbol = &production.symbols[index..=index];
        words.push(wording::symbols(grammar, &grammar.written, symbol));
    }
    words.join(" ")
}
