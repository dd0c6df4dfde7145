//! Copies of the precedence loops that admit every level.
//!
//! A precedence loop takes an operator only if that is as strong as the call of its rule demands.
//! Once a rule with operators has been substituted into another rule, there is no such call. So
//! the substituted productions end in an *unguarded* copy of the loop, which takes any operator.

use crate::grammar::{Bnf, NonterminalId, Production, Role, Symbol};
use crate::ids::{ids, next_id};

/// The unguarded copy of each precedence loop of a grammar.
pub struct UnguardedLoops {
    twins: Vec<Twins>,
}

/// A precedence loop and its copy.
struct Twins {
    guarded: NonterminalId,
    unguarded: NonterminalId,
}

impl UnguardedLoops {
    /// Appends an unguarded copy of each precedence loop to `bnf`.
    pub fn append_to(bnf: &mut Bnf) -> Self {
        let mut loops = UnguardedLoops { twins: Vec::new() };
        for id in ids(bnf) {
            if bnf[id].role != Role::Operators {
                continue;
            }
            loops.twins.push(Twins {
                guarded: id,
                unguarded: next_id(bnf),
            });
            let mut copy = bnf[id].clone();
            for production in &mut copy.productions {
                if let Some(guard) = &mut production.guard {
                    guard.has_minimum = false;
                }
                loops.redirect(production);
            }
            bnf.push(copy);
        }
        loops
    }

    /// Whether `id` is a precedence loop, and not the copy of one.
    pub fn is_guarded(&self, id: NonterminalId) -> bool {
        self.twins.iter().any(|twins| twins.guarded == id)
    }

    /// If `production` ends with a call of a precedence loop, makes it call the copy instead.
    pub fn redirect(&self, production: &mut Production) {
        let Some(Symbol::Call(call)) = production.symbols.last_mut() else {
            return;
        };
        if let Some(twins) = self.twins.iter().find(|twins| twins.guarded == call.callee) {
            call.callee = twins.unguarded;
        }
    }
}
