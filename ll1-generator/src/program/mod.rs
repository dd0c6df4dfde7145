//! Turns the plan into instructions for the runtime's table engine. `ll1_format::Op` explains each.

mod alternatives;
mod assemble;
mod duties;
mod followers;
mod labels;
#[cfg(any(test, feature = "testing"))]
mod listing;
mod lookahead_automata;
mod rows;

pub use alternatives::{Alternatives, WrittenAlternative};
pub use assemble::assemble;
use duties::Duties;
pub use labels::{Labels, LateAction};
pub use lookahead_automata::may_merge_rivals;
pub use rows::Cell;

use crate::grammar::TokenId;
use ll1_format::{Address, Op};

/// The tables of a parser.
#[derive(Default)]
pub struct Program {
    pub ops: Vec<Op>,
    /// The rows of all decisions, laid over one another.
    pub cells: Vec<Option<Cell>>,
    /// For each instruction, the fewest tokens that finish its rule.
    pub costs: Vec<u16>,
    /// For each token, those that can follow it, folded into one word.
    pub followers: Vec<u64>,
    /// For each nonterminal, its first instruction if it is a rule in use.
    pub rules: Vec<Option<Address>>,
    /// For each start symbol, the instruction that calls it and then matches the end.
    pub entries: Vec<Address>,
    /// A bit for each instruction at which the candidates of a token are rivals.
    pub contested: Vec<u8>,
    /// A bit for each instruction that comes right after an operator.
    pub after_operators: Vec<u8>,
    pub duties: Duties,
    pub alternatives: Alternatives,
    pub labels: Labels,
    /// For the first fork of a decision, and for the instruction after a shift, the first state of its
    /// lookahead automaton. It is empty if the grammar has no such automata.
    pub lookahead_starts: Vec<Address>,
    /// For each opening bracket, the closer that a lookahead automaton passes on to. It may be empty.
    pub skipped_brackets: Vec<Option<TokenId>>,
    /// For each rule and each variable of its plan, the instruction that generated code names to the predictor: that of
    /// a call or a decision, and the one after a token or an action.
    pub addresses: Vec<Vec<Address>>,
}

impl Program {
    /// The targets of a decision that its row names.
    fn row(&self, op: Op, end: TokenId) -> impl Iterator<Item = Cell> {
        let cells = self.cells.iter().skip(op.row()).take(end.0 + 1).enumerate();
        cells.filter_map(|(token, cell)| cell.filter(|cell| cell.token.0 == token))
    }
}
