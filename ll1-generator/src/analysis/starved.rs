//! Finds what `#[greedy]` has made unreachable.
//!
//! It works out which tokens can be next at each place, given the decisions as they were made. A
//! symbol or a production that none of them fits is never matched.

use super::Decisions;
use crate::grammar::{Bnf, NonterminalId, RequestId, Symbol, call_graph};
use crate::graph;
use crate::ids::ids;
use crate::sets::{Position, Sets, TokenSet};

pub struct Starved {
    pub request: RequestId,
    pub position: Position,
    /// Whether it is the whole production, and not the symbol at `position`.
    pub is_production: bool,
}

/// What a production does with the next token.
#[derive(Clone)]
struct Flow {
    chosen: TokenSet,
    /// The tokens on which it reads something, and those that can be next once it has.
    starts: TokenSet,
    exits: TokenSet,
    /// The tokens on which it reads nothing.
    passes: TokenSet,
}

struct Flows<'a> {
    bnf: &'a Bnf,
    all: TokenSet,
    none: TokenSet,
    flows: Vec<Vec<Flow>>,
}

pub fn find_starved(
    bnf: &Bnf,
    sets: &Sets,
    decisions: &Decisions,
    starts: &[NonterminalId],
) -> Vec<Starved> {
    if decisions.claims.is_empty() {
        return Vec::new();
    }
    let mut order = graph::components(&call_graph(bnf)).concat();
    order.retain(|&id| sets.is_used[id]);
    let mut flows = Flows::new(bnf, sets, decisions);
    while order
        .iter()
        .fold(false, |has_grown, &id| flows.update(id) | has_grown)
    {}
    order.reverse();
    let entries = flows.entries(&order, starts);

    let mut found: Vec<Starved> = Vec::new();
    let mut blame = |position: Position, is_production: bool, wanted: TokenSet| {
        let claim = decisions
            .claims
            .iter()
            .find(|claim| wanted.contains(claim.token));
        if let Some(claim) =
            claim.filter(|claim| found.iter().all(|known| known.request != claim.request))
        {
            found.push(Starved {
                request: claim.request,
                position,
                is_production,
            });
        }
    };
    for &nonterminal in order.iter().filter(|&&id| !entries[id].is_empty()) {
        for (alternative, production) in bnf[nonterminal].productions.iter().enumerate() {
            let start = Position {
                nonterminal,
                alternative,
                index: 0,
            };
            let chosen = flows.flows[nonterminal][alternative]
                .chosen
                .and(&entries[nonterminal]);
            let select = sets.select(nonterminal, production);
            if !chosen.meets(&select) {
                blame(start, true, select);
            } else if let Some(index) = flows.first_starved(&production.symbols, chosen, sets) {
                blame(
                    Position { index, ..start },
                    false,
                    sets.firsts.of(&production.symbols[index..=index]),
                );
            }
        }
    }
    found
}

impl<'a> Flows<'a> {
    fn new(bnf: &'a Bnf, sets: &Sets, decisions: &Decisions) -> Self {
        let end = sets.firsts.end;
        let (all, none) = (TokenSet::all(end), TokenSet::new(end));
        let flow = |id: NonterminalId, index: usize| {
            let decision = &decisions.by_nonterminal[id];
            let mut chosen = decision.selects.get(index).unwrap_or(&all).clone();
            for (tokens, _) in decision
                .further
                .iter()
                .filter(|further| further.1.rivals.contains(&index))
            {
                chosen.add(tokens);
            }
            // Who loses an open conflict is not `#[greedy]`'s doing.
            for conflict in &decisions.conflicts {
                if conflict.nonterminal == id && conflict.alternatives.contains(&index) {
                    chosen.add(&conflict.tokens);
                }
            }
            if decision.default == Some(index) {
                let taken = decision
                    .selects
                    .iter()
                    .chain(decision.further.iter().map(|further| &further.0));
                chosen.add(&taken.fold(all.clone(), |rest, tokens| rest.without(tokens)));
            }
            let starts = chosen.and(&sets.firsts.of(&bnf[id].productions[index].symbols));
            Flow {
                chosen,
                starts,
                exits: none.clone(),
                passes: none.clone(),
            }
        };
        let flows = ids(bnf)
            .map(|id| {
                (0..bnf[id].productions.len())
                    .map(|index| flow(id, index))
                    .collect()
            })
            .collect();
        Flows {
            bnf,
            all,
            none,
            flows,
        }
    }

