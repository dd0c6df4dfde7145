//! The tokens that can come second, after a given first one.
//!
//! Most decisions that one token leaves open are settled by two. These sets find that out in one pass over
//! the nonterminals that can start with the token, where following parser stacks would take far longer.

use super::{Position, Sets, TokenSet};
use crate::grammar::{Bnf, NonterminalId, Symbol, TokenId};
use crate::graph;
use std::collections::{HashMap, HashSet};

/// What some symbols can do after their first token.
#[derive(Clone)]
struct Second {
    tokens: TokenSet,
    /// Whether that token can be all that they match.
    can_end: bool,
}

/// For a grammar without left recursion.
pub struct Seconds<'a> {
    bnf: &'a Bnf,
    sets: &'a Sets,
    pub uses: Vec<Vec<Position>>,
    /// Each nonterminal comes after those that it can begin with.
    order: Vec<NonterminalId>,
    /// For each first token that has been asked about, and each nonterminal that can start with it.
    known: HashMap<TokenId, Vec<Option<Second>>>,
    /// The calls whose rest can come right after the last nonterminal asked about, with FIRST of that rest.
    contexts: (Option<NonterminalId>, Vec<(Position, TokenSet)>),
}

impl<'a> Seconds<'a> {
    pub fn new(bnf: &'a Bnf, sets: &'a Sets) -> Self {
        let order = graph::components(&sets.firsts.left_corners).concat();
        Seconds {
            bnf,
            sets,
            uses: sets.uses(bnf),
            order,
            known: HashMap::new(),
            contexts: (None, Vec::new()),
        }
    }

    /// What can come after `token`, if a production is chosen on that. It holds for any caller.
    pub fn after(&mut self, id: NonterminalId, alternative: usize, token: TokenId) -> TokenSet {
        let symbols = &self.bnf[id].productions[alternative].symbols;
        let is_nullable = self.sets.firsts.is_nullable(symbols);
        if is_nullable && self.contexts.0 != Some(id) {
            self.contexts = (Some(id), self.contexts_of(id));
        }
        if !self.known.contains_key(&token) {
            self.known.insert(token, self.seconds_of(token));
        }
        let (known, mut tokens) = (&self.known[&token], TokenSet::new(self.sets.firsts.end));
        let contexts = self
            .contexts
            .1
            .iter()
            .filter(|context| is_nullable && context.1.contains(token));
        let rests = contexts.map(|(call, _)| {
            (
                call.nonterminal,
                call.production(self.bnf).after(call.index),
            )
        });
        for (owner, symbols) in rests.chain([(id, &symbols[..])]) {
            if self.add(symbols, token, known, &mut tokens) {
                tokens.add(&self.sets.follow[owner]);
            }
        }
        tokens
    }

    fn contexts_of(&self, id: NonterminalId) -> Vec<(Position, TokenSet)> {
        let (mut work, mut seen, mut contexts) = (vec![id], HashSet::from([id]), Vec::new());
        while let Some(id) = work.pop() {
            for &call in &self.uses[id] {
                let rest = call.production(self.bnf).after(call.index);
                contexts.extend(
                    Some((call, self.sets.firsts.of(rest))).filter(|context| !context.1.is_empty()),
                );
                if self.sets.firsts.is_nullable(rest) && seen.insert(call.nonterminal) {
                    work.push(call.nonterminal);
                }
            }
        }
        contexts
    }

    fn seconds_of(&self, token: TokenId) -> Vec<Option<Second>> {
        let mut known: Vec<Option<Second>> = vec![None; self.bnf.len()];
        for &id in self
            .order
            .iter()
            .filter(|&&id| self.sets.firsts.first[id].contains(token))
        {
            let mut second = Second {
                tokens: TokenSet::new(self.sets.firsts.end),
                can_end: false,
            };
            for production in &self.bnf[id].productions {
                second.can_end |= self.add(&production.symbols, token, &known, &mut second.tokens);
            }
            known[id] = Some(second);
        }
        known
    }

    /// Adds what can come second in `symbols` after `token`, and tells whether they can end there.
    fn add(
        &self,
        symbols: &[Symbol],
        token: TokenId,
        known: &[Option<Second>],
        tokens: &mut TokenSet,
    ) -> bool {
        let (firsts, mut can_end) = (&self.sets.firsts, false);
        for (index, symbol) in firsts.leading(symbols).iter().enumerate() {
            let ends = match symbol {
                Symbol::Token(own) => *own == token,
                Symbol::Call(call) => known[call.callee].as_ref().is_some_and(|inner| {
                    tokens.add(&inner.tokens);
                    inner.can_end
                }),
                Symbol::Step(_) => false,
            };
            if ends {
                tokens.add(&firsts.of(&symbols[index + 1..]));
                can_end |= firsts.is_nullable(&symbols[index + 1..]);
            }
        }
        can_end
    }
}
