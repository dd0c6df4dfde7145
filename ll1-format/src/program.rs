//! The rules of a grammar, as instructions for the table engine. [`Op`] explains each instruction.

use crate::{Address, List, Op, Text, TokenId, U16s};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    /// The instructions, as the bits of an [`Op`].
    pub ops: List<u64>,
    /// The rows of all decisions, laid over one another. A cell is two numbers: a token, and the
    /// instruction that the token selects.
    pub cells: U16s,
    /// For each instruction, the fewest tokens that finish its rule.
    pub costs: U16s,
    /// For each token, the tokens that can follow it, each as its [`TokenId::folded_bit`].
    pub followers: List<u64>,
    /// A bit for each instruction of a rule with `#[lookahead]`. There the candidates of a word are rivals.
    pub contested: List<u8>,
    /// Whether some token or decision depends on the whole stack, so that a parser needs a predictor.
    pub needs_predictor: bool,
    /// Whether some decision may read ahead without limit. Then the candidates of a word are rivals in every rule.
    pub has_open_decision: bool,
    /// Whether a rival may be dropped, or ruled out, earlier than the engine's plain way would. That
    /// is so unless it matters to a contextual token whether some decision is still looking ahead.
    pub may_merge_rivals: bool,
    /// Whether the typed parser runs an action, evaluates an argument, or asks a condition that reads a state.
    pub runs_user_code: bool,
    /// The rules that have forks, each with the address after its last, in the order of those addresses.
    pub forking_rules: List<ForkingRule>,
    /// A bit for each instruction that comes right after an operator.
    pub after_operators: List<u8>,
    pub named_rules: List<NamedRule>,
    /// For each instruction, the first state of its lookahead automaton, or 0. The first fork of a
    /// decision can have one, and so can the instruction after a shift. The list may be empty.
    pub lookahead_starts: U16s,
    /// For each opening bracket that a lookahead automaton passes over, one more than its closer.
    /// Other tokens have 0. The list may be empty.
    pub skipped_brackets: U16s,
    pub max_depth: u32,
    /// The steps that rivals may take for each token.
    pub max_work: u32,
    /// The value of `#[max_stack]`. The default depends on the target, so the runtime has it.
    pub max_stack: Option<usize>,
}

/// A rule that has a `#[name]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedRule {
    pub start: Address,
    pub name: Text,
}

/// A rule with a decision that looks past the next token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForkingRule {
    pub end: Address,
    pub name: Text,
}

impl Program {
    /// The name of the rule that has the fork at `fork`.
    pub fn rule_of_fork(&self, fork: Address) -> Option<&str> {
        if fork == Address::FAIL {
            return None;
        }
        Some(&self.forking_rules.iter().find(|rule| fork < rule.end)?.name)
    }

    #[inline(always)]
    pub fn op(&self, at: Address) -> Op {
        crate::steps::count(1);
        Op(self.ops[at.index()])
    }

    /// The fewest tokens that finish the rule from the instruction `at`.
    #[inline(always)]
    pub fn cost(&self, at: Address) -> u32 {
        self.costs.get(at.index()).into()
    }

    #[inline]
    pub fn is_contested(&self, at: Address) -> bool {
        has_bit(&self.contested, at)
    }

    #[inline]
    pub fn is_after_operator(&self, at: Address) -> bool {
        has_bit(&self.after_operators, at)
    }

    /// False only if no sentence has `second` right after `first`.
    #[inline(always)]
    pub fn may_follow(&self, first: TokenId, second: TokenId) -> bool {
        self.followers
            .get(first.index())
            .is_none_or(|bits| bits & second.folded_bit() != 0)
    }

    /// Where the decision `op` goes on `token`.
    #[inline(always)]
    pub fn choose(&self, op: Op, token: TokenId) -> Address {
        let cell = 4 * (op.row() + token.index());
        match self.cells.0.get(cell..cell + 4) {
            Some(&[a, b, c, d]) if u16::from_le_bytes([a, b]) == token.0 => {
                Address(u16::from_le_bytes([c, d]))
            }
            _ => op.next(),
        }
    }
}

#[inline]
fn has_bit(bits: &[u8], at: Address) -> bool {
    bits.get(at.index() / 8)
        .is_some_and(|byte| (byte >> (at.index() % 8)) & 1 != 0)
}
