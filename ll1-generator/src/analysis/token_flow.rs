//! Works out which tokens can be next at each place, given the decisions as they were made.
//!
//! FOLLOW describes the grammar, but this describes the parser. After `#[greedy] "a"*` the next
//! token can be anything except `"a"`, since the loop is only left on another token. After a token
//! has been read, nothing is known about the next.
//!
//! Each production gets a summary of what it does to the set of possible next tokens. A summary
//! depends on those of the callees, so all are updated until none grows. A second fixed point then
//! carries the sets from the start symbols down to each call.

use super::Decisions;
use crate::grammar::{Bnf, NonterminalId, Symbol};
use crate::ids::with_ids;
use crate::sets::{Sets, TokenSet};

/// The summaries of all productions of a grammar.
pub struct TokenFlow<'a> {
    bnf: &'a Bnf,
    all_tokens: TokenSet,
    no_tokens: TokenSet,
    /// A summary for each production of each nonterminal.
    summaries: Vec<Vec<Summary>>,
}

/// What a production does with the next token.
struct Summary {
    /// The tokens on which its nonterminal chooses it.
    chosen_on: TokenSet,
    /// The tokens on which it is chosen and can read something.
    reads_on: TokenSet,
    /// The tokens that can be next at its end, if it has read something.
    next_after_reading: TokenSet,
    /// The tokens on which it is chosen and can end without reading anything.
    passes_on: TokenSet,
}

/// The tokens that can be next after a symbol.
struct Crossing {
    /// The tokens that were next before the symbol, and on which it reads nothing.
    passed: TokenSet,
    /// The tokens that can be next if the symbol has read something.
    after_reading: TokenSet,
}

impl<'a> TokenFlow<'a> {
    /// Computes the summaries of the nonterminals in `callees_first`.
    pub fn new(
        bnf: &'a Bnf,
        sets: &Sets,
        decisions: &Decisions,
        callees_first: &[NonterminalId],
    ) -> Self {
        let all_tokens = TokenSet::all(sets.firsts.end);
        let no_tokens = TokenSet::new(sets.firsts.end);
        let mut summaries = Vec::new();
        for (id, nonterminal) in with_ids(bnf) {
            let mut of_nonterminal = Vec::new();
            for (alternative, production) in nonterminal.productions.iter().enumerate() {
                let chosen_on = tokens_that_choose(decisions, id, alternative, &all_tokens);
                of_nonterminal.push(Summary {
                    reads_on: chosen_on.and(&sets.firsts.of(&production.symbols)),
                    chosen_on,
                    next_after_reading: no_tokens.clone(),
                    passes_on: no_tokens.clone(),
                });
            }
            summaries.push(of_nonterminal);
        }

        let mut flow = TokenFlow {
            bnf,
            all_tokens,
            no_tokens,
            summaries,
        };
        loop {
            let mut has_grown = false;
            for &id in callees_first {
                has_grown |= flow.update_summaries(id);
            }
            if !has_grown {
                return flow;
            }
        }
    }

    /// The tokens on which `id` chooses the production `alternative`.
    pub fn chosen_on(&self, id: NonterminalId, alternative: usize) -> &TokenSet {
        &self.summaries[id][alternative].chosen_on
    }

    /// The tokens that can be next after `symbol`, if those in `next` can be next before it.
    pub fn next_after(&self, symbol: &Symbol, next: &TokenSet) -> TokenSet {
        if next.is_empty() {
            return self.no_tokens.clone();
        }
        let crossing = self.cross(symbol, next);
        let mut tokens = crossing.passed;
        tokens.add(&crossing.after_reading);
        tokens
    }

