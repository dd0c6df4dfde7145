//! A grammar as a reader sees it: no steps, few helpers, and a name for everything.
//!
//! It is what `GRAMMAR` holds, and where the documentation of a rule gets its sets. A helper for a
//! group or a repetition in the rule `A` is called `A.1`, `A.2` and so on. A helper that a rewrite
//! added is called `A'`, as in the textbook.

use crate::grammar::{Bnf, Grammar, Nonterminal, NonterminalId, Role, Symbol, Token, TokenId};
use crate::ids::{ids, with_ids};
use crate::limits;
use crate::report::{quoted, visible};
use crate::sets::{Roots, Sets};
use std::collections::HashSet;

/// A helper with one production is written in place, unless it has more symbols than this.
const LONGEST_INLINE: usize = 24;
/// After `A'''` the names go on as `A'4`.
const MOST_PRIMES: usize = 3;

pub struct DisplayGrammar {
    /// The productions without steps, and with short helpers written in place. The nonterminals
    /// keep their ids.
    pub bnf: Bnf,
    /// The nullable nonterminals and the FIRST and FOLLOW sets of `bnf`.
    pub sets: Sets,
    /// The tokens that are not skipped, then the end of the input, each with its name.
    pub terminals: Vec<(TokenId, String)>,
    /// The rules, then the helpers that are still used, each with its name.
    pub nonterminals: Vec<(NonterminalId, String)>,
}

impl DisplayGrammar {
    /// The readable form of `bnf`, which is `grammar` either as written or after its rewrites.
    pub fn new(grammar: &Grammar<'_>, bnf: &Bnf, roots: &Roots) -> Self {
        let bnf = simplified(bnf);
        let sets = Sets::new(&bnf, roots);
        let nonterminals = name_nonterminals(&bnf, &sets);
        let terminals = name_terminals(grammar, &nonterminals);
        DisplayGrammar {
            bnf,
            sets,
            terminals,
            nonterminals,
        }
    }
}

/// A copy of `bnf` without steps, and with short helpers written in place.
fn simplified(bnf: &Bnf) -> Bnf {
    let mut inliner = Inliner {
        bnf,
        replacements: vec![None; bnf.len()],
    };
    let mut simplified = bnf.clone();
    for nonterminal in &mut simplified {
        for production in &mut nonterminal.productions {
            production.symbols = inliner.flatten(&production.symbols, 0);
        }
    }
    simplified
}

struct Inliner<'a> {
    bnf: &'a Bnf,
    /// For each helper that has been looked at, the symbols that replace a call of it.
    replacements: Vec<Option<Vec<Symbol>>>,
}

impl Inliner<'_> {
    /// `symbols` without steps, and with short helpers written in place. `depth` counts the helpers
    /// that are being written in place around them.
    fn flatten(&mut self, symbols: &[Symbol], depth: usize) -> Vec<Symbol> {
        let mut flat = Vec::new();
        for symbol in symbols {
            match symbol {
                Symbol::Token(_) => flat.push(symbol.clone()),
                Symbol::Call(call) => flat.extend(self.replacement_for(call.callee, depth)),
                Symbol::Step(_) => {}
            }
        }
        flat
    }

    /// What to show for a call of `id`: the symbols of a short helper, or else just the call.
    fn replacement_for(&mut self, id: NonterminalId, depth: usize) -> Vec<Symbol> {
        let nonterminal = &self.bnf[id];
        let call = vec![Symbol::call(id)];
        let can_inline = !nonterminal.is_rule() && nonterminal.productions.len() == 1;
        if !can_inline || depth > limits::DECISION_NESTING {
            return call;
        }
        if let Some(replacement) = &self.replacements[id] {
            return replacement.clone();
        }
        // If the helper leads back to itself, that inner use finds this entry and stays a call.
        self.replacements[id] = Some(call.clone());
        let flat = self.flatten(&nonterminal.productions[0].symbols, depth + 1);
        if flat.len() > LONGEST_INLINE {
            return call;
        }
        self.replacements[id] = Some(flat.clone());
        flat
    }
}

/// Names the nonterminals that are used: first the rules, then the helpers of each rule in turn.
fn name_nonterminals(bnf: &Bnf, sets: &Sets) -> Vec<(NonterminalId, String)> {
    let mut named = Vec::new();
    let mut helpers = Vec::new();
    for id in ids(bnf).filter(|&id| sets.is_live[id]) {
        if bnf[id].is_rule() {
            named.push((id, owner_name(bnf, id)));
        } else {
            helpers.push(id);
        }
    }

    helpers.sort_by_key(|&id| bnf[id].owner);
    let mut counts = vec![HelperCounts::default(); bnf.len()];
    for id in helpers {
        let helper = &bnf[id];
        let suffix = counts[helper.owner].next_suffix(helper);
        named.push((id, owner_name(bnf, id) + &suffix));
    }
    named
}

/// The name of the rule that `id` is or belongs to. It has no blanks, even for a use of a template.
fn owner_name(bnf: &Bnf, id: NonterminalId) -> String {
    let rule = &bnf[bnf[id].owner];
    rule.origin.text.replace(", ", ",").replace(' ', "␣")
}

/// How many helpers of one rule have been named.
#[derive(Clone, Default)]
struct HelperCounts {
    /// The helpers for groups, optional parts and repetitions.
    written: usize,
    added_by_rewrites: usize,
}

impl HelperCounts {
    /// Counts `helper`, and returns what its name has after the name of its rule.
    fn next_suffix(&mut self, helper: &Nonterminal) -> String {
        if !matches!(helper.role, Role::Tail | Role::Operators | Role::Suffix) {
            self.written += 1;
            return format!(".{}", self.written);
        }
        self.added_by_rewrites += 1;
        if self.added_by_rewrites <= MOST_PRIMES {
            "'".repeat(self.added_by_rewrites)
        } else {
            format!("'{}", self.added_by_rewrites)
        }
    }
}

/// Names the tokens that are not skipped, and the end of the input.
fn name_terminals(
    grammar: &Grammar<'_>,
    nonterminals: &[(NonterminalId, String)],
) -> Vec<(TokenId, String)> {
    let mut taken_names: HashSet<&str> = HashSet::new();
    for (_, name) in nonterminals {
        taken_names.insert(name);
    }
    for token in &grammar.tokens {
        if let Some(name) = &token.name {
            taken_names.insert(&name.text);
        }
    }

    let mut terminals = Vec::new();
    for (id, token) in with_ids(&grammar.tokens) {
        if !token.is_skip {
            terminals.push((id, terminal_name(token, &taken_names)));
        }
    }
    terminals.push((grammar.end(), "$".into()));
    terminals
}

/// A token's name, or else its literal. The literal has quotes only if it could be misread without.
fn terminal_name(token: &Token, taken_names: &HashSet<&str>) -> String {
    let literal = match token.literal() {
        Some(literal) if token.name.is_none() => literal,
        _ => return token.text(),
    };
    let bare = visible(literal);
    let has_escapes = bare.as_bytes() != literal;
    let is_notation = matches!(bare.as_str(), "$" | "ε" | "|");
    if has_escapes || is_notation || bare.contains(' ') || taken_names.contains(bare.as_str()) {
        return quoted(literal).replace(' ', "␣");
    }
    bare
}
