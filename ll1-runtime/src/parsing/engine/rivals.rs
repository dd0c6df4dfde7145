//! Feeds one token to several threads at once, on a graph-structured stack.
//!
//! Threads that call the same rule at the same token share one frame, which then has several callers. Two
//! that reach the same instruction on the same frame become one. So nested decisions add to the work for
//! a token, and do not multiply it.

use super::trails::{Choice, Trail};
use super::{Config, Engine, Frame, Refusal};
use crate::cactus::{Frozen, Top};
use alloc::vec::Vec;
use ll1_format::{Address, Code, Op, TokenId};

/// The instructions that all threads together may run for one token.
pub const MOST_WORK: usize = 100_000;
const BUCKETS: usize = 512;
/// Frames with several callers that are compared before two stacks count as different.
const MOST_COMPARED: usize = 64;

/// What a frame that was pushed here has besides.
#[derive(Clone, Copy)]
struct Edge {
    /// The same call by another caller.
    sibling: Top,
    /// The caller's choices up to the call.
    trail: Trail,
    nesting: u32,
}

/// Something that happens at most once for each candidate of a token.
#[derive(Clone, Copy, PartialEq)]
struct Event {
    /// The rank of the candidate, or none for a shift, after which candidates no longer matter.
    candidate: Option<u8>,
    at: Address,
    /// The forbidden level of a thread that is `at` an instruction, or the level of the call of a rule there.
    level: u16,
    /// None for a call.
    stack: Option<Top>,
}

struct Seen {
    event: Event,
    bucket: usize,
    /// The index of the one before it in its bucket.
    older: Option<usize>,
    /// The trail of the first thread there, or the frame of the call.
    trail: Trail,
    frame: Top,
}

/// The room for one token's work.
#[derive(Default)]
pub(super) struct Step {
    edges: Vec<Edge>,
    waiting: Vec<Config>,
    shifted: Vec<Config>,
    seen: Vec<Seen>,
    /// An index into `seen` for each bucket. It is stale unless that entry names the bucket, so nothing is cleared.
    newest: Vec<u32>,
    has_joined_frames: bool,
    work: usize,
}

impl Step {
    fn bucket(&self, event: Event) -> (usize, Option<usize>) {
        let bucket = (event.at.index() * 31
            + event.stack.map_or(0, |stack| stack.index() & 0xFFFF))
            % BUCKETS;
        let newest = self.newest[bucket] as usize;
        (
            bucket,
            self.seen
                .get(newest)
                .is_some_and(|seen| seen.bucket == bucket)
                .then_some(newest),
        )
    }

    fn find(&self, event: Event) -> Option<&Seen> {
        let indices = core::iter::successors(self.bucket(event).1, |&index| self.seen[index].older);
        indices
            .map(|index| &self.seen[index])
            .find(|seen| seen.event == event)
    }

    fn add(&mut self, event: Event, trail: Trail, frame: Top) {
        let (bucket, older) = self.bucket(event);
        self.newest[bucket] = self.seen.len() as u32;
        self.seen.push(Seen {
            event,
            bucket,
            older,
            trail,
            frame,
        });
    }
}

/// Every return from one frame is one event, at whichever instruction.
fn return_from(frame: Top, candidate: u8) -> Event {
    Event {
        candidate: Some(candidate),
        at: Address::FAIL,
        level: 0,
        stack: Some(frame),
    }
}

