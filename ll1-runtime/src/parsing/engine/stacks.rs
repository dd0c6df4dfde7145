//! The graph-structured stack: frames, and the callers that each returns to.
//!
//! A frame is an entry of a cactus stack, and names the one caller that pushed it. Threads that call
//! one rule at one token share a frame. Each further caller then pushes an entry too, which is no
//! frame of its own, but hangs in a list from the shared one.

use super::trails::Trail;
use super::{Config, Engine};
use crate::cactus::{Cactus, Top};
use alloc::vec::Vec;
use ll1_format::{Address, Code, Level, Op};

/// The frames that a fingerprint covers, from the top.
const FINGERPRINTED: usize = 8;
/// Frames with several callers that are compared before two stacks count as different.
const MOST_COMPARED: usize = 64;
/// Garbage is not worth collecting below so many frames and threads.
const LEAST_GARBAGE: usize = 1024;

#[derive(Clone, Copy, Default)]
pub struct Frame {
    pub(super) callee: Address,
    /// The weakest level of operators that the call may take.
    pub(super) level: Level,
    /// Where the caller goes on.
    pub(super) resume: Address,
    /// Whether it has a [`Link`], so that a return from it has to go through `rivals`.
    pub(super) is_linked: bool,
    /// Whether it or a frame below it has several callers.
    pub(super) is_forked: bool,
    /// The nesting that counts towards `#[max_depth]`. Of several callers, the least counts.
    pub(super) depth: u32,
    /// The fewest tokens that finish the input once this call has returned.
    pub(super) cost: u32,
}

/// What an entry that rivals have pushed has besides its [`Frame`].
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The entry of the frame's next caller, or the empty stack.
    pub next_caller: Top,
    /// The caller's choices up to the call.
    pub trail: Trail,
    /// Whether the call counts towards `#[max_depth]`.
    pub nests: bool,
    /// Whether this caller has been dropped, since another makes it needless.
    pub is_dropped: bool,
}

/// One place that a frame returns to.
#[derive(Clone, Copy)]
pub(super) struct Caller {
    /// The entry that holds this caller.
    pub entry: Top,
    pub resume: Address,
    pub stack: Top,
    /// The caller's own trail. It is `None` if the frame has no link: then the trail simply runs on through the call.
    pub trail: Option<Trail>,
}

/// Goes through the callers of a frame. It does not borrow the engine, which may change on the way.
pub(super) struct Callers {
    next: Top,
    is_linked: bool,
}

impl Callers {
    #[inline]
    pub fn next(&mut self, engine: &Engine<'_>) -> Option<Caller> {
        loop {
            let entry = self.next;
            let (frame, stack) = engine.frame(entry)?;
            let caller = Caller {
                entry,
                resume: frame.resume,
                stack,
                trail: None,
            };
            if !self.is_linked {
                self.next = Top::EMPTY;
                return Some(caller);
            }
            let link = engine.links[entry.index()];
            self.next = link.next_caller;
            if !link.is_dropped {
                return Some(Caller {
                    trail: Some(link.trail),
                    ..caller
                });
            }
        }
    }
}

/// Grows from the bottom of a stack upwards: first the outer parser's calls, and then the engine's frames.
#[inline]
pub(super) fn height(stack: Top) -> i64 {
    if stack == Top::EMPTY || stack.outer_length() > 0 {
        stack.outer_length() as i64 + i64::from(i32::MIN)
    } else {
        stack.index() as i64
    }
}

