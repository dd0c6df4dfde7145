//! The tokens of a loaded grammar, as errors name them.

use ll1_format::{Tables, TerminalText, TokenId};
use std::fmt;

/// A kind of token, or the end of the input.
///
/// It displays as its `#[name]`, else as its literal between backticks, else as its declared name.
#[derive(Clone, PartialEq, Eq)]
pub struct Terminal {
    id: TokenId,
    text: TerminalText,
    is_end: bool,
}

impl Terminal {
    pub(crate) fn new(tables: &Tables, id: TokenId) -> Self {
        Terminal {
            id,
            text: tables.terminals[id.index()].clone(),
            is_end: id == tables.end(),
        }
    }

    /// Its name in the grammar: `NUM`, a literal without its quotes, or `$` for the end.
    pub fn name(&self) -> &str {
        &self.text.name
    }

    /// Its text, if it is a literal.
    pub fn literal(&self) -> Option<&str> {
        self.text.literal.as_deref()
    }

    /// Whether it is the end of the input.
    pub fn is_end(&self) -> bool {
        self.is_end
    }
}

impl ll1_tools::untyped::Named for Terminal {
    fn name(&self) -> &str {
        Terminal::name(self)
    }
}

impl fmt::Display for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text.description())
    }
}

impl fmt::Debug for Terminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