    /// For each nonterminal, the tokens that can be next when it is called.
    pub fn next_at_entry(
        &self,
        callers_first: &[NonterminalId],
        starts: &[NonterminalId],
    ) -> Vec<TokenSet> {
        let mut at_entry = vec![self.no_tokens.clone(); self.bnf.len()];
        // Whether the set of each nonterminal has grown since it was last passed to the callees.
        let mut is_stale = vec![false; self.bnf.len()];
        for &start in starts {
            is_stale[start] |= at_entry[start].add(&self.all_tokens);
        }
        while is_stale.contains(&true) {
            for &id in callers_first {
                if !is_stale[id] {
                    continue;
                }
                is_stale[id] = false;
                for (alternative, production) in self.bnf[id].productions.iter().enumerate() {
                    let mut next = self.chosen_on(id, alternative).and(&at_entry[id]);
                    for symbol in &production.symbols {
                        match symbol {
                            Symbol::Step(_) => continue,
                            Symbol::Token(_) => {}
                            Symbol::Call(call) => {
                                is_stale[call.callee] |= at_entry[call.callee].add(&next);
                            }
                        }
                        next = self.next_after(symbol, &next);
                    }
                }
            }
        }
        at_entry
    }

    /// Brings the summaries of `id` up to date with those of its callees. Tells whether any grew.
    fn update_summaries(&mut self, id: NonterminalId) -> bool {
        let mut has_grown = false;
        for (alternative, production) in self.bnf[id].productions.iter().enumerate() {
            // The tokens that can be next if the production has read nothing so far.
            let mut passed = self.chosen_on(id, alternative).clone();
            // The tokens that can be next if it has read something.
            let mut after_reading = self.no_tokens.clone();
            for symbol in &production.symbols {
                if matches!(symbol, Symbol::Step(_)) {
                    continue;
                }
                after_reading = self.next_after(symbol, &after_reading);
                if !passed.is_empty() {
                    let crossing = self.cross(symbol, &passed);
                    after_reading.add(&crossing.after_reading);
                    passed = crossing.passed;
                }
            }
            let summary = &mut self.summaries[id][alternative];
            has_grown |= summary.passes_on.add(&passed);
            has_grown |= summary.next_after_reading.add(&after_reading);
        }
        has_grown
    }

    /// What `symbol` does if one of the tokens in `next` is next.
    fn cross(&self, symbol: &Symbol, next: &TokenSet) -> Crossing {
        match symbol {
            Symbol::Step(_) => Crossing {
                passed: next.clone(),
                after_reading: self.no_tokens.clone(),
            },
            Symbol::Token(token) => Crossing {
                passed: self.no_tokens.clone(),
                after_reading: if next.contains(*token) {
                    self.all_tokens.clone()
                } else {
                    self.no_tokens.clone()
                },
            },
            Symbol::Call(call) => {
                let mut passes_on = self.no_tokens.clone();
                let mut after_reading = self.no_tokens.clone();
                for summary in &self.summaries[call.callee] {
                    if summary.passes_on.meets(next) {
                        passes_on.add(&summary.passes_on);
                    }
                    if summary.reads_on.meets(next) {
                        after_reading.add(&summary.next_after_reading);
                    }
                }
                Crossing {
                    passed: passes_on.and(next),
                    after_reading,
                }
            }
        }
    }
}

/// The next tokens on which `id` may choose the production `alternative`.
fn tokens_that_choose(
    decisions: &Decisions,
    id: NonterminalId,
    alternative: usize,
    all_tokens: &TokenSet,
) -> TokenSet {
    let decision = &decisions.by_nonterminal[id];
    // A nonterminal with nothing to choose has no table, and takes its production on any token.
    let selected_by = decision.selects.get(alternative).unwrap_or(all_tokens);
    let mut chosen_on = selected_by.clone();
    for (tokens, further) in &decision.further {
        if further.rivals.contains(&alternative) {
            chosen_on.add(tokens);
        }
    }
    // A conflict that is still open counts for all its productions, so that no `#[greedy]` gets the
    // blame for those that lose it.
    for conflict in &decisions.conflicts {
        if conflict.nonterminal == id && conflict.alternatives.contains(&alternative) {
            chosen_on.add(&conflict.tokens);
        }
    }
    if decision.default == Some(alternative) {
        let mut other_tokens = all_tokens.clone();
        for tokens in &decision.selects {
            other_tokens = other_tokens.without(tokens);
        }
        for (tokens, _) in &decision.further {
            other_tokens = other_tokens.without(tokens);
        }
        chosen_on.add(&other_tokens);
    }
    chosen_on
}
