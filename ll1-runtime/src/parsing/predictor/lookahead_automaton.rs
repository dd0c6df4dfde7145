//! Runs a lookahead automaton: a finite automaton over the tokens ahead that rules out all rivals but one.
//!
//! Its states are `CHOOSE` instructions. It leads to a `FORK` that names the rival which is left, or it
//! gives up. At an opening bracket, a `SKIP` passes everything up to the matching closer unseen.

use ll1_format::{Code, Op, Tables, TokenId};

pub struct Outcome {
    /// The only alternative, or the only candidate, that can lead to a sentence.
    pub winner: Option<u16>,
    pub tokens_read: usize,
}

#[inline(always)]
pub fn run(tables: &Tables, first: Op, mut next_token: impl FnMut() -> TokenId) -> Outcome {
    let program = &tables.program;
    let mut tokens_read = 0;
    let mut read = || {
        tokens_read += 1;
        next_token()
    };
    let mut op = first;
    while op.code() == Code::CHOOSE {
        op = program.op(program.choose(op, read()));
        if op.code() == Code::SKIP {
            let is_closed = skip_to_closer(tables, op.token(), &mut read);
            op = if is_closed {
                program.op(op.next())
            } else {
                Op::FAIL
            };
        }
    }
    Outcome {
        winner: (op.code() == Code::FORK).then(|| op.alternative()),
        tokens_read,
    }
}

/// Reads up to the `closer` of a bracket that has just opened, and tells whether there is one.
#[inline(always)]
fn skip_to_closer(tables: &Tables, closer: TokenId, read: &mut impl FnMut() -> TokenId) -> bool {
    let mut depth = 1;
    while depth > 0 {
        let token = read();
        if token < tables.end() {
            depth +=
                usize::from(tables.program.skipped_brackets.get(token.index()) == closer.0 + 1);
            depth -= usize::from(token == closer);
        } else if !tables.is_ambiguous(token) {
            return false;
        }
    }
    true
}
