//! The pieces that an input is scanned into.

use alloc::vec::Vec;
use ll1_format::{ModeId, TokenId};

/// A piece of the input, up to the start of the next. A list of them ends with an empty one for
/// the end of the input.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub start: u32,
    pub token: TokenId,
    pub role: Role,
    pub mode: ModeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Token,
    /// Put in by a repair, and empty.
    Missing,
    Skipped,
    /// Taken out by a repair.
    Error,
    /// A byte-order mark, or what an external lexer passed over.
    Ignored,
}

impl Leaf {
    pub fn new(start: usize, token: TokenId, role: Role, mode: ModeId) -> Self {
        Leaf {
            start: start as u32,
            token,
            role,
            mode,
        }
    }

    /// Whether the parser sees it.
    #[inline(always)]
    pub fn is_significant(self) -> bool {
        self.role <= Role::Missing
    }
}

/// `Vec::push` for the two large lists of a tree, which would waste too much by doubling.
#[inline(always)]
pub fn push_sparingly<T>(list: &mut Vec<T>, item: T) {
    #[cold]
    #[inline(never)]
    fn grow<T>(list: &mut Vec<T>) {
        list.reserve_exact(list.len() / 4 + 64);
    }
    // The loop shows the compiler that `push` has room.
    while list.len() == list.capacity() {
        grow(list);
    }
    list.push(item);
}
