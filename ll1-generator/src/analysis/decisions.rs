//! Decides which production each token selects, and collects the conflicts that are left.

use super::decision::Decision;
use super::lookahead::{Lookahead, Undecided};
use crate::grammar::{Bnf, IMPLIED, NonterminalId, RequestId, Role, TokenId};
use crate::ids::with_ids;
use crate::sets::{Sets, TokenSet};

/// Productions of one nonterminal that the next token does not tell apart.
pub struct Conflict {
    pub nonterminal: NonterminalId,
    pub alternatives: Vec<usize>,
    /// Empty if all that they share is the empty string, in a rule that nothing follows.
    pub tokens: TokenSet,
    /// Why the lookahead that was asked for did not help.
    pub undecided: Option<Undecided>,
}

/// A token that `#[greedy]` gave to one production.
pub struct Claim {
    pub request: RequestId,
    pub token: TokenId,
}

#[derive(Default)]
pub struct Decisions {
    pub by_nonterminal: Vec<Decision>,
    pub conflicts: Vec<Conflict>,
    pub claims: Vec<Claim>,
    pub used_lookaheads: Vec<RequestId>,
    pub lookahead_work: usize,
}

impl Decisions {
    /// With no `work` allowed, as in a left-recursive grammar, a request for lookahead is trusted.
    pub fn new(bnf: &Bnf, sets: &Sets, starts: &[NonterminalId], work: Option<usize>) -> Self {
        let is_asked = bnf
            .iter()
            .any(|nonterminal| nonterminal.requests.lookahead.is_some());
        let lookahead = work
            .filter(|_| is_asked)
            .map(|work| Lookahead::new(bnf, sets, starts, work));
        let mut decider = Decider {
            bnf,
            sets,
            lookahead,
            found: Decisions::default(),
        };
        for (id, nonterminal) in with_ids(bnf) {
            let is_choice = sets.is_live[id] && nonterminal.productions.len() > 1;
            let decision = if is_choice {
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

struct Decider<'a> {
    bnf: &'a Bnf,
    sets: &'a Sets,
    lookahead: Option<Lookahead<'a>>,
    found: Decisions,
}

impl Decider<'_> {
    fn decide(&mut self, id: NonterminalId) -> Decision {
        let (productions, firsts) = (&self.bnf[id].productions, &self.sets.firsts);
        let selects: Vec<TokenSet> = productions
            .iter()
            .map(|production| self.sets.select(id, production))
            .collect();
        let (mut seen, mut contested) = (TokenSet::new(firsts.end), TokenSet::new(firsts.end));
        for select in &selects {
            contested.add(&seen.and(select));
            seen.add(select);
        }
        let nullable: Vec<usize> = (0..productions.len())
            .filter(|&index| firsts.is_nullable(&productions[index].symbols))
            .collect();
        let mut decision = Decision {
            selects: selects
                .iter()
                .map(|select| select.without(&contested))
                .collect(),
            default: nullable.first().copied(),
            ..Decision::default()
        };
        let known = self.found.conflicts.len();
        let is_open_ended = self.bnf[id].is_open_ended();
        if nullable.len() > 1 && is_open_ended {
            self.found
                .used_lookaheads
                .extend(self.bnf[id].requests.lookahead.map(|it| it.1));
        } else if nullable.len() > 1 {
            let tokens = self.sets.follow[id].clone();
            self.found.conflicts.push(Conflict {
                nonterminal: id,
                alternatives: nullable.clone(),
                tokens,
                undecided: None,
            });
        }
        for token in contested.tokens() {
            let mut rivals: Vec<usize> = (0..selects.len())
                .filter(|&index| selects[index].contains(token))
                .collect();
            // Of the nullable productions the first wins, or their conflict has been noted.
            rivals.retain(|&index| {
                !nullable.iter().skip(1).any(|&empty| empty == index)
                    || firsts.of(&productions[index].symbols).contains(token)
            });
            if let [empty] = nullable[..] {
                self.apply_greedy(id, token, empty, &mut rivals);
            }
            let mut undecided = None;
            if let (Some((count, request)), true) = (
                self.bnf[id].requests.lookahead,
                rivals.len() > 1 && (nullable.len() < 2 || is_open_ended),
            ) {
                self.found.used_lookaheads.push(request);
                match self
                    .lookahead
                    .as_mut()
                    .map(|lookahead| lookahead.decide(id, &rivals, token, count))
                {
                    Some(Ok(further)) => {
                        decision.add_further(token, further, firsts.end);
                        continue;
                    }
                    Some(Err(reason)) => undecided = Some(reason),
                    None => rivals.truncate(1),
                }
            }
            decision.selects[rivals[0]].insert(token);
            if rivals.len() > 1 {
                self.add_conflict(known, id, rivals, token, undecided);
            }
        }
        decision
    }

    /// Settles a FIRST/FOLLOW conflict for the side that is marked.
    fn apply_greedy(
        &mut self,
        id: NonterminalId,
        token: TokenId,
        empty: usize,
        rivals: &mut Vec<usize>,
    ) {
        let production = &self.bnf[id].productions[empty];
        if !rivals.contains(&empty) || self.sets.firsts.of(&production.symbols).contains(token) {
            return;
        }
        let mut starters = rivals.iter().filter(|&&index| index != empty);
        let marked = starters.find_map(|&index| self.greedy_request(id, index, token, 0));
        let (request, empty_wins) = match (marked, production.greedy, self.bnf[id].requests.greedy)
        {
            (Some(request), ..) | (None, None, Some(request)) => (request, false),
            (None, Some(request), _) => (request, true),
            (None, None, None) => return,
        };
        rivals.retain(|&index| (index == empty) == empty_wins);
        self.found
            .claims
            .extend((request != IMPLIED).then_some(Claim { request, token }));
    }

    /// The `#[greedy]` of a production, or of the one that a rewrite moved its start into.
    fn greedy_request(
        &self,
        id: NonterminalId,
        index: usize,
        token: TokenId,
        depth: usize,
    ) -> Option<RequestId> {
        let production = &self.bnf[id].productions[index];
        production.greedy.or_else(|| {
            let callee = production.symbols[production.head()?].callee()?;
            let inner = &self.bnf[callee];
            let starts = |index: &usize| {
                self.sets
                    .firsts
                    .of(&inner.productions[*index].symbols)
                    .contains(token)
            };
            let index = (0..inner.productions.len())
                .find(starts)
                .filter(|_| inner.role == Role::Tail && depth < 16)?;
            self.greedy_request(callee, index, token, depth + 1)
        })
    }

    /// Conflicts of one nonterminal, which start at `known`, are one if they have the same parties.
    fn add_conflict(
        &mut self,
        known: usize,
        nonterminal: NonterminalId,
        alternatives: Vec<usize>,
        token: TokenId,
        undecided: Option<Undecided>,
    ) {
        let conflicts = &mut self.found.conflicts;
        let same = conflicts[known..]
            .iter()
            .position(|conflict| conflict.alternatives == alternatives);
        let index = same.map_or(conflicts.len(), |index| known + index);
        if same.is_none() {
            conflicts.push(Conflict {
                nonterminal,
                alternatives,
                tokens: TokenSet::new(self.sets.firsts.end),
                undecided,
            });
        }
        conflicts[index].tokens.insert(token);
    }
}
