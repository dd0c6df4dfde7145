//! Finds the shortest derivations that show a conflict. Both searches are Dijkstra's.

use crate::collections::Queue;
use crate::grammar::{Bnf, NonterminalId, Symbol, TokenId};
use crate::ids::ids;
use crate::sets::shortest::{NEVER, Shortest, sum};
use crate::sets::{Position, Roots, Sets};

pub struct Search<'a> {
    pub bnf: &'a Bnf,
    pub sets: &'a Sets,
    pub roots: &'a Roots,
    pub shortest: Shortest<'a>,
    pub uses: Vec<Vec<Position>>,
}

/// For each nonterminal, its shortest sentence that starts with one token.
pub struct Starts<'a> {
    search: &'a Search<'a>,
    pub token: TokenId,
    /// The length, and the symbol that gives the token.
    best: Vec<Option<(usize, Position)>>,
}

/// The calls that lead to a nonterminal, innermost first.
pub struct Context {
    pub calls: Vec<Position>,
    /// The index of the call that the token follows; past them all for the end of the input.
    pub followed: Option<usize>,
}

impl<'a> Search<'a> {
    pub fn new(bnf: &'a Bnf, sets: &'a Sets, roots: &'a Roots) -> Self {
        Search {
            bnf,
            sets,
            roots,
            shortest: Shortest::new(bnf),
            uses: sets.uses(bnf),
        }
    }

    pub fn after(&self, position: Position) -> &'a [Symbol] {
        position.production(self.bnf).after(position.index)
    }

    pub fn before(&self, position: Position) -> &'a [Symbol] {
        &position.production(self.bnf).symbols[..position.index]
    }

    pub fn starts(&'a self, token: TokenId) -> Starts<'a> {
        let (mut queue, mut callers) = (Queue::new(), vec![Vec::new(); self.bnf.len()]);
        for nonterminal in ids(self.bnf).filter(|&id| self.sets.firsts.first[id].contains(token)) {
            for (alternative, production) in self.bnf[nonterminal].productions.iter().enumerate() {
                for (index, symbol) in self
                    .sets
                    .firsts
                    .leading(&production.symbols)
                    .iter()
                    .enumerate()
                {
                    let (position, rest) = (
                        Position {
                            nonterminal,
                            alternative,
                            index,
                        },
                        || self.shortest.length(&production.symbols[index + 1..]),
                    );
                    match symbol {
                        Symbol::Token(first) if *first == token => {
                            queue.push(sum(1, rest()), position)
                        }
                        Symbol::Call(call) => callers[call.callee].push((rest(), position)),
                        _ => {}
                    }
                }
            }
        }
        let mut best = vec![None; self.bnf.len()];
        while let Some((length, position)) = queue.pop() {
            if best[position.nonterminal].is_none() {
                best[position.nonterminal] = Some((length, position));
                for &(rest, caller) in &callers[position.nonterminal] {
                    queue.push(sum(length, rest), caller);
                }
            }
        }
        Starts {
            search: self,
            token,
            best,
        }
    }

    /// The context of `target` in a shortest sentence. With `follower`, its token comes right after.
    pub fn context(&self, target: NonterminalId, follower: Option<&Starts<'_>>) -> Option<Context> {
        // A node is a nonterminal, and whether the token has yet to be found after it.
        type Node = (NonterminalId, bool);
        type Way = Option<(Node, Position)>;
        let mut came_from: Vec<[Option<Way>; 2]> = vec![[None; 2]; self.bnf.len()];
        let mut queue = Queue::new();
        queue.push(0, ((target, follower.is_some()), None));
        let is_end = follower.is_some_and(|starts| starts.token == self.roots.end);
        while let Some((length, (node @ (id, is_pending), way))) = queue.pop() {
            if came_from[id][usize::from(is_pending)].is_some() {
                continue;
            }
            came_from[id][usize::from(is_pending)] = Some(way);
            let roots = if self.sets.is_used[id] {
                &self.roots.starts
            } else {
                &self.roots.unused
            };
            if (!is_pending || is_end) && roots.contains(&id) {
                let steps = std::iter::successors(way, |&((id, is_pending), _)| {
                    came_from[id][usize::from(is_pending)].flatten()
                });
                let mut steps: Vec<(Node, Position)> = steps.collect();
                steps.reverse();
                let followed = if is_pending {
                    Some(steps.len())
                } else {
                    steps.iter().rposition(|step| step.0.1)
                };
                return Some(Context {
                    calls: steps.into_iter().map(|step| step.1).collect(),
                    followed,
                });
            }
            for &position in &self.uses[id] {
                let (length, rest) = (
                    sum(length, self.shortest.length(self.before(position))),
                    self.after(position),
                );
                let mut go = |more: usize, is_pending: bool| {
                    queue.push(
                        sum(length, more),
                        ((position.nonterminal, is_pending), Some((node, position))),
                    )
                };
                match follower.filter(|_| is_pending) {
                    None => go(self.shortest.length(rest), false),
                    Some(starts) => {
                        starts
                            .first_of(rest)
                            .into_iter()
                            .for_each(|(more, _)| go(more, false));
                        self.sets.firsts.is_nullable(rest).then(|| go(0, true));
                    }
                }
            }
        }
        None
    }
}

impl Starts<'_> {
    /// The least length of a sentence of `symbols` that starts with the token, and the index that gives it.
    pub fn first_of(&self, symbols: &[Symbol]) -> Option<(usize, usize)> {
        let length_from = |(index, symbol): (usize, &Symbol)| {
            let own = match symbol {
                Symbol::Token(token) => (*token == self.token).then_some(1),
                _ => self.best[symbol.callee()?].map(|best| best.0),
            };
            Some((
                sum(own?, self.search.shortest.length(&symbols[index + 1..])).min(NEVER - 1),
                index,
            ))
        };
        self.search
            .sets
            .firsts
            .leading(symbols)
            .iter()
            .enumerate()
            .filter_map(length_from)
            .min()
    }

    /// The places that the token comes through, from `symbols` down.
    pub fn descent(&self, symbols: &[Symbol]) -> Vec<Position> {
        let below = |symbol: &Symbol| Some(self.best[symbol.callee()?]?.1);
        let first = self
            .first_of(symbols)
            .and_then(|(_, index)| below(&symbols[index]));
        std::iter::successors(first, |position| {
            below(&position.production(self.search.bnf).symbols[position.index])
        })
        .collect()
    }

    /// Appends that sentence of `symbols`, or nothing if there is none.
    pub fn write(&self, symbols: &[Symbol], tokens: &mut Vec<TokenId>, limit: usize) {
        let Some((_, index)) = self.first_of(symbols) else {
            return;
        };
        tokens.push(self.token);
        for position in self.descent(symbols).into_iter().rev() {
            self.search.shortest.write(
                &position.production(self.search.bnf).symbols[position.index + 1..],
                tokens,
                limit,
            );
        }
        self.search
            .shortest
            .write(&symbols[index + 1..], tokens, limit);
    }
}
