//! Warns of operators whose ambiguity is left to `#[lookahead(*)]`, or to a `#[greedy]` on the
//! `mod` line. Each operator then takes everything to its right, so `2 * 3 + 4` is read as
//! `2 * (3 + 4)`.
//!
//! Two ways of writing operators do this: `e = e "+" e | …` without levels, directly or through
//! other rules, and `e = t ("+" e)*`, where the repetition has the whole rule as its operand.

use super::{is_allowed, warn_once};
use crate::checked::Checked;
use crate::diagnostics::example::{MOST_DERIVED, spell, spell_grouped};
use crate::diagnostics::operator_family::{Family, Member};
use crate::diagnostics::trials::Trials;
use crate::diagnostics::{levels, origin_of, wording};
use crate::grammar::{Bnf, Grammar, NonterminalId, Role, Symbol};
use crate::ids::with_ids;
use crate::report::{Report, cut_short};
use crate::sets::Position;
use crate::sets::shortest::Shortest;

/// Through how many rules of weaker operators the operand of a repetition is followed.
const MOST_LAYERS: usize = 32;

/// Warns of each rule that has an infix operator, and an infix operator or a sign without a level.
pub fn warn_of_missing_levels(checked: &Checked<'_>, trials: &mut Trials<'_>, report: &mut Report) {
    let grammar = &checked.grammar;
    for rule in rules_with_loops(checked) {
        let family = Family::new(checked, rule);
        let Some(pair) = family.misleading_pair() else {
            continue;
        };
        if is_allowed(grammar, rule) || is_marked_greedy(grammar, rule, pair.after) {
            continue;
        }
        let is_sound = |tried: &levels::Tried| tried.trial.faults.is_empty();
        let tried = match levels::try_in_rule(&family, trials) {
            Some(tried) if is_sound(&tried) => Some(tried),
            _ => levels::try_with_operand_rule(&family, trials).filter(is_sound),
        };
        let Some(tried) = tried else {
            continue;
        };

        let reading = family.reading(&pair, &Shortest::new(&grammar.written));
        let origin = &grammar.written[rule].origin;
        let message = format!(
            "the operators of `{}` are ambiguous: one without a level takes everything to its \
             right, so `{}` is read as `{}`\nhelp: {}",
            origin.text, reading.text, reading.grouped, tried.help
        );
        warn_once(report, origin.place, message);
    }
}

/// Lists the used rules that can start with themselves. The rewrites have given each a loop.
fn rules_with_loops(checked: &Checked<'_>) -> Vec<NonterminalId> {
    let written = &checked.grammar.written;
    let mut rules = Vec::new();
    for (id, helper) in with_ids(&checked.analysis.bnf) {
        let is_loop = matches!(helper.role, Role::Tail | Role::Operators);
        if is_loop && checked.analysis.sets.is_used[id] && written[helper.source].is_rule() {
            rules.push(helper.source);
        }
    }
    rules.sort_unstable();
    rules.dedup();
    rules
}

/// Whether the user has asked for the reading, by a `#[greedy]` on `operator`, on the rule that
/// `operator` stands in, or on `rule`.
fn is_marked_greedy(grammar: &Grammar<'_>, rule: NonterminalId, operator: &Member<'_>) -> bool {
    let requests = [
        operator.production.greedy,
        grammar.written[operator.home].requests.greedy,
        grammar.written[rule].requests.greedy,
    ];
    let mut requests = requests.into_iter().flatten();
    requests.any(|request| grammar.requests[request].owner.is_some())
}

/// A rule of the form `rule = first (operator operand)*`.
struct Chain<'a> {
    first: &'a Symbol,
    /// The loop that decides whether the repetition goes on.
    repetition: NonterminalId,
    /// The group that is repeated.
    turn: NonterminalId,
}

