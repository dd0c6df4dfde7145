//! Prints the tables, an instruction a line.

use super::Program;
use crate::grammar::{Bnf, Grammar, TokenId};
use ll1_format::{Address, Code};
use std::fmt::Write;

impl Program {
    /// The instructions that an entry leads to. `bnf` is the grammar after its rewrites.
    pub fn listing(&self, grammar: &Grammar<'_>, bnf: &Bnf) -> String {
        let mut lines: Vec<Option<String>> = vec![None; self.ops.len()];
        let mut work: Vec<Address> = self.entries.clone();
        while let Some(at) = work.pop() {
            if lines[at.index()].is_some() {
                continue;
            }
            let op = self.ops[at.index()];
            let mut line = format!("@{:<3} {op}", at.0);
            match op.code() {
                Code::SHIFT => {
                    _ = write!(
                        line,
                        "  ; {}",
                        grammar.token_text(TokenId(op.token().index()))
                    )
                }
                Code::CALL | Code::TAIL_CALL => work.push(op.callee()),
                Code::FORK => work.push(op.target()),
                Code::CHOOSE => {
                    for cell in self.row(op, grammar.end()) {
                        let _ = write!(
                            line,
                            "\n       {} → @{}",
                            grammar.token_text(cell.token),
                            cell.target.0
                        );
                        work.push(cell.target);
                    }
                }
                _ => {}
            }
            if let Some(rule) = self.rules.iter().position(|&start| start == Some(at)) {
                line = format!("{}:\n{line}", bnf[rule].origin.text);
            }
            work.extend((op.code() != Code::CLOSE_AND_RETURN).then_some(op.next()));
            lines[at.index()] = Some(line + "\n");
        }
        lines.into_iter().flatten().collect()
    }
}
