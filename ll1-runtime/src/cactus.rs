//! Stacks that share their lower parts, so that saving a stack is copying an index.
//!
//! The parser and the scanner often try something and then go back, which needs their stacks as
//! they were. Copying a stack each time would cost its depth. So all stacks live in one `Vec`, in
//! which each entry links to the entry below it, and a stack is named by its top entry.
//!
//! Popping is following a link. A push overwrites the entry after the top of its stack, as in a
//! plain `Vec`, so a run that saves nothing takes memory only for its depth. To keep a stack,
//! *freeze* it: later pushes then go above it.
//!
//! ```text
//! a = push(EMPTY, 1)    [1]
//! b = push(a, 2)        [1 2]
//! c = push(a, 3)        [1 3]      `b` was not frozen, and is lost
//! freeze(c)
//! d = push(a, 4)        [1 3 4]    `c` is 1 3, and `d` is 1 4
//! ```

use alloc::vec::Vec;

/// The most entries that [`Cactus::is_sparse`] looks at.
const LONGEST_WALK: usize = 4096;

/// Names a stack. A positive number is one more than the index of its top entry in a [`Cactus`].
/// A negative number is the length of an *outer* stack, which the user of the cactus keeps itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Top(i32);

impl Top {
    pub const EMPTY: Top = Top(0);

    /// The first `length` entries of the outer stack.
    #[inline]
    pub fn outer(length: usize) -> Top {
        Top(-(length as i32))
    }

    /// The length of an outer stack, or 0 for a stack in the cactus.
    #[inline]
    pub fn outer_length(self) -> usize {
        (-self.0).max(0) as usize
    }

    /// For a stack whose top entry is in the cactus, a number from 1 up that no other stack has.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The entries of many stacks.
#[derive(Clone)]
pub struct Cactus<T> {
    entries: Vec<Entry<T>>,
    /// No push overwrites one of so many first entries.
    frozen: i32,
}

#[derive(Clone, Copy)]
struct Entry<T> {
    value: T,
    below: Top,
}

/// How much of a [`Cactus`] was frozen at some time.
#[derive(Clone, Copy)]
pub struct Frozen(i32);

impl Frozen {
    pub const NOTHING: Frozen = Frozen(0);

    /// Whether the top entry of a stack lies above all that was frozen then.
    pub fn is_before(self, top: Top) -> bool {
        top.0 > self.0
    }
}

impl<T: Copy> Default for Cactus<T> {
    fn default() -> Self {
        Cactus::new()
    }
}

impl<T: Copy> Cactus<T> {
    pub const fn new() -> Self {
        Cactus {
            entries: Vec::new(),
            frozen: 0,
        }
    }

    /// The stack `below` with `value` on top. It may overwrite any other stack that is not frozen.
    #[inline(always)]
    pub fn push(&mut self, below: Top, value: T) -> Top {
        let index = self.frozen.max(below.0) as usize;
        match self.entries.get_mut(index) {
            Some(entry) => *entry = Entry { value, below },
            None => self.entries.push(Entry { value, below }),
        }
        Top(index as i32 + 1)
    }

    /// The top value and the stack below it. An empty or outer stack gives `None`.
    #[inline(always)]
    pub fn peek(&self, top: Top) -> Option<(T, Top)> {
        ll1_format::steps::count(1);
        // For an empty or outer stack, the index wraps around and lies past the entries.
        let entry = self.entries.get(top.index().wrapping_sub(1))?;
        Some((entry.value, entry.below))
    }

    /// The values of a stack, from its top down.
    fn values(&self, mut top: Top) -> impl Iterator<Item = T> {
        core::iter::from_fn(move || {
            let (value, below) = self.peek(top)?;
            top = below;
            Some(value)
        })
    }

    /// How many entries it holds, for all stacks together.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// A new cactus with one frozen stack: the top `depth` values of the stack `top`.
    pub fn copy_top(&self, top: Top, depth: usize) -> (Cactus<T>, Top) {
        let values: Vec<T> = self.values(top).take(depth).collect();
        let mut copy = Cactus::new();
        let mut stack = Top::EMPTY;
        for &value in values.iter().rev() {
            stack = copy.push(stack, value);
        }
        copy.freeze(stack);
        (copy, stack)
    }

    /// Changes the top value, for every stack that shares it.
    pub fn set(&mut self, top: Top, value: T) {
        self.entries[top.index() - 1].value = value;
    }

    /// The stacks that were frozen after `frozen` was taken. If each push was followed by a freeze,
    /// these are all stacks that were pushed since.
    pub fn since(&self, frozen: Frozen) -> impl Iterator<Item = Top> + use<T> {
        (frozen.0 + 1..=self.frozen).map(Top)
    }

    /// Keeps the stack `top` as it is through later pushes.
    #[inline]
    pub fn freeze(&mut self, top: Top) {
        self.frozen = self.frozen.max(top.0);
    }

