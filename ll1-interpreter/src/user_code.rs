//! The functions that a caller supplies in place of a grammar's own Rust code.

use ll1_format::{Input, LexerCode, TokenId};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// Stands in for an `#[extend]` function.
pub(crate) type Extension = Arc<dyn Fn(&[u8], &[u8]) -> Option<usize> + Send + Sync>;

/// Stands in for a `#[when]` condition.
pub(crate) type Condition = Arc<dyn Fn(&[u8]) -> bool + Send + Sync>;

#[derive(Default)]
pub(crate) struct UserCode {
    pub extensions: HashMap<TokenId, Extension>,
    pub conditions: HashMap<TokenId, Condition>,
}

impl LexerCode for UserCode {
    fn extend(&self, token: TokenId, input: Input<'_>, matched: Range<usize>) -> Option<usize> {
        match self.extensions.get(&token) {
            Some(extend) => extend(&input.bytes[matched.clone()], &input.bytes[matched.end..]),
            None => Some(0),
        }
    }

    fn holds(&self, token: TokenId, input: Input<'_>, matched: Range<usize>) -> bool {
        self.conditions
            .get(&token)
            .is_none_or(|holds| holds(&input.bytes[matched]))
    }
}
