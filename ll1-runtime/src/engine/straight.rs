//! Runs the tables straight through an input, up to its first error.
//!
//! With no state to save and every token ahead at hand, it is several times as fast as feeding an
//! [`Engine`](super::Engine). It builds trees, and tells that an input needs no repair.

use super::op::{self, Op};
use crate::recovery::Leaf;
use crate::tables::Program;
use alloc::vec::Vec;

/// A place between two tokens.
#[derive(Clone, Copy)]
pub(crate) struct Between {
    /// The next significant leaf, and the leaf after the last one shifted.
    pub next_leaf: u32,
    pub shifted_end: u32,
}

/// What is told of the nodes on the way.
pub(crate) trait Observer {
    /// What it needs to know of the start of a call.
    type Start: Copy;
    fn start(&self, here: Between) -> Self::Start;
    fn close(&mut self, op: Op, start: Self::Start, here: Between);
    fn run_slot_op(&mut self, op: Op, here: Between);
}

impl Observer for () {
    type Start = ();
    #[inline(always)]
    fn start(&self, _: Between) {}
    #[inline(always)]
    fn close(&mut self, _: Op, (): (), _: Between) {}
    #[inline(always)]
    fn run_slot_op(&mut self, _: Op, _: Between) {}
}

#[derive(Clone, Copy)]
struct Frame<Start> {
    start: Start,
    call: Op,
}

/// Where the tokens come from.
pub(crate) trait Feed {
    /// Moves to the next significant leaf, and gives its index and its token. The end repeats.
    fn next(&mut self) -> (u32, u16);
    /// The token so many places after the one that `next` gave.
    fn ahead(&mut self, distance: usize) -> u16;
}

/// Leaves that are all known, and the index of the first that has not been given.
#[derive(Clone, Copy)]
pub(crate) struct Known<'a>(pub &'a [Leaf], pub usize);

impl Feed for Known<'_> {
    #[inline(always)]
    fn next(&mut self) -> (u32, u16) {
        let mut index = self.1.min(self.0.len() - 1);
        while !self.0[index].is_significant() {
            index += 1;
        }
        self.1 = index + 1;
        (index as u32, self.0[index].token)
    }

    fn ahead(&mut self, distance: usize) -> u16 {
        let mut copy = *self;
        (0..distance).fold(0, |_, _| copy.next().1)
    }
}

/// Whether the tokens are a sentence.
#[inline(always)]
pub(crate) fn run<O: Observer>(
    program: &Program,
    entry: u16,
    feed: &mut impl Feed,
    observer: &mut O,
) -> bool {
    let (next_leaf, mut token) = feed.next();
    let mut here = Between { next_leaf, shifted_end: 0 };
    let (mut op, mut forbidden, mut depth_left) = (program.op(entry), 0, program.max_depth);
    let mut frame = Frame { start: observer.start(here), call: op };
    let mut frames = Vec::with_capacity(64);
    // The tests stand in the order in which instructions tend to follow one another. Each is foreseen
    // apart, which one jump through a table is not.
    loop {
        if op.chooses_on_next() {
            op = program.op(program.choose(op, token));
        }
        if op.code() == op::CALL {
            let Some(left) = depth_left.checked_sub(op.small().into()) else { return false };
            frames.push(frame);
            frame = Frame { start: observer.start(here), call: op };
            (op, depth_left) = (program.op(op.a()), left);
            if op.chooses_on_next() {
                continue;
            }
        }
        if op.code() == op::SHIFT {
            if op.a() != token {
                return false;
            }
            if op.next() == 0 {
                // Only the end of the input leads nowhere.
                return true;
            }
            let (next_leaf, next_token) = feed.next();
            here = Between { next_leaf, shifted_end: here.next_leaf + 1 };
            (op, token) = (program.op(op.next()), next_token);
        }
        if op.code() == op::CLOSE_AND_RETURN {
            observer.close(op, frame.start, here);
        }
        if matches!(op.code(), op::CLOSE_AND_RETURN | op::RETURN) {
            op = program.op(frame.call.next());
            depth_left += u32::from(frame.call.small());
            frame = frames.pop().unwrap_or(frame);
        }
        while op.code() == op::CLOSE {
            observer.close(op, frame.start, here);
            op = program.op(op.next());
        }
        if op.chooses_on_next()
            || matches!(op.code(), op::CALL | op::SHIFT | op::CLOSE_AND_RETURN | op::RETURN)
        {
            continue;
        }
        let mut next = op.next();
        match op.code() {
            op::CHOOSE => next = program.choose(op, feed.ahead(op.small().into())),
            op::TAIL_CALL => {
                frames.push(frame);
                (frame, next) = (Frame { start: observer.start(here), call: op }, op.a());
            }
            op::GUARD if op.b() == core::mem::take(&mut forbidden) => return false,
            op::GUARD if op.b() < frame.call.b() && op.small() != 0 => next = op.a(),
            op::GUARD => {}
            op::FORBID => forbidden = op.b(),
            op::FAIL => return false,
            _ => observer.run_slot_op(op, here),
        }
        op = program.op(next);
    }
}
