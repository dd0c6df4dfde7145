//! Rewrites a grammar, computes its sets and decisions, and lists its faults.
//!
//! The analysis is a pure function of the productions, so `diagnostics` can try a fix by running it
//! again on a changed grammar.
//!
//! One pass rewrites the grammar and then checks it. If conflicts are left, up to two more passes
//! let `#[left_factor]` try harder: see [`Analysis::new`].

mod decision;
mod decisions;
mod lookahead;
mod recursion;
mod starved;
mod token_flow;

pub use decision::Decision;
pub use decisions::{Conflict, Decisions};
pub use lookahead::{Lookahead, Undecided};
pub use starved::Starved;

use crate::grammar::{Bnf, NonterminalId, RequestId};
use crate::limits;
use crate::report::Diagnostic;
use crate::rewrite::{self, Obstacle, Recursion, Wishes};
use crate::sets::{Roots, Sets};

/// All that is known about the rules of a grammar before a parser is planned.
pub struct Analysis {
    /// The grammar after the rewrites.
    pub bnf: Bnf,
    /// The sets of the rewritten grammar.
    pub sets: Sets,
    /// For each nonterminal, how it chooses among its productions.
    pub decisions: Vec<Decision>,
    pub faults: Vec<Fault>,
    /// The nonterminals in which `#[left_factor]` left a conflict in place, each with the reason.
    pub obstacles: Vec<(NonterminalId, Obstacle)>,
    /// The attributes that were needed. One may be listed several times.
    pub used_requests: Vec<RequestId>,
    /// Whether lookahead could be analysed. It cannot while left recursion remains, and then each
    /// `#[lookahead]` is trusted to settle its conflicts.
    pub can_look_ahead: bool,
    /// Whether the check for a `#[greedy]` that makes something unreachable was run.
    pub can_trust_greedy: bool,
    /// The nonterminals that were left to their lookahead, since factoring them takes much code.
    left_to_lookahead: Vec<NonterminalId>,
    /// The nonterminals that factoring has made very large, each with its number of symbols.
    pub large: Vec<(NonterminalId, usize)>,
    /// The work of all passes together, including those whose result was not kept.
    pub spent: Effort,
}

/// An amount of work, either allowed or spent.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The number of symbols written by rewrites.
    pub growth: usize,
    /// The number of parser positions visited to analyse lookahead.
    pub lookahead: usize,
}

impl Effort {
    /// What the analysis of the user's own grammar may spend.
    pub const FULL: Effort = Effort {
        growth: limits::TOTAL_GROWTH,
        lookahead: limits::TOTAL_LOOKAHEAD_WORK,
    };

    fn plus(self, other: Effort) -> Effort {
        Effort {
            growth: self.growth + other.growth,
            lookahead: self.lookahead + other.lookahead,
        }
    }
}

/// Something that keeps a grammar from having a parser.
pub enum Fault {
    /// A misuse of the operator attributes.
    Operator(Diagnostic),
    /// Rules that need one another, and so derive no sentence.
    Unproductive(Vec<NonterminalId>),
    /// A loop that can go round without reading a token.
    EmptyRepetition(NonterminalId),
    /// Left recursion that no attribute asks to remove, or that cannot be removed.
    LeftRecursion(Recursion),
    Conflict(Conflict),
    /// A symbol or production that a `#[greedy]` has made unreachable.
    Starved(Starved),
}

impl Analysis {
    /// Analyses the grammar `written`. Each of up to three passes may spend `allowed`.
    pub fn new(written: &Bnf, roots: &Roots, allowed: Effort) -> Self {
        let mut wishes = Wishes {
            removes_all_recursion: true,
            ..Wishes::default()
        };
        let mut analysis = Analysis::one_pass(written, roots, &wishes, allowed);

        // If a nonterminal was left to its lookahead and still has a conflict, it is factored
        // after all.
        wishes.factored_in_full = analysis.sources_of_conflicts();
        let has_lookahead_failed = analysis
            .left_to_lookahead
            .iter()
            .any(|&id| wishes.factored_in_full.contains(&analysis.bnf[id].source));
        if has_lookahead_failed {
            let spent_before = analysis.spent;
            analysis = Analysis::one_pass(written, roots, &wishes, allowed);
            analysis.spent = analysis.spent.plus(spent_before);
        }

        // A conflict may go away if its nonterminal is substituted into its callers. In
        // `s = a "x"` with `a = "x" "y" | ε`, the common prefix only shows once `a` is substituted.
        // That is kept only if it mends the whole grammar.
        wishes.opened = analysis.sources_of_conflicts();
        if !wishes.opened.is_empty() && rewrite::asks_for_factoring(written) {
            let opened = Analysis::one_pass(written, roots, &wishes, allowed);
            let spent = analysis.spent.plus(opened.spent);
            if opened.faults.is_empty() {
                analysis = opened;
            }
            analysis.spent = spent;
        }
        analysis
    }

    /// Whether some decision reads on without limit.
    pub fn has_open_decision(&self) -> bool {
        self.decisions
            .iter()
            .any(|decision| decision.reach().is_none())
    }