    /// How much is frozen now, for a later [`Cactus::thaw`].
    pub fn frozen(&self) -> Frozen {
        Frozen(self.frozen)
    }

    /// Gives up the stacks that were frozen after `frozen` was taken.
    pub fn thaw(&mut self, frozen: Frozen) {
        self.frozen = frozen.0;
    }

    /// Whether the stack `top` is short, and holds less than a quarter of the entries. If so,
    /// [`Cactus::compact`] is quick and frees much.
    pub fn is_sparse(&self, top: Top) -> bool {
        let limit = (self.entries.len() / 4).min(LONGEST_WALK);
        self.values(top).take(limit).count() < limit
    }

    /// Gives up every stack but `top`, and returns the new name of that stack.
    pub fn compact(&mut self, top: Top) -> Top {
        let values: Vec<T> = self.values(top).collect();
        self.frozen = 0;
        let mut stack = Top::EMPTY;
        for &value in values.iter().rev() {
            stack = self.push(stack, value);
        }
        stack
    }

    /// Whether two stacks have one length, and values that are pairwise the `same`.
    pub fn equal(&self, mut a: Top, mut b: Top, same: impl Fn(T, T) -> bool) -> bool {
        while a != b {
            let (Some((value_a, below_a)), Some((value_b, below_b))) = (self.peek(a), self.peek(b))
            else {
                return false;
            };
            if !same(value_a, value_b) {
                return false;
            }
            a = below_a;
            b = below_b;
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fastrand::Rng;

    /// A stack in the cactus, and the plain list that it should equal.
    #[derive(Clone)]
    struct Modelled {
        top: Top,
        list: Vec<u8>,
    }

    #[test]
    fn random_operations_agree_with_plain_lists() {
        for seed in 0..200 {
            let mut rng = Rng::with_seed(seed);
            let mut cactus = Cactus::new();
            let mut current = Modelled {
                top: Top::EMPTY,
                list: Vec::new(),
            };
            // Each saved stack, with what was frozen before it.
            let mut saved: Vec<(Modelled, Frozen)> = Vec::new();
            for _ in 0..300 {
                match rng.u8(..20) {
                    0..8 => {
                        let value = rng.u8(..2);
                        current.top = cactus.push(current.top, value);
                        current.list.push(value);
                    }
                    8..13 if !current.list.is_empty() => {
                        let (value, below) = cactus.peek(current.top).unwrap();
                        assert_eq!(Some(value), current.list.pop());
                        current.top = below;
                    }
                    13..16 => {
                        saved.push((current.clone(), cactus.frozen()));
                        cactus.freeze(current.top);
                    }
                    16..18 if !saved.is_empty() => {
                        current = saved[rng.usize(..saved.len())].0.clone();
                    }
                    18 if !saved.is_empty() => {
                        let (stack, frozen) = saved.pop().unwrap();
                        cactus.thaw(frozen);
                        current = stack;
                    }
                    19 => {
                        current.top = cactus.compact(current.top);
                        assert_eq!(current.top.index(), current.list.len());
                        saved.clear();
                    }
                    _ => {}
                }
                for stack in saved.iter().map(|(stack, _)| stack).chain([&current]) {
                    let expected = stack.list.iter().rev().copied();
                    assert!(cactus.values(stack.top).eq(expected), "seed {seed}");
                    let (copy, top) = cactus.copy_top(stack.top, 3);
                    assert!(copy.values(top).eq(cactus.values(stack.top).take(3)));
                    let is_equal = cactus.equal(stack.top, current.top, |a, b| a == b);
                    assert_eq!(is_equal, stack.list == current.list, "seed {seed}");
                }
            }
        }
    }

    #[test]
    fn only_frozen_stacks_take_memory() {
        let mut cactus = Cactus::new();
        for value in 0..100 {
            cactus.push(Top::EMPTY, value);
        }
        assert_eq!(cactus.entries.len(), 1);

        let mut top = Top::EMPTY;
        for value in 0..100 {
            top = cactus.push(Top::EMPTY, value);
            cactus.freeze(top);
        }
        assert_eq!(cactus.since(Frozen::NOTHING).count(), 100);
        assert!(cactus.is_sparse(top));
        for value in 0..100 {
            top = cactus.push(top, value);
        }
        assert!(!cactus.is_sparse(top));
    }

    #[test]
    fn a_stack_can_rest_on_an_outer_one() {
        let mut cactus = Cactus::new();
        let top = cactus.push(Top::outer(3), 'a');
        let (value, below) = cactus.peek(top).unwrap();
        assert_eq!(value, 'a');
        assert_eq!(below.outer_length(), 3);
        assert_eq!(top.outer_length(), 0);
        assert_eq!(cactus.peek(below), None);
    }
}
