//! Feeds one token to several threads at once, on a graph-structured stack.
//!
//! A thread is the parser's state if one way through the open decisions is taken. Threads that call
//! the same rule at the same token share one frame, which then has several callers. Two that reach the
//! same instruction on the same frame become one. So nested decisions add to the work for a token, and
//! do not multiply it. A call that its rule ends with gets no frame at all.
//!
//! After the token, `merging` drops the threads whose stacks only repeat those of another.

use super::events::{Event, Events, Seen, Taking};
use super::meter::ALLOCATION;
use super::stacks::{Frame, Link};
use super::trails::{Choice, Trail};
use super::{Config, Engine, Refusal};
use crate::cactus::Top;
use alloc::vec::Vec;
use ll1_format::{Address, Code, Op, TokenId};

/// The candidates of one token that the threads may take.
#[derive(Clone, Copy)]
pub(super) struct Rivals<'a> {
    /// The preferred first.
    pub candidates: &'a [TokenId],
    /// The candidates from this index on have no order, since a condition among them is only guessed.
    /// Of those, the one that selects the earlier alternative is preferred.
    pub first_guess: usize,
    /// Where the token is, for [`Choice::Candidate`].
    pub position: usize,
}

impl<'a> Rivals<'a> {
    /// A token that is not ambiguous.
    pub fn only(token: &'a TokenId) -> Self {
        Rivals {
            candidates: core::slice::from_ref(token),
            first_guess: 1,
            position: 0,
        }
    }

    fn guesses(self) -> impl Iterator<Item = (u16, TokenId)> + 'a {
        (0..)
            .zip(self.candidates.iter().copied())
            .skip(self.first_guess)
    }

    fn choice(self, token: TokenId) -> Choice {
        Choice::Candidate {
            position: self.position,
            token,
        }
    }
}

/// The room for one token's work.
#[derive(Default)]
pub(super) struct Step {
    events: Events,
    /// The threads that are still to be followed. The last is next.
    waiting: Vec<(Config, Taking)>,
    /// The threads that have taken the token.
    pub shifted: Vec<Config>,
    /// Whether a frame has got a second caller.
    pub has_shared_frames: bool,
}

