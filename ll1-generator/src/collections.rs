//! Thin wrappers of standard collections, which several stages share.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

/// Numbers lists from 0, in the order of their first appearance.
#[derive(Default)]
pub struct Numbering {
    pub keys: Vec<Vec<usize>>,
    numbers: HashMap<Vec<usize>, usize>,
}

impl Numbering {
    pub fn number(&mut self, key: &[usize]) -> usize {
        if let Some(&number) = self.numbers.get(key) {
            return number;
        }
        self.numbers.insert(key.to_vec(), self.keys.len());
        self.keys.push(key.to_vec());
        self.keys.len() - 1
    }

    pub fn get(&self, key: &[usize]) -> Option<usize> {
        self.numbers.get(key).copied()
    }

    /// Adds `key`, and tells whether it is new.
    pub fn insert(&mut self, key: &[usize]) -> bool {
        let known = self.keys.len();
        self.number(key) == known
    }
}

/// Gives the item with the least key first, and among equals the oldest.
pub struct Queue<T> {
    items: Vec<Option<T>>,
    heap: BinaryHeap<Reverse<(usize, usize)>>,
}

impl<T> Queue<T> {
    pub fn new() -> Self {
        Queue { items: Vec::new(), heap: BinaryHeap::new() }
    }

    pub fn push(&mut self, key: usize, item: T) {
        self.heap.push(Reverse((key, self.items.len())));
        self.items.push(Some(item));
    }

    pub fn pop(&mut self) -> Option<(usize, T)> {
        let Reverse((key, index)) = self.heap.pop()?;
        Some((key, self.items[index].take()?))
    }
}

/// A stable sort. The standard one is compiled anew for each type and key, and every user waits for that. With this
/// it is compiled once.
pub fn sort_by_number<T>(items: &mut [T], number: impl Fn(&T) -> usize) {
    let mut order: Vec<(usize, usize)> = Vec::with_capacity(items.len());
    for item in &*items {
        order.push((number(item), order.len()));
    }
    order.sort_unstable();
    for place in 0..items.len() {
        // An item from before `place` has been swapped away since.
        let mut from = order[place].1;
        while from < place {
            from = order[from].1;
        }
        order[place].1 = from;
        items.swap(place, from);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn sorting_by_a_number_is_stable() {
        for step in 1..40 {
            let mut items: Vec<usize> = (0..41).map(|index| index * step % 41).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item % 7);
            super::sort_by_number(&mut items, |item| item % 7);
            assert_eq!(items, expected);
        }
    }
}
