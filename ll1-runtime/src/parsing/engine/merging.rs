//! After each token, drops the threads and the callers that only repeat others.
//!
//! With `list = item+; item = "x"+;`, each `x` may go on with the current item or start a new one.
//! The two threads have different frames, so `rivals` keeps both, and after n tokens there would be
//! n of them. But their stacks have the same content: they return to the same places, and so take the
//! same inputs from here on. Only the preferred one can win.
//!
//! A stack *covers* another if it can return to every place that the other can, each time with a
//! trail that is at least as early. A thread or a caller that is covered is dropped. That changes no
//! result, so the search for a cover may give up at any time, and it has fixed limits.

use super::meter::ALLOCATION;
use super::stacks::{Caller, Frame, height};
use super::trails::Trail;
use super::{Config, Engine};
use crate::cactus::{Frozen, Top};
use alloc::vec::Vec;
use ll1_format::Address;

/// The frames that one search for a cover may look at.
const MOST_FRAMES: usize = 256;
/// The frames with several callers, one below another, that it may go through. This bounds its recursion.
const MOST_SHARED_FRAMES: usize = 32;
/// How many others at the same instruction each thread or caller is compared with.
const MOST_NEIGHBOURS: usize = 4;

/// A place to go on from: a thread, or the caller of a frame.
#[derive(Clone, Copy)]
struct Way {
    at: Address,
    stack: Top,
    trail: Trail,
    /// Its index among the shifted threads, or the index of its caller's entry.
    id: usize,
    is_covered: bool,
}

/// A stack, and the choices that have been made in its top frame.
#[derive(Clone, Copy)]
struct Path {
    stack: Top,
    trail: Trail,
}

/// The room for one token's merging.
#[derive(Default)]
pub(super) struct Merging {
    ways: Vec<Way>,
    /// The frames that wait for those of their callers to be finished.
    work: Vec<Top>,
    /// For each entry that this token has pushed, whether it is finished.
    is_finished: Vec<bool>,
    frames_left: usize,
}

