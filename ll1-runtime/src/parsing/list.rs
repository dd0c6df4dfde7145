//! Builds the value of a repetition.

use alloc::vec::Vec;
use core::mem::ManuallyDrop;

/// Up to this size, allocators keep freed blocks at hand, and a new block is cheaper than `realloc`.
const SMALL_BYTES: usize = 512;

/// `Vec::push`, in a form that lets the compiler build the item in place.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn push<T>(list: &mut Vec<T>, item: T) {
    // An item that unwinding might drop would have to wait in memory, and be copied from there.
    let item = ManuallyDrop::new(item);
    // The loop shows the compiler that `push` has room.
    while list.len() == list.capacity() {
        make_room(list);
    }
    list.push(ManuallyDrop::into_inner(item));
}

#[inline(never)]
fn make_room<T>(list: &mut Vec<T>) {
    if size_of_val(&list[..]) > SMALL_BYTES {
        return list.reserve(1);
    }
    let mut larger = Vec::with_capacity((2 * list.len()).max(4));
    larger.append(list);
    *list = larger;
}
