//! Finds which tokens can stand next to one another. Error recovery tries no edit that this rules out.

use crate::analysis::Analysis;
use crate::grammar::Symbol;
use crate::ids::ids;

/// For each token, the set of the tokens that can follow it, folded into one word.
pub fn followers(Analysis { bnf, sets, .. }: &Analysis) -> Vec<u64> {
    let mut followers: Vec<u64> = vec![0; sets.firsts.end.0];
    for id in ids(bnf).filter(|&id| sets.is_used[id]) {
        for production in &bnf[id].productions {
            // The tokens that can come after the symbol at hand.
            let mut next = sets.follow[id].folded();
            for symbol in production.symbols.iter().rev() {
                match symbol {
                    Symbol::Token(token) => {
                        followers[*token] |= next;
                        next = token.encoded().folded_bit();
                    }
                    Symbol::Call(call) => {
                        if !sets.firsts.nullable[call.callee] {
                            next = 0;
                        }
                        next |= sets.firsts.first[call.callee].folded();
                    }
                    Symbol::Step(_) => {}
                }
            }
        }
    }
    followers
}
