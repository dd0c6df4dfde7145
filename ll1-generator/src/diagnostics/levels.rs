//! Proposes a level for each operator of a family that has none, and runs a trial with the levels.
//!
//! Levels only work among the alternatives of one rule. So the proposal for
//! `e = add | N; add = e "+" e;` moves the operator: `e = #[left(1)] e "+" e | N;`.
//!
//! A rule with levels cannot be left-recursive in any other way. If it also starts with itself
//! through `assignment = target "=" e; target = e "." ID | ID;`, a second proposal moves all that
//! is not an infix operator or a sign to a new rule, and lets `target` start with that rule.

use super::operator_family::{Family, Member};
use super::trials::Trials;
use super::wording;
use crate::analysis::Analysis;
use crate::grammar::{Bnf, NonterminalId, Production, Symbol};
use crate::ids::next_id;
use crate::report::cut_short;
use crate::syntax::ast::{Fixity, Operator};

const GIVE_LEVELS: &str = "give each operator a level, higher for those that bind tighter, \
                           and `left`, `right` or `nonassoc`; for example";

/// A proposal that has been tried. The caller judges the trial.
pub struct Tried {
    /// The text of the `help:`.
    pub help: String,
    pub trial: Analysis,
}

/// A member of the family, as the proposal would write it in the rule.
struct Proposed<'f> {
    member: &'f Member<'f>,
    /// The attribute that it gets, if it lacks one.
    operator: Option<Operator>,
}

/// Tries the rule with all members of `family` as its alternatives. Returns `None` if they need no
/// levels, or once the budget is spent.
pub fn try_in_rule(family: &Family<'_>, trials: &mut Trials<'_>) -> Option<Tried> {
    let written = &family.checked.grammar.written;
    // Postfix operators alone are plain left recursion.
    let needs_level = |member: &Member<'_>| {
        let is_plain_recursion =
            member.fixity == Some(Fixity::Postfix) && !written[family.rule].has_operators();
        member.lacks_level() && !is_plain_recursion
    };
    if !family.members.iter().any(needs_level) {
        return None;
    }
    let proposal = propose(family);
    let trial = trials.run(|bnf| {
        let productions = proposal.iter().map(|proposed| proposed.production(family));
        bnf[family.rule].productions = productions.collect();
    })?;

    let mut help = String::new();
    if !family.replaced.is_empty() {
        let replaced: Vec<String> = family
            .replaced
            .iter()
            .map(|&id| wording::code(&written[id].origin.text))
            .collect();
        help += &format!(
            "in `{}`, replace {} with the alternatives below, and ",
            written[family.rule].origin.text,
            wording::list(&replaced, "and")
        );
    }
    help += GIVE_LEVELS;
    let is_changed = |proposed: &&Proposed<'_>| {
        proposed.operator.is_some() || proposed.member.home != family.rule
    };
    help += &listing(family, proposal.iter().filter(is_changed).collect());
    Some(Tried { help, trial })
}

/// Tries the rule with only its infix operators and signs, and a new rule for their operands.
/// Returns `None` if the rule has levels already, or once the budget is spent.
pub fn try_with_operand_rule(family: &Family<'_>, trials: &mut Trials<'_>) -> Option<Tried> {
    let written = &family.checked.grammar.written;
    let rule = family.rule;
    if written[rule].has_operators() {
        return None;
    }
    let proposal = propose(family);
    let (operators, others): (Vec<&Proposed<'_>>, Vec<&Proposed<'_>>) = proposal
        .iter()
        .partition(|proposed| proposed.member.is_infix() || proposed.member.is_sign());

    let trial = trials.run(|bnf| {
        let operand = next_id(bnf);
        let mut operand_rule = bnf[rule].clone();
        operand_rule.owner = operand;
        operand_rule.source = operand;
        let other_productions = others.iter().map(|other| other.member.production.clone());
        operand_rule.productions = other_productions.collect();
        bnf.push(operand_rule);
        redirect_left_corners(family, bnf, operand);

        let productions = operators.iter().map(|proposed| proposed.production(family));
        bnf[rule].productions = productions.collect();
        let call_of_operand = Production::new(vec![Symbol::call(operand)], None);
        bnf[rule].productions.push(call_of_operand);
    })?;

    let name = &written[rule].origin.text;
    let help = format!(
        "move the alternatives of `{name}` that are not among those below to a new rule `operand` \
         with the same attributes, let them start with `operand` where they start with `{name}`, \
         and {GIVE_LEVELS}{}\n  | operand",
        listing(family, operators)
    );
    Some(Tried { help, trial })
}

