//! Stacks that share their lower parts, so that saving one is copying an index.

use alloc::vec::Vec;

/// Names a stack in a [`Cactus`]. A negative one stands for a stack that is kept elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Top(i32);

impl Top {
    pub const EMPTY: Top = Top(0);

    /// The first `length` entries of a stack that is kept elsewhere.
    #[inline]
    pub fn outer(length: usize) -> Top {
        Top(-(length as i32))
    }

    /// The length of such a stack, or 0.
    #[inline]
    pub fn outer_length(self) -> usize {
        (-self.0).max(0) as usize
    }

    /// A number that no other stack has, for one that is not empty and is kept here.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A push reuses the room above the stack that it extends, unless that room is frozen. So a run
/// that saves nothing takes memory for its depth alone.
#[derive(Clone)]
pub struct Cactus<T> {
    entries: Vec<(T, Top)>,
    frozen: i32,
}

/// How much of a [`Cactus`] was frozen at some time.
#[derive(Clone, Copy)]
pub struct Frozen(i32);

impl Frozen {
    pub const NOTHING: Frozen = Frozen(0);

    /// Whether `top` was pushed since.
    pub fn is_before(self, top: Top) -> bool {
        top.0 > self.0
    }
}

impl<T: Copy> Cactus<T> {
    pub const fn new() -> Self {
        Cactus {
            entries: Vec::new(),
            frozen: 0,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, below: Top, value: T) -> Top {
        let index = self.frozen.max(below.0) as usize;
        match self.entries.get_mut(index) {
            Some(entry) => *entry = (value, below),
            None => self.entries.push((value, below)),
        }
        Top(index as i32 + 1)
    }

    /// The top value and the stack below it.
    #[inline(always)]
    pub fn peek(&self, top: Top) -> Option<(T, Top)> {
        self.entries.get((top.0 as usize).wrapping_sub(1)).copied()
    }

    /// Changes the top value, for every stack that shares it.
    pub fn set(&mut self, top: Top, value: T) {
        self.entries[top.index() - 1].0 = value;
    }

    /// The stacks that have been frozen since `frozen` was taken, if all that was pushed has been.
    pub fn since(&self, frozen: Frozen) -> impl Iterator<Item = Top> + use<T> {
        (frozen.0 + 1..=self.frozen).map(Top)
    }

    /// Keeps the stack `top` as it is through later pushes.
    #[inline]
    pub fn freeze(&mut self, top: Top) {
        self.frozen = self.frozen.max(top.0);
    }

    pub fn frozen(&self) -> Frozen {
        Frozen(self.frozen)
    }

    /// Gives up the stacks that were frozen since `frozen` was taken.
    pub fn thaw(&mut self, frozen: Frozen) {
        self.frozen = frozen.0;
    }

    /// Whether most entries are no part of the stack `top`, judged from a bounded walk down it.
    pub fn is_sparse(&self, mut top: Top) -> bool {
        for _ in 0..(self.entries.len() / 4).min(4096) {
            match self.peek(top) {
                Some((_, below)) => top = below,
                None => return true,
            }
        }
        false
    }

    /// Drops every stack but `top`, and gives its new name.
    pub fn compact(&mut self, mut top: Top) -> Top {
        let mut values = Vec::new();
        while let Some((value, below)) = self.peek(top) {
            values.push(value);
            top = below;
        }
        self.frozen = 0;
        values
            .iter()
            .rfold(Top::EMPTY, |below, &value| self.push(below, value))
    }

    /// Whether two stacks hold values that are pairwise `same`.
    pub fn equal(&self, mut a: Top, mut b: Top, same: impl Fn(T, T) -> bool) -> bool {
        while a != b {
            match (self.peek(a), self.peek(b)) {
                (Some((x, below_a)), Some((y, below_b))) if same(x, y) => {
                    (a, b) = (below_a, below_b)
                }
                _ => return false,
            }
        }
        true
    }
}
