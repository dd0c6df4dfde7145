//! Runs the analysis again on a changed grammar, within a budget.

use crate::analysis::{Analysis, Effort, Fault};
use crate::checked::Checked;
use crate::grammar::{Bnf, Effect, NonterminalId, Requests, Role, Symbol, TRIED, TokenId};
use crate::ids::ids;
use crate::sets::Roots;
use std::rc::Rc;

/// The effort of all trials together, and what one may add to the real analysis's. A large grammar
/// still gets a few trials.
const BUDGET: usize = 60_000;
const EXTRA: usize = 4_000;
const FEWEST_TRIALS: usize = 12;
const MOST_CAUSES: usize = 3;

pub struct Trials<'a> {
    checked: &'a Checked<'a>,
    size: usize,
    left: usize,
    causes_left: usize,
    all_factored: Option<Rc<Analysis>>,
}

impl<'a> Trials<'a> {
    pub fn new(checked: &'a Checked<'a>) -> Self {
        let size = super::size(&checked.analysis.bnf);
        Trials {
            checked,
            size,
            left: BUDGET.max(FEWEST_TRIALS * size),
            causes_left: MOST_CAUSES,
            all_factored: None,
        }
    }

    /// None once the budget is spent.
    pub fn run(&mut self, change: impl FnOnce(&mut Bnf)) -> Option<Analysis> {
        let trial = (!self.is_spent()).then(|| self.analyse(&self.checked.roots, change))?;
        self.left = self
            .left
            .saturating_sub(self.size + trial.spent.growth + trial.spent.lookahead);
        Some(trial)
    }

    /// The analysis with `requests` for every rule, as far as it does not have more already.
    pub fn on_mod_line(&self, requests: Requests) -> Analysis {
        let mut bnf = self.checked.grammar.written.clone();
        for own in bnf.iter_mut().map(|nonterminal| &mut nonterminal.requests) {
            own.left_recursive = own.left_recursive.or(requests.left_recursive);
            own.left_factor = own.left_factor.or(requests.left_factor);
            own.lookahead = own.lookahead.max(requests.lookahead);
        }
        Analysis::new(&bnf, &self.checked.roots, Effort::FULL)
    }

    /// Each rule is factored by itself, so one trial can stand for those of all rules once the budget is spent.
    pub fn all_factored(&mut self) -> Rc<Analysis> {
        let trial = self.all_factored.take().unwrap_or_else(|| {
            Rc::new(self.on_mod_line(Requests {
                left_factor: Some(TRIED),
                ..Requests::default()
            }))
        });
        self.all_factored.insert(trial).clone()
    }

    fn is_spent(&self) -> bool {
        self.left == 0
    }

    fn analyse(&self, roots: &Roots, change: impl FnOnce(&mut Bnf)) -> Analysis {
        let (mut bnf, Effort { growth, lookahead }) = (
            self.checked.grammar.written.clone(),
            self.checked.analysis.spent,
        );
        change(&mut bnf);
        Analysis::new(
            &bnf,
            roots,
            Effort {
                growth: growth + EXTRA,
                lookahead: lookahead + EXTRA + 4 * self.size,
            },
        )
    }

    /// Whether `trial` no longer has a fault of the real analysis.
    pub fn is_gone(&self, fault: &Fault, trial: &Analysis) -> bool {
        let is_same_place = |old: NonterminalId, new: NonterminalId| {
            Rc::ptr_eq(
                &self.checked.analysis.bnf[old].origin,
                &trial.bnf[new].origin,
            )
        };
        let renumbered = |token: TokenId| {
            if token == self.checked.roots.end {
                trial.sets.firsts.end
            } else {
                token
            }
        };
        let is_same = |other: &Fault| match (fault, other) {
            (Fault::Conflict(old), Fault::Conflict(new)) => {
                is_same_place(old.nonterminal, new.nonterminal)
                    && (old.tokens.is_empty()
                        || old
                            .tokens
                            .tokens()
                            .into_iter()
                            .any(|token| new.tokens.contains(renumbered(token))))
            }
            (Fault::EmptyRepetition(old), Fault::EmptyRepetition(new)) => is_same_place(*old, *new),
            (Fault::LeftRecursion(old), Fault::LeftRecursion(new)) => old
                .members
                .iter()
                .any(|member| new.members.contains(member)),
            _ => false,
        };
        matches!(
            fault,
            Fault::Conflict(_) | Fault::EmptyRepetition(_) | Fault::LeftRecursion(_)
        ) && !trial.faults.iter().any(is_same)
    }

