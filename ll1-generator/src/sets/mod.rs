//! Nullable, FIRST, FOLLOW and SELECT, each in one pass over the grammar.

mod second;
pub mod shortest;
mod token_set;

pub use second::Seconds;
pub use token_set::TokenSet;

use crate::grammar::{
    Bnf, Call, NonterminalId, Operand, Production, Role, Symbol, TokenId, call_graph,
};
use crate::graph;
use crate::ids::Id;
use crate::ids::{ids, with_ids};

/// Where derivations begin.
#[derive(Clone)]
pub struct Roots {
    pub starts: Vec<NonterminalId>,
    /// Rules that no start symbol uses. They are checked, but add nothing to the sets of the others.
    pub unused: Vec<NonterminalId>,
    pub end: TokenId,
}

impl Roots {
    pub fn new(bnf: &Bnf, starts: &[NonterminalId], end: TokenId) -> Self {
        let is_used = graph::reachable(&call_graph(bnf), starts.iter().copied());
        let unused = ids(bnf)
            .filter(|&id| bnf[id].is_rule() && !is_used[id])
            .collect();
        Roots {
            starts: starts.to_vec(),
            unused,
            end,
        }
    }
}

/// What can begin each nonterminal.
pub struct Firsts {
    pub end: TokenId,
    pub nullable: Vec<bool>,
    pub first: Vec<TokenSet>,
    /// For each nonterminal, those that it can call before it reads a token.
    pub left_corners: Vec<Vec<NonterminalId>>,
}

impl Firsts {
    pub fn new(bnf: &Bnf, end: TokenId) -> Self {
        let nullable = derives(bnf, false);
        let mut first = vec![TokenSet::new(end); bnf.len()];
        let mut left_corners = vec![Vec::new(); bnf.len()];
        for (id, nonterminal) in with_ids(bnf) {
            for symbol in nonterminal
                .productions
                .iter()
                .flat_map(|production| leading(&production.symbols, &nullable))
            {
                match symbol {
                    Symbol::Token(token) => first[id].insert(*token),
                    _ => left_corners[id].extend(symbol.callee()),
                }
            }
        }
        propagate(&mut first, &left_corners);
        Firsts {
            end,
            nullable,
            first,
            left_corners,
        }
    }

    pub fn is_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols
            .iter()
            .all(|symbol| is_nullable(symbol, &self.nullable))
    }

    pub fn leading<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        leading(symbols, &self.nullable)
    }

    /// The tokens that start only such operators of the called rule as are weaker than `level`.
    fn operators_below(&self, bnf: &Bnf, call: &Call, level: u16) -> TokenSet {
        let mut sides = [TokenSet::new(self.end), TokenSet::new(self.end)];
        let loops = bnf
            .iter()
            .filter(|it| it.role == Role::Operators && it.owner == call.callee);
        for production in loops.flat_map(|it| &it.productions) {
            sides[usize::from(production.guard.is_some_and(|guard| guard.level >= level))]
                .add(&self.of(&production.symbols));
        }
        sides[0].without(&sides[1])
    }

    pub fn of(&self, symbols: &[Symbol]) -> TokenSet {
        let mut set = TokenSet::new(self.end);
        for symbol in self.leading(symbols) {
            match symbol {
                Symbol::Token(token) => set.insert(*token),
                Symbol::Call(call) => _ = set.add(&self.first[call.callee]),
                Symbol::Step(_) => {}
            }
        }
        set
    }
}

pub struct Sets {
    pub firsts: Firsts,
    pub follow: Vec<TokenSet>,
    /// Whether a start symbol leads to each nonterminal.
    pub is_used: Vec<bool>,
    /// Whether any root does. A rewrite leaves some nonterminals behind.
    pub is_live: Vec<bool>,
}

impl Sets {
    pub fn new(bnf: &Bnf, roots: &Roots) -> Self {
        let calls = call_graph(bnf);
        let mut sets = Sets {
            firsts: Firsts::new(bnf, roots.end),
            follow: Vec::new(),
            is_used: graph::reachable(&calls, roots.starts.iter().copied()),
            is_live: graph::reachable(&calls, roots.starts.iter().chain(&roots.unused).copied()),
        };
        let mut follow = vec![TokenSet::new(roots.end); bnf.len()];
        let mut inherits = vec![Vec::new(); bnf.len()];
        roots
            .starts
            .iter()
            .for_each(|&start| follow[start].insert(roots.end));
        // A call with a level leaves some operators to its caller, so those do not count as following it.
        let mut masked: Vec<(usize, NonterminalId, TokenSet)> = Vec::new();
        for (callee, uses) in sets.uses(bnf).into_iter().enumerate() {
            for position in uses {
                let (production, firsts) = (position.production(bnf), &sets.firsts);
                let rest = production.after(position.index);
                match &production.symbols[position.index] {
                    Symbol::Call(call)
                        if matches!(call.operand, Operand::Ending | Operand::Inner) =>
                    {
                        let weaker = firsts.operators_below(bnf, call, call.level);
                        let is_loop = |symbol: &Symbol| {
                            symbol
                                .callee()
                                .is_some_and(|id| bnf[id].role == Role::Operators)
                        };
                        let is_ending = call.operand == Operand::Ending;
                        let own = &rest[..rest
                            .iter()
                            .position(is_loop)
                            .filter(|_| is_ending)
                            .unwrap_or(rest.len())];
                        let left = if is_ending {
                            firsts.operators_below(bnf, call, u16::MAX)
                        } else {
                            weaker.clone()
                        };
                        follow[callee].add(&firsts.of(own).without(&weaker));
                        follow[callee].add(&firsts.of(rest).without(&left));
                        masked.extend(firsts.is_nullable(rest).then_some((
                            callee,
                            position.nonterminal,
                            left,
                        )));
                    }
                    _ => {
                        follow[callee].add(&firsts.of(rest));
                        inherits[callee]
                            .extend(firsts.is_nullable(rest).then_some(position.nonterminal));
                    }
                }
            }
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            propagate(&mut follow, &inherits);
            for (callee, caller, mask) in &masked {
                let inherited = follow[*caller].without(mask);
                has_grown |= follow[*callee].add(&inherited);
            }
        }
        sets.follow = follow;
        sets
    }

