//! The fixes that give operators and operands their levels.

use super::conflict::Party;
use super::{Teacher, wording};
use crate::analysis::{Analysis, Conflict, Fault};
use crate::grammar::{NonterminalId, Production, Role, Symbol};
use crate::report::{Diagnostic, cut_short};
use crate::rewrite::fixity_by_shape;
use crate::sets::Position;
use crate::syntax::ast::{Fixity, OperandLevel, Operator};
use std::rc::Rc;

/// Whether `fault` is a conflict between an operator of `rule` and the end of that rule.
fn is_at_operator(fault: &Fault, rule: NonterminalId, analysis: &Analysis) -> bool {
    let Fault::Conflict(conflict) = fault else {
        return false;
    };
    let nonterminal = &analysis.bnf[conflict.nonterminal];
    let leaves = conflict
        .alternatives
        .iter()
        .any(|&index| nonterminal.productions[index].origin.is_none());
    nonterminal.role == Role::Operators && nonterminal.source == rule && leaves
}

/// Two operators of which one only adds to the other are one, with an optional end.
pub fn optional_tail(parties: &[Party<'_>]) -> Option<String> {
    let [a, b] = parties else { return None };
    let mut texts = [a.origin?.text.as_str(), b.origin?.text.as_str()];
    texts.sort_by_key(|text| text.len());
    let rest = texts[1].strip_prefix(texts[0])?.strip_prefix(' ')?;
    Some(format!(
        "make them one operator with an optional end: {}",
        wording::code(&format!("{} ({rest})?", texts[0]))
    ))
}

impl Teacher<'_> {
    /// The alternatives of `rule` that have the shape of an operator, and no level.
    fn shapes(&self, rule: NonterminalId) -> Vec<(usize, Fixity)> {
        let (bnf, nullable) = (self.written.bnf, &self.written.sets.firsts.nullable);
        let plain = (0..bnf[rule].productions.len())
            .filter(|&index| bnf[rule].productions[index].operator.is_none());
        plain
            .filter_map(|index| Some((index, fixity_by_shape(bnf, nullable, rule, index)?)))
            .collect()
    }

    /// Levels for a rule with `e op e` or `op e`, if they leave it no fault. Takes its faults out of `later`.
    pub(super) fn operator_help(
        &mut self,
        rule: NonterminalId,
        later: &mut Vec<&Fault>,
    ) -> Option<String> {
        let written = &self.checked.grammar.written[rule];
        let mut shapes = self.shapes(rule);
        if shapes.iter().all(|shape| shape.1 == Fixity::Postfix)
            || written
                .productions
                .iter()
                .any(|production| production.operator.is_some())
        {
            return None;
        }
        shapes.sort_by_key(|shape| shape.1 as usize);
        let operators = || {
            shapes.iter().zip(1..).map(|(&(index, fixity), level)| {
                (
                    index,
                    Operator {
                        fixity,
                        level,
                        place: written.origin.place,
                    },
                )
            })
        };
        let trial = self.trials.run(|bnf| {
            operators().for_each(|(index, operator)| {
                bnf[rule].productions[index].operator = Some(operator)
            })
        })?;
        let is_own = |fault: &Fault, analysis: &Analysis| match fault {
            Fault::Conflict(conflict) => {
                analysis.bnf[conflict.nonterminal].source == rule
                    && matches!(
                        analysis.bnf[conflict.nonterminal].role,
                        Role::Tail | Role::Operators
                    )
            }
            Fault::LeftRecursion(recursion) => recursion.members.contains(&rule),
            _ => matches!(fault, Fault::Operator(_)),
        };
        if trial.faults.iter().any(|fault| is_own(fault, &trial)) {
            return None;
        }
        later.retain(|fault| !is_own(fault, &self.checked.analysis));
        let line = |(index, operator): (usize, Operator)| {
            let text = written.productions[index]
                .origin
                .as_ref()
                .map(|origin| cut_short(&origin.full_text))
                .unwrap_or_default();
            format!(
                "\n  | #[{}({})] {text}",
                operator.fixity.name(),
                operator.level
            )
        };
        let lines: String = operators().map(line).collect();
        Some(format!(
            "give each operator a level, higher for those that bind tighter, and `left`, `right` or `nonassoc`; for example{lines}"
        ))
    }

    /// One error for all operators that may or may not belong to the last operand of an alternative without a level.
    pub(super) fn missing_prefix(
        &mut self,
        conflict: &Conflict,
        later: &mut Vec<&Fault>,
    ) -> Option<Diagnostic> {
        let (analysis, written) = (&self.checked.analysis, self.written.bnf);
        let rule = Some(&analysis.bnf[conflict.nonterminal])
            .filter(|it| it.role == Role::Operators)?
            .source;
        let shapes = self.shapes(rule);
        let origin = written[rule].productions[shapes.first()?.0]
            .origin
            .as_ref()?;
        let operator = Some(Operator {
            fixity: Fixity::Prefix,
            level: 0,
            place: origin.place,
        });
        let trial = self.trials.run(|bnf| {
            shapes
                .iter()
                .for_each(|shape| bnf[rule].productions[shape.0].operator = operator)
        })?;
        let is_mended = |fault: &Fault| {
            is_at_operator(fault, rule, analysis) && self.trials.is_gone(fault, &trial)
        };
        let own = analysis.faults.iter().find(
            |fault| matches!(fault, Fault::Conflict(other) if std::ptr::eq(other, conflict)),
        )?;
        if !is_mended(own)
            || trial
                .faults
                .iter()
                .any(|fault| matches!(fault, Fault::Operator(_)))
        {
            return None;
        }
        later.retain(|fault| !is_mended(fault));
        let texts = shapes
            .iter()
            .filter_map(|shape| written[rule].productions[shape.0].origin.as_ref());
        let fixes: Vec<String> = texts
            .map(|origin| format!("#[prefix(0)] {}", cut_short(&origin.full_text)))
            .collect();
        let (name, tokens) = (
            &written[rule].origin.text,
            wording::tokens(&self.checked.grammar, &conflict.tokens),
        );
        let message = format!(
            "LL(1) conflict in `{name}`: {} ends in `{name}`, so an operator such as {tokens} can belong to that operand, or to the whole\n\
             help: to let the operand take every operator, write {}",
            wording::code(&origin.text),
            fixes.join(" and ")
        );
        Some(Diagnostic::new(origin.place, message))
    }

    /// A `#[level]` for the one operand that an operator's token follows in another meaning.
    pub(super) fn operand_level(&mut self, conflict: &Conflict) -> Option<String> {
        let (analysis, search) = (&self.checked.analysis, &self.written);
        let (nonterminal, token) = (
            &analysis.bnf[conflict.nonterminal],
            *conflict.tokens.tokens().first()?,
        );
        let (rule, origin) = (
            nonterminal.source,
            nonterminal.productions[conflict.alternatives[0]]
                .origin
                .as_ref()?,
        );
        let is_it = |it: &&Production| {
            it.origin
                .as_ref()
                .is_some_and(|own| Rc::ptr_eq(own, origin))
        };
        let level = search.bnf[rule]
            .productions
            .iter()
            .find(is_it)?
            .operator?
            .level
            .checked_add(1)?;
        let is_left_operand = |call: &Position| call.nonterminal == rule && call.index == 0;
        let mut calls = search.uses[rule].iter().filter(|call| {
            !is_left_operand(call) && search.sets.firsts.of(search.after(**call)).contains(token)
        });
        let call = *calls.next()?;
        let trial = self.trials.run(|bnf| {
            if let Symbol::Call(operand) =
                &mut bnf[call.nonterminal].productions[call.alternative].symbols[call.index]
            {
                operand.written_level = Some(OperandLevel {
                    level,
                    place: origin.place,
                });
            }
        })?;
        let is_left = |fault: &Fault| matches!(fault, Fault::Conflict(rest) if is_at_operator(fault, rule, &trial) && rest.tokens.contains(token));
        let symbols =
            |symbols: &[Symbol]| wording::symbols(&self.checked.grammar, search.bnf, symbols);
        let (before, after) = call.production(search.bnf).symbols.split_at(call.index);
        let text = format!("{} #[level({level})] {}", symbols(before), symbols(after));
        (!trial.faults.iter().any(is_left)).then(|| {
            format!(
                "to let that operand take only operators that bind tighter, give it a level: {}",
                wording::code(&text)
            )
        })
    }
}
