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

/// An event in a form that is quick to compare.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    /// The kind of event, the candidate, the instruction and the level, in 16 bits each.
    fields: u64,
    stack: Top,
}

/// Stands for no record. It is past the end of any list of them.
const NO_RECORD: u32 = u32::MAX;

struct Record {
    key: Key,
    seen: Seen,
    bucket: u32,
    /// The index of the record before it in its bucket, or `NO_RECORD`.
    older: u32,
}

#[derive(Default)]
pub(super) struct Events {
    records: Vec<Record>,
    /// For each bucket, the index of its newest record. It is stale unless that record names the
    /// bucket, which is why nothing has to be cleared here.
    newest: Vec<u32>,
}

impl Key {
    #[inline(always)]
    fn of(event: Event) -> Key {
        let key = |kind: u64, taking: Taking, at: Address, level: Level, stack: Top| {
            let candidate = match taking {
                Taking::One(index) => index,
                Taking::AnyGuess => u16::MAX,
            };
            let high = (kind << 48) | (u64::from(candidate) << 32);
            Key {
                fields: high | (u64::from(level) << 16) | u64::from(at.0),
                stack,
            }
        };
        match event {
            Event::Arrival {
                taking,
                at,
                forbidden,
                stack,
            } => key(0, taking, at, forbidden, stack),
            Event::Call {
                taking,
                callee,
                level,
            } => key(1, taking, callee, level, Top::EMPTY),
            Event::Return { taking, stack } => key(2, taking, Address::FAIL, 0, stack),
            Event::Shift {
                at,
                forbidden,
                stack,
            } => key(3, Taking::AnyGuess, at, forbidden, stack),
        }
    }

    #[inline(always)]
    fn hash(self) -> u32 {
        let bits = self.fields ^ ((super::height(self.stack) as u64) << 16);
        (bits.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
    }
}

impl Events {
    pub fn clear(&mut self) {
        self.records.clear();
        if self.newest.is_empty() {
            self.newest.resize(FEWEST_BUCKETS, 0);
        }
    }

    #[inline(always)]
    pub fn find(&self, event: Event) -> Option<Seen> {
        let key = Key::of(event);
        self.search(key, self.newest_in(self.bucket_of(key)))
    }

    /// What was seen at `event`. If that is nothing yet, what `first` gives is noted.
    #[inline(always)]
    pub fn find_or_add(&mut self, event: Event, first: impl FnOnce() -> Seen) -> Option<Seen> {
        let key = Key::of(event);
        let bucket = self.bucket_of(key);
        let older = self.newest_in(bucket);
        let found = self.search(key, older);
        if found.is_none() {
            self.push(Record {
                key,
                seen: first(),
                bucket,
                older,
            });
            if self.records.len() == self.newest.len() {
                self.grow();
            }
        }
        found
    }

    #[inline(always)]
    fn bucket_of(&self, key: Key) -> u32 {
        key.hash() & (self.newest.len() as u32 - 1)
    }

    #[inline(always)]
    fn newest_in(&self, bucket: u32) -> u32 {
        let newest = self.newest[bucket as usize];
        match self.records.get(newest as usize) {
            Some(record) if record.bucket == bucket => newest,
            _ => NO_RECORD,
        }
    }

    /// Looks for `key` in a bucket, from the record `next` back.
    #[inline(always)]
    fn search(&self, key: Key, mut next: u32) -> Option<Seen> {
        while let Some(record) = self.records.get(next as usize) {
            ll1_format::steps::count(1);
            if record.key == key {
                return Some(record.seen);
            }
            next = record.older;
        }
        None
    }

    #[inline(always)]
    fn push(&mut self, record: Record) {
        self.newest[record.bucket as usize] = self.records.len() as u32;
        self.records.push(record);
    }

    #[cold]
    fn grow(&mut self) {
        self.newest.resize(4 * self.newest.len(), 0);
        for record in core::mem::take(&mut self.records) {
            let bucket = self.bucket_of(record.key);
            let older = self.newest_in(bucket);
            self.push(Record {
                bucket,
                older,
                ..record
            });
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
                let seen = Seen {
                    trail: Trail::EMPTY,
                    frame: Top::outer(number.into()),
                };
                assert!(events.find_or_add(event(number), || seen).is_none());
            }
            for number in 0..4000 {
                let found = events.find(event(number)).map(|seen| seen.frame);
                assert_eq!(found, (number < count).then(|| Top::outer(number.into())));
            }
        }
    }
}
