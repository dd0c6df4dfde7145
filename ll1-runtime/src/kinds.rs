//! The kinds of tokens and rules, as generated enums and as errors name them.

use crate::Source;
use core::fmt;
use core::hash::Hash;
use ll1_format::{NodeTables, Tables, TokenId};

/// A kind of token, or the end of the input, as errors and tables name it.
///
/// It displays as its `#[name]`, else as its literal between backticks, else as its declared name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Terminal {
    id: TokenId,
    name: &'static str,
    /// What the token displays as.
    description: &'static str,
    literal: Option<&'static str>,
}

impl Terminal {
    #[doc(hidden)]
    pub fn new(tables: &'static Tables, id: TokenId) -> Self {
        let text = &tables.terminals[id.index()];
        Terminal {
            id,
            name: &text.name,
            description: text.description(),
            literal: text.literal.as_deref(),
        }
    }

    /// The token's name in the grammar: `NUM`, a literal without its quotes, or `$` for the end.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The token's text, if the token is a literal.
    pub fn literal(&self) -> Option<&'static str> {
        self.literal
    }

    /// Whether this is the end of the input.
    pub fn is_end(&self) -> bool {
        self.name == "$" && self.literal.is_none()
    }

    /// The token as a variant of the generated enum `T`. There is none for the end of the input, or if
    /// `T` belongs to a grammar that has no such token.
    pub fn token<T: TokenKind>(&self) -> Option<T> {
        T::from_index(self.id.0).filter(|token| token.terminal() == *self)
    }
}

impl fmt::Display for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.description)
    }
}

impl fmt::Debug for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.description)
    }
}

/// Numbers the variants of a generated enum as the tables do.
#[doc(hidden)]
pub trait Kind: Copy + Eq + Hash + fmt::Debug + fmt::Display + 'static {
    /// The variant with this number, if there is one.
    fn from_index(index: u16) -> Option<Self>;
    /// The number of this variant.
    fn index(self) -> u16;
    /// The tables of the enum's grammar.
    fn tables() -> &'static Tables;
}

/// Every generated `Token` enum. Only `grammar!` implements it.
pub trait TokenKind: Kind {
    /// The token as errors name it.
    fn terminal(self) -> Terminal {
        Terminal::new(Self::tables(), TokenId(self.index()))
    }
}

/// Every generated `Rule` enum. Only `grammar!` implements it.
pub trait RuleKind: Kind {
    /// The `Token` enum of this rule's grammar.
    type Token: TokenKind;
    /// What the grammar reads: `str`, or `[u8]` under `#[bytes]`.
    type Source: Source + ?Sized;
    /// The tables that describe the grammar's trees.
    #[doc(hidden)]
    fn nodes() -> &'static NodeTables;
}
