//! Advice for the conflicts of expression rules: levels for operators and operands.

use super::operator_family::Family;
use super::party::Party;
use super::{Explainer, has_origin, levels, wording};
use crate::analysis::{Analysis, Conflict, Fault};
use crate::grammar::{NonterminalId, Role, Symbol, TokenId};
use crate::report::{Diagnostic, cut_short};
use crate::rewrite::fixity_by_shape;
use crate::sets::Position;
use crate::syntax::ast::{Fixity, OperandLevel, Operator};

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
    /// Advises a level for each operator of a rule such as `e = e "+" e | neg | NUM; neg = "-" e;`.
    /// If a trial confirms the levels, the faults that they mend are removed from `pending`.
    pub(super) fn operator_levels_help(
        &mut self,
        rule: NonterminalId,
        pending: &mut Vec<&Fault>,
    ) -> Option<String> {
        let family = Family::new(self.checked, rule);
        let levels = levels::try_in_rule(&family, &mut self.trials)?;
        let trial = &levels.trial;
        let mut faults_left = trial.faults.iter();
        if faults_left.any(|fault| concerns_operators(fault, rule, trial)) {
            return None;
        }

        let analysis = &self.checked.analysis;
        pending.retain(|fault| {
            let is_in_moved_rule = family.opened.iter().any(|&moved| {
                concerns_operators(fault, moved, analysis) && self.trials.is_gone(fault, trial)
            });
            !is_in_moved_rule && !concerns_operators(fault, rule, analysis)
        });
        self.note_ambiguity(&family);
        Some(levels.help)
    }

    /// Notes for the summary how a text with two of the operators of `family` would be read.
    fn note_ambiguity(&mut self, family: &Family<'_>) {
        if let Some(pair) = family.ambiguous_pair() {
            let rule = wording::code(&self.checked.grammar.written[family.rule].origin.text);
            let reading = family.reading(&pair, &self.written.shortest);
            self.ambiguity = Some(format!(
                "in {rule}, `{}` as `{}`",
                reading.text, reading.grouped
            ));
        }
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
        let first_origin = written.productions[*unmarked.first()?].origin.as_ref()?;

        let trial = self.trials.run(|bnf| {
            for &index in &unmarked {
                bnf[rule].productions[index].operator = Some(Operator {
                    fixity: Fixity::Prefix,
                    level: 0,
                    place: first_origin.place,
                });
            }
        })?;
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
        self.note_ambiguity(&Family::new(self.checked, rule));

        let mut fixes = Vec::new();
        for &index in &unmarked {
            if let Some(origin) = &written.productions[index].origin {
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

    /// Lists the indices of the alternatives of `rule` that have the shape of an operator, but no
    /// level.
    fn unmarked_operators(&self, rule: NonterminalId) -> Vec<usize> {
        let bnf = self.written.bnf;
        let nullable = &self.written.sets.firsts.nullable;
        let mut unmarked = Vec::new();
        for (index, production) in bnf[rule].productions.iter().enumerate() {
            let has_shape = fixity_by_shape(bnf, nullable, rule, Position::start_of(rule, index));
            if production.operator.is_none() && has_shape.is_some() {
                unmarked.push(index);
            }
        }
        unmarked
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