impl Engine<'_> {
    /// The top frame and the stack below it.
    #[inline(always)]
    pub(super) fn frame(&self, stack: Top) -> Option<(Frame, Top)> {
        if let Some(found) = self.frames.peek(stack) {
            return Some(found);
        }
        let below = stack.outer_length().checked_sub(1)?;
        let call = self.outer[below];
        let frame = Frame {
            level: call.level(),
            resume: call.next(),
            ..Frame::default()
        };
        Some((frame, Top::outer(below)))
    }

    /// The weakest level of operators that the innermost call may take.
    #[inline(always)]
    pub(super) fn level(&self, stack: Top) -> Level {
        self.frame(stack).map_or(0, |(frame, _)| frame.level)
    }

    /// The nesting that counts towards `#[max_depth]`, as far as the engine has frames for it.
    pub(super) fn depth(&self, stack: Top) -> u32 {
        self.frames.peek(stack).map_or(0, |(frame, _)| frame.depth)
    }

    /// The frame for the instruction `call` on top of `stack`.
    #[inline(always)]
    pub(super) fn new_frame(&self, call: Op, stack: Top) -> Frame {
        let below = self
            .frames
            .peek(stack)
            .map_or(Frame::default(), |(frame, _)| frame);
        Frame {
            callee: call.callee(),
            level: call.level(),
            resume: call.next(),
            is_linked: false,
            is_forked: below.is_forked,
            depth: below.depth + call.nesting(),
            cost: below
                .cost
                .saturating_add(self.tables.program.cost(call.next())),
        }
    }

    #[inline]
    pub(super) fn callers(&self, stack: Top) -> Callers {
        let is_linked = self
            .frames
            .peek(stack)
            .is_some_and(|(frame, _)| frame.is_linked);
        Callers {
            next: stack,
            is_linked,
        }
    }

    /// The caller of the top frame, if it has exactly one.
    pub(super) fn only_caller(&self, stack: Top) -> Option<Caller> {
        let mut callers = self.callers(stack);
        let first = callers.next(self)?;
        callers.next(self).is_none().then_some(first)
    }

    /// Whether a rule does nothing from the instruction `at` on but close its nodes and return.
    #[inline]
    pub(super) fn only_returns(&self, mut at: Address) -> bool {
        loop {
            let op = self.tables.program.op(at);
            match op.code() {
                Code::RETURN | Code::CLOSE_AND_RETURN => return true,
                _ if op.only_builds_tree() => at = op.next(),
                _ => return false,
            }
        }
    }

    /// Equal for configurations that are the [`same`](Engine::same), and seldom for others.
    pub fn fingerprint(&self, config: &Config) -> u32 {
        let mut hash = u32::from(config.at.0) << 8;
        let mut stack = config.stack;
        for _ in 0..FINGERPRINTED {
            let Some((frame, below)) = self.frames.peek(stack) else {
                break;
            };
            hash ^= (frame.cost << 16) ^ u32::from(frame.resume.0);
            hash = hash.wrapping_mul(0x9E37_79B1).rotate_left(13);
            stack = below;
        }
        hash
    }

    /// True only if the two configurations take the same inputs from here on.
    pub fn same(&self, a: &Config, b: &Config) -> bool {
        let mut threads_of_b = self.threads(*b);
        for thread in self.threads(*a) {
            let Some(other) = threads_of_b.next() else {
                return false;
            };
            if thread.at != other.at
                || thread.forbidden != other.forbidden
                || !self.same_stacks(thread.stack, other.stack)
            {
                return false;
            }
        }
        threads_of_b.next().is_none()
    }

    /// True only if the two stacks return to the same places.
    fn same_stacks(&self, mut a: Top, mut b: Top) -> bool {
        // The pairs of stacks below shared frames, which are still to be compared.
        let mut waiting: Vec<(Top, Top)> = Vec::new();
        for _ in 0..MOST_COMPARED {
            while a != b {
                let (Some((frame_a, below_a)), Some((frame_b, below_b))) =
                    (self.frames.peek(a), self.frames.peek(b))
                else {
                    return false;
                };
                if frame_a.cost != frame_b.cost || frame_a.level != frame_b.level {
                    return false;
                }
                if frame_a.is_linked || frame_b.is_linked {
                    if !self.pair_callers(a, b, &mut waiting) {
                        return false;
                    }
                    break;
                }
                if frame_a.resume != frame_b.resume {
                    return false;
                }
                a = below_a;
                b = below_b;
            }
            match waiting.pop() {
                Some(pair) => (a, b) = pair,
                None => return true,
            }
        }
        false
    }

    /// Adds the stacks of the two frames' callers to `pairs`. Fails unless they resume alike, in the same order.
    fn pair_callers(&self, a: Top, b: Top, pairs: &mut Vec<(Top, Top)>) -> bool {
        let mut callers_of_a = self.callers(a);
        let mut callers_of_b = self.callers(b);
        loop {
            match (callers_of_a.next(self), callers_of_b.next(self)) {
                (None, None) => return true,
                (Some(x), Some(y)) if x.resume == y.resume => pairs.push((x.stack, y.stack)),
                _ => return false,
            }
        }
    }

    /// Gives up the memory of every configuration but `config`, once that is at least half of all.
    #[inline]
    pub fn compact(&mut self, config: &mut Config) {
        let frames = (height(config.stack).max(0) as usize).max(self.links.len());
        if frames + self.threads.len() > 2 * self.size_after_compacting + LEAST_GARBAGE {
            (self.rivalry.compact)(self, config);
        }
    }

    /// Compacts an engine that has only ever had one thread.
    pub(super) fn compact_one_stack(&mut self, config: &mut Config) {
        config.stack = self.frames.compact(config.stack);
        self.size_after_compacting = config.stack.index();
    }

    /// Copies the threads of `config` and the frames that they reach, and drops the rest.
    pub(super) fn compact_graph(&mut self, config: &mut Config) {
        let mut threads: Vec<Config> = self.threads(*config).collect();
        let mut copy = GraphCopy {
            frames: Cactus::new(),
            links: Vec::new(),
            new_names: Vec::new(),
        };
        let mut work: Vec<Top> = threads.iter().map(|thread| thread.stack).collect();
        // A frame is copied after the stacks of all its callers.
        while let Some(&stack) = work.last() {
            if copy.new_name(stack).is_some() {
                work.pop();
                continue;
            }
            let waiting = work.len();
            let mut callers = self.callers(stack);
            while let Some(caller) = callers.next(self) {
                if copy.new_name(caller.stack).is_none() {
                    work.push(caller.stack);
                }
            }
            if work.len() == waiting {
                copy.add(self, stack);
            }
        }
        for thread in &mut threads {
            thread.stack = copy.new_name(thread.stack).unwrap_or(Top::EMPTY);
        }
        self.size_after_compacting = copy.links.len() + threads.len();
        self.frames = copy.frames;
        self.links = copy.links;
        self.threads.clear();
        *config = self.link_threads(&threads);
    }
}