/// Makes everything that `operand` can start with call `operand` first, where it called the rule of
/// `family` first.
fn redirect_left_corners(family: &Family<'_>, bnf: &mut Bnf, operand: NonterminalId) {
    let firsts = &family.checked.analysis.sets.firsts;
    let mut is_reached = vec![false; bnf.len()];
    let mut work = vec![operand];
    while let Some(id) = work.pop() {
        for production in &mut bnf[id].productions {
            let leading_count = firsts.leading(&production.symbols).len();
            for symbol in &mut production.symbols[..leading_count] {
                let Symbol::Call(call) = symbol else { continue };
                if call.callee == family.rule {
                    call.callee = operand;
                } else if !is_reached[call.callee] {
                    is_reached[call.callee] = true;
                    work.push(call.callee);
                }
            }
        }
    }
}

/// Gives each member that lacks a level one of its own, above the levels that the rule has: infix
/// operators the weakest, then signs such as `"-" e`, then postfix operators. A longer prefix form,
/// such as `"fn" ID e`, gets the level 0, and so takes every operator after it.
fn propose<'f>(family: &'f Family<'f>) -> Vec<Proposed<'f>> {
    let place = family.checked.grammar.written[family.rule].origin.place;
    let mut proposal: Vec<Proposed<'f>> = Vec::new();
    for member in &family.members {
        proposal.push(Proposed {
            member,
            operator: None,
        });
    }

    let mut highest = 0;
    for fixity in [Fixity::Left, Fixity::Prefix, Fixity::Postfix] {
        highest = written_levels(family, fixity).fold(highest, u32::max);
        for proposed in &mut proposal {
            let member = proposed.member;
            if !member.lacks_level() || member.fixity != Some(fixity) {
                continue;
            }
            // A sign stays below the postfix operators, and shares a level if there is no room.
            let mut postfix_levels = written_levels(family, Fixity::Postfix);
            let is_crowded = member.is_sign()
                && postfix_levels.any(|level| Some(level) == highest.checked_add(1));
            let is_long_prefix = fixity == Fixity::Prefix && !member.is_sign();
            if !is_crowded && !is_long_prefix {
                highest = highest.saturating_add(1);
            }
            proposed.operator = Some(Operator {
                fixity,
                level: if is_long_prefix { 0 } else { highest },
                place,
            });
        }
    }
    proposal
}

/// The levels that the user has given to the members of `family` with the shape `fixity`.
fn written_levels(family: &Family<'_>, fixity: Fixity) -> impl Iterator<Item = u32> {
    let members = family.members.iter();
    members
        .filter(move |member| member.fixity == Some(fixity))
        .filter_map(|member| member.production.operator)
        .map(|operator| operator.level)
}

/// Writes a line for each of `alternatives`: the operators from the weakest up, and then the rest.
fn listing(family: &Family<'_>, mut alternatives: Vec<&Proposed<'_>>) -> String {
    alternatives.sort_by_key(|proposed| {
        proposed
            .operator
            .map_or(u32::MAX, |operator| operator.level)
    });
    let mut lines = String::new();
    for proposed in alternatives {
        lines += "\n  | ";
        if let Some(operator) = proposed.operator {
            lines += &format!("#[{}({})] ", operator.fixity.name(), operator.level);
        }
        lines += &proposed.text(family);
    }
    lines
}

impl Proposed<'_> {
    /// The production with its new attribute, and with the rule itself in place of its aliases.
    fn production(&self, family: &Family<'_>) -> Production {
        let mut production = self.member.production.clone();
        production.operator = production.operator.or(self.operator);
        for index in self.operands() {
            if let Symbol::Call(call) = &mut production.symbols[index] {
                call.callee = family.rule;
            }
        }
        production
    }

    /// The user's own text, unless that names an alias or the parameters of another template.
    fn text(&self, family: &Family<'_>) -> String {
        let grammar = &family.checked.grammar;
        let written = &grammar.written;
        let production = self.member.production;
        let has_alias = self
            .operands()
            .any(|index| production.symbols[index].callee() != Some(family.rule));
        let owner = written[self.member.home].owner;
        let name = &written[owner].origin.text;
        let is_from_template = owner != family.rule && wording::declared_name(name) != name;
        match &production.origin {
            Some(origin) if !has_alias && !is_from_template => cut_short(&origin.full_text),
            _ => wording::symbols(grammar, written, &self.production(family).symbols),
        }
    }

    /// The indices of the operands that the production starts and ends with.
    fn operands(&self) -> impl Iterator<Item = usize> + use<> {
        let operands = [self.member.left_operand, self.member.right_operand];
        operands.into_iter().flatten()
    }
}