/// Warns of each rule `e = t ("+" e)*` whose operand can be the whole rule again.
pub fn warn_of_nested_repetitions(
    checked: &Checked<'_>,
    trials: &mut Trials<'_>,
    report: &mut Report,
) {
    let grammar = &checked.grammar;
    let written = &grammar.written;
    for (rule, nonterminal) in with_ids(written) {
        if !nonterminal.is_rule() || !nonterminal.is_open_ended() || is_allowed(grammar, rule) {
            continue;
        }
        let Some(chain) = chain_of(written, rule) else {
            continue;
        };
        if checked.analysis.decisions[chain.repetition]
            .reach()
            .is_some()
        {
            continue;
        }
        let operands = operands_that_nest(checked, rule, chain.turn);
        let Some(&operand) = operands.first() else {
            continue;
        };
        let trial = trials.run(|bnf| {
            for operand in &operands {
                let production = &mut bnf[chain.turn].productions[operand.alternative];
                production.symbols[operand.index] = chain.first.clone();
            }
        });
        if trial.is_some_and(|trial| trial.faults.is_empty()) {
            let place = origin_of(operand.production(written), &written[chain.turn]).place;
            warn_once(
                report,
                place,
                nesting_message(checked, rule, &chain, operand),
            );
        }
    }
}

fn nesting_message(
    checked: &Checked<'_>,
    rule: NonterminalId,
    chain: &Chain<'_>,
    operand: Position,
) -> String {
    let grammar = &checked.grammar;
    let written = &grammar.written;
    let first = std::slice::from_ref(chain.first);
    let (operator, from_operand) = operand.production(written).symbols.split_at(operand.index);

    let shortest = Shortest::new(written);
    let mut outer = Vec::new();
    shortest.write(&[first, operator].concat(), &mut outer, MOST_DERIVED);
    let mut inner = outer.clone();
    shortest.write(first, &mut inner, MOST_DERIVED);
    let text = cut_short(&spell(checked, &[&outer[..], &inner[..]].concat()));
    let grouped = cut_short(&spell_grouped(checked, &outer, &inner));

    format!(
        "the operators of `{}` are ambiguous: the operand `{}` takes everything to its right, \
         so `{text}` is read as `{grouped}`\n\
         help: to get one turn of the repetition for each operator, write `{}`",
        written[rule].origin.text,
        wording::symbols(grammar, written, from_operand),
        wording::symbols(grammar, written, &[operator, first].concat()),
    )
}

/// Takes `rule` apart if it has one alternative, which is an element and a repeated group.
fn chain_of(bnf: &Bnf, rule: NonterminalId) -> Option<Chain<'_>> {
    let [production] = &bnf[rule].productions[..] else {
        return None;
    };
    let [first, second] = production.reading_indices()[..] else {
        return None;
    };
    let whole = production.symbols[second].callee()?;
    if bnf[whole].role != Role::Repetition {
        return None;
    }
    // `whole` calls the loop, which calls the helper that reads one turn. Only with `*` does the
    // loop come first, and have a way out.
    let first_callee = |id: NonterminalId| bnf[id].productions.first()?.callees().next();
    let repetition = first_callee(whole)?;
    if bnf[repetition].productions.len() < 2 {
        return None;
    }
    let turn = first_callee(first_callee(repetition)?)?;
    if bnf[turn].role != Role::Group {
        return None;
    }
    Some(Chain {
        first: &production.symbols[first],
        repetition,
        turn,
    })
}

/// Finds the calls that end a production of `turn` after an operator, and can be just a `rule`.
fn operands_that_nest(
    checked: &Checked<'_>,
    rule: NonterminalId,
    turn: NonterminalId,
) -> Vec<Position> {
    let written = &checked.grammar.written;
    let mut operands = Vec::new();
    for (alternative, production) in written[turn].productions.iter().enumerate() {
        let [_, .., index] = production.reading_indices()[..] else {
            continue;
        };
        if is_layer_above(checked, &production.symbols[index], rule) {
            operands.push(Position {
                nonterminal: turn,
                alternative,
                index,
            });
        }
    }
    operands
}

/// Whether `symbol` calls `rule`, or a rule such as `sum = rule ("+" rule)*`, which only adds
/// weaker operators to it. A text then stays a sentence if the call is narrowed to one operand.
fn is_layer_above(checked: &Checked<'_>, symbol: &Symbol, rule: NonterminalId) -> bool {
    let written = &checked.grammar.written;
    let mut callee = symbol.callee();
    for _ in 0..MOST_LAYERS {
        let Some(id) = callee else { break };
        if id == rule {
            return true;
        }
        let [only] = &written[id].productions[..] else {
            break;
        };
        let Some(head) = only.head() else { break };
        if !checked
            .analysis
            .sets
            .firsts
            .is_nullable(&only.symbols[head + 1..])
        {
            break;
        }
        callee = only.symbols[head].callee();
    }
    false
}