impl Engine<'_> {
    /// Finishes a token: keeps the trails of the threads that have taken it, and drops what is covered.
    /// `old_frames` is what was frozen before the token.
    pub(super) fn merge(&mut self, old_frames: Frozen) {
        let kept_before = self.trails.as_ref().map_or(0, |trails| trails.len());
        if self.trails.is_some() || self.step.has_shared_frames {
            self.finish_frames(old_frames);
        }
        if let Some(trails) = &mut self.trails {
            for thread in &mut self.step.shifted {
                thread.trail = trails.keep(thread.trail);
            }
        }
        if self.step.shifted.len() > 1 {
            self.drop_covered_threads();
        }
        let mut steps = ALLOCATION * self.step.shifted.len().saturating_sub(1);
        if let Some(trails) = &mut self.trails {
            steps += ALLOCATION * (trails.len() - kept_before) + trails.take_steps();
        }
        self.meter.spend(steps);
    }

    /// Finishes each new frame that a shifted thread reaches, after those of its callers.
    fn finish_frames(&mut self, old_frames: Frozen) {
        let Some(first_new) = self.frames.since(old_frames).next().map(Top::index) else {
            return;
        };
        let mut work = core::mem::take(&mut self.merging.work);
        let mut is_finished = core::mem::take(&mut self.merging.is_finished);
        is_finished.clear();
        is_finished.resize(self.frames.since(old_frames).count(), false);
        work.extend(self.step.shifted.iter().map(|thread| thread.stack));
        while let Some(&stack) = work.last() {
            let needs_work =
                |stack: Top| old_frames.is_before(stack) && !is_finished[stack.index() - first_new];
            if !needs_work(stack) {
                work.pop();
                continue;
            }
            let waiting = work.len();
            let mut callers = self.callers(stack);
            while let Some(caller) = callers.next(self) {
                if needs_work(caller.stack) {
                    work.push(caller.stack);
                }
            }
            if work.len() == waiting {
                self.finish_frame(stack);
                is_finished[stack.index() - first_new] = true;
            }
        }
        self.merging.work = work;
        self.merging.is_finished = is_finished;
    }

    /// Keeps the trails of a new frame's callers, drops the callers that are covered, and sums up the rest.
    fn finish_frame(&mut self, stack: Top) {
        self.merging.ways.clear();
        let mut callers = self.callers(stack);
        while let Some(Caller {
            entry,
            resume,
            stack,
            ..
        }) = callers.next(self)
        {
            let link = &mut self.links[entry.index()];
            if let Some(trails) = &mut self.trails {
                link.trail = trails.keep(link.trail);
            }
            self.merging.ways.push(Way {
                at: resume,
                stack,
                trail: link.trail,
                id: entry.index(),
                is_covered: false,
            });
        }
        self.mark_covered_ways();

        let Some((frame, _)) = self.frames.peek(stack) else {
            return;
        };
        let mut sum = Frame {
            is_forked: false,
            depth: u32::MAX,
            cost: u32::MAX,
            ..frame
        };
        let mut caller_count = 0;
        for way in &self.merging.ways {
            let link = &mut self.links[way.id];
            let below = self
                .frames
                .peek(way.stack)
                .map_or(Frame::default(), |(below, _)| below);
            link.is_dropped = way.is_covered;
            if !way.is_covered {
                caller_count += 1;
                sum.depth = sum.depth.min(below.depth + u32::from(link.nests));
                sum.cost = sum
                    .cost
                    .min(below.cost.saturating_add(self.tables.program.cost(way.at)));
                sum.is_forked |= below.is_forked || caller_count > 1;
            }
        }
        self.frames.set(stack, sum);
    }

    fn drop_covered_threads(&mut self) {
        self.merging.ways.clear();
        for (id, thread) in self.step.shifted.iter().enumerate() {
            let Config {
                at,
                stack,
                trail,
                forbidden,
                ..
            } = *thread;
            if forbidden.level() == 0 {
                self.merging.ways.push(Way {
                    at,
                    stack,
                    trail,
                    id,
                    is_covered: false,
                });
            }
        }
        self.mark_covered_ways();
        for way in self.merging.ways.iter().filter(|way| way.is_covered) {
            self.step.shifted[way.id].rival = DROPPED;
        }
        self.step.shifted.retain(|thread| thread.rival != DROPPED);
    }

    /// Marks each of `merging.ways` that another covers.
    fn mark_covered_ways(&mut self) {
        if self.merging.ways.len() < 2 || !self.tables.program.may_merge_rivals {
            return;
        }
        let mut ways = core::mem::take(&mut self.merging.ways);
        self.meter.spend(ways.len());
        ways.sort_unstable_by_key(|way| (way.at, way.id));
        for alike in ways.chunk_by_mut(|a, b| a.at == b.at) {
            // The last few ways that nothing has covered.
            let mut neighbours: [Option<usize>; MOST_NEIGHBOURS] = [None; MOST_NEIGHBOURS];
            for index in 0..alike.len() {
                for other in neighbours.into_iter().flatten() {
                    if alike[other].is_covered {
                        continue;
                    }
                    if self.way_covers(alike[other], alike[index]) {
                        alike[index].is_covered = true;
                        break;
                    }
                    alike[other].is_covered = self.way_covers(alike[index], alike[other]);
                }
                if !alike[index].is_covered {
                    neighbours.rotate_right(1);
                    neighbours[0] = Some(index);
                }
            }
        }
        self.merging.ways = ways;
    }

    /// Whether `a` makes `b` needless. Both are at the same instruction.
    fn way_covers(&mut self, a: Way, b: Way) -> bool {
        if self.level(a.stack) != self.level(b.stack) || self.meter.is_exhausted() {
            return false;
        }
        // Without trails it is unknown which of the two would win, so the one that nests less is kept.
        if self.trails.is_none() && self.depth(a.stack) > self.depth(b.stack) {
            return false;
        }
        let kept = self.trails.as_ref().map_or(0, |trails| trails.len());
        self.merging.frames_left = MOST_FRAMES;
        let path_a = Path {
            stack: a.stack,
            trail: a.trail,
        };
        let path_b = Path {
            stack: b.stack,
            trail: b.trail,
        };
        let is_covered = self.covers(path_a, path_b, MOST_SHARED_FRAMES);
        self.meter.spend(1 + MOST_FRAMES - self.merging.frames_left);
        if let Some(trails) = &mut self.trails {
            trails.truncate(kept);
        }
        is_covered
    }

    /// Whether a return from the top frame of `a` leads everywhere that one from `b` does, by trails
    /// that are at least as early.
    fn covers(&mut self, mut a: Path, mut b: Path, shared_frames_left: usize) -> bool {
        while a.stack != b.stack {
            if self.merging.frames_left == 0 {
                return false;
            }
            self.merging.frames_left -= 1;
            let caller_a = self.only_caller(a.stack);
            let caller_b = self.only_caller(b.stack);
            // A frame whose caller only returns too is as good as none. The higher stack goes first,
            // so that neither passes the frame at which the two meet.
            let tail_a = caller_a.filter(|caller| self.only_returns(caller.resume));
            let tail_b = caller_b.filter(|caller| self.only_returns(caller.resume));
            match (tail_a, tail_b) {
                (Some(caller), None) => a = self.returned(a, caller),
                (Some(caller), Some(_)) if height(a.stack) > height(b.stack) => {
                    a = self.returned(a, caller)
                }
                (_, Some(caller)) => b = self.returned(b, caller),
                (None, None) => {
                    let (Some(caller_a), Some(caller_b)) = (caller_a, caller_b) else {
                        return shared_frames_left > 0
                            && self.covers_every_caller(a, b, shared_frames_left - 1);
                    };
                    if !self.resume_alike(caller_a, caller_b) {
                        return false;
                    }
                    a = self.returned(a, caller_a);
                    b = self.returned(b, caller_b);
                }
            }
        }
        match &mut self.trails {
            Some(trails) => !trails.is_earlier(b.trail, a.trail),
            None => true,
        }
    }

    /// Whether each caller of the top frame of `b` is covered by some caller of that of `a`.
    fn covers_every_caller(&mut self, a: Path, b: Path, shared_frames_left: usize) -> bool {
        let mut has_caller = false;
        let mut callers_of_b = self.callers(b.stack);
        'callers_of_b: while let Some(caller_b) = callers_of_b.next(self) {
            has_caller = true;
            let mut callers_of_a = self.callers(a.stack);
            while let Some(caller_a) = callers_of_a.next(self) {
                if self.merging.frames_left == 0 {
                    return false;
                }
                self.merging.frames_left -= 1;
                if self.resume_alike(caller_a, caller_b) {
                    let below_a = self.returned(a, caller_a);
                    let below_b = self.returned(b, caller_b);
                    if self.covers(below_a, below_b, shared_frames_left) {
                        continue 'callers_of_b;
                    }
                }
            }
            return false;
        }
        has_caller
    }

    fn resume_alike(&self, a: Caller, b: Caller) -> bool {
        a.resume == b.resume && self.level(a.stack) == self.level(b.stack)
    }

    /// `path` as it would be if its top frame returned to `caller` now.
    fn returned(&mut self, path: Path, caller: Caller) -> Path {
        let trail = match (&mut self.trails, caller.trail) {
            (Some(trails), Some(before)) => trails.keep_call(before, path.trail),
            _ => path.trail,
        };
        Path {
            stack: caller.stack,
            trail,
        }
    }
}

/// Marks a shifted thread for removal, in the field that links it to its rivals afterwards.
const DROPPED: u32 = u32::MAX;