    /// For each conflict, the nonterminal of the grammar as written that it comes from.
    fn sources_of_conflicts(&self) -> Vec<NonterminalId> {
        let mut sources = Vec::new();
        for fault in &self.faults {
            if let Fault::Conflict(conflict) = fault {
                sources.push(self.bnf[conflict.nonterminal].source);
            }
        }
        sources
    }

    /// Rewrites the grammar as its attributes and `wishes` say, and checks the result.
    fn one_pass(written: &Bnf, roots: &Roots, wishes: &Wishes, allowed: Effort) -> Self {
        let rewritten = rewrite::rewrite(written, roots.end, wishes, allowed.growth);
        let bnf = rewritten.bnf;
        let sets = Sets::new(&bnf, roots);

        let mut faults = Vec::new();
        let has_operator_errors = !rewritten.errors.is_empty();
        for (_rule, error) in rewritten.errors {
            faults.push(Fault::Operator(error));
        }
        for members in recursion::unproductive_cycles(written) {
            faults.push(Fault::Unproductive(members));
        }

        let remaining = recursion::Remaining::find(&bnf, &sets);
        for &id in &remaining.empty_repetitions {
            faults.push(Fault::EmptyRepetition(id));
        }
        let mut recursions = rewritten.recursions;
        // An operator error leaves its rule left-recursive, which is not the rewrite's failure.
        if !has_operator_errors {
            remaining.mark_failures(&bnf, &mut recursions);
        }
        for recursion in recursions {
            if !recursion.is_asked || recursion.obstacle.is_some() {
                faults.push(Fault::LeftRecursion(recursion));
            }
        }

        let can_look_ahead = !remaining.has_cycle;
        let lookahead_limit = can_look_ahead.then_some(allowed.lookahead);
        let mut decisions = Decisions::new(&bnf, &sets, &roots.starts, lookahead_limit);
        // The conflicts of a nonterminal that has a worse fault would only repeat that fault.
        decisions
            .conflicts
            .retain(|conflict| !remaining.is_broken[conflict.nonterminal]);

        let is_well_formed = !remaining.has_cycle && !remaining.is_broken.contains(&true);
        let can_trust_greedy = faults.is_empty() || is_well_formed;
        if can_trust_greedy {
            let starved = starved::find_starved(&bnf, &sets, &decisions, &roots.starts);
            faults.extend(starved.into_iter().map(Fault::Starved));
        }
        faults.extend(decisions.conflicts.into_iter().map(Fault::Conflict));

        let mut used_requests = rewritten.used_requests;
        used_requests.extend(decisions.claims.iter().map(|claim| claim.request));
        used_requests.extend(decisions.used_lookaheads);
        Analysis {
            bnf,
            sets,
            decisions: decisions.by_nonterminal,
            faults,
            obstacles: rewritten.obstacles,
            used_requests,
            can_look_ahead,
            can_trust_greedy,
            left_to_lookahead: rewritten.left_to_lookahead,
            large: rewritten.large,
            spent: Effort {
                growth: rewritten.growth,
                lookahead: decisions.lookahead_work,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::with_grammar;

    fn analysed(source: &str) -> Analysis {
        with_grammar(source, |grammar| {
            let roots = Roots::new(&grammar.written, &grammar.starts, grammar.end());
            Analysis::new(&grammar.written, &roots, Effort::FULL)
        })
    }

    /// For each production, how many tokens select it.
    fn select_sizes(decision: &Decision) -> Vec<usize> {
        let selects = decision.selects.iter();
        selects.map(|select| select.tokens().len()).collect()
    }

    #[test]
    fn a_pass_whose_result_is_not_kept_counts_as_spent() {
        // Factoring leaves the dangling else, so a second pass tries substitution in vain.
        let source = r#"#[left_factor] pub s = t | "if" s "else" s | "x"; t = "if" s;"#;
        let first_pass = with_grammar(source, |grammar| {
            let roots = Roots::new(&grammar.written, &grammar.starts, grammar.end());
            Analysis::one_pass(&grammar.written, &roots, &Wishes::default(), Effort::FULL)
        });
        assert!(first_pass.spent.growth > 0);
        assert!(analysed(source).spent.growth >= 2 * first_pass.spent.growth);
    }

    #[test]
    fn a_second_token_is_looked_at_only_where_the_first_is_shared() {
        let rule = r#"pub s = "a" "b" | "c" | "a" "c";"#;
        let without_lookahead = analysed(rule);
        let [Fault::Conflict(conflict)] = &without_lookahead.faults[..] else {
            panic!("not exactly one conflict")
        };
        assert_eq!(conflict.alternatives, [0, 2]);

        let analysis = analysed(&format!("#[lookahead(3)] {rule}"));
        let first = &analysis.decisions[0];
        let [(_, second)] = &first.further[..] else {
            panic!("no second token")
        };
        assert_eq!(select_sizes(first), [0, 1, 0]);
        assert_eq!(select_sizes(second), [1, 0, 1]);
        assert!(second.further.is_empty());
        assert!(analysis.faults.is_empty());
    }
}
