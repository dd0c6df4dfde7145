//! What error recovery knows of each token.

use crate::{List, Tables, TokenId, U16s};

/// The facts that the generator reads off the shape of a grammar, so that a repair needs to know no spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecoveryTables {
    /// For each token, the index of its role in [`TokenRole::ALL`].
    pub roles: List<u8>,
    /// For each token that opens something, one more than the token that closes it. Others have 0.
    pub closers: U16s,
    /// For each token, how often the rules mention it, up to 255.
    pub mentions: List<u8>,
    /// The tokens in an order that does not depend on the order of the grammar.
    pub by_name: U16s,
}

impl RecoveryTables {
    #[inline]
    pub fn tokens_by_name(&self) -> impl Iterator<Item = TokenId> + '_ {
        self.by_name.iter().map(TokenId)
    }

    /// The end of the input, and text that is no token, count as punctuation.
    #[inline]
    pub fn role(&self, token: TokenId) -> TokenRole {
        match self.roles.get(token.index()) {
            Some(&index) => TokenRole::ALL[usize::from(index)],
            None => TokenRole::Punctuation,
        }
    }

    /// Whether `token` stands between the items of a list, so that a message does not call it an operator.
    pub fn is_separator(&self, token: TokenId) -> bool {
        self.role(token) == TokenRole::Separator
    }

    /// The token that closes `opener`, if that is an opening bracket or a keyword such as `begin`.
    #[inline]
    pub fn closer(&self, opener: TokenId) -> Option<TokenId> {
        if opener.index() >= self.closers.len() {
            return None;
        }
        self.closers.get(opener.index()).checked_sub(1).map(TokenId)
    }
}

impl Tables {
    /// Whether `token` is a literal that has a letter in it.
    pub fn is_word(&self, token: TokenId) -> bool {
        self.literal(token)
            .is_some_and(|text| text.contains(char::is_alphabetic))
    }
}

/// What a token does in its grammar. A repair judges by this how easily it is left out or typed by mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenRole {
    /// A name, a number or a string.
    Value,
    Keyword,
    Operator,
    /// A sign between the items of a list.
    Separator,
    /// An opening bracket.
    Opener,
    /// A closing bracket, or a word such as `end`.
    Closer,
    /// A sign that ends an item, as `;` ends a statement.
    Terminator,
    /// Any other sign, such as the `:` between a key and its value.
    Punctuation,
}

impl TokenRole {
    /// The roles in the order of their declaration.
    pub const ALL: [TokenRole; 8] = [
        TokenRole::Value,
        TokenRole::Keyword,
        TokenRole::Operator,
        TokenRole::Separator,
        TokenRole::Opener,
        TokenRole::Closer,
        TokenRole::Terminator,
        TokenRole::Punctuation,
    ];
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_role_is_listed_at_its_own_index() {
        for (index, role) in TokenRole::ALL.into_iter().enumerate() {
            assert_eq!(role as usize, index);
        }
    }
}