    /// Whether `suspect` does harm itself, and does not just let through the tokens of other conflicts.
    fn is_likely_slip<'f>(
        &self,
        suspect: NonterminalId,
        mut caused: impl Iterator<Item = &'f Fault>,
    ) -> bool {
        let Checked {
            grammar, analysis, ..
        } = self.checked;
        let is_own = |fault: &Fault| match fault {
            Fault::Conflict(conflict) => analysis.bnf[conflict.nonterminal].source == suspect,
            _ => true,
        };
        analysis.sets.firsts.nullable[grammar.written[suspect].owner] || caused.any(is_own)
    }

    /// Finds an empty alternative or a `?` that several faults depend on, and takes those out.
    ///
    /// It bisects the suspects, each time keeping the half without whose ε more faults go.
    pub fn common_cause<'f>(
        &mut self,
        faults: &mut Vec<&'f Fault>,
    ) -> Option<(NonterminalId, Vec<&'f Fault>)> {
        self.causes_left = self
            .causes_left
            .checked_sub(1)
            .filter(|_| faults.len() > 1)?;
        let (written, end) = (&self.checked.grammar.written, self.checked.roots.end);
        let empty_of = |id: NonterminalId| {
            written[id]
                .productions
                .iter()
                .position(|production| production.head().is_none())
        };
        let is_suspect = |&id: &NonterminalId| {
            matches!(written[id].role, Role::Optional | Role::Rule | Role::Group)
                && written[id].productions.len() > 1
                && empty_of(id).is_some()
        };
        let suspects: Vec<NonterminalId> = ids(written).filter(is_suspect).collect();
        // A new token in place of ε keeps every rule productive.
        let roots = Roots {
            end: TokenId(end.0 + 1),
            ..self.checked.roots.clone()
        };
        let gone_without = |suspects: &[NonterminalId]| {
            let fill = |bnf: &mut Bnf, id: NonterminalId| {
                empty_of(id).map(|empty| {
                    bnf[id].productions[empty]
                        .symbols
                        .extend([Symbol::Token(end), Symbol::step(Effect::Drop)])
                })
            };
            let trial = self.analyse(&roots, |bnf| {
                suspects.iter().for_each(|&id| _ = fill(bnf, id))
            });
            faults
                .iter()
                .map(|fault| self.is_gone(fault, &trial))
                .collect::<Vec<bool>>()
        };
        let count = |gone: &[bool]| gone.iter().filter(|&&is_gone| is_gone).count();
        let (mut range, mut gone) = (
            &suspects[..],
            gone_without(suspects.first().map(|_| &suspects)?),
        );
        // A slip explains most of the faults. Where none does, the grammar is just not LL(1).
        let fewest = faults.len().div_ceil(2).max(2);
        while range.len() > 1 && count(&gone) >= fewest {
            let (low, high) = range.split_at(range.len() / 2);
            // Any `?` is to blame for its own conflict, so the others' count first.
            let blame = |half: &[NonterminalId], gone: &[bool]| {
                let is_own = |fault: &Fault| matches!(fault, Fault::Conflict(conflict) if half.contains(&self.checked.analysis.bnf[conflict.nonterminal].source));
                (
                    faults
                        .iter()
                        .zip(gone)
                        .filter(|(fault, is_gone)| **is_gone && !is_own(fault))
                        .count(),
                    count(gone),
                )
            };
            let (gone_low, gone_high) = (gone_without(low), gone_without(high));
            (range, gone) = if blame(high, &gone_high) > blame(low, &gone_low) {
                (high, gone_high)
            } else {
                (low, gone_low)
            };
        }
        // A `?` is easily stray. An empty alternative is more likely to be meant.
        if count(&gone)
            < fewest.max(if written[range[0]].role == Role::Optional {
                2
            } else {
                3
            })
        {
            return None;
        }
        let caused = faults
            .iter()
            .zip(&gone)
            .filter_map(|(fault, is_gone)| is_gone.then_some(*fault));
        self.is_likely_slip(range[0], caused).then_some(())?;
        let (caused, others): (Vec<_>, Vec<_>) = faults.iter().zip(gone).partition(|pair| pair.1);
        let [caused, others] = [caused, others].map(|pairs| {
            pairs
                .into_iter()
                .map(|pair| *pair.0)
                .collect::<Vec<&Fault>>()
        });
        *faults = others;
        Some((range[0], caused))
    }
}
