//! Prints a program with one instruction on each line, for tests and for reading.

use super::Program;
use crate::grammar::{Bnf, Grammar, TokenId};
use ll1_format::{Address, Code};

impl Program {
    /// The instructions that an entry leads to. `bnf` is the grammar after its rewrites.
    pub fn listing(&self, grammar: &Grammar<'_>, bnf: &Bnf) -> String {
        let mut listing = String::new();
        for at in self.reachable_addresses(grammar.end()) {
            if let Some(rule) = self.rules.iter().position(|&start| start == Some(at)) {
                listing += &format!("{}:\n", bnf[rule].origin.text);
            }
            let op = self.ops[at.index()];
            listing += &format!("@{:<3} {op}", at.0);
            if op.code() == Code::SHIFT {
                let token = grammar.token_text(TokenId(op.token().index()));
                listing += &format!("  ; {token}");
            }
            if op.code() == Code::CHOOSE {
                for cell in self.row(op, grammar.end()) {
                    let token = grammar.token_text(cell.token);
                    listing += &format!("\n       {token} → @{}", cell.target.0);
                }
            }
            listing.push('\n');
        }
        listing
    }

    /// The addresses that an entry leads to, in ascending order.
    fn reachable_addresses(&self, end: TokenId) -> impl Iterator<Item = Address> {
        let mut reached = std::collections::BTreeSet::new();
        let mut work = self.entries.clone();
        while let Some(at) = work.pop() {
            if !reached.insert(at) {
                continue;
            }
            let op = self.ops[at.index()];
            match op.code() {
                Code::CLOSE_AND_RETURN => continue,
                Code::CALL | Code::TAIL_CALL => work.push(op.callee()),
                Code::FORK => work.push(op.target()),
                Code::CHOOSE => work.extend(self.row(op, end).map(|cell| cell.target)),
                _ => {}
            }
            work.push(op.next());
        }
        reached.into_iter()
    }
}
