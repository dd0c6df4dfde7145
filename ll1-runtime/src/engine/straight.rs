//! Runs the tables straight through leaves that are all known.
//!
//! With no state to save and every token ahead at hand, it is several times as fast as feeding an
//! [`Engine`](super::Engine). It builds trees, and tells that an input needs no repair.

use super::op::{self, Op};
use crate::recovery::Leaf;
use crate::tables::Tables;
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

/// The first significant leaf from `index` on, and its token. The last leaf is significant.
#[inline(always)]
fn significant_from(leaves: &[Leaf], mut index: usize) -> (usize, u16) {
    // Whether one blank comes cannot be foreseen, so that takes no branch.
    index += usize::from(leaves.get(index).is_some_and(|leaf| !leaf.is_significant()));
    loop {
        match leaves.get(index) {
            Some(leaf) if leaf.is_significant() => return (index, leaf.token),
            Some(_) => index += 1,
            None => return (index, leaves.last().map_or(0, |end| end.token)),
        }
    }
}

/// Whether `leaves` are a sentence.
#[inline(never)]
pub(crate) fn run<O: Observer>(tables: &Tables, entry: u16, leaves: &[Leaf], observer: &mut O) -> bool {
    let program = &tables.program;
    let (next_leaf, mut token) = significant_from(leaves, 0);
    let mut here = Between { next_leaf: next_leaf as u32, shifted_end: 0 };
    let (mut op, mut forbidden, mut depth_left) = (program.op(entry), 0, program.max_depth);
    let mut frame = Frame { start: observer.start(here), call: op };
    let mut frames = Vec::with_capacity(64);
    loop {
        let mut next = op.next();
        match op.code() {
            op::SHIFT if op.a() != token => return false,
            op::SHIFT => {
                let (next_leaf, next_token) = significant_from(leaves, here.next_leaf as usize + 1);
                here = Between { next_leaf: next_leaf as u32, shifted_end: here.next_leaf + 1 };
                (token, forbidden) = (next_token, 0);
            }
            op::CHOOSE if op.small() == 0 => next = program.choose(op, token),
            op::CHOOSE => {
                let later = (0..op.small())
                    .fold((here.next_leaf as usize, token), |found, _| significant_from(leaves, found.0 + 1));
                next = program.choose(op, later.1);
            }
            op::CALL | op::TAIL_CALL => {
                let Some(left) = depth_left.checked_sub(op.small().into()) else { return false };
                frames.push(frame);
                frame = Frame { start: observer.start(here), call: op };
                (next, forbidden, depth_left) = (op.a(), 0, left);
            }
            op::CLOSE => observer.close(op, frame.start, here),
            code @ (op::CLOSE_AND_RETURN | op::RETURN) => {
                if code == op::CLOSE_AND_RETURN {
                    observer.close(op, frame.start, here);
                }
                (next, forbidden) = (frame.call.next(), 0);
                depth_left += u32::from(frame.call.small());
                frame = frames.pop().unwrap_or(frame);
            }
            op::GUARD if op.b() == forbidden => return false,
            op::GUARD if op.b() < frame.call.b() && op.small() != 0 => next = op.a(),
            op::GUARD => {}
            op::FORBID => forbidden = op.b(),
            // The end of the input is shifted last, and leads here.
            op::FAIL => return here.next_leaf as usize == leaves.len(),
            _ => observer.run_slot_op(op, here),
        }
        op = program.op(next);
    }
}
