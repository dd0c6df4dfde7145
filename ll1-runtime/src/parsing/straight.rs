//! Runs the tables straight through an input, up to its first error.
//!
//! With no state to save and every token ahead at hand, it is several times as fast as feeding an
//! [`Engine`](super::engine::Engine). It builds trees, and tells that an input needs no repair.

use super::engine::Engine;
use super::guide::{Guide, Listed};
use super::operators::Forbidden;
use crate::scanning::Leaf;
use crate::tables::Program;
use alloc::vec::Vec;
use ll1_format::{Address, Code, Op, TokenId};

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
    /// Whether the rule may end before any token.
    const ENDS_ANYWHERE: bool = false;

    /// Moves to the next significant leaf, for the instruction `at`. Gives its index and its token. The end repeats.
    fn next(&mut self, at: Address) -> (u32, TokenId);
    /// The fork to take at the instruction `look`, which looks past the token that `next` gave.
    fn decide(&mut self, look: Op, forbidden: Forbidden) -> Option<Op>;
    /// The guide, if it has to know of the open calls.
    fn guide(&mut self) -> Option<&mut Guide>;
}

/// Leaves that are all known. Each that is ambiguous gets its reading.
pub(crate) struct Known<'a> {
    pub leaves: &'a mut [Leaf],
    /// The index of the first that has not been given.
    pub next: usize,
    pub guide: Guide,
}

/// The first significant leaf from `index` on.
#[inline(always)]
fn token_from(leaves: &[Leaf], index: usize) -> (TokenId, usize) {
    let mut index = index.min(leaves.len() - 1);
    while !leaves[index].is_significant() {
        index += 1;
    }
    (leaves[index].token, index)
}

impl Feed for Known<'_> {
    #[inline(always)]
    fn next(&mut self, at: Address) -> (u32, TokenId) {
        let (mut token, index) = token_from(self.leaves, self.next);
        if self.guide.engine.tables.is_ambiguous(token) {
            let token_from = |_: &mut Engine, index: usize| token_from(self.leaves, index);
            token = self.guide.settle_listed(at, token, &mut Listed { next: index, token_from });
            self.leaves[index].token = token;
        }
        self.next = index + 1;
        (index as u32, token)
    }

    fn decide(&mut self, look: Op, forbidden: Forbidden) -> Option<Op> {
        let token_from = |_: &mut Engine, index: usize| token_from(self.leaves, index);
        self.guide.decide(look, forbidden, &mut Listed { next: self.next - 1, token_from })
    }

    #[inline(always)]
    fn guide(&mut self) -> Option<&mut Guide> {
        self.guide.engine.tables.program.is_guided.then_some(&mut self.guide)
    }
}

/// Whether the tokens are a sentence.
#[inline(always)]
pub(crate) fn run<F: Feed, O: Observer>(
    program: &Program,
    entry: Address,
    feed: &mut F,
    observer: &mut O,
) -> bool {
    let (next_leaf, mut token) = feed.next(entry);
    let mut here = Between { next_leaf, shifted_end: 0 };
    let (mut op, mut forbidden, mut depth_left) =
        (program.op(entry), Forbidden::default(), program.max_depth);
    let mut frame = Frame { start: observer.start(here), call: op };
    let mut frames = Vec::with_capacity(64);
    // The tests stand in the order in which instructions tend to follow one another. Each is foreseen
    // apart, which one jump through a table is not.
    loop {
        if op.chooses_on_next() {
            op = program.op(program.choose(op, token));
        }
        if op.code() == Code::CALL {
            let Some(left) = depth_left.checked_sub(op.nesting()) else { return false };
            if let Some(guide) = feed.guide() {
                guide.enter(op);
            }
            frames.push(frame);
            frame = Frame { start: observer.start(here), call: op };
            (op, depth_left) = (program.op(op.callee()), left);
            if op.chooses_on_next() {
                continue;
            }
        }
        if op.code() == Code::SHIFT {
            if op.token() != token {
                return F::ENDS_ANYWHERE && op.next() == Address::FAIL;
            }
            if op.next() == Address::FAIL {
                // Only the end of the input leads nowhere.
                return true;
            }
            let (next_leaf, next_token) = feed.next(op.next());
            here = Between { next_leaf, shifted_end: here.next_leaf + 1 };
            (op, token) = (program.op(op.next()), next_token);
        }
        if op.code() == Code::CLOSE_AND_RETURN {
            observer.close(op, frame.start, here);
        }
        if matches!(op.code(), Code::CLOSE_AND_RETURN | Code::RETURN) {
            if let Some(guide) = feed.guide().filter(|_| frame.call.code() == Code::CALL) {
                guide.leave();
            }
            op = program.op(frame.call.next());
            depth_left += frame.call.nesting();
            frame = frames.pop().unwrap_or(frame);
        }
        while op.code() == Code::CLOSE {
            observer.close(op, frame.start, here);
            op = program.op(op.next());
        }
        if op.chooses_on_next()
            || matches!(op.code(), Code::CALL | Code::SHIFT | Code::CLOSE_AND_RETURN | Code::RETURN)
        {
            continue;
        }
        let mut next = op.next();
        match op.code() {
            Code::CHOOSE => next = feed.decide(op, forbidden).map_or(Address::FAIL, Op::target),
            Code::TAIL_CALL => {
                frames.push(frame);
                (frame, next) = (Frame { start: observer.start(here), call: op }, op.callee());
            }
            Code::GUARD | Code::FORBID => next = forbidden.run(op, frame.call.level()),
            Code::FAIL => return false,
            _ => observer.run_slot_op(op, here),
        }
        op = program.op(next);
    }
}
