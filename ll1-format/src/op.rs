//! The instructions of the table engine. Each names the instruction that comes next.
//!
//! The first group of instructions parses. The rest only build the tree, and a parser that builds
//! none goes straight on to `next`.
//!
//! Usually a node holds all that its rule's call has matched. After left factoring it may hold only
//! a part, because the rule that it stands for was substituted into another. Such a call keeps a
//! stack of *slots*: for each value that has not been consumed, the place where that value starts.

use crate::{Address, AlternativeId, LabelId, Level, TokenId};
use core::fmt;

/// What an instruction does. The constructor of the same name in [`Op`] explains each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Code(u8);

impl Code {
    pub const FAIL: Code = Code(0);
    pub const SHIFT: Code = Code(1);
    pub const CHOOSE: Code = Code(2);
    pub const CALL: Code = Code(3);
    pub const TAIL_CALL: Code = Code(4);
    pub const RETURN: Code = Code(5);
    pub const GUARD: Code = Code(6);
    pub const FORBID: Code = Code(7);
    pub const CLOSE: Code = Code(8);
    pub const CLOSE_AND_RETURN: Code = Code(9);
    pub const OPEN_SLOT: Code = Code(10);
    pub const JOIN_SLOTS: Code = Code(11);
    pub const CLOSE_SLOT: Code = Code(12);
    pub const DROP_SLOT: Code = Code(13);
    pub const FORK: Code = Code(14);
    pub const SKIP: Code = Code(15);
    pub const LABEL_TOKEN: Code = Code(16);
    pub const LABEL_NODE: Code = Code(17);
    pub const HOLD: Code = Code(18);
    pub const BIND: Code = Code(19);
    pub const RELEASE: Code = Code(20);
}

/// An instruction. From the lowest bits up, it holds the code (8 bits), a small operand (8 bits),
/// a first and a second operand (16 bits each), and the address of the next instruction (16 bits).
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Op(pub u64);

/// The instructions that parse.
impl Op {
    /// No sentence goes on this way.
    pub const FAIL: Op = Op::new(Code::FAIL, 0, 0, 0, Address::FAIL);
    /// Goes on after the innermost open call.
    pub const RETURN: Op = Op::new(Code::RETURN, 0, 0, 0, Address::FAIL);

    /// Matches a token. After the end of the input, `next` is [`Address::FAIL`].
    pub const fn shift(token: TokenId, next: Address) -> Op {
        Op::new(Code::SHIFT, 0, token.0, 0, next)
    }

    /// Looks up the token that is `distance` places ahead in the row that starts at the cell `row`.
    /// A token that has no cell there leads to `otherwise`.
    ///
    /// If `distance` is not 0, a cell leads to another such instruction or to a single fork, and
    /// `otherwise` leads to the forks of all rivals.
    pub const fn choose(distance: u8, row: u32, otherwise: Address) -> Op {
        let low_half = row as u16;
        let high_half = (row >> 16) as u16;
        Op::new(Code::CHOOSE, distance, low_half, high_half, otherwise)
    }

    /// One way to go where the next token does not decide: the production with the index
    /// `alternative`, which starts at `target`. `next` is the fork of the next rival, if any.
    pub const fn fork(alternative: u16, target: Address, next: Address) -> Op {
        Op::new(Code::FORK, 0, target.0, alternative, next)
    }

    /// In a lookahead automaton, passes all tokens up to the `closer` that matches the opening
    /// bracket which has just been read.
    pub const fn skip(closer: TokenId, next: Address) -> Op {
        Op::new(Code::SKIP, 0, closer.0, 0, next)
    }

    /// Calls a rule, which may take operators of `level` and up. A call that `nests` counts towards
    /// `#[max_depth]`.
    pub const fn call(callee: Address, level: Level, nests: bool, next: Address) -> Op {
        Op::new(Code::CALL, nests as u8, callee.0, level, next)
    }

    /// A call after which only the tree remains to be built. Without a tree it is a jump.
    pub const fn tail_call(callee: Address, next: Address) -> Op {
        Op::new(Code::TAIL_CALL, 0, callee.0, 0, next)
    }

