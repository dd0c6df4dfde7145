//! The few collections that all stages share.
//!
//! Every user compiles this crate, and each new key type of a standard map, heap or sort costs them a
//! copy of its code. So there is one of each, and other keys are turned into numbers.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

pub type ByName = HashMap<String, usize>;

/// Numbers lists from 0, in the order of their first appearance.
#[derive(Default)]
pub struct Numbering {
    pub keys: Vec<Vec<usize>>,
    /// For each hash, the numbers that have it.
    buckets: Vec<Vec<usize>>,
}

impl Numbering {
    pub fn number(&mut self, key: &[usize]) -> usize {
        if self.keys.len() >= self.buckets.len() {
            self.buckets = vec![Vec::new(); 4 * self.keys.len() + 16];
            for number in 0..self.keys.len() {
                let bucket = self.bucket(&self.keys[number]);
                self.buckets[bucket].push(number);
            }
        }
        let bucket = self.bucket(key);
        for &number in &self.buckets[bucket] {
            if self.keys[number] == key {
                return number;
            }
        }
        self.buckets[bucket].push(self.keys.len());
        self.keys.push(key.to_vec());
        self.keys.len() - 1
    }

    /// Adds `key`, and tells whether it is new.
    pub fn insert(&mut self, key: &[usize]) -> bool {
        let known = self.keys.len();
        self.number(key) == known
    }

    fn bucket(&self, mut key: &[usize]) -> usize {
        let mut hash: u64 = 1;
        while let [part, rest @ ..] = key {
            (hash, key) = ((hash ^ hash >> 29 ^ *part as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15), rest);
        }
        (hash >> 32) as usize % self.buckets.len()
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

/// A stable sort.
pub fn sort_by<T>(items: &mut Vec<T>, key: &dyn Fn(&T) -> usize) {
    let mut queue = Queue::new();
    for item in std::mem::take(items) {
        queue.push(key(&item), item);
    }
    while let Some((_, item)) = queue.pop() {
        items.push(item);
    }
}

/// Keeps the first of each.
pub fn distinct(mut names: Vec<String>) -> Vec<String> {
    let mut seen = ByName::new();
    names.retain(|name| seen.insert(name.clone(), 0).is_none());
    names
}

/// `collect`, by a plain loop. Unoptimised, each use of the standard one compiles to some ten functions.
pub trait Gather: Iterator + Sized {
    fn gather<C: FromList<Self::Item>>(self) -> C {
        let mut list = Vec::new();
        for item in self {
            list.push(item);
        }
        C::from_list(list)
    }
}

impl<I: Iterator> Gather for I {}

pub trait FromList<T> {
    fn from_list(list: Vec<T>) -> Self;
}

impl<T> FromList<T> for Vec<T> {
    fn from_list(list: Vec<T>) -> Self {
        list
    }
}

impl<T> FromList<T> for String
where
    String: FromIterator<T>,
{
    fn from_list(list: Vec<T>) -> Self {
        list.into_iter().collect()
    }
}

impl<T> FromList<T> for proc_macro2::TokenStream
where
    Self: FromIterator<T>,
{
    fn from_list(list: Vec<T>) -> Self {
        list.into_iter().collect()
    }
}