impl Engine<'_> {
    /// Lets every thread of `config` take any of the `rivals`.
    #[inline(never)]
    pub(super) fn step_rivals(
        &mut self,
        config: &mut Config,
        rivals: Rivals<'_>,
    ) -> Result<(), Refusal> {
        self.begin_step(config);
        let old_frames = self.frames.frozen();
        for (rank, &token) in rivals.candidates[..rivals.first_guess].iter().enumerate() {
            self.start_threads(
                *config,
                Taking::One(rank as u16),
                rivals.choice(token),
                rivals,
            );
        }
        if rivals.first_guess < rivals.candidates.len() {
            self.start_threads(*config, Taking::AnyGuess, Choice::Silent, rivals);
        }
        if !self.meter.is_exhausted() {
            self.merge(old_frames);
        }
        if self.meter.is_exhausted() {
            return Err(Refusal::TooAmbiguous);
        }
        if self.step.shifted.is_empty() {
            return Err(Refusal::Syntax);
        }
        // A rival that is too deep may yet lose, so it is an error only if all are.
        if self
            .step
            .shifted
            .iter()
            .all(|thread| self.depth(thread.stack) > self.max_depth)
        {
            return Err(Refusal::TooDeep);
        }
        let shifted = core::mem::take(&mut self.step.shifted);
        *config = self.link_threads(&shifted);
        self.step.shifted = shifted;
        Ok(())
    }

    fn begin_step(&mut self, config: &Config) {
        self.earn_for_token();
        self.frames.freeze(config.stack);
        self.step.events.clear();
        self.step.waiting.clear();
        self.step.shifted.clear();
        self.step.has_shared_frames = false;
        if let Some(trails) = &mut self.trails {
            trails.begin_token();
        }
    }

    /// Follows each thread of `config` for one candidate, or for all the guessed ones.
    fn start_threads(
        &mut self,
        config: Config,
        taking: Taking,
        choice: Choice,
        rivals: Rivals<'_>,
    ) {
        let rank = match taking {
            Taking::One(index) => u32::from(index),
            Taking::AnyGuess => u32::MAX,
        };
        let mut next = Some(config);
        while let Some(mut thread) = next {
            next = self.threads(thread).nth(1);
            if rivals.candidates.len() > 1 {
                self.record(&mut thread, rank, choice);
            }
            self.step.waiting.push((thread, taking));
            while let Some((thread, taking)) = self.step.waiting.pop() {
                let steps = self.follow(thread, taking, rivals);
                self.meter.spend(steps);
                if self.meter.is_exhausted() {
                    return;
                }
            }
        }
    }

    fn record(&mut self, thread: &mut Config, rank: u32, choice: Choice) {
        if let Some(trails) = &mut self.trails {
            thread.trail = trails.choose(thread.trail, rank, choice);
        }
    }

    /// Runs a thread until it takes the token, fails, forks or meets another. Gives the steps that this took.
    fn follow(&mut self, mut thread: Config, taking: Taking, rivals: Rivals<'_>) -> usize {
        let program = &self.tables.program;
        let token = match taking {
            Taking::One(index) => rivals.candidates[usize::from(index)],
            Taking::AnyGuess => rivals.candidates[rivals.first_guess],
        };
        let mut steps = 0;
        loop {
            steps += 1;
            self.watch(thread.at, token);
            let op = program.op(thread.at);
            match op.code() {
                _ if op.chooses_on_next() => {
                    let arm = program.choose(op, token);
                    if taking == Taking::AnyGuess
                        && rivals
                            .guesses()
                            .any(|(_, guess)| program.choose(op, guess) != arm)
                    {
                        self.part_guesses(thread, op, rivals);
                        return steps;
                    }
                    thread.at = arm;
                }
                Code::CALL if self.needs_no_frame(op, thread.stack) => thread.at = op.callee(),
                Code::CALL => {
                    if !self.arrive(&mut thread, taking) {
                        return steps;
                    }
                    match self.call(thread, op, taking, rivals) {
                        Some(inside) => thread = inside,
                        None => return steps,
                    }
                }
                Code::SHIFT => {
                    self.shift(thread, op, taking, rivals);
                    return steps;
                }
                Code::RETURN | Code::CLOSE_AND_RETURN => {
                    let event = Event::Return {
                        taking,
                        stack: thread.stack,
                    };
                    if self.meet(event, &mut thread.trail) {
                        self.return_to_callers(thread, taking);
                    }
                    return steps;
                }
                Code::FORK => {
                    if self.arrive(&mut thread, taking) {
                        self.fork(thread, taking);
                    }
                    return steps;
                }
                Code::FAIL => return steps,
                _ => thread.at = self.pass_over(op, thread.stack, &mut thread.forbidden),
            }
        }
    }

    /// Whether the callee of `call` can run in the frame of its caller, which has nothing left to do.
    /// Without a frame, `a = "x" b; b = "y" a;` has one stack however long it goes on.
    fn needs_no_frame(&self, call: Op, stack: Top) -> bool {
        !self.keeps_every_frame
            && self.only_returns(call.next())
            && call.level() == self.level(stack)
    }

    /// Notes that `thread` is at its instruction, and tells whether it is the first there.
    fn arrive(&mut self, thread: &mut Config, taking: Taking) -> bool {
        let event = Event::Arrival {
            taking,
            at: thread.at,
            forbidden: thread.forbidden.level(),
            stack: thread.stack,
        };
        self.meet(event, &mut thread.trail)
    }

    /// Notes that a thread with `trail` is at `event`, and tells whether it is the first there. A
    /// later thread ends, and its trail becomes another way to the first.
    #[inline(always)]
    fn meet(&mut self, event: Event, trail: &mut Trail) -> bool {
        let first = || {
            if let Some(trails) = &mut self.trails {
                *trail = trails.joinable(*trail);
            }
            Seen {
                trail: *trail,
                frame: Top::EMPTY,
            }
        };
        let Some(seen) = self.step.events.find_or_add(event, first) else {
            return true;
        };
        if let Some(trails) = &mut self.trails {
            trails.join(seen.trail, *trail);
        }
        false
    }

    fn shift(&mut self, mut thread: Config, shift: Op, taking: Taking, rivals: Rivals<'_>) {
        let wanted = shift.token();
        match taking {
            Taking::One(index) if rivals.candidates[usize::from(index)] == wanted => {}
            Taking::AnyGuess if rivals.guesses().any(|(_, guess)| guess == wanted) => {
                self.record(&mut thread, 0, rivals.choice(wanted));
            }
            _ => return,
        }
        thread.at = shift.next();
        let event = Event::Shift {
            at: thread.at,
            forbidden: thread.forbidden.level(),
            stack: thread.stack,
        };
        if self.meet(event, &mut thread.trail) {
            self.step.shifted.push(thread);
        }
    }

    /// Gives each guessed candidate a thread of its own, at the decision that tells them apart.
    fn part_guesses(&mut self, thread: Config, decision: Op, rivals: Rivals<'_>) {
        let program = &self.tables.program;
        for (index, guess) in rivals.guesses() {
            let mut next = Config {
                at: program.choose(decision, guess),
                ..thread
            };
            // Between two that select the same alternative, the later candidate has no condition to assume.
            let rank = (u32::from(self.rank_of_arm(decision, next.at)) << 16)
                | u32::from(u16::MAX - index);
            self.record(&mut next, rank, rivals.choice(guess));
            self.step.waiting.push((next, Taking::One(index)));
        }
    }

    /// Orders the arms of a decision as their alternatives are ordered. Arms are assembled in that
    /// order, and the default comes last. An arm that looks further ahead counts as its first rival.
    fn rank_of_arm(&self, decision: Op, arm: Address) -> u16 {
        let program = &self.tables.program;
        let op = program.op(arm);
        let looks_ahead = op.code() == Code::CHOOSE && !op.chooses_on_next();
        let first = if looks_ahead {
            program.op(op.next()).target()
        } else {
            arm
        };
        if first == decision.next() {
            u16::MAX
        } else {
            first.0
        }
    }

    /// Starts a thread for each rival of the fork that `thread` is at.
    fn fork(&mut self, thread: Config, taking: Taking) {
        self.watched = None;
        self.last_fork = thread.at;
        let program = &self.tables.program;
        let first = self.step.waiting.len();
        let mut rival = thread.at;
        while rival != Address::FAIL {
            let fork = program.op(rival);
            let mut next = Config {
                at: fork.target(),
                ..thread
            };
            let rank = if self.leaves_operator_loop(next) {
                u32::MAX
            } else {
                fork.alternative().into()
            };
            self.record(&mut next, rank, Choice::Fork(fork));
            self.step.waiting.push((next, taking));
            rival = fork.next();
        }
        self.step.waiting[first..].reverse();
    }

    /// Whether `thread` is at an operator that binds too weakly for its call. It then only leaves the
    /// loop, which is the last of the loop's alternatives.
    fn leaves_operator_loop(&self, mut thread: Config) -> bool {
        let guard = self.tables.program.op(thread.at);
        guard.code() == Code::GUARD
            && self.pass_over(guard, thread.stack, &mut thread.forbidden) == guard.exit()
    }

    /// Gives the thread inside the callee, unless another thread has made this call already.
    fn call(
        &mut self,
        caller: Config,
        call: Op,
        taking: Taking,
        rivals: Rivals<'_>,
    ) -> Option<Config> {
        let entry = self.push_entry(caller, call);
        let event = Event::Call {
            taking,
            callee: call.callee(),
            level: call.level(),
        };
        let first = || Seen {
            trail: Trail::EMPTY,
            frame: entry,
        };
        let Some(Seen { frame: shared, .. }) = self.step.events.find_or_add(event, first) else {
            return Some(Config {
                at: call.callee(),
                stack: entry,
                trail: Trail::EMPTY,
                ..caller
            });
        };
        self.add_caller(shared, entry);
        // The callee may have matched nothing, and returned already.
        self.catch_up(caller, call, shared, taking);
        if taking == Taking::AnyGuess {
            for (index, _) in rivals.guesses() {
                self.catch_up(caller, call, shared, Taking::One(index));
            }
        }
        None
    }

    fn push_entry(&mut self, caller: Config, call: Op) -> Top {
        let frame = Frame {
            is_linked: self.trails.is_some(),
            ..self.new_frame(call, caller.stack)
        };
        let entry = self.frames.push(caller.stack, frame);
        self.frames.freeze(entry);
        let link = Link {
            next_caller: Top::EMPTY,
            trail: caller.trail,
            nests: call.nesting() > 0,
            is_dropped: false,
        };
        if self.links.len() <= entry.index() {
            self.links.resize(entry.index() + 1, link);
        }
        self.links[entry.index()] = link;
        self.meter.spend(ALLOCATION);
        entry
    }

    /// Makes `entry` a further caller of the frame `shared`.
    fn add_caller(&mut self, shared: Top, entry: Top) {
        self.links[entry.index()].next_caller = self.links[shared.index()].next_caller;
        self.links[shared.index()].next_caller = entry;
        if let Some((frame, _)) = self.frames.peek(shared) {
            self.frames.set(
                shared,
                Frame {
                    is_linked: true,
                    ..frame
                },
            );
        }
        self.step.has_shared_frames = true;
    }

    /// Lets a caller that has come late go on, if a thread has returned from `frame` before it came.
    fn catch_up(&mut self, caller: Config, call: Op, frame: Top, taking: Taking) {
        let Some(returned) = self.step.events.find(Event::Return {
            taking,
            stack: frame,
        }) else {
            return;
        };
        let trail = match &mut self.trails {
            Some(trails) => trails.call(caller.trail, returned.trail),
            None => Trail::EMPTY,
        };
        self.step.waiting.push((
            Config {
                at: call.next(),
                trail,
                ..caller
            },
            taking,
        ));
    }

    fn return_to_callers(&mut self, thread: Config, taking: Taking) {
        let mut callers = self.callers(thread.stack);
        while let Some(caller) = callers.next(self) {
            let trail = match (&mut self.trails, caller.trail) {
                (Some(trails), Some(before)) => trails.call(before, thread.trail),
                _ => thread.trail,
            };
            let resumed = Config {
                at: caller.resume,
                stack: caller.stack,
                trail,
                ..thread
            };
            self.step.waiting.push((resumed, taking));
        }
    }

    /// Calls `visit` with the choices that led to `config`, the newest first. `config` is settled.
    pub fn choices_backwards(&mut self, config: &Config, visit: &mut dyn FnMut(Choice)) {
        debug_assert!(self.is_settled(config));
        let Some(mut trails) = self.trails.take() else {
            return;
        };
        trails.choices_backwards(config.trail, visit);
        let mut stack = config.stack;
        while self.frames.peek(stack).is_some() {
            let Some(caller) = self.only_caller(stack) else {
                break;
            };
            trails.choices_backwards(caller.trail.unwrap_or(Trail::EMPTY), visit);
            stack = caller.stack;
        }
        self.trails = Some(trails);
    }
}
