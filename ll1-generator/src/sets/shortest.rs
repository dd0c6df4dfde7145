//! The shortest sentence of each nonterminal.
//!
//! This is Knuth's generalisation of Dijkstra's algorithm. A production enters a priority queue
//! once all the nonterminals that it calls have their lengths, and the first production of a
//! nonterminal to leave the queue is its shortest. Each production is queued at most once.
//!
//! For example, in `e = "(" e ")" | "x";` the production `"x"` is queued at once and gives `e` the
//! length 1. Only then is `"(" e ")"` queued, with the length 3, and it changes nothing.

use crate::collections::Queue;
use crate::grammar::{Bnf, NonterminalId, Symbol, TokenId};
use crate::ids::with_ids;

/// The length of symbols that derive no sentence. Real lengths saturate just below it.
pub const NEVER: usize = usize::MAX;

/// Adds two lengths, either of which may be [`NEVER`].
pub fn sum(a: usize, b: usize) -> usize {
    if a == NEVER || b == NEVER {
        NEVER
    } else {
        a.saturating_add(b).min(NEVER - 1)
    }
}

/// The shortest sentences of one grammar.
pub struct Shortest<'a> {
    bnf: &'a Bnf,
    /// For each nonterminal, the number of tokens in its shortest sentence, or [`NEVER`].
    pub lengths: Vec<usize>,
    /// For each nonterminal, the index of the production that derives its shortest sentence.
    best_alternatives: Vec<usize>,
}

/// A production that may give its nonterminal the shortest sentence.
#[derive(Clone, Copy)]
struct Contender {
    nonterminal: NonterminalId,
    alternative: usize,
    /// How many of its calls have no length yet. It is queued when none is left.
    calls_without_length: usize,
}

/// The order in which the tokens of a sentence are written.
#[derive(Clone, Copy)]
enum Direction {
    Forwards,
    Backwards,
}

impl Direction {
    /// Pushes `symbols` on the stack `work`, so that they come off it in this direction.
    fn push<'s>(self, symbols: &'s [Symbol], work: &mut Vec<&'s Symbol>) {
        match self {
            Direction::Forwards => work.extend(symbols.iter().rev()),
            Direction::Backwards => work.extend(symbols),
        }
    }
}

impl<'a> Shortest<'a> {
    pub fn new(bnf: &'a Bnf) -> Self {
        let mut shortest = Shortest {
            bnf,
            lengths: vec![NEVER; bnf.len()],
            best_alternatives: vec![0; bnf.len()],
        };
        let mut contenders: Vec<Contender> = Vec::new();
        // For each nonterminal, an index into `contenders` for each call of it.
        let mut callers: Vec<Vec<usize>> = vec![Vec::new(); bnf.len()];
        let mut queue = Queue::new();
        for (id, nonterminal) in with_ids(bnf) {
            for (alternative, production) in nonterminal.productions.iter().enumerate() {
                let mut contender = Contender {
                    nonterminal: id,
                    alternative,
                    calls_without_length: 0,
                };
                for callee in production.callees() {
                    callers[callee].push(contenders.len());
                    contender.calls_without_length += 1;
                }
                if contender.calls_without_length == 0 {
                    queue.push(shortest.length(&production.symbols), contender);
                }
                contenders.push(contender);
            }
        }

        while let Some((length, best)) = queue.pop() {
            let id = best.nonterminal;
            if shortest.lengths[id] != NEVER {
                continue;
            }
            shortest.lengths[id] = length;
            shortest.best_alternatives[id] = best.alternative;
            for &index in &callers[id] {
                let caller = &mut contenders[index];
                caller.calls_without_length -= 1;
                if caller.calls_without_length == 0 {
                    let production = &bnf[caller.nonterminal].productions[caller.alternative];
                    queue.push(shortest.length(&production.symbols), *caller);
                }
            }
        }
        shortest
    }

    /// The number of tokens in the shortest sentence of `symbols`, or [`NEVER`].
    pub fn length(&self, symbols: &[Symbol]) -> usize {
        let mut total = 0;
        for symbol in symbols {
            match symbol {
                Symbol::Token(_) => total = sum(total, 1),
                Symbol::Call(call) => total = sum(total, self.lengths[call.callee]),
                Symbol::Step(_) => {}
            }
        }
        total
    }

    /// Appends the shortest sentence of `symbols` to `tokens`, but stops when that holds `limit`
    /// tokens. A call that derives no sentence is passed over.
    pub fn write(&self, symbols: &[Symbol], tokens: &mut Vec<TokenId>, limit: usize) {
        self.write_in(Direction::Forwards, symbols, tokens, limit);
    }

    /// Appends the shortest sentence of `symbols` to `tokens`, from its last token to its first,
    /// but stops when that holds `limit` tokens.
    pub fn write_backwards(&self, symbols: &[Symbol], tokens: &mut Vec<TokenId>, limit: usize) {
        self.write_in(Direction::Backwards, symbols, tokens, limit);
    }

    fn write_in(
        &self,
        direction: Direction,
        symbols: &[Symbol],
        tokens: &mut Vec<TokenId>,
        limit: usize,
    ) {
        // The symbols that are still to be written, with the next one on top.
        let mut work: Vec<&Symbol> = Vec::new();
        direction.push(symbols, &mut work);
        while tokens.len() < limit {
            match work.pop() {
                None => break,
                Some(Symbol::Token(token)) => tokens.push(*token),
                Some(Symbol::Call(call)) => {
                    let length = self.lengths[call.callee];
                    if length != 0 && length != NEVER {
                        let best = self.best_alternatives[call.callee];
                        let production = &self.bnf[call.callee].productions[best];
                        direction.push(&production.symbols, &mut work);
                    }
                }
                Some(Symbol::Step(_)) => {}
            }
        }
    }
}
