//! What the levels of operators mean, for every way of running the tables.

use ll1_format::{Address, Code, Level, Op};

/// The level that a `#[nonassoc]` operator has just ruled out, if any.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Forbidden(Level);

impl Forbidden {
    #[inline(always)]
    pub fn new(level: Level) -> Self {
        Forbidden(level)
    }

    pub fn level(self) -> Level {
        self.0
    }

    /// Runs a `GUARD` or a `FORBID` inside a call for operators of the level `weakest` and up, and
    /// gives the next instruction.
    #[inline(always)]
    pub fn run(&mut self, op: Op, weakest: Level) -> Address {
        if op.code() == Code::FORBID {
            self.0 = op.level();
            op.next()
        } else if op.level() == core::mem::take(&mut self.0) {
            Address::FAIL
        } else if op.has_minimum() && op.level() < weakest {
            op.exit()
        } else {
            op.next()
        }
    }
}
