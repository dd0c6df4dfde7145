//! Rewrites a grammar, computes its sets and decisions, and lists its faults.
//!
//! It is a pure function of the productions, so `diagnostics` can try a fix by running it again.

mod decision;
mod decisions;
mod lookahead;
mod starved;

pub use decision::Decision;
pub use decisions::{Conflict, Decisions};
pub use lookahead::{Lookahead, Undecided};
pub use starved::Starved;

use crate::grammar::{Bnf, NonterminalId, RequestId, Role, call_graph};
use crate::ids::with_ids;
use crate::report::Diagnostic;
use crate::rewrite::{self, Obstacle, Recursion, Rewritten, Wishes};
use crate::sets::{Roots, Sets, derives};
use crate::{graph, limits};

pub struct Analysis {
    /// After the rewrites.
    pub bnf: Bnf,
    pub sets: Sets,
    pub decisions: Vec<Decision>,
    pub faults: Vec<Fault>,
    /// Why `#[left_factor]` left a nonterminal's conflict in place.
    pub obstacles: Vec<(NonterminalId, Obstacle)>,
    pub used_requests: Vec<RequestId>,
    /// False while left recursion remains. Then `#[lookahead]` is taken on trust.
    pub can_look_ahead: bool,
    /// Whether it has been checked that no `#[greedy]` makes something unreachable.
    pub can_trust_greedy: bool,
    /// The nonterminals that were left to their lookahead, since factoring them takes much code.
    spared: Vec<NonterminalId>,
    /// Those that were factored at great length, with the symbols written for each.
    pub large: Vec<(NonterminalId, usize)>,
    pub spent: Effort,
}

/// Symbols written by rewrites, and parser positions visited for lookahead.
#[derive(Clone, Copy)]
pub struct Effort {
    pub growth: usize,
    pub lookahead: usize,
}

impl Effort {
    pub const FULL: Effort = Effort {
        growth: limits::TOTAL_GROWTH,
        lookahead: limits::TOTAL_LOOKAHEAD_WORK,
    };
}

pub enum Fault {
    /// A misuse of the operator attributes.
    Operator(Diagnostic),
    /// Rules that need one another, and so derive no sentence.
    Unproductive(Vec<NonterminalId>),
    /// A loop that can go round without reading a token.
    EmptyRepetition(NonterminalId),
    LeftRecursion(Recursion),
    Conflict(Conflict),
    Starved(Starved),
}

impl Analysis {
    pub fn new(written: &Bnf, roots: &Roots, allowed: Effort) -> Self {
        let mut wishes = Wishes {
            removes_all_recursion: true,
            ..Wishes::default()
        };
        let mut plain = Analysis::with_wishes(written, roots, &wishes, allowed);
        wishes.in_full = plain.conflicted();
        if plain
            .spared
            .iter()
            .any(|&id| wishes.in_full.contains(&plain.bnf[id].source))
        {
            plain = Analysis::with_wishes(written, roots, &wishes, allowed);
        }
        // In `s = a "x"` with `a = "x" "y" | ε`, the common prefix only shows once `a` is substituted.
        wishes.opened = plain.conflicted();
        let can_open = !wishes.opened.is_empty()
            && written
                .iter()
                .any(|nonterminal| nonterminal.requests.left_factor.is_some());
        can_open
            .then(|| Analysis::with_wishes(written, roots, &wishes, allowed))
            .filter(|opened| opened.faults.is_empty())
            .unwrap_or(plain)
    }

    /// The nonterminals as written that have a conflict.
    fn conflicted(&self) -> Vec<NonterminalId> {
        let source_of = |fault: &Fault| match fault {
            Fault::Conflict(conflict) => Some(self.bnf[conflict.nonterminal].source),
            _ => None,
        };
        self.faults.iter().filter_map(source_of).collect()
    }

    /// Whether some decision reads on without limit.
    pub fn has_open_decision(&self) -> bool {
        self.decisions
            .iter()
            .any(|decision| decision.reach().is_none())
    }

