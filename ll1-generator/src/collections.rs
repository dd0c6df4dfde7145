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
        Queue {
            items: Vec::new(),
            heap: BinaryHeap::new(),
        }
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
