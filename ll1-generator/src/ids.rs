//! Numbers that index lists, each kind with a type of its own.
//!
//! The macro runs unoptimised, where only what is marked is inlined.

/// An index of some kind. Any `Vec` or slice can be indexed by it.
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

macro_rules! id {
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

        id!(@indexes $name, Vec<T>);
        id!(@indexes $name, [T]);
    };
    (@indexes $name:ident, $list:ty) => {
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

id! {
    /// A token of the grammar. One past the last is the end of the input.
    TokenId
}
id! {
    /// A rule or a helper. Rewrites only append, so it holds in every form of a grammar.
    NonterminalId
}
id! {
    /// A state of the lexer's deterministic automaton.
    StateId
}

impl TokenId {
    /// As the tables hold it. `limits::TOKENS` keeps it in range.
    pub fn encoded(self) -> ll1_format::TokenId {
        ll1_format::TokenId(self.0 as u16)
    }
}

/// Something that is kept in a list, and known by its place there.
pub trait Listed {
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
