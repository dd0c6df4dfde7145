//! What error recovery knows of each token.

use crate::{List, TokenId, U16s};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecoveryTables {
    /// For each token, its [`Duty`].
    pub duties: List<u8>,
    /// For each token that opens something, one more than the token that closes it. Others have 0.
    pub closers: U16s,
    /// The tokens in an order that does not depend on the order of the grammar.
    pub by_name: U16s,
}

impl RecoveryTables {
    #[inline]
    pub fn tokens_by_name(&self) -> impl Iterator<Item = TokenId> + '_ {
        self.by_name.iter().map(TokenId)
    }

    #[inline]
    pub fn duty(&self, token: TokenId) -> Duty {
        match self.duties.get(token.index()) {
            Some(&byte) => Duty::decode(byte),
            None => Duty::Sign,
        }
    }

    /// Whether `token` stands between the items of a list, so that a message does not call it an operator.
    pub fn is_separator(&self, token: TokenId) -> bool {
        self.duty(token) == Duty::Separator
    }

    /// The token that closes `opener`, if that is an opening bracket.
    #[inline]
    pub fn closer(&self, opener: TokenId) -> Option<TokenId> {
        if self.duty(opener) != Duty::Opener {
            return None;
        }
        Some(TokenId(self.closers.get(opener.index()) - 1))
    }
}

/// What a token does in its grammar. A repair judges by this how easily it is left out or typed by mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    /// A name, a number or a string.
    Value,
    Keyword,
    Operator,
    /// A comma or a semicolon between the items of a list.
    Separator,
    /// Another sign between the items of a list.
    Link,
    Opener,
    Closer,
    /// Any other token that only ever ends an alternative, as `end` and `;` do.
    Ender,
    Sign,
}

impl Duty {
    pub fn decode(byte: u8) -> Duty {
        use Duty::*;
        [
            Value, Keyword, Operator, Separator, Link, Opener, Closer, Ender,
        ]
        .get(usize::from(byte))
        .copied()
        .unwrap_or(Sign)
    }
}

/// The bracket that closes `byte`, or else `byte`.
pub fn mirrored(byte: u8) -> u8 {
    match byte {
        b'(' => b')',
        b'[' | b'{' | b'<' => byte + 2,
        _ => byte,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_duty_comes_back() {
        (0..9).for_each(|byte| assert_eq!(Duty::decode(byte) as u8, byte));
    }
}
