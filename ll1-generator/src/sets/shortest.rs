//! The shortest sentence of each nonterminal (Knuth's generalisation of Dijkstra's algorithm).

use crate::collections::Queue;
use crate::grammar::{Bnf, NonterminalId, Symbol, TokenId};
use crate::ids::with_ids;

/// The length of what derives no sentence. Real lengths stop just below it.
pub const NEVER: usize = usize::MAX;

pub struct Shortest<'a> {
    bnf: &'a Bnf,
    pub lengths: Vec<usize>,
    /// The production that gives each length.
    choices: Vec<usize>,
}

pub fn sum(a: usize, b: usize) -> usize {
    if a == NEVER || b == NEVER {
        NEVER
    } else {
        a.saturating_add(b).min(NEVER - 1)
    }
}

impl<'a> Shortest<'a> {
    pub fn new(bnf: &'a Bnf) -> Self {
        let mut shortest = Shortest {
            bnf,
            lengths: vec![NEVER; bnf.len()],
            choices: vec![0; bnf.len()],
        };
        // For each production: its place, and how many of its calls have no length yet.
        let mut waiting: Vec<(NonterminalId, usize, usize)> = Vec::new();
        let (mut waiters, mut queue) = (vec![Vec::new(); bnf.len()], Queue::new());
        for (id, nonterminal) in with_ids(bnf) {
            for (index, production) in nonterminal.productions.iter().enumerate() {
                production
                    .callees()
                    .for_each(|callee| waiters[callee].push(waiting.len()));
                waiting.push((id, index, production.callees().count()));
                if production.callees().next().is_none() {
                    queue.push(shortest.length(&production.symbols), (id, index));
                }
            }
        }
        while let Some((length, (id, index))) = queue.pop() {
            if shortest.lengths[id] != NEVER {
                continue;
            }
            (shortest.lengths[id], shortest.choices[id]) = (length, index);
            for &waiter in &waiters[id] {
                waiting[waiter].2 -= 1;
                if let (id, index, 0) = waiting[waiter] {
                    queue.push(
                        shortest.length(&bnf[id].productions[index].symbols),
                        (id, index),
                    );
                }
            }
        }
        shortest
    }

    pub fn length(&self, symbols: &[Symbol]) -> usize {
        symbols.iter().fold(0, |total, symbol| match symbol {
            Symbol::Token(_) => sum(total, 1),
            Symbol::Call(call) => sum(total, self.lengths[call.callee]),
            Symbol::Step(_) => total,
        })
    }

    /// Appends the shortest sentence of `symbols`, until `tokens` holds `limit`.
    pub fn write(&self, symbols: &[Symbol], tokens: &mut Vec<TokenId>, limit: usize) {
        let mut work: Vec<&Symbol> = symbols.iter().rev().collect();
        while let Some(symbol) = work.pop().filter(|_| tokens.len() < limit) {
            match symbol {
                Symbol::Token(token) => tokens.push(*token),
                Symbol::Call(call) if !matches!(self.lengths[call.callee], 0 | NEVER) => {
                    work.extend(
                        self.bnf[call.callee].productions[self.choices[call.callee]]
                            .symbols
                            .iter()
                            .rev(),
                    );
                }
                _ => {}
            }
        }
    }
}
