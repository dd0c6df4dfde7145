//! Encodes the productions and the sets that `GRAMMAR` shows.

use super::u16s;
use crate::display_grammar::DisplayGrammar;
use crate::grammar::Symbol;
use crate::sets::TokenSet;
use ll1_format::GrammarData;

/// The number that [`GrammarData`] gives to each symbol.
struct SymbolNumbers {
    terminal_count: usize,
    of_token: Vec<usize>,
    of_nonterminal: Vec<usize>,
}

pub fn grammar_data(grammar: &DisplayGrammar) -> GrammarData {
    let numbers = SymbolNumbers::new(grammar);
    let firsts = &grammar.sets.firsts;
    let mut names: Vec<&str> = grammar
        .terminals
        .iter()
        .map(|(_, name)| name.as_str())
        .collect();
    let mut productions: Vec<usize> = Vec::new();
    let mut sets: Vec<u8> = Vec::new();
    let mut rule_count = 0;
    for (id, name) in &grammar.nonterminals {
        let nonterminal = &grammar.bnf[*id];
        names.push(name);
        rule_count += usize::from(nonterminal.is_rule());
        for production in &nonterminal.productions {
            productions.push(numbers.of_nonterminal[*id]);
            productions.push(production.symbols.len());
            productions.extend(production.symbols.iter().map(|symbol| numbers.of(symbol)));
        }
        let mut first = numbers.bits(&firsts.first[*id]);
        if firsts.nullable[*id] {
            set_bit(&mut first, numbers.terminal_count);
        }
        sets.extend(first);
        sets.extend(numbers.bits(&grammar.sets.follow[*id]));
    }
    GrammarData {
        names: names.join("\n").into(),
        terminal_count: numbers.terminal_count,
        rule_count,
        productions: u16s(productions),
        sets: sets.into(),
    }
}

impl SymbolNumbers {
    fn new(grammar: &DisplayGrammar) -> Self {
        let terminal_count = grammar.terminals.len();
        let mut of_token = vec![terminal_count - 1; grammar.sets.firsts.end.0 + 1];
        for (index, (token, _)) in grammar.terminals.iter().enumerate() {
            of_token[*token] = index;
        }
        let mut of_nonterminal = vec![0; grammar.bnf.len()];
        for (index, (nonterminal, _)) in grammar.nonterminals.iter().enumerate() {
            of_nonterminal[*nonterminal] = terminal_count + index;
        }
        SymbolNumbers {
            terminal_count,
            of_token,
            of_nonterminal,
        }
    }

    fn of(&self, symbol: &Symbol) -> usize {
        match symbol {
            Symbol::Token(token) => self.of_token[*token],
            Symbol::Call(call) => self.of_nonterminal[call.callee],
            Symbol::Step(_) => unreachable!("a `DisplayGrammar` has no steps"),
        }
    }

    /// A bit for each terminal of `set`, with room for the bit of ε after them.
    fn bits(&self, set: &TokenSet) -> Vec<u8> {
        let mut bits = vec![0; self.terminal_count / 8 + 1];
        for token in set.tokens() {
            set_bit(&mut bits, self.of_token[token]);
        }
        bits
    }
}

fn set_bit(bits: &mut [u8], index: usize) {
    bits[index / 8] |= 1 << (index % 8);
}
