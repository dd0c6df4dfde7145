//! The instructions of the table engine. Each names the one that comes next.

use crate::{Address, AlternativeId, Level, TokenId};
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
}

/// From the lowest bits: the code and a small operand of 8 bits, then two operands and `next` of 16.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Op(pub u64);

impl Op {
    /// No sentence goes on this way.
    pub const FAIL: Op = Op::new(Code::FAIL, 0, 0, 0, Address::FAIL);
    pub const RETURN: Op = Op::new(Code::RETURN, 0, 0, 0, Address::FAIL);

    /// Matches a token. After the end of the input, `next` is [`Address::FAIL`].
    pub const fn shift(token: TokenId, next: Address) -> Op {
        Op::new(Code::SHIFT, 0, token.0, 0, next)
    }

    /// Looks up the token `distance` places ahead in the row that starts at the cell `row`. Past the next
    /// token, a cell leads to another such look or to a lone fork, and `otherwise` to the forks of all rivals.
    pub const fn choose(distance: u8, row: u32, otherwise: Address) -> Op {
        Op::new(
            Code::CHOOSE,
            distance,
            row as u16,
            (row >> 16) as u16,
            otherwise,
        )
    }

    /// One way to go where the next token does not decide. `next` is the fork of the next rival, if any.
    pub const fn fork(alternative: u16, target: Address, next: Address) -> Op {
        Op::new(Code::FORK, 0, target.0, alternative, next)
    }

    /// In a skim, passes all up to the `closer` of the token that has just been read.
    pub const fn skip(closer: TokenId, next: Address) -> Op {
        Op::new(Code::SKIP, 0, closer.0, 0, next)
    }

    /// Calls a rule, for operators of `level` and up. If it `nests`, it counts towards `#[max_depth]`.
    pub const fn call(callee: Address, level: Level, nests: bool, next: Address) -> Op {
        Op::new(Code::CALL, nests as u8, callee.0, level, next)
    }

    /// A call after which only a node remains to be closed. Without a tree it is a jump.
    pub const fn tail_call(callee: Address, next: Address) -> Op {
        Op::new(Code::TAIL_CALL, 0, callee.0, 0, next)
    }

    /// Stands before an operator. If it `has_minimum` and binds too weakly for its call, the loop ends
    /// at `exit`.
    pub const fn guard(level: Level, has_minimum: bool, exit: Address, next: Address) -> Op {
        Op::new(Code::GUARD, has_minimum as u8, exit.0, level, next)
    }

    /// The next operator must not have `level`.
    pub const fn forbid(level: Level, next: Address) -> Op {
        Op::new(Code::FORBID, 0, 0, level, next)
    }

    /// Makes all that this call has matched a node.
    pub const fn close(form: AlternativeId, next: Address) -> Op {
        Op::new(Code::CLOSE, 0, form.0, 0, next)
    }

    pub const fn close_and_return(form: AlternativeId) -> Op {
        Op::new(Code::CLOSE_AND_RETURN, 0, form.0, 0, Address::FAIL)
    }

    /// In a factored rule a node may be only a part of the call. There each value has a slot: opens one.
    pub const fn open_slot(next: Address) -> Op {
        Op::new(Code::OPEN_SLOT, 0, 0, 0, next)
    }

    /// Makes `count` slots into one.
    pub const fn join_slots(count: u16, slots_above: u8, next: Address) -> Op {
        Op::new(Code::JOIN_SLOTS, slots_above, count, 0, next)
    }

    /// Makes a slot a node.
    pub const fn close_slot(form: AlternativeId, slots_above: u8, next: Address) -> Op {
        Op::new(Code::CLOSE_SLOT, slots_above, form.0, 0, next)
    }

    pub const fn drop_slot(next: Address) -> Op {
        Op::new(Code::DROP_SLOT, 0, 0, 0, next)
    }

    const fn new(code: Code, small: u8, first: u16, second: u16, next: Address) -> Op {
        Op(code.0 as u64
            | (small as u64) << 8
            | (first as u64) << 16
            | (second as u64) << 32
            | (next.0 as u64) << 48)
    }
}

/// Gives each field the names that it has in the constructors.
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

    distance: usize = |bits| (bits >> 8) as u8 as usize;
    nesting: u32 = |bits| (bits >> 8) as u8 as u32;
    has_minimum: bool = |bits| (bits >> 8) as u8 != 0;
    slots_above: usize = |bits| (bits >> 8) as u8 as usize;

    token: TokenId = |bits| TokenId((bits >> 16) as u16);
    callee: Address = |bits| Address((bits >> 16) as u16);
    exit: Address = |bits| Address((bits >> 16) as u16);
    target: Address = |bits| Address((bits >> 16) as u16);
    form: AlternativeId = |bits| AlternativeId((bits >> 16) as u16);
    slot_count: usize = |bits| (bits >> 16) as u16 as usize;
    row: usize = |bits| (bits >> 16) as u32 as usize;

    level: Level = |bits| (bits >> 32) as u16;
    alternative: u16 = |bits| (bits >> 32) as u16;

    chooses_on_next: bool = |bits| bits as u16 == Code::CHOOSE.0 as u16;
}

/// One line of a listing. A row's cells are not part of the instruction.
impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (form, alternative) = (self.form().0, self.alternative());
        match self.code() {
            Code::SHIFT => write!(f, "shift {}", self.token().0),
            Code::CHOOSE => write!(f, "choose on token {}, else", self.distance() + 1),
            Code::CALL => {
                let nests = if self.nesting() > 0 { ", nesting" } else { "" };
                write!(
                    f,
                    "call @{} at level {}{nests}",
                    self.callee().0,
                    self.level()
                )
            }
            Code::TAIL_CALL => write!(f, "tail call @{}", self.callee().0),
            Code::RETURN => return f.write_str("return"),
            Code::GUARD if self.has_minimum() => {
                write!(
                    f,
                    "guard level {}, or exit @{}",
                    self.level(),
                    self.exit().0
                )
            }
            Code::GUARD => write!(f, "guard level {}", self.level()),
            Code::FORBID => write!(f, "forbid level {}", self.level()),
            Code::CLOSE => write!(f, "close {form}"),
            Code::CLOSE_AND_RETURN => return write!(f, "close {form} and return"),
            Code::OPEN_SLOT => f.write_str("open slot"),
            Code::JOIN_SLOTS => write!(
                f,
                "join {} slots below {}",
                self.slot_count(),
                self.slots_above()
            ),
            Code::CLOSE_SLOT => write!(f, "close {form} below {}", self.slots_above()),
            Code::FORK => write!(f, "fork to @{} as {alternative}, or", self.target().0),
            Code::DROP_SLOT => f.write_str("drop slot"),
            Code::SKIP => write!(f, "skip to {}", self.token().0),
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
    }
}