    /// The tokens that can be next after `symbol`: if it reads nothing, and if it reads something.
    fn cross(&self, symbol: &Symbol, next: &TokenSet) -> (TokenSet, TokenSet) {
        match symbol {
            Symbol::Step(_) => (next.clone(), self.none.clone()),
            Symbol::Token(token) => (
                self.none.clone(),
                if next.contains(*token) {
                    &self.all
                } else {
                    &self.none
                }
                .clone(),
            ),
            Symbol::Call(call) => {
                let (mut passed, mut exits) = (self.none.clone(), self.none.clone());
                for flow in &self.flows[call.callee] {
                    if flow.passes.meets(next) {
                        passed.add(&flow.passes);
                    }
                    if flow.starts.meets(next) {
                        exits.add(&flow.exits);
                    }
                }
                (passed.and(next), exits)
            }
        }
    }

    fn after(&self, symbol: &Symbol, next: &TokenSet) -> TokenSet {
        if next.is_empty() {
            return self.none.clone();
        }
        let (mut passed, exits) = self.cross(symbol, next);
        passed.add(&exits);
        passed
    }

    fn update(&mut self, id: NonterminalId) -> bool {
        let mut has_grown = false;
        for (index, production) in self.bnf[id].productions.iter().enumerate() {
            let (mut unread, mut later) = (self.flows[id][index].chosen.clone(), self.none.clone());
            for symbol in production
                .symbols
                .iter()
                .filter(|symbol| !matches!(symbol, Symbol::Step(_)))
            {
                later = self.after(symbol, &later);
                if !unread.is_empty() {
                    let (passed, exits) = self.cross(symbol, &unread);
                    later.add(&exits);
                    unread = passed;
                }
            }
            let flow = &mut self.flows[id][index];
            has_grown |= flow.passes.add(&unread) | flow.exits.add(&later);
        }
        has_grown
    }

    /// For each nonterminal, the tokens that can be next when it is called.
    fn entries(&self, callers_first: &[NonterminalId], starts: &[NonterminalId]) -> Vec<TokenSet> {
        let (mut entries, mut is_stale) = (
            vec![self.none.clone(); self.bnf.len()],
            vec![false; self.bnf.len()],
        );
        starts
            .iter()
            .for_each(|&start| is_stale[start] |= entries[start].add(&self.all));
        while is_stale.contains(&true) {
            for &id in callers_first {
                if !std::mem::take(&mut is_stale[id]) {
                    continue;
                }
                for (production, flow) in self.bnf[id].productions.iter().zip(&self.flows[id]) {
                    let mut next = flow.chosen.and(&entries[id]);
                    for symbol in production
                        .symbols
                        .iter()
                        .filter(|symbol| !matches!(symbol, Symbol::Step(_)))
                    {
                        symbol
                            .callee()
                            .into_iter()
                            .for_each(|callee| is_stale[callee] |= entries[callee].add(&next));
                        next = self.after(symbol, &next);
                    }
                }
            }
        }
        entries
    }

    /// The first symbol that has to read a token, and can have none of its own next.
    fn first_starved(&self, symbols: &[Symbol], mut next: TokenSet, sets: &Sets) -> Option<usize> {
        for (index, symbol) in symbols.iter().enumerate() {
            let alone = std::slice::from_ref(symbol);
            if !next.is_empty()
                && !sets.firsts.is_nullable(alone)
                && !sets.firsts.of(alone).meets(&next)
            {
                return Some(index);
            }
            next = self.after(symbol, &next);
        }
        None
    }
}
