//! Decides which production each token selects, and collects the conflicts that are left.
//!
//! A token that is in the SELECT set of just one production selects it. A token that is in several
//! is *contested*, and those productions are its *rivals*. For each contested token:
//!
//! 1. `#[greedy]` may settle it between the nullable production and those that start with it.
//! 2. If several rivals are left, `#[lookahead]` may tell them apart by the tokens after it.
//! 3. If that fails too, there is a conflict. The first rival gets the token, so that the table is
//!    complete even then.

use super::decision::Decision;
use super::lookahead::{Lookahead, Undecided};
use crate::grammar::{Bnf, IMPLIED, NonterminalId, Production, RequestId, Role, TokenId};
use crate::ids::with_ids;
use crate::sets::{Sets, TokenSet};

/// Through how many tails of left recursion the search for a `#[greedy]` goes. Tails can begin with
/// one another in a cycle, so the search needs a bound.
const MOST_TAILS_SEARCHED: usize = 16;

/// Productions of one nonterminal that the next token does not tell apart.
pub struct Conflict {
    pub nonterminal: NonterminalId,
    /// The indices of the productions, in order.
    pub alternatives: Vec<usize>,
    /// The tokens that select all of the productions. The set is empty if they share only the
    /// empty string, in a rule that nothing follows.
    pub tokens: TokenSet,
    /// Why the lookahead that was asked for did not help.
    pub undecided: Option<Undecided>,
}

/// A contested token that a `#[greedy]` has settled.
pub struct Claim {
    /// The `#[greedy]`.
    pub request: RequestId,
    pub token: TokenId,
}

/// The decisions of a grammar, and what was found in making them.
#[derive(Default)]
pub struct Decisions {
    pub by_nonterminal: Vec<Decision>,
    /// The conflicts, in the order of their nonterminals.
    pub conflicts: Vec<Conflict>,
    pub claims: Vec<Claim>,
    /// The `#[lookahead]` attributes that were needed.
    pub used_lookaheads: Vec<RequestId>,
    /// The number of parser positions that the analysis of lookahead has visited.
    pub lookahead_work: usize,
}

impl Decisions {
    /// Makes the decision of each nonterminal.
    ///
    /// `work_limit` bounds the analysis of lookahead. It is `None` for a left-recursive grammar,
    /// which cannot be analysed; then each `#[lookahead]` is trusted to settle its conflicts.
    pub fn new(
        bnf: &Bnf,
        sets: &Sets,
        starts: &[NonterminalId],
        work_limit: Option<usize>,
    ) -> Self {
        let asks_for_lookahead = bnf
            .iter()
            .any(|nonterminal| nonterminal.requests.lookahead.is_some());
        let lookahead = match work_limit {
            Some(limit) if asks_for_lookahead => Some(Lookahead::new(bnf, sets, starts, limit)),
            _ => None,
        };
        let mut decider = Decider {
            bnf,
            sets,
            lookahead,
            found: Decisions::default(),
        };
        for (id, nonterminal) in with_ids(bnf) {
            let has_choice = sets.is_live[id] && nonterminal.productions.len() > 1;
            let decision = if has_choice {
                decider.decide(id)
            } else {
                Decision::default()
            };
            decider.found.by_nonterminal.push(decision);
        }
        Decisions {
            lookahead_work: decider.lookahead.map_or(0, |lookahead| lookahead.work),
            ..decider.found
        }
    }
}

/// Makes the decisions of a grammar, one nonterminal after another.
struct Decider<'a> {
    bnf: &'a Bnf,
    sets: &'a Sets,
    /// The analysis of lookahead, if some rule asks for it and the grammar allows it.
    lookahead: Option<Lookahead<'a>>,
    found: Decisions,
}

/// The productions of the nonterminal that is being decided.
struct Choice {
    nonterminal: NonterminalId,
    /// SELECT of each production.
    selects: Vec<TokenSet>,
    /// The indices of the nullable productions.
    nullable: Vec<usize>,
    /// Whether the nullable productions are in conflict: there are several, and no
    /// `#[lookahead(*)]` lets their order settle the tie. No number of tokens can help then.
    has_nullable_conflict: bool,
}

