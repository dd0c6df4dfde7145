//! Finds the keywords of a pattern: the literals whose text the pattern matches too.
//!
//! The grammar's own lexer cannot tell, since it keeps only the token that wins a text. So a lexer
//! is built for the pattern alone, once for each pattern that a message asks about.

use crate::checked::Checked;
use crate::grammar::{Bnf, Grammar, ModeEntry, TokenId};
use crate::ids::with_ids;
use crate::lexer::Lexer;
use crate::report::Report;
use crate::sets::{Roots, Sets};
use crate::syntax::ast::Matcher;
use ll1_format::{ModeId, ModeSwitch};
use std::collections::HashMap;

/// The keywords of the patterns that have been asked about.
pub struct Keywords<'a> {
    checked: &'a Checked<'a>,
    by_pattern: HashMap<TokenId, Vec<TokenId>>,
}

impl<'a> Keywords<'a> {
    pub fn new(checked: &'a Checked<'a>) -> Self {
        Keywords {
            checked,
            by_pattern: HashMap::new(),
        }
    }

    /// Returns the literals that `token` matches too. A token that is no pattern has none.
    pub fn of(&mut self, token: TokenId) -> &[TokenId] {
        let grammar = &self.checked.grammar;
        self.by_pattern
            .entry(token)
            .or_insert_with(|| matched_literals(grammar, token))
    }
}

fn matched_literals(grammar: &Grammar<'_>, pattern: TokenId) -> Vec<TokenId> {
    let Some(lexer) = lexer_of_pattern(grammar, pattern) else {
        return Vec::new();
    };
    let mut literals = Vec::new();
    for (id, token) in with_ids(&grammar.tokens) {
        let Some(text) = token.literal() else {
            continue;
        };
        if !token.is_skip && lexer.can_read(text, ModeId::MAIN.index(), TokenId(0)) {
            literals.push(id);
        }
    }
    literals
}

/// Builds a lexer whose only token is `pattern`.
fn lexer_of_pattern(grammar: &Grammar<'_>, pattern: TokenId) -> Option<Lexer> {
    if !matches!(grammar.tokens[pattern].matcher, Matcher::Pattern(_)) {
        return None;
    }
    let mut token = grammar.tokens[pattern].clone();
    token.modes = vec![ModeEntry {
        mode: ModeId::MAIN,
        switch: ModeSwitch::default(),
    }];
    let alone = Grammar {
        input: grammar.input,
        tokens: vec![token],
        modes: vec!["main".into()],
        written: Bnf::new(),
        starts: Vec::new(),
        requests: Vec::new(),
        repeated_lists: Vec::new(),
        unknown_names: 0,
    };
    let roots = Roots::new(&alone.written, &alone.starts, alone.end());
    let sets = Sets::new(&alone.written, &roots);
    // Whatever is wrong with the pattern has been reported already.
    Lexer::new(&alone, &sets, &mut Report::default())
}
