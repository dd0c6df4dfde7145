//! Compares the cost of a call at two sizes that are ten times apart.
//!
//! A linear cost grows ten times, and a quadratic one a hundred times. The limit is 15. Two things
//! make a linear cost seem to grow faster than that, and each has its answer:
//!
//! - A short text stays below the thresholds at which the parser changes its ways, such as the
//!   meter's first credit. So a pair of sizes that fails is followed by the next larger pair, and only
//!   the last pair can fail the test. A quadratic cost fails at every pair.
//! - A list that doubles its room can be 16 times as large for ten times the items. So the last pair
//!   adds up the costs of several texts, whose sizes are spread over one doubling.

use crate::calls::{Call, Cost};
use crate::texts::Pump;
use ll1_interpreter::Entry;

const MOST_GROWTH: u64 = 15;
/// The sum of all allocations is lumpier, since a list that doubles is also copied at each doubling of a stack.
const MOST_GROWTH_OF_ALLOCATIONS: u64 = 30;

/// The smaller size of each pair, in bytes.
const SHORT_SIZE: usize = 200;
const LONG_SIZE: usize = 2_000;
const LAST_SIZES: [usize; 3] = [6_000, 7_560, 9_520];

/// No call may take more steps than these, even if it ends in `TooAmbiguous`. They are for a
/// grammar with [`MAX_WORK`](crate::grammars::MAX_WORK). The fixed steps pay for the searches of error recovery.
const MOST_FIXED_STEPS: u64 = 300_000_000;
const MOST_STEPS_PER_BYTE: u64 = 3_000;

/// The pair of sizes that a check starts with.
#[derive(Clone, Copy)]
pub enum Start {
    /// 200 and 2,000 bytes.
    Short,
    /// 2,000 and 20,000 bytes. It is slower, but a fixed cost hides less of a quadratic one.
    Long,
}

/// How a call has passed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Growth {
    Linear,
    TooAmbiguous,
}

/// The most steps that any call may take on a text of so many bytes.
fn most_steps(bytes: usize) -> u64 {
    MOST_FIXED_STEPS + MOST_STEPS_PER_BYTE * bytes as u64
}

/// Checks the growth of one call on one pumped text.
///
/// # Errors
/// What has grown too much.
pub fn check(entry: Entry<'_>, call: Call, pump: &Pump, start: Start) -> Result<Growth, String> {
    let sizes: &[usize] = match start {
        Start::Short => &[SHORT_SIZE, LONG_SIZE],
        Start::Long => &[LONG_SIZE],
    };
    for &size in sizes {
        let pair = Pair::measure(entry, call, pump, &[size])?;
        if let Some(growth) = pair.growth() {
            return Ok(growth);
        }
    }
    let pair = Pair::measure(entry, call, pump, &LAST_SIZES)?;
    pair.growth().ok_or_else(|| {
        let Pair { small, large } = pair;
        format!("{call:?} of {pump} grows\n  from {small:?}\n  to   {large:?}")
    })
}

/// The cost of some texts, and the cost of texts with ten times as many repetitions.
#[derive(Clone, Copy, Default)]
struct Pair {
    small: Cost,
    large: Cost,
}

impl Pair {
    fn measure(entry: Entry<'_>, call: Call, pump: &Pump, sizes: &[usize]) -> Result<Pair, String> {
        let cost_of = |count: usize| {
            let text = pump.repeated(count);
            let limit = most_steps(text.len());
            call.cost(entry, &text, limit).ok_or_else(|| {
                format!("{call:?} of {pump} takes over {limit} steps for n = {count}")
            })
        };
        let mut pair = Pair::default();
        for &size in sizes {
            let count = pump.count_for(size);
            add(&mut pair.small, cost_of(count)?);
            add(&mut pair.large, cost_of(10 * count)?);
        }
        Ok(pair)
    }

    /// Gives `None` if the cost has grown too much.
    fn growth(self) -> Option<Growth> {
        let Pair { small, large } = self;
        if large.is_too_ambiguous {
            return Some(Growth::TooAmbiguous);
        }
        let is_linear = large.steps <= MOST_GROWTH * small.steps
            && large.peak_bytes <= MOST_GROWTH * small.peak_bytes
            && large.allocated_bytes <= MOST_GROWTH_OF_ALLOCATIONS * small.allocated_bytes;
        if is_linear {
            return Some(Growth::Linear);
        }
        None
    }
}

fn add(sum: &mut Cost, cost: Cost) {
    sum.steps += cost.steps;
    sum.peak_bytes += cost.peak_bytes;
    sum.allocated_bytes += cost.allocated_bytes;
    sum.is_too_ambiguous |= cost.is_too_ambiguous;
}
