//! The pieces that an input is scanned into.

use alloc::vec::Vec;
use ll1_format::{ModeId, TokenId};

/// A piece of the input, which reaches to the start of the next leaf. A list of leaves ends with an
/// empty leaf for the end of the input.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub start: u32,
    pub token: TokenId,
    pub role: Role,
    /// The mode in which it was scanned.
    pub mode: ModeId,
}

/// What the parser has made of a leaf. The roles that it sees come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// A token of the input.
    Token,
    /// An empty token that a repair has put in.
    Missing,
    /// Trivia.
    Skipped,
    /// Text that a repair has taken out.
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
        ll1_format::steps::count(1);
        self.role <= Role::Missing
    }
}

/// `Vec::push` for the two large lists of a tree, which would waste too much by doubling.
#[inline(always)]
pub fn push_sparingly<T>(list: &mut Vec<T>, item: T) {
    // With a loop in place of an `if`, the compiler sees that `push` has room.
    while list.len() == list.capacity() {
        grow(list);
    }
    list.push(item);
}

/// Makes a list a quarter larger, and a short list larger by more.
#[cold]
#[inline(never)]
fn grow<T>(list: &mut Vec<T>) {
    const LEAST_GROWTH: usize = 64;
    list.reserve_exact(list.len() / 4 + LEAST_GROWTH);
}
