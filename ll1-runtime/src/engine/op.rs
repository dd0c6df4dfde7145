//! The instructions of the table engine. The macro's `program` stage writes this layout.

/// Instruction 0: no sentence goes on this way.
pub(crate) const FAIL: u8 = 0;
/// Match the token `a`.
pub(crate) const SHIFT: u8 = 1;
/// Look up the token `small` places ahead in the row that starts at cell `a | b << 16`. If it is
/// not there, go to `next`.
pub(crate) const CHOOSE: u8 = 2;
/// Call the rule at `a`, for operators of level `b` and up. `small` is 1 if it counts as nesting.
pub(crate) const CALL: u8 = 3;
/// A call after which only a node remains to be closed. Without a tree it is a jump.
pub(crate) const TAIL_CALL: u8 = 4;
pub(crate) const RETURN: u8 = 5;
/// An operator of level `b`. Go to `a` if it binds too weakly for this call, unless `small` is 0.
pub(crate) const GUARD: u8 = 6;
/// The next operator must not have level `b`.
pub(crate) const FORBID: u8 = 7;
/// Make all that this call has matched a node: alternative `b` of rule `a`.
pub(crate) const CLOSE: u8 = 8;
pub(crate) const CLOSE_AND_RETURN: u8 = 9;
/// In a factored rule a node may be only a part of the call. There each value has a slot: open one.
pub(crate) const OPEN_SLOT: u8 = 10;
/// Make the `a` slots below the top `small` into one.
pub(crate) const JOIN_SLOTS: u8 = 11;
/// Make the slot below the top `small` a node, as `CLOSE` does.
pub(crate) const CLOSE_SLOT: u8 = 12;
pub(crate) const DROP_SLOT: u8 = 13;

/// From the lowest bits: `code` and `small` of 8 bits, `a`, `b` and `next` of 16.
#[derive(Clone, Copy)]
pub(crate) struct Op(u64);

impl Op {
    #[inline(always)]
    pub fn code(self) -> u8 {
        self.0 as u8
    }
    /// Whether it is a `CHOOSE` on the very next token.
    #[inline(always)]
    pub fn chooses_on_next(self) -> bool {
        self.0 as u16 == u16::from(CHOOSE)
    }
    #[inline(always)]
    pub fn small(self) -> u8 {
        (self.0 >> 8) as u8
    }
    #[inline(always)]
    pub fn a(self) -> u16 {
        (self.0 >> 16) as u16
    }
    #[inline(always)]
    pub fn b(self) -> u16 {
        (self.0 >> 32) as u16
    }
    #[inline(always)]
    pub fn next(self) -> u16 {
        (self.0 >> 48) as u16
    }
}

impl crate::tables::Program {
    #[inline(always)]
    pub(crate) fn op(&self, at: u16) -> Op {
        Op(self.ops[usize::from(at)])
    }

    /// False only if no sentence has `second` right after `first`.
    #[inline(always)]
    pub(crate) fn may_follow(&self, first: u16, second: u16) -> bool {
        self.followers.get(usize::from(first)).is_none_or(|bits| bits >> (second % 64) & 1 != 0)
    }

    /// Where the decision `op` goes on `token`.
    #[inline(always)]
    pub(crate) fn choose(&self, op: Op, token: u16) -> u16 {
        let cell = 4 * ((op.0 >> 16) as u32 as usize + usize::from(token));
        match self.cells.0.get(cell..cell + 4) {
            Some(&[a, b, c, d]) if u16::from_le_bytes([a, b]) == token => u16::from_le_bytes([c, d]),
            _ => op.next(),
        }
    }
}
