//! Counts the steps of a call, for the tests that its work grows in step with its input.
//!
//! Whatever a loop does in each round calls [`count`]: fetching an instruction, a transition of the
//! automaton, a look at a stack's entry or at a leaf. The count is independent of the engine's meter,
//! so it also shows work that the meter misses.
//!
//! Without the feature `count-steps`, [`count`] is empty. Only packages outside the workspace turn
//! the feature on, since Cargo would otherwise turn it on for every test.

/// Notes that so many steps have been taken.
#[cfg(not(feature = "count-steps"))]
#[inline(always)]
pub fn count(_steps: usize) {}

#[cfg(feature = "count-steps")]
pub use counting::{count, measure};

#[cfg(feature = "count-steps")]
mod counting {
    extern crate std;

    use core::cell::Cell;
    use std::boxed::Box;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    std::thread_local! {
        static STEPS_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
    }

    /// The payload that unwinds a call which has no steps left.
    struct OutOfSteps;

    /// Notes that so many steps have been taken.
    #[inline]
    pub fn count(steps: usize) {
        match STEPS_LEFT.get().checked_sub(steps as u64) {
            Some(left) => STEPS_LEFT.set(left),
            None => stop(),
        }
    }

    #[cold]
    fn stop() {
        STEPS_LEFT.set(u64::MAX);
        resume_unwind(Box::new(OutOfSteps));
    }

    /// The steps that `call` takes on this thread. A call that takes more than `limit` is unwound, and gives `None`.
    pub fn measure(limit: u64, call: impl FnOnce()) -> Option<u64> {
        STEPS_LEFT.set(limit);
        let outcome = catch_unwind(AssertUnwindSafe(call));
        let left = STEPS_LEFT.replace(u64::MAX);
        match outcome {
            Ok(()) => Some(limit - left),
            Err(payload) if payload.is::<OutOfSteps>() => None,
            Err(payload) => resume_unwind(payload),
        }
    }
}
