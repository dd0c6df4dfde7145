//! Encodes what error recovery knows of each token.

use super::{optional_tokens, u16s};
use crate::grammar::{Grammar, Token};
use crate::program::Program;
use ll1_format::{RecoveryTables, U16s};

pub fn recovery_tables(grammar: &Grammar<'_>, program: &Program) -> RecoveryTables {
    let duties = &program.duties;
    RecoveryTables {
        duties: duties.by_token.iter().map(|&duty| duty as u8).collect(),
        closers: optional_tokens(&duties.closers),
        by_name: tokens_by_name(grammar),
    }
}

fn tokens_by_name(grammar: &Grammar<'_>) -> U16s {
    let mut tokens: Vec<(String, usize)> =
        grammar.tokens.iter().map(Token::text).zip(0..).collect();
    tokens.sort_unstable();
    u16s(tokens.into_iter().map(|(_, token)| token))
}