    /// Stands before an operator of `level`. If the loop `has_minimum`, and the operator binds too
    /// weakly for the open call, then the loop ends at `exit`.
    pub const fn guard(level: Level, has_minimum: bool, exit: Address, next: Address) -> Op {
        Op::new(Code::GUARD, has_minimum as u8, exit.0, level, next)
    }

    /// Forbids the next operator to have `level`.
    pub const fn forbid(level: Level, next: Address) -> Op {
        Op::new(Code::FORBID, 0, 0, level, next)
    }

    const fn new(code: Code, small: u8, first: u16, second: u16, next: Address) -> Op {
        Op(code.0 as u64
            | (small as u64) << 8
            | (first as u64) << 16
            | (second as u64) << 32
            | (next.0 as u64) << 48)
    }
}

/// The instructions that build the tree. `slots_above` names a slot by how many lie above it.
impl Op {
    /// Makes a node of all that the open call has matched.
    pub const fn close(node: AlternativeId, next: Address) -> Op {
        Op::new(Code::CLOSE, 0, node.0, 0, next)
    }

    /// Does what [`Op::close`] and then [`Op::RETURN`] do.
    pub const fn close_and_return(node: AlternativeId) -> Op {
        Op::new(Code::CLOSE_AND_RETURN, 0, node.0, 0, Address::FAIL)
    }

    /// Pushes a slot for the value that starts here.
    pub const fn open_slot(next: Address) -> Op {
        Op::new(Code::OPEN_SLOT, 0, 0, 0, next)
    }

    /// Replaces `count` slots with one. If `count` is 0, that inserts an empty slot.
    pub const fn join_slots(count: u16, slots_above: u16, next: Address) -> Op {
        Op::new(Code::JOIN_SLOTS, 0, count, slots_above, next)
    }

    /// Makes a node of what a slot holds.
    pub const fn close_slot(node: AlternativeId, slots_above: u16, next: Address) -> Op {
        Op::new(Code::CLOSE_SLOT, 0, node.0, slots_above, next)
    }

    /// Pops the last slot of a call.
    pub const fn drop_slot(next: Address) -> Op {
        Op::new(Code::DROP_SLOT, 0, 0, 0, next)
    }

    /// Records `label` for the token that has just been shifted.
    pub const fn label_token(label: LabelId, next: Address) -> Op {
        Op::new(Code::LABEL_TOKEN, 0, label.0, 0, next)
    }

    /// Records `label` for the node that a call has just made.
    pub const fn label_node(label: LabelId, next: Address) -> Op {
        Op::new(Code::LABEL_NODE, 0, label.0, 0, next)
    }

    /// Holds the only child in a slot, whose bindings were not known when it was read. The child
    /// starts with no names, and gets them from [`Op::bind`].
    pub const fn hold(slots_above: u16, next: Address) -> Op {
        Op::new(Code::HOLD, 0, 0, slots_above, next)
    }

    /// Adds `label` to each held child in a slot.
    pub const fn bind(label: LabelId, slots_above: u16, next: Address) -> Op {
        Op::new(Code::BIND, 0, label.0, slots_above, next)
    }

    /// Stops holding the children in a slot, so that they get no further names.
    pub const fn release(slots_above: u16, next: Address) -> Op {
        Op::new(Code::RELEASE, 0, 0, slots_above, next)
    }
}

/// Defines the methods that read an operand under the name that it has in the constructors.
macro_rules! operands {
    ($($name:ident: $ty:ty = |$bits:ident| $value:expr;)*) => {
        impl Op {
            $(#[inline(always)]
            pub const fn $name(self) -> $ty {
                let $bits = self.0;
                $value
            })*
        }
    };
}

