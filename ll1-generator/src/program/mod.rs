//! Turns the plan into a program: instructions for the runtime's table engine and the table parser.
//!
//! [`Op`] explains each instruction, and `assemble` writes them. The other modules work out what the
//! tools need to know besides. `tables` then encodes all of it in the format of `ll1-format`.

mod alternatives;
mod assemble;
mod followers;
mod instructions;
mod labels;
#[cfg(feature = "testing")]
mod listing;
mod lookahead_automata;
mod roles;
mod rows;

pub use alternatives::{Alternatives, WrittenAlternative};
pub use assemble::assemble;
pub use labels::{Labels, LateAction};
pub use lookahead_automata::may_merge_rivals;
use roles::Roles;
pub use rows::Cell;

use crate::grammar::TokenId;
use ll1_format::{Address, Op};

/// The instructions of a parser, and what is known about them.
#[derive(Default)]
pub struct Program {
    /// The instructions, indexed by [`Address`].
    pub ops: Vec<Op>,
    /// The rows of all decisions, laid over one another.
    pub cells: Vec<Option<Cell>>,
    /// For each instruction, the fewest tokens that finish its rule.
    pub costs: Vec<u16>,
    /// For each token, the set of the tokens that can follow it, folded into one word.
    pub followers: Vec<u64>,
    /// For each nonterminal, its first instruction if it is a rule in use.
    pub rules: Vec<Option<Address>>,
    /// For each start symbol, the instruction that calls it and then matches the end.
    pub entries: Vec<Address>,
    /// A bit for each instruction at which the candidates of a token are rivals.
    pub contested: Vec<u8>,
    /// A bit for each instruction that comes right after an operator.
    pub after_operators: Vec<u8>,
    pub roles: Roles,
    /// The alternatives that the nodes of a tree can stand for.
    pub alternatives: Alternatives,
    /// Which bindings take the children of those nodes.
    pub labels: Labels,
    /// For each instruction, the start of its lookahead automaton, or [`Address::FAIL`]. The first
    /// fork of a decision can have one, and so can the instruction after a shift. The list may be empty.
    pub lookahead_starts: Vec<Address>,
    /// For each opening bracket that a lookahead automaton passes over, its closer. The list is
    /// indexed by token, and may be empty.
    pub skipped_brackets: Vec<Option<TokenId>>,
    /// For each rule and each variable of its plan, the address that generated code gives to the
    /// predictor. For a call or a decision that is its own instruction. For a token or an action it is
    /// the instruction that comes next.
    pub addresses: Vec<Vec<Address>>,
}

impl Program {
    /// The cells of the decision `op`. `end` is the last token that can have one.
    fn row(&self, op: Op, end: TokenId) -> impl Iterator<Item = Cell> {
        let from_base = self.cells.iter().skip(op.row());
        // Rows lie over one another, so a cell for another token belongs to another row.
        (0..=end.0)
            .zip(from_base)
            .filter_map(|(token, cell)| cell.filter(|cell| cell.token.0 == token))
    }
}