impl Engine<'_> {
    /// Lets every thread of `config` take any of `candidates`, the preferred first. They are those of the
    /// token at `position`.
    #[inline(never)]
    pub(super) fn step_rivals(
        &mut self,
        config: &mut Config,
        candidates: &[TokenId],
        position: usize,
    ) -> Result<(), Refusal> {
        self.frames.freeze(config.stack);
        let old_frames = self.frames.frozen();
        self.work += self.step.work;
        let step = &mut self.step;
        step.newest.resize(BUCKETS, 0);
        step.seen.clear();
        step.shifted.clear();
        step.waiting.clear();
        (step.has_joined_frames, step.work) = (false, 0);
        for (rank, &token) in candidates.iter().enumerate() {
            let mut next = Some(*config);
            while let Some(mut thread) = next {
                next = self.threads(thread).nth(1);
                if let (Some(trails), true) = (&mut self.trails, candidates.len() > 1) {
                    thread.trail = trails.choose(
                        thread.trail,
                        rank as u16,
                        Choice::Candidate { position, token },
                    );
                }
                self.step.waiting.push(thread);
                while let Some(thread) = self.step.waiting.pop() {
                    self.follow(thread, token, rank as u8);
                    if self.step.work > MOST_WORK {
                        return Err(Refusal::TooAmbiguous);
                    }
                }
            }
        }
        if self.step.has_joined_frames {
            self.sum_up_frames(old_frames);
        }
        self.link_shifted(config)
    }

    /// Makes the threads that have taken the token the new `config`.
    fn link_shifted(&mut self, config: &mut Config) -> Result<(), Refusal> {
        let is_too_deep = |thread: &Config| {
            self.frames
                .peek(thread.stack)
                .is_some_and(|top| top.0.depth > self.max_depth)
        };
        if self.step.shifted.iter().any(is_too_deep) {
            return Err(Refusal::TooDeep);
        }
        let (&first, others) = self.step.shifted.split_first().ok_or(Refusal::Syntax)?;
        let mut rival = 0;
        for &thread in others.iter().rev() {
            self.threads.push(Config { rival, ..thread });
            rival = self.threads.len() as u32;
        }
        *config = Config { rival, ..first };
        Ok(())
    }

    /// Runs a thread until it takes `token`, fails, forks or meets another.
    fn follow(&mut self, mut thread: Config, token: TokenId, candidate: u8) {
        let program = &self.tables.program;
        let here = |thread: &Config| Event {
            candidate: Some(candidate),
            at: thread.at,
            level: thread.forbidden.level(),
            stack: Some(thread.stack),
        };
        loop {
            self.step.work += 1;
            self.watch(thread.at, token);
            let op = program.op(thread.at);
            match op.code() {
                _ if op.chooses_on_next() => thread.at = program.choose(op, token),
                Code::CALL => {
                    if !self.is_first(here(&thread), &mut thread.trail)
                        || !self.call(&mut thread, op, candidate)
                    {
                        return;
                    }
                }
                Code::SHIFT if op.token() == token => {
                    thread.at = op.next();
                    if self.is_first(
                        Event {
                            candidate: None,
                            ..here(&thread)
                        },
                        &mut thread.trail,
                    ) {
                        self.step.shifted.push(thread);
                    }
                    return;
                }
                Code::SHIFT | Code::FAIL => return,
                Code::RETURN | Code::CLOSE_AND_RETURN => {
                    if self.is_first(return_from(thread.stack, candidate), &mut thread.trail) {
                        self.return_to_callers(thread);
                    }
                    return;
                }
                Code::FORK => {
                    if self.is_first(here(&thread), &mut thread.trail) {
                        self.fork(thread, thread.at);
                    }
                    return;
                }
                _ => thread.at = self.pass_over(op, thread.stack, &mut thread.forbidden),
            }
        }
    }

    /// Whether no thread has been at `event`. Else that one gets `trail` as another way to it.
    fn is_first(&mut self, event: Event, trail: &mut Trail) -> bool {
        if let Some(seen) = self.step.find(event) {
            self.trails
                .iter_mut()
                .for_each(|trails| trails.join(seen.trail, *trail));
            return false;
        }
        self.trails
            .iter_mut()
            .for_each(|trails| *trail = trails.joinable(*trail));
        self.step.add(event, *trail, Top::EMPTY);
        true
    }

    fn fork(&mut self, thread: Config, mut rival: Address) {
        self.watched = None;
        let program = &self.tables.program;
        let first = self.step.waiting.len();
        while rival != Address::FAIL {
            let fork = program.op(rival);
            let mut next = Config {
                at: fork.target(),
                ..thread
            };
            // An operator that binds too weakly for its call only leaves the loop, which comes last.
            let guard = program.op(next.at);
            let leaves = guard.code() == Code::GUARD
                && self.pass_over(guard, next.stack, &mut { next.forbidden }) == guard.exit();
            if let Some(trails) = &mut self.trails {
                next.trail = trails.choose(
                    next.trail,
                    if leaves { u16::MAX } else { fork.alternative() },
                    Choice::Fork(fork),
                );
            }
            self.step.waiting.push(next);
            rival = fork.next();
        }
        self.step.waiting[first..].reverse();
    }

    /// Tells whether `thread` goes on inside the callee. It does not if another has called that already.
    fn call(&mut self, thread: &mut Config, call: Op, candidate: u8) -> bool {
        let event = Event {
            candidate: Some(candidate),
            at: call.callee(),
            level: call.level(),
            stack: None,
        };
        let mut edge = Edge {
            sibling: Top::EMPTY,
            trail: thread.trail,
            nesting: call.nesting(),
        };
        let frame = Frame {
            is_shared: self.trails.is_some(),
            ..self.new_frame(call, thread.stack)
        };
        let top = self.frames.push(thread.stack, frame);
        self.frames.freeze(top);
        let shared = self.step.find(event).map(|seen| seen.frame);
        if let Some(shared) = shared {
            edge.sibling = core::mem::replace(&mut self.step.edges[shared.index()].sibling, top);
            self.step.has_joined_frames = true;
        }
        if self.step.edges.len() <= top.index() {
            self.step.edges.resize(top.index() + 1, edge);
        }
        self.step.edges[top.index()] = edge;
        let Some(shared) = shared else {
            self.step.add(event, Trail::EMPTY, top);
            *thread = Config {
                at: call.callee(),
                stack: top,
                trail: Trail::EMPTY,
                ..*thread
            };
            return true;
        };
        self.frames.peek(shared).into_iter().for_each(|(frame, _)| {
            self.frames.set(
                shared,
                Frame {
                    is_shared: true,
                    ..frame
                },
            )
        });
        // The callee may have matched nothing, and returned already.
        if let Some(inner) = self
            .step
            .find(return_from(shared, candidate))
            .map(|seen| seen.trail)
        {
            let trail = self
                .trails
                .as_mut()
                .map_or(inner, |trails| trails.call(thread.trail, inner));
            self.step.waiting.push(Config {
                at: call.next(),
                trail,
                ..*thread
            });
        }
        false
    }

    fn return_to_callers(&mut self, thread: Config) {
        let Some((frame, below)) = self.frame(thread.stack) else {
            return;
        };
        if !frame.is_shared {
            return self.step.waiting.push(Config {
                at: frame.resume,
                stack: below,
                ..thread
            });
        }
        let mut top = thread.stack;
        while let Some((frame, below)) = self.frames.peek(top) {
            let edge = self.step.edges[top.index()];
            let trail = self
                .trails
                .as_mut()
                .map_or(thread.trail, |trails| trails.call(edge.trail, thread.trail));
            self.step.waiting.push(Config {
                at: frame.resume,
                stack: below,
                trail,
                ..thread
            });
            top = edge.sibling;
        }
    }

    /// Gives each new frame the greatest depth and the least cost among its callers. A caller can join
    /// after frames above have been pushed, so this goes round until nothing changes.
    fn sum_up_frames(&mut self, old_frames: Frozen) {
        let mut has_changed = true;
        while core::mem::take(&mut has_changed) {
            for top in self.frames.since(old_frames) {
                let Some((old, below)) = self.frames.peek(top) else {
                    continue;
                };
                let edge = self.step.edges[top.index()];
                let call = Op::call(old.callee, old.level, edge.nesting > 0, old.resume);
                let mut new = Frame {
                    is_shared: old.is_shared,
                    ..self.new_frame(call, below)
                };
                if let Some((sibling, _)) = self.frames.peek(edge.sibling) {
                    new = Frame {
                        is_forked: true,
                        depth: new.depth.max(sibling.depth),
                        cost: new.cost.min(sibling.cost),
                        ..new
                    };
                }
                has_changed |=
                    (new.is_forked, new.depth, new.cost) != (old.is_forked, old.depth, old.cost);
                self.frames.set(top, new);
            }
        }
    }

    /// True only if the two stacks return to the same places.
    pub(super) fn same_stacks(&self, mut a: Top, mut b: Top) -> bool {
        // Each pair is of further callers of two shared frames.
        let mut siblings: Vec<[Top; 2]> = Vec::new();
        let mut are_shared = false;
        for _ in 0..MOST_COMPARED {
            while a != b {
                let (Some((x, below_a)), Some((y, below_b))) =
                    (self.frames.peek(a), self.frames.peek(b))
                else {
                    return false;
                };
                if (x.resume, x.cost, x.level, x.is_shared)
                    != (y.resume, y.cost, y.level, y.is_shared)
                {
                    return false;
                }
                if core::mem::take(&mut are_shared) || x.is_shared {
                    siblings.push([a, b].map(|top| self.step.edges[top.index()].sibling));
                }
                (a, b) = (below_a, below_b);
            }
            let Some(next) = siblings.pop() else {
                return true;
            };
            ([a, b], are_shared) = (next, true);
        }
        false
    }

    /// The choices that led to `config`, which is settled, in order.
    pub fn choices(&mut self, config: &Config, choices: &mut alloc::collections::VecDeque<Choice>) {
        let Some(trails) = &mut self.trails else {
            return;
        };
        trails.write_before(config.trail, choices);
        let mut top = config.stack;
        while let Some((frame, below)) = self.frames.peek(top) {
            if frame.is_shared {
                trails.write_before(self.step.edges[top.index()].trail, choices);
            }
            top = below;
        }
    }
}
