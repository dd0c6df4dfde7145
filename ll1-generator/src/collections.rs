//! Thin wrappers of standard collections, which several stages share.

use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Gives each distinct list of integers a number, from 0 up in the order of first appearance.
///
/// For example, numbering `[7, 8]`, `[9]` and `[7, 8]` again gives 0, 1 and 0.
#[derive(Default)]
pub struct Numbering {
    /// The lists, each at the index that is its number.
    pub keys: Vec<Vec<usize>>,
    numbers: FxHashMap<Vec<usize>, usize>,
}

impl Numbering {
    /// The number of `key`. A new key gets the next free number.
    pub fn number(&mut self, key: &[usize]) -> usize {
        if let Some(&number) = self.numbers.get(key) {
            return number;
        }
        let number = self.keys.len();
        self.numbers.insert(key.to_vec(), number);
        self.keys.push(key.to_vec());
        number
    }

    /// The number of `key`, if it has one already.
    pub fn get(&self, key: &[usize]) -> Option<usize> {
        self.numbers.get(key).copied()
    }

    /// Adds `key`, and tells whether it is new.
    pub fn insert(&mut self, key: &[usize]) -> bool {
        let next_free_number = self.keys.len();
        self.number(key) == next_free_number
    }
}

/// A priority queue. It gives the item with the least key first, and among equals the oldest.
pub struct Queue<T> {
    /// All items in the order of their arrival. An item that has been popped leaves a `None`.
    items: Vec<Option<T>>,
    /// The key and the index in `items` of each waiting item.
    heap: BinaryHeap<Reverse<(usize, usize)>>,
}

impl<T> Queue<T> {
    pub fn new() -> Self {
        Queue {
            items: Vec::new(),
            heap: BinaryHeap::new(),
        }
    }

    pub fn push(&mut self, key: usize, item: T) {
        let index = self.items.len();
        self.heap.push(Reverse((key, index)));
        self.items.push(Some(item));
    }

    /// Removes the next item, and returns its key and the item.
    pub fn pop(&mut self) -> Option<(usize, T)> {
        let Reverse((key, index)) = self.heap.pop()?;
        let item = self.items[index].take()?;
        Some((key, item))
    }
}
