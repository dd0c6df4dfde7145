//! All that a parser and its tools need to know of a grammar.

use crate::{Lexeme, Lexicon, LinkedCode, List, ModeId, Program, RecoveryTables, Text, TokenId};

pub struct Tables {
    /// The names of each token. The last entry is the end of the input.
    pub terminals: List<TerminalText>,
    pub program: Program,
    pub lexicon: Lexicon,
    pub recovery: RecoveryTables,
    /// The lexer's automaton as code, from an offset in a mode. Where it answers
    /// [`UNDECIDED`](crate::UNDECIDED), the lexicon decides. A loaded grammar always answers that.
    pub compiled_scan: fn(&[u8], usize, ModeId) -> Lexeme,
    pub code: LinkedCode,
}

/// The names of a token, or of the end of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TerminalText {
    /// Its name in the grammar: `NUM`, a literal without its quotes, or `$` for the end.
    pub name: Text,
    /// What an error calls it. It is empty for a `skip` pattern that has no name.
    pub description: Text,
    /// Its text, if it is a literal.
    pub literal: Option<Text>,
}

impl TerminalText {
    /// Whether it is a `skip` pattern that has no name.
    pub fn is_anonymous(&self) -> bool {
        self.description.is_empty()
    }

    /// What an error calls it.
    pub fn description(&self) -> &str {
        if self.is_anonymous() {
            "skipped text"
        } else {
            &self.description
        }
    }
}

impl Tables {
    /// The token for the end of the input.
    #[inline(always)]
    pub fn end(&self) -> TokenId {
        TokenId((self.terminals.len() - 1) as u16)
    }

    /// Whether `token` stands for several candidates, among which the parser has to choose.
    #[inline(always)]
    pub fn is_ambiguous(&self, token: TokenId) -> bool {
        self.end() < token && token <= TokenId::UNSETTLED
    }

    #[inline]
    pub fn tokens(&self) -> impl Iterator<Item = TokenId> + use<> {
        (0..self.end().0).map(TokenId)
    }

    #[inline]
    pub fn tokens_and_end(&self) -> impl Iterator<Item = TokenId> + use<> {
        (0..self.end().0 + 1).map(TokenId)
    }

    /// The candidate that stands for an ambiguous token: a literal, or else the most general
    /// pattern. Any other token stands for itself.
    #[inline]
    pub fn kind(&self, token: TokenId) -> TokenId {
        match self.lexicon.candidates_of(&token) {
            [first, .., last] if self.literal(*first).is_none() => *last,
            candidates => candidates[0],
        }
    }

    /// The text of `token`, if it is a literal.
    #[inline]
    pub fn literal(&self, token: TokenId) -> Option<&str> {
        self.terminals.get(token.index())?.literal.as_deref()
    }
}
