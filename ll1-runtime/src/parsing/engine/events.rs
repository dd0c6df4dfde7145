//! What the threads have done so far for one token, so that a second thread does not do it again.
//!
//! This is a hash table that is emptied for each token. The runtime has no `std`, and emptying has
//! to cost nothing, so it is a small one of our own.

use super::trails::Trail;
use crate::cactus::Top;
use alloc::vec::Vec;
use ll1_format::{Address, Level};

const FEWEST_BUCKETS: usize = 256;

/// Which of the token's candidates a thread is taking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Taking {
    /// The candidate with this index.
    One(u16),
    /// Any of the guessed candidates, since they have all gone the same way so far.
    AnyGuess,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    /// A thread has reached a call or a fork. `forbidden` is the level of operators that it may not take.
    Arrival {
        taking: Taking,
        at: Address,
        forbidden: Level,
        stack: Top,
    },
    /// A rule has been called, by whichever thread.
    Call {
        taking: Taking,
        callee: Address,
        level: Level,
    },
    /// A thread has returned from a frame, at whichever instruction.
    Return { taking: Taking, stack: Top },
    /// A thread has taken the token, and goes on `at` an instruction. The candidate no longer matters.
    Shift {
        at: Address,
        forbidden: Level,
        stack: Top,
    },
}

/// What the first thread at an event has left there.
#[derive(Clone, Copy)]
pub(super) struct Seen {
    /// Its trail, to which later threads join theirs.
    pub trail: Trail,
    /// For a call, the frame.
    pub frame: Top,
}

struct Record {
    event: Event,
    seen: Seen,
    bucket: u32,
    /// The index of the record before it in its bucket.
    older: Option<u32>,
}

#[derive(Default)]
pub(super) struct Events {
    records: Vec<Record>,
    /// For each bucket, the index of its newest record. It is stale unless that record names the
    /// bucket, which is why nothing has to be cleared here.
    newest: Vec<u32>,
}

impl Event {
    #[inline]
    fn hash(self) -> u32 {
        let (at, stack) = match self {
            Event::Arrival { at, stack, .. } | Event::Shift { at, stack, .. } => (at, stack),
            Event::Call { callee, .. } => (callee, Top::EMPTY),
            Event::Return { stack, .. } => (Address::FAIL, stack),
        };
        let key = (u64::from(at.0) << 32) ^ super::height(stack) as u64;
        (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
    }
}

impl Events {
    pub fn clear(&mut self) {
        self.records.clear();
        if self.newest.is_empty() {
            self.newest.resize(FEWEST_BUCKETS, 0);
        }
    }

    /// The bucket of `event`, and the newest record in it.
    #[inline]
    fn bucket(&self, event: Event) -> (u32, Option<u32>) {
        let bucket = event.hash() & (self.newest.len() as u32 - 1);
        let newest = self.newest[bucket as usize];
        let is_valid = self
            .records
            .get(newest as usize)
            .is_some_and(|record| record.bucket == bucket);
        (bucket, is_valid.then_some(newest))
    }

    #[inline]
    pub fn find(&self, event: Event) -> Option<Seen> {
        let (_, mut next) = self.bucket(event);
        while let Some(index) = next {
            ll1_format::steps::count(1);
            let record = &self.records[index as usize];
            if record.event == event {
                return Some(record.seen);
            }
            next = record.older;
        }
        None
    }

    #[inline]
    pub fn add(&mut self, event: Event, seen: Seen) {
        if self.records.len() == self.newest.len() {
            self.grow();
        }
        let (bucket, older) = self.bucket(event);
        self.newest[bucket as usize] = self.records.len() as u32;
        self.records.push(Record {
            event,
            seen,
            bucket,
            older,
        });
    }

    #[cold]
    fn grow(&mut self) {
        self.newest.resize(4 * self.newest.len(), 0);
        for record in core::mem::take(&mut self.records) {
            self.add(record.event, record.seen);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_are_found_until_the_table_is_cleared() {
        let event = |number: u16| Event::Call {
            taking: Taking::One(number % 2),
            callee: Address(number / 2),
            level: 0,
        };
        let mut events = Events::default();
        for count in [3000, 10, 700] {
            events.clear();
            for number in 0..count {
                assert!(events.find(event(number)).is_none());
                let frame = Top::outer(number.into());
                events.add(
                    event(number),
                    Seen {
                        trail: Trail::EMPTY,
                        frame,
                    },
                );
            }
            for number in 0..4000 {
                let found = events.find(event(number)).map(|seen| seen.frame);
                assert_eq!(found, (number < count).then(|| Top::outer(number.into())));
            }
        }
    }
}
