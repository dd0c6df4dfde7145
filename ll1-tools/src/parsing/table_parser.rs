//! Runs the instructions of a grammar over a whole input, up to its first error.
//!
//! The table parser builds trees, and finds out that an input needs no repair. It never has to save
//! its state, and can ask for the tokens ahead. That makes it several times as fast as an
//! [`Engine`](ll1_runtime::parsing::Engine), which is fed one token at a time.

use super::{Between, Observer};
use alloc::vec::Vec;
use ll1_format::{Address, Code, Op, Program, TokenId};
use ll1_runtime::parsing::{Forbidden, Predictor, Refusal};

/// Where the tokens come from.
pub(crate) trait Feed<'a> {
    /// Whether the start rule may end before any token, and not only at the end of the input.
    const ENDS_ANYWHERE: bool = false;

    /// Moves to the next leaf that is not trivia, and gives its index and its token. The parser will
    /// look at that token from the instruction `at`. The end of the input is given again and again.
    fn next(&mut self, at: Address) -> (u32, TokenId);

    /// The token that is `distance` places after the one that `next` gave last. If only `decide` can
    /// tell, this is a token that no decision knows.
    fn nth(&mut self, _distance: usize) -> TokenId {
        TokenId::UNKNOWN
    }

    /// The fork to take at the instruction `look`, which looks past the token that `next` gave last.
    fn decide(&mut self, look: Op, forbidden: Forbidden) -> Option<Op>;

    /// The predictor, if the grammar needs one. The parser has to tell it of each call and return.
    fn predictor(&mut self) -> Option<&mut Predictor<'a>>;
}

/// An open call.
#[derive(Clone, Copy)]
struct Frame<Mark> {
    /// Where the callee's node starts.
    start: Mark,
    /// The instruction that made the call.
    call: Op,
}

/// Succeeds if the tokens are a sentence of the rule at `entry`. If the predictor's meter has run out,
/// the refusal is [`Refusal::Syntax`].
///
/// The loop tests for the usual instructions one after another, in the order in which they tend to
/// follow one another. A processor predicts each of those tests by itself, which it cannot do for
/// the one jump of a `match`. The state is in local variables, so that it can stay in registers.
#[inline(never)]
pub(crate) fn run<'a, F: Feed<'a>, O: Observer>(
    program: &Program,
    entry: Address,
    feed: &mut F,
    observer: &mut O,
) -> Result<(), Refusal> {
    let (first_leaf, mut token) = feed.next(entry);
    let mut here = Between::start(first_leaf);
    let mut op = program.op(entry);
    let mut forbidden = Forbidden::default();
    let mut depth_left = program.max_depth;
    let mut frame = Frame {
        start: observer.mark(here),
        call: op,
    };
    let mut outer_frames = Vec::with_capacity(64);
    let mut slots = Vec::new();
    loop {
        if op.chooses_on_next() {
            op = program.op(program.choose(op, token));
        }
        if op.code() == Code::CALL {
            let Some(left) = depth_left.checked_sub(op.nesting()) else {
                return Err(Refusal::TooDeep);
            };
            depth_left = left;
            if let Some(predictor) = feed.predictor() {
                predictor.enter(op);
            }
            outer_frames.push(frame);
            frame = Frame {
                start: observer.mark(here),
                call: op,
            };
            op = program.op(op.callee());
            if op.chooses_on_next() {
                continue;
            }
        }
        if op.code() == Code::SHIFT {
            // Only the shift of the end of the input leads nowhere.
            if op.next() == Address::FAIL && (op.token() == token || F::ENDS_ANYWHERE) {
                return Ok(());
            }
            if op.token() != token {
                return Err(Refusal::Syntax);
            }
            here.shifted_end = here.next_leaf + 1;
            (here.next_leaf, token) = feed.next(op.next());
            op = program.op(op.next());
        }
        if op.code() == Code::CLOSE_AND_RETURN {
            observer.close(op.node(), frame.start, here);
        }
        if matches!(op.code(), Code::CLOSE_AND_RETURN | Code::RETURN) {
            if let Some(predictor) = feed.predictor() {
                // To the predictor, a tail call is a jump.
                if frame.call.code() == Code::CALL {
                    predictor.leave();
                }
            }
            op = program.op(frame.call.next());
            depth_left += frame.call.nesting();
            frame = outer_frames.pop().unwrap_or(frame);
        }
        while op.code() == Code::CLOSE {
            observer.close(op.node(), frame.start, here);
            op = program.op(op.next());
        }
        if is_usual(op) {
            continue;
        }

        let mut next = op.next();
        match op.code() {
            Code::FAIL => return Err(Refusal::Syntax),
            Code::CHOOSE => next = feed.decide(op, forbidden).map_or(Address::FAIL, Op::target),
            Code::GUARD | Code::FORBID => next = forbidden.run(op, frame.call.level()),
            Code::TAIL_CALL => {
                outer_frames.push(frame);
                frame = Frame {
                    start: observer.mark(here),
                    call: op,
                };
                next = op.callee();
            }
            Code::LABEL_TOKEN => observer.label_token(op.label(), here),
            Code::LABEL_NODE => observer.label_node(op.label()),
            _ => run_on_slots(op, &mut slots, observer, here),
        }
        op = program.op(next);
    }
}

/// Whether the first part of the loop in [`run`] has a test for `op`. It has one for `CLOSE` too,
/// but never leaves that undone.
#[inline(always)]
fn is_usual(op: Op) -> bool {
    op.chooses_on_next()
        || matches!(
            op.code(),
            Code::CALL | Code::SHIFT | Code::CLOSE_AND_RETURN | Code::RETURN
        )
}

/// Runs an instruction that works on the slots. The slots of all open calls are on one stack.
fn run_on_slots<O: Observer>(op: Op, slots: &mut Vec<O::Mark>, observer: &mut O, here: Between) {
    // The index after the slots that the instruction works on.
    let end = slots.len() - op.slots_above();
    match op.code() {
        Code::OPEN_SLOT => slots.push(observer.mark(here)),
        Code::JOIN_SLOTS if op.slot_count() == 0 => {
            let empty_slot = slots.get(end).copied().unwrap_or(observer.mark(here));
            slots.insert(end, empty_slot);
        }
        Code::JOIN_SLOTS => {
            let first = end - op.slot_count();
            slots.drain(first + 1..end);
        }
        Code::CLOSE_SLOT => observer.close_slot(op.node(), &mut slots[end - 1..], here),
        Code::HOLD => observer.hold(&slots[end - 1..], here),
        Code::BIND => observer.bind(op.label(), &slots[end - 1..], here),
        Code::RELEASE => observer.release(&slots[end - 1..], here),
        _ => {
            debug_assert!(op.code() == Code::DROP_SLOT);
            slots.pop();
        }
    }
}
