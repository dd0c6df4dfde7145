//! Runs the analysis again on a changed grammar, within a budget.

use crate::analysis::{Analysis, Fault};
use crate::expand::Checked;
use crate::grammar::{Bnf, NonterminalId, Role, Symbol};

/// Symbols that all trials together may analyse. A large grammar still gets a few trials.
const BUDGET: usize = 60_000;
const FEWEST_TRIALS: usize = 12;
const MOST_CAUSES: usize = 3;

pub struct Trials<'a> {
    checked: &'a Checked<'a>,
    left: usize,
    causes_left: usize,
}

impl<'a> Trials<'a> {
    pub fn new(checked: &'a Checked<'a>) -> Self {
        Trials {
            checked,
            left: FEWEST_TRIALS.max(BUDGET / super::size(&checked.analysis.bnf)),
            causes_left: MOST_CAUSES,
        }
    }

    /// None once the budget is spent.
    pub fn run(&mut self, change: impl FnOnce(&mut Bnf)) -> Option<Analysis> {
        self.left = self.left.checked_sub(1)?;
        Some(self.analyse(change))
    }

    pub fn is_spent(&self) -> bool {
        self.left == 0
    }

    fn analyse(&self, change: impl FnOnce(&mut Bnf)) -> Analysis {
        let mut bnf = self.checked.grammar.written.clone();
        change(&mut bnf);
        Analysis::new(&bnf, &self.checked.roots)
    }

    /// Whether `trial` no longer has a fault of the real analysis.
    pub fn is_gone(&self, fault: &Fault, trial: &Analysis) -> bool {
        let is_same = |other: &Fault| match (fault, other) {
            (Fault::Conflict(old), Fault::Conflict(new)) => {
                let is_same_place =
                    self.checked.analysis.bnf[old.nonterminal].source == trial.bnf[new.nonterminal].source;
                is_same_place && (old.tokens.meets(&new.tokens) || old.tokens.is_empty())
            }
            (Fault::EmptyRepetition(old), Fault::EmptyRepetition(new)) => {
                self.checked.analysis.bnf[*old].source == trial.bnf[*new].source
            }
            (Fault::LeftRecursion(old), Fault::LeftRecursion(new)) => {
                old.members.iter().any(|member| new.members.contains(member))
            }
            _ => false,
        };
        matches!(fault, Fault::Conflict(_) | Fault::EmptyRepetition(_) | Fault::LeftRecursion(_))
            && !trial.faults.iter().any(is_same)
    }

    /// Finds an empty alternative or a `?` that several faults depend on, and takes those out.
    ///
    /// It bisects the suspects, each time keeping the half without whose ε more faults go.
    pub fn common_cause<'f>(
        &mut self,
        faults: &mut Vec<&'f Fault>,
    ) -> Option<(NonterminalId, Vec<&'f Fault>)> {
        self.causes_left = self.causes_left.checked_sub(1).filter(|_| faults.len() > 1)?;
        let (written, end) = (&self.checked.grammar.written, self.checked.roots.end);
        let empty_of = |id: NonterminalId| {
            written[id].productions.iter().position(|production| production.head().is_none())
        };
        let is_suspect = |&id: &NonterminalId| {
            matches!(written[id].role, Role::Optional | Role::Rule | Role::Group)
                && written[id].productions.len() > 1
                && empty_of(id).is_some()
        };
        let suspects: Vec<NonterminalId> = (0..written.len()).filter(is_suspect).collect();
        // A token in place of ε keeps every rule productive. The end of the input is one that no rule has.
        let gone_without = |suspects: &[NonterminalId]| {
            let fill = |bnf: &mut Bnf, id: NonterminalId| {
                empty_of(id).map(|empty| {
                    bnf[id].productions[empty]
                        .symbols
                        .extend([Symbol::Token(end), Symbol::step(crate::grammar::Op::Drop)])
                })
            };
            let trial = self.analyse(|bnf| suspects.iter().for_each(|&id| _ = fill(bnf, id)));
            faults.iter().map(|fault| self.is_gone(fault, &trial)).collect::<Vec<bool>>()
        };
        let count = |gone: &[bool]| gone.iter().filter(|&&is_gone| is_gone).count();
        let (mut range, mut gone) = (&suspects[..], gone_without(suspects.first().map(|_| &suspects)?));
        while range.len() > 1 && count(&gone) > 1 {
            let (low, high) = range.split_at(range.len() / 2);
            let gone_low = gone_without(low);
            (range, gone) = match (count(&gone_low) < count(&gone)).then(|| gone_without(high)) {
                Some(gone_high) if count(&gone_high) > count(&gone_low) => (high, gone_high),
                _ => (low, gone_low),
            };
        }
        if count(&gone) < 2 {
            return None;
        }
        let (caused, others): (Vec<_>, Vec<_>) = faults.iter().zip(gone).partition(|pair| pair.1);
        let [caused, others] =
            [caused, others].map(|pairs| pairs.into_iter().map(|pair| *pair.0).collect::<Vec<&Fault>>());
        *faults = others;
        Some((range[0], caused))
    }
}