impl Decider<'_> {
    /// Makes the decision of a nonterminal that has several productions.
    fn decide(&mut self, id: NonterminalId) -> Decision {
        let choice = self.choice_of(id);
        if choice.has_nullable_conflict {
            self.found.conflicts.push(Conflict {
                nonterminal: id,
                alternatives: choice.nullable.clone(),
                tokens: self.sets.follow[id].clone(),
                undecided: None,
            });
        } else if choice.nullable.len() > 1 {
            // It is the nonterminal's `#[lookahead(*)]` that allows the tie.
            if let Some((_, request)) = self.bnf[id].requests.lookahead {
                self.found.used_lookaheads.push(request);
            }
        }

        let contested = TokenSet::in_several(self.sets.firsts.end, &choice.selects);
        let uncontested_selects = choice
            .selects
            .iter()
            .map(|select| select.without(&contested));
        let mut decision = Decision {
            selects: uncontested_selects.collect(),
            default: choice.nullable.first().copied(),
            ..Decision::default()
        };
        for token in contested.tokens() {
            self.settle(&choice, token, &mut decision);
        }
        decision
    }

    fn choice_of(&self, id: NonterminalId) -> Choice {
        let mut selects = Vec::new();
        let mut nullable = Vec::new();
        for (index, production) in self.bnf[id].productions.iter().enumerate() {
            selects.push(self.sets.select(id, production));
            if self.sets.firsts.is_nullable(&production.symbols) {
                nullable.push(index);
            }
        }
        Choice {
            nonterminal: id,
            selects,
            has_nullable_conflict: nullable.len() > 1 && !self.bnf[id].is_open_ended(),
            nullable,
        }
    }

    /// Enters the contested `token` into `decision`, and notes a conflict if nothing settles it.
    fn settle(&mut self, choice: &Choice, token: TokenId, decision: &mut Decision) {
        let id = choice.nonterminal;
        let mut rivals = self.rivals_for(choice, token);
        if let [empty] = choice.nullable[..] {
            self.apply_greedy(id, token, empty, &mut rivals);
        }
        let first_rival = rivals[0];
        if rivals.len() == 1 {
            decision.selects[first_rival].insert(token);
            return;
        }

        let mut undecided = None;
        match self.bnf[id].requests.lookahead {
            Some((count, request)) if !choice.has_nullable_conflict => {
                self.found.used_lookaheads.push(request);
                let Some(lookahead) = &mut self.lookahead else {
                    // The grammar cannot be analysed, so the attribute is trusted.
                    decision.selects[first_rival].insert(token);
                    return;
                };
                match lookahead.decide(id, &rivals, token, count) {
                    Ok(further) => {
                        decision.add_further(token, further, self.sets.firsts.end);
                        return;
                    }
                    Err(reason) => undecided = Some(reason),
                }
            }
            _ => {}
        }
        decision.selects[first_rival].insert(token);
        self.add_conflict(id, rivals, token, undecided);
    }

    /// The productions that compete for `token`.
    ///
    /// Only the first nullable production competes by matching nothing. Either it wins that tie,
    /// or the conflict among the nullable productions has been noted already.
    fn rivals_for(&self, choice: &Choice, token: TokenId) -> Vec<usize> {
        let productions = &self.bnf[choice.nonterminal].productions;
        let later_nullable = choice.nullable.get(1..).unwrap_or_default();
        let mut rivals = Vec::new();
        for (index, select) in choice.selects.iter().enumerate() {
            if !select.contains(token) {
                continue;
            }
            if !later_nullable.contains(&index) || self.can_start(&productions[index], token) {
                rivals.push(index);
            }
        }
        rivals
    }

    /// Whether `token` is in FIRST of `production`.
    fn can_start(&self, production: &Production, token: TokenId) -> bool {
        self.sets.firsts.of(&production.symbols).contains(token)
    }

    /// Settles a FIRST/FOLLOW conflict on `token` for the side that is marked `#[greedy]`, by
    /// taking the other side out of `rivals`. `empty` is the only nullable production of `id`.
    fn apply_greedy(
        &mut self,
        id: NonterminalId,
        token: TokenId,
        empty: usize,
        rivals: &mut Vec<usize>,
    ) {
        let nonterminal = &self.bnf[id];
        let empty_production = &nonterminal.productions[empty];
        if !rivals.contains(&empty) || self.can_start(empty_production, token) {
            return;
        }
        let starter_request = rivals
            .iter()
            .filter(|&&rival| rival != empty)
            .find_map(|&rival| self.greedy_request(&nonterminal.productions[rival], token));

        let request = if let Some(request) = starter_request {
            rivals.retain(|&rival| rival != empty);
            request
        } else if let Some(request) = empty_production.greedy {
            rivals.retain(|&rival| rival == empty);
            request
        } else if let Some(request) = nonterminal.requests.greedy {
            rivals.retain(|&rival| rival != empty);
            request
        } else {
            return;
        };
        if request != IMPLIED {
            self.found.claims.push(Claim { request, token });
        }
    }

    /// The `#[greedy]` that applies when `production` starts with `token`. If the production begins
    /// with a tail, the removal of left recursion may have moved the attribute into that tail.
    fn greedy_request(&self, production: &Production, token: TokenId) -> Option<RequestId> {
        let mut production = production;
        for _ in 0..MOST_TAILS_SEARCHED {
            if production.greedy.is_some() {
                break;
            }
            let head = &production.symbols[production.head()?];
            let callee = &self.bnf[head.callee()?];
            if callee.role != Role::Tail {
                return None;
            }
            production = callee
                .productions
                .iter()
                .find(|inner| self.can_start(inner, token))?;
        }
        production.greedy
    }

    /// Notes a conflict on `token`. The tokens that the same productions compete for share one
    /// conflict, which keeps the `undecided` of its first token.
    fn add_conflict(
        &mut self,
        nonterminal: NonterminalId,
        alternatives: Vec<usize>,
        token: TokenId,
        undecided: Option<Undecided>,
    ) {
        let earlier = self
            .found
            .conflicts
            .iter_mut()
            .rev()
            .take_while(|conflict| conflict.nonterminal == nonterminal)
            .find(|conflict| conflict.alternatives == alternatives);
        match earlier {
            Some(conflict) => conflict.tokens.insert(token),
            None => self.found.conflicts.push(Conflict {
                nonterminal,
                alternatives,
                tokens: TokenSet::of(self.sets.firsts.end, [token]),
                undecided,
            }),
        }
    }
}
