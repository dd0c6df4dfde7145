//! The tokens that can come second, after a given first token.
//!
//! Most decisions that one token leaves open are settled by two. In `s = "a" "b" | "a" "c";` the
//! second token after `"a"` is `"b"` for one production and `"c"` for the other.
//!
//! For each first token that is asked about, one pass over the nonterminals that can start with
//! it finds their second tokens, left corners first. Following parser stacks would take far longer.

use super::{Position, Sets, TokenSet};
use crate::grammar::{Bnf, NonterminalId, Symbol, TokenId};
use crate::graph;
use std::collections::{HashMap, HashSet};

/// Computes second tokens on demand, and remembers them. The grammar must not be left-recursive.
pub struct Seconds<'a> {
    bnf: &'a Bnf,
    sets: &'a Sets,
    /// For each nonterminal, the calls of it, as [`Sets::uses`] gives them.
    pub uses: Vec<Vec<Position>>,
    /// All nonterminals, each after its left corners.
    corners_first: Vec<NonterminalId>,
    /// A table for each first token that has been asked about.
    tables: HashMap<TokenId, Table>,
    /// The nonterminal that `contexts` was last computed for.
    contexts_owner: Option<NonterminalId>,
    contexts: Vec<Context>,
}

/// For one first token, an entry for each nonterminal. It is `None` if the nonterminal cannot
/// start with that token.
type Table = Vec<Option<AfterFirst>>;

/// What a nonterminal can do after it has read its first token.
#[derive(Clone)]
struct AfterFirst {
    /// The tokens that it can read next.
    tokens: TokenSet,
    /// Whether the first token can be all that it matches.
    can_end: bool,
}

/// A call, the rest of whose production can come right after a certain nonterminal.
struct Context {
    call: Position,
    /// FIRST of the symbols after the call.
    first_of_rest: TokenSet,
}

impl<'a> Seconds<'a> {
    pub fn new(bnf: &'a Bnf, sets: &'a Sets) -> Self {
        Seconds {
            bnf,
            sets,
            uses: sets.uses(bnf),
            corners_first: graph::components(&sets.firsts.left_corners).concat(),
            tables: HashMap::new(),
            contexts_owner: None,
            contexts: Vec::new(),
        }
    }

    /// The tokens that can come after `token`, if a production of `id` is chosen on `token`. The
    /// answer covers every caller of `id`.
    pub fn after(&mut self, id: NonterminalId, alternative: usize, token: TokenId) -> TokenSet {
        if !self.tables.contains_key(&token) {
            self.tables.insert(token, self.table_for(token));
        }
        let table = &self.tables[&token];

        let symbols = &self.bnf[id].productions[alternative].symbols;
        let mut seconds = TokenSet::new(self.sets.firsts.end);
        let can_end = self.add_seconds(symbols, token, table, &mut seconds);
        if can_end {
            seconds.add(&self.sets.follow[id]);
        }
        if !self.sets.firsts.is_nullable(symbols) {
            return seconds;
        }

        // The production can match nothing, and leave `token` to what comes after its nonterminal.
        if self.contexts_owner != Some(id) {
            self.contexts = self.contexts_of(id);
            self.contexts_owner = Some(id);
        }
        for context in &self.contexts {
            if !context.first_of_rest.contains(token) {
                continue;
            }
            let call = context.call;
            let rest = call.production(self.bnf).after(call.index);
            let can_end = self.add_seconds(rest, token, table, &mut seconds);
            if can_end {
                seconds.add(&self.sets.follow[call.nonterminal]);
            }
        }
        seconds
    }

    /// The contexts that can read the token after `id`: the calls of `id`, and the calls of each
    /// nonterminal that can end with `id`.
    fn contexts_of(&self, id: NonterminalId) -> Vec<Context> {
        let firsts = &self.sets.firsts;
        let mut contexts = Vec::new();
        let mut seen = HashSet::from([id]);
        let mut work = vec![id];
        while let Some(callee) = work.pop() {
            for &call in &self.uses[callee] {
                let rest = call.production(self.bnf).after(call.index);
                let first_of_rest = firsts.of(rest);
                if !first_of_rest.is_empty() {
                    contexts.push(Context {
                        call,
                        first_of_rest,
                    });
                }
                if firsts.is_nullable(rest) && seen.insert(call.nonterminal) {
                    work.push(call.nonterminal);
                }
            }
        }
        contexts
    }

    /// Works out what each nonterminal can do after it has begun with `token`.
    fn table_for(&self, token: TokenId) -> Table {
        let mut table: Table = vec![None; self.bnf.len()];
        for &id in &self.corners_first {
            if !self.sets.firsts.first[id].contains(token) {
                continue;
            }
            let mut tokens = TokenSet::new(self.sets.firsts.end);
            let mut can_end = false;
            for production in &self.bnf[id].productions {
                can_end |= self.add_seconds(&production.symbols, token, &table, &mut tokens);
            }
            table[id] = Some(AfterFirst { tokens, can_end });
        }
        table
    }

    /// Adds to `seconds` the tokens that `symbols` can read after they have begun with `token`,
    /// and tells whether `token` can be all that they match. `table` is the table of `token`, and
    /// already has the entries of the leading calls.
    fn add_seconds(
        &self,
        symbols: &[Symbol],
        token: TokenId,
        table: &Table,
        seconds: &mut TokenSet,
    ) -> bool {
        let firsts = &self.sets.firsts;
        let mut can_end = false;
        for (index, symbol) in firsts.leading(symbols).iter().enumerate() {
            let can_match_just_token = match symbol {
                Symbol::Token(written) => *written == token,
                Symbol::Call(call) => {
                    let Some(inside) = &table[call.callee] else {
                        continue;
                    };
                    seconds.add(&inside.tokens);
                    inside.can_end
                }
                Symbol::Step(_) => false,
            };
            if can_match_just_token {
                let rest = &symbols[index + 1..];
                seconds.add(&firsts.of(rest));
                can_end |= firsts.is_nullable(rest);
            }
        }
        can_end
    }
}
