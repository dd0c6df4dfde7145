//! Encodes what error recovery knows of each token.

use super::{optional_tokens, u16s};
use crate::grammar::{Grammar, Token};
use crate::program::Program;
use ll1_format::{RecoveryTables, U16s};

pub fn recovery_tables(grammar: &Grammar<'_>, program: &Program) -> RecoveryTables {
    let roles = &program.roles;
    let capped = |count: &usize| u8::try_from(*count).unwrap_or(u8::MAX);
    RecoveryTables {
        roles: roles.by_token.iter().map(|&role| role as u8).collect(),
        closers: optional_tokens(&roles.closers),
        mentions: roles.mentions.iter().map(capped).collect(),
        by_name: tokens_by_name(grammar),
    }
}

fn tokens_by_name(grammar: &Grammar<'_>) -> U16s {
    let mut tokens: Vec<(String, usize)> =
        grammar.tokens.iter().map(Token::text).zip(0..).collect();
    tokens.sort_unstable();
    u16s(tokens.into_iter().map(|(_, token)| token))
}