operands! {
    code: Code = |bits| Code(bits as u8);
    next: Address = |bits| Address((bits >> 48) as u16);

    // The small operand.
    distance: usize = |bits| (bits >> 8) as u8 as usize;
    nesting: u32 = |bits| (bits >> 8) as u8 as u32;
    has_minimum: bool = |bits| (bits >> 8) as u8 != 0;

    // The first operand.
    token: TokenId = |bits| TokenId((bits >> 16) as u16);
    callee: Address = |bits| Address((bits >> 16) as u16);
    exit: Address = |bits| Address((bits >> 16) as u16);
    target: Address = |bits| Address((bits >> 16) as u16);
    node: AlternativeId = |bits| AlternativeId((bits >> 16) as u16);
    label: LabelId = |bits| LabelId((bits >> 16) as u16);
    slot_count: usize = |bits| (bits >> 16) as u16 as usize;

    // The second operand.
    level: Level = |bits| (bits >> 32) as u16;
    alternative: u16 = |bits| (bits >> 32) as u16;
    slots_above: usize = |bits| (bits >> 32) as u16 as usize;

    // A row takes both operands.
    row: usize = |bits| (bits >> 16) as u32 as usize;

    // One comparison tests both the code and that the distance is 0.
    chooses_on_next: bool = |bits| bits as u16 == Code::CHOOSE.0 as u16;
}

impl Op {
    /// Whether the instruction matters only to a tree, so that a parser which builds none goes straight on to the next.
    #[inline(always)]
    pub fn only_builds_tree(self) -> bool {
        !matches!(
            self.code(),
            Code::FAIL
                | Code::SHIFT
                | Code::CHOOSE
                | Code::CALL
                | Code::TAIL_CALL
                | Code::RETURN
                | Code::CLOSE_AND_RETURN
                | Code::GUARD
                | Code::FORBID
                | Code::FORK
                | Code::SKIP
        )
    }
}

/// Prints one line of a listing. The cells of a row are not part of the instruction.
impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let node = self.node().0;
        let label = self.label().0;
        let level = self.level();
        let above = self.slots_above();
        match self.code() {
            Code::SHIFT => write!(f, "shift {}", self.token().0),
            Code::CHOOSE => write!(f, "choose on token {}, else", self.distance() + 1),
            Code::FORK => {
                let alternative = self.alternative();
                write!(f, "fork to @{} as {alternative}, or", self.target().0)
            }
            Code::SKIP => write!(f, "skip to {}", self.token().0),
            Code::CALL => {
                let nests = if self.nesting() > 0 { ", nesting" } else { "" };
                write!(f, "call @{} at level {level}{nests}", self.callee().0)
            }
            Code::TAIL_CALL => write!(f, "tail call @{}", self.callee().0),
            Code::RETURN => return f.write_str("return"),
            Code::GUARD if self.has_minimum() => {
                write!(f, "guard level {level}, or exit @{}", self.exit().0)
            }
            Code::GUARD => write!(f, "guard level {level}"),
            Code::FORBID => write!(f, "forbid level {level}"),
            Code::CLOSE => write!(f, "close {node}"),
            Code::CLOSE_AND_RETURN => return write!(f, "close {node} and return"),
            Code::OPEN_SLOT => f.write_str("open slot"),
            Code::JOIN_SLOTS => write!(f, "join {} slots below {above}", self.slot_count()),
            Code::CLOSE_SLOT => write!(f, "close {node} below {above}"),
            Code::DROP_SLOT => f.write_str("drop slot"),
            Code::LABEL_TOKEN => write!(f, "label the token {label}"),
            Code::LABEL_NODE => write!(f, "label the node {label}"),
            Code::HOLD => write!(f, "hold below {above}"),
            Code::BIND => write!(f, "bind {label} below {above}"),
            Code::RELEASE => write!(f, "release below {above}"),
            _ => return f.write_str("fail"),
        }?;
        write!(f, " → @{}", self.next().0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operands_come_back_under_their_names() {
        let call = Op::call(Address(65_000), 513, true, Address(7));
        assert!(call.code() == Code::CALL && !call.chooses_on_next());
        assert_eq!(
            (call.callee(), call.level(), call.nesting(), call.next()),
            (Address(65_000), 513, 1, Address(7))
        );

        let choose = Op::choose(2, 70_000, Address(9));
        assert_eq!(
            (choose.distance(), choose.row(), choose.next()),
            (2, 70_000, Address(9))
        );
        assert!(!choose.chooses_on_next() && Op::choose(0, 70_000, Address(9)).chooses_on_next());

        let bind = Op::bind(LabelId(40_000), 300, Address(5));
        assert_eq!(
            (bind.label(), bind.slots_above(), bind.next()),
            (LabelId(40_000), 300, Address(5))
        );
        assert!(bind.only_builds_tree() && !call.only_builds_tree());
    }
}
