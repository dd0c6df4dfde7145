//! Advice for the conflicts of expression rules: levels for operators and operands.

use super::party::Party;
use super::{Explainer, has_origin, wording};
use crate::analysis::{Analysis, Conflict, Fault};
use crate::grammar::{NonterminalId, Role, Symbol, TokenId};
use crate::report::{Diagnostic, cut_short};
use crate::rewrite::fixity_by_shape;
use crate::sets::Position;
use crate::syntax::ast::{Fixity, OperandLevel, Operator};

/// An alternative that has the shape of an operator, such as `e "+" e`, but no operator attribute.
struct Unmarked {
    /// The index of the alternative in its rule.
    index: usize,
    /// The fixity that its shape suggests.
    fixity: Fixity,
}

/// An operator attribute that is proposed for an alternative.
struct Proposal {
    /// The index of the alternative in its rule.
    index: usize,
    operator: Operator,
}

/// Advises joining two operators if the longer only adds to the shorter: `e "!"` and `e "!" "!"`
/// become `e "!" ("!")?`.
pub fn optional_end_help(parties: &[Party<'_>]) -> Option<String> {
    let [first, second] = parties else {
        return None;
    };
    let mut texts = [first.origin?.text.as_str(), second.origin?.text.as_str()];
    texts.sort_by_key(|text| text.len());
    let [shorter, longer] = texts;
    let added = longer.strip_prefix(shorter)?.strip_prefix(' ')?;
    let joined = wording::code(&format!("{shorter} ({added})?"));
    Some(format!(
        "make them one operator with an optional end: {joined}"
    ))
}

impl Explainer<'_> {
    /// Advises a level for each operator of a rule such as `e = e "+" e | "-" e | NUM`, which has
    /// no levels yet. If a trial confirms them, the faults that they mend are removed from
    /// `pending`.
    pub(super) fn operator_levels_help(
        &mut self,
        rule: NonterminalId,
        pending: &mut Vec<&Fault>,
    ) -> Option<String> {
        let proposals = self.propose_levels(rule)?;
        let trial = self.try_proposals(rule, &proposals)?;
        let mut faults_left = trial.faults.iter();
        if faults_left.any(|fault| concerns_operators(fault, rule, &trial)) {
            return None;
        }
        pending.retain(|fault| !concerns_operators(fault, rule, &self.checked.analysis));

        let mut help = String::from(
            "give each operator a level, higher for those that bind tighter, \
             and `left`, `right` or `nonassoc`; for example",
        );
        let productions = &self.checked.grammar.written[rule].productions;
        for proposal in &proposals {
            let fixity = proposal.operator.fixity.name();
            let level = proposal.operator.level;
            let alternative = match &productions[proposal.index].origin {
                Some(origin) => cut_short(&origin.full_text),
                None => String::new(),
            };
            help += &format!("\n  | #[{fixity}({level})] {alternative}");
        }
        Some(help)
    }

    /// Gives each operator of `rule` a level of its own: infix operators the weakest, then prefix
    /// operators, then postfix operators. Returns `None` if the rule has levels or needs none.
    fn propose_levels(&self, rule: NonterminalId) -> Option<Vec<Proposal>> {
        let written = &self.checked.grammar.written[rule];
        let has_levels = written
            .productions
            .iter()
            .any(|production| production.operator.is_some());
        let mut operators = self.unmarked_operators(rule);
        // Postfix operators alone are plain left recursion.
        let needs_levels = operators
            .iter()
            .any(|operator| operator.fixity != Fixity::Postfix);
        if has_levels || !needs_levels {
            return None;
        }

        operators.sort_by_key(|operator| operator.fixity as usize);
        let mut proposals = Vec::new();
        for (unmarked, level) in operators.iter().zip(1..) {
            proposals.push(Proposal {
                index: unmarked.index,
                operator: Operator {
                    fixity: unmarked.fixity,
                    level,
                    place: written.origin.place,
                },
            });
        }
        Some(proposals)
    }

    /// Returns the error for a rule with operators in which an alternative without a level ends in
    /// an operand, as `"fn" ID e` does. Every operator after that operand has a conflict, and those
    /// conflicts are removed from `pending`. Returns `None` if `conflict` has another cause.
    pub(super) fn missing_prefix_error(
        &mut self,
        conflict: &Conflict,
        pending: &mut Vec<&Fault>,
    ) -> Option<Diagnostic> {
        let analysis = &self.checked.analysis;
        let nonterminal = &analysis.bnf[conflict.nonterminal];
        if nonterminal.role != Role::Operators {
            return None;
        }
        let rule = nonterminal.source;
        let written = &self.checked.grammar.written[rule];
        let unmarked = self.unmarked_operators(rule);
        let first_origin = written.productions[unmarked.first()?.index]
            .origin
            .as_ref()?;

        let mut proposals = Vec::new();
        for alternative in &unmarked {
            proposals.push(Proposal {
                index: alternative.index,
                operator: Operator {
                    fixity: Fixity::Prefix,
                    level: 0,
                    place: first_origin.place,
                },
            });
        }
        let trial = self.try_proposals(rule, &proposals)?;
        let is_mended = |conflict: &Conflict| {
            is_between_operator_and_end(conflict, rule, analysis)
                && self.trials.is_conflict_gone(conflict, &trial)
        };
        let misuses_operators = trial
            .faults
            .iter()
            .any(|fault| matches!(fault, Fault::Operator(_)));
        if misuses_operators || !is_mended(conflict) {
            return None;
        }
        pending.retain(|fault| !matches!(fault, Fault::Conflict(other) if is_mended(other)));

        let mut fixes = Vec::new();
        for alternative in &unmarked {
            if let Some(origin) = &written.productions[alternative.index].origin {
                fixes.push(format!("#[prefix(0)] {}", cut_short(&origin.full_text)));
            }
        }
        let fixes = fixes.join(" and ");
        let name = &written.origin.text;
        let alternative = wording::code(&first_origin.text);
        let tokens = wording::tokens(&self.checked.grammar, &conflict.tokens);
        let message = format!(
            "LL(1) conflict in `{name}`: {alternative} ends in `{name}`, \
             so an operator such as {tokens} can belong to that operand, or to the whole\n\
             help: to let the operand take every operator, write {fixes}"
        );
        Some(Diagnostic::new(first_origin.place, message))
    }

    /// Advises a `#[level]` for an operand that is followed by an operator's token in another
    /// meaning. In `"<" e ">"`, for example, the `e` must not take the operator `e ">" e`.
    pub(super) fn operand_level_help(&mut self, conflict: &Conflict) -> Option<String> {
        let grammar = &self.checked.grammar;
        let nonterminal = &self.checked.analysis.bnf[conflict.nonterminal];
        let rule = nonterminal.source;
        let token = *conflict.tokens.tokens().first()?;
        let operator_origin = nonterminal.productions[conflict.alternatives[0]]
            .origin
            .as_ref()?;
        let operator = grammar.written[rule]
            .productions
            .iter()
            .find(|production| has_origin(production, operator_origin))?
            .operator?;
        let level = operator.level.checked_add(1)?;
        let call = self.operand_followed_by(rule, token)?;

        let trial = self.trials.run(|bnf| {
            let production = &mut bnf[call.nonterminal].productions[call.alternative];
            if let Symbol::Call(operand) = &mut production.symbols[call.index] {
                let place = operator_origin.place;
                operand.written_level = Some(OperandLevel { level, place });
            }
        })?;
        let has_conflict_left = trial.faults.iter().any(|fault| match fault {
            Fault::Conflict(other) => {
                is_between_operator_and_end(other, rule, &trial) && other.tokens.contains(token)
            }
            _ => false,
        });
        if has_conflict_left {
            return None;
        }

        let production = call.production(&grammar.written);
        let (before, from_operand) = production.symbols.split_at(call.index);
        let before = wording::symbols(grammar, &grammar.written, before);
        let from_operand = wording::symbols(grammar, &grammar.written, from_operand);
        let fixed = wording::code(&format!("{before} #[level({level})] {from_operand}"));
        Some(format!(
            "to let that operand take only operators that bind tighter, give it a level: {fixed}"
        ))
    }

    /// Finds the first call of `rule` that `token` follows in the same production. The left
    /// operands of the rule's own operators do not count.
    fn operand_followed_by(&self, rule: NonterminalId, token: TokenId) -> Option<Position> {
        let search = &self.written;
        for &call in &search.uses[rule] {
            let is_left_operand = call.nonterminal == rule && call.index == 0;
            if !is_left_operand && search.sets.firsts.of(search.after(call)).contains(token) {
                return Some(call);
            }
        }
        None
    }

    /// Lists the alternatives of `rule` that have the shape of an operator, but no level.
    fn unmarked_operators(&self, rule: NonterminalId) -> Vec<Unmarked> {
        let bnf = self.written.bnf;
        let nullable = &self.written.sets.firsts.nullable;
        let mut unmarked = Vec::new();
        for (index, production) in bnf[rule].productions.iter().enumerate() {
            if production.operator.is_some() {
                continue;
            }
            if let Some(fixity) = fixity_by_shape(bnf, nullable, rule, index) {
                unmarked.push(Unmarked { index, fixity });
            }
        }
        unmarked
    }

    /// Runs a trial with `proposals` applied to `rule`. Returns `None` once the budget is spent.
    fn try_proposals(&mut self, rule: NonterminalId, proposals: &[Proposal]) -> Option<Analysis> {
        self.trials.run(|bnf| {
            for proposal in proposals {
                bnf[rule].productions[proposal.index].operator = Some(proposal.operator);
            }
        })
    }
}

/// Whether `fault` is a conflict among the operators of `rule`, the left recursion of `rule`, or a
/// misuse of the operator attributes in any rule.
fn concerns_operators(fault: &Fault, rule: NonterminalId, analysis: &Analysis) -> bool {
    match fault {
        Fault::Conflict(conflict) => {
            let nonterminal = &analysis.bnf[conflict.nonterminal];
            nonterminal.source == rule && matches!(nonterminal.role, Role::Tail | Role::Operators)
        }
        Fault::LeftRecursion(recursion) => recursion.members.contains(&rule),
        Fault::Operator(_) => true,
        _ => false,
    }
}

/// Whether `conflict` is between reading an operator of `rule` and ending that rule.
fn is_between_operator_and_end(
    conflict: &Conflict,
    rule: NonterminalId,
    analysis: &Analysis,
) -> bool {
    let nonterminal = &analysis.bnf[conflict.nonterminal];
    let has_way_out = conflict
        .alternatives
        .iter()
        .any(|&index| nonterminal.productions[index].origin.is_none());
    nonterminal.role == Role::Operators && nonterminal.source == rule && has_way_out
}