    /// For each nonterminal, the calls of it that count towards its FOLLOW.
    pub fn uses(&self, bnf: &Bnf) -> Vec<Vec<Position>> {
        let mut uses = vec![Vec::new(); bnf.len()];
        for nonterminal in ids(bnf).filter(|&id| self.is_live[id]) {
            for (alternative, production) in bnf[nonterminal].productions.iter().enumerate() {
                for (index, symbol) in production.symbols.iter().enumerate() {
                    if let Some(callee) = symbol
                        .callee()
                        .filter(|&id| self.is_used[nonterminal] || !self.is_used[id])
                    {
                        uses[callee].push(Position {
                            nonterminal,
                            alternative,
                            index,
                        });
                    }
                }
            }
        }
        uses
    }

    /// The tokens that can come right after `token`.
    pub fn after_token(&self, bnf: &Bnf, token: TokenId) -> TokenSet {
        let mut after = TokenSet::new(self.firsts.end);
        for id in ids(bnf).filter(|&id| self.is_used[id]) {
            for production in &bnf[id].productions {
                for (index, symbol) in production.symbols.iter().enumerate() {
                    if matches!(symbol, Symbol::Token(own) if *own == token) {
                        after.add(&self.select_of(id, production.after(index)));
                    }
                }
            }
        }
        after
    }

    pub fn select(&self, nonterminal: NonterminalId, production: &Production) -> TokenSet {
        self.select_of(nonterminal, &production.symbols)
    }

    /// FIRST of `symbols`, which end a production of `nonterminal`, with its FOLLOW if they are nullable.
    pub fn select_of(&self, nonterminal: NonterminalId, symbols: &[Symbol]) -> TokenSet {
        let mut set = self.firsts.of(symbols);
        if self.firsts.is_nullable(symbols) {
            set.add(&self.follow[nonterminal]);
        }
        set
    }
}

/// A symbol's place in a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub nonterminal: NonterminalId,
    pub alternative: usize,
    pub index: usize,
}

impl Position {
    pub fn production(self, bnf: &Bnf) -> &Production {
        &bnf[self.nonterminal].productions[self.alternative]
    }
}

fn is_nullable(symbol: &Symbol, nullable: &[bool]) -> bool {
    match symbol {
        Symbol::Token(_) => false,
        Symbol::Call(call) => nullable[call.callee],
        Symbol::Step(_) => true,
    }
}

/// The symbols up to and with the first that is not nullable.
fn leading<'s>(symbols: &'s [Symbol], nullable: &[bool]) -> &'s [Symbol] {
    let solid = symbols
        .iter()
        .position(|symbol| !is_nullable(symbol, nullable));
    &symbols[..solid.map_or(symbols.len(), |index| index + 1)]
}

/// For each nonterminal, whether it derives a sentence; without `allows_tokens`, the empty one.
pub fn derives(bnf: &Bnf, allows_tokens: bool) -> Vec<bool> {
    // For each production, its nonterminal and how many of its calls are still in doubt.
    let mut waiting: Vec<(NonterminalId, usize)> = Vec::new();
    let (mut waiters, mut work) = (vec![Vec::new(); bnf.len()], Vec::new());
    for (id, nonterminal) in with_ids(bnf) {
        for production in &nonterminal.productions {
            if allows_tokens
                || !production
                    .symbols
                    .iter()
                    .any(|symbol| matches!(symbol, Symbol::Token(_)))
            {
                let mut count = 0;
                for callee in production.callees() {
                    waiters[callee].push(waiting.len());
                    count += 1;
                }
                waiting.push((id, count));
                work.extend((count == 0).then_some(id));
            }
        }
    }
    let mut found = vec![false; bnf.len()];
    while let Some(id) = work.pop() {
        if !std::mem::replace(&mut found[id], true) {
            for &production in &waiters[id] {
                waiting[production].1 -= 1;
                work.extend((waiting[production].1 == 0).then_some(waiting[production].0));
            }
        }
    }
    found
}

/// Adds to each set those of all that it leads to. The members of a cycle end up equal.
pub fn propagate<N: Id>(sets: &mut [TokenSet], edges: &[Vec<N>]) {
    for members in graph::components(edges) {
        let mut union = sets[members[0].index()].clone();
        for &member in &members {
            union.add(&sets[member.index()]);
            edges[member.index()]
                .iter()
                .for_each(|&target| _ = union.add(&sets[target.index()]));
        }
        members
            .iter()
            .for_each(|&member| sets[member.index()].clone_from(&union));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::with_grammar;

    #[test]
    fn follow_passes_through_what_is_nullable() {
        with_grammar(
            r#"pub s = a b "z"; a = "x" | (); b = "y" | ();"#,
            |grammar| {
                let sets = Sets::new(
                    &grammar.written,
                    &Roots::new(&grammar.written, &grammar.starts, grammar.end()),
                );
                let text = |set: &TokenSet| {
                    set.tokens()
                        .into_iter()
                        .map(|token| grammar.token_text(token))
                        .collect::<String>()
                };
                assert_eq!(sets.firsts.nullable, [false, true, true]);
                assert_eq!(
                    [text(&sets.firsts.first[0]), text(&sets.follow[1])],
                    [r#""z""x""y""#, r#""z""y""#]
                );
            },
        );
    }
}
