//! A grammar as a reader sees it: no steps, few helpers, and a name for everything.
//!
//! It is what `GRAMMAR` holds, and where the documentation of a rule gets its sets.

use crate::grammar::{Bnf, Grammar, NonterminalId, Role, Symbol, TokenId};
use crate::ids::ids;
use crate::report::{quoted, visible};
use crate::sets::{Roots, Sets};
use std::collections::HashSet;

/// A helper with one production is written in place, unless that is longer than this.
const LONGEST_INLINE: usize = 24;

pub struct DisplayGrammar {
    pub bnf: Bnf,
    pub sets: Sets,
    /// The tokens that are not skipped, and the end of the input.
    pub terminals: Vec<(TokenId, String)>,
    /// The rules, then the helpers.
    pub nonterminals: Vec<(NonterminalId, String)>,
}

impl DisplayGrammar {
    pub fn new(grammar: &Grammar<'_>, bnf: &Bnf, roots: &Roots) -> Self {
        let mut inliner = Inliner {
            bnf,
            known: vec![None; bnf.len()],
        };
        let mut plain = bnf.clone();
        for production in plain
            .iter_mut()
            .flat_map(|nonterminal| &mut nonterminal.productions)
        {
            production.symbols = inliner.flatten(&production.symbols, 0);
        }
        let sets = Sets::new(&plain, roots);
        let nonterminals = name_nonterminals(&plain, &sets);
        let token_names = grammar
            .tokens
            .iter()
            .filter_map(|token| Some(&token.name.as_ref()?.text));
        let taken: HashSet<&String> = nonterminals
            .iter()
            .map(|named| &named.1)
            .chain(token_names)
            .collect();
        let name = |id: TokenId| match (grammar.tokens[id].literal(), &grammar.tokens[id].name) {
            (Some(literal), None) => {
                let bare = visible(literal);
                let is_plain = bare.as_bytes() == literal
                    && !bare.contains(' ')
                    && !matches!(bare.as_str(), "$" | "ε" | "|");
                if is_plain && !taken.contains(&bare) {
                    bare
                } else {
                    quoted(literal).replace(' ', "␣")
                }
            }
            _ => grammar.tokens[id].text(),
        };
        let tokens = ids(&grammar.tokens).filter(|&id| !grammar.tokens[id].is_skip);
        let terminals = tokens
            .map(|id| (id, name(id)))
            .chain([(grammar.end(), "$".into())])
            .collect();
        DisplayGrammar {
            bnf: plain,
            sets,
            terminals,
            nonterminals,
        }
    }
}

struct Inliner<'a> {
    bnf: &'a Bnf,
    known: Vec<Option<Vec<Symbol>>>,
}

impl Inliner<'_> {
    fn flatten(&mut self, symbols: &[Symbol], depth: usize) -> Vec<Symbol> {
        let mut flat = Vec::new();
        for symbol in symbols {
            match symbol {
                Symbol::Token(_) => flat.push(symbol.clone()),
                Symbol::Call(call) => flat.extend(self.in_place_of(call.callee, depth)),
                Symbol::Step(_) => {}
            }
        }
        flat
    }

    fn in_place_of(&mut self, id: NonterminalId, depth: usize) -> Vec<Symbol> {
        let (nonterminal, call) = (&self.bnf[id], vec![Symbol::call(id)]);
        if nonterminal.is_rule()
            || nonterminal.productions.len() != 1
            || depth > crate::limits::DECISION_NESTING
        {
            return call;
        }
        if self.known[id].is_none() {
            self.known[id] = Some(call);
            let flat = self.flatten(&nonterminal.productions[0].symbols, depth + 1);
            if flat.len() <= LONGEST_INLINE {
                self.known[id] = Some(flat);
            }
        }
        self.known[id].clone().unwrap_or_default()
    }
}

/// What a rewrite added is `A'`, as in the book. A group or a repetition in `A` is `A.1`.
fn name_nonterminals(bnf: &Bnf, sets: &Sets) -> Vec<(NonterminalId, String)> {
    let mut shown: Vec<NonterminalId> = ids(bnf).filter(|&id| sets.is_live[id]).collect();
    shown.sort_by_key(|&id| {
        if bnf[id].is_rule() {
            0
        } else {
            1 + bnf[id].owner.0
        }
    });
    let mut counts = vec![[0; 2]; bnf.len()];
    let name = |id: NonterminalId| {
        let rule = bnf[bnf[id].owner]
            .origin
            .text
            .replace(", ", ",")
            .replace(' ', "␣");
        let is_added = matches!(bnf[id].role, Role::Tail | Role::Operators | Role::Suffix);
        let count = &mut counts[bnf[id].owner][usize::from(is_added)];
        *count += usize::from(!bnf[id].is_rule());
        match *count {
            _ if bnf[id].is_rule() => (id, rule),
            1..=3 if is_added => (id, rule + &"'".repeat(*count)),
            _ => (
                id,
                format!("{rule}{}{count}", if is_added { "'" } else { "." }),
            ),
        }
    };
    shown.into_iter().map(name).collect()
}
