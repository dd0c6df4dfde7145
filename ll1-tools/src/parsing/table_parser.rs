//! Runs the tables straight through an input, up to its first error.
//!
//! With no state to save and every token ahead at hand, it is several times as fast as feeding an
//! [`Engine`]. It builds trees, and tells that an input needs no repair.

use super::{Between, Observer};
use alloc::vec::Vec;
use ll1_format::{Address, Code, Op, Program, TokenId};
use ll1_runtime::parsing::{Engine, Forbidden, Listed, Predictor};
use ll1_runtime::scanning::Leaf;

#[derive(Clone, Copy)]
struct Frame<Start> {
    start: Start,
    call: Op,
}

/// Where the tokens come from.
pub(crate) trait Feed<'a> {
    /// Whether the rule may end before any token.
    const ENDS_ANYWHERE: bool = false;

    /// Moves to the next significant leaf, for the instruction `at`. Gives its index and its token. The end repeats.
    fn next(&mut self, at: Address) -> (u32, TokenId);
    /// The token `distance` places after the last one given, or one that no decision knows if only `decide` can tell.
    fn nth(&mut self, _distance: usize) -> TokenId {
        TokenId::UNKNOWN
    }
    /// The fork to take at the instruction `look`, which looks past the token that `next` gave.
    fn decide(&mut self, look: Op, forbidden: Forbidden) -> Option<Op>;
    /// The predictor, if it has to know of the open calls.
    fn predictor(&mut self) -> Option<&mut Predictor<'a>>;
}

/// Leaves that are all known. Each that is ambiguous gets its reading.
pub(crate) struct Known<'a> {
    pub leaves: &'a mut [Leaf],
    /// The index of the first that has not been given.
    pub next: usize,
    pub predictor: Predictor<'a>,
}

/// The first significant leaf from `index` on.
#[inline(always)]
pub(crate) fn token_from(leaves: &[Leaf], index: usize) -> (TokenId, usize) {
    let mut index = index.min(leaves.len() - 1);
    while !leaves[index].is_significant() {
        index += 1;
    }
    (leaves[index].token, index)
}

impl<'a> Feed<'a> for Known<'a> {
    #[inline(always)]
    fn next(&mut self, at: Address) -> (u32, TokenId) {
        let (mut token, index) = token_from(self.leaves, self.next);
        if self.predictor.engine.tables.is_ambiguous(token) {
            let token_from = |_: &mut Engine, index: usize| token_from(self.leaves, index);
            token = self.predictor.settle_listed(
                at,
                token,
                &mut Listed {
                    next: index,
                    token_from,
                    progress: index,
                },
            );
            self.leaves[index].token = token;
        }
        self.next = index + 1;
        (index as u32, token)
    }

    fn decide(&mut self, look: Op, forbidden: Forbidden) -> Option<Op> {
        let token_from = |_: &mut Engine, index: usize| token_from(self.leaves, index);
        self.predictor.decide(
            look,
            forbidden,
            &mut Listed {
                next: self.next - 1,
                token_from,
                progress: self.next - 1,
            },
        )
    }

    #[inline(always)]
    fn predictor(&mut self) -> Option<&mut Predictor<'a>> {
        self.predictor
            .engine
            .tables
            .program
            .needs_predictor
            .then_some(&mut self.predictor)
    }
}

/// Whether the tokens are a sentence.
#[inline(never)]
pub(crate) fn run<'a, F: Feed<'a>, O: Observer>(
    program: &Program,
    entry: Address,
    feed: &mut F,
    observer: &mut O,
) -> bool {
    let (next_leaf, mut token) = feed.next(entry);
    let mut here = Between::start(next_leaf);
    let (mut op, mut forbidden, mut depth_left) =
        (program.op(entry), Forbidden::default(), program.max_depth);
    let mut frame = Frame {
        start: observer.mark(here),
        call: op,
    };
    let (mut frames, mut slots) = (Vec::with_capacity(64), Vec::new());
    // The tests stand in the order in which instructions tend to follow one another. Each is foreseen
    // apart, which one jump through a table is not.
    loop {
        if op.chooses_on_next() {
            op = program.op(program.choose(op, token));
        }
        if op.code() == Code::CALL {
            let Some(left) = depth_left.checked_sub(op.nesting()) else {
                return false;
            };
            if let Some(predictor) = feed.predictor() {
                predictor.enter(op);
            }
            frames.push(frame);
            frame = Frame {
                start: observer.mark(here),
                call: op,
            };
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
            here = here.after_shift(next_leaf);
            (op, token) = (program.op(op.next()), next_token);
        }
        if op.code() == Code::CLOSE_AND_RETURN {
            observer.close(op.node(), frame.start, here);
        }
        if matches!(op.code(), Code::CLOSE_AND_RETURN | Code::RETURN) {
            if let Some(predictor) = feed.predictor().filter(|_| frame.call.code() == Code::CALL) {
                predictor.leave();
            }
            op = program.op(frame.call.next());
            depth_left += frame.call.nesting();
            frame = frames.pop().unwrap_or(frame);
        }
        while op.code() == Code::CLOSE {
            observer.close(op.node(), frame.start, here);
            op = program.op(op.next());
        }
        if op.chooses_on_next()
            || matches!(
                op.code(),
                Code::CALL | Code::SHIFT | Code::CLOSE_AND_RETURN | Code::RETURN
            )
        {
            continue;
        }
        let mut next = op.next();
        match op.code() {
            Code::CHOOSE => next = feed.decide(op, forbidden).map_or(Address::FAIL, Op::target),
            Code::TAIL_CALL => {
                frames.push(frame);
                (frame, next) = (
                    Frame {
                        start: observer.mark(here),
                        call: op,
                    },
                    op.callee(),
                );
            }
            Code::GUARD | Code::FORBID => next = forbidden.run(op, frame.call.level()),
            Code::LABEL_TOKEN => observer.label_token(op.label(), here),
            Code::LABEL_NODE => observer.label_node(op.label()),
            Code::FAIL => return false,
            _ => run_slot_op(op, &mut slots, observer, here),
        }
        op = program.op(next);
    }
}

fn run_slot_op<O: Observer>(op: Op, slots: &mut Vec<O::Mark>, observer: &mut O, here: Between) {
    let above = slots.len() - op.slots_above();
    match op.code() {
        Code::OPEN_SLOT => slots.push(observer.mark(here)),
        Code::JOIN_SLOTS if op.slot_count() == 0 => slots.insert(
            above,
            slots.get(above).copied().unwrap_or(observer.mark(here)),
        ),
        Code::JOIN_SLOTS => drop(slots.drain(above + 1 - op.slot_count()..above)),
        Code::CLOSE_SLOT => observer.close_slot(op.node(), &mut slots[above - 1..], here),
        Code::HOLD => observer.hold(&slots[above - 1..], here),
        Code::BIND => observer.bind(op.label(), &slots[above - 1..], here),
        Code::RELEASE => observer.release(&slots[above - 1..], here),
        _ => {
            debug_assert!(op.code() == Code::DROP_SLOT);
            slots.pop();
        }
    }
}
