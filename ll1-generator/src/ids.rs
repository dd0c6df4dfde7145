//! Numbers that index lists, each kind with a type of its own.
//!
//! The methods here are `#[inline(always)]` because a user's build runs the macro unoptimised, and
//! then nothing else is inlined.

/// An index of some kind, which converts to and from a plain `usize`.
pub trait Id: Copy + Ord {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

impl Id for usize {
    #[inline(always)]
    fn new(index: usize) -> usize {
        index
    }

    #[inline(always)]
    fn index(self) -> usize {
        self
    }
}

/// Defines a type of [`Id`] that can index any `Vec` or slice directly, as in `bnf[id]`.
macro_rules! define_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub usize);

        impl Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                $name(index)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0
            }
        }

        impl_index!($name, Vec<T>);
        impl_index!($name, [T]);
    };
}

/// Lets the id `$name` index `$list`, which is a list of items of the type `T`.
macro_rules! impl_index {
    ($name:ident, $list:ty) => {
        impl<T> std::ops::Index<$name> for $list {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.0]
            }
        }

        impl<T> std::ops::IndexMut<$name> for $list {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0]
            }
        }
    };
}

define_id! {
    /// A token of the grammar. The id after the last token stands for the end of the input.
    TokenId
}

define_id! {
    /// A rule or a helper. Rewrites only append nonterminals, so an id stays valid after them.
    NonterminalId
}

define_id! {
    /// A state of the lexer's deterministic automaton.
    StateId
}

impl TokenId {
    /// The id in the form that the generated tables hold. `limits::TOKENS` keeps it in range.
    pub fn encoded(self) -> ll1_format::TokenId {
        ll1_format::TokenId(self.0 as u16)
    }
}

/// Something that is kept in a list, and is identified by its index there.
pub trait Listed {
    /// The type of that index.
    type Id: Id;
}

/// The id of each item.
pub fn ids<T: Listed>(items: &[T]) -> impl DoubleEndedIterator<Item = T::Id> + Clone + use<T> {
    (0..items.len()).map(Id::new)
}

/// Each item with its id.
pub fn with_ids<T: Listed>(items: &[T]) -> impl Iterator<Item = (T::Id, &T)> {
    ids(items).zip(items)
}

/// The id that the next item will get.
pub fn next_id<T: Listed>(items: &[T]) -> T::Id {
    Id::new(items.len())
}
