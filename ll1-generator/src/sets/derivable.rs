//! Finds the nonterminals that derive the empty string, and those that derive any sentence.
//!
//! Both questions have the same form: a nonterminal qualifies once one of its productions calls
//! only nonterminals that qualify. Each production counts its calls that are still in doubt, and a
//! nonterminal that qualifies lowers the counts of its callers. So each call is visited twice.
//!
//! For example, in `s = a a; a = "x" | ();` the empty production makes `a` nullable at once. That
//! takes the count of `a a` from 2 to 0, so `s` is nullable too.

use crate::grammar::{Bnf, NonterminalId, Production, Symbol};
use crate::ids::with_ids;

/// For each nonterminal, whether it derives the empty string.
pub fn find_nullable(bnf: &Bnf) -> Vec<bool> {
    find_deriving(bnf, has_no_token)
}

/// For each nonterminal, whether it derives any sentence. `a = "x" a;` derives none.
pub fn find_productive(bnf: &Bnf) -> Vec<bool> {
    find_deriving(bnf, |_| true)
}

fn has_no_token(production: &Production) -> bool {
    let is_token = |symbol: &Symbol| matches!(symbol, Symbol::Token(_));
    !production.symbols.iter().any(is_token)
}

/// A production that is waiting for its callees to qualify.
struct Waiting {
    nonterminal: NonterminalId,
    calls_in_doubt: usize,
}

/// For each nonterminal, whether it derives a sentence by the productions that `is_allowed` admits.
fn find_deriving(bnf: &Bnf, is_allowed: fn(&Production) -> bool) -> Vec<bool> {
    let mut waiting: Vec<Waiting> = Vec::new();
    // For each nonterminal, an index into `waiting` for each call of it.
    let mut callers: Vec<Vec<usize>> = vec![Vec::new(); bnf.len()];
    // The nonterminals that qualify, and whose callers have not been told yet.
    let mut work: Vec<NonterminalId> = Vec::new();
    for (id, nonterminal) in with_ids(bnf) {
        for production in &nonterminal.productions {
            if !is_allowed(production) {
                continue;
            }
            let mut calls_in_doubt = 0;
            for callee in production.callees() {
                callers[callee].push(waiting.len());
                calls_in_doubt += 1;
            }
            waiting.push(Waiting {
                nonterminal: id,
                calls_in_doubt,
            });
            if calls_in_doubt == 0 {
                work.push(id);
            }
        }
    }

    let mut qualifies = vec![false; bnf.len()];
    while let Some(id) = work.pop() {
        if qualifies[id] {
            continue;
        }
        qualifies[id] = true;
        for &index in &callers[id] {
            let caller = &mut waiting[index];
            caller.calls_in_doubt -= 1;
            if caller.calls_in_doubt == 0 {
                work.push(caller.nonterminal);
            }
        }
    }
    qualifies
}