    fn with_wishes(written: &Bnf, roots: &Roots, wishes: &Wishes, allowed: Effort) -> Self {
        let Rewritten {
            bnf,
            errors,
            recursions,
            obstacles,
            mut used_requests,
            spared,
            large,
            growth,
        } = rewrite::rewrite(written, roots.end, wishes, allowed.growth);
        let mut faults: Vec<Fault> = errors
            .into_iter()
            .map(|error| Fault::Operator(error.1))
            .collect();
        let has_operator_errors = !faults.is_empty();
        // The conflicts of a nonterminal that has a worse fault would only repeat it.
        let mut is_excused: Vec<bool> = derives(&bnf, true)
            .into_iter()
            .map(|is_productive| !is_productive)
            .collect();
        faults.extend(
            unproductive_roots(written)
                .into_iter()
                .map(Fault::Unproductive),
        );

        let sets = Sets::new(&bnf, roots);
        let mut cycles = graph::cycles(&sets.firsts.left_corners);
        cycles.retain(|members| sets.is_live[members[0]]);
        let mut recursions = recursions;
        for members in &cycles {
            let is_loop = members.iter().all(|&id| bnf[id].role == Role::Loop);
            let is_known = has_operator_errors || members.iter().any(|&id| is_excused[id]);
            if is_loop {
                faults.push(Fault::EmptyRepetition(members[0]));
            } else if let Some(recursion) = recursions.iter_mut().find(|known| {
                !is_known
                    && members
                        .iter()
                        .any(|&id| known.members.contains(&bnf[id].owner))
            }) {
                recursion.obstacle.get_or_insert(Obstacle::Nullable);
            }
            for (id, nonterminal) in with_ids(&bnf) {
                let is_part = |member: &NonterminalId| match is_loop {
                    true => std::rc::Rc::ptr_eq(&bnf[*member].origin, &nonterminal.origin),
                    false => bnf[*member].owner == nonterminal.owner,
                };
                is_excused[id] |= members.iter().any(is_part);
            }
        }
        recursions.retain(|recursion| !recursion.is_asked || recursion.obstacle.is_some());
        faults.extend(recursions.into_iter().map(Fault::LeftRecursion));

        let mut decisions = Decisions::new(
            &bnf,
            &sets,
            &roots.starts,
            cycles.is_empty().then_some(allowed.lookahead),
        );
        decisions
            .conflicts
            .retain(|conflict| !is_excused[conflict.nonterminal]);
        let can_trust_greedy =
            faults.is_empty() || cycles.is_empty() && !is_excused.contains(&true);
        if can_trust_greedy {
            let starved = starved::find_starved(&bnf, &sets, &decisions, &roots.starts);
            faults.extend(starved.into_iter().map(Fault::Starved));
        }
        used_requests.extend(
            decisions
                .claims
                .iter()
                .map(|claim| claim.request)
                .chain(decisions.used_lookaheads),
        );
        faults.extend(decisions.conflicts.into_iter().map(Fault::Conflict));
        Analysis {
            bnf,
            sets,
            decisions: decisions.by_nonterminal,
            faults,
            obstacles,
            used_requests,
            can_look_ahead: cycles.is_empty(),
            can_trust_greedy,
            spared,
            large,
            spent: Effort {
                growth,
                lookahead: decisions.lookahead_work,
            },
        }
    }
}

/// The cycles that derive no sentence by their own fault, and not because of what they call.
fn unproductive_roots(bnf: &Bnf) -> Vec<Vec<NonterminalId>> {
    let is_productive = derives(bnf, true);
    let mut calls = call_graph(bnf);
    for (id, callees) in calls.iter_mut().enumerate() {
        callees.retain(|&callee| !is_productive[id] && !is_productive[callee]);
    }
    let mut cycles = graph::cycles(&calls);
    let is_inside =
        |members: &[NonterminalId], callee: NonterminalId| members.binary_search(&callee).is_ok();
    cycles.retain(|members| {
        let mut productions = members.iter().flat_map(|&id| &bnf[id].productions);
        productions.all(|production| {
            production
                .callees()
                .any(|callee| is_inside(members, callee))
        })
    });
    cycles
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::with_grammar;

    fn analysed(source: &str) -> Analysis {
        with_grammar(source, |grammar| {
            Analysis::new(
                &grammar.written,
                &Roots::new(&grammar.written, &grammar.starts, grammar.end()),
                Effort::FULL,
            )
        })
    }

    #[test]
    fn a_second_token_is_looked_at_only_where_the_first_is_shared() {
        let rule = r#"pub s = "a" "b" | "c" | "a" "c";"#;
        assert!(
            matches!(&analysed(rule).faults[..], [Fault::Conflict(conflict)] if conflict.alternatives == [0, 2])
        );
        let analysis = analysed(&format!("#[lookahead(3)] {rule}"));
        let sizes = |decision: &Decision| {
            decision
                .selects
                .iter()
                .map(|select| select.tokens().len())
                .collect::<Vec<_>>()
        };
        let [(_, second)] = &analysis.decisions[0].further[..] else {
            panic!("no second token")
        };
        assert_eq!(
            [sizes(&analysis.decisions[0]), sizes(second)],
            [[0, 1, 0], [1, 0, 1]]
        );
        assert!(analysis.faults.is_empty() && second.further.is_empty());
    }
}