/// The frames that `compact_graph` has copied so far.
struct GraphCopy {
    frames: Cactus<Frame>,
    /// It has an element for every entry of `frames`, so its length is their count.
    links: Vec<Link>,
    /// By the index of the original.
    new_names: Vec<Option<Top>>,
}

impl GraphCopy {
    fn new_name(&self, stack: Top) -> Option<Top> {
        if height(stack) < 0 {
            return Some(stack);
        }
        *self.new_names.get(stack.index())?
    }

    /// Copies the top frame of `stack`. The stacks of its callers have been copied already.
    fn add(&mut self, engine: &Engine<'_>, stack: Top) {
        let Some((frame, _)) = engine.frames.peek(stack) else {
            return;
        };
        let mut first_entry: Option<Top> = None;
        let mut callers = engine.callers(stack);
        while let Some(caller) = callers.next(engine) {
            let below = self.new_name(caller.stack).unwrap_or(Top::EMPTY);
            let entry = self.frames.push(
                below,
                Frame {
                    resume: caller.resume,
                    ..frame
                },
            );
            self.frames.freeze(entry);
            let link = Link {
                next_caller: Top::EMPTY,
                trail: caller.trail.unwrap_or(Trail::EMPTY),
                // Only the token that made the frame needed to know this.
                nests: false,
                is_dropped: false,
            };
            self.links.resize(entry.index() + 1, link);
            if first_entry.is_some() {
                self.links[entry.index() - 1].next_caller = entry;
            }
            first_entry.get_or_insert(entry);
        }
        if self.new_names.len() <= stack.index() {
            self.new_names.resize(stack.index() + 1, None);
        }
        self.new_names[stack.index()] = Some(first_entry.unwrap_or(Top::EMPTY));
    }
}
